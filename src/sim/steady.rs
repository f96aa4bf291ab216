//! One long run that measures a cache in its steady state.

use std::ops::Range;

use super::{BATCH, Cache, Cells, Estimate, Outcome, Request, Source, Tally};

/// Lengths in requests.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub warm_up: u64,
    pub measured: u64,
    /// About how long the cache remembers.
    pub memory: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measured {
    pub value: f64,
    pub low: f64,
    pub high: f64,
    /// If not, the start still shows, and the interval reaches to the twin's value.
    pub settled: bool,
}

pub struct Steady {
    source: Source,
    plan: Plan,
    cells: Cells,
    /// The cache, then its twin if it has one.
    runners: Vec<(Box<dyn Cache>, Tally)>,
    served: u64,
    requests: Vec<Request>,
    outcomes: Vec<Outcome>,
}

impl Steady {
    pub fn new(source: Source, cache: Box<dyn Cache>, twin: Option<Box<dyn Cache>>, plan: Plan, cells: Cells) -> Self {
        let runners = std::iter::once(cache).chain(twin).map(|cache| (cache, Tally::new(cells.count()))).collect();
        Self { source, plan, cells, runners, served: 0, requests: Vec::new(), outcomes: Vec::new() }
    }

    pub fn progress(&self) -> f64 {
        self.served as f64 / (self.plan.warm_up + self.plan.measured) as f64
    }

    /// Where a batch ends.
    fn end_of(&self, batch: usize) -> u64 {
        self.plan.warm_up + self.plan.measured * (batch as u64 + 1) / Tally::BATCHES as u64
    }

    fn whole_batches(&self) -> usize {
        (0..Tally::BATCHES).take_while(|&batch| self.end_of(batch) <= self.served).count()
    }

    /// Serves up to `budget` more requests. Results do not depend on how a run is cut into steps.
    pub fn advance(&mut self, budget: u64) {
        let stop = (self.served + budget).min(self.plan.warm_up + self.plan.measured);
        while self.served < stop {
            let batch = (self.served >= self.plan.warm_up).then(|| self.whole_batches());
            let end = batch.map_or(self.plan.warm_up, |batch| self.end_of(batch)).min(stop);
            self.source.fill(&mut self.requests, (end - self.served).min(BATCH as u64) as usize);
            for (cache, tally) in &mut self.runners {
                cache.serve(&self.requests, &mut self.outcomes);
                let Some(batch) = batch else { continue };
                for (request, &outcome) in self.requests.iter().zip(&self.outcomes) {
                    tally.add(batch, self.cells.of(request.key), request, outcome);
                }
            }
            self.served += self.requests.len() as u64;
        }
    }

    /// The hit rate of some keys so far.
    pub fn hit_rate(&self, keys: &Range<u64>, of_bytes: bool) -> Option<Measured> {
        let cells = self.cells.spanning(keys);
        self.measure(|tally, batches| tally.hit_rate(batches, &cells, of_bytes))
    }

    /// The share of all requests that miss and are for these keys.
    pub fn miss_share(&self, keys: &Range<u64>) -> Option<Measured> {
        let cells = self.cells.spanning(keys);
        self.measure(|tally, batches| {
            let misses = tally.per_batch(batches.clone(), &cells, |count| count.requests - count.hits);
            let requests = vec![self.plan.measured as f64 / Tally::BATCHES as f64; batches.len()];
            let floor = 3.0 / requests.iter().sum::<f64>();
            Estimate::of_ratio(&misses, &requests)
                .map(|estimate| Estimate { half_width: estimate.half_width.max(floor), ..estimate })
        })
    }

    fn measure(&self, estimate: impl Fn(&Tally, Range<usize>) -> Option<Estimate>) -> Option<Measured> {
        let batches = self.whole_batches();
        let own = estimate(&self.runners[0].1, 0..batches)?;
        // Batches shorter than the cache's memory are alike, and their scatter too small.
        let batch_length = self.plan.measured as f64 / Tally::BATCHES as f64;
        let half_width = own.half_width * (1.0 + (self.plan.memory as f64 / batch_length).min(1.0)).sqrt();
        let twin = self.runners.get(1).and_then(|(_, tally)| estimate(tally, 0..batches));
        let astray = twin.map(|twin| twin.value).filter(|twin| (twin - own.value).abs() > half_width);
        let other = astray.unwrap_or(own.value);
        Some(Measured {
            value: own.value,
            low: (own.value.min(other) - half_width).max(0.0),
            high: (own.value.max(other) + half_width).min(1.0),
            settled: astray.is_none(),
        })
    }
}
