//! Why a law misses.

use crate::tests::*;

#[test]
fn a_law_s_misses_are_split_by_its_bounds() {
    let link = "alpha=0.9&n=1e5&c=2000&f=20000";
    let diagnosis = report(&format!("{link}&view=misses")).diagnosis.unwrap();
    let share = |id: &str| diagnosis.parts.iter().find(|part| part.id == id).unwrap().share;
    let (real, bound) = (hit(link, "lru-che"), hit(link, "fresh-bound"));
    assert_close(share("expired"), 1.0 - bound, 1e-9, "expired");
    assert_close(share("evicted"), bound - real, 1e-9, "evicted");
    assert_eq!(share("first_request"), 0.0);
    assert!(diagnosis.levers.len() >= 2);
    for lever in &diagnosis.levers {
        let (key, value) = &lever.flag;
        let series = if *key == "series" { value } else { "lru-che" };
        assert_close(hit(&format!("{link}&{key}={value}"), series) - real, lever.gain, 1e-9, lever);
    }
}

#[test]
fn turnover_gives_first_requests() {
    for link in ["n=1000&alpha=0&c=5000&life=9000", "n=1000&alpha=0&c=500&life=9000&f=3000"] {
        let parts = report(&format!("{link}&view=misses")).diagnosis.unwrap().parts;
        // Each rank is requested nine times in a life.
        assert_close(parts.iter().find(|part| part.id == "first_request").unwrap().share, 1.0 / 9.0, 0.002, link);
        assert_close(parts.iter().map(|part| part.share).sum(), 1.0, 1e-9, link);
    }
}

#[test]
fn the_sliders_are_offered_a_better_policy_unless_a_server_or_an_observation_rules_it_out() {
    let policy = |link: &str| {
        let levers = report(&format!("view=misses&n=1e4&c=300&requests=1e5&{link}")).diagnosis.unwrap().levers;
        levers.into_iter().find(|lever| lever.flag.0 == "series")
    };
    let better = policy("alpha=0.8").unwrap();
    assert!(better.gain > 0.08, "{better:?}");
    assert_close(
        better.gain,
        hit("alpha=0.8&n=1e4&c=300&requests=1e5", &better.flag.1) - hit("alpha=0.8&n=1e4&c=300", "lru-che"),
        1e-9,
        &better,
    );
    assert_eq!(["alpha=0", "server=nginx&size=1kB", "seen=300:0.3"].map(policy), [None, None, None]);
}
