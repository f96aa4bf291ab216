//! What it takes to reach the target: the smallest size, or the shortest TTL.

use super::answer::Headline;
use crate::engine::observed::Band;
use crate::engine::shortest_ttl::{Memory, Ttl, shortest_ttl};
use crate::engine::sizing::{Aim, Size, size_for};
use crate::engine::{Demand, Focus, Kind, Plan, Subject, Work, fits_a_frame};
use crate::report::{Facts, Report, Tile};
use crate::scenario::{Limit, Measure, Target, Unknown};
use crate::series::Series;
use crate::spelling::format;
use crate::view::{amount, measures, series_label};

/// A value, and what must be said beside it.
type Found = (String, String);

const UNSETTLED: &str = "the simulation has not settled";

/// Where the target is on the y axis, if it is one level of it.
pub fn level(plan: &Plan) -> Option<(f64, String)> {
    let (target, y) = (plan.plot.target?, plan.plot.y);
    let are_alike = y == target.measure() || (y.is_share() && target.measure().is_share());
    if y == Measure::Cost || (plan.hides_fetches() && !are_alike) {
        return None;
    }
    let demand = Demand::of_misses(1.0 - plan.origin().hit_rate_for(target));
    let level = if y == target.measure() { target.value() } else { plan.y_of(demand, 0) };
    let words = match target {
        Target::HitRate(_) if y.is_share() => format::share(level),
        Target::HitRate(hit) => format!("{} hits", format::share(hit)),
        _ => measures::text(target.measure(), target.value()),
    };
    let is_the_limit = y == Measure::Origin && plan.costs.origin_limit == Some(level);
    (!is_the_limit).then(|| (level, format!("target {words}")))
}

#[inline(never)]
pub fn add(headline: &Headline, shown: &[Series], report: &mut Report, work: &mut Work) {
    let Headline { plan, here, focus, .. } = *headline;
    let Some(target) = plan.plot.target else { return };
    let aim = Aim { target, origin: plan.origin(), focus };
    let goal = measures::goal(target) + if focus == Focus::Bytes { " of bytes" } else { "" };
    let (sought, least) = match plan.plot.unknown {
        Unknown::Size => ("Size", "Smallest cache"),
        Unknown::Ttl => ("TTL", "Shortest TTL"),
    };
    let mut rows = Vec::new();
    for &series in shown {
        // Searching by simulation is slow, so of those only the headline is searched with.
        let is_quick = fits_a_frame(series, std::slice::from_ref(here)) && !series.entry().ignores_capacity;
        if series != headline.series && !is_quick {
            continue;
        }
        let (value, note) = find(plan, series, aim, work);
        rows.push(vec![
            series_label(plan, series),
            if note.is_empty() { value.clone() } else { format!("{value}: {note}") },
        ]);
        if series == headline.series {
            let at = |other: Plan| format!("{} at α = {}", find(&other, series, aim, work).0, other.traffic.alpha);
            let lead = if note.is_empty() { "but " } else { "" };
            let range = plan.skew_range().map(|ends| format!("{lead}{}", ends.map(at).join(", and ")));
            let notes: Vec<String> = [note].into_iter().chain(range).filter(|note| !note.is_empty()).collect();
            report.tiles.push(Tile::new(format!("{sought} needed to {goal}"), value, notes.join("; ")));
        }
    }
    if rows.len() > 1 {
        report.facts.push(Facts::new(format!("{least} to {goal}"), &["Series", sought], rows));
    }
    if matches!((target, plan.costs.origin_limit), (Target::Load(load), Some(limit)) if load >= limit) {
        report
            .warnings
            .push("The target leaves the origin no headroom: at its limit, its queue grows without end.".into());
    }
}

fn find(plan: &Plan, series: Series, aim: Aim, work: &mut Work) -> Found {
    let found = match plan.plot.unknown {
        Unknown::Size => size(plan, series, aim, work),
        Unknown::Ttl => ttl(plan, series, aim, work),
    };
    found.map_or(("…".into(), String::new()), |found| found.unwrap_or_else(|reason| ("not found".into(), reason)))
}

/// Rounded up, so that it does reach the target.
pub fn ttl_at_least(plan: &Plan, ttl: Limit) -> String {
    match ttl {
        Limit::Seconds(seconds) => format::duration_at_least(seconds),
        requests => format::counted(plan.in_requests(requests), "request"),
    }
}

/// What was observed overrules the fitted law.
pub fn smallest_size(plan: &Plan, series: Series, aim: Aim, work: &mut Work) -> Option<Result<Size, String>> {
    let size = size_for(series, &Subject::new(plan), aim, work)?;
    let band = Band::for_aim(plan, series, aim);
    Some(size.map(|size| band.map_or(size, |(band, hit)| band.corrected(plan, size, hit))))
}

fn size(plan: &Plan, series: Series, aim: Aim, work: &mut Work) -> Option<Result<Found, String>> {
    Some(smallest_size(plan, series, aim, work)?.map(|size| match size {
        Size::Reached(size) => {
            let range = Band::for_aim(plan, series, aim).map(|(band, hit)| range(plan, &band, hit, size));
            (amount(plan, size as f64), range.unwrap_or_default())
        }
        Size::AtMost(size) => {
            let reason = if plan.kind != Kind::Law { "the sample cannot judge smaller caches" } else { UNSETTLED };
            (format!("at most {}", amount(plan, size as f64)), reason.into())
        }
        Size::MoreThan(size) => {
            (format!("more than {}", amount(plan, size as f64)), "that size was seen to fall short".into())
        }
        Size::Unreachable { cap } => {
            let by_fit = if plan.traffic.seen.is_empty() { "" } else { "by the fitted law, " };
            let remedy = match shortest_ttl(plan, series, aim, Memory::Unlimited, work) {
                Some(Ok(Ttl::Reached { ttl, .. })) => {
                    format!("; it takes a TTL of {} at least", ttl_at_least(plan, ttl))
                }
                _ => String::new(),
            };
            ("unreachable".into(), format!("{by_fit}no size hits more than {}{remedy}", format::percent(cap, 3)))
        }
    }))
}

fn ttl(plan: &Plan, series: Series, aim: Aim, work: &mut Work) -> Option<Result<Found, String>> {
    let note = match &plan.kind {
        Kind::Learned(learned) if !learned.room.knows_size() => {
            "for all that is stored, if memory is ample, which the log does not show"
        }
        Kind::Learned(_) => "for all that is stored; never let a token or a session outlive its time",
        _ if !plan.traffic.seen.is_empty() => "by the fitted law, which is only a rough guide to another TTL",
        _ => "",
    };
    Some(shortest_ttl(plan, series, aim, Memory::AsGiven, work)?.map(|found| match found {
        Ttl::Reached { ttl, is_rough: false } => (ttl_at_least(plan, ttl), note.into()),
        Ttl::Reached { ttl, is_rough: true } => (format!("at most {}", ttl_at_least(plan, ttl)), UNSETTLED.into()),
        Ttl::Unreachable(best) => {
            let lasting = plan.with(|lasting| lasting.cache.f = Limit::NONE);
            let needed = plan.learned().is_none().then(|| size_for(series, &Subject::new(&lasting), aim, work));
            let remedy = match needed.flatten() {
                Some(Ok(Size::Reached(size))) => {
                    format!("; it takes {} at least", amount(plan, size as f64))
                }
                _ => String::new(),
            };
            (
                "unreachable".into(),
                format!("at this size no TTL hits more than {}{remedy}", format::percent(best.hit, 3)),
            )
        }
    }))
}

fn range(plan: &Plan, band: &Band, target: f64, estimate: u64) -> String {
    let ([least, most], estimate) =
        (band.sizes_for(plan, target).map(|end| end.map(|end| format::round(end as f64, 2))), estimate as f64);
    // Rounding must not leave the estimate outside.
    match [least.map(|least| least.min(estimate)), most.map(|most| most.max(estimate))]
        .map(|end| end.map(|end| amount(plan, end)))
    {
        [Some(least), Some(most)] => format!("expect {least} to {most}"),
        [Some(least), None] => format!("expect {least} or more, perhaps far more"),
        [None, _] => "this is far from what you observed".into(),
    }
}
