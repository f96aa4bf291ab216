//! The shape of the source: which folder may use which, and how large each may grow.

use std::fs;
use std::path::{Path, PathBuf};

/// Each folder, with the only ones that it may use. A folder never uses one that is listed after it.
const FOLDERS: [(&str, &str); 20] = [
    ("spelling", ""),
    ("workload", ""),
    ("model", "workload"),
    ("server", ""),
    ("recipe", "spelling workload server"),
    ("report", "spelling recipe"),
    ("chart", "spelling report"),
    ("data", "workload model server"),
    ("sim", "workload server"),
    ("learn", "spelling workload model server sim"),
    ("import", "spelling server workload model data"),
    ("series", "report workload model sim"),
    ("scenario", "spelling server workload model data series"),
    ("engine", "spelling learn server recipe workload model sim data import series scenario"),
    ("view", "spelling learn server recipe report workload sim data series scenario engine"),
    ("library", "spelling learn report series scenario engine view"),
    ("cli", "spelling server learn report data import series scenario engine view library"),
    ("fuzzing", "workload data import scenario engine view library"),
    ("worker", "data import scenario engine view"),
    (
        "app",
        "spelling learn server recipe report chart workload sim data import series scenario engine view library worker",
    ),
];

/// The folders of `import`, in the order in which a file passes through them.
const STAGES: [&str; 7] = ["cell", "statistics", "unpack", "text", "format", "layout", "collect"];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.file_stem().unwrap() == "tests" {
            continue;
        }
        if path.is_dir() {
            found.extend(sources(&path));
        } else if path.extension().unwrap() == "rs" {
            found.push(path);
        }
    }
    found
}

/// Each word of a path that starts at `crate::` or climbs with `super::`, as far as it may name a folder.
fn folders_used(text: &str, depth: usize) -> Vec<String> {
    let climb = "super::".repeat(depth);
    let mut words = Vec::new();
    for root in ["crate::", &climb] {
        for rest in text.split(root).skip(1) {
            let paths = match rest.strip_prefix('{') {
                Some(list) => list.split(';').next().unwrap().split(',').collect(),
                None => vec![rest],
            };
            for path in paths {
                let word = path.trim().chars().take_while(|&c| c.is_ascii_alphabetic() || c == '_');
                words.push(word.collect());
            }
        }
    }
    words
}

fn breaches(folder: &str, text: &str, depth: usize) -> Vec<String> {
    let allowed = FOLDERS.iter().find(|known| known.0 == folder).unwrap().1;
    let mut used = folders_used(text, depth);
    used.retain(|word| word != folder && FOLDERS.iter().any(|known| known.0 == word));
    used.retain(|word| !allowed.split(' ').any(|other| other == word));
    used
}

#[test]
fn imports_point_one_way() {
    for (index, (folder, allowed)) in FOLDERS.into_iter().enumerate() {
        for other in allowed.split_whitespace() {
            assert!(FOLDERS[..index].iter().any(|earlier| earlier.0 == other), "{folder} may not use {other}");
        }
        for path in sources(&Path::new("src").join(folder)) {
            let depth = path.components().count() - if path.ends_with("mod.rs") { 2 } else { 1 };
            assert_eq!(breaches(folder, &fs::read_to_string(&path).unwrap(), depth), [""; 0], "{path:?}");
        }
    }
    for entry in fs::read_dir("src").unwrap().map(Result::unwrap).filter(|entry| entry.path().is_dir()) {
        let mut known = FOLDERS.iter().map(|known| known.0).chain(["bin", "tests"]);
        assert!(known.any(|name| entry.file_name() == name), "{entry:?}");
    }
}

/// The modules directly under `folder` that a file in it names.
fn siblings_used(folder: &str, path: &Path) -> Vec<String> {
    let depth = path.components().count() - if path.ends_with("mod.rs") { 3 } else { 2 };
    let text = fs::read_to_string(path).unwrap().replace("crate::", "outside::");
    folders_used(&text.replace(&format!("outside::{folder}::"), "crate::"), depth)
}

fn entries(folder: &str) -> Vec<PathBuf> {
    let all = fs::read_dir(Path::new("src").join(folder)).unwrap().map(|entry| entry.unwrap().path());
    all.filter(|path| !path.ends_with("tests")).collect()
}

#[test]
fn each_stage_of_reading_uses_only_earlier_ones() {
    for folder in entries("import").into_iter().filter(|path| path.is_dir()) {
        let place = STAGES.iter().position(|stage| folder.ends_with(stage)).expect("a folder that is no stage");
        for path in sources(&folder) {
            let later = siblings_used("import", &path).into_iter().find(|word| STAGES[place + 1..].contains(&&**word));
            assert_eq!(later, None, "{path:?}");
        }
    }
}

fn assert_no_circle(folder: &str) {
    let name = |path: &PathBuf| path.file_stem().unwrap().to_str().unwrap().to_string();
    let mut left: Vec<(String, Vec<String>)> = Vec::new();
    for entry in entries(folder).into_iter().filter(|path| !path.ends_with("mod.rs")) {
        let files = if entry.is_dir() { sources(&entry) } else { vec![entry.clone()] };
        left.push((name(&entry), files.iter().flat_map(|path| siblings_used(folder, path)).collect()));
    }
    while !left.is_empty() {
        let waits = |(own, used): &(String, Vec<String>)| {
            used.iter().any(|other| other != own && left.iter().any(|module| module.0 == *other))
        };
        let free = left.iter().position(|module| !waits(module)).unwrap_or_else(|| panic!("a circle: {left:?}"));
        left.remove(free);
    }
}

#[test]
fn neither_the_engine_nor_the_page_has_a_circle_of_imports() {
    assert_no_circle("engine");
    assert_no_circle("app");
}

#[test]
fn only_the_engine_defines_jobs() {
    for path in sources(Path::new("src")).into_iter().filter(|path| !path.starts_with("src/engine")) {
        assert!(!fs::read_to_string(&path).unwrap().contains("impl Job for"), "{path:?}");
    }
}

#[test]
fn import_and_view_have_few_loose_files() {
    for folder in ["import", "view"] {
        assert!(entries(folder).iter().filter(|path| path.is_file()).count() <= 8, "{folder}");
    }
}

#[test]
fn a_breach_is_found_however_it_is_written() {
    for text in ["use crate::sim::Spec;", "use crate::{report, sim};", "let x = super::super::sim::f();"] {
        assert_eq!(breaches("chart", text, 2), ["sim"], "{text}");
    }
}

#[test]
fn no_folder_has_much_over_a_fifth_of_the_code() {
    let lines = |folder: &Path| -> usize {
        sources(folder).iter().map(|path| fs::read_to_string(path).unwrap().lines().count()).sum()
    };
    let all = lines(Path::new("src"));
    for (folder, _) in FOLDERS {
        assert!(100 * lines(&Path::new("src").join(folder)) <= 22 * all, "{folder}");
    }
}

#[test]
fn lines_fit_120_columns() {
    for path in sources(Path::new("src")) {
        for (line, number) in fs::read_to_string(&path).unwrap().lines().zip(1..) {
            assert!(line.chars().count() <= 120, "{}:{number}", path.display());
        }
    }
}
