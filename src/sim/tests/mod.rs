mod naive;
mod naive_queues;
mod policies;
mod steady_state;

use std::sync::Arc;

use proptest::prelude::*;

use super::policy::*;
use super::replay::{Expiry, Replay, Units};
use super::stack::StackPass;
use super::*;
use crate::tests::cases;
use crate::workload::{Record, Trace, TraceBuilder};

fn trace_of(keys: impl Iterator<Item = u64>) -> Arc<Trace> {
    let mut builder = TraceBuilder::new(true, false, u64::MAX);
    for key in keys {
        builder.push(Record { key, size: key % 7 + 1, ticks: 0 });
    }
    Arc::new(builder.finish())
}

fn stack_miss_rates(trace: &Arc<Trace>, units: Units, capacities: &[u64]) -> Vec<f64> {
    let mut pass = StackPass::new(Arc::clone(trace), units, capacities);
    pass.advance(u64::MAX / 2);
    pass.miss_rates()
}

proptest! {
    #![proptest_config(cases(80))]

    #[test]
    fn shortcuts_give_what_the_policies_give(
        keys in prop::collection::vec(0..200u64, 1..3000),
        capacity in prop_oneof![1..4u64, 1..250u64, 250..900u64],
    ) {
        // Long runs of one key leave whole words of LRU's time line empty.
        let skewed = keys.iter().flat_map(|&key| std::iter::repeat_n(key * key / 200, if key == 7 { 150 } else { 1 }));
        let trace = trace_of(skewed.zip(0..).map(|(key, position)| key + 200 * (position % (1 + capacity / 100))));
        for spec in [Spec::of::<Lru>(), Spec::of::<Fifo>(), Spec::of::<Sieve>(), Spec::of::<S3Fifo>()] {
            let [quick, general] = [spec, Spec { shortcut: None, ..spec }].map(|spec| {
                let mut replay = Replay::new(Arc::clone(&trace), spec, Setup::of(capacity), Units { by_bytes: false, of_bytes: false, warm_up: 0.0 }, Expiry::Never);
                replay.advance(1_000_000);
                replay.miss_rate()
            });
            prop_assert_eq!(quick, general);
        }
    }

    #[test]
    fn one_pass_gives_what_replays_give(keys in prop::collection::vec(0..300u64, 1..6000), by_bytes: bool, of_bytes: bool) {
        let (trace, units) = (trace_of(keys.into_iter()), Units { by_bytes, of_bytes, warm_up: 0.0 });
        let capacities = [0, 7, 8, 50, 299, 700, 5000];
        for (capacity, miss_rate) in capacities.into_iter().zip(stack_miss_rates(&trace, units, &capacities)) {
            let mut replay = Replay::new(Arc::clone(&trace), Spec::of::<Lru>(), Setup::of(capacity), units, Expiry::Never);
            replay.advance(10_000);
            prop_assert_eq!(replay.miss_rate(), miss_rate);
        }
    }
}
