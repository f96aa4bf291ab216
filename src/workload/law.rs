//! Popularity laws. The scenario checks their parameters.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Shape, Table};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Law {
    /// pᵢ ∝ i^−α.
    Zipf {
        alpha: f64,
        n: u64,
    },
    /// pᵢ ∝ ρⁱ.
    Geometric {
        rho: f64,
        n: u64,
    },
    /// `hot` equally popular objects take `share` of the requests and the others split the rest:
    /// the worst case for Che and CT in Hasslinger et al., equation (13).
    HotSet {
        hot: u64,
        share: f64,
        n: u64,
    },
    Table(Arc<Table>),
}

/// Consecutive ranks of one shape, the first of them with the unnormalised popularity `top`.
pub(super) struct Piece {
    pub shape: Shape,
    pub top: f64,
    pub count: u64,
    pub size: Option<u64>,
}

impl Law {
    pub(super) fn pieces(&self) -> Vec<Piece> {
        let piece = |shape: Shape, top: f64, count: u64| Piece { shape, top, count, size: None };
        match *self {
            Self::Zipf { alpha, n } if alpha > 0.0 => vec![piece(Shape::Power(alpha), 1.0, n)],
            Self::Geometric { rho, n } if rho < 1.0 => vec![piece(Shape::Decay(-libm::log(rho)), 1.0, n)],
            Self::HotSet { hot, share, n } if hot < n => vec![
                piece(Shape::Flat, share / hot as f64, hot),
                piece(Shape::Flat, (1.0 - share) / (n - hot) as f64, n - hot),
            ],
            Self::Zipf { n, .. } | Self::Geometric { n, .. } | Self::HotSet { n, .. } => {
                vec![piece(Shape::Flat, 1.0, n)]
            }
            Self::Table(ref table) => table
                .runs()
                .iter()
                .map(|run| Piece { size: run.size, ..piece(Shape::Flat, run.popularity, run.objects) })
                .collect(),
        }
    }
}
