//! Real servers' logs, against what the same servers did with other settings. `HITCURVE_RECORDINGS` names their folder.

use std::process::Command;

use serde_json::Value;

fn run(command: &str, file: &str, flags: &[&str]) -> String {
    let path = format!("{}/{file}", std::env::var("HITCURVE_RECORDINGS").unwrap());
    let output =
        Command::new(env!("CARGO_BIN_EXE_hitcurve")).args([command, "--file", &path]).args(flags).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn hit_rate(file: &str, flags: &[&str]) -> f64 {
    run("curve", file, flags).lines().nth(1).unwrap().split(',').nth(1).unwrap().parse().unwrap()
}

fn rows(name: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(format!("{}/{name}", std::env::var("HITCURVE_RECORDINGS").unwrap())).unwrap();
    text.lines().map(|line| line.split(',').map(String::from).collect()).collect()
}

#[test]
#[ignore = "needs HITCURVE_RECORDINGS"]
fn predictions_meet_the_real_servers() {
    let truth = &rows("truth.csv")[1..];
    for is_size_given in [true, false] {
        let mut errors = Vec::new();
        for row in truth {
            let now = if is_size_given { &truth.iter().find(|first| first[0] == row[0]).unwrap()[2] } else { "auto" };
            let change = match &row[3][..] {
                "ttl-x4" => ["--ttl-scale", "4"],
                "stale-on" => ["--grace", "inf"],
                "stale-off" => ["--grace", "0"],
                "min-uses-2" => ["--min-uses", "2"],
                _ => ["--c", &row[2]],
            };
            let predicted = hit_rate(&row[0], &["--now", now, change[0], change[1]]);
            errors.push((predicted - row[4].parse::<f64>().unwrap()).abs());
        }
        errors.sort_by(f64::total_cmp);
        let (median, worst) = (errors[errors.len() / 2], errors[errors.len() - 1]);
        println!("size given: {is_size_given}, median {median:.4}, worst {worst:.4}");
        assert!(median <= 0.005 && worst <= 0.015, "{errors:?}");
    }
}

#[test]
#[ignore = "needs HITCURVE_RECORDINGS"]
fn the_reasons_are_the_real_ones_and_each_lever_s_flags_give_its_gain() {
    let table = rows("reasons.csv");
    for row in &table[1..] {
        let answer: Value = serde_json::from_str(&run("explain", &row[0], &["--now", &row[2], "--json"])).unwrap();
        let hit = answer["hit"].as_f64().unwrap();
        for (name, real) in table[0].iter().zip(row).skip(3) {
            let own = answer["misses"][name].as_f64().unwrap_or(hit);
            assert!((own - real.parse::<f64>().unwrap()).abs() <= 0.02, "{name} is {own} in {row:?}");
        }
        for lever in answer["levers"].as_array().unwrap() {
            let flags: Vec<&str> = lever["flags"].as_array().unwrap().iter().filter_map(Value::as_str).collect();
            assert!((hit_rate(&row[0], &flags) - hit - lever["gain"].as_f64().unwrap()).abs() < 1e-9, "{lever}");
        }
    }
}
