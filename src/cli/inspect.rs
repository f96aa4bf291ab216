//! `hitcurve inspect`: what a file holds and how it was read, as JSON.

use std::sync::Arc;

use serde_json::{Value, json};

use crate::data::TraceFacts;
use crate::engine::{Env, trace_fit};
use crate::import::{Imported, Skipped};
use crate::library::tables::Context;

fn locality(facts: &TraceFacts, env: &Env) -> Option<Value> {
    let model = Context::quiet(env.clone()).complete(|work| trace_fit::ask(facts, work))?.ok()?.model;
    Some(json!({
        "alpha": model.alpha,
        "n": model.n,
        "life": model.locality.has_turnover().then_some(model.locality.life as u64),
        "burst": model.locality.burst,
        "gap": model.locality.gap as u64,
        "error": model.error,
        "poor_fit": model.is_poor(),
    }))
}

pub fn json(Imported { data, reading, trace: stored }: Imported) -> String {
    let env = stored.map(Arc::new);
    let (trace, preview) = (data.trace.as_ref(), &reading.preview);
    let sized = trace.filter(|_| data.table.has_sizes());
    let columns =
        preview.names.iter().zip(&preview.roles).map(|(name, role)| json!({ "name": name, "role": role.name() }));
    let skipped =
        |skipped: &Skipped| json!({ "reason": skipped.reason, "count": skipped.count, "lines": skipped.lines });
    let doubts: Value =
        data.doubts.iter().map(|doubt| json!({ "role": doubt.role.name(), "text": doubt.text })).collect();
    let description = json!({
        "format": preview.format,
        "kind": if trace.is_some() { "trace" } else { "table" },
        "header": preview.has_header,
        "columns": columns.collect::<Value>(),
        "requests": trace.map(|trace| trace.requests),
        "objects": data.table.objects(),
        "seen_once": trace.map(|trace| trace.seen_once),
        "cap": trace.map(|trace| trace.cap()),
        "bytes": sized.map(|trace| trace.bytes as u128),
        "object_bytes": sized.map(|trace| trace.object_bytes as u128),
        "seconds": trace.and_then(|trace| trace.seconds),
        "sampling": trace.map(|trace| trace.sampling),
        "alpha": data.fit.alpha,
        "n": data.fit.n,
        "misfit": data.fit.misfit,
        "poor_fit": data.fit.is_poor(),
        "skipped": reading.skipped.iter().map(skipped).collect::<Value>(),
        "notes": reading.notes,
        "key": { "name": reading.key.name, "example": reading.key.example },
        "has_fit": data.fit.is_determined,
        "doubted": data.is_doubted,
        "warnings": super::files::warnings(&reading),
        "doubts": doubts,
        "real_hit_rate": trace.and_then(|trace| trace.real_hit_rate),
        "locality": trace.and_then(|trace| locality(trace, &env)),
    });
    format!("{description:#}\n")
}
