//! A limit on an object's size: up to some size objects hit, and above it none ever does.

use super::{Cause, FEWEST_MISSES, Suspect, Tally};
use crate::learn::inquiry::{Inquiry, Repeat};
use crate::sim::server_replay::{Keep, Refusal};
use crate::spelling::format;

/// A few keys that are never stored may be the largest by chance.
const FEWEST_KEYS: usize = 4;
/// So unlikely must it be that keys which are never stored for another reason are all the largest.
const LEAST_SURPRISE: f64 = 9.0;

pub fn find(inquiry: &mut Inquiry) -> Option<Suspect> {
    let items = &inquiry.log.items;
    let has_copy = |object: usize| inquiry.histories.of(object).iter().any(|read| read.verdict.shows_copy());
    let limit = (0..items.len()).filter(|&object| has_copy(object)).map(|object| items[object].size).max()?;
    // Sure repeats are of groups that hit. One that never does may be private, whatever its sizes.
    let is_over = |repeat: &&Repeat| items[repeat.object as usize].size > limit;
    let missed: Vec<&Repeat> = inquiry.repeats.iter().filter(is_over).collect();
    let mut keys = [Tally::default(); 2];
    for repeats in inquiry.repeats.chunk_by(|a, b| a.object == b.object) {
        keys[usize::from(is_over(&&repeats[0]))].add(!has_copy(repeats[0].object as usize));
    }
    let [under, over] = keys;
    if missed.len() < FEWEST_MISSES || over.all < FEWEST_KEYS || over.surprise(under.and(over).rate()) < LEAST_SURPRISE
    {
        return None;
    }
    let size = format::bytes(limit.into());
    let evidence = format!(
        "The largest object that ever hit has {size} as logged. {} larger ones were requested again soon after a \
         fetch, and missed every time.",
        inquiry.count(over.all),
    );
    let lines = inquiry.quote(missed.iter().map(|repeat| [repeat.fetch, repeat.place]));
    let cause = Cause::new("large", format!("It does not store objects of over about {size}"), evidence, lines);

    let log = &mut inquiry.log;
    for event in log.events.iter_mut().filter(|event| log.items[event.object as usize].size > limit) {
        event.keep = Keep::Refused(Refusal::TooLarge);
    }
    inquiry.look_again();
    Some(cause.cured_by(|_, log| super::store_what_was_refused(log, Refusal::TooLarge)))
}
