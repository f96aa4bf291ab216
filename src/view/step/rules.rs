//! Where an exercise differs from a textbook's, so that its table could not be worked out without being told.

use crate::engine::Plan;
use crate::scenario::Limit;
use crate::series::Policy;
use crate::spelling::format;
use crate::workload::Freshness;

use super::Origin;

pub fn law(plan: &Plan) -> String {
    format!("a Zipf law with α = {} over twelve objects, of which A is the most popular", plan.traffic.alpha)
}

/// `small` is the walk's own plan, which counts F in whole requests.
fn staleness(small: &Plan) -> Option<String> {
    let requests = match small.freshness(small.cache.f) {
        Freshness::Uniform(limit) => format::counted(limit as f64, "request"),
        Freshness::ByRank { slope } => format!("1 + {slope} × its rank requests"),
        Freshness::Forever | Freshness::Timed(_) => return None,
    };
    Some(format!(
        "A copy goes stale {requests} after it was fetched. A request for a stale copy is a fault, and renews it."
    ))
}

pub fn popularity(plan: &Plan, origin: Origin) -> Option<String> {
    let is_by_rank = matches!(plan.cache.f, Limit::InRequests(Freshness::ByRank { .. }));
    let is_needed = is_by_rank || plan.walk.policies.iter().any(|policy| policy.spec().knows_popularity);
    let source = if origin == Origin::Words { "how often it is in the string".into() } else { law(plan) };
    is_needed.then(|| format!("An object's popularity is taken from {source}."))
}

/// For a sheet, which is handed out without the page.
pub fn all(plan: &Plan, origin: Origin) -> Vec<String> {
    let mut rules: Vec<String> =
        [staleness(&super::shrunk(plan)), popularity(plan, origin)].into_iter().flatten().collect();
    for policy in Policy::simulated().filter(|policy| policy.may_refuse() && plan.walk.policies.contains(policy)) {
        rules.push(format!("{} may leave a page out. {}", policy.label(), policy.row().about));
    }
    rules
}

/// Why OPT may have more faults than a policy beside it.
pub fn beaten_optimum(plan: &Plan) -> Option<String> {
    let cause = match plan.walk.policies.iter().find(|policy| policy.may_refuse()) {
        _ if !plan.walk.policies.contains(&Policy::Belady) => return None,
        Some(policy) => format!("{} may leave a page out, where OPT loads every one", policy.label()),
        None if plan.freshness(plan.cache.f) == Freshness::Forever => return None,
        None => "OPT does not foresee that a copy goes stale".into(),
    };
    Some(format!("{cause}, so OPT can be beaten here."))
}
