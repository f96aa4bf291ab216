//! Leptos compiles its memos, effects, `Show` and `For` anew for each closure, which adds much to the first load.
//! These take the closure in a box, and so are compiled once.

use std::sync::Arc;

use leptos::either::Either;
use leptos::prelude::*;

pub struct Condition(Box<dyn Fn() -> bool + Send + Sync>);

impl<Test: Fn() -> bool + Send + Sync + 'static> From<Test> for Condition {
    fn from(test: Test) -> Self {
        Self(Box::new(test))
    }
}

#[component]
pub fn Show(
    #[prop(into)] when: Condition,
    #[prop(optional, into)] fallback: ViewFn,
    children: ChildrenFn,
) -> impl IntoView {
    let is_shown = Memo::new(move |_| (when.0)());
    move || if is_shown.get() { Either::Left(children()) } else { Either::Right(fallback.run()) }
}

type Compute<T> = Box<dyn Fn(Option<&T>) -> T + Send + Sync>;

pub fn memo<T: PartialEq + Send + Sync + 'static>(
    compute: impl Fn(Option<&T>) -> T + Send + Sync + 'static,
) -> Memo<T> {
    Memo::new(Box::new(compute) as Compute<T>)
}

pub fn effect(run: impl FnMut() + 'static) {
    Effect::new(Box::new(run) as Box<dyn FnMut()>);
}

/// Runs `run` whenever what `track` reads has changed, but not at first.
pub fn watch(track: impl Fn() + 'static, mut run: impl FnMut() + 'static) {
    let mut is_first = true;
    effect(move || {
        track();
        if !std::mem::take(&mut is_first) {
            untrack(&mut run);
        }
    });
}

/// A view for each number below `count`. Each stays for as long as its number does.
pub fn counted<Row: IntoView + 'static>(
    count: impl Fn() -> usize + Send + Sync + 'static,
    row: impl Fn(usize) -> Row + Send + Sync + 'static,
) -> AnyView {
    rows(Box::new(count), Arc::new(move |index| row(index).into_any()))
}

fn rows(count: Box<dyn Fn() -> usize + Send + Sync>, row: Arc<dyn Fn(usize) -> AnyView + Send + Sync>) -> AnyView {
    view! { <For each=move || 0..count() key=|index| *index children=move |index| row(index) /> }.into_any()
}
