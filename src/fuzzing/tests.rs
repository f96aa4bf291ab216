//! The checks on the seeds of `scripts/fuzz`.

use std::fs;
use std::path::{Path, PathBuf};

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// The name of each is printed, so that a failure shows which it was.
fn seeds(folders: &[&str]) -> impl Iterator<Item = Vec<u8>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let paths: Vec<PathBuf> = folders.iter().flat_map(|folder| files(&root.join(folder))).collect();
    assert!(paths.len() >= folders.len());
    paths.into_iter().inspect(|path| println!("{}", path.display())).map(|path| fs::read(path).unwrap())
}

#[test]
fn every_seed_of_the_reader_is_refused_or_gives_consistent_figures() {
    for file in seeds(&["tests/logs", "tests/statistics", "tests/released", "fuzz/seeds/reader"]) {
        super::reader(&file);
    }
}

#[test]
fn slow_every_seed_of_links_and_lessons_comes_back_and_has_a_report() {
    for file in seeds(&["src/view/lessons/shelves", "tests/released", "fuzz/seeds/links"]) {
        super::links(&file);
        for link in String::from_utf8_lossy(&file).lines().filter_map(|line| line.strip_prefix("Link: ")) {
            super::links(link.as_bytes());
        }
    }
}
