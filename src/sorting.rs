//! One sort for the page's short lists. The standard sort is compiled anew for every comparison, at some 4 kB each,
//! and the page fetches all of that before its first chart.

use std::cmp::Ordering;

#[inline(never)]
fn sorted_places(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut places: Vec<usize> = (0..count).collect();
    places.sort_unstable_by(|&one, &other| compare(one, other).then(one.cmp(&other)));
    places
}

pub trait LeanSort<T> {
    /// Equal items keep their order.
    fn sort_short(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// For a list that is long only in a worker. Equal items come in any order.
    fn sort_long(&mut self, compare: impl FnMut(&T, &T) -> Ordering);
}

impl<T> LeanSort<T> for [T] {
    fn sort_long(&mut self, compare: impl FnMut(&T, &T) -> Ordering) {
        if crate::RUNS_SLOW_WORK { self.sort_unstable_by(compare) } else { self.sort_short(compare) }
    }

    fn sort_short(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        let mut sources = sorted_places(self.len(), &mut |one, other| compare(&self[one], &self[other]));
        // Each cycle of the permutation is followed once, and its places are then marked as their own sources.
        for start in 0..self.len() {
            let mut place = start;
            loop {
                let source = std::mem::replace(&mut sources[place], place);
                if source == start {
                    break;
                }
                self.swap(place, source);
                place = source;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::tests::cases(300))]

        #[test]
        fn it_sorts_as_the_standard_sort_does(mut items in prop::collection::vec((0..9u8, any::<u8>()), 0..60)) {
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            items.sort_short(|a, b| a.0.cmp(&b.0));
            prop_assert_eq!(items, expected);
        }
    }
}
