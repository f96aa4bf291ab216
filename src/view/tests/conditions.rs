//! Whatever changes the answer is in sight, and can be taken away alone.

use crate::engine::Plan;
use crate::import::sample_cache::Site;
use crate::scenario::link;
use crate::tests::logs::{SITE, opened};
use crate::tests::*;
use crate::view::conditions::{self, Removal, Standing};

/// These have a control wherever they matter, or only choose what is drawn.
const IN_SIGHT: &str = "view alpha rho hot share classes n c seen assume gap loop-share hide x scale y yscale zoom \
    points target errors each pin pin2 pin3 pin4 policy edges c2 hop pair slots sequence step x2 formula versus guess mode \
    example lesson solve lost origin-limit hit-time miss-time memory-price miss-price";

#[test]
fn every_other_key_has_a_condition_that_takes_only_it_away() {
    let of_law = "size=1kB&rate=5&rank=2&metric=bytes&server=redis&key-size=9B&idle=50&ttl-scale=2&grace=5\
                  &loop=9&life=1e4&burst=0.1&requests=1e4&seed=4&q=0.5";
    let log = Site { lines: 200, ..SITE }.log();
    let of_log =
        opened(&log, "now=1MB&now-policy=random&min-uses=2&mend=vary&warm-up=0.1&f=5s&series=sim-arc", 1 << 30).0;
    let mut covered: Vec<&str> = IN_SIGHT.split(' ').collect();
    for scenario in
        [scenario(of_law), scenario("size=1kB&reserved=1MB"), scenario("classes=a:1:zipf:1:9:1kB&shares=bytes"), of_log]
    {
        for condition in conditions::all(&Plan::of(&scenario)) {
            let key = if let Removal::Key(key) = condition.removal { key } else { "now" };
            let without = scenario.with(|without| condition.removal.apply(without));
            let changed: Vec<&str> =
                link::all_keys().map(|key| key.name).filter(|key| without.get(key) != scenario.get(key)).collect();
            assert_eq!(changed, [key]);
            covered.push(key);
        }
    }
    assert_eq!(link::all_keys().map(|key| key.name).find(|key| !covered.contains(key)), None);
    assert_eq!(conditions::all(&plan("alpha=0.8&n=100&c=5&f=50")), []);
}

#[test]
fn a_diagnosis_says_which_rows_it_is_of_and_lists_what_was_changed() {
    let (mut scenario, env) = opened(&Site { lines: 4000, ..SITE }.log(), "now=24m&grace=5s", 1 << 30);
    let mut data = scenario.own_data().unwrap().clone();
    data.options = vec![("where".into(), "status=200&&target!~.png".into())];
    scenario.use_data(data);
    scenario.set_flag("correct", "/recipes/*=1min").unwrap();
    scenario.set_flag("query", "drop:utm_source,fbclid").unwrap();

    let report = report_of(&scenario, env);
    assert!(report.answer.before.starts_with("Of the rows where status=200 and target!~.png, with these changes"));
    let listed: Vec<String> = report
        .diagnosis
        .unwrap()
        .conditions
        .iter()
        .map(|(heading, items)| format!("{heading}: {}", items.join("; ")))
        .collect();
    let expected = [
        "What if: grace of 5 s; key without utm_source, fbclid",
        "Known: its size is 24 MiB; /recipes/* kept for 1 min",
        "Filtered: rows where status=200; rows where target!~.png",
    ];
    assert_eq!(listed, expected);
    let filter = conditions::all(&Plan::of(&scenario)).into_iter().find(|one| one.standing == Standing::Filter);
    assert_eq!(filter.unwrap().removal, Removal::Option("where".into(), "target!~.png".into()));
}
