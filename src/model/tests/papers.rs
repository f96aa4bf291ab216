//! The formulas against the papers' tables and independently computed values.

use super::che::Clock;
use super::majorisation::{Sorted, Verdict};
use super::second_level::MissStream;
use super::size_corrections::Correction;
use super::*;
use crate::tests::{assert_close, reference, zipf};

#[test]
fn reference_values() {
    let models: [(&str, Model); 5] = [
        ("lru-che", che::che),
        ("lru-ct", che::ct),
        ("random-che", random::che),
        ("lru-exact", lru_exact::solve),
        ("random-exact", random::exact),
    ];
    for row in reference("models.csv") {
        let (parameter, n, c) = (row.number("parameter"), row.number("n") as u64, row.number("c"));
        let law = if row.text("law") == "zipf" {
            Law::Zipf { alpha: parameter, n }
        } else {
            Law::Geometric { rho: parameter, n }
        };
        let workload = Workload::of(law, Freshness::Forever);
        let quick = workload.groups(Detail::Quick);
        assert_close(Clock::Che.time(&quick, c) / row.number("che_time"), 1.0, 1e-7, &row);
        for (name, model) in models {
            assert_close(overall(model, &workload, c).hit, row.number(name), 1e-8, (name, &row));
        }
        for (name, model) in &models[..3] {
            let solution = model(&Problem::new(&workload, &quick, c), &mut Hint::default()).unwrap();
            assert_close(solution.overall().hit, row.number(name), 1e-8, (name, &row));
        }
    }
}

#[test]
fn reference_values_with_freshness() {
    let models: [(&str, Model); 4] =
        [("fresh-bound", fresh_bound::solve), ("lru-che", che::che), ("lru-ct", che::ct), ("random-che", random::che)];
    for row in reference("freshness-models.csv") {
        let law = Law::Zipf { alpha: row.number("alpha"), n: row.number("n") as u64 };
        let workload = Workload::of(law, Freshness::Uniform(row.number("f") as u64));
        let groups = workload.groups(Detail::Quick);
        for (name, model) in models {
            let solution = model(&Problem::new(&workload, &groups, row.number("c")), &mut Hint::default()).unwrap();
            assert_close(solution.overall().hit, row.number(name), 1e-6, (name, &row));
        }
    }
}

#[test]
fn hasslinger_figure_1() {
    let workload = zipf(1.0, 1_000_000);
    assert_close(Clock::Fagin.time(&workload.groups(Detail::Quick), 1000.0), 1501.356, 5e-4, "CT");
    assert_close(overall(static_best::solve, &workload, 1000.0).hit, 0.520087, 5e-7, "static");
}

#[test]
fn hasslinger_table_1() {
    // (M, hot objects, p of each, deviation), with the misprints that docs/models.md lists corrected.
    let che = [
        (1, 1, 0.845, -0.0825),
        (2, 2, 0.455, -0.0448),
        (3, 3, 0.310, -0.0297),
        (4, 4, 0.235, -0.0218),
        (5, 5, 0.192, -0.0171),
        (6, 6, 0.160, -0.0139),
        (7, 7, 0.139, -0.0117),
        (8, 6, 0.155, 0.0103),
        (9, 7, 0.134, 0.0096),
        (10, 8, 0.119, 0.0089),
    ];
    let ct = [
        (1, 1, 0.845, 0.0),
        (2, 1, 0.68, 0.0521),
        (3, 1, 0.540, 0.0353),
        (4, 2, 0.360, 0.0282),
        (5, 2, 0.315, 0.0231),
        (6, 3, 0.247, 0.0199),
        (7, 3, 0.227, 0.0172),
        (8, 4, 0.187, 0.0154),
        (9, 5, 0.158, 0.0139),
        (10, 5, 0.150, 0.0126),
    ];
    for (model, rows) in [(che::che as Model, che), (che::ct, ct)] {
        for (m, hot, p, deviation) in rows {
            let workload =
                Workload::of(Law::HotSet { hot, share: p * hot as f64, n: 1_000_000_000 }, Freshness::Forever);
            let error = overall(model, &workload, m as f64).hit - overall(lru_exact::solve, &workload, m as f64).hit;
            assert_close(error, deviation, 3e-4, (m, hot, p));
        }
    }
}

#[test]
fn hasslinger_figure_4() {
    let workload = table(&[(0.01, 1, 50), (0.1, 10, 1), (0.1, 20, 1), (0.1, 30, 1), (0.1, 40, 1), (0.1, 50, 1)]);
    let exact: Vec<f64> = (0..200).map(|c| overall(lru_exact::solve, &workload, c as f64).hit).collect();
    for (c, hit) in [(9, 0.09), (10, 0.057167), (49, 0.167769), (50, 0.136796), (100, 0.311385)] {
        assert_close(exact[c], hit, 5e-7, c);
    }
    let bytes = solved(lru_exact::solve, &workload, 100.0, Wanted::EachGroup, &[], |solution| {
        solution.mean(|group| group.size)
    });
    assert_close(bytes.hit, 0.494712, 5e-7, "bytes");
    let worst =
        |model: Model| (1..200).map(|c| (overall(model, &workload, c as f64).hit - exact[c]).abs()).fold(0.0, f64::max);
    assert_close(worst(che::che), 0.1146, 5e-5, "plain");
    assert_close(
        worst(|p, h| size_corrections::solve(p, h, Clock::Che, Correction::Oversize)),
        0.0857,
        5e-5,
        "oversize",
    );
    assert_close(
        worst(|p, h| size_corrections::solve(p, h, Clock::Che, Correction::UnusedSpace)),
        0.031,
        1e-3,
        "unused space",
    );
}

fn miss_stream(model: Model, workload: &Workload, slots: f64) -> Vec<f64> {
    let groups = workload.groups(Detail::Every);
    let solution = model(&Problem::new(workload, &groups, slots), &mut Hint::default()).unwrap();
    MissStream::new(&solution).unwrap().groups.iter().map(|group| group.p).collect()
}

fn verdict(model: Model, workload: &Workload, slots: f64) -> Verdict {
    let sorted = |p: Vec<f64>| Sorted::new(p.into_iter().map(|p| (p, 1.0)));
    let output = sorted(miss_stream(model, workload, slots));
    majorisation::compare(&sorted(probabilities(workload)), &output, &output)
}

#[test]
fn vanichpun_table_1() {
    let rows = [
        (lru_exact::solve as Model, [0.0118, 0.2031, 0.3853, 0.3998]),
        (climb::solve, [0.0027, 0.1386, 0.4000, 0.4587]),
    ];
    for (model, printed) in rows {
        for (p, printed) in miss_stream(model, &zipf(3.0, 4), 3.0).into_iter().zip(printed) {
            assert_close(p, printed, 5e-5, "Table 1");
        }
        assert_eq!(verdict(model, &zipf(3.0, 4), 3.0), Verdict::Incomparable);
    }
}

#[test]
fn vanichpun_verdicts() {
    for (alpha, largest_flatter) in [(0.8, 50.0), (1.0, 10.0), (2.0, 10.0)] {
        for slots in [10.0, 50.0, 100.0, 500.0] {
            let expected = if slots <= largest_flatter { Verdict::Flatter } else { Verdict::Incomparable };
            assert_eq!(verdict(lru_exact::solve, &zipf(alpha, 1000), slots), expected, "α {alpha}, C {slots}");
            assert_eq!(verdict(random::exact, &zipf(alpha, 1000), slots), Verdict::Flatter, "their Theorem 5");
        }
    }
    assert_eq!(verdict(che::che, &zipf(2.0, 1000), 10.0), Verdict::Incomparable, "Che is too coarse for this");
    assert_eq!(verdict(lru_exact::solve, &zipf(0.0, 100), 10.0), Verdict::Equal);
}

#[test]
fn poojary_upper_bound_is_only_asymptotic() {
    let groups = zipf(0.0, 1000).groups(Detail::Fine);
    let mean = coupon::waiting_time(&groups, 100.0).mean;
    assert_close(mean, (0..100).map(|k| 1000.0 / (1000 - k) as f64).sum(), 1e-8, "harmonic sum");
    assert_close(coupon::tail_bounds(0.0, 1000.0, 100.0, 0.1).1, 4.5e-5, 5e-7, "bound");
    assert_close(fill_time::survival(&groups, 100, (1.1 * mean) as u64), 2.6e-4, 5e-6, "probability");
}

#[test]
fn poojary_minimum_rule_and_equation_4() {
    let stale = Workload::of(Law::Zipf { alpha: 0.0, n: 100 }, Freshness::Uniform(100));
    assert_close(overall(coupon::solve, &stale, 50.0).hit, 0.4975, 5e-5, "minimum rule");

    let workload = zipf(1.5, 40);
    let mut groups = workload.groups(Detail::Fine);
    groups.extend((0..40).map(|key| workload.probe(key)));
    let own = coupon::waiting_times_without(&groups, 40, 7.0);
    let mean: f64 = own.iter().zip(probabilities(&workload)).map(|(waiting, p)| waiting.mean * p).sum();
    assert_close(1.0 + mean, coupon::waiting_time(&groups, 8.0).mean, 1e-8, "equation (4)");
}

/// Fricker's equations, summed over every object with nothing shared with the models.
#[test]
fn fricker_variants_match_their_definitions() {
    let (n, c, alpha) = (300, 30.0, 0.8);
    let workload = zipf(alpha, n);
    let p = probabilities(&workload);
    let seen = |t: f64| p.iter().map(|p| 1.0 - (-p * t).exp()).sum::<f64>();
    let root = |f: &dyn Fn(f64) -> f64, target: f64| numerics::bisect(0.0, 1e5, 60, |t| f(t) > target).0;
    let (per_object, gaussian, asymptotic) = (
        each_object(per_object::solve, &workload, c),
        each_object(gaussian::solve, &workload, c),
        each_object(asymptotic::solve, &workload, c),
    );
    let psi =
        |beta: f64| (0..200_000).map(|i| 1.0 - (-beta / ((i as f64 + 0.5) / 2e5).powf(alpha)).exp()).sum::<f64>() / 2e5;
    let asymptotic_time = root(&psi, c / n as f64) * (n as f64).powf(alpha) / p[0];
    for i in [0, 9, 299] {
        let own_time = root(&|t| seen(t) - 1.0 + (-p[i] * t).exp(), c);
        assert_close(per_object[i].miss, (-p[i] * own_time).exp(), 1e-9, "per object");
        assert_close(asymptotic[i].miss, (-p[i] * asymptotic_time).exp(), 1e-7, "asymptotic");
        let integrand =
            |t: f64| numerics::normal_cdf((seen(t) - c) / (seen(2.0 * t) - seen(t)).sqrt()) * p[i] * (-p[i] * t).exp();
        let miss = (0..8000).map(|k| integrand((k as f64 + 0.5) * 0.025) * 0.025).sum::<f64>() + (-p[i] * 200.0).exp();
        assert_close(gaussian[i].miss, miss, 1e-7, "Gaussian");
    }
}
