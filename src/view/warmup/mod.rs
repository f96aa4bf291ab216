//! The Warm-up view: the hit rate of each request from an empty cache, and when the cache is full. With a
//! request rate, it leads with what a restart does to the origin.

mod filling;
mod restart;

use super::{amount, point, rate_axis, x_axis};
use crate::engine::simulate::{budget, startup};
use crate::engine::{Case, Focus, Plan, Results, Subject, Work, measure_at, waiting};
use crate::report::{Axis, Colour, Figure, Line, Report, Role, Sentence, Tile, Unit};
use crate::series::{Policy, Series};
use crate::spelling::format;
use crate::view::rate_name;

const LONGEST_RUN: f64 = 2e6;
const RANGES: usize = 41;

pub fn report(plan: &Plan, work: &mut Work) -> Report {
    let restart = (plan.capacity() > 0).then(|| restart::report(plan, work)).flatten();
    let Some(mut report) = restart else { return from_empty(plan, work) };
    // While its charts are folded away, nobody is to work on them.
    let mut from_empty =
        if work.is_folded { from_empty(plan, &mut Work::folded(&Results::new())) } else { from_empty(plan, work) };
    let Sentence { stressed, gist, .. } = from_empty.answer;
    let note = format!("from empty, which is {stressed}");
    let (fill_time, first_expiry) = milestones(plan, &Subject::new(plan).at(plan.capacity()));
    let (requests, rate) = (fill_time.min(first_expiry), plan.request_rate().unwrap_or(1.0));
    report.tiles.extend((!gist.is_empty()).then(|| Tile::new(gist, format::duration(requests / rate), note)));
    report.begin_fold("Each policy from an empty cache");
    if !work.is_folded {
        report.figures.append(&mut from_empty.figures);
    }
    report
}

/// In requests: when the cache is full, and when its first copies expire if that comes first. One is infinite.
fn milestones(plan: &Plan, here: &Case) -> (f64, f64) {
    // Stale copies may go on filling it, but that no longer changes what it hits, and many servers delete them.
    match (waiting::space_of_fresh(here), plan.shortest_ttl()) {
        (None, _) => (waiting::fill_time(here), f64::INFINITY),
        (Some(_), (ttl, is_for_all)) => (f64::INFINITY, if is_for_all { ttl } else { f64::INFINITY }),
    }
}

#[inline(never)]
fn from_empty(plan: &Plan, work: &mut Work) -> Report {
    let here = Subject::new(plan).at(plan.capacity());
    if here.capacity == 0 {
        return super::only("A cache of size 0 has nothing to warm up.");
    }
    let fresh = waiting::space_of_fresh(&here);
    let (fill_time, first_expiry) = milestones(plan, &here);
    let warm_after = fill_time.min(first_expiry);
    // Hasslinger's Figure 1 runs for 33 fill times.
    let span =
        format::round(33.0 * if warm_after.is_finite() { warm_after } else { budget::filling(&here).0 / 8.0 }, 1)
            .clamp(50.0, 1e30);
    let x = x_axis(plan, Axis::log("requests", "Requests since the cache was empty", Unit::Count), 1.0, span);

    let mut ends: Vec<u64> =
        x.spread_whole(RANGES).into_iter().filter(|&last| last <= LONGEST_RUN).map(|last| last as u64 + 1).collect();
    ends.insert(0, (x.min as u64).clamp(1, LONGEST_RUN as u64));
    ends.dedup();
    let mut lines: Vec<Line> =
        plan.shown_series().into_iter().map(|series| simulated(plan, series, &here, &ends, x.max, work)).collect();
    let unevicted = x.spread_whole(61).into_iter().map(|r| point(plan, r, waiting::unevicted(&here, r)));
    let mut bound = Line::new("unevicted", "If nothing were evicted", Colour::Ink.dashed(), unevicted);
    let ignored = here.subject.workload.goes_stale() || plan.plot.of_bytes;
    bound.note = ignored.then(|| "it counts requests, and takes copies never to go stale".into());
    lines.push(bound);

    let y = rate_axis(plan);
    let mut main = Figure::new("warmup", format!("{} from an empty cache", y.label), x, y, lines)
        .in_role(Role::Main)
        .with_rule(true, fill_time, "cache full")
        .with_rule(true, first_expiry, "first copies expire");
    (main.zoomable, main.y.max) = (true, main.y.min);
    let mut at_c = |series: Option<Series>| {
        measure_at(here.suited(series?), &here, &[Focus::overall(plan.plot.of_bytes)], work).first()
    };
    let (best, lru) = (at_c(Policy::Lp.exact()), at_c(Policy::Lru.usual_formula()));
    if let Some(best) = best {
        let best = point(plan, 0.0, best).y;
        main = main.with_rule(false, best, format!("best static {}", format::percent(best, 3)));
    }
    let cache = amount(plan, here.capacity as f64);
    let level = lru.map(|lru| format!(" of {}", format::percent(lru.hit, 3))).unwrap_or_default();
    let rate = rate_name(plan);
    if let Some(fresh) = fresh {
        let fresh = amount(plan, format::round(fresh, 2));
        let answer = if first_expiry.is_finite() {
            Sentence::new(
                format!("An empty cache of {cache} is warm after about "),
                format::counted(first_expiry, "request"),
                ", when its first copies expire.",
            )
            .about("Warm after")
        } else {
            Sentence::plain(format!(
                "A cache of {cache} warms up until its copies begin to expire, each at its own TTL."
            ))
        };
        let details = vec![format!(
            "It never fills with fresh copies, which take about {fresh}. LRU settles at its {rate}{level}."
        )];
        return Report { answer, details, figures: vec![main], ..Report::default() };
    }
    if fill_time.is_infinite() {
        return Report {
            figures: vec![main],
            ..super::only(&format!(
                "A cache of {cache} never fills: it holds every object{}, so every policy warms up alike.",
                if here.has_oversize() { " that is no larger than itself" } else { "" }
            ))
        };
    }
    let requests = format::counted(fill_time, "request");
    let mut report = Report {
        answer: Sentence::new(format!("An empty cache of {cache} is full after about "), requests, ".")
            .about("Full after"),
        details: vec![format!(
            "Until then, all policies that admit every object behave alike. From then on LRU keeps its \
             {rate}{level}, while the others drift to their own."
        )],
        figures: vec![main],
        ..Report::default()
    };
    report.begin_fold("How much the time to fill varies");
    if !work.is_folded {
        report.figures.push(filling::fill_time_figure(&here, work));
    }
    report
}

fn simulated(plan: &Plan, series: Series, here: &Case, ends: &[u64], span: f64, work: &mut Work) -> Line {
    let policy = series.policy();
    let partial = work.ask(startup::Startups { policy, case: here.clone(), ends: ends.into() });
    // The first range only leads up to the axis.
    let values = partial.values().iter().skip(1);
    let points = ends
        .windows(2)
        .zip(values)
        .filter_map(|(range, value)| Some(point(plan, ((range[0] + range[1] - 1) as f64 / 2.0).round(), (*value)?)));
    let line = Line::new(series.name(), policy.label(), policy.trail(), points);
    let note = (span > LONGEST_RUN)
        .then(|| format!("the runs stop after {} requests", format::spoken(format::round(LONGEST_RUN, 2))));
    Line { pending: !partial.is_done(), note, ..line }
}
