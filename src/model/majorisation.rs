//! Whether a miss stream is flatter than its input. A law is majorised by another if, for every k, its
//! k most popular objects have no more of the requests. Vanichpun and Makowski, equations (17) and (18).

use crate::sorting::LeanSort;
use serde::{Deserialize, Serialize};

/// Laws that differ by less than this share are equal but for rounding.
const ROUNDING: f64 = 1e-8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Equal,
    Flatter,
    Steeper,
    Incomparable,
    TooClose,
}

/// A law as (probability, number of objects), the most popular first.
#[derive(Serialize, Deserialize)]
pub struct Sorted {
    atoms: Vec<(f64, f64)>,
    /// The objects and the probability before each atom, from the top and from the bottom.
    top: Vec<(f64, f64)>,
    bottom: Vec<(f64, f64)>,
}

impl Sorted {
    pub fn new(atoms: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut atoms: Vec<(f64, f64)> = atoms.into_iter().filter(|atom| atom.1 > 0.0).collect();
        atoms.sort_short(|a, b| b.0.total_cmp(&a.0));
        Self { top: running(atoms.iter()), bottom: running(atoms.iter().rev()), atoms }
    }

    fn objects(&self) -> f64 {
        self.top[self.atoms.len()].0
    }

    /// The probability of the object in this place, from 1.
    pub fn at(&self, place: f64) -> f64 {
        let after = self.top.partition_point(|&(objects, _)| objects < place - 0.5);
        self.atoms[after.clamp(1, self.atoms.len()) - 1].0
    }

    /// The share of the k most popular objects.
    pub fn top_share(&self, k: f64) -> f64 {
        share(&self.top, k)
    }

    /// The share of the k least popular: the same information, but precise where it is tiny.
    pub fn bottom_share(&self, k: f64) -> f64 {
        share(&self.bottom, k)
    }
}

fn running<'a>(atoms: impl Iterator<Item = &'a (f64, f64)>) -> Vec<(f64, f64)> {
    let mut sums = vec![(0.0, 0.0)];
    for &(p, objects) in atoms {
        let last = sums[sums.len() - 1];
        sums.push((last.0 + objects, last.1 + p * objects));
    }
    sums
}

fn share(sums: &[(f64, f64)], k: f64) -> f64 {
    let after = sums.partition_point(|&(objects, _)| objects < k).clamp(1, sums.len() - 1);
    let (low, high) = (sums[after - 1], sums[after]);
    if high.0 > low.0 { low.1 + (high.1 - low.1) * ((k - low.0) / (high.0 - low.0)).min(1.0) } else { low.1 }
}

/// Compares a law known to lie between `low` and `high` with the input. Pass an exact law as both.
pub fn compare(input: &Sorted, low: &Sorted, high: &Sorted) -> Verdict {
    let n = input.objects();
    let exceeds = |a: f64, b: f64| a > b * (1.0 + ROUNDING);
    // Whether the output is more, or less, concentrated than the input at some k: surely, and possibly.
    let (mut surely, mut possibly) = ([false; 2], [false; 2]);
    let places = [input, low, high].into_iter().flat_map(|law| law.top.iter().chain(&law.bottom));
    for k in places.map(|&(k, _)| k).filter(|&k| k > 0.5 && k < n - 0.5) {
        for from_top in [true, false] {
            let side = |law: &Sorted| if from_top { law.top_share(k) } else { law.bottom_share(k) };
            let other_side = |law: &Sorted| if from_top { law.bottom_share(n - k) } else { law.top_share(n - k) };
            // Each k is judged from the end where its share is the smaller, and so the more precise.
            if side(input) > 0.5 + ROUNDING {
                continue;
            }
            let least = side(low).max(1.0 - other_side(high) - 1e-6);
            let most = side(high).min(1.0 - other_side(low) + 1e-6);
            let (above, below) = if from_top { (0, 1) } else { (1, 0) };
            surely[above] |= exceeds(least, side(input));
            surely[below] |= exceeds(side(input), most);
            possibly[above] |= exceeds(most, side(input));
            possibly[below] |= exceeds(side(input), least);
        }
    }
    match (surely, possibly) {
        ([true, true], _) => Verdict::Incomparable,
        (_, [false, false]) => Verdict::Equal,
        ([_, true], [false, _]) => Verdict::Flatter,
        ([true, _], [_, false]) => Verdict::Steeper,
        _ => Verdict::TooClose,
    }
}
