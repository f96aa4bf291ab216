//! The size, and the manager's phase, at which a replay agrees best with the log.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::sim::policy::Lru;
use crate::sim::{CacheConfig, EventLog, Memory, NEVER, ReplayStats, ServerReplay, Setup, Spec};

/// The search replays some thirty times, so it takes a sample of keys with about so many events.
const SEARCHED_EVENTS: usize = 50_000;
/// An estimate is never given as surer than this share.
const LEAST_RANGE: f64 = 0.08;
/// Halving finds the size to a factor of two. Each of these factors is about the root of the one before.
const REFINEMENTS: [f64; 5] = [1.4, 1.19, 1.09, 1.04, 1.02];

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum SizeEstimate {
    #[default]
    Given,
    Estimated {
        low: u64,
        high: u64,
    },
    /// Nothing seems to have been evicted, so any size from `used` would do. The one taken has room for every object,
    /// which a longer TTL may need.
    NeverFilled {
        used: u64,
    },
}

pub struct Search {
    log: Arc<EventLog>,
    config: Arc<CacheConfig>,
    setup: Setup,
}

/// How many more disagreements than the best fit's are no evidence against a size: a few stray lines, two standard
/// deviations of a Poisson count, and a tenth for what the replay leaves out.
fn noise_in(disagreements: f64) -> f64 {
    3.0 + 2.0 * disagreements.sqrt() + 0.1 * disagreements
}

impl Search {
    pub fn new(log: &EventLog, config: impl Fn(&EventLog) -> CacheConfig, setup: Setup) -> Self {
        let log = log.thinned((log.events.len() / SEARCHED_EVENTS).max(1) as u32);
        Self { config: Arc::new(config(&log)), log: Arc::new(log), setup }
    }

    fn replay(&self, memory: Memory) -> ReplayStats {
        ServerReplay::new(Arc::clone(&self.log), Arc::clone(&self.config), memory, Spec::of::<Lru>(), self.setup)
            .finish()
    }

    /// As a share of the requests.
    pub fn disagreement(&self, memory: Memory) -> f64 {
        let stats = self.replay(memory);
        stats.disagreements / stats.whole.requests.max(1.0)
    }

    pub fn phase(&self, memory: Memory) -> u64 {
        let Some(manager) = memory.model.manager else { return 0 };
        let phases = (1..=10).map(|tenth| manager.period * tenth / 10);
        phases.min_by_key(|&phase| self.replay(Memory { phase, ..memory }).disagreements as u64).unwrap_or(0)
    }

    pub fn size(&self, mut memory: Memory) -> (Memory, SizeEstimate) {
        let unlimited = self.replay(Memory { size: NEVER, ..memory });
        let overhead = memory.model.overhead as f64;
        // Half as much again allows for pages that are part empty.
        let everything = unlimited.peak.max(2.0) * if memory.model.page.is_some() { 1.5 } else { 1.05 };
        let at = |room: f64| (room + overhead).ceil() as u64;
        let errors = |memory: Memory, room: f64| self.replay(Memory { size: at(room), ..memory }).disagreements;

        let (mut room, mut fewest) = (everything, unlimited.disagreements);
        for smaller in (1..=30).map(|halvings| everything / 2f64.powi(halvings)).take_while(|&room| room >= 1.0) {
            match errors(memory, smaller) {
                own if own < fewest => (room, fewest) = (smaller, own),
                // Two halvings past the best it is still worse, so smaller sizes will be too.
                own if smaller < room / 3.0 && own > fewest => break,
                _ => {}
            }
        }
        memory.phase = self.phase(Memory { size: at(room), ..memory });
        fewest = errors(memory, room);
        for factor in REFINEMENTS {
            for tried in [room * factor, room / factor] {
                let own = errors(memory, tried);
                if own < fewest {
                    (room, fewest) = (tried, own);
                }
            }
        }
        let slack = noise_in(fewest);
        if unlimited.disagreements <= fewest + slack {
            let all: u64 = memory.costs(&self.log, &self.config).of_object.iter().map(|(cost, _)| cost).sum();
            let size = at(everything * (all as f64 / self.log.sampling / unlimited.peak.max(2.0)).max(1.0));
            return (Memory { size, ..memory }, SizeEstimate::NeverFilled { used: at(everything) });
        }
        let end = |is_upper: bool| {
            let rooms = [1.0, 2.0, 4.0, 8.0, 16.0]
                .map(|times| (1.0 + times * LEAST_RANGE).powi(if is_upper { 1 } else { -1 }) * room);
            at(rooms.into_iter().find(|&room| errors(memory, room) > fewest + slack).unwrap_or(rooms[4]))
        };
        (Memory { size: at(room), ..memory }, SizeEstimate::Estimated { low: end(false), high: end(true) })
    }
}
