//! One property for every policy: it agrees with its naive twin, and its state recounts.

use super::naive::Naive;
use super::*;
use crate::series::{Family, Policy};
use crate::sim::cache::NEVER;

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn every_policy_agrees_with_its_naive_twin(
        draws in prop::collection::vec(0.0..1.0f64, 1..500),
        capacity in 0..30u64,
        life in prop_oneof![Just(NEVER), 1..80u64],
        sized: bool,
        dense: bool,
    ) {
        let keys: Vec<u64> = draws.iter().map(|draw| (draw * draw * 50.0) as u64).collect();
        let request = |(now, &key): (usize, &u64)| Request {
            key,
rank: key,
space: if sized { key * 5 % 9 + 1 } else { 1 },
            size: 1,
            now: now as u64,
            expires: NEVER.min(now as u64 + life + key % 3),
            p: 1.0 / (key as f64 + 1.3).sqrt(),
            next_use: (now + 1..keys.len()).find(|&later| keys[later] == key).map_or(NEVER, |later| later as u64),
        };
        let requests: Vec<Request> = keys.iter().enumerate().map(request).collect();
        for policy in Policy::simulated() {
            let (name, spec) = (policy.name(), policy.simulation().unwrap().spec().unwrap());
            let mut cache = (spec.build)(&Setup { dense_keys: dense.then_some(50), ..Setup::of(capacity) });
            // These are published for objects of one size; with sizes they are only recounted.
            let mut by_key = naive_queues::named(name, capacity);
            let counts_objects = by_key.is_some() || matches!(name, "arc" | "s3fifo");
            let mut twin = Naive::new(name, capacity, 1);
            let mut outcomes = Vec::new();
            for request in &requests {
                cache.serve(&[*request], &mut outcomes);
                cache.validate();
                // The servers' policies are checked against the servers themselves.
if (sized && counts_objects) || policy.row().family == Family::Server {
                    continue;
                }
                match &mut by_key {
                    Some(is_held) => prop_assert_eq!(outcomes[0] != Outcome::Miss, is_held(request.key), "{} at {}", name, request.now),
                    None => prop_assert_eq!(outcomes[0] == Outcome::Hit, twin.request(request), "{} at {}", name, request.now),
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn every_policy_lets_idle_objects_go(
        draws in prop::collection::vec(0.0..1.0f64, 1..400),
        capacity in 1..30u64,
        idle in 1..60u64,
        sized: bool,
    ) {
        let keys: Vec<u64> = draws.iter().map(|draw| (draw * draw * 50.0) as u64).collect();
        let space = |key: u64| if sized { key * 5 % 9 + 1 } else { 1 };
        for policy in Policy::simulated() {
            let spec = policy.simulation().unwrap().spec().unwrap();
            let mut cache = (spec.build)(&Setup { idle, ..Setup::of(capacity) });
            let (mut latest, mut outcomes, mut list) = ([0; 50], Vec::new(), Vec::<u64>::new());
            for (now, &key) in (0..).zip(&keys) {
                let p = 1.0 / (key as f64 + 1.3);
                cache.serve(&[Request { key, rank: key, space: space(key), size: 1, now, expires: NEVER, p, next_use: now + key }], &mut outcomes);
                cache.validate();
                list.retain(|&held| now - latest[held as usize] < idle);
                prop_assert!(outcomes[0] == Outcome::Miss || now - latest[key as usize] < idle, "{}", policy.name());
                latest[key as usize] = now;
                prop_assert!(cache.held().iter().all(|&(held, _)| now - latest[held as usize] < idle), "{}", policy.name());
                // FIFO's twin shows that the room of an idle object is used again.
                if policy == Policy::Fifo && !sized {
                    prop_assert_eq!(outcomes[0] == Outcome::Hit, list.contains(&key));
                    if !list.contains(&key) {
                        list.push(key);
                        list.drain(..list.len().saturating_sub(capacity as usize));
                    }
                }
            }
        }
    }
}
