mod enumeration;
mod locality;
mod looping;
mod papers;
mod properties;
mod series;

use std::sync::Arc;

use super::*;
use crate::workload::{Class, Detail, Freshness, Law, Run, Table};

/// Solves with fine groups and hands the solution to `read`.
fn solved<T>(
    model: Model,
    workload: &Workload,
    capacity: f64,
    wanted: Wanted,
    probes: &[u64],
    read: impl Fn(&Solution) -> T,
) -> T {
    let mut groups = workload.groups(Detail::Fine);
    groups.extend(probes.iter().map(|&key| workload.probe(key)));
    let problem = Problem { wanted, probes, admission: 0.1, ..Problem::new(workload, &groups, capacity) };
    read(&model(&problem, &mut Hint::default()).unwrap())
}

fn overall(model: Model, workload: &Workload, capacity: f64) -> Rate {
    solved(model, workload, capacity, Wanted::Overall, &[], |solution| solution.overall())
}

fn each_object(model: Model, workload: &Workload, capacity: f64) -> Vec<Rate> {
    let keys: Vec<u64> = (0..workload.objects()).collect();
    solved(model, workload, capacity, Wanted::Probes, &keys, |solution| solution.probes(keys.len()).to_vec())
}

fn probabilities(workload: &Workload) -> Vec<f64> {
    (0..workload.objects()).map(|key| workload.probe(key).p).collect()
}

/// From (popularity, size, objects).
fn table(rows: &[(f64, u64, u64)]) -> Workload {
    let runs = rows.iter().map(|&(popularity, size, objects)| Run { popularity, size: Some(size), objects });
    let law = Law::Table(Arc::new(Table::new(runs.collect())));
    Workload::new(&[Class { share: 1.0, law, size: 1, freshness: Freshness::Forever }], true)
}
