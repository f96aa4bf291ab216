mod naive;
mod policies;

use std::rc::Rc;

use proptest::prelude::*;

use super::policy::*;
use super::replay::{Expiry, Replay, Units};
use super::stack::StackPass;
use super::*;
use crate::testing::cases;
use crate::workload::{Record, Trace, TraceBuilder};

fn setup(capacity: u64) -> Setup {
    Setup { capacity, dense_keys: None, seed: 1, admission: 0.5 }
}

fn trace_of(keys: impl Iterator<Item = u64>, memory: u64) -> Rc<Trace> {
    let mut builder = TraceBuilder::new(true, false, memory);
    for key in keys {
        builder.push(Record { key: xxhash_rust::xxh3::xxh3_64(&key.to_le_bytes()), size: key % 7 + 1, ticks: 0 });
    }
    Rc::new(builder.finish())
}

fn stack_miss_rates(trace: &Rc<Trace>, units: Units, capacities: &[u64]) -> Vec<f64> {
    let mut pass = StackPass::new(Rc::clone(trace), units, capacities);
    pass.advance(u64::MAX / 2);
    pass.miss_rates()
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn one_pass_gives_what_replays_give(keys in prop::collection::vec(0..300u64, 1..6000), by_bytes: bool, of_bytes: bool) {
        let (trace, units) = (trace_of(keys.into_iter(), u64::MAX), Units { by_bytes, of_bytes });
        let capacities = [0, 7, 8, 50, 299, 700, 5000];
        for (capacity, miss_rate) in capacities.into_iter().zip(stack_miss_rates(&trace, units, &capacities)) {
            let mut replay = Replay::new(Rc::clone(&trace), Spec::of::<Lru>(), setup(capacity), units, Expiry::Never);
            replay.advance(10_000);
            prop_assert_eq!(replay.miss_rate(), miss_rate);
        }
    }
}

#[test]
fn a_sampled_trace_is_within_a_point_on_average() {
    for alpha in [0.6, 0.8, 1.1] {
        let mut requests = Vec::new();
        Source::new(&crate::testing::zipf(alpha, 300_000), 3, false, 0).fill(&mut requests, 1_500_000);
        let [whole, sampled] =
            [u64::MAX, 2_000_000].map(|memory| trace_of(requests.iter().map(|request| request.key), memory));
        assert!(sampled.sampling <= 0.125);
        let capacities: Vec<u64> = (0..19)
            .map(|power| 1 << power)
            .filter(|&c| c as f64 * sampled.sampling >= replay::FEWEST_SAMPLED)
            .collect();
        let [exact, estimated] = [whole, sampled]
            .map(|trace| stack_miss_rates(&trace, Units { by_bytes: false, of_bytes: false }, &capacities));
        let mean_error = exact.iter().zip(&estimated).map(|(a, b)| (a - b).abs()).sum::<f64>() / exact.len() as f64;
        assert!(mean_error < 0.01, "α {alpha}: {mean_error}");
    }
}
