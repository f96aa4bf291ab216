//! The law that is fitted to observed hit rates, and the band round it.

use crate::engine::observed;
use crate::tests::*;
use crate::{Size, view};

#[test]
fn observed_hit_rates_give_back_the_law_that_made_them() {
    for (alpha, n, rest) in [(0.6, 1e5, ""), (0.9, 3e7, "&f=1e7"), (1.2, 1e6, "&burst=0.3"), (0.8, 1e6, "&idle=1e6")] {
        let [small, large] = [n / 100.0, n / 5.0]
            .map(|c| format!("{c}:{}", hit(&format!("alpha={alpha}&n={n}&c={c}{rest}"), "lru-che")));
        let fit = |link: String| observed::fit(&plan(&link)).unwrap().unwrap();
        assert_close(fit(format!("n={n}&seen={small}{rest}")).alpha, alpha, 1e-6, rest);
        let both = fit(format!("seen={large},{small}{rest}"));
        assert_close(both.alpha, alpha, 0.002, rest);
        assert_close(both.n as f64 / n, 1.0, 0.03, rest);
    }
}

#[test]
fn the_band_widens_away_from_what_was_observed() {
    let report = report("seen=2GB:85%25&size=10kB&n=1e8&c=1GB");
    let band = figure(&report, "curve").lines.iter().find(|line| line.id == "likely").unwrap();
    let width = |x: f64| band.at(x).and_then(|point| point.interval).map(|(low, high)| high - low).unwrap();
    assert!(width(2e9) < 1e-6 && width(1e9) > 0.02 && width(1.25e8) > 2.0 * width(1e9));
    assert!(figure(&report, "curve").y.min > 0.5, "the axis fits the band");
    assert_close(hit("seen=2GB:85%25&size=100B&server=redis&n=1e9&c=2GB", "lru-che"), 0.85, 1e-6, "with a server");
}

#[test]
fn points_that_no_law_fits_get_a_reason() {
    for (seen, reason) in [
        ("500000:0.2", "N must be larger"),
        ("100:0.5,1000:0.4", "hits less"),
        ("100:0.5,100:0.6", "two different"),
        ("1000:0.01,1100:0.9", "loops"),
        ("1000:0.9&f=2", "at most"),
        ("1000:1", "says nothing"),
    ] {
        let scenario = scenario(&format!("seen={seen}"));
        assert!(scenario.curve(&[10]).unwrap_err().message().contains(reason), "{seen}");
        let shown = view::report(&scenario, &mut crate::engine::work::Work::new(&Default::default()));
        assert!(shown.answer.stressed.is_empty() && shown.answer.text().contains(reason), "{seen}");
    }
}

#[test]
fn the_band_covers_an_n_that_was_not_given() {
    let link = "seen=4GB:50%25&size=10kB&c=8GB";
    let [line, low, high] = values(link, ["lru-che", "lru-che_low", "lru-che_high"]);
    assert_close(line, 0.854, 0.001, "an old link keeps its line");
    assert!((low..=high).contains(&hit(&format!("{link}&n=1e8"), "lru-che")));
    assert!(report(link).warnings[0].contains("How many different objects"));
    assert!(report(&format!("{link}&n=1e8")).warnings.is_empty());
    let [high] = values("seen=2GB:85%25&size=10kB&n=1e8&c=32GB", ["lru-che_high"]);
    assert!(high < 0.97, "it does not run into 100%");
}

#[test]
fn a_size_agrees_with_what_was_observed_and_has_a_range() {
    assert_eq!(scenario("seen=1000:0.99,10000:0.991").size("lru-che", 0.995), Ok(Size::MoreThan(10_000)));
    let report = report("seen=2GB:0.85&size=10kB&n=1e8&c=2GB&target=0.8");
    assert!(report.tiles.iter().any(|tile| tile.label.contains("Size needed") && tile.note.starts_with("expect")));
}

#[test]
fn a_point_with_its_ttl_makes_f_a_what_if() {
    let law = "alpha=0.9&n=1e6&c=50000&rate=1000";
    let seen = format!("n=1e6&c=50000&rate=1000&seen=50000:{}@30s", hit(&format!("{law}&f=30s"), "lru-che"));
    for f in ["30s", "1min", "inf"] {
        assert_close(hit(&format!("{seen}&f={f}"), "lru-che"), hit(&format!("{law}&f={f}"), "lru-che"), 1e-6, f);
    }
}

#[test]
fn the_band_keeps_under_the_cap_of_a_ttl() {
    let link = "seen=64MiB:0.475@5s&size=1kB&rate=2000&assume=n,ttl";
    for c in ["32MiB", "4GB"] {
        let [low, high] = values(&format!("{link}&c={c}"), ["lru-che_low", "lru-che_high"]);
        assert!(
            values(&format!("{link}&f=5s&c={c}"), ["lru-che_low", "lru-che_high"])
                .iter()
                .all(|end| (end - 0.475).abs() < 0.001),
            "{c}"
        );
        assert!(high > low + 0.02, "without the TTL much is open");
    }
    let barely = "seen=3000:0.4@5s&f=5s&rate=2000&n=1e6&c=1e6";
    assert_close(values(barely, ["lru-che_high"])[0], hit(barely, "fresh-bound"), 1e-9, "the cap");
    assert!(report(&format!("{link}&f=5s&c=4GB")).details[1].ends_with("more memory changes nothing."));
}

#[test]
fn only_what_was_observed_is_called_so() {
    let said = |c: &str| report(&format!("seen=1000:0.6&n=1e4&c={c}")).details[1].clone();
    assert!(said("1000").starts_with("This is the hit rate that you observed"));
    assert!(said("1001").starts_with("This is an estimate"));
    assert!(said("1e5").ends_with("expect fewer hits, but 60.0% at least."));
    let nearly_all = report("seen=1000:0.9995&n=1e4&c=1010").details[1].clone();
    assert_eq!(nearly_all, "This is an estimate from what you observed.", "nothing expires here");
}
