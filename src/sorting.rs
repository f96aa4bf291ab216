//! One sort for all short lists. The standard one is compiled anew for each use, at 4 kB of the page's first load each.

pub trait Rising<T> {
    /// Stable.
    fn sort_rising(&mut self, key: impl Fn(&T) -> f64);
}

impl<T> Rising<T> for [T] {
    fn sort_rising(&mut self, key: impl Fn(&T) -> f64) {
        for (place, other) in swaps(self.iter().map(key).collect()).into_iter().enumerate() {
            self.swap(place, other);
        }
    }
}

/// For each place in turn, the one to swap it with.
#[inline(never)]
fn swaps(keys: Vec<f64>) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..keys.len()).collect();
    sources.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
    for place in 0..sources.len() {
        // What was at an earlier place has been swapped away, to where that place's swap says.
        while sources[place] < place {
            sources[place] = sources[sources[place]];
        }
    }
    sources
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Rising;

    proptest! {
        #![proptest_config(crate::testing::cases(200))]
        #[test]
        fn it_is_the_standard_stable_sort(mut items: Vec<(i8, u8)>) {
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0 / 16);
            items.sort_rising(|item| (item.0 / 16).into());
            prop_assert_eq!(items, expected);
        }
    }
}
