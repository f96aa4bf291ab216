//! Each key's reads in order, and how well a TTL and a grace explain their verdicts.

use crate::sim::{EventLog, NEVER, Operation};
use crate::workload::Verdict;

/// The bytes that a typical server spends on an object beside its body.
const USUAL_OVERHEAD: f64 = 500.0;
/// So many repeats must have found their copy for a depth to be safe, and so many keys must show a min-uses.
const FEWEST_FOUND: i32 = 30;
const FEWEST_KEYS: u32 = 20;
/// The safe depth is found from a sample of about so many reads.
const SAMPLED_READS: usize = 200_000;

#[derive(Clone, Copy)]
pub struct Read {
    pub ticks: u64,
    pub verdict: Verdict,
    /// The bytes that the cache fetched since the key's last read, which is about its depth in an LRU list.
    depth: f32,
}

pub struct Histories {
    reads: Vec<Read>,
    /// Where each object's reads end.
    ends: Vec<u32>,
    /// Up to this depth nothing is evicted, so a miss must have another reason.
    safe_depth: f32,
    /// Whether the log has a verdict of its own for a stale hit.
    pub names_stale: bool,
    pub is_like_nginx: bool,
    pub min_uses: usize,
}

/// The largest depth up to which nine in ten of these repeats still found their copy.
fn eviction_depth(mut repeats: Vec<(f32, bool)>) -> f32 {
    repeats.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (mut lead, mut best) = (0, (0, 0.0));
    for (depth, was_there) in repeats {
        lead += if was_there { 1 } else { -9 };
        if lead >= best.0.max(FEWEST_FOUND) {
            best = (lead, depth);
        }
    }
    best.1
}

impl Histories {
    pub fn new(log: &EventLog, is_like_nginx: bool) -> Self {
        let judged = || {
            log.events.iter().filter_map(|event| {
                if let Operation::Read(Some(verdict)) = event.operation { Some((event, verdict)) } else { None }
            })
        };
        let mut ends = vec![0; log.items.len()];
        judged().for_each(|(event, _)| ends[event.object as usize] += 1);
        let mut total = 0;
        ends.iter_mut().for_each(|end| total += std::mem::replace(end, total));
        let mut reads = vec![Read { ticks: 0, verdict: Verdict::Miss, depth: 0.0 }; total as usize];
        let (mut fetched, mut at_last_read) = (0.0, vec![0.0; ends.len()]);
        for (event, verdict) in judged() {
            let object = event.object as usize;
            let depth = (fetched - std::mem::replace(&mut at_last_read[object], fetched)) as f32;
            reads[ends[object] as usize] = Read { ticks: event.ticks, verdict, depth };
            ends[object] += 1;
            fetched += if verdict == Verdict::Miss { f64::from(log.items[object].size) + USUAL_OVERHEAD } else { 0.0 };
        }
        let names_stale = reads.iter().any(|read| read.verdict == Verdict::Stale);
        let mut histories = Self { reads, ends, safe_depth: 0.0, names_stale, is_like_nginx, min_uses: 1 };
        histories.safe_depth = histories.find_safe_depth(log);
        histories.min_uses = histories.find_min_uses();
        histories
    }

    pub fn of(&self, object: usize) -> &[Read] {
        let start = object.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.reads[start as usize..self.ends[object] as usize]
    }

    pub fn is_held(&self, read: &Read) -> bool {
        read.depth <= self.safe_depth
    }

    /// The groups with long TTLs show where eviction begins.
    fn find_safe_depth(&self, log: &EventLog) -> f32 {
        let mut by_group: Vec<Vec<(f32, bool)>> = vec![Vec::new(); log.groups];
        let stride = self.reads.len() / SAMPLED_READS + 1;
        for (object, item) in log.items.iter().enumerate().step_by(stride) {
            let repeats = self.of(object).iter().skip(1).map(|read| (read.depth, read.verdict != Verdict::Miss));
            by_group[usize::from(item.group)].extend(repeats);
        }
        let mut hits: Vec<f32> = by_group.iter().flatten().filter(|repeat| repeat.1).map(|repeat| repeat.0).collect();
        if hits.is_empty() {
            return f32::INFINITY;
        }
        let ninth = hits.len() * 9 / 10;
        let usual = *hits.select_nth_unstable_by(ninth, f32::total_cmp).1;
        by_group.into_iter().map(eviction_depth).fold(usual, f32::max)
    }

    /// The commonest number of misses before a key's first hit.
    fn find_min_uses(&self) -> usize {
        let mut counts = [0; 10];
        for reads in (0..self.ends.len()).map(|object| self.of(object)) {
            let first_hit = reads.iter().position(|read| read.verdict != Verdict::Miss).filter(|&at| at < counts.len());
            first_hit
                .filter(|&at| at > 0 && reads[1..=at].iter().all(|read| self.is_held(read)))
                .into_iter()
                .for_each(|at| counts[at] += 1);
        }
        (2..counts.len())
            .filter(|&uses| counts[uses] >= FEWEST_KEYS && counts[uses] > 2 * counts[1])
            .max_by_key(|&uses| counts[uses])
            .unwrap_or(1)
    }

    /// The verdicts of one key that contradict a TTL and a grace. A TTL of 0 stands for never stored.
    pub fn errors(&self, reads: &[Read], ttl: u64, grace: u64) -> u32 {
        if ttl == 0 {
            return reads.iter().filter(|read| read.verdict != Verdict::Miss).count() as u32;
        }
        let (mut fetched, mut misses_in_a_row, mut errors) = (None::<u64>, 0, 0);
        for read in reads {
            let age = fetched.map(|then| {
                if self.is_like_nginx {
                    (read.ticks / 1000 * 1000).saturating_sub(then / 1000 * 1000 + 1)
                } else {
                    read.ticks - then
                }
            });
            let (is_fresh, is_gone) =
                age.map_or((true, false), |age| (age < ttl, age >= NEVER.min(ttl.saturating_add(grace))));
            let is_error = match read.verdict {
                Verdict::Hit => is_gone || (!is_fresh && self.names_stale),
                Verdict::Stale => is_fresh || is_gone,
                Verdict::Expired | Verdict::Revalidated => !is_gone,
                // nginx would have called it expired.
                _ => {
                    (!is_gone || self.is_like_nginx)
                        && self.is_held(read)
                        && !(1..self.min_uses).contains(&misses_in_a_row)
                }
            };
            errors += u32::from(is_error && age.is_some());
            misses_in_a_row = if read.verdict == Verdict::Miss { misses_in_a_row + 1 } else { 0 };
            if read.verdict != Verdict::Hit || !(is_fresh || is_gone || self.names_stale) {
                fetched = Some(read.ticks);
            }
        }
        errors
    }
}
