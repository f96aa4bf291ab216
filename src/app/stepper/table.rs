//! The requests, with each cache's faults under them. For the user's own string it also has the frames.

use std::ops::Range;

use leptos::html;
use leptos::prelude::*;

use super::tint;
use crate::app::lean;
use crate::report::frames;
use crate::sim::Outcome;
use crate::spelling::format;
use crate::view::step::{Origin, Side, Walk};

/// A long walk is shown round its latest request.
fn shown(walk: &Walk) -> Range<usize> {
    let (behind, most) = if walk.origin == Origin::Drawn { (10, 17) } else { (80, 100) };
    let first = walk.made.saturating_sub(behind).min(walk.requests.len().saturating_sub(most));
    first..walk.requests.len().min(first + most)
}

/// `mark` is a small figure beside the text, and `words` stand in for it for a screen reader.
#[derive(Default)]
struct Cell {
    class: &'static str,
    text: String,
    mark: String,
    words: &'static str,
    has_hand: bool,
}

fn row(class: &'static str, name: String, count: String, cells: Vec<Cell>) -> AnyView {
    let cell = |Cell { class, text, mark, words, has_hand }: Cell| {
        view! {
            <td class=format!("{class}{}", if has_hand { " pointed" } else { "" })>
                <span aria-hidden=(!words.is_empty()).then_some("true")>{text}</span>
                <sup>{mark}</sup>
                <span class="unseen">{words}</span>
            </td>
        }
    };
    view! {
        <tr class=class>
            <th scope="row">{name} <b>{count}</b></th>
            {cells.into_iter().map(cell).collect_view()}
        </tr>
    }
    .into_any()
}

fn outcomes(walk: &Walk, side: &Side) -> AnyView {
    let is_typed = walk.origin != Origin::Drawn;
    let cell = |place: usize| {
        let (class, sign, words) = match side.outcomes.get(place) {
            Some(Outcome::Hit) => ("hit", "✓", "hit"),
            Some(Outcome::Stale) => ("stale", "↻", "stale"),
            Some(_) if is_typed => ("miss", "F", "fault"),
            Some(_) => ("miss", "×", "miss"),
            None => ("", "", ""),
        };
        Cell { class, text: sign.into(), words, ..Cell::default() }
    };
    let count = if is_typed { format!(" {}", format::counted(side.faults() as f64, "fault")) } else { String::new() };
    row("outcomes", side.policy.label().into(), count, shown(walk).map(cell).collect())
}

fn frame(walk: &Walk, side: &Side, frame: usize) -> AnyView {
    let cell = |place: usize| {
        let column = side.columns.get(place)?;
        let has_hand = column.hand == Some(frame);
        let Some(held) = column.frames[frame] else { return Some(Cell { has_hand, ..Cell::default() }) };
        let class = match held.object == walk.requests[place] {
            true if column.is_fault => "loaded",
            true => "used",
            false => "",
        };
        let mark = column.mark(held, side.insides.marks);
        Some(Cell { class, text: walk.names[held.object].clone(), mark, words: "", has_hand })
    };
    let cells = shown(walk).map(|place| cell(place).unwrap_or_default()).collect();
    row("frame", format!("Frame {}", frame + 1), String::new(), cells)
}

fn rows(walk: &Walk) -> impl IntoView + use<> {
    let request = |place: usize| {
        let (object, is_coming) = (walk.requests[place], place >= walk.made);
        view! {
            <th scope="col" class:coming=is_coming class:latest=place + 1 == walk.made>
                <span class=tint(object)>{walk.names[object].clone()}</span>
            </th>
        }
    };
    let block = |side: &Side| {
        let frames = 0..if walk.origin == Origin::Drawn { 0 } else { walk.slots };
        view! { <tbody>{outcomes(walk, side)} {frames.map(|index| frame(walk, side, index)).collect_view()}</tbody> }
    };
    let Range { start, end } = shown(walk);
    let is_cut = walk.origin != Origin::Drawn && end - start < walk.requests.len();
    let name = if is_cut { format!("Requests {}–{end}", start + 1) } else { "Requests".into() };
    view! {
        <thead>
            <tr>
                <th scope="row">{name}</th>
                {shown(walk).map(request).collect_view()}
            </tr>
        </thead>
        {walk.sides.iter().map(block).collect_view()}
    }
}

fn keys(walk: &Walk) -> String {
    let key =
        |side: &Side| Some(format!("{}. {} ", side.policy.label(), frames::key(side.insides.marks, &side.columns)?));
    walk.sides.iter().filter(|_| walk.origin != Origin::Drawn).filter_map(key).collect()
}

#[component]
pub fn Table(walk: Memo<Walk>) -> impl IntoView {
    let scroller = NodeRef::<html::Div>::new();
    // The latest request and the next stay in sight.
    let follow = move || {
        let scroller = scroller.try_get_untracked()??;
        let latest = scroller.query_selector(".latest").ok()?.map(|latest| latest.get_bounding_client_rect());
        let right = scroller.get_bounding_client_rect().right();
        let by = latest.map_or(f64::MIN, |latest| latest.right() + 1.5 * latest.width() - right);
        scroller.set_scroll_left((f64::from(scroller.scroll_left()) + by).max(0.0) as i32);
        Some(())
    };
    lean::effect(move || {
        walk.track();
        request_animation_frame(move || _ = follow());
    });
    view! {
        <div class="scroller" node_ref=scroller tabindex="0" role="group" aria-label="The requests and the frames">
            <table class="tape" id="frames">
                {move || rows(&walk.read())}
            </table>
        </div>
        <p class="hint" id="frames-key">
            {move || keys(&walk.read())}
        </p>
    }
}
