//! What is wrong with a learned cache, by requests or by bytes.

use crate::engine::{Plan, reasons};
use crate::report::diagnosis::Cause;
use crate::sorting::LeanSort;
use crate::view::learned;

/// One that costs less by this measure was found for what it costs by the other.
const LEAST_SHARE: f64 = 0.005;

/// The costliest first.
pub fn of(plan: &Plan) -> Vec<Cause> {
    let mut causes = Vec::new();
    for cause in learned::of(plan).iter().flat_map(|learned| &learned.causes) {
        let share = cause.shares[reasons::weight(plan) as usize];
        let is_cost_unknown = cause.is_cost_unknown;
        let too_short = is_cost_unknown.then_some("The log is too short to show what that costs.");
        let remarks = too_short.into_iter().chain(cause.to_be_sure.as_deref());
        let evidence = remarks.fold(cause.evidence.clone(), |text, remark| text + " " + remark);
        let (kind, what, lines) = (cause.kind.clone(), cause.what.clone(), cause.lines.clone());
        let is_shown = share >= LEAST_SHARE || is_cost_unknown;
        causes.extend(is_shown.then_some(Cause { kind, what, evidence, lines, share, is_cost_unknown }));
    }
    causes.sort_short(|a, b| b.share.total_cmp(&a.share));
    causes
}
