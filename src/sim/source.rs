//! Streams of requests drawn from a workload.

use std::collections::VecDeque;

use hashbrown::HashMap;

use super::BATCH;
use super::cache::{NEVER, Request};
use super::locality::{Bursts, object_at};
use crate::workload::{Rng, Sampler, Segment, Workload, seeded};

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
    drawn: u64,
    with_popularity: bool,
    foresight: Option<Foresight>,
    bursts: Option<Bursts>,
    /// How long an object keeps its rank.
    life: f64,
}

/// Requests drawn ahead of time, so that each can be told when its object is next wanted.
struct Foresight {
    length: usize,
    ahead: VecDeque<Request>,
    /// When each key was last drawn. Those that have been served are swept out now and then.
    latest: HashMap<u64, u64>,
}

impl Source {
    /// `foresight` is how far ahead next uses are known, or 0. Beyond it they count as never.
    pub fn new(workload: &Workload, seed: u64, with_popularity: bool, foresight: usize) -> Self {
        let foresight = (foresight > 0).then(|| Foresight::new(foresight));
        let (sampler, mut rng) = (Sampler::new(workload), seeded(seed, 0));
        let bursts = (workload.locality.burst > 0.0).then(|| Bursts::new(workload, &sampler, &mut rng));
        Self { sampler, rng, drawn: 0, with_popularity, foresight, bursts, life: workload.locality.life }
    }

    /// Starts another of the seed's streams from time 0.
    pub fn restart(&mut self, seed: u64, stream: u64) {
        (self.rng, self.drawn) = (seeded(seed, stream), 0);
        self.bursts = self.bursts.take().map(|bursts| bursts.restarted(&self.sampler, &mut self.rng));
        if let Some(foresight) = &mut self.foresight {
            foresight.ahead.clear();
            foresight.latest.clear();
        }
    }

    /// Replaces `batch` with the next `count` requests.
    pub fn fill(&mut self, batch: &mut Vec<Request>, count: usize) {
        let Self { sampler, rng, drawn, with_popularity, foresight, bursts, life } = self;
        let draw = || {
            let (segment, place) = match bursts {
                Some(bursts) => bursts.draw(sampler, rng),
                None => sampler.draw(rng),
            };
            let mut request = request_for(segment, place, *drawn, *with_popularity);
            if life.is_finite() {
                request.key = object_at(request.rank, *drawn, *life);
            }
            *drawn += 1;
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
        Self { length, ahead: VecDeque::with_capacity(length + BATCH), latest: HashMap::new() }
    }

    /// Each step has a loop of its own, in which the waits for memory overlap.
    fn fill(&mut self, batch: &mut Vec<Request>, count: usize, draw: impl FnMut() -> Request) {
        let known = self.ahead.len();
        self.ahead.extend(std::iter::repeat_with(draw).take(self.length + count - known));
        let first = self.ahead[0].now;
        for place in known..self.ahead.len() {
            let Request { key, now, .. } = self.ahead[place];
            if let Some(earlier) = self.latest.insert(key, now).filter(|earlier| now - earlier < self.length as u64) {
                self.ahead[(earlier - first) as usize].next_use = now;
            }
        }
        batch.extend(self.ahead.drain(..count));
        if self.latest.len() > self.length + self.length / 2 {
            self.latest.retain(|_, latest| *latest >= first);
        }
    }
}
