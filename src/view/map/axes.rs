//! The map's two axes. Their ranges do not follow the present point, so that the map keeps still while that is dragged.

use crate::engine::map::Places;
use crate::engine::{Plan, Subject};
use crate::report::{Axis, Unit};
use crate::scenario::{Against, LONGEST_FRESHNESS, Limit, MOST_OBJECTS, Popularity, Scenario, against_applies};
use crate::spelling::format;
use crate::view::{size_axis, time_axis};

pub const CHOICES: [Against; 4] = [Against::C, Against::Skew, Against::N, Against::F];

pub struct Side {
    pub against: Against,
    pub axis: Axis,
    pub symbol: &'static str,
    /// The present value, which is infinite for F = ∞.
    pub here: f64,
}

fn skew(plan: &Plan) -> (Axis, &'static str, f64) {
    let traffic = &plan.traffic;
    let (id, label, symbol, here, least, most) = match traffic.popularity {
        Popularity::Geometric => ("rho", "Ratio ρ", "ρ", traffic.rho, 0.01, 1.0),
        Popularity::HotSet => ("share", "Hot objects' share", "p", traffic.hot_share, 0.01, 0.99),
        _ => ("alpha", "Skew α", "α", traffic.alpha, 0.0, if traffic.alpha > 2.0 { 5.0 } else { 2.0 }),
    };
    (Axis::linear(id, label, Unit::Plain).over(least, most), symbol, here)
}

impl Side {
    fn new(plan: &Plan, against: Against, other: Against) -> Self {
        let widest = plan.with(|widest| {
            if other == Against::N {
                widest.traffic.n = MOST_OBJECTS;
            }
        });
        let decade = |value: f64| 10f64.powf(value.log10().ceil());
        let longest = decade(100.0 * widest.objects() as f64).min(LONGEST_FRESHNESS as f64);
        let (axis, symbol, here) = match (against, plan.cache.f) {
            (Against::Skew, _) => skew(plan),
            (Against::N, _) => {
                (Axis::log("n", "Objects N", Unit::Count).over(10.0, MOST_OBJECTS as f64), "N", plan.traffic.n as f64)
            }
            (Against::F, Limit::Seconds(seconds)) => {
                let rate = plan.request_rate().unwrap_or(1.0);
                let (least, most) = (decade(1.0 / rate).max(0.001), decade(longest / rate).min(1e10));
                (time_axis("f", "Freshness F", true).over(least, most), "F", seconds)
            }
            (Against::F, f) => (time_axis("f", "Freshness F", false).over(10.0, longest), "F", plan.in_requests(f)),
            _ => {
                let axis = size_axis(plan, "c", "Cache size C");
                (axis.over(plan.holding(1) as f64, Subject::new(&widest).largest_size()), "C", plan.capacity() as f64)
            }
        };
        Self { against, axis, symbol, here }
    }

    /// Across, and up.
    pub fn both(plan: &Plan) -> [Self; 2] {
        let across = Some(plan.plot.against).filter(|axis| CHOICES.contains(axis)).unwrap_or(Against::C);
        let usual = if plan.cache.f == Limit::NONE { Against::Skew } else { Against::F };
        let mut candidates = plan.plot.second_axis.into_iter().chain([usual]).chain(CHOICES);
        let up = candidates.find(|&axis| axis != across && against_applies(plan, axis)).unwrap_or(Against::F);
        [Self::new(plan, across, up), Self::new(plan, up, across)]
    }

    pub fn set(&self, scenario: &mut Scenario, value: f64) {
        scenario.set_along(self.against, value, self.axis.unit == Unit::Seconds);
    }

    /// Moves to a place from 0 to 1 along the axis, or to a round value near it.
    pub fn move_to(&self, scenario: &mut Scenario, place: f64) {
        let value = self.axis.value(place.clamp(0.0, 1.0));
        let round = if self.axis.log { format::round(value, 2) } else { (100.0 * value).round() / 100.0 };
        self.set(scenario, if self.axis.unit.is_whole() { round.round() } else { round });
    }

    /// From 0 to 1.
    pub fn place(&self) -> f64 {
        self.axis.place(self.here).clamp(0.0, 1.0)
    }

    pub fn places(&self, count: usize) -> Places {
        let whole = |value: f64| if self.axis.unit.is_whole() { value.round() } else { format::round(value, 6) };
        let mut values: Vec<f64> = self.axis.spread(count).into_iter().map(whole).collect();
        values.dedup();
        Places { against: self.against, in_seconds: self.axis.unit == Unit::Seconds, values }
    }
}
