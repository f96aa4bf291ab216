//! The best fixed set of objects of different sizes, by dynamic programming over the capacity.

use super::lru_sized::Lattice;
use super::{Problem, Rate, Solution, fresh_bound};

/// `None` if the case is too large.
pub fn solve<'a>(problem: &Problem<'a>) -> Option<Solution<'a>> {
    let lattice = Lattice::new(problem)?;
    let width = lattice.cells + 1;
    let mut best = vec![0.0; width];
    let mut taken = vec![false; lattice.objects.len() * width];
    for (object, taken) in lattice.objects.iter().zip(taken.chunks_mut(width)) {
        let value = object.p * fresh_bound::of(object).hit * if problem.for_bytes { object.size } else { 1.0 };
        let cells = lattice.cells_of(object);
        for room in (cells..width).rev() {
            if best[room - cells] + value >= best[room] {
                best[room] = best[room - cells] + value;
                taken[room] = true;
            }
        }
    }
    let mut room = lattice.cells;
    let mut rates = vec![Rate::MISS; lattice.objects.len()];
    for (index, object) in lattice.objects.iter().enumerate().rev() {
        if taken[index * width + room] {
            room -= lattice.cells_of(object);
            rates[index] = fresh_bound::of(object);
        }
    }
    Some(lattice.solution(rates, problem.probes))
}
