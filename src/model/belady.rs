//! How far ahead Belady's policy looks. It keeps an object until its next request if that comes within a time T, so
//! an object is held for a share 1 − e^(−pT)(1 + pT) of the time.

use wide::f64x4;

use super::Hint;
use super::numerics::{lanes, seen_and_unseen};
use super::solver::{self, Presence};
use crate::workload::Group;

/// In requests. Infinite if everything fits.
pub fn horizon(groups: &[Group], capacity: f64) -> f64 {
    let presence = |_, x: f64x4| {
        let (seen, unseen) = seen_and_unseen(x);
        Presence { inside: seen - x * unseen, outside: unseen + x * unseen, slope: x * unseen * x }
    };
    solver::fill(groups, &lanes(groups, |group| group.p), capacity, &mut Hint::default(), presence).time
}
