//! Each object's reads in order, and how well a TTL and a grace explain their verdicts.

use crate::long_loops;
use crate::server::Server;
use crate::sim::server_replay::{CachedCopy, CopyState, Keep, Lifetime, Scope};
use crate::sim::{EventLog, Item, Operation};
use crate::workload::Verdict;

/// The bytes that a typical server spends on an object beside its body.
const USUAL_OVERHEAD: f64 = 500.0;
/// So many repeats must have found their copy for a depth to be safe, and so many keys must show a min-uses.
const FEWEST_FOUND: i32 = 30;
const FEWEST_KEYS: u32 = 20;
/// The safe depth is found from a sample of about so many reads.
const SAMPLED_READS: usize = 200_000;
/// Among k hidden copies a fresh key hits at least once in k. So a hit must outweigh k misses, here with a margin.
const MISSES_A_COPY: u32 = 3;

#[derive(Clone, Copy)]
pub struct Read {
    pub ticks: u64,
    /// Its event's place in the log.
    pub place: u32,
    /// The bytes that the cache fetched since the key's last read, which is about its depth in an LRU list.
    depth: f32,
    pub keep: Keep,
    pub verdict: Verdict,
    /// Whether the read before it says nothing of its copy: there is none, or a write or a flush came between.
    pub starts_anew: bool,
}

/// An object's reads.
#[derive(Clone, Copy)]
pub struct History<'a> {
    pub reads: &'a [Read],
    pub item: &'a Item,
    /// About how many copies of it the cache keeps that the log does not tell apart.
    pub copies: u32,
}

pub struct Histories {
    reads: Vec<Read>,
    /// Where each object's reads end.
    ends: Vec<u32>,
    /// Up to this depth nothing is evicted, so a miss must have another reason.
    safe_depth: f32,
    /// Whether the log has a verdict of its own for a stale hit.
    pub names_stale: bool,
    /// Whether a copy that is too old is kept, and gets a verdict of its own.
    pub always_names_expiry: bool,
    pub expiry: fn(u64, u64) -> u64,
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

/// For each scope, the place of its latest flush.
#[derive(Default)]
struct Flushes(Vec<(Scope, u32)>);

impl Flushes {
    fn note(&mut self, scope: Scope, place: u32) {
        self.0.retain(|known| known.0 != scope);
        self.0.push((scope, place));
    }

    fn took(&self, item: &Item, since: u32) -> bool {
        self.0.iter().rev().take_while(|flush| flush.1 > since).any(|flush| flush.0.covers(item))
    }
}

/// How far an object's reads have been sorted out.
#[derive(Clone, Copy)]
struct Cursor {
    /// Where its next read goes.
    next: u32,
    size: u32,
    /// The bytes fetched until its last read, and that read's place while it still tells anything.
    fetched: f64,
    last: Option<u32>,
}

impl Histories {
    pub fn new(log: &EventLog, server: Option<Server>) -> Self {
        let mut ends = vec![0; log.items.len()];
        log.events.iter().for_each(|event| ends[event.object as usize] += u32::from(event.verdict().is_some()));
        let mut total = 0;
        let start = |(item, end): (&Item, &mut u32)| {
            let next = total;
            total += *end;
            *end = total;
            Cursor { next, size: item.size, fetched: 0.0, last: None }
        };
        let mut cursors: Vec<Cursor> = log.items.iter().zip(&mut ends).map(start).collect();
        let (keep, verdict) = (Keep::AsItsObject, Verdict::Miss);
        let blank = Read { ticks: 0, place: 0, depth: 0.0, keep, verdict, starts_anew: true };
        let (mut reads, mut fetched, mut flushes) = (vec![blank; total as usize], 0.0, Flushes::default());
        long_loops::for_each(log.events.iter().zip(0..), |(event, place)| {
            let object = event.object as usize;
            match event.operation {
                Operation::Read(Some(verdict)) => {
                    let Cursor { next, size, fetched: before, last } = cursors[object];
                    cursors[object] = Cursor { next: next + 1, size, fetched, last: Some(place) };
                    let depth = (fetched - before) as f32;
                    let starts_anew = last.is_none_or(|last| flushes.took(&log.items[object], last));
                    reads[next as usize] =
                        Read { ticks: event.ticks, place, depth, keep: event.keep, verdict, starts_anew };
                    fetched += f64::from(u8::from(verdict == Verdict::Miss)) * (f64::from(size) + USUAL_OVERHEAD);
                }
                Operation::Overwrite | Operation::Renew | Operation::Delete => cursors[object].last = None,
                Operation::Flush(scope) => flushes.note(scope, place),
                Operation::Read(None) | Operation::LookUp | Operation::Pass => {}
            }
        });
        let mut histories = Self {
            names_stale: reads.iter().any(|read| read.verdict == Verdict::Stale),
            always_names_expiry: server == Some(Server::Nginx),
            expiry: Server::storage_of(server).expiry,
            reads,
            ends,
            safe_depth: 0.0,
            min_uses: 1,
        };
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
            let repeats = self.of(object).windows(2).filter(|pair| pair[0].may_leave_copy() && !pair[1].starts_anew);
            by_group[usize::from(item.group)].extend(repeats.map(|pair| (pair[1].depth, pair[1].verdict.shows_copy())));
        }
        let mut hits: Vec<f32> = by_group.iter().flatten().filter(|repeat| repeat.1).map(|repeat| repeat.0).collect();
        if hits.is_empty() {
            return f32::INFINITY;
        }
        let ninth = hits.len() * 9 / 10;
        let usual = *hits.select_nth_unstable_by(ninth, f32::total_cmp).1;
        by_group.into_iter().map(eviction_depth).fold(usual, f32::max)
    }

    /// The number of misses that most keys have before their first hit. Hidden copies spread that number widely.
    fn find_min_uses(&self) -> usize {
        let mut counts = [0; 10];
        for reads in (0..self.ends.len()).map(|object| self.of(object)) {
            let first_hit = reads.iter().position(|read| read.verdict != Verdict::Miss).filter(|&at| at < counts.len());
            first_hit
                .filter(|&at| at > 0 && reads[1..=at].iter().all(|read| self.is_held(read)))
                .into_iter()
                .for_each(|at| counts[at] += 1);
        }
        let all: u32 = counts.iter().sum();
        let is_the_rule = |&uses: &usize| counts[uses] > 2 * counts[1] && 2 * counts[uses] > all;
        (2..counts.len()).filter(|&uses| counts[uses] >= FEWEST_KEYS).find(is_the_rule).unwrap_or(1)
    }

    /// Follows an object's copy through its verdicts. Each read comes with the state in which it should have found
    /// the copy, unless that is unknown.
    pub fn follow<'a>(
        &self,
        History { reads, item, .. }: History<'a>,
        ttl: u64,
        grace: u64,
    ) -> impl Iterator<Item = (&'a Read, CopyState)> {
        let (mut copy, mut misses_in_a_row) = (None::<CachedCopy>, 0);
        reads.iter().filter_map(move |read| {
            copy = copy.filter(|_| !read.starts_anew);
            let is_not_yet_stored = read.verdict == Verdict::Miss && (1..self.min_uses).contains(&misses_in_a_row);
            let state = copy.filter(|_| !is_not_yet_stored).map(|copy| copy.state(read.ticks, grace));
            misses_in_a_row = if read.verdict == Verdict::Miss { misses_in_a_row + 1 } else { 0 };
            // Where the log has no word for it, a hit on a stale copy fetches a fresh one unseen.
            if read.verdict != Verdict::Hit || (state == Some(CopyState::Stale) && !self.names_stale) {
                let (ttl, fetch_time) = (read.keep.ttl(ttl, ttl), item.fetch_time.into());
                let lifetime = Lifetime { expiry: self.expiry, ttl, grace, fetch_time };
                let before = copy.filter(|_| read.verdict.is_hit() || state == Some(CopyState::BeingFetched));
                copy = Some(before.unwrap_or(CachedCopy::ABSENT).fetched(read.ticks, lifetime));
            }
            Some((read, state?))
        })
    }

    /// The verdicts of one object that contradict a TTL and a grace. A TTL of 0 stands for never stored.
    pub fn errors(&self, history: History, ttl: u64, grace: u64) -> u32 {
        if ttl == 0 {
            return history.reads.iter().filter(|read| read.verdict != Verdict::Miss).count() as u32;
        }
        let has_one_copy = history.copies == 1;
        let impossible_hit = if has_one_copy { 1 } else { MISSES_A_COPY * history.copies };
        let errors = |(read, state): (&Read, CopyState)| match (read.verdict, state) {
            (_, CopyState::Absent | CopyState::BeingFetched) => 0,
            (Verdict::Hit | Verdict::Stale, CopyState::TooOld) => impossible_hit,
            (Verdict::Hit, CopyState::Stale) if self.names_stale => impossible_hit,
            (Verdict::Stale, CopyState::Fresh) => 1,
            (Verdict::Hit | Verdict::Stale, _) => 0,
            (Verdict::Expired | Verdict::Revalidated, _) => u32::from(state != CopyState::TooOld),
            (_, CopyState::TooOld) => u32::from(self.always_names_expiry && has_one_copy && self.is_held(read)),
            _ => u32::from(self.is_held(read)),
        };
        self.follow(history, ttl, grace).map(errors).sum()
    }
}

impl Read {
    /// Whether there should be a copy after it.
    pub fn may_leave_copy(&self) -> bool {
        self.verdict.is_hit() || !matches!(self.keep, Keep::Refused(_))
    }
}
