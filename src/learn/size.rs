//! The size, and the manager's phase, at which a replay agrees best with the log.

use std::sync::Arc;

use crate::long_loops;
use crate::sim::policy::Lru;
use crate::sim::server_replay::scrambled;
use crate::sim::{
    CacheConfig, Event, EventLog, Item, Memory, NEVER, Operation, ReplayStats, ServerReplay, Setup, Spec,
};

/// The search replays some thirty times, so it takes a sample of keys with about so many events.
const SEARCHED_EVENTS: usize = 50_000;
/// A cache that holds fewer objects of the sample than this is sought again, in a stretch of the whole log.
const FEWEST_HELD: f64 = 2000.0;
/// That stretch has so many events, from the log's start.
const STRETCH: usize = 4 * SEARCHED_EVENTS;
/// An object is huge if the sample's bytes are fewer than so many times its own.
const HUGE: f64 = 500.0;
/// An estimate is never given as surer than this share.
const LEAST_RANGE: f64 = 0.08;
/// Halving finds the size to a factor of two. Each of these factors is about the root of the one before.
const REFINEMENTS: [f64; 5] = [1.4, 1.19, 1.09, 1.04, 1.02];

/// The sizes are settings, with objects at their logged bytes.
#[derive(Clone, Copy)]
pub enum Fit {
    Evicts {
        low: u64,
        high: u64,
    },
    /// Any size from `used` would do. The one taken has room for every object, which a longer TTL may need.
    ShowsNoEviction {
        used: u64,
    },
}

pub struct Search {
    log: Arc<EventLog>,
    config: Arc<CacheConfig>,
    setup: Setup,
    /// The replay without a limit, which stands for that of every size that never fills.
    unlimited: ReplayStats,
}

/// How many more disagreements than the best fit's are no evidence against a size: a few stray lines, two standard
/// deviations of a Poisson count, and a tenth for what the replay leaves out.
fn noise_in(disagreements: f64) -> f64 {
    3.0 + 2.0 * disagreements.sqrt() + 0.1 * disagreements
}

/// One key in `thinning`. Whether a huge one is drawn would sway the sample's bytes, so all of those are kept, at
/// that part of their size.
fn thinned(log: &EventLog, thinning: u32) -> EventLog {
    let huge = log.items.iter().map(|item| f64::from(item.size)).sum::<f64>() / f64::from(thinning) / HUGE;
    let (mut items, mut numbers) = (Vec::new(), Vec::with_capacity(log.items.len()));
    for &item in &log.items {
        let kept = match f64::from(item.size) > huge {
            true => Some(Item { size: item.size / thinning, ..item }),
            false => (scrambled(item.key) >> 8).is_multiple_of(thinning).then_some(item),
        };
        numbers.push(kept.map(|_| items.len() as u32));
        items.extend(kept);
    }
    let renumbered = |event: &Event| match event.operation {
        Operation::Flush(_) if !items.is_empty() => Some(Event { object: 0, ..*event }),
        _ => Some(Event { object: numbers[event.object as usize]?, ..*event }),
    };
    let events = long_loops::collect(log.events.iter().filter_map(renumbered));
    EventLog { events, items, groups: log.groups, sampling: log.sampling / f64::from(thinning) }
}

/// The first events, with only the objects that they name.
fn first_stretch(log: &EventLog) -> EventLog {
    let (mut items, mut numbers) = (Vec::new(), vec![None; log.items.len()]);
    let renumbered = |event: &Event| {
        let object = *numbers[event.object as usize].get_or_insert_with(|| {
            items.push(*log.item(event));
            items.len() as u32 - 1
        });
        Event { object, ..*event }
    };
    let events = log.events.iter().take(STRETCH).map(renumbered).collect();
    EventLog { events, items, ..*log }
}

fn replay(log: &Arc<EventLog>, config: &Arc<CacheConfig>, memory: Memory, setup: Setup) -> ServerReplay {
    ServerReplay::new(Arc::clone(log), Arc::clone(config), memory, Spec::of::<Lru>(), setup)
}

impl Search {
    fn of(log: EventLog, config: &dyn Fn(&EventLog) -> CacheConfig, setup: Setup, memory: Memory) -> Self {
        let (config, log) = (Arc::new(config(&log)), Arc::new(log));
        let unlimited = replay(&log, &config, Memory { size: NEVER, ..memory }, setup).finish();
        Self { log, config, setup, unlimited }
    }

    /// On the part of the log that shows this cache best, with the size that it finds there.
    pub fn run(
        log: &EventLog,
        config: &dyn Fn(&EventLog) -> CacheConfig,
        setup: Setup,
        memory: Memory,
    ) -> (Self, Memory, Fit) {
        let thinning = (log.events.len() / SEARCHED_EVENTS).max(1) as u32;
        let search = Self::of(thinned(log, thinning), config, setup, memory);
        let (found, fit) = search.size(memory);
        let is_small =
            matches!(fit, Fit::Evicts { .. }) && search.objects_in(found) * search.log.sampling < FEWEST_HELD;
        if thinning > 1 && is_small {
            let closer = Self::of(first_stretch(log), config, setup, memory);
            if let (found, fit @ Fit::Evicts { .. }) = closer.size(memory) {
                return (closer, found, fit);
            }
        }
        (search, found, fit)
    }

    /// Each object's cost and TTL.
    fn costs(&self, memory: Memory) -> impl Iterator<Item = (u64, u64)> {
        self.log.items.iter().zip(&self.config.ttls).map(move |(item, &ttl)| (memory.cost(item, ttl), ttl))
    }

    /// What an object that is stored takes on average.
    pub fn mean_cost(&self, memory: Memory) -> f64 {
        let stored = || self.costs(memory).filter(|&(_, ttl)| ttl > 0);
        (stored().map(|(cost, _)| cost as f64).sum::<f64>() / stored().count().max(1) as f64).max(1.0)
    }

    pub fn objects_in(&self, memory: Memory) -> f64 {
        memory.size.saturating_sub(memory.model.overhead) as f64 / self.mean_cost(memory)
    }

    /// Whether the log is no evidence against one size, given how well another does.
    pub fn allows(&self, memory: Memory, best: Memory) -> bool {
        let fewest = self.errors(best, f64::INFINITY);
        let most = fewest + noise_in(fewest);
        self.errors(memory, most) <= most
    }

    /// The disagreements. Past the limit they are not counted to the end, which spares most of a poor size's replay.
    fn errors(&self, memory: Memory, limit: f64) -> f64 {
        match memory.holds(self.unlimited.peak, self.log.sampling) {
            true => self.unlimited.disagreements,
            false => replay(&self.log, &self.config, memory, self.setup).disagreements_up_to(limit),
        }
    }

    /// As a share of the requests.
    pub fn disagreement(&self, memory: Memory) -> f64 {
        self.errors(memory, f64::INFINITY) / self.unlimited.whole.requests.max(1.0)
    }

    pub fn phase(&self, memory: Memory) -> u64 {
        let Some(manager) = memory.model.manager else { return 0 };
        let (mut best, mut fewest) = (0, f64::INFINITY);
        for phase in (1..=10).map(|tenth| manager.period * tenth / 10) {
            let own = self.errors(Memory { phase, ..memory }, fewest);
            if own < fewest {
                (best, fewest) = (phase, own);
            }
        }
        best
    }

    fn size(&self, mut memory: Memory) -> (Memory, Fit) {
        let unlimited = &self.unlimited;
        let overhead = memory.model.overhead as f64;
        // Half as much again allows for pages that are part empty.
        let everything = unlimited.peak.max(2.0) * if memory.model.page.is_some() { 1.5 } else { 1.05 };
        let at = |room: f64| (room + overhead).ceil() as u64;
        let errors = |memory: Memory, room: f64, limit: f64| self.errors(Memory { size: at(room), ..memory }, limit);

        let (mut room, mut fewest) = (everything, unlimited.disagreements);
        for smaller in (1..=30).map(|halvings| everything / 2f64.powi(halvings)).take_while(|&room| room >= 1.0) {
            match errors(memory, smaller, fewest) {
                own if own < fewest => (room, fewest) = (smaller, own),
                // Two halvings past the best it is still worse, so smaller sizes will be too.
                own if smaller < room / 3.0 && own > fewest => break,
                _ => {}
            }
        }
        memory.phase = self.phase(Memory { size: at(room), ..memory });
        fewest = errors(memory, room, f64::INFINITY);
        for factor in REFINEMENTS {
            for tried in [room * factor, room / factor] {
                let own = errors(memory, tried, fewest);
                if own < fewest {
                    (room, fewest) = (tried, own);
                }
            }
        }
        let most = fewest + noise_in(fewest);
        if unlimited.disagreements <= most {
            let all: u64 = self.costs(memory).map(|(cost, _)| cost).sum();
            let size = at(everything * (all as f64 / self.log.sampling / unlimited.peak.max(2.0)).max(1.0));
            return (Memory { size, ..memory }, Fit::ShowsNoEviction { used: at(everything) });
        }
        let end = |is_upper: bool| {
            let rooms = [1.0, 2.0, 4.0, 8.0, 16.0]
                .map(|times| (1.0 + times * LEAST_RANGE).powi(if is_upper { 1 } else { -1 }) * room);
            at(rooms.into_iter().find(|&room| errors(memory, room, most) > most).unwrap_or(rooms[4]))
        };
        (Memory { size: at(room), ..memory }, Fit::Evicts { low: end(false), high: end(true) })
    }
}
