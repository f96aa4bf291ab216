//! Flushes, bans and restarts. Two reads of a key span the time between them. At a flush, nearly every pair that
//! spans it ends in a miss, and at any other moment most end in a hit.

use super::{Cause, FEWEST_MISSES, Remedy, Suspect, Tally};
use crate::learn::inquiry::{Inquiry, printable};
use crate::long_loops;
use crate::server::Mend;
use crate::sim::server_replay::Scope;
use crate::sim::{Event, EventLog, Operation};
use crate::spelling::format;
use crate::workload::{Journal, TICKS_PER_SECOND};

/// A few pairs may hit across a flush, because lines are not logged quite in order.
const LEAST_MISSED: f64 = 0.9;
/// So unlikely must that be at an ordinary moment, beyond the logarithm of the number of moments.
const LEAST_SURPRISE: f64 = 7.0;
/// A sentence gives the times of so many.
const TIMES_NAMED: usize = 3;

/// Two reads of an object, by their places.
struct Span {
    from: u32,
    to: u32,
    object: u32,
    is_miss: bool,
}

struct Found {
    /// That of the first event after it.
    place: u32,
    scope: Scope,
    spanning: Tally,
    /// A purge in the log at the same moment.
    purge: Option<u32>,
}

fn spans(inquiry: &Inquiry) -> Vec<Span> {
    let mut spans = Vec::new();
    long_loops::for_each(inquiry.log.items.iter().enumerate(), |(object, item)| {
        let envelope = inquiry.envelopes[usize::from(item.group)];
        for [before, read] in inquiry.histories.of(object).array_windows() {
            let is_stored = before.verdict.shows_copy() || (before.may_leave_copy() && inquiry.histories.min_uses == 1);
            if is_stored && !read.starts_anew && envelope.is_recent(read.ticks - before.ticks) {
                let is_miss = !read.verdict.shows_copy();
                spans.push(Span { from: before.place, to: read.place, object: object as u32, is_miss });
            }
        }
    });
    spans
}

fn search(inquiry: &Inquiry, spans: &[&Span], scope: Scope) -> Vec<Found> {
    if spans.iter().filter(|span| span.is_miss).count() < FEWEST_MISSES {
        return Vec::new();
    }
    // At each place, the change in the hits and in the misses that span it.
    let mut changes = vec![[0i32; 2]; inquiry.log.events.len() + 1];
    let mut lengths = [0.0; 2];
    for span in spans {
        changes[span.from as usize + 1][usize::from(span.is_miss)] += 1;
        changes[span.to as usize + 1][usize::from(span.is_miss)] -= 1;
        lengths[usize::from(span.is_miss)] += f64::from(span.to - span.from);
    }
    // A part of the cache is one of many that are searched.
    let searches = if scope == Scope::All { 1.0 } else { 100.0 };
    let (usual, least) =
        (lengths[1] / (lengths[0] + lengths[1]), LEAST_SURPRISE + (searches * spans.len() as f64).ln());
    let (mut found, mut is_open, mut hits, mut misses) = (Vec::<Found>::new(), false, 0, 0);
    let merit = |tally: Tally| tally.misses as i64 - 9 * tally.hits() as i64;
    for ((change, event), place) in changes.iter().zip(&inquiry.log.events).zip(0..) {
        (hits, misses) = (hits + change[0], misses + change[1]);
        if !is_open && hits >= misses {
            continue;
        }
        let spanning = Tally { misses: misses as usize, all: (hits + misses) as usize };
        // One flush lasts until copies are found again.
        is_open &= spanning.rate() >= usual;
        if spanning.misses < FEWEST_MISSES || spanning.rate() < LEAST_MISSED || spanning.surprise(usual) < least {
            continue;
        }
        let here = Found { place, scope, spanning, purge: (event.operation == Operation::Delete).then_some(place) };
        match found.last_mut().filter(|_| is_open) {
            Some(best) if merit(spanning) > merit(best.spanning) => *best = here,
            Some(best) if merit(spanning) == merit(best.spanning) => best.purge = best.purge.or(here.purge),
            Some(_) => {}
            None => found.push(here),
        }
        is_open = true;
    }
    found
}

/// Of the whole cache first, then of each node, and then of each group.
fn infer(inquiry: &Inquiry, mut spans: Vec<Span>) -> (Vec<Found>, Vec<[u32; 2]>) {
    let items = &inquiry.log.items;
    let nodes = items.iter().map(|item| item.node).max().unwrap_or(0).min(64);
    let (mut all, mut examples) = (Vec::new(), Vec::new());
    let mut look_at = |scope: Scope, spans: &mut Vec<Span>| {
        let is_within = |span: &Span| scope.covers(&items[span.object as usize]);
        let found = search(inquiry, &spans.iter().filter(|span| is_within(span)).collect::<Vec<_>>(), scope);
        if found.is_empty() {
            return;
        }
        let crosses = |span: &mut Span| {
            let next = found.get(found.partition_point(|flush| flush.place <= span.from));
            is_within(span) && next.is_some_and(|flush| flush.place <= span.to)
        };
        let explained = spans.extract_if(.., crosses).filter(|span| span.is_miss);
        examples.extend(explained.map(|span| [span.from, span.to]));
        all.extend(found);
    };
    look_at(Scope::All, &mut spans);
    for node in (0..=nodes).filter(|_| nodes > 0) {
        look_at(Scope::Node(node), &mut spans);
    }
    let mut by_group: Vec<Vec<Span>> = (0..inquiry.log.groups).map(|_| Vec::new()).collect();
    for span in spans {
        by_group[usize::from(items[span.object as usize].group)].push(span);
    }
    for (mut spans, group) in by_group.into_iter().zip(0..) {
        look_at(Scope::Group(group), &mut spans);
    }
    all.sort_by_key(|flush| flush.place);
    examples.sort_by_key(|&[from, to]| (!inquiry.event(from).is_logged_hit(), to - from));
    (all, examples)
}

/// "17 s and 41 s into the log".
fn times(inquiry: &Inquiry, ticks: &[u64]) -> String {
    let start = inquiry.log.events[0].ticks;
    let since = |ticks: &u64| format::duration(((ticks - start) as f64 / TICKS_PER_SECOND).round().max(1.0));
    let first: Vec<String> = ticks.iter().take(TIMES_NAMED).map(since).collect();
    let lead = if ticks.len() > TIMES_NAMED { "first " } else { "" };
    format!("{lead}{} into the log", format::listed(&first))
}

fn how_often(count: usize) -> String {
    match count {
        1 => "once".into(),
        2 => "twice".into(),
        _ => format!("{} times", format::count(count as f64)),
    }
}

fn logged(inquiry: &Inquiry) -> Option<Cause> {
    let is_flush = |event: &&Event| matches!(event.operation, Operation::Flush(_));
    let ticks: Vec<u64> = inquiry.log.events.iter().filter(is_flush).map(|event| event.ticks).collect();
    let lines = inquiry.journal.flushes.iter().filter_map(|entry| inquiry.journal.quote(entry));
    (!ticks.is_empty()).then(|| {
        let evidence = format!("The command is there, {}.", times(inquiry, &ticks));
        let what = format!("It was emptied {}", how_often(ticks.len()));
        Cause::new("flush", what, evidence, lines.take(TIMES_NAMED).map(printable).collect())
    })
}

fn inferred(inquiry: &Inquiry, found: &[Found], examples: &[[u32; 2]]) -> Cause {
    let group = |flush: &Found| if let Scope::Group(group) = flush.scope { Some(group) } else { None };
    let mut ticks: Vec<u64> = found.iter().map(|flush| inquiry.event(flush.place).ticks).collect();
    // One ban may take several groups.
    ticks.dedup_by(|later, earlier| {
        (*later - *earlier) * 100 < inquiry.journal.ticks() && found.iter().any(|flush| flush.scope != Scope::All)
    });
    let subject = match () {
        _ if found.iter().any(|flush| flush.scope == Scope::All) => "It was emptied".into(),
        _ if found.iter().any(|flush| group(flush).is_none()) => "One of its nodes was emptied".into(),
        _ => format!("All of {} was removed", inquiry.name_groups(found.iter().filter_map(group))),
    };
    let spanning = found.iter().fold(Tally::default(), |sum, flush| sum.and(flush.spanning));
    let evidence = format!(
        "Of the keys that were requested just before, {} missed when they were next requested. That was {}.",
        format::share(spanning.rate()),
        times(inquiry, &ticks),
    );
    let what = format!("{subject} {}", how_often(ticks.len()));
    let purges: Vec<u32> = found.iter().filter_map(|flush| flush.purge).collect();
    if 2 * purges.len() <= found.len() {
        let advice = "To be sure, compare those times with your deploys, restarts and bans.".into();
        return Cause::new("flush", what, evidence, inquiry.quote(examples.iter().copied())).unless_logged(advice);
    }
    let with_purge =
        |&[from, to]: &[u32; 2]| Some([from, *purges.iter().find(|purge| (from..to).contains(purge))?, to]);
    let evidence = format!("{evidence} The log has a purge at those moments, so a purge seems to remove everything.");
    Cause::new("flush", what, evidence, inquiry.quote(examples.iter().filter_map(with_purge)))
}

fn cure(_: &Journal, log: &mut EventLog) {
    log.events.retain(|event| !matches!(event.operation, Operation::Flush(_)));
}

pub fn find(inquiry: &mut Inquiry) -> Option<Suspect> {
    let (found, examples) = infer(inquiry, spans(inquiry));
    let cause = logged(inquiry).or_else(|| (!found.is_empty()).then(|| inferred(inquiry, &found, &examples)))?;
    if !found.is_empty() {
        let mut flushes = found.iter().peekable();
        for (event, place) in std::mem::take(&mut inquiry.log.events).into_iter().zip(0..) {
            while let Some(flush) = flushes.next_if(|flush| flush.place == place) {
                inquiry.log.events.push(Event { operation: Operation::Flush(flush.scope), ..event });
            }
            inquiry.log.events.push(event);
        }
        inquiry.look_again();
    }
    let suspect = cause.with_remedy(Remedy::new(Mend::Flush)).cured_at_once_by(cure).mended_by(cure);
    Some(Suspect { needs_long_log: true, ..suspect })
}
