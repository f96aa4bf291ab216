//! The size, and the manager's phase, at which a replay agrees best with the log.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::sim::policy::Lru;
use crate::sim::ruled::{Housing, Outcomes, Ruled, Rules, Script};
use crate::sim::{NEVER, Setup, Spec};

/// The search replays some thirty times, so it takes a sample of keys with about so many steps.
const SEARCHED_STEPS: usize = 50_000;
/// An estimate is never given as surer than this share.
const LEAST_RANGE: f64 = 0.08;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Sizing {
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
    script: Arc<Script>,
    rules: Arc<Rules>,
    setup: Setup,
}

impl Search {
    pub fn new(script: &Script, rules: impl Fn(&Script) -> Rules, setup: Setup) -> Self {
        let script = script.thinned((script.steps.len() / SEARCHED_STEPS).max(1) as u32);
        Self { rules: Arc::new(rules(&script)), script: Arc::new(script), setup }
    }

    fn replay(&self, housing: Housing) -> Outcomes {
        Ruled::new(Arc::clone(&self.script), Arc::clone(&self.rules), housing, Spec::of::<Lru>(), self.setup).outcomes()
    }

    /// As a share of the requests.
    pub fn disagreement(&self, housing: Housing) -> f64 {
        let outcomes = self.replay(housing);
        outcomes.disagreements / outcomes.whole.requests.max(1.0)
    }

    pub fn phase(&self, housing: Housing) -> u64 {
        let Some(manager) = housing.keeping.manager else { return 0 };
        let phases = (1..=10).map(|tenth| manager.period * tenth / 10);
        phases.min_by_key(|&phase| self.replay(Housing { phase, ..housing }).disagreements as u64).unwrap_or(0)
    }

    pub fn size(&self, mut housing: Housing) -> (Housing, Sizing) {
        let unlimited = self.replay(Housing { size: NEVER, ..housing });
        let overhead = housing.keeping.overhead as f64;
        // Half as much again allows for pages that are part empty.
        let everything = unlimited.peak.max(2.0) * if housing.keeping.page.is_some() { 1.5 } else { 1.05 };
        let at = |room: f64| (room + overhead).ceil() as u64;
        let errors = |housing: Housing, room: f64| self.replay(Housing { size: at(room), ..housing }).disagreements;

        let (mut room, mut fewest) = (everything, unlimited.disagreements);
        for smaller in (1..=30).map(|halvings| everything / 2f64.powi(halvings)).take_while(|&room| room >= 1.0) {
            match errors(housing, smaller) {
                own if own < fewest => (room, fewest) = (smaller, own),
                own if smaller < room / 3.0 && own > fewest => break,
                _ => {}
            }
        }
        housing.phase = self.phase(Housing { size: at(room), ..housing });
        fewest = errors(housing, room);
        for factor in [1.4, 1.19, 1.09, 1.04, 1.02] {
            for tried in [room * factor, room / factor] {
                let own = errors(housing, tried);
                if own < fewest {
                    (room, fewest) = (tried, own);
                }
            }
        }
        let slack = 3.0 + 2.0 * fewest.sqrt() + 0.1 * fewest;
        if unlimited.disagreements <= fewest + slack {
            let all: u64 = housing.costs(&self.script, &self.rules).of_object.iter().map(|(cost, _)| cost).sum();
            let size = at(everything * (all as f64 / self.script.sampling / unlimited.peak.max(2.0)).max(1.0));
            return (Housing { size, ..housing }, Sizing::NeverFilled { used: at(everything) });
        }
        let end = |is_upper: bool| {
            let rooms = [1.0, 2.0, 4.0, 8.0, 16.0]
                .map(|times| (1.0 + times * LEAST_RANGE).powi(if is_upper { 1 } else { -1 }) * room);
            at(rooms.into_iter().find(|&room| errors(housing, room) > fewest + slack).unwrap_or(rooms[4]))
        };
        (Housing { size: at(room), ..housing }, Sizing::Estimated { low: end(false), high: end(true) })
    }
}
