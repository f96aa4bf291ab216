//! From a scenario and a series to values. Knows no figures.

pub mod complete;
pub mod hierarchy;
pub mod learning;
pub mod levers;
pub mod measure;
pub mod miss_stream;
pub mod observed;
pub mod plan;
pub mod reasons;
pub mod runner;
pub mod simulate;
pub mod sizing;
pub mod statistics;
pub mod subject;
#[cfg(test)]
mod tests;
pub mod trace_fit;
pub mod waiting;
pub mod work;
