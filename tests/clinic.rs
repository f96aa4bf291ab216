//! Logs of sick caches: no advice on them may do harm. `HITCURVE_CLINIC` names their folder.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

fn folder() -> PathBuf {
    std::env::var("HITCURVE_CLINIC").unwrap().into()
}

/// The JSON, and the sentences beside it.
fn explain(log: &Path, flags: &[&str]) -> (Value, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hitcurve"));
    let output = command.args(["explain", "--json", "--file"]).arg(log).args(flags).output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{said}");
    (serde_json::from_slice(&output.stdout).unwrap(), said)
}

#[test]
#[ignore = "needs HITCURVE_CLINIC"]
fn no_lever_stores_more_or_drops_a_credential_or_rests_on_a_failed_check() {
    let files = [folder(), folder().join("small")].into_iter().flat_map(|folder| folder.read_dir().unwrap());
    let logs: Vec<PathBuf> =
        files.map(|file| file.unwrap().path()).filter(|path| path.extension().is_some_and(|end| end == "xz")).collect();
    assert!(logs.len() >= 40);
    for log in logs {
        let (answer, said) = explain(&log, &[]);
        let levers = answer["levers"].as_array().unwrap();
        assert!(answer["explained"] != false || (levers.is_empty() && !said.contains("never filled")), "{log:?}");
        for lever in levers {
            let text = lever.to_string();
            assert!(!text.contains("allkeys") && !text.contains("signature"), "{log:?}: {text}");
            let flags: Vec<&str> = lever["flags"].as_array().unwrap().iter().filter_map(Value::as_str).collect();
            if flags.contains(&"--rule") {
                let never_stored = |answer: &Value| {
                    answer["groups"].as_array().unwrap().iter().filter(|group| group["kept_for"] == "never").count()
                };
                assert_eq!(never_stored(&explain(&log, &flags).0), never_stored(&answer), "{log:?}: {text}");
            }
        }
    }
}

#[test]
#[ignore = "needs HITCURVE_CLINIC"]
fn a_short_warm_log_does_not_deny_what_memory_really_gained() {
    for (log, now) in [("redis-warm-30s", "auto"), ("redis-warm-30s", "64mb"), ("nginx-warm-10min", "300MB")] {
        let (_, said) = explain(&folder().join(format!("small/{log}.log.xz")), &["--now", now]);
        assert!(said.contains("too short to tell what more memory") && !said.contains("never filled"), "{said}");
    }
}
