//! A stampede: the origin is slow, and every request that comes while a copy is being fetched goes there too.

use super::{Cause, FEWEST_MISSES, Suspect, Tally};
use crate::learn::inquiry::{Inquiry, Repeat, quantile};
use crate::server::Server;
use crate::spelling::format;
use crate::workload::TICKS_PER_SECOND;

/// This share of a group's sure misses must have come during a fetch.
const LEAST_SHARE: f64 = 0.3;
/// Without durations, a fetch is taken to last as long as this share of the sure misses came after theirs.
const USUAL_MISSES: f64 = 0.9;
/// No origin takes longer, in ticks.
const LONGEST_FETCH: u64 = 30_000;
/// Repeats must then miss this share as often once the fetch has ended, at most.
const MOST_AFTERWARDS: f64 = 0.15;

/// The usual duration of the group's fetches, if most of its sure misses began before the last fetch had ended.
fn by_durations(inquiry: &Inquiry, misses: &[&Repeat]) -> Option<u64> {
    let duration = |place: u32| u64::from(inquiry.entry(place).duration);
    let overlaps = |miss: &&&Repeat| miss.age < duration(miss.place).max(duration(miss.fetch));
    let mut durations: Vec<u64> = misses.iter().filter(overlaps).map(|miss| duration(miss.fetch)).collect();
    let is_common = durations.len() >= 3 && durations.len() as f64 >= LEAST_SHARE * misses.len() as f64;
    quantile(&mut durations, 0.5).filter(|_| is_common)
}

/// The same from the times alone: a repeat misses only if it comes very soon after a fetch.
fn by_times(repeats: &[&Repeat], misses: &[&Repeat]) -> Option<u64> {
    let mut ages: Vec<u64> = misses.iter().map(|miss| miss.age).collect();
    let time = quantile(&mut ages, USUAL_MISSES).filter(|&time| time <= LONGEST_FETCH)? + 1;
    let seconds = || repeats.iter().copied().filter(|repeat| repeat.follows_cold_fetch && repeat.hits_before == 0);
    let during = Tally::of(seconds().filter(|repeat| repeat.age < time));
    let after = Tally::of(seconds().filter(|repeat| repeat.age >= time));
    let stops = after.rate() < MOST_AFTERWARDS * during.rate() && after.surprise(during.rate()) > FEWEST_MISSES as f64;
    (misses.len() >= FEWEST_MISSES && during.rate() >= 0.4 && stops).then_some(time)
}

/// Whether a line is stamped when its request ends. Hits then follow a miss at once, as they need not wait.
fn are_stamps_at_the_end(inquiry: &Inquiry, times: &[u64]) -> bool {
    let is_early = |repeat: &&Repeat| repeat.follows_cold_fetch && 2 * repeat.age < times[usize::from(repeat.group)];
    Tally::of(inquiry.repeats.iter().filter(is_early)).rate() < 0.8
}

fn describe(inquiry: &Inquiry, misses: &[[u32; 2]], time: u64) -> Cause {
    let evidence = format!(
        "{} misses came while the same key was still being fetched, which takes about {}. They are of {}.",
        inquiry.count(misses.len()),
        format::duration(format::round(time as f64 / TICKS_PER_SECOND, 2)),
        inquiry.name_groups(misses.iter().map(|pair| inquiry.log.item(inquiry.event(pair[1])).group)),
    );
    let what = "Requests for an object that is being fetched go to the origin too".into();
    Cause::new("stampede", what, evidence, inquiry.quote(misses.iter().copied()))
}

fn suspect(cause: Cause) -> Suspect {
    cause.cured_by(|_, log| log.items.iter_mut().for_each(|item| item.fetch_time = 0)).gaining_at_once()
}

/// A key-value store's log shows how long the application takes to store what it has missed.
fn in_store(inquiry: &Inquiry) -> Option<Suspect> {
    let (mut misses, mut times) = (Vec::new(), Vec::new());
    for (object, item) in inquiry.log.items.iter().enumerate() {
        for [fetch, read] in inquiry.histories.of(object).array_windows() {
            let both_missed = !fetch.verdict.is_hit() && !read.verdict.is_hit() && fetch.may_leave_copy();
            if both_missed && !read.starts_anew && read.ticks - fetch.ticks < item.fetch_time.into() {
                misses.push([fetch.place, read.place]);
                times.push(item.fetch_time.into());
            }
        }
    }
    let time = quantile(&mut times, 0.5).filter(|_| misses.len() >= FEWEST_MISSES)?;
    Some(suspect(describe(inquiry, &misses, time)))
}

pub fn find(inquiry: &mut Inquiry) -> Option<Suspect> {
    if inquiry.journal.is_look_aside {
        return in_store(inquiry);
    }
    // Varnish always makes them wait.
    if inquiry.server == Some(Server::Varnish) {
        return None;
    }
    let has_durations = inquiry.journal.entries.iter().any(|entry| entry.duration > 0);
    let mut by_group: Vec<Vec<&Repeat>> = vec![Vec::new(); inquiry.log.groups];
    inquiry.repeats.iter().for_each(|repeat| by_group[usize::from(repeat.group)].push(repeat));
    let fetch_time = |repeats: &Vec<&Repeat>| {
        let misses: Vec<&Repeat> = repeats.iter().copied().filter(|repeat| repeat.is_miss()).collect();
        (if has_durations { by_durations(inquiry, &misses) } else { by_times(repeats, &misses) }).unwrap_or(0)
    };
    let times: Vec<u64> = by_group.iter().map(fetch_time).collect();
    let misses: Vec<&Repeat> = inquiry.sure_misses().filter(|miss| miss.age < times[usize::from(miss.group)]).collect();
    let mut each: Vec<u64> = misses.iter().map(|miss| times[usize::from(miss.group)]).collect();
    let usual = quantile(&mut each, 0.5).filter(|_| misses.len() >= FEWEST_MISSES)?;

    let mut cause = describe(inquiry, &misses.iter().map(|miss| [miss.fetch, miss.place]).collect::<Vec<_>>(), usual);
    if !has_durations {
        let field = if inquiry.server == Some(Server::Nginx) { "$request_time" } else { "how long each request takes" };
        cause = cause.unless_logged(format!("To be sure, log {field}."));
    }

    let is_late = are_stamps_at_the_end(inquiry, &times);
    let (log, entries) = (&mut inquiry.log, &inquiry.journal.entries);
    log.items.iter_mut().for_each(|item| item.fetch_time = times[usize::from(item.group)].min(u16::MAX.into()) as u16);
    for event in log.events.iter_mut().filter(|event| is_late && event.is_request() && !event.is_logged_hit()) {
        let usual = log.items[event.object as usize].fetch_time;
        let own = if has_durations && usual > 0 { entries[event.entry as usize].duration } else { usual };
        event.ticks = event.ticks.saturating_sub(own.into());
    }
    log.events.sort_by_key(|event| event.ticks);
    inquiry.look_again();
    Some(suspect(cause))
}
