//! Sums over ranks at a cost that does not grow with their number.
//!
//! The first ranks stay single. The rest is an integral, by Gauss–Legendre panels, and the
//! Euler–Maclaurin correction at each end is folded into the weights of six single ranks.

use super::Shape;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// Sums to about 1e-9, for formulas that answer within a frame.
    Quick,
    /// For the exact methods: whole objects wherever the number seen can have a small variance.
    Fine,
    /// One group an object.
    Every,
}

/// The positive nodes of the 16-point Gauss–Legendre rule, with their weights.
const GAUSS: [(f64, f64); 8] = [
    (0.9894009349916499, 0.027152459411754058),
    (0.9445750230732326, 0.062253523938647776),
    (0.8656312023878318, 0.0951585116824929),
    (0.755404408355003, 0.12462897125553395),
    (0.6178762444026438, 0.14959598881657682),
    (0.45801677765722737, 0.16915651939500256),
    (0.2816035507792589, 0.1826034150449236),
    (0.09501250983763744, 0.18945061045506847),
];

/// f′/24 − 7f‴/5760 + 31f⁽⁵⁾/967680 at an end of the integral, from the six ranks outside it.
const END_CORRECTION: [f64; 6] = [184831.0, -532379.0, 681550.0, -497086.0, 195203.0, -32119.0];
const END_DIVISOR: f64 = 967680.0;
const END: u64 = END_CORRECTION.len() as u64;

/// Receives a place, the shape's value there, and how many objects it stands for.
type Emit<'a> = &'a mut dyn FnMut(f64, f64, f64);

/// Emits nodes that stand for the places `first..=last`, in rising order.
pub(super) fn cover(shape: Shape, first: u64, last: u64, detail: Detail, emit: Emit) {
    let steepness = match shape {
        Shape::Flat => 1.0,
        Shape::Power(alpha) => alpha.max(1.0),
        Shape::Decay(rate) => rate,
    };
    // A panel's width is the fall in log popularity across it. The last ones are narrow, because a
    // nearly full cache misses only the very rarest objects.
    let (singles, width, closing, steepest_decay): (u64, f64, &[f64], f64) = match detail {
        Detail::Quick => (32, 3.5, &[0.75], 0.12),
        Detail::Fine | Detail::Every => (64 + (16.0 * steepness) as u64, 2.5, &[1.0, 0.5, 0.25], 0.06),
    };
    let head_end = singles.max(first + END - 1);
    let too_steep = matches!(shape, Shape::Decay(rate) if rate > steepest_decay);
    let mut single = |place: u64, weight: f64| emit(place as f64, shape.at(place as f64), weight);
    if detail == Detail::Every || too_steep || last <= head_end + singles {
        return (first..=last).for_each(|place| single(place, 1.0));
    }
    let corrected = |distance: u64| 1.0 + END_CORRECTION.get(distance as usize).map_or(0.0, |c| c / END_DIVISOR);
    (first..=head_end).for_each(|place| single(place, corrected(head_end - place)));

    let tail_start = last - END + 1;
    let (from, to) = (head_end as f64 + 0.5, tail_start as f64 - 0.5);
    let mut length = match shape {
        Shape::Decay(_) => to - from,
        _ => libm::log1p((to - from) / from),
    };
    let mut stretches = Vec::with_capacity(closing.len() + 1);
    for fall in closing.iter().rev().map(|fall| fall / steepness) {
        if length > 2.0 * fall {
            stretches.push(fall);
            length -= fall;
        }
    }
    stretches.push(length);
    let mut start = from;
    for length in stretches.into_iter().rev() {
        let panels = (length * steepness / width).ceil().max(1.0) as usize;
        start = match shape {
            Shape::Flat => log_panels(0.0, start, length, panels, emit),
            Shape::Power(alpha) => log_panels(alpha, start, length, panels, emit),
            Shape::Decay(rate) => linear_panels(rate, start, length, panels, emit),
        };
    }
    for place in tail_start..=last {
        emit(place as f64, shape.at(place as f64), corrected(place - tail_start));
    }
}

/// The rule on [0, width]: offsets and weights.
pub fn gauss_nodes(width: f64) -> [(f64, f64); 16] {
    std::array::from_fn(|index| {
        let (x, weight) = if index < 8 { (-GAUSS[index].0, GAUSS[index].1) } else { GAUSS[15 - index] };
        (width * (1.0 + x) / 2.0, width * weight / 2.0)
    })
}

/// Integrates x^−α over `length` in log x from `start`, and returns where it ends.
pub fn log_panels(alpha: f64, start: f64, length: f64, panels: usize, emit: Emit) -> f64 {
    let width = length / panels as f64;
    let (growth, decline) = (libm::exp(width), libm::exp(-alpha * width));
    // The nodes are symmetric, so the second half's exponentials follow from the first's.
    let mut factors = gauss_nodes(width).map(|(x, weight)| (x, x, weight));
    for index in 0..8 {
        let (x, _, weight) = factors[index];
        let (further, fall) = (libm::exp(x), libm::exp(-alpha * x));
        (factors[index], factors[15 - index]) = ((further, fall, weight), (growth / further, decline / fall, weight));
    }
    let (mut place, mut value) = (start, Shape::Power(alpha).at(start));
    for _ in 0..panels {
        for (further, fall, weight) in factors {
            emit(place * further, value * fall, place * further * weight);
        }
        (place, value) = (place * growth, value * decline);
    }
    place
}

fn linear_panels(rate: f64, start: f64, length: f64, panels: usize, emit: Emit) -> f64 {
    let width = length / panels as f64;
    let factors = gauss_nodes(width).map(|(x, weight)| (x, libm::exp(-rate * x), weight));
    for place in (0..panels).map(|panel| start + width * panel as f64) {
        let value = Shape::Decay(rate).at(place);
        for (further, fall, weight) in factors {
            emit(place + further, value * fall, weight);
        }
    }
    start + length
}
