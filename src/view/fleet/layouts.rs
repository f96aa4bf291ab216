//! The three layouts of a fleet: their names, their looks and their figures.

use crate::engine::fleet::{Flows, Layout, Simulated};
use crate::engine::{Demand, Partial, Plan};
use crate::report::{Arrangement, Colour, Marker, Point, Stroke, Tile};
use crate::scenario::Measure;
use crate::spelling::format;
use crate::view::amount;

pub struct Choice {
    pub layout: Layout,
    pub id: &'static str,
    /// The second level's size in the unit of C, or 0.
    pub(super) second_size: u64,
    pub(super) title: &'static str,
    pub(super) colour: Colour,
    pub(super) stroke: Stroke,
    pub(super) marker: Marker,
}

pub fn choices(plan: &Plan) -> [Choice; 3] {
    let size = plan.amount(plan.second_capacity());
    let shielded = Layout::Shielded(plan.converted_room().map_or(size, |room| room.objects_in(size)));
    [
        (Layout::Separate, "separate", "Separate", Colour::Blue, Stroke::Solid, Marker::Circle),
        (Layout::Hashed, "hashed", "Shared by hash", Colour::Orange, Stroke::Dashed, Marker::Square),
        (shielded, "shielded", "Two levels", Colour::Green, Stroke::DashDot, Marker::Diamond),
    ]
    .map(|(layout, id, title, colour, stroke, marker)| {
        let second_size = if layout == shielded { size } else { 0 };
        Choice { layout, id, second_size, title, colour, stroke, marker }
    })
}

impl Choice {
    /// In the plan's measure. A hit is one at either level.
    pub fn y(&self, plan: &Plan, caches: u64, flows: Flows) -> f64 {
        self.read(plan, plan.plot.y, caches, flows)
    }

    fn read(&self, plan: &Plan, measure: Measure, caches: u64, Flows { passed, origin }: Flows) -> f64 {
        let second = Some(self.second_size).filter(|&size| size > 0);
        let bytes = caches as f64 * plan.in_bytes(plan.capacity()) + second.map_or(0.0, |size| plan.in_bytes(size));
        let hit_time = plan.costs.hit_time.unwrap_or(0.0);
        let detour = (second_level_time(plan) - hit_time) * (passed - origin);
        plan.origin().read(measure, Demand::of_misses(origin), bytes)
            + if measure == Measure::Latency { detour } else { 0.0 }
    }

    pub(super) fn point(&self, plan: &Plan, caches: u64, Simulated { first, overall, .. }: Simulated) -> Point {
        let y = |passed: f64, origin: f64| self.y(plan, caches, Flows { passed, origin });
        let ends = first
            .demands()
            .zip(overall.demands())
            .map(|(passed, origin)| [0, 1].map(|end| y(passed[end].misses, origin[end].misses)));
        let interval = ends.map(|[one, other]| (one.min(other), one.max(other)));
        Point { interval, scale: overall.scale, ..Point::at(caches as f64, y(first.miss, overall.miss)) }
    }

    fn about(&self, plan: &Plan) -> String {
        let total = plan.levels.edges as f64 * plan.capacity() as f64;
        let in_all = amount(plan, total + self.second_size as f64);
        match self.layout {
            Layout::Separate => format!("{in_all}; any cache gets any request"),
            Layout::Hashed => format!("{in_all}; one place for each object"),
            Layout::Shielded(_) => format!("{in_all} with the shared level"),
        }
    }

    fn latency(&self, plan: &Plan, flows: Flows) -> Tile {
        let (demand, label) = (Demand::of_misses(flows.origin), "Mean latency");
        if plan.origin().is_overloaded(demand) {
            return Tile::new(label, "unbounded", "");
        }
        if plan.lack(Measure::Latency).is_some() {
            return Tile::new(label, format::percent(flows.delay(plan.levels.hop), 2), "of a miss's time");
        }
        let note = match self.layout {
            Layout::Separate => String::new(),
            Layout::Hashed => "if a hit is as quick".into(),
            Layout::Shielded(_) => format!("{} at the second level", format::duration(second_level_time(plan))),
        };
        Tile::new(label, format::duration(self.read(plan, Measure::Latency, plan.levels.edges, flows)), note)
    }

    pub(super) fn arrangement(&self, plan: &Plan, flows: Flows, run: &Partial<Simulated>) -> Arrangement {
        let (caches, demand) = (plan.levels.edges, Demand::of_misses(flows.origin));
        let simulated = match run.output {
            Some(found) => format!("simulated {}", format::percent(found.overall.hit, 3)),
            None => if run.is_done() { "not simulated" } else { "simulated …" }.into(),
        };
        let is_overloaded = plan.origin().is_overloaded(demand);
        let load = match (plan.request_rate(), plan.origin().utilisation(demand)) {
            (None, _) => Tile::new("Origin's load", format::percent(flows.origin, 3), "of requests"),
            (Some(_), busy) => {
                let note = busy.map(|busy| {
                    if is_overloaded { "overloaded".into() } else { format!("{} busy", format::percent(busy, 2)) }
                });
                Tile::new(
                    "Origin's load",
                    format!("{}/s", format::number(plan.origin().load(demand), 3)),
                    note.unwrap_or_default(),
                )
            }
        };
        let mut tiles = vec![
            Tile::new("Hit rate", format::percent(1.0 - flows.origin, 3), simulated),
            load,
            self.latency(plan, flows),
        ];
        if plan.lack(Measure::Cost).is_none() {
            tiles.push(Tile::new("Cost a month", format::number(self.read(plan, Measure::Cost, caches, flows), 3), ""));
        }
        Arrangement {
            id: self.id,
            title: self.title,
            about: self.about(plan),
            caches,
            is_hashed: self.layout == Layout::Hashed,
            has_second_level: matches!(self.layout, Layout::Shielded(_)),
            passed: flows.passed,
            origin: flows.origin,
            is_overloaded,
            tiles,
        }
    }
}

/// How long a hit in the second level takes, which is no less than one in the first.
fn second_level_time(plan: &Plan) -> f64 {
    (plan.levels.hop * plan.costs.miss_time.unwrap_or(0.0)).max(plan.costs.hit_time.unwrap_or(0.0))
}
