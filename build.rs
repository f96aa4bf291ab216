//! Gives each build an id, by which the page tells a worker left over from another release.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{fs, io};

fn hash_tree(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.is_file() {
        fs::read(path)?.hash(hasher);
        return Ok(());
    }
    let mut entries: Vec<PathBuf> = fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
    entries.sort();
    entries.iter().try_for_each(|entry| hash_tree(entry, hasher))
}

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    // All that decides what a message or a job means.
    for folder in
        ["workload", "model", "server", "sim", "learn", "import", "series", "scenario", "engine", "view", "worker"]
            .map(|folder| format!("src/{folder}"))
    {
        hash_tree(Path::new(&folder), &mut hasher)?;
        println!("cargo::rerun-if-changed={folder}");
    }
    println!("cargo::rustc-env=HITCURVE_BUILD={:016x}", hasher.finish());

    Ok(())
}
