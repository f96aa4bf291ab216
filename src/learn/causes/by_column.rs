//! Whether a further column is part of the cache's key. If it is, a key that was fetched a moment ago still misses
//! with a value that it has not had. That is compared with the same column shuffled, because a key's early requests
//! miss more often whatever the cause.

use super::{FEWEST_MISSES, Tally};
use crate::learn::inquiry::{Inquiry, Repeat, quantile};
use crate::sim::server_replay::scrambled;
use crate::workload::{Meaning, Verdict};

/// With the right column, what should be impossible happens this share as often as with the shuffled one, at most.
/// It still does happen, because a copy may be from before the log.
const MOST_LEFT: f64 = 0.4;
/// A group varies by the column if this share of its requests with a new value miss.
const LEAST_MISSED: f64 = 0.6;
/// Any other column must show so many requests with a new value, of which this share miss.
const FEWEST_NEW: usize = 50;
const NEARLY_ALL: f64 = 0.85;
/// Under one sure miss in so many requests is not worth the search.
const REQUESTS_A_MISS: usize = 400;

#[derive(Clone, Copy, Default)]
struct Counts {
    /// Requests for a key that has a fresh copy, with a value that has none.
    with_new_value: Tally,
    /// Those with a value that has one too.
    with_known_value: Tally,
}

pub struct Split {
    pub column: usize,
    /// For each group, whether its keys have a copy for each value.
    pub groups: Vec<bool>,
    /// The sure misses that it explains, each with the key's fetch before it.
    pub examples: Vec<[u32; 2]>,
    /// Whether some group plainly has one copy for all values.
    pub spares_a_group: bool,
}

/// A value's latest read and fetch, for the object in hand.
#[derive(Clone, Copy, Default)]
struct Latest {
    object: Option<usize>,
    read: u64,
    fetch: Option<u64>,
}

fn count(inquiry: &Inquiry, value_at: impl Fn(u32) -> u16) -> Vec<Counts> {
    let (mut counts, mut latest) = (vec![Counts::default(); inquiry.log.groups], vec![Latest::default(); 1 << 16]);
    let start = inquiry.log.events[0].ticks;
    for (object, item) in inquiry.log.items.iter().enumerate() {
        let (reads, group) = (inquiry.histories.of(object), usize::from(item.group));
        let (envelope, mut key_fetch) = (inquiry.envelopes[group], None::<u64>);
        // Under a grace a hot copy lives for ever, but not one that nobody asks for.
        let longest_life = (envelope.oldest + envelope.oldest / 8).min(2 * envelope.longest_gap);
        for (at, read) in reads.iter().enumerate().filter(|_| reads.len() > 1) {
            let own = &mut latest[usize::from(value_at(read.place))];
            let known = Some(*own).filter(|own| own.object == Some(object));
            let is_sure = |since: u64, fetch: Option<u64>| {
                envelope.is_recent(read.ticks - since) && fetch.is_none_or(|then| envelope.is_young(read.ticks - then))
            };
            // A key that hit at once may have any number of copies from before the log.
            let unseen_since = known.map(|own| own.read).or(reads[0].verdict.is_hit().then_some(start));
            let is_new = unseen_since.is_none_or(|then| read.ticks - then > longest_life);
            if !read.starts_anew && reads[at - 1].may_leave_copy() && is_sure(reads[at - 1].ticks, key_fetch) {
                if is_new {
                    counts[group].with_new_value.add(!read.verdict.is_hit());
                } else if known.is_some_and(|own| is_sure(own.read, own.fetch)) {
                    counts[group].with_known_value.add(!read.verdict.is_hit());
                }
            }
            let fetch = (read.verdict != Verdict::Hit).then_some(read.ticks);
            key_fetch = fetch.or(key_fetch);
            *own = Latest { object: Some(object), read: read.ticks, fetch: fetch.or(known.and_then(|own| own.fetch)) };
        }
    }
    counts
}

fn sum(counts: &[Counts], groups: &[bool]) -> Counts {
    let chosen = counts.iter().zip(groups).filter(|(_, is_chosen)| **is_chosen);
    chosen.fold(Counts::default(), |sum, (own, _)| Counts {
        with_new_value: sum.with_new_value.and(own.with_new_value),
        with_known_value: sum.with_known_value.and(own.with_known_value),
    })
}

/// Whether the column tells what the cache did, as the origin's address does: hits share one value, and misses lack it.
fn is_an_outcome(inquiry: &Inquiry, values: &[u16]) -> bool {
    let value = |repeat: &Repeat| values[repeat.place as usize];
    let mut of_hits: Vec<u16> = inquiry.repeats.iter().filter(|repeat| !repeat.is_miss()).map(value).collect();
    let Some(usual) = quantile(&mut of_hits, 0.5) else { return false };
    let share = |is_miss: bool| {
        let mut tally = Tally::default();
        let alike = inquiry.repeats.iter().filter(|repeat| repeat.is_miss() == is_miss);
        alike.for_each(|repeat| tally.add(value(repeat) == usual));
        tally.rate()
    };
    share(false) > 0.9 && share(true) < 0.02
}

/// Whether keys go to several of the nodes that a column or the files name, and nothing shows that those share their
/// copies. A log of seconds may have no more to go by.
pub fn spread_over_nodes(inquiry: &Inquiry) -> Option<Split> {
    let column = inquiry.journal.column(Meaning::Node).or(inquiry.journal.column(Meaning::File))?;
    let nodes = inquiry.values(column);
    let node = |place: u32| nodes[place as usize];
    let pairs = || (0..inquiry.log.items.len()).flat_map(|object| inquiry.histories.of(object).array_windows());
    let moved = || pairs().filter(|[before, read]| node(before.place) != node(read.place));
    let groups = vec![true; inquiry.log.groups];
    let elsewhere = sum(&count(inquiry, node), &groups).with_new_value;
    let is_spread = moved().count() >= FEWEST_MISSES.max(pairs().count() / 3);
    (is_spread && elsewhere.hits() <= elsewhere.misses.max(1)).then(|| {
        let mut examples: Vec<[u32; 2]> = moved().map(|[before, read]| [before.place, read.place]).collect();
        examples.sort_by_key(|&[_, place]| inquiry.event(place).is_logged_hit());
        Split { column, groups, examples, spares_a_group: false }
    })
}

/// With the misses that it explains.
fn try_column(inquiry: &Inquiry, column: usize) -> Option<(Split, usize)> {
    let meaning = inquiry.journal.columns[column].0.meaning;
    let values = inquiry.values(column);
    let value = |place: u32| values[place as usize];
    let real = count(inquiry, value);
    let varies = |own: &Counts| own.with_new_value.misses >= 2 && own.with_new_value.rate() >= LEAST_MISSED;
    let groups: Vec<bool> = real.iter().map(|own| meaning == Meaning::Node || varies(own)).collect();
    let own = sum(&real, &groups);
    if own.with_new_value.misses < FEWEST_MISSES || is_an_outcome(inquiry, &values) {
        return None;
    }
    let events = inquiry.log.events.len() as u64;
    let elsewhere = |place: u32| ((u64::from(scrambled(scrambled(place) >> 7)) * events) >> 32) as u32;
    let shuffled = sum(&count(inquiry, |place| value(elsewhere(place))), &groups);

    let expected_hits = (1.0 - shuffled.with_new_value.rate()) * own.with_new_value.all as f64;
    let new_values_miss_more = own.with_new_value.rate() > shuffled.with_new_value.rate()
        && own.with_new_value.surprise(shuffled.with_new_value.rate()) > FEWEST_MISSES as f64;
    let new_values_miss = new_values_miss_more
        && expected_hits >= FEWEST_MISSES as f64
        && (own.with_new_value.hits() as f64) < MOST_LEFT * expected_hits;
    // A client's address has this too, if the client keeps to one variant or node.
    let known_values_hit = own.with_known_value.rate() <= MOST_LEFT * shuffled.with_known_value.rate()
        && 4 * own.with_known_value.misses < own.with_new_value.misses;
    let known_values_spared =
        known_values_hit && own.with_known_value.surprise(shuffled.with_known_value.rate()) > FEWEST_MISSES as f64;
    // Behind a client that keeps to one of a few copies, a new value would hit now and then.
    let new_values_hardly_hit =
        own.with_new_value.all >= FEWEST_NEW && own.with_new_value.rate() >= NEARLY_ALL && new_values_miss_more;
    let is_in_key = match meaning {
        Meaning::Node => new_values_miss || known_values_hit,
        Meaning::Agent | Meaning::Header => new_values_miss || known_values_spared,
        _ => new_values_miss || (new_values_hardly_hit && known_values_spared),
    };
    if !is_in_key {
        return None;
    }
    let explained = inquiry.sure_misses().filter(|miss| groups[usize::from(miss.group)]);
    let examples = explained.map(|miss| [miss.fetch, miss.place]).filter(|pair| value(pair[0]) != value(pair[1]));
    let is_spared = |own: &Counts| own.with_new_value.hits() >= 2 * FEWEST_MISSES && own.with_new_value.rate() < 0.1;
    let split = Split { column, examples: examples.collect(), spares_a_group: real.iter().any(is_spared), groups };
    Some((split, own.with_new_value.misses))
}

/// Of the columns that `may_be` it, the one that explains most.
pub fn best(inquiry: &Inquiry, may_be: impl Fn(Meaning) -> bool) -> Option<Split> {
    let misses = inquiry.sure_misses().count();
    if misses < FEWEST_MISSES || REQUESTS_A_MISS * misses < inquiry.log.events.len() {
        return None;
    }
    let columns = inquiry.journal.columns.iter().enumerate();
    let possible = columns.filter(|(_, (column, values))| may_be(column.meaning) && values.count() > 0);
    let splits = possible.filter_map(|(column, _)| try_column(inquiry, column));
    splits.filter(|(split, _)| !split.examples.is_empty()).max_by_key(|(_, explained)| *explained).map(|best| best.0)
}

impl Split {
    /// Gives each value a copy of its own.
    pub fn apply(&self, inquiry: &mut Inquiry, mark: fn(&mut crate::sim::Item, u16)) {
        let journal = inquiry.journal;
        let is_split: Vec<bool> = inquiry.log.items.iter().map(|item| self.groups[usize::from(item.group)]).collect();
        inquiry.split(
            |_, event| {
                is_split[event.object as usize].then(|| journal.entries[event.entry as usize].values[self.column])
            },
            mark,
        );
    }
}
