//! Finds each group's TTL, and the grace and the idle timeout of all, as the values that contradict fewest verdicts.

use std::ops::RangeInclusive;

use super::histories::{Histories, Read};
use crate::sim::server_replay::scrambled;
use crate::sim::{EventLog, NEVER};
use crate::workload::Verdict;

/// In seconds, the roundest first, so that those win ties.
const TTLS: [u64; 46] = [
    86_400, 3600, 60, 600, 300, 10, 30, 5, 120, 1800, 900, 7200, 43_200, 21_600, 604_800, 1, 15, 20, 2, 180, 1200,
    14_400, 172_800, 3, 8, 45, 90, 240, 10_800, 28_800, 4, 6, 12, 25, 40, 150, 450, 2700, 7, 9, 18, 35, 50, 75, 100,
    200,
];
const GRACES: [u64; 11] = [0, 10, 5, 20, 30, 60, 2, 120, 300, 3600, 86_400];
/// The round idle timeouts: a step in seconds, and its multiples.
const IDLE_TIMEOUTS: [(u64, RangeInclusive<u64>); 4] = [(30, 1..=20), (300, 3..=12), (3600, 2..=24), (86_400, 2..=30)];
/// In ticks: a tenth under the shortest idle timeout. A shorter gap between requests says nothing about any.
const SHORTEST_GAP: u64 = 900 * IDLE_TIMEOUTS[0].0;
/// A finer explanation must explain so many more verdicts than the plainer one, or it may only fit noise.
const FEWEST_SAVED: u32 = 3;
/// A group is judged by about so many reads, and by no more than a third of them from one key.
const SAMPLED_READS: usize = 6000;
/// A group is never stored if so many repeats could have hit, and under one in `STRAY_HITS` of them did.
const FEWEST_REPEATS: usize = 10;
const STRAY_HITS: usize = 50;
/// A share is trusted once it rests on so many cases.
const FEWEST_CASES: u32 = 30;
/// Only the largest groups decide the grace, as each is fitted anew for every candidate.
const GROUPS_FOR_GRACE: usize = 12;

/// Some of a group's keys that are requested more than once.
struct Sample<'a>(Vec<&'a [Read]>);

struct Fitter<'a> {
    histories: &'a Histories,
    /// The log's length, in ticks.
    span: u64,
}

impl<'a> Fitter<'a> {
    fn sample(&self, objects: &[usize]) -> Sample<'a> {
        let mut repeated: Vec<usize> =
            objects.iter().copied().filter(|&object| self.histories.of(object).len() > 1).collect();
        repeated.sort_unstable_by_key(|&object| scrambled(object as u32));
        let mut total = 0;
        let all = repeated
            .into_iter()
            .map(|object| self.histories.of(object))
            .map(|reads| &reads[..reads.len().min(SAMPLED_READS / 3)]);
        let first = all.take_while(|reads| {
            total += reads.len();
            total - reads.len() < SAMPLED_READS
        });
        Sample(first.collect())
    }

    fn errors(&self, sample: &Sample, ttl: u64, grace: u64) -> u32 {
        sample.0.iter().map(|reads| self.histories.errors(reads, ttl, grace)).sum()
    }

    fn is_never_stored(&self, sample: &Sample) -> bool {
        let repeats = sample.0.iter().flat_map(|reads| reads.iter().skip(self.histories.min_uses));
        let chances = repeats.filter(|read| self.histories.is_held(read)).count();
        chances >= FEWEST_REPEATS && STRAY_HITS * (self.errors(sample, 0, 0) as usize) < chances
    }

    /// The TTL, and the verdicts that it leaves unexplained.
    fn fit(&self, sample: &Sample, grace: u64) -> (u64, u32) {
        if self.is_never_stored(sample) {
            return (0, self.errors(sample, 0, 0));
        }
        let tried = |ttl: u64| (ttl, self.errors(sample, ttl, grace));
        let possible = TTLS.iter().map(|seconds| 1000 * seconds).filter(|&ttl| ttl < self.span);
        let unlimited = tried(NEVER);
        // A plain miss may be chance, but a verdict that says expired is not.
        let says_so = sample
            .0
            .iter()
            .copied()
            .flatten()
            .any(|read| matches!(read.verdict, Verdict::Expired | Verdict::Revalidated | Verdict::Stale));
        let needed = if says_so { 1 } else { FEWEST_SAVED.max(unlimited.1 / 4) };
        possible.map(tried).min_by_key(|best| best.1).filter(|best| best.1 + needed <= unlimited.1).unwrap_or(unlimited)
    }

    /// Fits a TTL that need not be a round one.
    fn fit_finely(&self, sample: &Sample, grace: u64) -> (u64, u32) {
        let mut best = self.fit(sample, grace);
        for divisor in
            [8, 64].into_iter().filter(|_| (1..NEVER).contains(&best.0) && best.1 >= FEWEST_SAVED).collect::<Vec<u64>>()
        {
            let step = (best.0 / divisor / 1000).max(1) * 1000;
            let near = (0..=8).map(|steps| (best.0 + steps * step).saturating_sub(4 * step)).filter(|&ttl| ttl > 0);
            let finer = near.map(|ttl| (ttl, self.errors(sample, ttl, grace))).min_by_key(|finer| finer.1);
            best = finer.filter(|finer| finer.1 + FEWEST_SAVED.max(best.1 / 10) <= best.1).unwrap_or(best);
        }
        // Those steps can straddle a whole number of minutes.
        if (60_000..NEVER).contains(&best.0) {
            let whole = (best.0 + 30_000) / 60_000 * 60_000;
            let errors = self.errors(sample, whole, grace);
            if errors < best.1 {
                return (whole, errors);
            }
        }
        best
    }

    fn grace(&self, samples: &[Sample], usual: u64) -> u64 {
        if self.histories.is_like_nginx && !self.histories.names_stale {
            return 0;
        }
        let usual = if self.histories.names_stale { NEVER } else { usual };
        let errors = |grace: u64| samples.iter().map(|sample| self.fit(sample, grace).1).sum::<u32>();
        let possible = GRACES.iter().map(|seconds| 1000 * seconds).filter(|&grace| grace < self.span && grace != usual);
        let as_usual = errors(usual);
        if as_usual < FEWEST_SAVED {
            return usual;
        }
        let best = possible.map(|grace| (grace, errors(grace))).min_by_key(|best| best.1);
        best.filter(|best| best.1 + FEWEST_SAVED.max(as_usual / 10) <= as_usual).map_or(usual, |best| best.0)
    }

    /// If the keys clearly follow two rules: the TTL of each kind, and the objects of the second.
    fn split(
        &self,
        objects: &[usize],
        sample: &Sample,
        (mut first, errors): (u64, u32),
        grace: u64,
    ) -> Option<([u64; 2], Vec<usize>)> {
        let reads: usize = sample.0.iter().map(|reads| reads.len()).sum();
        let one_ttl_fits = errors < FEWEST_CASES || 100 * (errors as usize) < reads;
        if one_ttl_fits {
            return None;
        }
        let of_key = |reads: &[Read], ttl: u64| self.histories.errors(reads, ttl, grace);
        let among =
            |test: &dyn Fn(&[Read]) -> bool| Sample(sample.0.iter().copied().filter(|reads| test(reads)).collect());
        let never_hit = among(&|reads| of_key(reads, first) > 0 && of_key(reads, 0) == 0);
        let mut second = if 2 * self.errors(&never_hit, first, grace) > errors {
            0
        } else {
            self.fit_finely(&among(&|reads| of_key(reads, first) > 0), grace).0
        };
        first = self.fit_finely(&among(&|reads| of_key(reads, first) <= of_key(reads, second)), grace).0;
        if second > 0 {
            second = self.fit_finely(&among(&|reads| of_key(reads, second) < of_key(reads, first)), grace).0;
        }
        let left: u32 = sample.0.iter().map(|reads| of_key(reads, first).min(of_key(reads, second))).sum();
        let is_of_second =
            |&object: &usize| of_key(self.histories.of(object), second) < of_key(self.histories.of(object), first);
        // Two TTLs always fit a little better than one, so they must explain three in four of its errors.
        (4 * left < errors && first != second)
            .then(|| ([first, second], objects.iter().copied().filter(is_of_second).collect()))
    }
}

/// Gives the items their TTLs, and returns the grace. A group that is split adds a name.
pub fn learn(log: &mut EventLog, names: &mut Vec<String>, histories: &Histories, usual_grace: u64) -> u64 {
    let span = log.events.last().zip(log.events.first()).map_or(0, |(last, first)| last.ticks - first.ticks);
    let fitter = Fitter { histories, span };
    let mut members: Vec<Vec<usize>> = vec![Vec::new(); log.groups];
    log.items.iter().enumerate().for_each(|(object, item)| members[usize::from(item.group)].push(object));
    let samples: Vec<Sample> = members.iter().map(|objects| fitter.sample(objects)).collect();
    let grace = fitter.grace(&samples[..samples.len().min(GROUPS_FOR_GRACE)], usual_grace);
    for (group, (objects, sample)) in members.iter().zip(&samples).enumerate() {
        let fit = fitter.fit_finely(sample, grace);
        let split = fitter.split(objects, sample, fit, grace);
        let ttl = split.as_ref().map_or(fit.0, |(ttls, _)| ttls[0]);
        objects.iter().for_each(|&object| log.items[object].ttl = ttl);
        if let Some(([_, ttl], others)) = split {
            for object in others {
                (log.items[object].ttl, log.items[object].group) = (ttl, names.len() as u16);
            }
            names.push(format!("{} (some)", names[group]));
        }
    }
    log.groups = names.len();
    grace
}

/// nginx's `inactive`: a round time without a request, before which a copy is always there and after which never.
pub fn idle_timeout(log: &EventLog, histories: &Histories) -> u64 {
    let stored = (0..log.items.len()).filter(|&object| log.items[object].ttl > 0);
    let gaps: Vec<(u64, bool)> = stored
        .flat_map(|object| histories.of(object).windows(2))
        // Under min-uses a miss may leave no copy, since the count starts again after the timeout.
        .filter(|pair| histories.min_uses == 1 || pair[0].verdict != Verdict::Miss)
        .map(|pair| (pair[1].ticks - pair[0].ticks, pair[1].verdict != Verdict::Miss))
        .filter(|gap| gap.0 >= SHORTEST_GAP)
        .collect();
    let share_there = |from: u64, to: u64| {
        let (there, all) = gaps
            .iter()
            .filter(|gap| (from..to).contains(&gap.0))
            .fold((0, 0), |(there, all), gap| (there + u32::from(gap.1), all + 1));
        (all >= FEWEST_CASES).then(|| f64::from(there) / f64::from(all))
    };
    // Within a tenth on either side, nearly all copies are there or gone. nginx's manager may be ten seconds late.
    let is_edge = |&idle: &u64| {
        share_there(idle - idle / 10, idle - 1000).is_some_and(|share| share > 0.98)
            && share_there(idle + 11_000, idle + idle / 10 + 11_000).is_some_and(|share| share < 0.02)
    };
    let longest_gap = gaps.iter().map(|gap| gap.0).max().unwrap_or(0);
    let round = IDLE_TIMEOUTS.into_iter().flat_map(|(step, multiples)| multiples.map(move |steps| 1000 * step * steps));
    round.filter(|&idle| idle < longest_gap).find(is_edge).unwrap_or(NEVER)
}
