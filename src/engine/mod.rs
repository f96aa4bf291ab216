//! From a scenario and a series to values. Knows no words and no figures.

pub mod measure;
pub mod simulate;
pub mod sizing;
pub mod subject;
pub mod work;
