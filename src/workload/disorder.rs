//! The requests of a file whose time steps back, so that the file can be put in order if there are many.

use super::TICKS_PER_SECOND;
use super::blocks::{self, Part};

/// A request that is later than this, or than a fiftieth of the file's span, is out of place. A server that stamps a
/// request's start and logs at its end writes many that are less so.
const SLACK: u64 = 10 * TICKS_PER_SECOND as u64;
/// An entry in the list, and a request while it is sorted.
const BYTES_PER_REQUEST: u64 = 32;

/// What was done about the order of a trace's files.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ordering {
    /// Requests that took the latest time before them.
    pub late: u64,
    pub was_sorted: bool,
    pub was_too_large: bool,
}

#[derive(Default)]
pub struct Disorder {
    /// Each late request's position in its file, by how much it is late, and its own time.
    late: Vec<(u32, u32, u64)>,
    count: u64,
    beyond_slack: u64,
}

impl Disorder {
    pub fn note(&mut self, position: u64, ticks: u64, latest: u64, memory_limit: u64) {
        self.count += 1;
        self.beyond_slack += u64::from(latest - ticks > SLACK);
        if position * BYTES_PER_REQUEST < memory_limit {
            self.late.push((position as u32, (latest - ticks).min(u32::MAX.into()) as u32, ticks));
        }
    }

    /// Sorts a file of so many requests if it needs that. `room` is the memory that is free for it.
    pub fn settle(self, part: &mut Part, requests: u64, resolution: u64, room: Option<u64>, ordering: &mut Ordering) {
        let earliest = self.late.iter().map(|late| late.2).fold(part.first_ticks, u64::min);
        let slack = ((part.last_ticks - earliest) / 50).min(SLACK).max(resolution);
        let listed = self.late.iter().filter(|late| u64::from(late.1) > slack).count() as u64;
        let is_disordered = 50 * listed.max(self.beyond_slack) > requests && listed.max(self.beyond_slack) > 1;
        let Some(room) = room.filter(|_| is_disordered) else {
            ordering.late += self.count;
            return;
        };
        if requests * BYTES_PER_REQUEST > room {
            (ordering.late, ordering.was_too_large) = (ordering.late + self.count, true);
            return;
        }
        let mut timed = blocks::timed(std::mem::take(&mut part.blocks), part.first_ticks);
        self.late.iter().for_each(|&(position, _, ticks)| timed[position as usize].0 = ticks);
        sort_by_time(&mut timed, |request| request.0);
        (part.first_ticks, part.blocks, ordering.was_sorted) = (earliest, blocks::of_timed(&timed), true);
    }
}

/// In a file that is newest first, so are the requests of one time.
pub fn sort_by_time<T>(all: &mut [T], time: impl Fn(&T) -> u64) {
    let steps = |order| all.windows(2).filter(|pair| time(&pair[1]).cmp(&time(&pair[0])) == order).count();
    if steps(std::cmp::Ordering::Less) > 2 * steps(std::cmp::Ordering::Greater) {
        all.reverse();
    }
    all.sort_by_key(time);
}
