//! A log while it is being explained. A hit proves that a copy was there, so the hits show how long copies last. A
//! repeat that comes well within that is a sure one, and if it missed, something must explain it.

use hashbrown::HashMap;

use super::histories::{Histories, History, Read};
use crate::long_loops;
use crate::server::Server;
use crate::sim::{Event, EventLog, Item, Operation};
use crate::spelling::format;
use crate::workload::{Entry, Journal, Verdict};

/// A sure repeat comes within these shares of its group's usual gap and age, which leaves room for coarse clocks.
const SURE_GAP: f64 = 0.5;
const SURE_AGE: f64 = 0.7;
/// A few keys may have rules of their own, so the envelope is that of this share of the keys that hit.
const USUAL_KEYS: f64 = 0.9;
/// A sentence names so many groups, and counts the others.
const GROUPS_NAMED: usize = 2;

/// What a group's hits show. Times are in ticks.
#[derive(Clone, Copy, Default)]
pub struct Envelope {
    /// How long a copy stays without a request.
    pub gap: u64,
    /// How long it is served after its fetch.
    pub age: u64,
    /// The same two for the most extreme of its keys.
    pub longest_gap: u64,
    pub oldest: u64,
}

/// A read that one plain cache would have hit.
#[derive(Clone, Copy)]
pub struct Repeat {
    pub object: u32,
    pub group: u16,
    /// The places of its event, of the object's read before it, and of its last fetch.
    pub place: u32,
    pub before: u32,
    pub fetch: u32,
    pub gap: u64,
    pub age: u64,
    pub verdict: Verdict,
    /// The hits since that fetch.
    pub hits_before: u32,
    /// Whether that fetch came after a long silence, so that no other copy of the key was there.
    pub follows_cold_fetch: bool,
    /// Whether its own key hit at a greater age, so that no TTL of its own can explain a miss.
    pub is_within_own_age: bool,
}

pub struct Inquiry<'a> {
    pub journal: &'a Journal,
    pub server: Option<Server>,
    pub log: EventLog,
    pub names: Vec<String>,
    /// For each group, about how many copies of a key there are that the log does not tell apart.
    pub hidden_copies: Vec<u32>,
    pub are_hidden_copies_nodes: bool,
    pub histories: Histories,
    pub envelopes: Vec<Envelope>,
    /// By object, and then by time.
    pub repeats: Vec<Repeat>,
}

impl Envelope {
    pub fn is_recent(self, gap: u64) -> bool {
        self.oldest + self.gap > 0 && gap as f64 <= SURE_GAP * self.gap as f64
    }

    pub fn is_young(self, age: u64) -> bool {
        age as f64 <= SURE_AGE * self.age as f64
    }
}

impl Repeat {
    pub fn is_miss(&self) -> bool {
        !self.verdict.is_hit()
    }
}

/// The value that a share of them does not exceed.
pub fn quantile<T: Ord + Copy>(values: &mut [T], share: f64) -> Option<T> {
    let place = ((values.len() as f64 * share) as usize).min(values.len().checked_sub(1)?);
    Some(*values.select_nth_unstable(place).1)
}

/// The longest gap before a hit, and the greatest age of one. A copy from before the log is at least as old as its
/// first read.
fn reach(reads: &[Read]) -> Option<(u64, u64)> {
    let (mut reach, mut fetched) = (None::<(u64, u64)>, reads.first()?.ticks);
    for pair in reads.windows(2) {
        let read = &pair[1];
        if read.verdict.is_hit() && !read.starts_anew {
            let (gap, age) = reach.unwrap_or_default();
            reach = Some((gap.max(read.ticks - pair[0].ticks), age.max(read.ticks - fetched)));
        }
        if read.verdict != Verdict::Hit || read.starts_anew {
            fetched = read.ticks;
        }
    }
    reach
}

impl<'a> Inquiry<'a> {
    pub fn new(journal: &'a Journal, server: Option<Server>, log: EventLog, names: Vec<String>) -> Self {
        let (histories, hidden_copies) = (Histories::new(&log, server), vec![1; names.len()]);
        let mut inquiry = Self {
            journal,
            server,
            log,
            names,
            hidden_copies,
            are_hidden_copies_nodes: false,
            histories,
            envelopes: Vec::new(),
            repeats: Vec::new(),
        };
        inquiry.find_repeats();
        inquiry
    }

    /// Must follow every change to the log.
    pub fn look_again(&mut self) {
        self.histories = Histories::new(&self.log, self.server);
        self.find_repeats();
    }

    fn find_repeats(&mut self) {
        let reaches: Vec<_> =
            long_loops::collect((0..self.log.items.len()).map(|object| reach(self.histories.of(object))));
        let mut by_group: Vec<(Vec<u64>, Vec<u64>)> = vec![Default::default(); self.log.groups];
        for (item, reach) in self.log.items.iter().zip(&reaches) {
            by_group[usize::from(item.group)].extend(*reach);
        }
        let envelope = |(mut gaps, mut ages): (Vec<u64>, Vec<u64>)| Envelope {
            gap: quantile(&mut gaps, USUAL_KEYS).unwrap_or(0),
            age: quantile(&mut ages, USUAL_KEYS).unwrap_or(0),
            longest_gap: quantile(&mut gaps, 1.0).unwrap_or(0),
            oldest: quantile(&mut ages, 1.0).unwrap_or(0),
        };
        self.envelopes = by_group.into_iter().map(envelope).collect();
        let mut repeats = std::mem::take(&mut self.repeats);
        repeats.clear();
        long_loops::for_each(reaches.into_iter().enumerate(), |(object, reach)| {
            self.add_repeats(object, reach.map_or(0, |(_, age)| age), &mut repeats);
        });
        self.repeats = repeats;
    }

    fn add_repeats(&self, object: usize, own_age: u64, repeats: &mut Vec<Repeat>) {
        let (item, reads) = (&self.log.items[object], self.histories.of(object));
        let envelope = self.envelopes[usize::from(item.group)];
        let (mut fetch, mut hits_before, mut misses_in_a_row) = (None::<(&Read, bool)>, 0, 0);
        for (at, read) in reads.iter().enumerate() {
            let before = &reads[at.saturating_sub(1)];
            let gap = read.ticks - before.ticks;
            let is_stored = misses_in_a_row == 0 || misses_in_a_row >= self.histories.min_uses;
            fetch = fetch.filter(|_| !read.starts_anew);
            if let Some((fetch, is_cold)) = fetch.filter(|_| is_stored && envelope.is_recent(gap)) {
                let age = read.ticks - fetch.ticks;
                repeats.extend((envelope.is_young(age) && age >= self.settling_time(item)).then_some(Repeat {
                    object: object as u32,
                    group: item.group,
                    place: read.place,
                    before: before.place,
                    fetch: fetch.place,
                    gap,
                    age,
                    verdict: read.verdict,
                    hits_before,
                    follows_cold_fetch: is_cold,
                    is_within_own_age: own_age > 0 && age as f64 <= SURE_AGE * own_age as f64,
                }));
            }
            misses_in_a_row = if read.verdict == Verdict::Miss { misses_in_a_row + 1 } else { 0 };
            hits_before += 1;
            if read.verdict != Verdict::Hit {
                let is_cold = !read.verdict.is_hit() && (read.starts_anew || gap > envelope.gap);
                (fetch, hits_before) = (read.may_leave_copy().then_some((read, is_cold)), 0);
            }
        }
    }

    /// How long after a miss its copy is surely there, where the origin is slow. Its time varies, and so do stamps.
    pub fn settling_time(&self, item: &Item) -> u64 {
        match u64::from(item.fetch_time) {
            0 => 0,
            usual => 2 * usual + if self.journal.has_whole_seconds { 500 } else { 0 },
        }
    }

    pub fn history(&self, object: usize) -> History<'_> {
        let item = &self.log.items[object];
        History { reads: self.histories.of(object), item, copies: self.hidden_copies[usize::from(item.group)] }
    }

    /// Whether any of its reads shows a copy.
    pub fn has_copy(&self, object: usize) -> bool {
        self.histories.of(object).iter().any(|read| read.verdict.shows_copy())
    }

    pub fn sure_misses(&self) -> impl Iterator<Item = &Repeat> {
        self.repeats.iter().filter(|repeat| repeat.is_miss())
    }

    pub fn event(&self, place: u32) -> &Event {
        &self.log.events[place as usize]
    }

    pub fn entry(&self, place: u32) -> &'a Entry {
        &self.journal.entries[self.event(place).entry as usize]
    }

    /// Each event's value in a further column, which a walk by object finds far sooner here than in the entries.
    pub fn values(&self, column: usize) -> Vec<u16> {
        self.log.events.iter().map(|event| self.journal.entries[event.entry as usize].values[column]).collect()
    }

    pub fn requests(&self) -> usize {
        self.log.events.iter().filter(|event| event.is_request()).count()
    }

    /// A number of lines of the sample, in words for the whole log.
    pub fn count(&self, lines: usize) -> String {
        match self.log.sampling {
            1.0 => format::count(lines as f64),
            sampling => format!("About {}", format::count(format::round(lines as f64 / sampling, 2))),
        }
    }

    /// The lines of the first example that has all of them kept.
    pub fn quote<const LINES: usize>(&self, mut examples: impl Iterator<Item = [u32; LINES]>) -> Vec<String> {
        let lines = |places: [u32; LINES]| {
            let mut entries: Vec<&Entry> = places.iter().map(|&place| self.entry(place)).collect();
            entries.sort_by_key(|entry| (entry.ticks, entry.line));
            entries.dedup_by_key(|entry| entry.line);
            entries.iter().map(|entry| self.journal.quote(entry).map(printable)).collect::<Option<Vec<_>>>()
        };
        examples.find_map(lines).unwrap_or_default()
    }

    /// Names the groups that most of these are of: "/a/*, /b/* and 3 more groups".
    pub fn name_groups(&self, groups: impl Iterator<Item = u16>) -> String {
        let mut counts: Vec<(usize, usize)> = (0..self.names.len()).map(|group| (0, group)).collect();
        groups.for_each(|group| counts[usize::from(group)].0 += 1);
        let all: usize = counts.iter().map(|count| count.0).sum();
        // A stray one is chance.
        counts.retain(|count| 50 * count.0 > all);
        counts.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
        let named = if counts.len() == GROUPS_NAMED + 1 { counts.len() } else { GROUPS_NAMED.min(counts.len()) };
        let more = format!("{} more groups", counts.len() - named);
        let names = counts[..named].iter().map(|&(_, group)| self.names[group].as_str());
        format::listed(&names.chain((counts.len() > named).then_some(&*more)).collect::<Vec<_>>())
    }

    /// Gives each event the copy of its object that `label` names, which `mark` then records in the item. An event
    /// without a label keeps its object. A purge removes every copy.
    pub fn split(&mut self, label: impl Fn(usize, &Event) -> Option<u16>, mark: impl Fn(&mut Item, u16)) {
        let EventLog { events, items, .. } = &mut self.log;
        let mut numbers: HashMap<(u32, u16), u32> = HashMap::new();
        // Each object's copies are a list that begins with the object itself.
        let (mut is_taken, mut next) = (vec![false; items.len()], vec![None::<u32>; items.len()]);
        let mut split = Vec::with_capacity(events.len());
        for (place, event) in events.iter().enumerate() {
            if event.operation == Operation::Delete {
                let copies = std::iter::successors(Some(event.object), |&copy| next[copy as usize]);
                split.extend(copies.map(|object| Event { object, ..*event }));
                continue;
            }
            let first = event.object as usize;
            let copy = |label: u16| {
                *numbers.entry((event.object, label)).or_insert_with(|| {
                    let mut copy = first;
                    if std::mem::replace(&mut is_taken[first], true) {
                        copy = items.len();
                        items.push(items[first]);
                        let second = next[first].replace(copy as u32);
                        next.push(second);
                    }
                    mark(&mut items[copy], label);
                    copy as u32
                })
            };
            let object = label(place, event).filter(|_| event.is_request()).map_or(event.object, copy);
            split.push(Event { object, ..*event });
        }
        *events = split;
        self.look_again();
    }
}

/// The user's text, fit to be shown.
pub fn printable(text: &[u8]) -> String {
    String::from_utf8_lossy(text).replace(char::is_control, " ")
}
