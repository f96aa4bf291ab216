//! Responses that are not stored although others of their group are, which a `Set-Cookie` mostly does. The next request
//! then misses however soon it comes. Unlike hidden copies, this never makes a miss of a request that follows a hit.

use super::{Cause, FEWEST_MISSES, Suspect, Tally, is_regardless_of_gap};
use crate::learn::inquiry::{Inquiry, Repeat, quantile};
use crate::server::Server;
use crate::sim::server_replay::{Keep, Refusal};
use crate::sim::{EventLog, NEVER};
use crate::workload::{Meaning, Verdict};

/// A group has it if this share of its keys miss right after their first fetch.
const LEAST_RATE: f64 = 0.025;
/// Repeats after a hit miss this share as often, at most.
const MOST_AFTER_A_HIT: f64 = 0.25;
/// A key that misses so many sure repeats for each of its copies, and never hits, is never stored.
const FEWEST_REPEATS: usize = 4;

fn has_copy(inquiry: &Inquiry, object: u32) -> bool {
    inquiry.histories.of(object as usize).iter().any(|read| read.verdict.shows_copy())
}

fn follows_unstored(repeat: &&Repeat) -> bool {
    repeat.verdict == Verdict::Miss && repeat.hits_before == 0
}

/// For each group, whether it has the pattern. Each key has one vote, so that one private page does not decide.
fn inferred_groups(inquiry: &Inquiry) -> Vec<bool> {
    let by_object = inquiry.repeats.chunk_by(|a, b| a.object == b.object);
    let is_vote = |repeat: &&Repeat| repeat.hits_before == 0 && (repeat.verdict == Verdict::Miss || !repeat.is_miss());
    let votes: Vec<&Repeat> = by_object.filter_map(|repeats| repeats.iter().find(is_vote)).collect();
    let mut tallies = vec![[Tally::default(); 2]; inquiry.log.groups];
    votes.iter().for_each(|vote| tallies[usize::from(vote.group)][0].add(vote.is_miss()));
    for repeat in inquiry.repeats.iter().filter(|repeat| repeat.hits_before == 1) {
        tallies[usize::from(repeat.group)][1].add(repeat.verdict == Verdict::Miss);
    }
    let has_pattern = |([first, after_hit], copies): (&[Tally; 2], &u32)| {
        let is_common = first.misses >= 2 && first.rate() >= LEAST_RATE;
        *copies == 1 && is_common && after_hit.rate() <= MOST_AFTER_A_HIT * first.rate()
    };
    let groups: Vec<bool> = tallies.iter().zip(&inquiry.hidden_copies).map(has_pattern).collect();
    let theirs: Vec<&Repeat> = votes.into_iter().filter(|vote| groups[usize::from(vote.group)]).collect();
    let is_sure = Tally::of(theirs.iter().copied()).misses >= FEWEST_MISSES && is_regardless_of_gap(theirs);
    groups.into_iter().map(|has_it| has_it && is_sure).collect()
}

/// The places of the misses that set a cookie by the log's own column, if the next request then mostly missed too.
fn logged_fetches(inquiry: &Inquiry) -> Option<(Vec<u32>, Vec<[u32; 2]>)> {
    let column = inquiry.journal.column(Meaning::SetCookie)?;
    let sets_cookie = |place: u32| !inquiry.event(place).is_logged_hit() && inquiry.entry(place).values[column] > 0;
    let reads = || (0..inquiry.log.items.len()).map(|object| inquiry.histories.of(object));
    let pairs = || reads().flat_map(<[_]>::array_windows).filter(|[fetch, _]| sets_cookie(fetch.place));
    let missed: Vec<[u32; 2]> =
        pairs().filter(|[_, next]| !next.verdict.shows_copy()).map(|[fetch, next]| [fetch.place, next.place]).collect();
    let fetches = reads().flatten().map(|read| read.place).filter(|&place| sets_cookie(place));
    (missed.len() >= FEWEST_MISSES && 10 * missed.len() >= 9 * pairs().count()).then(|| (fetches.collect(), missed))
}

/// A group that was never stored shows no TTL, so it is given the usual one of the others.
fn cure(log: &mut EventLog) {
    let mut ttls: Vec<u64> = log.items.iter().map(|item| item.ttl).filter(|&ttl| ttl > 0).collect();
    let usual = quantile(&mut ttls, 0.5).unwrap_or(NEVER);
    for event in log.events.iter().filter(|event| event.keep == Keep::Refused(Refusal::SetsCookie)) {
        let ttl = &mut log.items[event.object as usize].ttl;
        *ttl = if *ttl == 0 { usual } else { *ttl };
    }
    super::store_what_was_refused(log, Refusal::SetsCookie);
}

fn describe(inquiry: &Inquiry, missed: &[[u32; 2]], is_logged: bool) -> Cause {
    let (count, lines) = (inquiry.count(missed.len()), inquiry.quote(missed.iter().copied()));
    let groups = inquiry.name_groups(missed.iter().map(|pair| inquiry.log.item(inquiry.event(pair[0])).group));
    if is_logged {
        let evidence = format!("{count} misses followed a response that set a cookie. They are of {groups}.");
        return Cause::new("set-cookie", "It does not store responses that set a cookie".into(), evidence, lines);
    }
    let what = "It does not store some responses, probably because they set a cookie".into();
    let evidence = format!(
        "{count} misses came soon after a miss of the same key, while other keys of {groups} hit. A response that is \
         marked private would look the same."
    );
    let field = match inquiry.server {
        Some(Server::Nginx) => "$upstream_http_set_cookie",
        Some(Server::Varnish) => "%{Set-Cookie}o",
        _ => "the response's Set-Cookie",
    };
    let advice = format!("To be sure, log whether {field} is there. Its value may be a secret.");
    Cause::new("set-cookie", what, evidence, lines).unless_logged(advice)
}

pub fn find(inquiry: &mut Inquiry) -> Option<Suspect> {
    let logged = logged_fetches(inquiry);
    let is_shown = inquiry.journal.column(Meaning::SetCookie).is_some();
    let groups = inferred_groups(inquiry);
    let (mut refused, mut missed) = (Vec::<(u32, Refusal)>::new(), Vec::new());
    for repeats in inquiry.repeats.chunk_by(|a, b| a.object == b.object) {
        let (object, group) = (repeats[0].object, usize::from(repeats[0].group));
        let refusal = if groups[group] && !is_shown { Refusal::SetsCookie } else { Refusal::Unknown };
        let fewest = if groups[group] { 1 } else { FEWEST_REPEATS * inquiry.hidden_copies[group] as usize };
        if repeats.len() >= fewest && !has_copy(inquiry, object) {
            refused.extend(inquiry.histories.of(object as usize).iter().map(|read| (read.place, refusal)));
        } else if groups[group] {
            refused.extend(repeats.iter().filter(follows_unstored).map(|repeat| (repeat.fetch, refusal)));
        }
        if refusal == Refusal::SetsCookie {
            missed.extend(repeats.iter().filter(follows_unstored).map(|repeat| [repeat.fetch, repeat.place]));
        }
    }
    if let Some((fetches, after_cookies)) = logged {
        refused.extend(fetches.into_iter().map(|place| (place, Refusal::SetsCookie)));
        missed = after_cookies;
    }
    let cause = (!missed.is_empty()).then(|| describe(inquiry, &missed, is_shown));
    if !refused.is_empty() {
        refused.into_iter().for_each(|(place, why)| inquiry.log.events[place as usize].keep = Keep::Refused(why));
        inquiry.look_again();
    }
    Some(cause?.cured_by(|_, log| cure(log)))
}
