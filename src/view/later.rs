//! Every view but Curve. The page fetches their code after its first chart: `scripts/split-views.js` moves `report`,
//! and whatever only it calls, to a file of its own. Calling it before that has arrived would stop the page.

use std::sync::atomic::{AtomicBool, Ordering};

use super::{as_fleet, as_mapped, fleet, map, misses, objects, step, warmup, why};
use crate::RUNS_SLOW_WORK;
use crate::engine::{Plan, Work};
use crate::report::Report;
use crate::scenario::View;

/// Only the page starts without them.
static HAVE_ARRIVED: AtomicBool = AtomicBool::new(RUNS_SLOW_WORK);

pub fn note_arrival() {
    HAVE_ARRIVED.store(true, Ordering::Relaxed);
}

pub fn is_lacking(view: View) -> bool {
    view != View::Curve && !HAVE_ARRIVED.load(Ordering::Relaxed)
}

#[inline(never)]
pub(super) fn report(given: &Plan, plan: &Plan, as_shown: &Plan, work: &mut Work) -> Report {
    match plan.view {
        View::Curve => unreachable!("Curve is in the first load"),
        View::Misses => misses::report(given, plan, work),
        View::Map => map::report(&as_mapped(plan), work),
        View::Objects => objects::report(as_shown, work),
        View::WarmUp => warmup::report(as_shown, work),
        View::Levels => fleet::report(&as_fleet(plan), work),
        View::Why => why::report(as_shown, work),
        View::Step => step::report(as_shown, work),
    }
}
