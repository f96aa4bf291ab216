//! A few small caches on the same requests, run by the real policy code.

use crate::engine::{Case, Plan, Subject, name_of, observed};
use crate::report::frames::{Block, Column, FrameTable, Held};
use crate::scenario::{Capacity, LONGEST_WALK, Limit, Popularity, View, WALK_OBJECTS, sequence};
use crate::series::Policy;
use crate::sim::{Cache, Insides, Outcome, Request, Source, request_for};
use crate::sorting::LeanSort;
use crate::workload::Freshness;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Drawn,
    /// The user's, of the twelve objects that are drawn from, which keep their popularity.
    Letters,
    /// The user's, under any names. An object is as popular as it is among them.
    Words,
}

/// Objects go by their place among the walk's names.
#[derive(Clone, Debug, PartialEq)]
pub struct Side {
    pub policy: Policy,
    /// A hash of all that decides what it does.
    pub name: u64,
    pub insides: Insides,
    /// For each held object, how many more requests it could serve, if that is limited.
    pub lives_left: Vec<(usize, Option<u64>)>,
    /// For every request so far.
    pub outcomes: Vec<Outcome>,
    /// The same, or none where nothing shows the frames.
    pub columns: Vec<Column>,
    /// By the latest request, and why.
    pub evicted: Vec<usize>,
    why: &'static str,
    /// Those that the policy could as well have evicted.
    pub tied: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Walk {
    pub origin: Origin,
    pub names: Vec<String>,
    /// Both past and to come.
    pub requests: Vec<usize>,
    pub made: usize,
    /// Whether the next request is to be guessed.
    pub is_asked: bool,
    pub slots: usize,
    pub sides: Vec<Side>,
}

impl Side {
    pub fn holds(&self, object: usize) -> bool {
        self.lives_left.iter().any(|&(held, _)| held == object)
    }

    pub fn hits(&self) -> usize {
        self.outcomes.iter().filter(|&&outcome| outcome == Outcome::Hit).count()
    }

    pub fn faults(&self) -> usize {
        self.outcomes.len() - self.hits()
    }
}

impl Walk {
    pub fn coming(&self) -> Option<usize> {
        self.requests.get(self.made).copied()
    }

    /// What the latest request has done to a cache.
    pub fn event(&self, side: &Side) -> Option<String> {
        let object = self.requests[self.made.checked_sub(1)?];
        // "3 hits" would read as a count.
        let named = |&object: &usize| match &self.names[object] {
            number if number.bytes().all(|byte| byte.is_ascii_digit()) => format!("Page {number}"),
            word => word.clone(),
        };
        let (name, gone): (String, Vec<String>) = (named(&object), side.evicted.iter().map(named).collect());
        let eviction = match &gone[..] {
            [] => String::new(),
            [one] => format!(" {one} goes: {}.", side.why),
            _ => format!(" {} go.", gone.join(" and ")),
        };
        Some(match side.outcomes.last() {
            Some(Outcome::Hit) => format!("{name} hits."),
            Some(Outcome::Stale) => format!("{name} was held, but stale: it is fetched again."),
            _ if side.holds(object) => format!("{name} misses.{eviction}"),
            _ => format!("{name} misses, and is not admitted.{eviction}"),
        })
    }
}

/// The scenario with the walk's own catalogue and cache.
pub fn shrunk(plan: &Plan) -> Plan {
    let viewed = plan.with(|viewed| viewed.view = View::Step);
    let plan = crate::view::as_viewed(observed::resolved(&viewed).as_deref().unwrap_or(&viewed)).0;
    plan.with(|small| {
        (small.traffic.popularity, small.traffic.n) = (Popularity::Zipf, WALK_OBJECTS.len() as u64);
        (small.traffic.size, small.traffic.rate) = (None, plan.request_rate());
        small.traffic.seen.clear();
        // The board counts whole requests.
        if let Freshness::Timed(requests) = plan.freshness(plan.cache.f) {
            small.cache.f = Limit::requests((requests.round() as u64).max(1));
        }
        small.cache.c = Capacity::Objects(plan.walk.slots);
        small.pins = Default::default();
    })
}

/// The requests, ready for a cache of any size.
pub(super) struct Script {
    pub origin: Origin,
    names: Vec<String>,
    pub requests: Vec<Request>,
    pub case: Case,
}

impl Script {
    pub fn of(plan: &Plan) -> Self {
        let typed = sequence::names(&plan.walk.sequence);
        let mut names: Vec<String> = WALK_OBJECTS.chars().map(String::from).collect();
        let origin = match typed.iter().all(|name| names.contains(name)) {
            _ if typed.is_empty() => Origin::Drawn,
            true => Origin::Letters,
            false => Origin::Words,
        };
        names.retain(|_| origin != Origin::Words);
        let mut number = |name: String| {
            names.iter().position(|known| *known == name).unwrap_or_else(|| {
                names.push(name);
                names.len() - 1
            })
        };
        let objects: Vec<usize> = typed.into_iter().map(&mut number).collect();
        let case = Subject::new(&shrunk(plan).with(|small| small.traffic.n = names.len() as u64)).at(plan.walk.slots);
        let mut script = Self { origin, names, requests: Vec::new(), case };
        match origin {
            Origin::Drawn => Source::new(&script.case.subject.workload, plan.simulation.seed, true, 0)
                .fill(&mut script.requests, LONGEST_WALK as usize),
            _ => script.requests = script.requests_for(&objects),
        }
        let mut upcoming = vec![None; script.names.len()];
        for request in script.requests.iter_mut().rev() {
            request.next_use = upcoming[request.key as usize].replace(request.now).unwrap_or(request.next_use);
        }
        script
    }

    fn requests_for(&self, objects: &[usize]) -> Vec<Request> {
        let segment = &self.case.subject.workload.segments()[0];
        let mut counts = vec![0u32; self.names.len()];
        objects.iter().for_each(|&object| counts[object] += 1);
        let request = |(&object, now): (&usize, u64)| {
            if self.origin == Origin::Letters {
                return request_for(segment, object as u64 + 1, now, true);
            }
            let rank = counts.iter().filter(|&&count| count > counts[object]).count() as u64 + 1;
            let p = f64::from(counts[object]) / objects.len() as f64;
            Request { key: object as u64, p, ..request_for(segment, rank, now, false) }
        };
        objects.iter().zip(0..).map(request).collect()
    }

    fn cache(&self, policy: Policy, slots: u64) -> Box<dyn Cache> {
        (policy.spec().build)(&self.case.subject.at(slots).setup())
    }

    pub fn objects(&self) -> usize {
        (0..self.names.len() as u64).filter(|&key| self.requests.iter().any(|request| request.key == key)).count()
    }

    /// Over all the requests.
    pub fn faults(&self, policy: Policy, slots: u64) -> usize {
        let mut outcomes = Vec::new();
        self.cache(policy, slots).serve(&self.requests, &mut outcomes);
        outcomes.into_iter().filter(|&outcome| outcome != Outcome::Hit).count()
    }

    fn run(&self, policy: Policy, made: usize, name: u64, has_frames: bool) -> Side {
        let mut cache = self.cache(policy, self.case.capacity);
        let (lives_left, outcomes, columns, evicted, why, tied) = Default::default();
        let mut side =
            Side { policy, name, insides: cache.insides(), lives_left, outcomes, columns, evicted, why, tied };
        let (mut frames, mut outcome) = (vec![None; self.case.capacity as usize], Vec::new());
        let unwatched = if has_frames { 0 } else { made.saturating_sub(1) };
        cache.serve(&self.requests[..unwatched], &mut side.outcomes);
        side.insides = cache.insides();
        for request in &self.requests[unwatched..made] {
            cache.serve(&[*request], &mut outcome);
            let before = std::mem::replace(&mut side.insides, cache.insides());
            let life_left =
                |expires: u64| Some(expires.saturating_sub(request.now + 1)).filter(|&left| left <= LONGEST_WALK);
            side.lives_left =
                cache.held().into_iter().map(|(key, expires)| (key as usize, life_left(expires))).collect();
            side.evicted.clear();
            for lane in before.lanes.iter().filter(|lane| !lane.is_ghost) {
                for &(key, _) in &lane.entries {
                    if !side.holds(key as usize) {
                        side.evicted.push(key as usize);
                        side.why = lane.why;
                    }
                }
            }
            refill(&mut frames, &side, request.key as usize);
            let is_at_hand = |frame: &Option<Held>| frame.map(|held| held.object as u64) == side.insides.hand;
            let hand = side
                .insides
                .hand
                .and(frames.iter().position(Option::is_none).or_else(|| frames.iter().position(is_at_hand)));
            side.columns.extend(has_frames.then(|| Column {
                frames: frames.clone(),
                hand,
                is_fault: outcome[0] != Outcome::Hit,
            }));
            side.outcomes.push(outcome[0]);
        }
        side.lives_left.sort_short(Ord::cmp);
        let is_done_with = |object: &usize| self.requests[made..].iter().all(|request| request.key != *object as u64);
        if policy.spec().knows_future && side.evicted.iter().any(is_done_with) {
            let earlier = side
                .lives_left
                .iter()
                .map(|held| held.0)
                .filter(|&object| object as u64 != self.requests[made - 1].key);
            (side.tied, side.why) = (earlier.filter(is_done_with).collect(), "it is never needed again");
        }
        side
    }

    /// The page has no table of frames for drawn requests, but its quiz lays objects out by their frames.
    pub fn walk(&self, plan: &Plan) -> Walk {
        self.walk_to(plan, plan.walk.step as usize, self.origin != Origin::Drawn || plan.page.guess)
    }

    fn walk_to(&self, plan: &Plan, made: usize, has_frames: bool) -> Walk {
        let made = made.min(self.requests.len());
        let side =
            |&policy: &Policy| self.run(policy, made, name_of(&(&self.case, &plan.walk.sequence, policy)), has_frames);
        Walk {
            origin: self.origin,
            names: self.names.clone(),
            requests: self.requests.iter().map(|request| request.key as usize).collect(),
            made,
            is_asked: plan.page.guess,
            slots: plan.walk.slots as usize,
            sides: plan.walk.policies.iter().map(side).collect(),
        }
    }
}

/// An object keeps its frame. A new one takes its victim's, or else the first that is empty.
fn refill(frames: &mut [Option<Held>], side: &Side, requested: usize) {
    let has_left = |frame: &Option<Held>| frame.is_some_and(|held| !side.holds(held.object));
    let is_new = side.holds(requested) && frames.iter().flatten().all(|held| held.object != requested);
    let free = frames.iter().position(has_left).or_else(|| frames.iter().position(Option::is_none));
    frames.iter_mut().filter(|frame| has_left(frame)).for_each(|frame| *frame = None);
    if let Some(free) = free.filter(|_| is_new) {
        frames[free] = Some(Held { object: requested, mark: 0 });
    }
    let entries = || side.insides.lanes.iter().filter(|lane| !lane.is_ghost).flat_map(|lane| &lane.entries);
    for held in frames.iter_mut().flatten() {
        held.mark = entries().find(|entry| entry.0 == held.object as u64).map_or(0, |entry| entry.1);
    }
}

pub fn walk(plan: &Plan) -> Walk {
    Script::of(plan).walk(plan)
}

/// For export: the user's requests to their end, or a page of drawn ones. It gives away nothing that is to be guessed.
pub fn table(plan: &Plan) -> FrameTable {
    const DRAWN_FOR_A_PAGE: usize = 20;
    let (script, step) = (Script::of(plan), plan.walk.step as usize);
    let length = if script.origin == Origin::Drawn { step.max(DRAWN_FOR_A_PAGE) } else { script.requests.len() };
    let Walk { names, mut requests, slots, sides, .. } =
        script.walk_to(plan, if plan.page.guess { step } else { length }, true);
    requests.truncate(length);
    let block = |side: Side| Block { policy: side.policy.label(), marks: side.insides.marks, columns: side.columns };
    let rules = super::rules::all(plan, script.origin);
    FrameTable { names, requests, frames: slots, rules, blocks: sides.into_iter().map(block).collect() }
}
