//! For the side panel: the file in use, and the way from it to the sliders.

use leptos::prelude::*;

use crate::app::state::State;
use crate::scenario::Popularity;
use crate::spelling::format;

#[component]
pub fn DataSummary() -> impl IntoView {
    let state = State::get();
    let data = state.pick(|scenario| scenario.traffic.data.clone());
    move || {
        let data = data.get()?;
        let (fit, objects) = (data.fit, format::counted(data.table.objects() as f64, "object"));
        let what = data.trace.as_ref().map_or(format!("A table of {objects}."), |trace| {
            format!("{} for {objects}.", format::counted(trace.requests as f64, "request"))
        });
        let skipped: u64 =
            state.reading.read().iter().flat_map(|reading| &reading.skipped).map(|skipped| skipped.count).sum();
        let to_sliders = move |_| {
            state.navigate(|scenario| {
                let workload = scenario.workload();
                let mean_size =
                    workload.segments().iter().map(|segment| segment.size as f64 * segment.count as f64).sum::<f64>()
                        / workload.objects() as f64;
                (scenario.traffic.size, scenario.traffic.rate) = (
                    scenario.has_sizes().then_some((format::round(mean_size, 3) as u64).clamp(1, 1_000_000_000_000)),
                    scenario.request_rate(),
                );
                (scenario.traffic.popularity, scenario.traffic.alpha, scenario.traffic.n) =
                    (Popularity::Zipf, fit.alpha, fit.n);
            });
        };
        Some(view! {
            <p class="hint">
                {what}
                {(skipped > 0)
                    .then(|| {
                        format!(
                            " {} skipped; see below the charts.",
                            format::counted(skipped as f64, "line"),
                        )
                    })}
            </p>
            <p class="hint">
                {format!("Zipf fit: α = {}, N = {}.", fit.alpha, format::compact(fit.n as f64, 3))}
                {fit.is_poor().then(|| view! { <b class="warning">" It fits badly."</b> })}
            </p>
            <button id="use-fit" on:click=to_sliders>
                "Move the fit to the sliders"
            </button>
        })
    }
}
