//! `explain --before`: an earlier log of the same cache, and what has changed since.

use std::sync::Arc;

use clap::ArgMatches;
use serde_json::{Value, json};

use super::arguments::value;
use super::{explain, files, meter};
use crate::Error;
use crate::library::tables::Context;
use crate::report::comparison::{CauseChange, Comparison, GroupChange, Promise};
use crate::report::diagnosis::Diagnosis;
use crate::scenario::{Now, Scenario, View, rules};

/// `later` is the scenario of the other log, and `after` its diagnosis.
pub fn compare(
    matches: &ArgMatches,
    later: &Scenario,
    after: &Diagnosis,
    notes: &mut Vec<String>,
) -> Result<Option<Comparison>, Error> {
    let Some(imported) = files::import(matches, "explain", "before")?.0 else {
        return value(matches, "before")
            .map_or(Ok(None), |_| Err(Error::at("before", "it needs a log, not statistics")));
    };
    if imported.data.cache.is_none() || later.cache.now.is_none() {
        return Err(Error::at("before", "both logs must show which requests hit"));
    }
    if after.as_logged.is_none() {
        return Err(Error::at("before", "it compares the caches as they were, so it takes no what-if"));
    }
    notes.extend(
        files::warnings(&imported.reading).iter().map(|warning| format!("Warning, of the earlier log: {warning}")),
    );
    let now =
        value(matches, "before-now").map(rules::now).transpose().map_err(|fault| Error::at("before-now", fault))?;

    let mut earlier = Scenario { view: View::Misses, ..Scenario::default() };
    earlier.use_data(imported.data);
    earlier.set_now(Some(now.unwrap_or(Now::Auto)));
    (earlier.cache.server, earlier.traffic.size) = (later.cache.server, later.traffic.size);
    earlier.plot.of_bytes = later.plot.of_bytes;
    let mut meter = meter::Meter::new("Computing");
    let mut context = Context::new(imported.trace.map(Arc::new), move |progress| meter.show(progress));
    let report = explain::in_words(&mut context, &earlier)?;
    let comparison = report.diagnosis.as_ref().and_then(|before| Comparison::of(before, after));
    comparison.map(Some).ok_or_else(|| Error::at("before", report.answer.text()))
}

pub fn as_json(comparison: &Comparison) -> Value {
    let promise = |Promise { lever, is_made }: &Promise| {
        json!({
            "kind": lever.kind, "what": lever.what, "gain": lever.gain, "made": is_made,
            "gain_low": lever.range.map(|range| range.0), "gain_high": lever.range.map(|range| range.1),
        })
    };
    let cause = |CauseChange { kind, what, shares }: &CauseChange| {
        let [before, after] = shares;
        json!({ "kind": kind, "what": what, "share_before": before, "share_after": after })
    };
    let group = |group @ GroupChange { name, shares, hits, .. }: &GroupChange| {
        json!({
            "name": name, "share_before": shares[0], "share_after": shares[1],
            "hit_before": hits[0], "hit_after": hits[1], "gain": group.gain(),
        })
    };
    json!({
        "hit_before": comparison.hits[0],
        "hit_after": comparison.hits[1],
        "gain": comparison.gain(),
        "promises": comparison.promises.iter().map(promise).collect::<Vec<_>>(),
        "causes": comparison.causes.iter().map(cause).collect::<Vec<_>>(),
        "groups": comparison.groups.iter().map(group).collect::<Vec<_>>(),
        "doubts": comparison.doubts(),
    })
}
