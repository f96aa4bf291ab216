//! A workload made ready for measuring, and what to read from each measurement.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use super::work::job_key;
use crate::import::TraceFacts;
use crate::model::che::Clock;
use crate::model::{Hint, Model, Problem, Rate, Solution, Wanted, oversize, short_trace};
use crate::scenario::{LARGEST_CAPACITY, Limit, Scenario};
use crate::series::Series;
use crate::server::Contents;
use crate::sim::replay::Expiry;
use crate::sim::{NEVER, Setup};
use crate::workload::{Detail, Freshness, Group, Miniature, TICKS_PER_SECOND, Workload};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Focus {
    Requests,
    Bytes,
    Class(usize),
    /// Not a hit rate: the share of the cache's contents that is of this class.
    Part(usize),
    /// A simulation also counts this many keys on either side, which are all but as popular.
    Object {
        key: u64,
        neighbours: u64,
    },
}

impl Focus {
    pub fn overall(of_bytes: bool) -> Self {
        if of_bytes { Self::Bytes } else { Self::Requests }
    }

    pub fn keys(self, workload: &Workload) -> Range<u64> {
        match self {
            Self::Requests | Self::Bytes => 0..workload.objects(),
            Self::Class(class) | Self::Part(class) => workload.keys_of(class),
            Self::Object { key, neighbours } => key - neighbours..key + neighbours + 1,
        }
    }

    pub fn words(self) -> [u64; 2] {
        match self {
            Self::Requests => [u64::MAX, 0],
            Self::Bytes => [u64::MAX, 1],
            Self::Class(class) => [u64::MAX - 1, class as u64],
            Self::Part(class) => [u64::MAX - 2, class as u64],
            Self::Object { key, neighbours } => [key, neighbours],
        }
    }
}

/// How a trace is replayed.
#[derive(Clone, Copy)]
pub struct Replayed {
    pub requests: u64,
    pub expiry: Expiry,
    /// The idle timeout, if it goes by the trace's own times.
    pub idle_seconds: Option<f64>,
    pub warm_up: f64,
    /// The largest object's size.
    pub largest: u64,
}

/// Requests a second, for a policy that reads the clock where the user has given no rate.
pub const USUAL_RATE: f64 = 10_000.0;

impl Replayed {
    fn new(scenario: &Scenario, trace: &TraceFacts) -> Self {
        let by_own_times = |limit: Limit| match limit {
            Limit::Seconds(seconds) if trace.seconds.is_some() && scenario.traffic.rate.is_none() => Some(seconds),
            _ => None,
        };
        let idle_seconds = by_own_times(scenario.cache.idle);
        let expiry = match (by_own_times(scenario.cache.f), scenario.freshness(scenario.cache.f)) {
            (Some(seconds), _) => Expiry::Seconds(seconds),
            (_, Freshness::Uniform(requests)) => Expiry::Requests(requests),
            _ if idle_seconds.is_some() => Expiry::Seconds(f64::INFINITY),
            _ => Expiry::Never,
        };
        let warm_up = scenario.simulation.warm_up;
        Self { requests: trace.tabled_requests, expiry, idle_seconds, warm_up, largest: trace.largest }
    }

    fn words(self) -> [u64; 4] {
        let expiry = match self.expiry {
            Expiry::Seconds(seconds) => seconds.to_bits(),
            Expiry::Requests(limit) => limit,
            Expiry::Never => 0,
        };
        [self.requests, expiry, self.idle_seconds.map_or(0, f64::to_bits), self.warm_up.to_bits()]
    }
}

pub struct Subject {
    pub workload: Workload,
    /// Whether objects take their size in the cache.
    pub by_bytes: bool,
    /// If sizes are a server's memory setting, what it stores.
    pub server: Option<Contents>,
    /// Requests a second.
    pub rate: f64,
    pub of_bytes: bool,
    pub replayed: Option<Replayed>,
    pub admission: f64,
    pub seed: u64,
    pub requests: Option<u64>,
    quick: OnceCell<Vec<Group>>,
    fine: OnceCell<Vec<Group>>,
    fingerprint: OnceCell<u64>,
}

/// A subject and a cache size: one point of a curve.
#[derive(Clone)]
pub struct Case {
    pub subject: Rc<Subject>,
    pub capacity: u64,
}

impl Subject {
    pub fn new(scenario: &Scenario) -> Rc<Self> {
        Self::with_workload(scenario, scenario.workload())
    }

    pub fn with_workload(scenario: &Scenario, workload: Workload) -> Rc<Self> {
        let trace = scenario.own_data().and_then(|data| data.trace.as_ref()).filter(|_| scenario.replays());
        let replayed = trace.map(|trace| Replayed::new(scenario, trace));
        let workload = match replayed {
            Some(replayed) => short_trace::with_effective_lives(workload, replayed.requests as f64),
            None => workload,
        };

        let (quick, fine, fingerprint) = Default::default();
        Rc::new(Self {
            workload,
            by_bytes: scenario.objects_take_bytes(),
            server: scenario.contents().filter(|_| scenario.by_bytes()),
            rate: scenario.request_rate().unwrap_or(USUAL_RATE),
            of_bytes: scenario.plot.of_bytes,
            replayed,
            admission: scenario.cache.admission,
            seed: scenario.simulation.seed,
            requests: scenario.simulation.requests,
            quick,
            fine,
            fingerprint,
        })
    }

    pub fn in_miniature(&self, miniature: &Miniature) -> Rc<Self> {
        let (quick, fine, fingerprint) = Default::default();
        Rc::new(Self {
            workload: miniature.workload.clone(),
            rate: self.rate * miniature.pace,
            quick,
            fine,
            fingerprint,
            ..*self
        })
    }

    pub fn at(self: &Rc<Self>, capacity: u64) -> Case {
        Case { subject: Rc::clone(self), capacity }
    }

    /// At a size as the user gives it, which for a server is its memory.
    pub fn sized(self: &Rc<Self>, size: u64) -> Case {
        self.at(self.server.map_or(size, |server| server.objects_in(size)))
    }

    /// The size, as the user gives it, past which a cache gains nothing.
    pub fn largest_size(&self) -> f64 {
        let space = self.workload.useful_space();
        self.server.map_or(space, |server| server.memory_for(space as u64) as f64).min(LARGEST_CAPACITY as f64)
    }

    pub fn quick(&self) -> &[Group] {
        self.quick.get_or_init(|| self.workload.groups(Detail::Quick))
    }

    pub fn fine(&self) -> &[Group] {
        self.fine.get_or_init(|| self.workload.groups(Detail::Fine))
    }

    pub fn fingerprint(&self) -> u64 {
        *self.fingerprint.get_or_init(|| {
            let replayed = self.replayed.map_or([0; 4], Replayed::words);
            let server = self.server.map_or([0; 2], |server| [server.footprint(), server.objects_in(1 << 40)]);
            let settings = [
                u64::from(self.by_bytes),
                u64::from(self.of_bytes),
                self.admission.to_bits(),
                self.rate.to_bits(),
                self.seed,
                self.requests.unwrap_or(0),
            ];
            job_key("subject", &[&[self.workload.fingerprint()][..], &replayed, &server, &settings].concat())
        })
    }
}

impl Case {
    pub fn words(&self) -> [u64; 2] {
        [self.subject.fingerprint(), self.capacity]
    }

    /// How long, in requests, an object stays in an LRU cache after its last request: Che's characteristic time.
    pub fn time(&self) -> f64 {
        let capacity = self.capacity as f64;
        let fitting = oversize::without(self.subject.quick(), capacity);
        Clock::Che.fill_in(&self.subject.workload, &fitting, capacity, &mut Hint::default()).time
    }

    /// Whether some objects are larger than the cache.
    pub fn has_oversize(&self) -> bool {
        self.capacity > 0 && self.subject.workload.segments().iter().any(|segment| segment.space > self.capacity)
    }

    /// The series, or its corrected form where it is known to be far off.
    pub fn suited(&self, series: Series) -> Series {
        let corrected = series.entry().with_oversize.filter(|_| self.has_oversize());
        corrected.and_then(Series::named).unwrap_or(series)
    }

    pub fn problem<'a>(&'a self, groups: &'a [Group]) -> Problem<'a> {
        let Subject { ref workload, of_bytes, admission, .. } = *self.subject;
        Problem { for_bytes: of_bytes, admission, ..Problem::new(workload, groups, self.capacity as f64) }
    }

    pub fn setup(&self) -> Setup {
        let objects = self.subject.workload.objects();
        // An array by key is quicker than a hash table, and is used where it is no larger.
        let slots =
            self.capacity / self.subject.workload.segments().iter().map(|segment| segment.space).max().unwrap_or(1);
        let is_dense =
            objects <= slots.saturating_mul(16).clamp(4096, 1 << 24) && !self.subject.workload.locality.has_turnover();
        let dense_keys = is_dense.then_some(objects as usize);
        let mean_space: f64 =
            self.subject.workload.segments().iter().map(|segment| segment.mass * segment.space as f64).sum();
        let objects_held = (self.capacity as f64 / mean_space).round() as u64;
        let objects_held =
            if self.subject.workload.locality.has_turnover() { objects_held } else { objects_held.min(objects) };
        let is_by_ticks = self.subject.replayed.is_some_and(|replayed| matches!(replayed.expiry, Expiry::Seconds(_)));
        let idle = match self.subject.replayed.and_then(|replayed| replayed.idle_seconds) {
            Some(seconds) => (seconds * TICKS_PER_SECOND).round(),
            // It is still there for the last of those requests.
            None => self.subject.workload.idle.round() + 1.0,
        };
        Setup {
            idle: (idle as u64).clamp(1, NEVER),
            ticks_per_second: if is_by_ticks { TICKS_PER_SECOND } else { self.subject.rate },
            capacity: self.capacity,
            objects_held,
            dense_keys,
            seed: self.subject.seed,
            admission: self.subject.admission,
        }
    }

    /// A formula's value for each focus; none for an object that the workload lacks.
    pub fn evaluate(
        &self,
        model: Model,
        groups: &[Group],
        foci: &[Focus],
        hint: &mut Hint,
    ) -> Result<Vec<Option<Rate>>, String> {
        let workload = &self.subject.workload;
        let key_of = |focus: &Focus| if let Focus::Object { key, .. } = *focus { Some(key) } else { None };
        let has = |key: &u64| *key < workload.objects() && workload.probe(*key).p > 1e-100;
        let probes: Vec<u64> = foci.iter().filter_map(key_of).filter(has).collect();
        let with_probes: Vec<Group>;
        let groups = if probes.is_empty() {
            groups
        } else {
            with_probes = groups.iter().copied().chain(probes.iter().map(|&key| workload.probe(key))).collect();
            &with_probes
        };
        let is_overall =
            |focus: &Focus| *focus == Focus::Requests || (*focus == Focus::Bytes && !workload.sizes_differ());
        let wanted = if foci.iter().all(is_overall) && self.subject.replayed.is_none() {
            Wanted::Overall
        } else if foci.iter().all(|focus| key_of(focus).is_some()) {
            Wanted::Probes
        } else {
            Wanted::EachGroup
        };
        if wanted == Wanted::Probes && probes.is_empty() {
            return Err("that rank is beyond the catalogue, or is requested less than once in 10¹⁰⁰".into());
        }
        let mut solution = model(&Problem { probes: &probes, wanted, ..self.problem(groups) }, hint)?;
        if let Some(replayed) = self.subject.replayed {
            solution.start_cold(replayed.requests as f64, replayed.warm_up);
        }
        let mut own = solution.probes(probes.len()).iter();
        let read = |focus: &Focus| match *focus {
            Focus::Requests => Some(solution.overall()),
            Focus::Bytes => Some(solution.mean(|group| group.size)),
            Focus::Class(class) => Some(solution.mean(|group| f64::from(u8::from(group.class == class)))),
            Focus::Part(class) => Some(part(&solution, class)),
            Focus::Object { key, .. } => has(&key).then(|| own.next().copied()).flatten(),
        };
        Ok(foci.iter().map(read).collect())
    }
}

/// A class's share of the space that fresh copies take.
fn part(solution: &Solution, class: usize) -> Rate {
    let mut spaces = [0.0; 2];
    for (group, rate) in solution.groups.iter().zip(&solution.rates) {
        spaces[usize::from(group.class != class)] += group.weight * group.space * rate.hit;
    }
    Rate::from_odds(spaces[0], spaces[1])
}
