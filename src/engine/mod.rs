//! From a scenario and a series to values. Knows no words and no figures.

pub mod complete;
pub mod measure;
pub mod observed;
pub mod runner;
pub mod simulate;
pub mod sizing;
pub mod subject;
pub mod trace_fit;
pub mod work;
