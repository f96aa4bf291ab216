//! How requests are stored, thinned and merged.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Requests are stored in blocks because a growing vector needs its size twice over, and
/// WebAssembly never gives memory back. A block's objects fill one huge page.
const BLOCK: usize = 1 << 19;

#[derive(Default)]
pub struct Block {
    pub objects: Vec<u32>,
    /// Ticks since the request before. Empty without times.
    pub gaps: Varints,
    /// Requests that sampling has left out since the one before. Empty unless the trace is sampled.
    pub skips: Varints,
}

/// Numbers at seven bits a byte. Past the end they read as 0.
#[derive(Default)]
pub struct Varints(pub Vec<u8>);

impl Varints {
    #[inline]
    pub fn push(&mut self, mut gap: u64) {
        while gap >= 0x80 {
            self.0.push(gap as u8 | 0x80);
            gap >>= 7;
        }
        self.0.push(gap as u8);
    }

    pub fn read(&self, at: &mut usize) -> u64 {
        let (mut gap, mut shift) = (0, 0);
        while let Some(&byte) = self.0.get(*at) {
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
        blocks.push(Block { objects: Vec::with_capacity(room), gaps: Varints(gaps), skips: Varints::default() });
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

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stored {
    pub object: u32,
    pub gap: u64,
    pub skip: u64,
}

/// A block is freed as soon as it has been read.
fn drain(blocks: Vec<Block>) -> impl Iterator<Item = Stored> {
    blocks.into_iter().flat_map(|block| {
        let (mut gap_at, mut skip_at) = (0, 0);
        (0..block.objects.len()).map(move |index| Stored {
            object: block.objects[index],
            gap: block.gaps.read(&mut gap_at),
            skip: block.skips.read(&mut skip_at),
        })
    })
}

fn append(blocks: &mut Vec<Block>, request: Stored, has_times: bool, is_sampled: bool) {
    let block = open_block(blocks, 1, has_times);
    block.objects.push(request.object);
    if has_times {
        block.gaps.push(request.gap);
    }
    if is_sampled {
        block.skips.push(request.skip);
    }
}

/// Keeps the requests for the objects that have a new number. Returns the gap and the skip after the last one kept.
pub fn thin(blocks: &mut Vec<Block>, renumbered: &[Option<u32>], has_times: bool) -> Stored {
    let mut since = Stored::default();
    for request in drain(std::mem::take(blocks)) {
        since.gap += request.gap;
        since.skip += request.skip;
        match renumbered[request.object as usize] {
            Some(object) => append(blocks, Stored { object, ..std::mem::take(&mut since) }, has_times, true),
            None => since.skip += 1,
        }
    }
    since
}

/// In the order of time. At the same time, the file that began earlier goes first.
pub fn merge(mut parts: Vec<Part>, has_times: bool, is_sampled: bool) -> Vec<Block> {
    if !has_times || parts.len() < 2 {
        return parts.into_iter().flat_map(|part| part.blocks).collect();
    }
    parts.sort_by_key(|part| part.first_ticks);
    let mut latest = parts[0].first_ticks;
    let (mut streams, mut heads, mut merged) = (Vec::new(), BinaryHeap::new(), Vec::new());
    for part in parts {
        let mut stream = drain(part.blocks);
        heads.extend(stream.next().map(|request| Reverse((part.first_ticks + request.gap, streams.len(), request))));
        streams.push(stream);
    }
    while let Some(Reverse((ticks, part, request))) = heads.pop() {
        append(&mut merged, Stored { gap: ticks - latest, ..request }, true, is_sampled);
        latest = ticks;
        heads.extend(streams[part].next().map(|next| Reverse((ticks + next.gap, part, next))));
    }
    merged
}

/// Each request's time and object.
pub fn timed(blocks: Vec<Block>, mut ticks: u64) -> Vec<(u64, u32)> {
    let at_its_time = |request: Stored| {
        ticks += request.gap;
        (ticks, request.object)
    };
    drain(blocks).map(at_its_time).collect()
}

/// The reverse, for requests that are in order.
pub fn of_timed(timed: &[(u64, u32)]) -> Vec<Block> {
    let (mut blocks, mut latest) = (Vec::new(), timed.first().map_or(0, |first| first.0));
    for &(ticks, object) in timed {
        let gap = ticks - std::mem::replace(&mut latest, ticks);
        append(&mut blocks, Stored { object, gap, skip: 0 }, true, false);
    }
    blocks
}
