//! Exact LRU for objects of different sizes: an object hits if it fits together with the others
//! requested since it last was. Hasslinger et al., equation (3), as an integral over that time.

use super::numerics::gcd;
use super::{Problem, Rate, Solution, Solved};
use crate::workload::{Detail, Group};

pub const MOST_OBJECTS: u64 = 1000;
/// Objects times the capacity in units of the sizes' greatest common divisor.
const MOST_CELLS: f64 = 200_000.0;

/// A small catalogue whose sizes are whole numbers of cells.
pub struct Lattice {
    /// One an object, in the order of their keys.
    pub objects: Vec<Group>,
    pub unit: f64,
    pub cells: usize,
}

impl Lattice {
    pub fn new(problem: &Problem) -> Option<Self> {
        let workload = problem.workload;
        let unit = workload.segments().iter().fold(0, |unit, segment| gcd(unit, segment.space)) as f64;
        let cells = (problem.capacity.min(workload.space()) / unit).floor();
        if workload.objects() > MOST_OBJECTS || workload.objects() as f64 * cells > MOST_CELLS {
            return None;
        }
        let objects = workload.groups(Detail::Every);
        (objects.len() as u64 == workload.objects()).then_some(Self { objects, unit, cells: cells as usize })
    }

    pub fn cells_of(&self, object: &Group) -> usize {
        (object.space / self.unit) as usize
    }

    /// From one rate an object.
    pub fn solution<'a>(mut self, mut rates: Vec<Rate>, probes: &[u64]) -> Solution<'a> {
        for &key in probes {
            self.objects.push(Group { weight: 0.0, ..self.objects[key as usize] });
            rates.push(rates[key as usize]);
        }
        Solution { groups: self.objects.into(), rates }
    }
}

pub fn solve<'a>(problem: &Problem<'a>) -> Solved<'a> {
    let lattice = Lattice::new(problem).ok_or(
        "with objects of different sizes it works only for small cases: up to 1,000 objects, and N × C up to \
         200,000 times the sizes' common divisor",
    )?;
    let fitting: Vec<usize> =
        (0..lattice.objects.len()).filter(|&i| lattice.cells_of(&lattice.objects[i]) <= lattice.cells).collect();
    if fitting.is_empty() {
        return problem.with_each(|_| Rate::MISS);
    }
    let probabilities = || fitting.iter().map(|&i| lattice.objects[i].p);
    let (earliest, latest) = (1e-6 / probabilities().sum::<f64>(), 30.0 / probabilities().fold(1.0, f64::min));
    let step = (1.0 / (fitting.len() as f64).sqrt()).min(0.3);

    let width = lattice.cells + 1;
    let mut misses = vec![0.0; fitting.len()];
    // Row i of `before` is the law of the space taken by the objects before i; `after` is the
    // chance that those after it fit in each number of cells.
    let (mut before, mut after) = (vec![0.0; (fitting.len() + 1) * width], vec![0.0; 2 * width]);
    let mut time = earliest;
    while time < latest {
        let trial = |i: usize| (lattice.cells_of(&lattice.objects[i]), Rate::within(lattice.objects[i].p * time));
        before[0] = 1.0;
        for (row, &i) in fitting.iter().enumerate() {
            let (known, next) = before[row * width..].split_at_mut(width);
            add_object(known, &mut next[..width], trial(i));
        }
        let (mut fits, mut spare) = after.split_at_mut(width);
        fits.fill(1.0);
        for (row, &i) in fitting.iter().enumerate().rev() {
            let (cells, seen) = trial(i);
            let taken = &before[row * width..][..width - cells];
            let room: f64 = taken.iter().zip(fits[..width - cells].iter().rev()).map(|(a, b)| a * b).sum();
            misses[row] += step * time * lattice.objects[i].p * seen.miss * (1.0 - room);
            add_object(fits, spare, (cells, seen));
            std::mem::swap(&mut fits, &mut spare);
        }
        time *= step.exp();
    }
    let mut rates = vec![Rate::MISS; lattice.objects.len()];
    for (&i, miss) in fitting.iter().zip(misses) {
        rates[i] = Rate::from_miss(miss);
    }
    Ok(lattice.solution(rates, problem.probes))
}

fn add_object(from: &[f64], to: &mut [f64], (cells, seen): (usize, Rate)) {
    for (to, from) in to.iter_mut().zip(from) {
        *to = seen.miss * from;
    }
    for (to, from) in to[cells..].iter_mut().zip(from) {
        *to += seen.hit * from;
    }
}
