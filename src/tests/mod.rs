//! What the unit tests share.

mod answers;
pub mod logs;
pub mod proxy;
pub mod traces;

use std::fmt::Debug;

use proptest::test_runner::{Config, RngSeed};
use rand::RngExt;

pub use answers::*;

use crate::workload::{Freshness, Law, Rng, Workload};

pub fn zipf(alpha: f64, n: u64) -> Workload {
    Workload::of(Law::Zipf { alpha, n }, Freshness::Forever)
}

/// A fixed seed, so that a failure repeats.
pub fn cases(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn one_of<T: Copy>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.random_range(0..options.len() as u32) as usize]
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, tolerance: f64, what: impl Debug) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not within {tolerance:e} of {expected}: {what:?}");
}

/// A row of a table in `tests/reference`.
#[derive(Debug)]
pub struct Row(Vec<(String, String)>);

impl Row {
    pub fn text(&self, column: &str) -> &str {
        &self.0.iter().find(|(name, _)| name == column).unwrap().1
    }

    pub fn number(&self, column: &str) -> f64 {
        self.text(column).parse().unwrap()
    }
}

pub fn reference(file: &str) -> Vec<Row> {
    let text = std::fs::read_to_string(format!("{}/tests/reference/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let mut lines = text.lines().map(|line| line.split(',').map(String::from));
    let header = lines.next().unwrap();
    lines.map(|cells| Row(header.clone().zip(cells).collect())).collect()
}
