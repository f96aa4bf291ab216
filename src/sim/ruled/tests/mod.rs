//! The replay agrees with its naive twin under any rules. What the twin lacks is worked out by hand.

mod naive;

use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::server::Keeping;
use crate::sim::policy::{Fifo, Lru};
use crate::testing::cases;
use naive::Naive;

const OBJECTS: usize = 12;
const START: u64 = 1000;

fn any_script() -> impl Strategy<Value = Script> {
    let item = (1..9u32, prop::option::weighted(0.3, 0..60u64), 0..3u16).prop_map(|(size, first_age, group)| Item {
        size,
        first_age,
        group,
        ..Item::default()
    });
    let deed = prop_oneof![
        12 => Just(Deed::Read(None)),
        1 => Just(Deed::Pass),
        1 => Just(Deed::Overwrite),
        1 => Just(Deed::Delete),
    ];
    let steps = prop::collection::vec((0..6u64, 0.0..1.0f64, deed), 2..300);
    (prop::collection::vec(item, OBJECTS), steps).prop_map(|(items, steps)| {
        let mut ticks = START;
        let step = |(place, (gap, draw, deed)): (usize, (u64, f64, Deed))| {
            // A log whose lines all have one time has no manager.
            ticks += gap + u64::from(place == 1);
            Step { ticks, object: (draw * draw * OBJECTS as f64) as u32, deed }
        };
        Script { steps: steps.into_iter().enumerate().map(step).collect(), items, groups: 3, sampling: 1.0 }
    })
}

fn any_rules() -> impl Strategy<Value = Rules> {
    let ttls = prop::collection::vec(prop_oneof![1 => Just(0), 2 => Just(NEVER), 6 => 1..120u64], OBJECTS);
    let grace = prop_oneof![Just(0), Just(NEVER), 1..40u64];
    let idle = prop_oneof![Just(NEVER), 1..90u64];
    let aliases = prop::option::weighted(0.3, prop::collection::vec(0..OBJECTS as u32, OBJECTS));
    (ttls, grace, 1..4u8, idle, aliases, any::<bool>()).prop_map(
        |(ttls, grace, min_uses, idle, aliases, starts_warm)| Rules {
            ttls,
            grace,
            min_uses,
            idle,
            aliases,
            starts_warm,
            warm_up: 0.0,
        },
    )
}

fn server(ways: [bool; 5], overhead: u64) -> Keeping {
    let [rounds_expiry, deletes_expired, has_transient, moves_lazily, has_manager] = ways;
    Keeping {
        overhead,
        expiry: if rounds_expiry { |now, ttl| now / 10 * 10 + ttl + 10 } else { Keeping::PLAIN.expiry },
        deletes_expired,
        transient_below: if has_transient { 30 } else { 0 },
        move_interval: if moves_lazily { 8 } else { 0 },
        manager: has_manager.then_some(Manager { period: 25, files: 1000.0, pause: 1 }),
        ..Keeping::PLAIN
    }
}

proptest! {
    #![proptest_config(cases(3000))]

    #[test]
    fn the_replay_agrees_with_its_naive_twin(
        mut script in any_script(),
        rules in any_rules(),
        (ways, overhead, phase) in (any::<[bool; 5]>(), 0..3u64, 0..25u64),
        size in prop_oneof![4 => 3..40u64, 1 => Just(NEVER)],
        is_lru: bool,
    ) {
        // A cache cannot have started with what is larger than itself.
        script.items.iter_mut().filter(|item| u64::from(item.size) + overhead > size).for_each(|item| item.first_age = None);
        let (script, rules) = (Arc::new(script), Arc::new(rules));
        let housing = Housing { keeping: server(ways, overhead), size, phase };
        let spec = if is_lru { Spec::of::<Lru>() } else { Spec::of::<Fifo>() };
        let mut replay = Ruled::new(Arc::clone(&script), Arc::clone(&rules), housing, spec, Setup::of(0));
        let mut twin = Naive::new(&script, &rules, housing, is_lru);
        let (mut by_group, mut fetches) = (vec![Fates::default(); script.groups], 0.0);
        for (place, &step) in script.steps.iter().enumerate() {
            if let Some((fate, is_fetch)) = twin.serve(step) {
                by_group[usize::from(script.items[step.object as usize].group)][fate as usize] += 1.0;
                fetches += f64::from(u8::from(is_fetch));
            }
            replay.advance(1);
            prop_assert_eq!((&replay.outcomes.by_group, replay.outcomes.whole.fetches), (&by_group, fetches), "at {}", place);
        }
    }
}

/// Under LRU, with no limit on time. A read is a time and an object.
fn hits(sizes: &[u32], reads: &[(u64, u32)], housing: Housing) -> f64 {
    let items = sizes.iter().map(|&size| Item { size, ..Item::default() }).collect();
    let steps = reads.iter().map(|&(ticks, object)| Step { ticks, object, deed: Deed::Read(None) }).collect();
    let script = Script { steps, items, groups: 1, sampling: 1.0 };
    let ttls = vec![NEVER; sizes.len()];
    let rules = Rules { ttls, grace: 0, min_uses: 1, idle: NEVER, aliases: None, starts_warm: false, warm_up: 0.0 };
    let whole = Ruled::new(script.into(), rules.into(), housing, Spec::of::<Lru>(), Setup::of(0)).outcomes().whole;
    whole.requests - whole.misses
}

#[test]
fn a_manager_deletes_only_so_many_files_before_it_pauses() {
    let keeping = Keeping { manager: Some(Manager { period: 100, files: 1.0, pause: 10 }), ..Keeping::PLAIN };
    // Object 0 goes at 100 and object 1 at 110.
    let hits_at = |ticks: u64, object: u32| {
        hits(&[1; 3], &[(0, 0), (1, 1), (2, 2), (ticks, object)], Housing { keeping, size: 1, phase: 100 })
    };
    assert_eq!([hits_at(99, 0), hits_at(100, 0), hits_at(109, 1), hits_at(110, 1)], [1.0, 0.0, 1.0, 0.0]);
}

#[test]
fn a_class_of_size_cannot_use_the_pages_of_another() {
    // Three large objects go round, after one small one has taken a page that would hold two more.
    let reads: Vec<(u64, u32)> = (0..).zip([&[0; 16][..], &[1; 16], &[2, 3, 1, 2, 3]].concat()).collect();
    let with_pages = |page: Option<u64>| Housing { keeping: Keeping { page, ..Keeping::PLAIN }, size: 20, phase: 0 };
    assert_eq!([None, Some(10)].map(|page| hits(&[1, 5, 5, 5], &reads, with_pages(page))), [33.0, 30.0]);
}
