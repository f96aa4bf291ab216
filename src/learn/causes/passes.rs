//! Requests that go past the cache, although it serves the same keys to others.

use super::{Cause, FEWEST_MISSES, Remedy, Suspect, Tally};
use crate::learn::guarded;
use crate::learn::inquiry::{Inquiry, printable};
use crate::long_loops;
use crate::server::{Mend, Server};
use crate::sim::{Event, Item, Operation};
use crate::spelling::format;
use crate::workload::{Action, Journal, Meaning, Parameters, Verdict};

/// Most sites pass the few who are logged in, on purpose. It is a cause from this share of the requests.
const LEAST_SHARE: f64 = 0.05;
/// So unlikely must it be for an ordinary client never to hit.
const LEAST_SURPRISE: f64 = 7.0;
const WHAT: &str = "Many requests go past the cache, for objects that it serves to others";
/// Documents and data are left out, as those are often a user's own.
const STATIC_ENDINGS: &str = "css js mjs png jpg jpeg gif webp avif svg ico woff woff2 ttf otf eot";

/// For each group, whether it is of plainly static files that the cache serves to others, and has some of the passes.
fn static_files(inquiry: &Inquiry, is_passed: impl Fn(&Journal, &Event) -> bool) -> Vec<bool> {
    let is_static = |name: &str| {
        let ending = name.trim_end_matches("?*").rsplit_once('.').map(|(_, ending)| ending);
        ending.is_some_and(|ending| STATIC_ENDINGS.split(' ').any(|known| known.eq_ignore_ascii_case(ending)))
    };
    let (is_guarded, mut has_passes) = (guarded::groups(inquiry), vec![false; inquiry.log.groups]);
    for event in inquiry.log.events.iter().filter(|event| is_passed(inquiry.journal, event)) {
        has_passes[usize::from(inquiry.log.item(event).group)] = true;
    }
    let is_served = |group: usize| inquiry.envelopes[group].gap > 0 && !is_guarded[group];
    (0..inquiry.log.groups)
        .map(|group| has_passes[group] && is_served(group) && is_static(&inquiry.names[group]))
        .collect()
}

/// The objects that are passed far more often than chance allows, and never looked up. They may be their owners' alone.
fn always_passed<'a>(inquiry: &'a Inquiry) -> Vec<&'a Item> {
    let log = &inquiry.log;
    let (mut by_object, mut by_group) = (vec![Tally::default(); log.items.len()], vec![Tally::default(); log.groups]);
    for event in log.events.iter().filter(|event| event.is_request()) {
        by_object[event.object as usize].add(event.operation == Operation::Pass);
        by_group[usize::from(log.item(event).group)].add(event.operation == Operation::Pass);
    }
    let least = LEAST_SURPRISE + (log.items.len() as f64).ln();
    let is_private = |(item, own): &(&Item, Tally)| {
        own.hits() == 0 && own.surprise(by_group[usize::from(item.group)].rate()) >= least
    };
    log.items.iter().zip(by_object).filter(is_private).map(|(item, _)| item).collect()
}

/// `is_passed` tells the requests that it is about.
fn suspect(
    inquiry: &Inquiry,
    cause: Cause,
    is_passed: impl Fn(&Journal, &Event) -> bool + Clone + Send + Sync + 'static,
) -> Suspect {
    let mut is_public = static_files(inquiry, &is_passed);
    let mut cause = cause.left_to_owner(
        "Answer pages from the cache despite a cookie",
        "A page may be one user's own. If the cookie that makes them pass is only for analytics, remove that one \
         cookie before the cache decides.",
    );
    // Varnish fetches without the cookie. Elsewhere the origin still sees it, so that response must not be stored.
    let drops_cookie = inquiry.server == Some(Server::Varnish);
    for item in always_passed(inquiry).into_iter().filter(|_| drops_cookie) {
        let group = usize::from(item.group);
        if std::mem::take(&mut is_public[group]) {
            let path = printable(&Parameters::None.filter(inquiry.journal.text(item.key as usize), false));
            cause = cause.left_to_owner(
                &format!("Answer {} from the cache despite a cookie", inquiry.names[group]),
                &format!("{path} is always passed, so it may need its cookie. Move such files to a path of their own."),
            );
        }
    }
    cause.remedy = is_public.contains(&true).then(|| Remedy::new(Mend::Pass).for_groups(is_public.clone()));
    let operation = if drops_cookie { Operation::Read(None) } else { Operation::LookUp };
    let is_cured = is_passed.clone();
    let suspect = cause.cured_by(move |journal, log| {
        let passed = log.events.iter_mut().filter(|event| is_cured(journal, event));
        passed.for_each(|event| event.operation = Operation::Read(None));
    });
    suspect.mended_by(move |journal, log| {
        let is_of_file = |event: &Event| is_public[usize::from(log.items[event.object as usize].group)];
        let passed = log.events.iter_mut().filter(|event| is_of_file(event) && is_passed(journal, event));
        passed.for_each(|event| event.operation = operation);
    })
}

/// Where a pass is logged as a miss: some clients never hit, even on a key that has just hit for someone else.
pub fn find_hidden(inquiry: &mut Inquiry) -> Option<Suspect> {
    let column = inquiry.journal.column(Meaning::Client)?;
    let clients = inquiry.values(column);
    let client = |place: u32| usize::from(clients[place as usize]);
    let (mut tallies, mut has_hit, mut examples) = (vec![Tally::default(); 1 << 16], vec![false; 1 << 16], Vec::new());
    long_loops::for_each(inquiry.log.items.iter().enumerate(), |(object, item)| {
        let (envelope, mut latest_hit) = (inquiry.envelopes[usize::from(item.group)], None::<(u64, u32)>);
        for read in inquiry.histories.of(object) {
            if let Some((_, hit)) = latest_hit.filter(|&(then, _)| envelope.is_recent(read.ticks - then)) {
                tallies[client(read.place)].add(!read.verdict.is_hit());
                examples.extend((read.verdict == Verdict::Miss).then_some([hit, read.place]));
            }
            if read.verdict.shows_copy() {
                has_hit[client(read.place)] = true;
                latest_hit = Some((read.ticks, read.place));
            }
        }
    });
    let usual = tallies.iter().zip(&has_hit).filter(|(_, has_hit)| **has_hit);
    let usual = usual.fold(Tally::default(), |sum, (own, _)| sum.and(*own)).rate().max(0.05);
    let is_passed = |(own, has_hit): (&Tally, &bool)| !has_hit && own.all > 0 && own.surprise(usual) >= LEAST_SURPRISE;
    let is_passed: Vec<bool> = tallies.iter().zip(&has_hit).map(is_passed).collect();
    examples.retain(|&[_, miss]| is_passed[client(miss)]);
    let clients = is_passed.iter().filter(|&&is_passed| is_passed).count();
    if clients == 0 || (examples.len() as f64) < LEAST_SHARE * inquiry.requests() as f64 {
        return None;
    }
    let evidence = format!(
        "{} never hit. {} of their misses were for a key that had just hit for someone else. A cookie or an \
         Authorization header mostly does that.",
        format::counted(clients as f64, "client"),
        inquiry.count(examples.len()),
    );
    let field =
        if inquiry.server == Some(Server::Varnish) { "%{Varnish:handling}x" } else { "whether a request was passed" };
    let cause = Cause::new("passes", WHAT.into(), evidence, inquiry.quote(examples.into_iter()));
    let is_theirs = move |journal: &Journal, event: &Event| {
        let entry = &journal.entries[event.entry as usize];
        event.is_request()
            && entry.action == Action::Read(Some(Verdict::Miss))
            && is_passed[usize::from(entry.values[column])]
    };
    let theirs = inquiry.log.events.iter_mut().filter(|event| is_theirs(inquiry.journal, event));
    theirs.for_each(|event| event.operation = Operation::Pass);
    inquiry.look_again();
    Some(suspect(inquiry, cause.unless_logged(format!("To be sure, log {field}.")), is_theirs))
}

fn is_passed_read(journal: &Journal, event: &Event) -> bool {
    let is_read = || journal.entries[event.entry as usize].action == Action::Read(Some(Verdict::Passed));
    event.operation == Operation::Pass && is_read()
}

pub fn find(inquiry: &mut Inquiry) -> Option<Suspect> {
    let (journal, log) = (inquiry.journal, &inquiry.log);
    if !log.events.iter().any(|event| is_passed_read(journal, event)) {
        return None;
    }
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
    let could_hit = |item: &Item| {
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
    let cause = Cause::new("passes", WHAT.into(), evidence, inquiry.quote(examples.into_iter()));
    Some(suspect(inquiry, cause, counts))
}
