//! The files of `tests/logs/doubts` and `specs`, through the command line.

use std::process::{Command, Output};

fn run(arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_hitcurve")).args(arguments).output().unwrap()
}

fn first_value(output: &Output) -> Option<f64> {
    String::from_utf8_lossy(&output.stdout).lines().nth(1)?.split(',').nth(1)?.parse().ok()
}

#[test]
fn each_file_is_right_or_doubted_as_it_should_be() {
    let mut faults = Vec::new();
    for folder in ["tests/logs/doubts", "tests/logs/specs"] {
        for row in std::fs::read_to_string(format!("{folder}/expected.csv")).unwrap().lines().skip(1) {
            let [name, flags, column, expected, outcome, _] = row.splitn(6, ',').collect::<Vec<_>>()[..] else {
                panic!()
            };
            let path = format!("{folder}/{name}");
            let command =
                if flags.is_empty() { format!("inspect {path}") } else { format!("curve --file {path} {flags}") };
            let output = run(&command.split(' ').collect::<Vec<_>>());
            let value = match serde_json::from_slice::<serde_json::Value>(&output.stdout) {
                Ok(fields) => fields[column.trim_start_matches("inspect:")].as_f64(),
                Err(_) => first_value(&output),
            };
            let is_right =
                value.zip(expected.parse::<f64>().ok()).is_some_and(|(value, right)| (value - right).abs() < 1e-4);
            let said = String::from_utf8_lossy(&output.stderr);
            let is_doubted = said.contains("Warning: ");
            let passes = match outcome {
                "right" => is_right,
                "quiet" => is_right && !is_doubted,
                "doubted" => is_doubted,
                _ => is_right || is_doubted,
            };
            faults.extend((!passes).then(|| format!("{name}: {value:?}, not {expected}. {said}")));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_doubt_is_raised_only_where_the_question_depends_on_it() {
    for (name, depending) in [("year-and-no-size.csv", "--c=40kB"), ("microseconds-from-0.csv", "--f=30s")] {
        let path = format!("tests/logs/doubts/{name}");
        let warns = |flag| {
            String::from_utf8_lossy(&run(&["curve", "--file", &path, "--series=sim-lru", flag]).stderr)
                .contains("Warning")
        };
        assert!(warns(depending) && !warns("--c=5"), "{name}");
    }
}

#[test]
fn a_format_string_settles_what_had_to_be_doubted() {
    let upstream = r#"log_format up '$remote_addr - $remote_user [$time_local] "$request" '  # the usual
        '$status $body_bytes_sent "$http_referer" "$http_user_agent" $upstream_addr $request_time';"#;
    let manager = r#"[$time_local] $upstream_cache_status $upstream_status $status - $request_method $scheme $host "$request_uri" [Client $remote_addr] [Length $body_bytes_sent] [Gzip $gzip_ratio] [Sent-to $server] "$http_user_agent" "$http_referer""#;
    let apache = r#"LogFormat "%v:%p %h %l %u %t \"%r\" %>s %O \"%{Referer}i\" \"%{User-Agent}i\"" vhost_combined"#;
    let varnish =
        r#"varnishncsa -a -F '%h %l %u %t "%m %U%q %H" %s %b "%{Referer}i" "%{User-agent}i" %{Varnish:handling}x'"#;
    for (name, format, c, right) in [
        ("upstream-last.log", upstream, "5", 0.2583),
        ("nginx-proxy-manager.log", manager, "40kB", 0.4250),
        ("good-three-sites.log", apache, "5", 0.1333),
        ("redirects-that-hit.log", varnish, "5", 0.2833),
    ] {
        let path = format!("tests/logs/doubts/{name}");
        let output = run(&["curve", "--file", &path, "--log-format", format, "--c", c, "--series", "sim-lru"]);
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            first_value(&output).is_some_and(|hit| (hit - right).abs() < 1e-4) && !said.contains("Warning"),
            "{name}: {said}"
        );
    }
    let wrong = run(&["inspect", "tests/logs/doubts/bunny.log", "--log-format", upstream]);
    assert!(String::from_utf8_lossy(&wrong.stderr).contains("does not fit"));
}
