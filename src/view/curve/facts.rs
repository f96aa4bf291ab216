//! The Curve view's small tables for objects of several sizes or classes.

use crate::engine::{Case, Focus, Kind, Measurement, Plan, Subject, Work, measure_at};
use crate::report::Facts;
use crate::scenario::Popularity;
use crate::series::Series;
use crate::spelling::format::{self, capitalised};
use crate::view::series_label;

#[inline(never)]
pub fn tables(plan: &Plan, here: &Case, shown: &[Series], headline: Series, work: &mut Work) -> Vec<Facts> {
    let mut tables = Vec::new();
    let has_both_metrics = plan.plot.ranks.is_empty() && (plan.by_bytes() || plan.kind == Kind::Law);
    if here.subject.workload.sizes_differ() && has_both_metrics {
        tables.push(both_metrics(plan, here, shown, work));
    }
    if plan.traffic.popularity == Popularity::Mix {
        tables.push(classes(plan, here, headline, work));
    }
    tables
}

fn cell(measurement: &Measurement, focus: usize) -> String {
    measurement
        .get(0, focus)
        .map_or(if measurement.pending { "…" } else { "–" }.into(), |value| format::percent(value.hit, 4))
}

fn both_metrics(plan: &Plan, here: &Case, shown: &[Series], work: &mut Work) -> Facts {
    // The best static choice is another for each metric. The jobs of the one on the chart have been asked for already.
    let cases = [false, true].map(|of_bytes| {
        let subject = if of_bytes == plan.plot.of_bytes {
            here.subject.clone()
        } else {
            Subject::new(&plan.with(|other| other.plot.of_bytes = of_bytes))
        };
        subject.at(here.capacity)
    });
    let row = |series: Series| {
        let cells = cases
            .each_ref()
            .map(|case| cell(&measure_at(series, case, &[Focus::overall(case.subject.of_bytes)], work), 0));
        let is_bound = (series.entry().is_bound)(&here.problem(&[]));
        let label = series_label(plan, series) + if is_bound { " (at most)" } else { "" };
        std::iter::once(label).chain(cells).collect()
    };
    Facts::new(
        "Requests and bytes that hit, at this size",
        &["Series", "Requests", "Bytes"],
        shown.iter().copied().map(row).collect(),
    )
}

fn classes(plan: &Plan, here: &Case, series: Series, work: &mut Work) -> Facts {
    let foci: Vec<Focus> =
        (0..plan.traffic.classes.len()).flat_map(|class| [Focus::Class(class), Focus::Part(class)]).collect();
    let measurement = measure_at(series, here, &foci, work);
    let segments = here.subject.workload.segments();
    let row = |(index, class): (usize, &crate::scenario::classes::ClassRow)| {
        vec![
            class.name.clone(),
            format::percent(segments[index].mass.min(1.0), 3),
            cell(&measurement, 2 * index),
            cell(&measurement, 2 * index + 1),
        ]
    };
    let title = capitalised(&format!("each class at this size: {}", series.entry().label));
    Facts::new(
        title,
        &["Class", "Share of requests", "Hit rate", "Part of the cache"],
        plan.traffic.classes.iter().enumerate().map(row).collect(),
    )
}
