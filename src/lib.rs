//! How often will this cache hit? Formulas, exact values and simulations for cache hit rates.
//!
//! A [`Scenario`] takes the same keys as the page's links and the command line's flags.
//!
//! ```
//! use hitcurve::{Scenario, Size};
//!
//! let mut scenario = Scenario::from_link("#v=1&alpha=0.8&n=10000")?;
//! scenario.set("series", "lru-che,lru-exact")?;
//! let table = scenario.curve(&[1000])?;
//! assert_eq!(table.columns, ["c", "lru-che", "lru-exact"]);
//! assert!((table.rows[0][2].unwrap() - 0.43666018).abs() < 1e-8);
//! assert_eq!(scenario.size("lru-che", 0.4366)?, Size::Reached(1000));
//! # Ok::<(), hitcurve::Error>(())
//! ```

#![warn(missing_docs)]
// Much of the library serves only the page, so what is unused shows only in the page's build.
#![cfg_attr(not(feature = "web"), allow(dead_code, unused_imports))]

#[cfg(feature = "web")]
mod app;
mod chart;
mod cli;
mod data;
mod engine;
mod error;
#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;
mod import;
mod learn;
mod library;
mod long_loops;
mod model;
mod recipe;
mod report;
mod scenario;
mod series;
mod server;
mod sim;
mod sorting;
mod spelling;
#[cfg(test)]
mod tests;
mod view;
#[cfg(feature = "browser")]
mod worker;
mod workload;

pub use engine::sizing::Size;
pub use error::Error;
pub use report::csv::Table;
pub use scenario::Scenario;

/// The entry points of this package's own programs. Not part of its interface.
#[doc(hidden)]
pub mod programs {
    #[cfg(feature = "web")]
    pub use crate::app::start as page;
    pub use crate::cli::run as command_line;
    #[cfg(feature = "browser")]
    pub use crate::worker::{start_reader as reader, start_worker as worker};
}

/// The page only names slow work. Leaving its code to the workers saves a large part of the first load.
const RUNS_SLOW_WORK: bool = !cfg!(all(feature = "web", target_arch = "wasm32"));
