//! Made-up traces, opened as a file would be.

use std::sync::Arc;

use super::{plan, report_of};
use crate::engine::job::Env;
use crate::engine::plan::Plan;
use crate::import::{self, Options};
use crate::library::tables;
use crate::report::{Report, csv};
use crate::scenario::{Scenario, link};

pub fn keys(link: &str, count: usize) -> Vec<u64> {
    let mut requests = Vec::new();
    crate::sim::Source::new(&plan(link).workload(), 3, false, 0).fill(&mut requests, count);
    requests.iter().map(|request| request.key).collect()
}

pub fn lines(keys: &[u64]) -> String {
    keys.iter().map(|key| format!("k{key}\n")).collect()
}

/// A thousand requests a second, stamped to so many decimals.
pub fn timed(keys: &[u64], decimals: usize) -> String {
    let step = 10f64.powi(decimals as i32);
    let row =
        |(index, key): (usize, &u64)| format!("{:.decimals$},k{key}\n", (index as f64 / 1000.0 * step).floor() / step);
    "time,key\n".to_string() + &keys.iter().enumerate().map(row).collect::<String>()
}

pub struct Opened {
    pub scenario: Scenario,
    pub env: Env,
}

pub fn open(text: &str, memory: u64) -> Opened {
    let imported = import::read(text.as_bytes(), "", &Options::with_memory(memory)).unwrap();
    Opened { scenario: Scenario::default().with(|own| own.use_data(imported.data)), env: imported.trace.map(Arc::new) }
}

impl Opened {
    pub fn with(&self, link: &str) -> Scenario {
        let (scenario, faults) = link::read_onto(self.scenario.clone(), link);
        assert_eq!(faults, []);
        scenario
    }

    pub fn table(&self, link: &str) -> csv::Table {
        let scenario = self.with(link);
        tables::Context::quiet(self.env.clone())
            .curve(&Plan::of(&scenario), Some(&[Plan::of(&scenario).capacity()]))
            .unwrap()
    }

    pub fn row(&self, link: &str) -> Vec<f64> {
        self.table(link).rows[0][1..].iter().map(|cell| cell.unwrap()).collect()
    }

    pub fn report(&self, link: &str) -> Report {
        report_of(&self.with(link), self.env.clone())
    }
}
