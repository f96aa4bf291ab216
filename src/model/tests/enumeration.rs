//! The exact methods against sums over every state of a small cache.

use proptest::prelude::*;

use super::*;
use crate::tests::{assert_close, cases, zipf};

/// Every ordered list of `length` distinct objects out of `n`.
fn lists(n: usize, length: usize) -> Vec<Vec<usize>> {
    if length == 0 {
        return vec![vec![]];
    }
    let longer =
        |list: Vec<usize>| (0..n).filter(|i| !list.contains(i)).map(|i| [&list[..], &[i]].concat()).collect::<Vec<_>>();
    lists(n, length - 1).into_iter().flat_map(longer).collect()
}

/// King's probability of an LRU stack.
fn king(p: &[f64], list: &[usize]) -> f64 {
    let rest = |k: usize| (0..p.len()).filter(|i| !list[..k].contains(i)).map(|i| p[i]).sum::<f64>();
    list.iter().enumerate().map(|(k, &i)| p[i] / rest(k)).product()
}

fn gelenbe(p: &[f64], list: &[usize]) -> f64 {
    list.iter().map(|&i| p[i]).product()
}

fn climb_weight(p: &[f64], list: &[usize]) -> f64 {
    list.iter().enumerate().map(|(k, &i)| p[i].powi((list.len() - k) as i32)).product()
}

type Weight = fn(&[f64], &[usize]) -> f64;

fn assert_enumerates(model: Model, weight: Weight, workload: &Workload, slots: usize) {
    let p = probabilities(workload);
    let (mut misses, mut total) = (vec![0.0; p.len()], 0.0);
    for list in lists(p.len(), slots) {
        let weight = weight(&p, &list);
        total += weight;
        (0..p.len()).filter(|i| !list.contains(i)).for_each(|i| misses[i] += weight);
    }
    for (rate, miss) in each_object(model, workload, slots as f64).iter().zip(&misses) {
        assert_close(rate.miss / (miss / total), 1.0, 1e-7, (&p, slots, miss / total));
    }
    let miss = p.iter().zip(&misses).map(|(p, miss)| p * miss / total).sum::<f64>();
    assert_close(overall(model, workload, slots as f64).miss / miss, 1.0, 1e-8, (&p, slots));
}

fn small_law() -> impl Strategy<Value = Vec<(f64, u64, u64)>> {
    prop::collection::vec(((-9.0..0.0).prop_map(f64::exp), Just(1), 1..3u64), 2..5)
}

proptest! {
    #![proptest_config(cases(48))]

    #[test]
    fn unit_sizes(rows in small_law(), slots in 1..6usize) {
        let workload = table(&rows);
        let slots = slots.min(workload.objects() as usize - 1);
        assert_enumerates(lru_exact::solve, king, &workload, slots);
        assert_enumerates(random::exact, gelenbe, &workload, slots);
        assert_enumerates(climb::solve, climb_weight, &workload, slots);
    }

    #[test]
    fn different_sizes(rows in prop::collection::vec((0.01..1.0, 1..9u64, Just(1)), 2..7), capacity in 0..25u64) {
        let workload = table(&rows);
        let objects: Vec<Group> = (0..workload.objects()).map(|key| workload.probe(key)).collect();
        let fitting: Vec<&Group> = objects.iter().filter(|object| object.size <= capacity as f64).collect();
        let p: Vec<f64> = fitting.iter().map(|object| object.p).collect();
        let mut hit = 0.0;
        for list in (1..=p.len()).flat_map(|length| lists(p.len(), length)) {
            if list.iter().map(|&i| fitting[i].size).sum::<f64>() <= capacity as f64 {
                hit += king(&p, &list) * p[list[list.len() - 1]];
            }
        }
        assert_close(overall(lru_exact::solve, &workload, capacity as f64).hit, hit, 1e-9, &rows);

        let sum = |set: usize, of: fn(&Group) -> f64| (0..objects.len()).filter(|i| set >> i & 1 == 1).map(|i| of(&objects[i])).sum::<f64>();
        let feasible = (0..1 << objects.len()).filter(|&set| sum(set, |object| object.size) <= capacity as f64);
        let best = feasible.map(|set| sum(set, |object| object.p)).fold(0.0, f64::max);
        assert_close(overall(static_best::solve, &workload, capacity as f64).hit, best, 1e-12, &rows);
    }

    #[test]
    fn waiting_times(rows in prop::collection::vec((0.05..1.0, Just(1), 1..3u64), 2..5), m in 1..6usize) {
        let workload = table(&rows);
        let (p, groups) = (probabilities(&workload), workload.groups(Detail::Fine));
        let m = m.min(p.len());
        // The chain over the sets of objects seen, request by request.
        let mut chances = vec![0.0; 1 << p.len()];
        chances[0] = 1.0;
        let (mut mean, mut square) = (0.0, 0.0);
        for r in 0..4000 {
            let survival: f64 = chances.iter().sum();
            if r < 40 {
                assert_close(fill_time::survival(&groups, m, r), survival, 1e-10, (&rows, m, r));
            }
            mean += survival;
            square += (2 * r + 1) as f64 * survival;
            let mut next = vec![0.0; chances.len()];
            for (set, i) in (0..chances.len()).flat_map(|set| (0..p.len()).map(move |i| (set, i))) {
                if ((set | 1 << i).count_ones() as usize) < m {
                    next[set | 1 << i] += chances[set] * p[i];
                }
            }
            chances = next;
        }
        let waiting = coupon::waiting_time(&groups, m as f64);
        assert_close(waiting.mean / mean, 1.0, 1e-9, (&rows, m));
        assert_close(waiting.deviation.powi(2), square - mean * mean, 1e-8 * square, (&rows, m));
    }
}

#[test]
fn tiny_miss_rates_keep_their_relative_precision() {
    for rho in [1e-2, 1e-4] {
        let workload = Workload::of(Law::Geometric { rho, n: 7 }, Freshness::Forever);
        for slots in 1..7 {
            assert_enumerates(lru_exact::solve, king, &workload, slots);
            assert_enumerates(random::exact, gelenbe, &workload, slots);
        }
    }
}

#[test]
fn climb_sums_its_tail_correctly() {
    assert_enumerates(climb::solve, climb_weight, &zipf(0.3, 70), 3);
    assert_close(overall(climb::solve, &zipf(0.0, 1_000_000), 12.0).hit, 12e-6, 1e-13, "uniform");
}

#[test]
fn groups_give_the_same_exact_values_as_single_objects() {
    let laws = [0.2, 1.0, 3.0, 5.0].map(|alpha| Law::Zipf { alpha, n: 3000 });
    for law in laws.into_iter().chain([0.95, 0.999].map(|rho| Law::Geometric { rho, n: 3000 })) {
        let workload = Workload::of(law.clone(), Freshness::Forever);
        let singles = workload.groups(Detail::Every);
        for (slots, model) in [3.0, 70.0, 150.0, 1500.0, 2990.0, 2999.0]
            .into_iter()
            .flat_map(|c| [(c, lru_exact::solve as Model), (c, random::exact)])
        {
            let problem = Problem { wanted: Wanted::Overall, ..Problem::new(&workload, &singles, slots) };
            let expected = model(&problem, &mut Hint::default()).unwrap().overall().miss;
            assert_close(overall(model, &workload, slots).miss / expected, 1.0, 1e-7, (&law, slots));
            let by_group = solved(model, &workload, slots, Wanted::EachGroup, &[], |solution| solution.overall().miss);
            assert_close(by_group / expected, 1.0, 1e-7, (&law, slots));
        }
    }
}
