//! What is wrong with a learned cache, by requests or by bytes.

use crate::engine::{Plan, reasons};
use crate::report::diagnosis::Cause;
use crate::sorting::LeanSort;
use crate::view::learned;

/// One that costs less by this measure was found for what it costs by the other.
const LEAST_SHARE: f64 = 0.005;
/// Any share may be so far off, so a narrower range is not shown.
const USUAL_ERROR: f64 = 0.025;

/// The costliest first.
pub fn of(plan: &Plan) -> Vec<Cause> {
    let (mut causes, weight) = (Vec::new(), reasons::weight(plan) as usize);
    for found in learned::of(plan).iter().flat_map(|learned| &learned.causes) {
        let (share, least) = (found.shares[weight], found.least_shares[weight]);
        let mut cause = Cause {
            kind: found.kind.clone(),
            what: found.what.clone(),
            evidence: found.evidence.clone(),
            lines: found.lines.clone(),
            share,
            least_share: if share - least > USUAL_ERROR { least } else { share },
            may_cost_more: found.may_cost_more,
        };
        for remark in cause.doubt().iter().chain(&found.to_be_sure) {
            cause.evidence = format!("{} {remark}", cause.evidence);
        }
        causes.extend((share >= LEAST_SHARE || cause.may_cost_more).then_some(cause));
    }
    causes.sort_short(|a, b| b.share.total_cmp(&a.share));
    causes
}
