//! Sums up an inquiry: the groups, the log's own hit rate, and the misses that nothing explains.

use hashbrown::HashMap;

use super::findings::{KeyGroup, TtlEvidence};
use super::guarded;
use super::inquiry::{Inquiry, quantile};
use crate::long_loops;
use crate::sim::server_replay::CopyState;
use crate::sim::{Event, NEVER};
use crate::workload::Verdict;

/// Misses and all requests, by each `Weight`.
#[derive(Clone, Copy, Default)]
pub struct Logged([[u64; 2]; 2]);

impl Logged {
    pub fn of<'a>(events: impl IntoIterator<Item = &'a Event>) -> Self {
        let mut logged = Self::default();
        long_loops::for_each(events, |event| logged.add(event));
        logged
    }

    fn add(&mut self, event: &Event) {
        // Hits are hard to predict, so they take no branch.
        let (is_request, is_miss) = (event.is_request(), event.is_request() & !event.is_logged_hit());
        for ([misses, all], weight) in self.0.iter_mut().zip([1, u64::from(event.bytes)]) {
            *misses += weight * u64::from(is_miss);
            *all += weight * u64::from(is_request);
        }
    }

    pub fn misses(self) -> [f64; 2] {
        self.0.map(|[misses, _]| misses as f64)
    }

    pub fn all(self) -> [f64; 2] {
        self.0.map(|[_, all]| all.max(1) as f64)
    }

    pub fn miss_rates(self) -> [f64; 2] {
        self.0.map(|[misses, all]| if all > 0 { misses as f64 / all as f64 } else { 1.0 })
    }
}

/// `shortest_ttls` are those that the verdicts allow, where TTLs were fitted. A capture `is_open` while
/// keys that are only read may exist.
pub fn groups(inquiry: &Inquiry, grace: u64, shortest_ttls: &[u64], is_open: bool) -> Vec<KeyGroup> {
    let (journal, log) = (inquiry.journal, &inquiry.log);
    let mut members: Vec<Vec<(u64, u32)>> = vec![Vec::new(); log.groups];
    log.items.iter().for_each(|item| members[usize::from(item.group)].push((item.ttl, item.key)));
    let group_of: Vec<u16> = log.items.iter().map(|item| item.group).collect();
    let (mut logged, mut expired) = (vec![Logged::default(); log.groups], vec![0; log.groups]);
    long_loops::for_each(&log.events, |event| {
        let group = usize::from(group_of[event.object as usize]);
        logged[group].add(event);
        expired[group] += u32::from(matches!(event.verdict(), Some(Verdict::Expired | Verdict::Revalidated)));
    });
    let has_hits = log.events.iter().any(|event| event.is_logged_hit());
    let has_max_ages = journal.entries.iter().any(|entry| entry.own_ttl().is_some());
    let is_guarded = guarded::groups(inquiry);
    let group = |(group, members): (usize, &mut Vec<(u64, u32)>)| {
        let [short, middle, long] = [0.1, 0.5, 0.9].map(|share| quantile(members, share).unwrap_or((NEVER, 0)));
        let (ttl, oldest, logged_misses) = (middle.0, inquiry.envelopes[group].oldest, logged[group].miss_rates());
        // Within its grace a hit fetches a new copy unseen, so then only a gap proves an age.
        let proven = if grace > 0 && !inquiry.histories.names_stale {
            inquiry.envelopes[group].longest_gap.saturating_sub(grace)
        } else {
            oldest
        };
        let evidence = match () {
            _ if short.0 > 0 && long.0 > 2 * short.0 => TtlEvidence::Varies(short.0, long.0),
            _ if ttl == 0 && is_open => TtlEvidence::OnlyRead,
            _ if journal.is_look_aside || (has_max_ages && (1..NEVER).contains(&ttl)) => TtlEvidence::Shown,
            _ if ttl == 0 && has_hits => TtlEvidence::Shown,
            _ if logged_misses[0] == 1.0 => TtlEvidence::NoHits,
            _ if ttl < NEVER && 2 * oldest >= ttl => TtlEvidence::Shown,
            _ => TtlEvidence::AtLeast(proven.max(shortest_ttls.get(group).copied().unwrap_or(0))),
        };
        KeyGroup {
            name: inquiry.names[group].clone(),
            example: journal.text(middle.1 as usize).into(),
            ttl,
            evidence,
            is_corrected: false,
            is_guarded: is_guarded[group],
            found_expired: f64::from(expired[group]) / logged[group].all()[0],
            logged_misses,
            replayed_misses: logged_misses,
        }
    };
    members.iter_mut().enumerate().map(group).collect()
}

/// The requests and the bytes that missed, although their copy was fresh and too recent to have been evicted.
pub fn unexplained(inquiry: &Inquiry, grace: u64) -> [f64; 2] {
    let mut logged = Logged::default();
    long_loops::for_each((0..inquiry.log.items.len()).map(|object| inquiry.history(object)), |history| {
        let group = usize::from(history.item.group);
        let mut fetched = history.reads.first().map_or(0, |first| first.ticks);
        for (read, state) in inquiry.histories.follow(history, history.item.ttl, grace) {
            // A stamp in whole seconds cannot tell on which side of the TTL's end a request was.
            let age = read.ticks - fetched;
            let is_settled = age >= inquiry.settling_time(history.item);
            let is_clear =
                !inquiry.journal.has_whole_seconds || age + 1000 < history.item.ttl || age >= history.item.ttl;
            let should_hit =
                state == CopyState::Fresh && inquiry.histories.is_held(read) && inquiry.envelopes[group].oldest > 0;
            if !read.verdict.is_hit() && should_hit && is_settled && is_clear {
                logged.add(inquiry.event(read.place));
            }
            fetched = if read.verdict == Verdict::Hit { fetched } else { read.ticks };
        }
    });
    logged.misses()
}

/// Two standard deviations of the misses, where each lot of keys is in the sample by chance.
pub fn sampling_error(inquiry: &Inquiry) -> f64 {
    let (log, mut by_lot) = (&inquiry.log, HashMap::<u64, u64>::new());
    let misses = log.events.iter().filter(|event| log.sampling < 1.0 && event.is_request() && !event.is_logged_hit());
    misses.for_each(|miss| *by_lot.entry(inquiry.journal.lot(log.item(miss).key as usize)).or_default() += 1);
    2.0 * ((1.0 - log.sampling) * by_lot.values().map(|own| own * own).sum::<u64>() as f64).sqrt()
}
