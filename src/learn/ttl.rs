//! Finds each group's TTL, and the grace and the idle timeout of all, as the values that contradict fewest verdicts.

use std::ops::RangeInclusive;

use super::histories::{Histories, History};
use super::inquiry::Inquiry;
use super::own_ttls;
use crate::model::numerics::bisect;
use crate::server::Server;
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
pub const FEWEST_CASES: u32 = 30;
/// Only the largest groups decide the grace, as each is fitted anew for every candidate.
const GROUPS_FOR_GRACE: usize = 12;

/// In ticks: those that a log of this length can show.
pub fn round_ttls(span: u64) -> impl Iterator<Item = u64> {
    TTLS.into_iter().map(|seconds| 1000 * seconds).filter(move |&ttl| ttl < span)
}

/// Some of a group's keys that are requested more than once.
struct Sample<'a>(Vec<History<'a>>);

struct Fitter<'a> {
    inquiry: &'a Inquiry<'a>,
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
        let shortened = |history: History<'a>| History {
            reads: &history.reads[..history.reads.len().min(SAMPLED_READS / 3)],
            ..history
        };
        let all = repeated.into_iter().map(|object| shortened(self.inquiry.history(object)));
        let first = all.take_while(|history| {
            total += history.reads.len();
            total - history.reads.len() < SAMPLED_READS
        });
        Sample(first.collect())
    }

    fn errors(&self, sample: &Sample, ttl: u64, grace: u64) -> u32 {
        sample.0.iter().map(|&history| self.histories.errors(history, ttl, grace)).sum()
    }

    /// `None` once they reach the limit, which for most candidates is after a few keys.
    fn errors_below(&self, limit: u32, sample: &Sample, ttl: u64, grace: u64) -> Option<u32> {
        let below = |errors: u32| (errors < limit).then_some(errors);
        sample.0.iter().try_fold(below(0)?, |sum, &history| below(sum + self.histories.errors(history, ttl, grace)))
    }

    fn is_never_stored(&self, sample: &Sample) -> bool {
        let repeats = sample.0.iter().flat_map(|history| history.reads.iter().skip(self.histories.min_uses));
        let chances = repeats.filter(|read| self.histories.is_held(read)).count();
        chances >= FEWEST_REPEATS && STRAY_HITS * (self.errors(sample, 0, 0) as usize) < chances
    }

    /// The TTL, and the verdicts that it leaves unexplained.
    fn fit(&self, sample: &Sample, grace: u64) -> (u64, u32) {
        if self.is_never_stored(sample) {
            return (0, self.errors(sample, 0, 0));
        }
        let reads = || sample.0.iter().flat_map(|history| history.reads);
        let never_hits = !reads().any(|read| read.verdict.is_hit());
        // A copy may be stored only to be revalidated each time.
        let possible = never_hits.then_some(1).into_iter().chain(round_ttls(self.span));
        let unlimited = (NEVER, self.errors(sample, NEVER, grace));
        // A plain miss may be chance, but a verdict that says expired is not.
        let needed = match reads().any(|read| read.verdict.shows_copy() && read.verdict != Verdict::Hit) {
            true => 1,
            false if sample.0.iter().any(|history| history.copies > 1) => FEWEST_SAVED + unlimited.1.isqrt(),
            false => FEWEST_SAVED.max(unlimited.1 / 4),
        };
        let (mut best, mut to_beat) = (unlimited, (unlimited.1 + 1).saturating_sub(needed));
        for ttl in possible {
            if let Some(errors) = self.errors_below(to_beat, sample, ttl, grace) {
                (best, to_beat) = ((ttl, errors), errors);
            }
        }
        best
    }

    /// Fits a TTL that need not be a round one.
    fn fit_finely(&self, sample: &Sample, grace: u64) -> (u64, u32) {
        let mut best = self.fit(sample, grace);
        for divisor in
            [8, 64].into_iter().filter(|_| (2..NEVER).contains(&best.0) && best.1 >= FEWEST_SAVED).collect::<Vec<u64>>()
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

    /// The shortest TTL that explains the verdicts about as well as the one that was fitted.
    fn shortest(&self, sample: &Sample, (ttl, errors): (u64, u32), grace: u64) -> u64 {
        let is_enough = |log_ttl: f64| self.errors(sample, log_ttl.exp() as u64, grace) <= errors + errors.isqrt();
        bisect(0.0, (ttl.min(self.span).max(1) as f64).ln(), 10, is_enough).1.exp() as u64
    }

    fn grace(&self, samples: &[Sample], usual: u64) -> u64 {
        if self.histories.always_names_expiry && !self.histories.names_stale {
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
}

/// Gives the items their TTLs. Returns the grace, and for each group the shortest TTL that its verdicts allow.
pub fn learn(inquiry: &mut Inquiry) -> (u64, Vec<u64>) {
    let fitter = Fitter { inquiry, histories: &inquiry.histories, span: inquiry.journal.ticks() };
    let mut members: Vec<Vec<usize>> = vec![Vec::new(); inquiry.log.groups];
    inquiry.log.items.iter().enumerate().for_each(|(object, item)| members[usize::from(item.group)].push(object));
    let samples: Vec<Sample> = members.iter().map(|objects| fitter.sample(objects)).collect();
    let usual_grace = Server::storage_of(inquiry.server).usual_grace;
    let grace = fitter.grace(&samples[..samples.len().min(GROUPS_FOR_GRACE)], usual_grace);
    let max_ages = own_ttls::max_ages(inquiry);
    let mut ttls = vec![NEVER; inquiry.log.items.len()];
    let (mut follows_max_age, mut shortest) = (vec![false; members.len()], Vec::new());
    for ((objects, sample), follows_max_age) in members.iter().zip(&samples).zip(&mut follows_max_age) {
        let (ttl, errors) = fitter.fit_finely(sample, grace);
        shortest.push(fitter.shortest(sample, (ttl, errors), grace));
        let logged = own_ttls::logged(inquiry, &max_ages, &sample.0, objects, (ttl, errors), grace);
        *follows_max_age = logged.is_some();
        let own = logged.or_else(|| own_ttls::inferred(inquiry, &sample.0, objects, errors, grace).filter(|_| ttl > 0));
        for (place, &object) in objects.iter().enumerate() {
            ttls[object] = own.as_ref().map_or(ttl, |own| own[place]);
        }
    }
    inquiry.log.items.iter_mut().zip(ttls).for_each(|(item, ttl)| item.ttl = ttl);
    own_ttls::give_to_responses(inquiry, &follows_max_age);
    (grace, shortest)
}

/// nginx's `inactive`: a round time without a request, before which a copy is always there and after which never.
pub fn idle_timeout(log: &EventLog, histories: &Histories) -> u64 {
    let stored = (0..log.items.len()).filter(|&object| log.items[object].ttl > 0);
    let gaps: Vec<(u64, bool)> = stored
        .flat_map(|object| histories.of(object).windows(2))
        // Under min-uses a miss may leave no copy, since the count starts again after the timeout.
        .filter(|pair| pair[0].may_leave_copy() && !pair[1].starts_anew)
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
