//! The least value of a function of a few numbers, without derivatives. Nelder and Mead, "A Simplex Method for Function
//! Minimization".

use crate::sorting::LeanSort;

/// A place, and the function's value there.
pub type Vertex = (Vec<f64>, f64);

/// Starts from `start` and its neighbours at `steps`. Ends when the values differ by under a share `tolerance`.
pub fn minimise(
    cost: &dyn Fn(&[f64]) -> f64,
    start: &[f64],
    steps: &[f64],
    tolerance: f64,
    most_steps: usize,
) -> Vertex {
    let vertex = |place: Vec<f64>| {
        let value = cost(&place);
        (place, if value.is_nan() { f64::INFINITY } else { value })
    };
    let mut simplex = vec![vertex(start.to_vec())];
    for (axis, step) in steps.iter().enumerate() {
        let mut place = start.to_vec();
        place[axis] += step;
        simplex.push(vertex(place));
    }
    let last = steps.len();
    for _ in 0..most_steps {
        simplex.sort_short(|a, b| a.1.total_cmp(&b.1));
        if simplex[last].1 - simplex[0].1 <= tolerance * simplex[0].1 + 1e-15 {
            break;
        }
        let mean = |axis: usize| simplex[..last].iter().map(|(place, _)| place[axis]).sum::<f64>() / last as f64;
        let centre: Vec<f64> = (0..last).map(mean).collect();
        let along = |factor: f64| vertex(between(&centre, &simplex[last].0, factor));
        let reflected = along(-1.0);
        let next = if reflected.1 < simplex[0].1 {
            Some(along(-2.0)).filter(|further| further.1 < reflected.1).or(Some(reflected))
        } else if reflected.1 < simplex[last - 1].1 {
            Some(reflected)
        } else {
            let contracted = along(if reflected.1 < simplex[last].1 { -0.5 } else { 0.5 });
            Some(contracted).filter(|contracted| contracted.1 < reflected.1.min(simplex[last].1))
        };
        match next {
            Some(next) => simplex[last] = next,
            None => {
                (1..=last).for_each(|index| simplex[index] = vertex(between(&simplex[0].0, &simplex[index].0, 0.5)))
            }
        }
    }
    simplex.sort_short(|a, b| a.1.total_cmp(&b.1));
    simplex.swap_remove(0)
}

fn between(from: &[f64], to: &[f64], share: f64) -> Vec<f64> {
    from.iter().zip(to).map(|(from, to)| from + share * (to - from)).collect()
}
