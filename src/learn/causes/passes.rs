//! Requests that go past the cache, although it serves the same keys to others.

use super::{Cause, FEWEST_MISSES, Suspect};
use crate::learn::inquiry::Inquiry;
use crate::sim::{Event, Operation};
use crate::spelling::format;
use crate::workload::{Action, Journal, Verdict};

/// Most sites pass the few who are logged in, on purpose. It is a cause from this share of the requests.
const LEAST_SHARE: f64 = 0.05;

fn is_passed_read(journal: &Journal, event: &Event) -> bool {
    let is_read = || journal.entries[event.entry as usize].action == Action::Read(Some(Verdict::Passed));
    event.operation == Operation::Pass && is_read()
}

pub fn find(inquiry: &mut Inquiry) -> Option<Suspect> {
    let (journal, log) = (inquiry.journal, &inquiry.log);
    let mut passes = vec![0; journal.objects.len()];
    let mut latest_hit = vec![None; journal.objects.len()];
    let mut examples = Vec::new();
    for (event, place) in log.events.iter().zip(0..) {
        let key = log.item(event).key as usize;
        if is_passed_read(journal, event) {
            passes[key] += 1;
            examples.extend(latest_hit[key].map(|hit| [hit, place]));
        } else if event.is_logged_hit() {
            latest_hit[key] = Some(place);
        }
    }
    // A key that is passed again and again, and never hits, is passed for its own sake.
    let could_hit = |item: &crate::sim::Item| {
        let key = item.key as usize;
        inquiry.envelopes[usize::from(item.group)].gap > 0 && (latest_hit[key].is_some() || passes[key] < FEWEST_MISSES)
    };
    let could_hit: Vec<bool> = log.items.iter().map(could_hit).collect();
    let counts =
        move |journal: &Journal, event: &Event| is_passed_read(journal, event) && could_hit[event.object as usize];
    let passed = log.events.iter().filter(|event| counts(journal, event)).count();
    let share = passed as f64 / inquiry.requests() as f64;
    if share < LEAST_SHARE || examples.len() < FEWEST_MISSES.max(passed / 10) {
        return None;
    }
    let evidence = format!(
        "The log has {} of the requests as passed, in groups that are stored. {} of them were for a key that had hit \
         for someone else. A cookie or an Authorization header mostly does that.",
        format::share(share),
        inquiry.count(examples.len()),
    );
    let what = "Many requests go past the cache, for objects that it serves to others".into();
    let cause = Cause::new("passes", what, evidence, inquiry.quote(examples.into_iter()));
    Some(cause.cured_by(move |journal, log| {
        let passed = log.events.iter_mut().filter(|event| counts(journal, event));
        passed.for_each(|event| event.operation = Operation::Read(None));
    }))
}
