//! A journal's keys as items, each with its size and its group.

use super::groups;
use super::inquiry::quantile;
use crate::long_loops;
use crate::sim::server_replay::scrambled;
use crate::sim::{Item, NEVER};
use crate::workload::{Action, Entry, Journal, Response};

/// Responses of a status that has rules of its own are a group, from this share of the requests.
const SMALLEST_SHARE: f64 = 0.002;
const STATUS_GROUPS: [(Response, &str); 2] = [(Response::NotFound, "(not found)"), (Response::Redirect, "(redirects)")];
/// A response that is no whole object and has fewer bytes than this is only headers.
const LARGEST_HEADERS: u32 = 2000;

/// Something of each entry, object by object.
pub struct ByObject<T> {
    values: Vec<T>,
    ends: Vec<u32>,
}

impl<T: Copy + Default> ByObject<T> {
    /// `value` gets an entry and its place.
    pub fn new(journal: &Journal, value: impl Fn(&Entry, u32) -> T) -> Self {
        let (mut ends, mut total) = (vec![0; journal.objects.len()], 0);
        journal.entries.iter().for_each(|entry| ends[entry.object as usize] += 1);
        ends.iter_mut().for_each(|end| total += std::mem::replace(end, total));
        let mut values = vec![T::default(); journal.entries.len()];
        long_loops::for_each(journal.entries.iter().zip(0..), |(entry, place)| {
            values[ends[entry.object as usize] as usize] = value(entry, place);
            ends[entry.object as usize] += 1;
        });
        Self { values, ends }
    }

    pub fn of(&self, object: usize) -> &[T] {
        let start = object.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.values[start as usize..self.ends[object] as usize]
    }
}

/// What a read was answered with.
#[derive(Clone, Copy)]
struct Answer {
    bytes: u32,
    response: Response,
}

impl Answer {
    /// The answer to a POST or a purge is not the object.
    fn of(entry: &Entry) -> Option<Self> {
        matches!(entry.action, Action::Read(_)).then_some(Self { bytes: entry.bytes, response: entry.response })
    }
}

/// The middle one of its sizes, so that one odd line does not set it. 0 if no line has its body.
fn size(reads: &[Answer], sizes: &mut Vec<u32>) -> u32 {
    sizes.clear();
    sizes.extend(reads.iter().filter(|read| read.response != Response::Part && read.bytes > 0).map(|read| read.bytes));
    let largest_part = || reads.iter().map(|read| read.bytes).max().filter(|&bytes| bytes > LARGEST_HEADERS);
    quantile(sizes, 0.49).or_else(largest_part).unwrap_or(0)
}

/// An object that was only ever revalidated by browsers takes the size of another of its group.
fn borrow_sizes(items: &mut [Item], groups: usize) {
    if items.iter().all(|item| item.size > 0) {
        return;
    }
    let mut known = vec![Vec::new(); groups];
    items.iter().filter(|item| item.size > 0).for_each(|item| known[usize::from(item.group)].push(item.size));
    known.iter_mut().for_each(|sizes| sizes.sort_unstable());
    for item in items.iter_mut().filter(|item| item.size == 0) {
        // One of the smaller half, which cannot be taken for too large to store.
        let sizes = &known[usize::from(item.group)];
        item.size = sizes.get(scrambled(item.key) as usize % (sizes.len() / 2 + 1)).copied().unwrap_or(0);
    }
}

/// With the groups' names.
pub fn of(journal: &Journal) -> (Vec<Item>, Vec<String>) {
    let (group_of, mut names) = groups::sort(journal);
    let answers = ByObject::new(journal, |entry, _| Answer::of(entry));
    let mut by_status = Vec::new();
    for (response, name) in STATUS_GROUPS {
        let count = journal.entries.iter().filter(|entry| entry.response == response).count();
        if count as f64 > SMALLEST_SHARE * journal.entries.len() as f64 {
            by_status.push((response, names.len() as u16));
            names.push(name.into());
        }
    }
    let (mut reads, mut sizes) = (Vec::<Answer>::new(), Vec::new());
    let item = |(object, shape): (usize, u16)| {
        reads.clear();
        reads.extend(answers.of(object).iter().flatten());
        let is_usual =
            |status: &&(Response, u16)| 2 * reads.iter().filter(|read| read.response == status.0).count() > reads.len();
        Item {
            key: object as u32,
            size: size(&reads, &mut sizes),
            key_size: journal.text(object).len() as u16,
            group: by_status.iter().find(is_usual).map_or(shape, |status| status.1),
            ttl: NEVER,
            ..Item::default()
        }
    };
    let mut items = long_loops::collect(group_of.into_iter().enumerate().map(item));
    if !journal.is_look_aside {
        borrow_sizes(&mut items, names.len());
    }
    (items, names)
}
