//! The Step through view: a dozen objects and two small caches, run by the real policy code.

use crate::engine::measure::{measure_at, refusal};
use crate::engine::subject::{Case, Focus, Subject};
use crate::engine::work::Work;
use crate::report::{Axis, Figure, Line, Point, Report, Role, Sentence, Stroke, Style, Unit};
use crate::scenario::{Capacity, Limit, Popularity, Scenario};
use crate::scenario::{LONGEST_WALK, WALK_OBJECTS};
use crate::series::{Policy, Series};
use crate::sim::{Outcome, Request, Source, request_for};
use crate::spelling::format;
use crate::workload::Freshness;

/// One slot of a cache. An object keeps its slot while it is held, so that the eye can follow it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Held {
    pub object: char,
    /// How many more requests it could serve, if that is limited.
    pub life_left: Option<u64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Side {
    pub policy: Policy,
    pub slots: Vec<Option<Held>>,
    /// For every request so far.
    pub outcomes: Vec<Outcome>,
    /// By the latest request.
    pub evicted: Vec<char>,
}

impl Side {
    pub fn hits(&self) -> usize {
        self.outcomes.iter().filter(|&&outcome| outcome == Outcome::Hit).count()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Walk {
    /// Those made and those to come.
    pub requests: Vec<char>,
    pub made: usize,
    pub sides: [Side; 2],
}

fn letter(key: u64) -> char {
    char::from(WALK_OBJECTS.as_bytes()[key as usize])
}

/// The scenario with the walk's own catalogue and cache.
pub(super) fn shrunk(scenario: &Scenario) -> Scenario {
    scenario.with(|small| {
        small.traffic.popularity = Popularity::Zipf;
        small.traffic.n = WALK_OBJECTS.len() as u64;
        small.traffic.size = None;
        small.traffic.rate = scenario.request_rate();
        // The board counts whole requests.
        if let Freshness::Timed(requests) = scenario.freshness(scenario.cache.f) {
            small.cache.f = Limit::requests((requests.round() as u64).max(1));
        }
        small.cache.c = Capacity::Objects(scenario.walk.slots);
        small.pin = None;
    })
}

fn case(scenario: &Scenario) -> Case {
    Subject::new(&shrunk(scenario)).at(scenario.walk.slots)
}

fn requests(scenario: &Scenario, case: &Case) -> Vec<Request> {
    let workload = &case.subject.workload;
    let mut requests = Vec::new();
    if scenario.walk.sequence.is_empty() {
        Source::new(workload, scenario.simulation.seed, true, 0).fill(&mut requests, LONGEST_WALK as usize);
    } else {
        let places = scenario.walk.sequence.chars().filter_map(|object| WALK_OBJECTS.find(object));
        requests.extend(
            places.zip(0..).map(|(place, now)| request_for(&workload.segments()[0], place as u64 + 1, now, true)),
        );
    }
    let mut upcoming = [None; WALK_OBJECTS.len()];
    for request in requests.iter_mut().rev() {
        request.next_use = upcoming[request.key as usize].replace(request.now).unwrap_or(request.next_use);
    }
    requests
}

fn run(policy: Policy, case: &Case, requests: &[Request]) -> Side {
    let mut side =
        Side { policy, slots: vec![None; case.capacity as usize], outcomes: Vec::new(), evicted: Vec::new() };
    let Some(mut cache) = policy.simulation().and_then(Series::spec).map(|spec| (spec.build)(&case.setup())) else {
        return side;
    };
    let mut outcome = Vec::new();
    for request in requests {
        cache.serve(&[*request], &mut outcome);
        side.outcomes.push(outcome[0]);
        let held = cache.held();
        let is_gone = |copy: &mut Held| held.iter().all(|&(key, _)| letter(key) != copy.object);
        side.evicted = side.slots.iter_mut().filter_map(|slot| slot.take_if(is_gone)).map(|copy| copy.object).collect();
        for (key, expires) in held {
            let own = side.slots.iter().position(|slot| slot.is_some_and(|copy| copy.object == letter(key)));
            let life_left = Some(expires.saturating_sub(request.now + 1)).filter(|&left| left <= LONGEST_WALK);
            if let Some(place) = own.or_else(|| side.slots.iter().position(Option::is_none)) {
                side.slots[place] = Some(Held { object: letter(key), life_left });
            }
        }
    }
    side
}

pub fn walk(scenario: &Scenario) -> Walk {
    let case = case(scenario);
    let requests = requests(scenario, &case);
    let made = requests.len().min(scenario.walk.step as usize);
    Walk {
        sides: scenario.walk.pair.map(|policy| run(policy, &case, &requests[..made])),
        requests: requests.iter().map(|request| letter(request.key)).collect(),
        made,
    }
}

pub fn report(scenario: &Scenario, work: &mut Work) -> Report {
    let (case, walk) = (case(scenario), walk(scenario));
    let end = [20.0, 50.0, 100.0, 200.0, 500.0, 1000.0]
        .into_iter()
        .find(|&end| end >= walk.made as f64)
        .unwrap_or(LONGEST_WALK as f64);
    let x = Axis::linear("requests", "Requests", Unit::Count).over(0.0, end);
    let mut lines = Vec::new();
    for (index, side) in walk.sides.iter().enumerate() {
        let (policy, mut hits) = (side.policy, 0.0);
        let running = side.outcomes.iter().zip(1..).map(|(&outcome, made): (_, u32)| {
            hits += f64::from(u8::from(outcome == Outcome::Hit));
            Point::at(f64::from(made), hits / f64::from(made))
        });
        let style = Style::line(policy.row().colour, [Stroke::Solid, Stroke::Dashed][index]);
        lines.push(Line::new(format!("running{}", index + 1), format!("{} so far", policy.label()), style, running));
        // Where no formula is exact, a long simulation stands in.
        let exact = policy.exact().filter(|series| refusal(*series, &case).is_none());
        let Some(series) = exact.or(policy.simulation()) else { continue };
        let measurement = measure_at(series, &case, &[Focus::Requests], work);
        let label = format!("{}, {}", policy.label(), if series.is_exact() { "exact" } else { "long run" });
        let level = measurement
            .first()
            .into_iter()
            .flat_map(|value| [0.0, walk.made as f64, end].map(|x| Point::at(x, value.hit)));
        lines.push(Line {
            pending: measurement.pending,
            ..Line::new(format!("steady{}", index + 1), label, Style::line(policy.row().colour, Stroke::Wide), level)
        });
    }
    let y = Axis::linear("hit", "Hit rate", Unit::Share).over(0.0, 1.0);
    let figure =
        Figure::new("running", "The running hit rate", Role::Main, x, y, lines).with_cursor(walk.made as f64, "");
    let [first, second] = walk.sides.each_ref().map(|side| (side.policy.label(), side.hits()));
    let answer = match walk.made {
        0 => Sentence::plain(format!(
            "Two empty caches of {} are about to serve the same requests.",
            format::counted(scenario.walk.slots as f64, "slot")
        )),
        made => Sentence::new(
            format!("After {}, ", format::counted(made as f64, "request")),
            format!("{} has {} and {} has {}", first.0, format::counted(first.1 as f64, "hit"), second.0, second.1),
            ".",
        ),
    };
    let source = if scenario.walk.sequence.is_empty() {
        "The requests are drawn from"
    } else {
        "The requests are your own. The pale lines show the long run under"
    };
    let details = vec![format!(
        "{source} a Zipf law with α = {} over twelve objects, of which A is the most popular.",
        scenario.traffic.alpha
    )];
    Report { answer, details, figures: vec![figure], ..Report::default() }
}
