//! Loops and scans: the formulas against their reference, the simulations, and cases that can be counted.

use crate::Size;
use crate::tests::*;

#[test]
fn the_formulas_and_the_simulations_match_the_reference() {
    for row in reference("loops.csv") {
        let keys = ["alpha", "n", "loop_share", "loop", "c"];
        let link = keys.map(|key| format!("{}={}", key.replace('_', "-"), row.text(key))).join("&");
        for policy in ["lru", "random"] {
            let [formula, simulated] = ["formula", "simulated"].map(|how| row.number(&format!("{policy}_{how}")));
            assert_close(hit(&link, &format!("{policy}-che")), formula, 1e-5, (policy, &row));
            assert_close(hit(&link, &format!("sim-{policy}")), simulated, 0.005, (policy, &row));
        }
    }
}

#[test]
fn a_loop_alone_defeats_lru_and_fifo_and_not_mru() {
    let at = |c: u32, series: &str| hit(&format!("loop=50&loop-share=1&c={c}"), series);
    for series in ["lru-che", "sim-lru", "sim-fifo", "sim-clock"] {
        assert_eq!((at(49, series), at(50, series)), (0.0, 1.0), "{series}");
    }
    for series in ["sim-mru", "sim-opt"] {
        let name = series.replace("opt", "belady");
        assert_close(
            values(&format!("loop=50&loop-share=1&c=30&series={series}"), [&name])[0],
            29.0 / 49.0,
            0.003,
            series,
        );
    }
    assert_close(at(30, "random-che"), at(30, "sim-random"), 0.02, "Random");
    assert_eq!(hit("loop=inf&loop-share=1", "sim-arc") + hit("loop=inf&loop-share=1", "random-che"), 0.0);
}

#[test]
fn a_scan_is_a_loop_that_never_returns() {
    let law = "alpha=0.8&n=10000&c=1200";
    for series in ["lru-che", "random-che"] {
        let scan = hit(&format!("{law}&loop=inf"), series);
        assert_close(scan, hit(&format!("{law}&loop=1e12"), series), 1e-7, series);
        assert_close(hit("n=1000&loop=inf&c=1e18", series), 0.75, 1e-9, series);
    }
    let Ok(Size::Unreachable { cap }) = scenario(&format!("{law}&loop=inf")).size("lru-che", 0.8) else { panic!() };
    assert_close(cap, 0.75, 1e-5, "the cap");
    assert_close(hit("n=100&loop=inf&c=200", "sim-belady"), 0.75, 0.005, "OPT keeps every rank");
    assert_eq!(hit("n=1e4&c=100&loop=9&loop-share=0", "sim-lru"), hit("n=1e4&c=100", "sim-lru"));
}

#[test]
fn a_miniature_keeps_the_cliff() {
    for (link, below, above) in [
        ("alpha=0.8&n=1e9&loop=1e7&loop-share=0.5", 17_000_000, 18_500_000),
        ("loop=1e9&loop-share=1", 990_000_000, 1_000_000_000),
    ] {
        let [low, high] = [below, above].map(|c| {
            let link = format!("{link}&c={c}&series=lru-che,sim-lru");
            let [formula, simulated, scale] = values(&link, ["lru-che", "sim-lru", "sim-lru_scale"]);
            assert!(scale < 0.1);
            assert_close(simulated, formula, 0.004, &link);
            simulated
        });
        assert!(high - low > 0.49, "{link}: {low} to {high}");
    }
}

#[test]
fn on_the_cliff_the_formula_is_marked_and_other_formulas_are_withheld() {
    let link = "alpha=0.8&n=10000&loop=1000&loop-share=0.3&points=2&errors=off&series=lru-che,lru-ct,sim-lru";
    let cliff = crate::engine::Subject::new(&plan(link)).at(1).cliff().unwrap();
    let at = |deviations: f64| format!("{link}&c={}", (cliff.capacity + deviations * cliff.deviation).round());
    assert!(report(&at(1.0)).warnings[0].contains("cliff") && report(&at(4.0)).warnings.is_empty());
    // One standard deviation up, 84% of the rounds fit.
    let [formula, simulated] = values(&at(1.0), ["lru-che", "sim-lru"]);
    assert_close(formula - simulated, 0.16 * 0.3, 0.015, "the rounding");
    let table = scenario(link).curve(&[100]).unwrap();
    assert!(table.rows[0][2].is_none() && table.notes[0].contains("a loop or a scan"));
}

#[test]
fn it_works_with_sizes_ranks_and_servers_and_is_simulated_with_the_rest() {
    let law = "alpha=0.9&n=10000&loop=500&loop-share=0.4";
    for more in ["c=300&rank=30", "size=1kB&c=2MB", "size=100B&server=redis&c=2MB", "rho=0.99&c=200"] {
        let link = format!("{law}&{more}").replace(if more.contains("rho") { "alpha=0.9&" } else { "?" }, "");
        assert_close(hit(&link, "sim-lru"), hit(&link, "lru-che"), 0.008, link);
    }
    for more in ["f=3000", "idle=2000", "burst=0.3", "life=5000"] {
        assert!(scenario(&format!("{law}&{more}&series=lru-che")).curve(&[9]).unwrap().rows[0][1].is_none(), "{more}");
        let [small, large] = [500, 3000].map(|c| hit(&format!("{law}&{more}&c={c}"), "sim-lru"));
        assert!(large - small > 0.25, "{more}: {small} and {large}");
    }
    // A copy serves the next round, and is stale in the one after.
    assert_close(hit("loop=100&loop-share=1&c=100&f=150", "sim-lru"), 0.5, 0.002, "stale copies");
}
