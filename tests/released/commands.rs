//! `commands.txt` has each command after `$ `, and under it what the release printed.

use std::mem::discriminant;
use std::process::Command;

use serde_json::Value;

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

fn parsed(json: &str) -> Value {
    serde_json::from_str(json).unwrap()
}

/// Later releases may add fields, and word their notes anew.
fn assert_same_fields(command: &str, released: &str, now: &str) {
    let (released, now) = (parsed(released), parsed(now));
    for (name, value) in released.as_object().unwrap() {
        if name == "notes" {
            assert!(now[name].is_array(), "{command}");
        } else {
            assert_eq!(&now[name], value, "{command}: {name}");
        }
    }
}

/// The same at any depth. Words for people and the choice of levers may change, so of those only the types are held.
fn assert_same_diagnosis(path: &str, released: &Value, now: &Value) {
    match released {
        Value::Object(fields) => {
            for (name, value) in fields {
                let (path, now) =
                    (format!("{path}: {name}"), now.get(name).unwrap_or_else(|| panic!("{path}: {name}")));
                match name.as_str() {
                    "kept_for" => assert!(now.is_string(), "{path}"),
                    "levers" => assert_same_kind_of_lever(&path, &value[0], now.as_array().unwrap()),
                    _ => assert_same_diagnosis(&path, value, now),
                }
            }
        }
        Value::Array(items) => {
            assert_eq!(now.as_array().unwrap().len(), items.len(), "{path}");
            items.iter().zip(0..).for_each(|(item, place)| assert_same_diagnosis(path, item, &now[place]));
        }
        Value::Number(number) => {
            assert!((now.as_f64().unwrap() - number.as_f64().unwrap()).abs() <= 1e-9, "{path} was {number}, is {now}");
        }
        _ => assert_eq!(now, released, "{path}"),
    }
}

fn assert_same_kind_of_lever(path: &str, released: &Value, levers: &[Value]) {
    assert!(!levers.is_empty(), "{path}");
    for lever in levers {
        for (name, value) in released.as_object().unwrap() {
            assert_eq!(discriminant(&lever[name]), discriminant(value), "{path}: {name}");
        }
    }
}

#[test]
fn commands_print_what_they_printed() {
    for record in include_str!("commands.txt").split("$ ").skip(1) {
        let (command, released) = record.split_once('\n').unwrap();
        if command.starts_with("inspect") {
            assert_same_fields(command, released, &run(command));
        } else if command.starts_with("explain") {
            assert_same_diagnosis(command, &parsed(released), &parsed(&run(command)));
        } else {
            assert_same_table(command, released, &run(command));
        }
    }
}
