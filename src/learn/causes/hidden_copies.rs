//! Several copies of a key that no column tells apart. A key's first requests are then a coupon collector's: with k
//! copies the second misses with chance 1 − 1/k, however soon it comes, and the misses die out. If some group is
//! plainly free of that, the others have variants. If none is, there are nodes.

use super::{ALIKE, FEWEST_MISSES, Suspect, Tally, nodes, rates_by_gap, vary};
use crate::learn::histories::History;
use crate::learn::inquiry::{Inquiry, Repeat};
use crate::sim::server_replay::{CachedCopy, CopyState, Lifetime, scrambled};
use crate::spelling::format;
use crate::workload::Verdict;

/// Two copies, of which one has a sixth of the requests, give about this share of misses on the second request.
const LEAST_RATE: f64 = 0.25;
/// A hit on the second request was luck, so the third misses about as often. It must at this share of that rate.
const LEAST_THIRD: f64 = 0.55;
/// Nodes concern every group, so the same must hold for all groups together. That share is lower, for warm logs.
const LEAST_THIRD_OF_ALL: f64 = 0.2;
/// After so many hits in a row the misses should have died out, to this share of their first rate.
const LONG_RUN: u32 = 6;
const MOST_LATE: f64 = 0.45;
/// So unlikely must a group's few misses be under the others' rate, for it to be plainly free.
const LEAST_SURPRISE: f64 = 8.0;
const MOST_COPIES: u32 = 32;

pub struct Coupons {
    /// The second requests after a long silence, in the groups that have it.
    second_requests: Tally,
    pub copies: u32,
    /// Misses after a hit, on a copy that was younger than one that hit.
    pub misses: Vec<Repeat>,
}

impl Coupons {
    pub fn evidence(&self, inquiry: &Inquiry) -> String {
        format!(
            "A key's second request missed {} of the time, however soon it came, and such misses died out with more \
             requests. {} misses came right after a hit.",
            format::share(self.second_requests.rate()),
            inquiry.count(self.misses.len()),
        )
    }

    pub fn lines(&self, inquiry: &Inquiry) -> Vec<String> {
        inquiry.quote(self.misses.iter().map(|miss| [miss.fetch, miss.before, miss.place]))
    }
}

fn is_second(repeat: &&Repeat) -> bool {
    repeat.follows_cold_fetch && repeat.hits_before == 0
}

fn is_third(repeat: &&Repeat) -> bool {
    repeat.follows_cold_fetch && repeat.hits_before == 1
}

/// Neither a TTL of its own nor a response that was not stored can explain it.
fn is_telling(repeat: &&Repeat) -> bool {
    repeat.is_miss() && repeat.hits_before > 0 && repeat.is_within_own_age
}

/// What a group's sure repeats show.
#[derive(Clone, Copy, Default)]
struct Signs {
    seconds: Tally,
    /// The same for keys that hit some time, which leaves out those that are never stored.
    seconds_of_stored: Tally,
    telling: usize,
}

impl Signs {
    fn of_groups(inquiry: &Inquiry) -> Vec<Self> {
        let mut groups = vec![Self::default(); inquiry.log.groups];
        for repeat in &inquiry.repeats {
            let signs = &mut groups[usize::from(repeat.group)];
            if is_second(&repeat) {
                signs.seconds.add(repeat.is_miss());
                if inquiry.has_copy(repeat.object as usize) {
                    signs.seconds_of_stored.add(repeat.is_miss());
                }
            }
            signs.telling += usize::from(is_telling(&repeat));
        }
        groups
    }

    fn are_plain(&self) -> bool {
        self.seconds.rate() >= LEAST_RATE && self.telling >= 1 && 12 * self.telling >= self.seconds.misses
    }

    /// A group whose keys are all hot has no second requests to show.
    fn are_likely(&self) -> bool {
        self.are_plain() || (self.telling >= FEWEST_MISSES && self.seconds.all < FEWEST_MISSES)
    }
}

fn spares_a_group(groups: &[Signs]) -> bool {
    let sum = |test: &dyn Fn(&&Signs) -> bool| {
        groups.iter().filter(test).fold(Tally::default(), |sum, signs| sum.and(signs.seconds_of_stored))
    };
    let rate = sum(&|signs| signs.are_plain()).rate();
    // Any large group has a few stray misses.
    let has_few_telling = |signs: &Signs| signs.telling < 3.max(signs.seconds_of_stored.all / 20);
    // In a warm log the keys that hit are those whose other copies were there already, so all keys must be free.
    sum(&|signs| signs.seconds.rate() < rate / 4.0 && has_few_telling(signs)).surprise(rate) >= LEAST_SURPRISE
}

pub fn find(inquiry: &mut Inquiry) -> Option<Suspect> {
    let groups = Signs::of_groups(inquiry);
    let of_sick = || inquiry.repeats.iter().filter(|repeat| groups[usize::from(repeat.group)].are_plain());
    let second_requests = Tally::of(of_sick().filter(is_second));
    let third_requests = Tally::of(of_sick().filter(is_third));
    let late = Tally::of(of_sick().filter(|repeat| repeat.hits_before >= LONG_RUN));
    let misses: Vec<Repeat> = of_sick().filter(is_telling).copied().collect();
    let rate = second_requests.rate();
    // A handful of requests may fall on the wrong side by chance.
    let is_below = |tally: Tally, share: f64| tally.rate() < share * rate && tally.surprise(rate) > 1.0;
    let is_above = |tally: Tally, share: f64| tally.rate() > share * rate && tally.all >= FEWEST_MISSES;
    let [quick, slow] = rates_by_gap(of_sick().filter(is_second).collect());
    if misses.len().min(second_requests.misses) < FEWEST_MISSES
        || is_below(third_requests, LEAST_THIRD)
        || is_above(late, MOST_LATE)
        || quick.min(slow) < ALIKE * quick.max(slow)
    {
        return None;
    }
    let has_named_nodes = inquiry.log.items.iter().any(|item| item.node > 0);
    let are_nodes = !spares_a_group(&groups) && !has_named_nodes;
    let [seconds, thirds] = [is_second, is_third].map(|test| Tally::of(inquiry.repeats.iter().filter(test)));
    if are_nodes && thirds.all >= 10 * FEWEST_MISSES && thirds.rate() < LEAST_THIRD_OF_ALL * seconds.rate() {
        return None;
    }
    let copies = ((1.0 / (1.0 - rate)).round() as u32).clamp(2, MOST_COPIES);
    for (own, signs) in inquiry.hidden_copies.iter_mut().zip(&groups) {
        *own = if signs.are_likely() || are_nodes { copies } else { 1 };
    }
    inquiry.are_hidden_copies_nodes = are_nodes;
    let coupons = Coupons { second_requests, copies, misses };
    Some(if are_nodes { nodes::hidden(inquiry, &coupons) } else { vary::hidden(inquiry, &coupons) })
}

/// One of a key's hidden copies.
#[derive(Clone, Copy)]
struct Slot {
    copy: CachedCopy,
    last_read: Option<u64>,
}

/// Draws for each read a copy that fits its verdict: for a hit one that is there, and for a miss one that is not.
fn draw(inquiry: &Inquiry, History { reads, item, copies }: History, grace: u64, labels: &mut [Option<u16>]) {
    const UNUSED: Slot = Slot { copy: CachedCopy::ABSENT, last_read: None };
    let (expiry, envelope) = (inquiry.histories.expiry, inquiry.envelopes[usize::from(item.group)]);
    let mut slots = vec![UNUSED; copies as usize];
    for read in reads {
        if read.starts_anew {
            slots.iter_mut().for_each(|slot| slot.copy = CachedCopy::ABSENT);
        }
        // How sure it is that the copy is there: not at all, unless it was evicted, or quite.
        let presence = |slot: &Slot| match (slot.copy.state(read.ticks, grace), slot.last_read) {
            (CopyState::Fresh | CopyState::Stale, Some(then)) => 2 + u8::from(read.ticks - then <= envelope.gap),
            // It may be from before the log.
            (_, None) => u8::from(read.verdict.is_hit()),
            _ => 0,
        };
        let fit = |slot: &Slot| if read.verdict.is_hit() { presence(slot) } else { 3 - presence(slot).max(2) };
        // The number of copies is a low estimate, most of all in a warm log.
        if !read.verdict.is_hit() && slots.iter().all(|slot| fit(slot) == 0) && slots.len() < 3 * copies as usize {
            slots.push(UNUSED);
        }
        let chance = |slot: usize| scrambled(scrambled(read.place) >> 7 ^ scrambled(slot as u32 + 1));
        let chosen = (0..slots.len()).max_by_key(|&slot| (fit(&slots[slot]), chance(slot))).unwrap_or(0);
        let (slot, ttl) = (&mut slots[chosen], read.keep.ttl(item.ttl, item.ttl));
        if read.verdict != Verdict::Hit || slot.copy.state(read.ticks, grace) != CopyState::Fresh {
            slot.copy = CachedCopy::stored(read.ticks, Lifetime { expiry, ttl, grace, fetch_time: 0 });
        }
        slot.last_read = Some(read.ticks);
        labels[read.place as usize] = Some(chosen as u16);
    }
}

/// Makes the hidden copies objects of their own, once their TTLs are known.
pub fn tell_apart(inquiry: &mut Inquiry, grace: u64) {
    if inquiry.hidden_copies.iter().all(|&copies| copies == 1) {
        return;
    }
    let mut labels = vec![None; inquiry.log.events.len()];
    for history in (0..inquiry.log.items.len()).map(|object| inquiry.history(object)) {
        if history.copies > 1 && history.item.ttl > 0 {
            draw(inquiry, history, grace, &mut labels);
        }
    }
    let are_nodes = inquiry.are_hidden_copies_nodes;
    inquiry.hidden_copies.fill(1);
    inquiry.split(
        |place, _| labels[place],
        |item, label| *(if are_nodes { &mut item.node } else { &mut item.variant }) = label,
    );
}
