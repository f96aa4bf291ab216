//! Loops over a whole log. A browser first compiles WebAssembly in haste, and the optimised code that it makes of a
//! busy function serves only that function's next call. So a loop that runs once goes a stretch a call.

const STRETCH: usize = 4096;

#[inline(never)]
fn repeat(has_more_after: &mut dyn FnMut() -> bool) {
    while has_more_after() {}
}

pub fn for_each<T>(items: impl IntoIterator<Item = T>, mut body: impl FnMut(T)) {
    let mut items = items.into_iter();
    repeat(&mut || {
        let mut taken = 0;
        for item in items.by_ref().take(STRETCH) {
            body(item);
            taken += 1;
        }
        taken == STRETCH
    });
}

pub fn collect<T>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut all = Vec::with_capacity(items.size_hint().0);
    for_each(items, |item| all.push(item));
    all
}

#[test]
fn no_item_is_lost_at_the_end_of_a_stretch() {
    for count in [0, 1, STRETCH - 1, STRETCH, STRETCH + 1, 3 * STRETCH] {
        assert_eq!(collect(0..count), (0..count).collect::<Vec<_>>());
    }
}
