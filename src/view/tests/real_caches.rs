//! Servers, observed hit rates, pasted statistics and idle timeouts.

use super::*;
use crate::engine::observed;
use crate::testing::reference;

#[test]
fn real_servers_hold_and_hit_as_predicted() {
    for row in reference("real-servers.csv") {
        let series = match row.text("policy") {
            "allkeys-lru" => "sim-redis-lru",
            "allkeys-lfu" => "sim-redis-lfu",
            "allkeys-random" => "random-che",
            _ => "sim-memcached",
        };
        let names = ["memory", "key_bytes", "value_bytes", "alpha", "n", "rate"];
        let [c, key, size, alpha, n, rate] = names.map(|name| row.text(name));
        let server = row.text("server").split(' ').next().unwrap();
        let link = format!("server={server}&c={c}&key-size={key}&size={size}&alpha={alpha}&n={n}&rate={rate}");
        let held = scenario(&link).without_server().capacity() as f64;
        assert_close(held / row.number("objects_held"), 1.0, 0.03, &row);
        assert_close(hit(&link, series), row.number("hit_rate"), 0.015, &row);
    }
}

#[test]
fn a_server_s_size_for_a_target_is_its_memory_setting() {
    let link = "server=memcached&size=100B&c=1GB&alpha=0.8&n=1e6";
    let Ok(Size::Reached(memory)) = scenario(link).size("lru-che", 0.6) else { panic!() };
    assert_eq!(memory % (1 << 20), 0, "memcached takes whole pages");
    let [less, enough] = [memory - 1, memory].map(|memory| hit(&format!("{link}&c={memory}B"), "lru-che"));
    assert!(less < 0.6 && enough >= 0.6);
    let objects = report(&format!("{link}&c=8MiB&view=objects&series=lru-che")).answer.text();
    assert!(objects.contains("43,688 objects"), "8 pages of 5,461 chunks of 192 bytes: {objects}");
    assert!(Scenario::from_link("server=memcached&size=2MB").unwrap_err().message().contains("stores no value"));
    assert!(Scenario::from_link("server=redis&classes=a:1:zipf:1:9:9B").unwrap_err().message().contains("one size"));
}

#[test]
fn observed_hit_rates_give_back_the_law_that_made_them() {
    for (alpha, n, rest) in [(0.6, 1e5, ""), (0.9, 3e7, "&f=1e7"), (1.2, 1e6, "&burst=0.3"), (0.8, 1e6, "&idle=1e6")] {
        let [small, large] = [n / 100.0, n / 5.0]
            .map(|c| format!("{c}:{}", hit(&format!("alpha={alpha}&n={n}&c={c}{rest}"), "lru-che")));
        let fit = |link: String| observed::fit(&scenario(&link)).unwrap().unwrap();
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
fn an_idle_timeout_caps_the_characteristic_time() {
    assert_close(hit("alpha=0&n=1000&c=900&idle=500", "lru-che"), 1.0 - (-0.5f64).exp(), 1e-12, "Che");
    assert_close(hit("alpha=0&n=10&c=10&idle=3", "sim-fifo"), 1.0 - 0.9f64.powi(3), 0.004, "a simulation");
    assert_eq!(hit("idle=1e9", "lru-che"), hit("", "lru-che"));
    for link in [
        "alpha=0.8&n=1e4&c=2000&idle=1500",
        "alpha=0.8&n=1e4&c=2000&idle=1500&f=4000",
        "alpha=1&n=1e12&c=1e9&idle=1min&rate=1e7",
    ] {
        assert_close(hit(link, "sim-lru"), hit(link, "lru-che"), 0.004, link);
    }
    let Ok(Size::Unreachable { cap }) = scenario("alpha=0&n=1000&idle=500").size("sim-sieve", 0.5) else { panic!() };
    assert_close(cap, 1.0 - 0.999f64.powi(500), 1e-9, "the cap");
}

#[test]
fn the_answer_tells_twice_and_half_and_the_change_from_a_pin() {
    let report = report("c=2000&series=lru-che&errors=off&pin=c%3D1000");
    assert_eq!(report.details[0], "Twice the size hits 51.2%, and half the size 40.3%.");
    assert_eq!([tile(&report, "against the pin"), tile(&report, "Load")], ["+5.4 points", "9% less"]);
}

#[test]
fn the_chosen_policy_gives_the_answer_and_the_race_ranks_it() {
    let mut chosen = scenario("alpha=0.9&n=20000&c=1000&points=5&errors=off");
    chosen.choose_policy(series::Policy::S3Fifo);
    assert!(chosen.get("series").unwrap().starts_with("s3fifo-che,sim-s3fifo,lru-che"));
    let report = report_of(&chosen, None);
    assert!(report.answer.text().ends_with("under S3-FIFO."));
    let names: Vec<&str> = report.facts[0].rows.iter().map(|row| row[0].as_str()).collect();
    assert_eq!(names, ["S3-FIFO", "LRU", "Random"]);
    let needed = parse::count(report.facts[0].rows[0][3].split(' ').next().unwrap(), 1, 20_000).unwrap();
    assert_close(
        hit(&format!("alpha=0.9&n=20000&c={needed}"), "lru-exact"),
        hit("alpha=0.9&n=20000", "s3fifo-che"),
        0.001,
        needed,
    );
    assert_close(
        y_near(figure(&report, "lead"), "s3fifo-che", 1000.0),
        hit("alpha=0.9&n=20000", "s3fifo-che") - hit("alpha=0.9&n=20000", "lru-exact"),
        1e-9,
        "lead",
    );
}

#[test]
fn numbers_may_be_words() {
    assert_eq!(scenario("n=2 billion&c=5 Million&f=1.5 thousand"), scenario("n=2e9&c=5e6&f=1500"));
    assert_eq!(parse::count(&format::short_count(1_250_000_000), 1, u64::MAX), Ok(1_250_000_000));
}

#[test]
fn a_ttl_in_seconds_is_not_rounded_to_requests() {
    let quiet = "alpha=0&n=10&c=10&rate=0.002778";
    for (series, tolerance) in [("lru-che", 1e-5), ("fresh-bound", 1e-5), ("random-che", 1e-5), ("sim-lru", 0.003)] {
        assert_close(hit(&format!("{quiet}&f=5min"), series), 1.0 / 13.0, tolerance, series);
    }
    for series in ["lru-che", "fresh-bound", "sim-fifo"] {
        assert_close(hit(&format!("{quiet}&idle=5min"), series), 1.0 - (-1.0f64 / 12.0).exp(), 0.003, series);
    }
}

#[test]
fn servers_hold_as_many_keys_as_real_ones() {
    for row in reference("keys-held.csv") {
        let [server, c, key, size, f] =
            ["server", "maxmemory", "key_bytes", "value_bytes", "ttl"].map(|name| row.text(name));
        let link = format!("server={server}&c={c}&key-size={key}&size={size}&f={f}&rate=1000");
        assert_close(scenario(&link).without_server().capacity() as f64 / row.number("keys"), 1.0, 0.03, &row);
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
fn a_size_that_a_server_would_read_otherwise_says_so() {
    use crate::scenario::quantities::other_reading;
    assert!(other_reading("128m", true).unwrap().contains("128MiB"));
    assert!(other_reading("4mb", true).unwrap().contains("4MiB"));
    assert_eq!(
        [("128m", false), ("4MB", true), ("4MiB", true), ("5 million", true)]
            .map(|(text, sized)| other_reading(text, sized)),
        [const { None }; 4]
    );
}

#[test]
fn redis_deletes_expired_keys() {
    let link = "alpha=0.6&n=2e4&server=redis&key-size=12B&size=1000B&c=9MiB&rate=4000&f=3s";
    assert_close(hit(link, "sim-redis-lfu"), 0.458, 0.015, "the real server");
}
