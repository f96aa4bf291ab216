//! Does `hitcurve explain` name what is wrong with caches that it has never seen, and nothing else?
//!
//! `cargo test --test sick_caches -- --ignored --nocapture` prints the published figures. `HITCURVE_SEED=1` draws
//! other caches, and `HITCURVE` names another binary. The log of each failure is kept.

mod cache;
mod case;
mod disease;
mod format;
mod rng;
mod score;
mod self_check;
mod site;

use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, fs, thread};

use serde_json::Value;

use case::Case;
use disease::KINDS;
use rng::Rng;
use score::{Named, Outcome};

fn diagnose(seed: u64, kinds: &[&'static str], folder: &Path) -> Outcome {
    let case = Case::draw(seed, kinds);
    let (log, hit_rate) = case.log();
    let file = folder.join(format!("{seed}.log"));
    fs::write(&file, log).unwrap();

    let mut command = Command::new(env::var_os("HITCURVE").unwrap_or(env!("CARGO_BIN_EXE_hitcurve").into()));
    command.args(["explain", "--json", "--file"]).arg(&file);
    if case.size_is_given {
        command.args(["--now", &format!("{}MiB", case.settings.bytes >> 20)]);
    }
    let output = command.output().unwrap();
    let mut description = format!("seed {seed}, {}, {case}", file.display());
    // A refusal or a crash counts as a misreading, so that the other logs are still scored.
    let mut answer = Value::Null;
    if output.status.success() {
        answer = serde_json::from_slice(&output.stdout).expect(&description);
    } else {
        description += &format!("; {}: {:?}", output.status, String::from_utf8_lossy(&output.stderr));
    }
    let cause = |cause: &Value| Named {
        kind: cause["kind"].as_str().unwrap().into(),
        low: cause["share_low"].as_f64().unwrap(),
        high: cause["share_high"].as_f64().unwrap_or(1.0),
    };
    let outcome = Outcome {
        description,
        costs: kinds.iter().copied().zip(case.costs).collect(),
        hit_rate,
        named: answer["causes"].as_array().into_iter().flatten().map(cause).collect(),
        logged: answer["logged"].as_f64(),
    };
    if outcome.failures().is_empty() {
        fs::remove_file(file).unwrap();
    }
    outcome
}

fn examine(name: &str, healthy: usize, of_each: usize, pairs: usize) {
    // A thousand apart, so that no two values share a log.
    let first_seed = 1000 * env::var("HITCURVE_SEED").map_or(0, |shift| shift.parse::<u64>().expect("HITCURVE_SEED"));
    let mut rng = Rng::of(&[first_seed]);
    let mut plan = vec![Vec::new(); healthy];
    plan.extend(KINDS.into_iter().flat_map(|kind| vec![vec![kind]; of_each]));
    let any_two = std::iter::repeat_with(|| vec![rng.pick(&KINDS), rng.pick(&KINDS)]);
    plan.extend(any_two.filter(|pair| pair[0] != pair[1]).take(pairs));

    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::create_dir_all(&folder).unwrap();
    let next = AtomicUsize::new(0);
    let work = || -> Vec<(usize, Outcome)> {
        let turns = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&n| n < plan.len());
        turns.map(|n| (n, diagnose(first_seed + n as u64, &plan[n], &folder))).collect()
    };
    let mut numbered: Vec<(usize, Outcome)> = thread::scope(|scope| {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let workers: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    numbered.sort_by_key(|outcome| outcome.0);
    let outcomes: Vec<Outcome> = numbered.into_iter().map(|outcome| outcome.1).collect();
    score::print(&outcomes);
    score::assert_good_enough(&outcomes);
}

#[test]
fn a_few_sick_caches_are_diagnosed() {
    examine("few_sick_caches", 12, 2, 10);
}

#[test]
fn caches_that_are_easily_misjudged_are_diagnosed() {
    let cases: [(u64, &[&'static str], &str); 5] = [
        (2290, &["set-cookie"], "Varnish loses a stale copy to a fetch in the background that sets a cookie"),
        (2134, &["nodes"], "in a warm log, keys that hit on hidden nodes seem free of them"),
        (2140, &["flush"], "a listing's pages hit at once in a warm log, as if the query were no part of the key"),
        (2372, &["large", "nodes"], "misses on hidden nodes bunch by chance, like a flush"),
        (1240, &["keys"], "a cache with few keys starts its log with few copies"),
    ];
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("hard_sick_caches");
    fs::create_dir_all(&folder).unwrap();
    for (seed, kinds, why) in cases {
        let outcome = diagnose(seed, kinds, &folder);
        let is_named = outcome.named.iter().any(|named| kinds.contains(&&*named.kind));
        assert!(is_named && !outcome.invents() && !outcome.misjudges(), "{why}: {:?}", outcome.named);
    }
}

#[test]
#[ignore = "450 logs, for the published figures"]
fn many_sick_caches_are_diagnosed() {
    examine("many_sick_caches", 100, 20, 150);
}
