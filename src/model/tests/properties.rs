//! What every model must satisfy over the whole range of parameters.

use proptest::prelude::*;

use super::*;
use crate::tests::{assert_close, cases, zipf};

/// The alternating renewal series switches to its limit with a step of about e^−16.
const SLACK: f64 = 1e-6;

fn count(largest_exponent: f64) -> impl Strategy<Value = u64> {
    let largest = 10f64.powf(largest_exponent) as u64;
    prop_oneof![1 => Just(1), 1 => Just(2), 1 => Just(largest), 5 => (0.0..largest_exponent).prop_map(|e| 10f64.powf(e) as u64)]
}

fn law() -> impl Strategy<Value = Law> {
    let alpha = prop_oneof![Just(0.0), Just(1.0), Just(5.0), 0.0..5.0, 0.0..1.5];
    let rho = prop_oneof![
        Just(1e-300),
        Just(1e-12),
        Just(1.0),
        Just(1.0 - 1e-15),
        0.0001..1.0,
        (-12.0..0.0).prop_map(|e| 1.0 - 10f64.powf(e))
    ];
    prop_oneof![
        3 => (alpha, count(12.0)).prop_map(|(alpha, n)| Law::Zipf { alpha, n }),
        2 => (rho, count(12.0)).prop_map(|(rho, n)| Law::Geometric { rho, n }),
        1 => (count(3.0), 1e-6..0.999999, count(12.0)).prop_map(|(hot, share, n)| Law::HotSet { hot, share, n }),
    ]
}

fn capacity(n: u64, choice: f64) -> f64 {
    let n = n as f64;
    match (choice * 10.0) as u32 {
        0 => 0.0,
        1 => 1.0,
        2 => n - 1.0,
        3 => n,
        _ => n.powf((choice - 0.4) / 0.6).floor(),
    }
}

#[track_caller]
fn assert_rate(rate: Rate) {
    assert!((0.0..=1.0).contains(&rate.hit) && (rate.hit + rate.miss - 1.0).abs() < 1e-12, "{rate:?}");
}

proptest! {
    #![proptest_config(cases(600))]

    #[test]
    fn quick_models_are_bounded_and_rise_with_c_and_f(law in law(), choice in 0.0..1.0, f in count(15.0)) {
        let with = |freshness| Workload::of(law.clone(), freshness);
        let (short, long, forever) = (with(Freshness::Uniform(f)), with(Freshness::Uniform(2 * f)), with(Freshness::Forever));
        let c = capacity(short.objects(), choice);
        let bound = overall(fresh_bound::solve, &short, c).hit;
        for model in [che::che, che::ct, random::che, static_best::solve] {
            let rate = overall(model, &short, c);
            assert_rate(rate);
            prop_assert!(rate.hit <= bound + SLACK);
            prop_assert!(rate.hit <= overall(model, &short, 2.0 * c + 1.0).hit + SLACK);
            prop_assert!(rate.hit <= overall(model, &long, c).hit + SLACK);
            let unlimited = overall(model, &forever, c).hit;
            prop_assert!(rate.hit <= unlimited + SLACK);
            prop_assert!(unlimited <= overall(static_best::solve, &forever, c).hit + 1e-8);
            prop_assert!(rate.hit == 0.0 || (c > 0.0 && f > 1));
            prop_assert!(c < short.objects() as f64 || (unlimited == 1.0 && (rate.hit - bound).abs() < 1e-8));
            assert_rate(overall(model, &with(Freshness::ByRank { slope: f.min(1000) }), c));
        }
    }
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn the_other_models_are_ordered_as_theory_says(law in law(), choice in 0.0..1.0) {
        let workload = Workload::of(law, Freshness::Forever);
        let c = capacity(workload.objects(), choice);
        let hit = |model: Model| {
            let rate = overall(model, &workload, c);
            assert_rate(rate);
            rate.hit
        };
        let lru = hit(lru_exact::solve);
        prop_assert!(hit(random::exact) <= lru + 1e-8);
        prop_assert!(lru <= hit(a0::solve) + 1e-8);
        prop_assert!(hit(a0::solve) <= hit(static_best::solve) + 1e-8);
        prop_assert!((hit(che::che) - lru).abs() < 0.083);
        prop_assert!((hit(che::ct) - lru).abs() < 0.053);
        prop_assert!(hit(che::che) <= hit(qlru::solve) + 1e-8 && hit(che::che) <= hit(two_lru::solve) + 1e-8);
        for model in [gaussian::solve, coupon::solve] {
            prop_assert!((hit(model) - lru).abs() < 0.3);
        }
        if c <= 8.0 {
            prop_assert!(lru <= hit(climb::solve) + 1e-8);
        }
        let top = solved(lru_exact::solve, &workload, c, Wanted::Probes, &[0], |solution| solution.probes(1)[0]);
        assert_rate(top);
        prop_assert!(top.hit >= lru - 1e-8 || workload.segments().len() > 1);
    }
}

#[test]
fn exact_values_for_uniform_requests_are_c_over_n() {
    for (n, c) in [(1e12, 1.0), (1e12, 3e11), (1e12, 1e12 - 1.0), (50.0, 25.0)] {
        for model in [lru_exact::solve, random::exact] {
            assert_close(overall(model, &zipf(0.0, n as u64), c).miss / ((n - c) / n), 1.0, 1e-8, (n, c));
        }
    }
}
