//! Parts of a value that changes at every frame, for readers who mostly find theirs unchanged.
//!
//! Leptos wakes every effect below a memo to ask whether it has changed, and a page has hundreds. Here one effect
//! compares all the parts, and wakes only the readers of those that differ.

use crate::app::lean;
use std::sync::Arc;

use leptos::prelude::*;

/// Wakes a part's readers if it has changed. Returns whether the part is still in use.
type Check<Whole> = Box<dyn Fn(&Whole) -> bool + Send + Sync>;

pub struct Parts<Whole: Send + Sync + 'static> {
    pub whole: Memo<Whole>,
    checks: StoredValue<Vec<Check<Whole>>>,
}

impl<Whole: Send + Sync> Clone for Parts<Whole> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Whole: Send + Sync> Copy for Parts<Whole> {}

impl<Whole: Send + Sync> Parts<Whole> {
    pub fn of(whole: Memo<Whole>) -> Self {
        let checks = StoredValue::new(Vec::<Check<Whole>>::new());
        lean::effect(move || whole.with(|whole| checks.write_value().retain(|check| check(whole))));
        Self { whole, checks }
    }

    /// `part` must depend on nothing else. It follows a change before the next frame, but not at once.
    pub fn pick<T: PartialEq + Send + Sync + 'static>(
        self,
        part: impl Fn(&Whole) -> T + Send + Sync + 'static,
    ) -> Memo<T> {
        self.pick_shared(Arc::new(part))
    }

    /// Compiled once for each type, and not for each closure.
    #[inline(never)]
    fn pick_shared<T: PartialEq + Send + Sync + 'static>(
        self,
        part: Arc<dyn Fn(&Whole) -> T + Send + Sync>,
    ) -> Memo<T> {
        let changed = Trigger::new();
        let part_of = Arc::clone(&part);
        let memo = lean::memo(move |_| {
            changed.track();
            part(&self.whole.read_untracked())
        });
        self.checks.write_value().push(Box::new(move |whole| {
            let is_outdated = memo.try_with_untracked(|known| *known != part_of(whole));
            if is_outdated == Some(true) {
                changed.notify();
            }
            is_outdated.is_some()
        }));
        memo
    }
}
