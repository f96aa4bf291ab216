//! How long a copy may be served. One fetched in slot s serves slots s+1 … s+F−1.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Freshness {
    Forever,
    /// The same F, in requests, for every object.
    Uniform(u64),
    /// So many mean gaps between requests, which come at random times. It need not be whole.
    Timed(f64),
    /// F(i) = 1 + slope·i for the object of rank i.
    ByRank {
        slope: u64,
    },
}

impl Freshness {
    /// L = F − 1: how many later slots a copy of the object of this rank serves.
    pub fn life(self, rank: f64) -> f64 {
        match self {
            Self::Forever => f64::INFINITY,
            Self::Uniform(limit) => (limit - 1) as f64,
            Self::Timed(life) => life,
            Self::ByRank { slope } => slope as f64 * rank,
        }
    }
}
