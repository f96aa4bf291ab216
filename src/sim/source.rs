//! Streams of requests drawn from a workload.

use std::collections::VecDeque;

use hashbrown::HashMap;
use rand::RngExt;

use super::BATCH;
use super::cache::{NEVER, Request};
use super::locality::{Bursts, object_at};
use super::looping::Looping;
use crate::workload::{Rng, Sampler, Segment, Turns, Workload, seeded};

/// The request for the object at a place in a segment.
#[inline]
pub fn request_for(segment: &Segment, place: u64, now: u64, with_popularity: bool) -> Request {
    let life = segment.life(place as f64);
    Request {
        key: segment.first_key + place - 1,
        rank: segment.first_key + place - 1,
        space: segment.space,
        size: segment.size,
        now,
        expires: if life < NEVER as f64 { now + 1 + life as u64 } else { NEVER },
        p: if with_popularity { segment.probability(place as f64) } else { 0.0 },
        next_use: NEVER,
    }
}

/// One seed gives every policy the same requests.
pub struct Source {
    sampler: Sampler,
    rng: Rng,
    now: u64,
    arrivals: Option<Arrivals>,
    with_popularity: bool,
    foresight: Option<Foresight>,
    bursts: Option<Bursts>,
    looping: Option<Looping>,
    /// For how many ticks an object keeps its rank.
    life: f64,
}

/// Random times between requests. They have a generator of their own, which leaves the requests as they are.
struct Arrivals {
    rng: Rng,
    mean_ticks: f64,
}

impl Arrivals {
    fn wait(&mut self, pace: f64) -> u64 {
        (-libm::log(1.0 - self.rng.random::<f64>()) * self.mean_ticks / pace) as u64
    }
}

/// Requests drawn ahead of time, so that each can be told when its object is next wanted.
struct Foresight {
    length: usize,
    ahead: VecDeque<Request>,
    /// The position of the first of those.
    first: u64,
    /// Where each key was last drawn. Those that have been served are swept out now and then.
    latest: HashMap<u64, u64>,
}

impl Source {
    /// `foresight` is how far ahead next uses are known, or 0. Beyond it they count as never.
    pub fn new(workload: &Workload, seed: u64, with_popularity: bool, foresight: usize) -> Self {
        let foresight = (foresight > 0).then(|| Foresight::new(foresight));
        let (sampler, mut rng) = (Sampler::new(workload), seeded(seed, 0));
        let bursts = (workload.locality.burst > 0.0).then(|| Bursts::new(workload, &sampler, &mut rng));
        let mean_ticks = workload.ticks_a_request();
        let arrivals = workload.has_random_arrivals.then(|| Arrivals { rng: seeded(seed, u64::MAX), mean_ticks });
        let life = workload.locality.life * mean_ticks;
        let looping = workload.looped().map(Looping::new);
        Self { sampler, rng, now: 0, arrivals, with_popularity, foresight, bursts, looping, life }
    }

    /// Starts another of the seed's streams from time 0.
    pub fn restart(&mut self, seed: u64, stream: u64) {
        (self.rng, self.now) = (seeded(seed, stream), 0);
        self.bursts = self.bursts.take().map(|bursts| bursts.restarted(&self.sampler, &mut self.rng));
        self.looping.iter_mut().for_each(Looping::restart);
        if let Some(foresight) = &mut self.foresight {
            foresight.first = 0;
            foresight.ahead.clear();
            foresight.latest.clear();
        }
    }

    /// Replaces `batch` with the next `count` requests.
    pub fn fill(&mut self, batch: &mut Vec<Request>, count: usize) {
        let Self { sampler, rng, now, arrivals, with_popularity, foresight, bursts, looping, life } = self;
        let draw = || {
            if let Some(arrivals) = arrivals {
                *now += arrivals.wait(bursts.as_ref().map_or(1.0, Bursts::pace));
            }
            let (segment, place) = match (looping.as_mut().and_then(|looping| looping.take_turn(rng)), &mut *bursts) {
                (Some(turn), _) => turn,
                (None, Some(bursts)) => bursts.draw(sampler, rng),
                (None, None) => sampler.draw(rng),
            };
            let mut request = request_for(segment, place, *now, *with_popularity);
            if life.is_finite() && segment.turns == Turns::Drawn {
                request.key = object_at(request.rank, *now, *life);
            }
            match arrivals {
                Some(Arrivals { mean_ticks, .. }) => {
                    let life = (segment.life(place as f64) * *mean_ticks).ceil() as u64;
                    request.expires = NEVER.min(now.saturating_add(life.max(1)));
                }
                None => *now += 1,
            }
            request
        };
        batch.clear();
        match foresight {
            None => batch.extend(std::iter::repeat_with(draw).take(count)),
            Some(foresight) => foresight.fill(batch, count, draw),
        }
    }
}

impl Foresight {
    fn new(length: usize) -> Self {
        Self { length, first: 0, ahead: VecDeque::with_capacity(length + BATCH), latest: HashMap::new() }
    }

    /// Each step has a loop of its own, in which the waits for memory overlap.
    fn fill(&mut self, batch: &mut Vec<Request>, count: usize, draw: impl FnMut() -> Request) {
        let known = self.ahead.len();
        self.ahead.extend(std::iter::repeat_with(draw).take(self.length + count - known));
        let first = self.first;
        for place in known..self.ahead.len() {
            let (key, now) = (self.ahead[place].key, first + place as u64);
            if let Some(earlier) = self.latest.insert(key, now).filter(|earlier| now - earlier < self.length as u64) {
                self.ahead[(earlier - first) as usize].next_use = now;
            }
        }
        batch.extend(self.ahead.drain(..count));
        self.first += count as u64;
        if self.latest.len() > self.length + self.length / 2 {
            self.latest.retain(|_, latest| *latest >= first);
        }
    }
}
