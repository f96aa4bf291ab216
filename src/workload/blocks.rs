//! How requests are stored, thinned and merged.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Requests are stored in blocks because a growing vector needs its size twice over, and
/// WebAssembly never gives memory back.
pub const BLOCK: usize = 1 << 18;

#[derive(Default)]
pub struct Block {
    pub objects: Vec<u32>,
    /// Ticks since the request before, seven bits a byte. Empty without times.
    pub gaps: Vec<u8>,
}

impl Block {
    #[inline]
    pub fn push_gap(&mut self, mut gap: u64) {
        while gap >= 0x80 {
            self.gaps.push(gap as u8 | 0x80);
            gap >>= 7;
        }
        self.gaps.push(gap as u8);
    }

    pub fn read_gap(&self, at: &mut usize) -> u64 {
        let (mut gap, mut shift) = (0, 0);
        while let Some(&byte) = self.gaps.get(*at) {
            *at += 1;
            gap |= u64::from(byte & 0x7F) << shift;
            shift += 7;
            if byte < 0x80 {
                break;
            }
        }
        gap
    }
}

/// The last block, or a new one if that has no room for so many requests.
pub fn open_block(blocks: &mut Vec<Block>, requests: usize, has_times: bool) -> &mut Block {
    if blocks.last().is_none_or(|block| block.objects.len() + requests > BLOCK) {
        // The first block grows as needed, because an archive may have thousands of small files.
        let room = if blocks.is_empty() { 0 } else { BLOCK };
        let gaps = Vec::with_capacity(if has_times { room + room / 16 } else { 0 });
        blocks.push(Block { objects: Vec::with_capacity(room), gaps });
    }
    let last = blocks.len() - 1;
    &mut blocks[last]
}

/// One file's requests.
pub struct Part {
    pub blocks: Vec<Block>,
    pub first_ticks: u64,
    pub last_ticks: u64,
}

/// Each request's object and gap. A block is freed as soon as it has been read.
fn drain(blocks: Vec<Block>) -> impl Iterator<Item = (u32, u64)> {
    blocks.into_iter().flat_map(|block| {
        let mut at = 0;
        (0..block.objects.len()).map(move |index| (block.objects[index], block.read_gap(&mut at)))
    })
}

fn append(blocks: &mut Vec<Block>, object: u32, gap: Option<u64>) {
    let block = open_block(blocks, 1, gap.is_some());
    block.objects.push(object);
    if let Some(gap) = gap {
        block.push_gap(gap);
    }
}

/// Keeps the requests for the objects that have a new number. Returns the ticks after the last one kept.
pub fn thin(blocks: &mut Vec<Block>, renumbered: &[Option<u32>], has_times: bool) -> u64 {
    let mut gap = 0;
    for (object, own_gap) in drain(std::mem::take(blocks)) {
        gap += own_gap;
        if let Some(object) = renumbered[object as usize] {
            append(blocks, object, has_times.then_some(gap));
            gap = 0;
        }
    }
    gap
}

/// In the order of time. At the same time, the file that began earlier goes first.
pub fn merge(mut parts: Vec<Part>, has_times: bool) -> Vec<Block> {
    if !has_times || parts.len() < 2 {
        return parts.into_iter().flat_map(|part| part.blocks).collect();
    }
    parts.sort_by_key(|part| part.first_ticks);
    let mut latest = parts[0].first_ticks;
    let (mut streams, mut heads, mut merged) = (Vec::new(), BinaryHeap::new(), Vec::new());
    for part in parts {
        let mut stream = drain(part.blocks);
        heads.extend(stream.next().map(|(object, gap)| Reverse((part.first_ticks + gap, streams.len(), object))));
        streams.push(stream);
    }
    while let Some(Reverse((ticks, part, object))) = heads.pop() {
        append(&mut merged, object, Some(ticks - latest));
        latest = ticks;
        heads.extend(streams[part].next().map(|(object, gap)| Reverse((ticks + gap, part, object))));
    }
    merged
}
