//! TTLs that differ within a group: those that the log gives as a max-age, or else those that each key's own hits and
//! expiries allow.

use super::histories::History;
use super::inquiry::Inquiry;
use super::ttl::{FEWEST_CASES, round_ttls};
use crate::sim::NEVER;
use crate::sim::server_replay::{Keep, Refusal, scrambled};

/// A TTL for each key always fits better than one for all, so it may leave only one in so many of its errors.
const ERRORS_A_REMAINING_ONE: u32 = 4;
/// The shares of the TTLs settle within so many rounds of expectation and maximisation.
const ROUNDS: usize = 30;
/// A key's first so many reads bound its TTL well enough.
const MOST_READS: usize = 400;

/// For each key the latest that was logged for it. Empty if the log has none.
pub fn max_ages(inquiry: &Inquiry) -> Vec<Option<u32>> {
    let mut ages = Vec::new();
    for entry in inquiry.journal.entries.iter().filter(|entry| entry.own_ttl().is_some()) {
        ages.resize(inquiry.journal.objects.len(), None);
        ages[entry.object as usize] = entry.own_ttl();
    }
    ages
}

/// The objects' max-ages, unless the group's one TTL explains the verdicts better. A cache may overrule its origin.
pub fn logged(
    inquiry: &Inquiry,
    max_ages: &[Option<u32>],
    sample: &[History],
    objects: &[usize],
    (ttl, errors): (u64, u32),
    grace: u64,
) -> Option<Vec<u64>> {
    let max_age = |key: u32| max_ages.get(key as usize).copied().flatten().map(u64::from);
    let key = |object: &usize| inquiry.log.items[*object].key;
    let own_errors =
        |&history: &History| inquiry.histories.errors(history, max_age(history.item.key).unwrap_or(ttl), grace);
    let is_used = ttl > 0 && objects.iter().any(|object| max_age(key(object)).is_some());
    (is_used && sample.iter().map(own_errors).sum::<u32>() <= errors + errors.isqrt())
        .then(|| objects.iter().map(|object| max_age(key(object)).unwrap_or(ttl)).collect())
}

/// Gives each response its own max-age, in the groups that follow it. One that forbids storing is marked on the
/// response, where no rule for its group can overrule it.
pub fn give_to_responses(inquiry: &mut Inquiry, follows_max_age: &[bool]) {
    if !follows_max_age.contains(&true) {
        return;
    }
    let log = &mut inquiry.log;
    for event in log.events.iter_mut().filter(|event| event.keep == Keep::AsItsObject) {
        let item = &log.items[event.object as usize];
        event.keep = match inquiry.journal.entries[event.entry as usize].own_ttl() {
            _ if !follows_max_age[usize::from(item.group)] => continue,
            Some(own @ 1..) => Keep::For(own),
            own if own == Some(0) || item.ttl == 0 => Keep::Refused(Refusal::Unknown),
            _ => continue,
        };
    }
    let is_refused = |item: &&mut crate::sim::Item| item.ttl == 0 && follows_max_age[usize::from(item.group)];
    log.items.iter_mut().filter(is_refused).for_each(|item| item.ttl = NEVER);
    inquiry.look_again();
}

/// The candidates that contradict fewest of an object's verdicts, as bits, and how many they contradict.
fn best_candidates(inquiry: &Inquiry, history: History, candidates: &[u64], grace: u64) -> (u64, u32) {
    let mut best = (0, u32::MAX);
    for (bit, &ttl) in candidates.iter().enumerate() {
        let errors = inquiry.histories.errors(history, ttl, grace);
        if errors < best.1 {
            best = (0, errors);
        }
        best.0 |= u64::from(errors == best.1) << bit;
    }
    best
}

fn bits(set: u64) -> impl Iterator<Item = usize> + Clone {
    (0..64).filter(move |bit| set >> bit & 1 == 1)
}

/// The share of the keys that has each candidate, given the candidates that each key allows.
fn shares(allowed: &[u64], candidates: usize) -> Vec<f64> {
    // Round TTLs come first, and start a little ahead of those that no key tells from them.
    let mut shares: Vec<f64> = (0..candidates).map(|rank| 0.85f64.powi(rank as i32)).collect();
    for _ in 0..ROUNDS {
        let mut next = vec![1e-12; candidates];
        for &set in allowed {
            let sum: f64 = bits(set).map(|bit| shares[bit]).sum();
            bits(set).for_each(|bit| next[bit] += shares[bit] / sum);
        }
        shares = next;
    }
    shares
}

/// A TTL for each object, if one for all leaves so many `errors` in the sample. A key whose verdicts allow several
/// draws one by their shares in the group.
pub fn inferred(inquiry: &Inquiry, sample: &[History], objects: &[usize], errors: u32, grace: u64) -> Option<Vec<u64>> {
    let reads: usize = sample.iter().map(|history| history.reads.len()).sum();
    if errors < FEWEST_CASES || 100 * (errors as usize) < reads || sample.iter().any(|history| history.copies > 1) {
        return None;
    }
    let candidates: Vec<u64> = [NEVER].into_iter().chain(round_ttls(inquiry.journal.ticks())).collect();
    let fits = sample.iter().map(|&history| best_candidates(inquiry, history, &candidates, grace));
    let (allowed, left): (Vec<u64>, Vec<u32>) = fits.unzip();
    if ERRORS_A_REMAINING_ONE * left.iter().sum::<u32>() >= errors {
        return None;
    }
    let shares = shares(&allowed, candidates.len());
    let draw = |&object: &usize| {
        let history = inquiry.history(object);
        let first = History { reads: &history.reads[..history.reads.len().min(MOST_READS)], ..history };
        let allowed = bits(best_candidates(inquiry, first, &candidates, grace).0);
        let chance = f64::from(scrambled(history.item.key)) / f64::from(u32::MAX);
        let mut left = chance * allowed.clone().map(|bit| shares[bit]).sum::<f64>();
        let reaches = |&bit: &usize| {
            left -= shares[bit];
            left <= 0.0
        };
        allowed.clone().find(reaches).or(allowed.last()).map_or(NEVER, |bit| candidates[bit])
    };
    Some(objects.iter().map(draw).collect())
}
