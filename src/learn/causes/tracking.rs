//! Tracking parameters in the key: one page is fetched anew for each link to it.

use super::{Cause, FEWEST_MISSES, Suspect};
use crate::learn::aliases;
use crate::learn::inquiry::Inquiry;
use crate::spelling::format;
use crate::workload::{Parameters, Verdict};

/// A sentence names so many parameters.
const NAMED: usize = 4;
/// These defeat a browser's cache, or carry a session. They are named, but no lever takes them out of the key.
const PER_VISIT: [&str; 8] = ["_", "cb", "cachebust", "cachebuster", "nocache", "phpsessid", "jsessionid", "sessionid"];

pub fn find(inquiry: &mut Inquiry) -> Option<Suspect> {
    let (journal, log) = (inquiry.journal, &inquiry.log);
    let mut names = aliases::tracking_parameters(journal, log);
    let is_per_visit =
        |name: &String| PER_VISIT.iter().any(|known| known.eq_ignore_ascii_case(name)) && !names.contains(name);
    let per_visit: Vec<String> = aliases::common_parameters(journal).into_iter().filter(is_per_visit).collect();
    let is_only_tracking = per_visit.is_empty();
    let without_them = format!("Leave {} out of the key", per_visit.join(", "));
    names.splice(..0, per_visit);
    if names.is_empty() {
        return None;
    }
    let untracked = Parameters::AllBut(names.clone());
    let aliases = aliases::under(journal, log, &untracked)?;
    // For each object without those parameters, its latest read.
    let mut latest: Vec<Option<u32>> = vec![None; aliases.len()];
    let mut examples = Vec::new();
    for (event, place) in log.events.iter().zip(0..).filter(|(event, _)| event.verdict().is_some()) {
        let before = latest[aliases[event.object as usize] as usize].replace(place);
        let is_first = inquiry.histories.of(event.object as usize)[0].place == place;
        if is_first && event.verdict() == Some(Verdict::Miss) {
            examples.extend(before.map(|before| [before, place]));
        }
    }
    if examples.len() < FEWEST_MISSES {
        return None;
    }
    let more = format!("{} more", names.len().saturating_sub(NAMED));
    let named = names.iter().take(NAMED).map(String::as_str).chain((names.len() > NAMED).then_some(&*more));
    let evidence = format!(
        "{} misses were for a key that differs from an earlier one only in {}.",
        inquiry.count(examples.len()),
        format::listed(&named.collect::<Vec<_>>()),
    );
    examples.sort_by_key(|&[before, place]| (!inquiry.event(before).is_logged_hit(), place - before));
    let what = if is_only_tracking { "Tracking parameters" } else { "Parameters that change with each visit" };
    let mut cause =
        Cause::new("tracking", format!("{what} are part of its key"), evidence, inquiry.quote(examples.into_iter()));
    if !is_only_tracking {
        cause = cause
            .unless_logged("Check that the response does not depend on them. With a session's id it may.".into())
            .left_to_owner(
                &without_them,
                "The response may depend on it, or be one user's own. Have your pages stop adding it.",
            );
    }
    Some(cause.cured_by(move |journal, log| {
        aliases::under(journal, log, &untracked).into_iter().for_each(|aliases| log.merge(&aliases))
    }))
}
