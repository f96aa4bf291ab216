//! `commands.txt` has each command after `$ `, and under it what the release printed.

use std::process::Command;

fn run(arguments: &str) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_hitcurve")).args(arguments.split(' ')).output().unwrap();
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// A simulation may warm up differently in a later release, so it is held only to its sampling error.
fn tolerance(command: &str, column: &str) -> f64 {
    if column.starts_with("sim-") && !command.contains("--file") { 0.01 } else { 1e-9 }
}

/// Later releases may add columns, at the end.
fn assert_same_table(command: &str, released: &str, now: &str) {
    assert_eq!(now.lines().count(), released.lines().count(), "{command}");
    let columns: Vec<&str> = released.lines().next().unwrap().split(',').collect();
    for (released_row, row) in released.lines().zip(now.lines()) {
        let mut cells = row.split(',');
        for (column, expected) in columns.iter().zip(released_row.split(',')) {
            let cell = cells.next().unwrap();
            match (expected.parse::<f64>(), cell.parse::<f64>()) {
                (Ok(expected), Ok(value)) => {
                    let allowed = tolerance(command, column) * expected.abs().max(1.0);
                    assert!((value - expected).abs() <= allowed, "{command}: {column} was {expected}, is {value}");
                }
                _ => assert_eq!(cell, expected, "{command}: {column}"),
            }
        }
    }
}

/// Later releases may add fields, and word their notes anew.
fn assert_same_fields(command: &str, released: &str, now: &str) {
    let [released, now] = [released, now].map(|text| serde_json::from_str::<serde_json::Value>(text).unwrap());
    for (name, value) in released.as_object().unwrap() {
        if name == "notes" {
            assert!(now[name].is_array(), "{command}");
        } else {
            assert_eq!(&now[name], value, "{command}: {name}");
        }
    }
}

#[test]
fn commands_print_what_they_printed() {
    for record in include_str!("commands.txt").split("$ ").skip(1) {
        let (command, released) = record.split_once('\n').unwrap();
        if command.starts_with("inspect") {
            assert_same_fields(command, released, &run(command));
        } else {
            assert_same_table(command, released, &run(command));
        }
    }
}
