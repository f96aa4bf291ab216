//! The replay agrees with its naive twin under any rules. What the twin lacks is worked out by hand.

mod naive;

use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::server::StorageModel;
use crate::sim::policy::{Fifo, Lru};
use crate::tests::cases;
use naive::Naive;

const OBJECTS: usize = 12;
const START: u64 = 1000;

fn any_log() -> impl Strategy<Value = EventLog> {
    let fetch_time = prop_oneof![3 => Just(0), 1 => 1..12u16];
    let item = (1..9u32, prop::option::weighted(0.3, 0..60u64), 0..3u16, 0..2u16, 1..120u64, fetch_time).prop_map(
        |(size, first_age, group, node, ttl, fetch_time)| Item {
            size,
            first_age,
            group,
            node,
            ttl,
            fetch_time,
            ..Item::default()
        },
    );
    let scope = prop_oneof![Just(Scope::All), (0..2u16).prop_map(Scope::Node), (0..3u16).prop_map(Scope::Group)];
    let operation = prop_oneof![
        48 => Just(Operation::Read(None)),
        4 => Just(Operation::LookUp),
        4 => Just(Operation::Pass),
        4 => Just(Operation::Overwrite),
        4 => Just(Operation::Renew),
        4 => Just(Operation::Delete),
        1 => scope.prop_map(Operation::Flush),
    ];
    let keep = prop_oneof![
        8 => Just(Keep::AsItsObject),
        1 => (1..90u32).prop_map(Keep::For),
        1 => Just(Keep::Refused(Refusal::Unknown)),
    ];
    let events = prop::collection::vec((0..6u64, 0.0..1.0f64, operation, keep), 2..300);
    (prop::collection::vec(item, OBJECTS), events).prop_map(|(items, events)| {
        let mut ticks = START;
        let event = |(place, (gap, draw, operation, keep)): (usize, (u64, f64, Operation, Keep))| {
            // A log whose lines all have one time has no manager.
            ticks += gap + u64::from(place == 1);
            let keep = if matches!(operation, Operation::Read(_)) || !matches!(keep, Keep::Refused(_)) {
                keep
            } else {
                Keep::AsItsObject
            };
            Event { keep, ..Event::new(ticks, (draw * draw * OBJECTS as f64) as u32, operation) }
        };
        EventLog { events: events.into_iter().enumerate().map(event).collect(), items, groups: 3, sampling: 1.0 }
    })
}

fn any_config() -> impl Strategy<Value = CacheConfig> {
    let ttls = prop::collection::vec(prop_oneof![1 => Just(0), 2 => Just(NEVER), 6 => 1..120u64], OBJECTS);
    let grace = prop_oneof![Just(0), Just(NEVER), 1..40u64];
    let idle = prop_oneof![Just(NEVER), 1..90u64];
    let aliases = prop::option::weighted(0.3, prop::collection::vec(0..OBJECTS as u32, OBJECTS));
    let lock = prop_oneof![Just(Lock::None), Just(Lock::Wait), Just(Lock::WaitOrStale)];
    (ttls, grace, 1..4u8, idle, lock, aliases, any::<bool>()).prop_map(
        |(ttls, grace, min_uses, idle, lock, aliases, follows_log)| CacheConfig {
            ttls,
            grace,
            min_uses,
            idle,
            lock,
            aliases,
            follows_log,
            warm_up: 0.0,
        },
    )
}

fn server(ways: [bool; 5], overhead: u64) -> StorageModel {
    let [rounds_expiry, deletes_expired, has_transient, moves_lazily, has_manager] = ways;
    StorageModel {
        overhead,
        expiry: if rounds_expiry { |now, ttl| now / 10 * 10 + ttl + 10 } else { StorageModel::PLAIN.expiry },
        deletes_expired,
        transient_below: if has_transient { 30 } else { 0 },
        move_interval: if moves_lazily { 8 } else { 0 },
        manager: has_manager.then_some(Manager { period: 25, files: 1000.0, pause: 1 }),
        ..StorageModel::PLAIN
    }
}

proptest! {
    #![proptest_config(cases(3000))]

    #[test]
    fn the_replay_agrees_with_its_naive_twin(
        mut log in any_log(),
        config in any_config(),
        (ways, overhead, phase) in (any::<[bool; 5]>(), 0..3u64, 0..25u64),
        size in prop_oneof![4 => 3..40u64, 1 => Just(NEVER)],
        is_lru: bool,
    ) {
        // A cache cannot have started with what is larger than itself.
        log.items.iter_mut().filter(|item| u64::from(item.size) + overhead > size).for_each(|item| item.first_age = None);
        let (log, config) = (Arc::new(log), Arc::new(config));
        let memory = Memory { model: server(ways, overhead), size, phase };
        let spec = if is_lru { Spec::of::<Lru>() } else { Spec::of::<Fifo>() };
        let mut replay = ServerReplay::new(Arc::clone(&log), Arc::clone(&config), memory, spec, Setup::of(0));
        let mut twin = Naive::new(&log, &config, memory, is_lru);
        let (mut by_group, mut fetches) = (vec![Breakdown::default(); log.groups], 0.0);
        for (place, &event) in log.events.iter().enumerate() {
            if let Some((status, is_fetch)) = twin.serve(event) {
                by_group[usize::from(log.items[event.object as usize].group)][status] += 1.0;
                fetches += f64::from(u8::from(is_fetch));
            }
            replay.advance(1);
            let stats = replay.stats();
            let own: Vec<Breakdown> = stats.by_group.iter().map(|group| group[Weight::Requests as usize]).collect();
            prop_assert_eq!((&own, stats.whole.fetches), (&by_group, fetches), "at {}", place);
        }
    }
}

/// Under LRU, with no limit on time. A read is a time and an object.
fn hits(sizes: &[u32], reads: &[(u64, u32)], memory: Memory) -> f64 {
    let items = sizes.iter().map(|&size| Item { size, ..Item::default() }).collect();
    let events = reads.iter().map(|&(ticks, object)| Event::new(ticks, object, Operation::Read(None))).collect();
    let log = EventLog { events, items, groups: 1, sampling: 1.0 };
    let ttls = vec![NEVER; sizes.len()];
    let config = CacheConfig {
        ttls,
        grace: 0,
        min_uses: 1,
        idle: NEVER,
        lock: Lock::None,
        aliases: None,
        follows_log: false,
        warm_up: 0.0,
    };
    let whole = ServerReplay::new(log.into(), config.into(), memory, Spec::of::<Lru>(), Setup::of(0)).finish().whole;
    whole.requests - whole.misses
}

#[test]
fn a_manager_deletes_only_so_many_files_before_it_pauses() {
    let model = StorageModel { manager: Some(Manager { period: 100, files: 1.0, pause: 10 }), ..StorageModel::PLAIN };
    // Object 0 goes at 100 and object 1 at 110.
    let hits_at = |ticks: u64, object: u32| {
        hits(&[1; 3], &[(0, 0), (1, 1), (2, 2), (ticks, object)], Memory { model, size: 1, phase: 100 })
    };
    assert_eq!([hits_at(99, 0), hits_at(100, 0), hits_at(109, 1), hits_at(110, 1)], [1.0, 0.0, 1.0, 0.0]);
}

#[test]
fn a_class_of_size_cannot_use_the_pages_of_another() {
    // Three large objects go round, after one small one has taken a page that would hold two more.
    let reads: Vec<(u64, u32)> = (0..).zip([&[0; 16][..], &[1; 16], &[2, 3, 1, 2, 3]].concat()).collect();
    let with_pages =
        |page: Option<u64>| Memory { model: StorageModel { page, ..StorageModel::PLAIN }, size: 20, phase: 0 };
    assert_eq!([None, Some(10)].map(|page| hits(&[1, 5, 5, 5], &reads, with_pages(page))), [33.0, 30.0]);
}
