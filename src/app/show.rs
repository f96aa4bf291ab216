//! Leptos' own `Show` is compiled anew for each condition and content, which adds much to the first load.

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
