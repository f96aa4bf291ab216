//! The Step through view: a dozen objects and two small caches, run by the real policy code.

use crate::engine::{Case, Focus, Plan, Subject, Work, measure_at, refusal};
use crate::report::{Axis, Figure, Line, Point, Report, Role, Sentence, Stroke, Unit};
use crate::scenario::{Capacity, LONGEST_WALK, Limit, Popularity, WALK_OBJECTS};
use crate::series::{Policy, Series};
use crate::sim::{Insides, Outcome, Request, Source, request_for};
use crate::spelling::format;
use crate::workload::Freshness;

#[derive(Clone, Debug, PartialEq)]
pub struct Side {
    pub policy: Policy,
    pub insides: Insides,
    /// For each held object, how many more requests it could serve, if that is limited.
    pub lives_left: Vec<(char, Option<u64>)>,
    /// For every request so far.
    pub outcomes: Vec<Outcome>,
    /// By the latest request, and why.
    pub evicted: Vec<char>,
    why: &'static str,
}

impl Side {
    pub fn holds(&self, object: char) -> bool {
        self.lives_left.iter().any(|&(held, _)| held == object)
    }

    /// What the latest request, which was for `object`, has done.
    pub fn event(&self, object: char) -> String {
        let gone: Vec<String> = self.evicted.iter().map(char::to_string).collect();
        let eviction = match gone.len() {
            0 => String::new(),
            1 => format!(" {} goes: {}.", gone[0], self.why),
            _ => format!(" {} go.", gone.join(" and ")),
        };
        match self.outcomes.last() {
            Some(Outcome::Hit) => format!("{object} hits."),
            Some(Outcome::Stale) => format!("{object} was held, but stale: it is fetched again."),
            _ if self.holds(object) => format!("{object} misses.{eviction}"),
            _ => format!("{object} misses, and is not admitted.{eviction}"),
        }
    }

    pub fn bears_out(&self, guess: Guess) -> bool {
        let has_hit = self.outcomes.last() == Some(&Outcome::Hit);
        match guess {
            Guess::Hit => has_hit,
            Guess::Miss(None) => !has_hit && self.evicted.is_empty(),
            Guess::Miss(Some(victim)) => self.evicted.contains(&victim),
        }
    }

    pub fn hits(&self) -> usize {
        self.outcomes.iter().filter(|&&outcome| outcome == Outcome::Hit).count()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Walk {
    /// Both past and to come.
    pub requests: Vec<char>,
    pub made: usize,
    pub slots: usize,
    pub sides: [Side; 2],
}

/// What a request will do. A miss names the object that goes, if one does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Guess {
    Hit,
    Miss(Option<char>),
}

pub fn letter(key: u64) -> char {
    char::from(WALK_OBJECTS.as_bytes()[key as usize])
}

/// The scenario with the walk's own catalogue and cache.
pub(super) fn shrunk(plan: &Plan) -> Plan {
    plan.with(|small| {
        small.traffic.popularity = Popularity::Zipf;
        small.traffic.n = WALK_OBJECTS.len() as u64;
        small.traffic.size = None;
        small.traffic.rate = plan.request_rate();
        // The board counts whole requests.
        if let Freshness::Timed(requests) = plan.freshness(plan.cache.f) {
            small.cache.f = Limit::requests((requests.round() as u64).max(1));
        }
        small.cache.c = Capacity::Objects(plan.walk.slots);
        small.pin = None;
    })
}

fn case(plan: &Plan) -> Case {
    Subject::new(&shrunk(plan)).at(plan.walk.slots)
}

fn requests(plan: &Plan, case: &Case) -> Vec<Request> {
    let workload = &case.subject.workload;
    let mut requests = Vec::new();
    if plan.walk.sequence.is_empty() {
        Source::new(workload, plan.simulation.seed, true, 0).fill(&mut requests, LONGEST_WALK as usize);
    } else {
        let places = plan.walk.sequence.chars().filter_map(|object| WALK_OBJECTS.find(object));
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
    let (insides, lives_left, outcomes, evicted, why) = Default::default();
    let mut side = Side { policy, insides, lives_left, outcomes, evicted, why };
    let Some(mut cache) = policy.simulation().and_then(Series::spec).map(|spec| (spec.build)(&case.setup())) else {
        return side;
    };
    let Some((latest, earlier)) = requests.split_last() else { return Side { insides: cache.insides(), ..side } };
    cache.serve(earlier, &mut side.outcomes);
    let (before, mut outcome) = (cache.insides(), Vec::new());
    cache.serve(&[*latest], &mut outcome);
    side.outcomes.extend(outcome);
    side.insides = cache.insides();
    let life_left = |expires: u64| Some(expires.saturating_sub(latest.now + 1)).filter(|&left| left <= LONGEST_WALK);
    side.lives_left = cache.held().into_iter().map(|(key, expires)| (letter(key), life_left(expires))).collect();
    side.lives_left.sort_unstable();
    for lane in before.lanes.iter().filter(|lane| !lane.is_ghost) {
        for &(key, _) in &lane.entries {
            if !side.holds(letter(key)) {
                side.evicted.push(letter(key));
                side.why = lane.why;
            }
        }
    }
    side
}

pub fn walk(plan: &Plan) -> Walk {
    let case = case(plan);
    let requests = requests(plan, &case);
    let made = requests.len().min(plan.walk.step as usize);
    Walk {
        sides: plan.walk.pair.map(|policy| run(policy, &case, &requests[..made])),
        requests: requests.iter().map(|request| letter(request.key)).collect(),
        made,
        slots: plan.walk.slots as usize,
    }
}

#[inline(never)]
pub fn report(plan: &Plan, work: &mut Work) -> Report {
    let (case, walk) = (case(plan), walk(plan));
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
        let style = policy.row().colour.line([Stroke::Solid, Stroke::Dashed][index]);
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
            ..Line::new(format!("steady{}", index + 1), label, policy.row().colour.line(Stroke::Wide), level)
        });
    }
    let y = Axis::share("hit", "Hit rate");
    let figure = Figure::new("running", "The running hit rate", x, y, lines)
        .in_role(Role::Main)
        .with_cursor(walk.made as f64, "");
    let [first, second] = walk.sides.each_ref().map(|side| (side.policy.label(), side.hits()));
    let answer = match walk.made {
        0 => Sentence::plain(format!(
            "Two empty caches of {} are about to serve the same requests.",
            format::counted(plan.walk.slots as f64, "slot")
        )),
        made => Sentence::new(
            format!("After {}, ", format::counted(made as f64, "request")),
            format!("{} has {} and {} has {}", first.0, format::counted(first.1 as f64, "hit"), second.0, second.1),
            ".",
        ),
    };
    let source = if plan.walk.sequence.is_empty() {
        "The requests are drawn from"
    } else {
        "The requests are your own. The pale lines show the long run under"
    };
    let details = vec![format!(
        "{source} a Zipf law with α = {} over twelve objects, of which A is the most popular.",
        plan.traffic.alpha
    )];
    Report { answer, details, figures: vec![figure], ..Report::default() }
}
