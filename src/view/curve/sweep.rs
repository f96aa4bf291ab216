//! The x axis of the curve, and the cases along it.

use crate::engine::measure::by_formula;
use crate::engine::{Case, Focus, Kind, Plan, Room, Subject};
use crate::report::{Axis, Unit};
use crate::scenario::{
    Against, LARGEST_CAPACITY, LONGEST_FRESHNESS, Limit, MOST_OBJECTS, Measure, Popularity, View, against_applies,
};
use crate::series::Policy;
use crate::view::{size_axis, time_axis, x_axis};
use crate::workload::Freshness;

/// Simulations run at about this many places.
const SPARSE: usize = 13;

/// With observed hit rates the axis goes this many times further each way.
const REACH: f64 = 16.0;

pub struct Sweep<'a> {
    plan: &'a Plan,
    against: Against,
    pub axis: Axis,
    /// The case that the sliders are at, and its place on the axis. F = ∞ is at infinity.
    pub here: Case,
    pub here_x: f64,
    pub symbol: &'static str,
}

/// A parameter as an axis, before the user's zoom.
struct Range {
    axis: Axis,
    symbol: &'static str,
    here_x: f64,
    least: f64,
    most: f64,
}

fn along_c(plan: &Plan, here: &Case) -> Range {
    let workload = &here.subject.workload;
    let smallest = workload.segments().iter().map(|segment| segment.space).min().unwrap_or(1);
    let smallest = here.subject.room.map_or(smallest, Room::least);
    let (everything, here_x) = (here.subject.largest_size(), plan.capacity() as f64);
    // Observations say little about sizes far from them.
    let seen = plan.traffic.seen.iter().map(|seen| plan.holding(plan.in_objects(seen.size)) as f64);
    // A log, too, is about the sizes near its own cache's.
    let seen = seen.chain(matches!(plan.kind, Kind::Learned(_)).then(|| plan.size_now() as f64));
    let (least, most) = match seen.clone().reduce(f64::min).zip(seen.reduce(f64::max)) {
        Some((least, most)) => ((least / REACH).min(here_x).max(smallest as f64), most * REACH),
        None if plan.learned().is_some() => (smallest as f64, workload.space().min(everything)),
        // LRU needs ever so much room to outlast a scan, and a loop may be all that is requested.
        None if workload.looped().is_some() => {
            let catalogue = plan.holding(plan.objects()) as f64;
            (smallest as f64, everything.min(100.0 * workload.space()).max(catalogue))
        }
        None => (smallest as f64, everything),
    };
    let least = least.max(overloading_size(plan, here).min(if here_x > 0.0 { here_x } else { most }));
    let axis = size_axis(plan, "c", "Cache size C");
    Range { axis, symbol: "C", here_x, least, most: most.max(here_x) }
}

/// A chart of the latency has nothing to show far below the least size that the origin can bear. So it begins at the
/// largest power of ten of which even twice would overload it.
fn overloading_size(plan: &Plan, here: &Case) -> f64 {
    let has_gap = plan.plot.y == Measure::Latency && plan.costs.origin_limit.is_some() && plan.kind == Kind::Law;
    let Some(formula) = Policy::Lru.usual_formula().filter(|_| has_gap) else { return 0.0 };
    let overloads = |size: &f64| {
        let values =
            by_formula(formula, &here.subject.sized(2 * *size as u64), &[Focus::Requests], &mut Default::default());
        values.ok().and_then(|values| values[0]).is_some_and(|value| plan.origin().is_overloaded(value.demand()))
    };
    let sizes = (0..18).map(|power| 10f64.powi(power)).take_while(|&size| 10.0 * size < here.subject.largest_size());
    sizes.take_while(overloads).last().unwrap_or(0.0)
}

fn along_skew(plan: &Plan) -> Range {
    let traffic = &plan.traffic;
    let (id, label, symbol, here_x, most) = match traffic.popularity {
        Popularity::Geometric => ("rho", "Ratio ρ", "ρ", traffic.rho, 1.0),
        Popularity::HotSet => ("share", "Hot objects' share of requests", "p", traffic.hot_share, 1.0),
        _ => ("alpha", "Skew α", "α", traffic.alpha, if traffic.alpha > 2.5 { 5.0 } else { 2.5 }),
    };
    Range { axis: Axis::linear(id, label, Unit::Plain), symbol, here_x, least: 0.01, most }
}

fn along_n(plan: &Plan) -> Range {
    let axis = Axis::log("n", "Objects N", Unit::Count);
    Range { axis, symbol: "N", here_x: plan.traffic.n as f64, least: 1.0, most: MOST_OBJECTS as f64 }
}

/// In requests. A cache that never evicts counts as keeping an object for a thousand requests for each.
fn longest_stay(here: &Case) -> f64 {
    here.time().clamp(1.0, 1e3 * here.subject.workload.objects() as f64)
}

/// The end of an axis of times, rounded up.
fn power_of_ten(exponent: f64) -> f64 {
    10f64.powf(exponent.ceil()).min(LONGEST_FRESHNESS as f64)
}

fn along_f(plan: &Plan, here: &Case) -> Range {
    // Past a thousand stays F no longer matters.
    let (most, rate) = (power_of_ten(longest_stay(here).log10() + 3.0), plan.request_rate().unwrap_or(1.0));
    let (here_x, least, most) = match plan.cache.f {
        Limit::Seconds(f) => (f, (1.0 / rate).max(0.001).min(f), (most / rate).max(f)),
        Limit::InRequests(Freshness::Uniform(f)) => (f as f64, 1.0, most.max(f as f64)),
        Limit::InRequests(_) => (f64::INFINITY, 1.0, most),
    };
    Range { axis: time_axis("f", "Freshness F", plan.cache.f.is_time()), symbol: "F", here_x, least, most }
}

fn along_life(plan: &Plan, here: &Case) -> Range {
    let most = power_of_ten((1e4 * longest_stay(here).max(here.capacity as f64)).log10());
    let (in_seconds, here_x, least, most) = match (plan.traffic.life, plan.request_rate()) {
        (Limit::Seconds(life), Some(rate)) => (true, life, (10.0 / rate).max(0.001), most / rate),
        _ => (false, plan.locality().life, 10.0, most),
    };
    let axis = time_axis("life", "How long an object stays popular", in_seconds);
    let most = if here_x.is_finite() { most.max(here_x) } else { most };
    Range { axis, symbol: "life", here_x, least: least.min(here_x), most }
}

/// Once it is as long as an object stays, more changes nothing.
fn along_grace(plan: &Plan, here: &Case) -> Range {
    let most = power_of_ten(longest_stay(here).log10() + 0.3);
    let grace = plan.grace();
    let in_requests = if grace == Limit::ZERO { 0.0 } else { plan.in_requests(grace) };
    let is_in_seconds = grace.is_time() || (plan.cache.f.is_time() && !in_requests.is_normal());
    let (axis, here_x, least, most) = match plan.request_rate().filter(|_| is_in_seconds) {
        Some(rate) => {
            let seconds = if let Limit::Seconds(seconds) = grace { seconds } else { f64::INFINITY };
            (time_axis("grace", "Grace", true), seconds, (1.0 / rate).max(0.001), most / rate)
        }
        None => (time_axis("grace", "Grace", false), in_requests, 1.0, most),
    };
    let shown = if here_x.is_normal() { here_x } else { least };
    Range { axis, symbol: "grace", here_x, least: least.min(shown), most: most.max(shown).max(10.0 * least) }
}

fn along_burst(plan: &Plan) -> Range {
    let axis = Axis::linear("burst", "Chance that a request is repeated", Unit::Plain);
    Range { axis, symbol: "burst", here_x: plan.traffic.burst, least: 0.01, most: 0.99 }
}

impl<'a> Sweep<'a> {
    /// With a family, the axis has room for every member.
    pub fn new(plan: &'a Plan) -> Self {
        let mut sweep = Self::alone(plan);
        for member in plan.members().into_iter().filter(|_| plan.view == View::Curve) {
            let member = Plan { scenario: member.scenario, ..plan.clone() };
            let own = Sweep::alone(&member).axis;
            if own.unit == sweep.axis.unit {
                (sweep.axis.min, sweep.axis.max) = (sweep.axis.min.min(own.min), sweep.axis.max.max(own.max));
            }
        }
        sweep
    }

    fn alone(plan: &'a Plan) -> Self {
        let here = Subject::new(plan).sized(plan.capacity());
        let range = match plan.plot.against {
            Against::C => along_c(plan, &here),
            Against::Skew => along_skew(plan),
            Against::N => along_n(plan),
            Against::F => along_f(plan, &here),
            Against::Life => along_life(plan, &here),
            Against::Burst => along_burst(plan),
            Against::Grace => along_grace(plan, &here),
        };
        let Range { axis, symbol, here_x, least, most } = range;
        let axis = x_axis(plan, axis, least, most);
        Self { plan, against: plan.plot.against, axis, here, here_x, symbol }
    }

    /// Another scenario along the same axis, if its parameter there has the same meaning.
    pub fn of_other<'b>(&self, other: &'b Plan) -> Option<Sweep<'b>> {
        let aligned = other.with(|aligned| aligned.plot.against = self.against);
        let own = against_applies(other, self.against).then(|| Sweep::alone(&aligned))?;
        let Sweep { against, axis, here, here_x, symbol, .. } = own;
        let is_alike = (axis.title(), axis.unit) == (self.axis.title(), self.axis.unit);
        is_alike.then(|| Sweep { plan: other, against, axis: self.axis.clone(), here, here_x, symbol })
    }

    fn spread(&self, count: usize) -> Vec<f64> {
        let xs = if self.axis.unit.is_whole() { self.axis.spread_whole(count) } else { self.axis.spread(count) };
        let (least, most) = match self.axis.id {
            "alpha" => (0.0, 5.0),
            "rho" => (1e-3, 1.0),
            "share" => (1e-6, 0.999999),
            "n" => (1.0, MOST_OBJECTS as f64),
            "burst" => (0.0, 0.99),
            "grace" => (0.0, LONGEST_FRESHNESS as f64),
            "f" | "life" if self.axis.unit == Unit::Count => (1.0, LONGEST_FRESHNESS as f64),
            "f" | "life" => (0.001, 1e10),
            _ => (0.0, LARGEST_CAPACITY as f64),
        };
        let mut xs: Vec<f64> = xs.into_iter().map(|x| x.clamp(least, most)).collect();
        xs.dedup();
        xs
    }

    /// For formulas.
    pub fn dense(&self) -> Vec<f64> {
        self.with_cliff(self.spread(self.plan.plot.points as usize))
    }

    /// Adds the two sizes between which LRU's formula begins to hit the loop.
    fn with_cliff(&self, mut xs: Vec<f64>) -> Vec<f64> {
        let Some(cliff) = self.here.cliff().filter(|_| self.against == Against::C) else { return xs };
        let top = cliff.capacity.ceil() as u64;
        let sides = [top - 1, top].map(|capacity| self.here.subject.size_of(capacity) as f64);
        for x in sides.into_iter().filter(|x| (self.axis.min..=self.axis.max).contains(x)) {
            if let Err(place) = xs.binary_search_by(|known| known.total_cmp(&x)) {
                xs.insert(place, x);
            }
        }
        xs
    }

    /// For simulations: some of the dense places.
    pub fn sparse(&self) -> Vec<f64> {
        let dense = self.dense();
        let nearest = |x: f64| dense[dense.partition_point(|&place| place < x * (1.0 - 1e-9)).min(dense.len() - 1)];
        let mut xs: Vec<f64> = self.spread(SPARSE).into_iter().map(nearest).collect();
        xs.dedup();
        // A cache that holds everything always hits, and is the slowest of all to fill.
        let workload = &self.here.subject.workload;
        let always_hits = !workload.goes_stale() && !workload.is_endless() && workload.idle.is_infinite();
        let is_foregone = self.against == Against::C
            && always_hits
            && self.plan.kind == Kind::Law
            && xs.len() > 1
            && self.plan.view == View::Curve;
        xs.pop_if(|x| is_foregone && *x >= self.here.subject.largest_size());
        // A small loop that has all the requests has a true step, which simulations can show.
        let is_step = self.here.cliff().is_some_and(|cliff| cliff.deviation == 0.0 && cliff.capacity < 1e4);
        if is_step { self.with_cliff(xs) } else { xs }
    }

    pub fn cases(&self, xs: &[f64]) -> Vec<Case> {
        if self.against == Against::C {
            return xs.iter().map(|&x| self.here.subject.sized(x as u64)).collect();
        }
        xs.iter().map(|&x| self.at(x)).map(|moved| Subject::new(&moved).sized(moved.capacity())).collect()
    }

    /// The plan at a place on the axis.
    pub fn at(&self, x: f64) -> Plan {
        self.plan.with(|moved| moved.set_along(self.against, x, self.axis.unit == Unit::Seconds))
    }
}
