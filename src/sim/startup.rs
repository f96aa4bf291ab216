//! Many short runs from an empty cache: the hit rate of the r-th request.

use super::{BATCH, Cache, Estimate, Outcome, Request, Setup, Source, Spec, Tally};

pub struct Startup {
    source: Source,
    spec: Spec,
    setup: Setup,
    /// Where each range of r ends. The last is a run's length.
    ends: Vec<u64>,
    runs: u64,
    tally: Tally,
    run: u64,
    served: u64,
    cache: Box<dyn Cache>,
    requests: Vec<Request>,
    outcomes: Vec<Outcome>,
}

impl Startup {
    pub fn new(source: Source, spec: Spec, setup: Setup, ends: Vec<u64>, runs: u64) -> Self {
        let (tally, cache) = (Tally::new(ends.len()), (spec.build)(&setup));
        Self {
            source,
            spec,
            setup,
            ends,
            runs,
            tally,
            run: 0,
            served: 0,
            cache,
            requests: Vec::new(),
            outcomes: Vec::new(),
        }
    }

    pub fn progress(&self) -> f64 {
        self.run as f64 / self.runs as f64
    }

    pub fn advance(&mut self, mut budget: u64) {
        while budget > 0 && self.run < self.runs {
            let cell = self.ends.partition_point(|&end| end <= self.served);
            let count = (self.ends[cell] - self.served).min(BATCH as u64);
            self.source.fill(&mut self.requests, count as usize);
            self.cache.serve(&self.requests, &mut self.outcomes);
            for (request, &outcome) in self.requests.iter().zip(&self.outcomes) {
                self.tally.add(self.run as usize % Tally::BATCHES, cell, request, outcome);
            }
            self.served += count;
            budget = budget.saturating_sub(count);
            if self.served == self.ends[self.ends.len() - 1] {
                (self.run, self.served) = (self.run + 1, 0);
                self.source.restart(self.setup.seed, self.run);
                self.cache = (self.spec.build)(&Setup { seed: self.setup.seed.wrapping_add(self.run), ..self.setup });
            }
        }
    }

    /// One for each range of r. Runs are independent, so each batch is a set of whole runs.
    pub fn hit_rates(&self, of_bytes: bool) -> Vec<Option<Estimate>> {
        let batches = Tally::BATCHES.min(self.run as usize);
        (0..self.ends.len()).map(|cell| self.tally.hit_rate(0..batches, &(cell..cell + 1), of_bytes)).collect()
    }
}
