//! What one policy keeps, whichever it is. Each object is one element for as long as it shows, so that it slides to its
//! next place.

use leptos::prelude::*;

use super::tint;
use crate::app::lean;
use crate::app::state::State;
use crate::sim::{Lane, Outcome};
use crate::sorting::LeanSort;
use crate::spelling::format;
use crate::view::step::{Side, Walk};

#[derive(Clone, Default, PartialEq)]
struct Tile {
    lane: usize,
    column: usize,
    classes: String,
    mark: String,
    life: String,
    /// For a screen reader.
    words: String,
}

/// An object, and whether this is only its name. A policy may have both.
type Name = (usize, bool);

/// Whether a cache's order only tells who goes. With several queues or a hand, it is needed to work that out.
fn is_order_the_answer(side: &Side) -> bool {
    side.insides.lanes.len() == 1 && side.insides.hand.is_none()
}

fn tiles(walk: &Walk, side: &Side, is_asked: bool) -> Vec<(Name, Tile)> {
    let latest = walk.made.checked_sub(1).map(|place| (walk.requests[place], side.outcomes[place]));
    let mut tiles = Vec::new();
    for (lane, Lane { name, is_ghost, entries, .. }) in side.insides.lanes.iter().enumerate() {
        for (column, &(key, mark)) in entries.iter().enumerate() {
            let object = key as usize;
            let frame = side
                .columns
                .last()
                .and_then(|last| last.frames.iter().position(|held| held.is_some_and(|held| held.object == object)));
            let column = frame.filter(|_| is_asked && is_order_the_answer(side)).unwrap_or(column);
            let left = side.lives_left.iter().find(|held| held.0 == object && !is_ghost).and_then(|held| held.1);
            let outcome = latest.filter(|latest| latest.0 == object && !is_ghost).map(|latest| latest.1);
            let has_hand = side.insides.hand == Some(key);
            let states = [
                ("ghost", *is_ghost),
                ("stale", left == Some(0)),
                ("hit", outcome == Some(Outcome::Hit)),
                ("fetched", outcome.is_some_and(|outcome| outcome != Outcome::Hit)),
                ("hand", has_hand),
            ];
            let classes: Vec<&str> = states.into_iter().filter(|state| state.1).map(|state| state.0).collect();
            let mark =
                if mark > 0 && !is_ghost && !side.insides.marks.is_empty() { mark.to_string() } else { String::new() };
            let life =
                left.map_or(String::new(), |left| if left == 0 { "stale".into() } else { format!("{left} left") });
            let words = format!("{name} place {}{}", column + 1, if has_hand { ", at the hand" } else { "" });
            let is_second = *is_ghost && side.holds(object);
            tiles.push(((object, is_second), Tile { lane, column, classes: classes.join(" "), mark, life, words }));
        }
    }
    // An element that moves within its list would lose its transition.
    tiles.sort_short(|a, b| a.0.cmp(&b.0));
    tiles
}

/// How to read the board.
fn key(side: &Side, is_asked: bool) -> String {
    let insides = &side.insides;
    let order = match insides.lanes.first() {
        _ if insides.hand.is_some() => Some("New objects join on the right, and the hand ▲ moves right.".into()),
        _ if is_asked && is_order_the_answer(side) => Some("Each object keeps its place.".into()),
        Some(lane) if lane.is_ordered && is_asked => Some("Each queue has its oldest on the left.".into()),
        Some(lane) if lane.is_ordered => Some("Next to go on the left.".into()),
        _ => None,
    };
    let marks = (!insides.marks.is_empty()).then(|| format!("Badge: {}.", insides.marks));
    let target = insides.target.map(|target| format!("Target for “once”: {}.", format::number(target, 2)));
    [order, marks, target].into_iter().flatten().collect::<Vec<String>>().join(" ")
}

#[component]
pub fn Board(walk: Memo<Walk>, index: usize, is_asked: Memo<bool>, children: Children) -> impl IntoView {
    let state = State::get();
    // A board that is about to go shows the last cache.
    let own = move |walk: &Walk| index.min(walk.sides.len() - 1);
    let side = lean::memo(move |_| walk.with(|walk| walk.sides[own(walk)].clone()));
    let tiles = lean::memo(move |_| walk.with(|walk| tiles(walk, &walk.sides[own(walk)], is_asked.get())));
    let lanes = lean::memo(move |_| side.read().insides.lanes.iter().map(|lane| lane.name).collect::<Vec<&str>>());
    let columns =
        lean::memo(move |_| tiles.read().iter().map(|(_, tile)| tile.column + 1).fold(walk.read().slots, usize::max));
    let tile = move |name: Name| {
        let text = move || walk.read().names.get(name.0).cloned().unwrap_or_default();
        let own = lean::memo(move |last: Option<&Tile>| {
            tiles.read().iter().find(|tile| tile.0 == name).map(|tile| &tile.1).or(last).cloned().unwrap_or_default()
        });
        view! {
            <li
                class=move || own.get().classes
                style=("--lane", move || own.read().lane.to_string())
                style=("--column", move || own.read().column.to_string())
            >
                <span class=tint(name.0) title=text style=("--letters", move || text().chars().count().to_string())>
                    {text}
                </span>
                <b class="badge">{move || own.get().mark}</b>
                <small>{move || own.get().life}</small>
                <span class="unseen">{move || own.get().words}</span>
            </li>
        }
    };
    let score = move || {
        let (made, hits) = (walk.read().made, side.read().hits());
        (made > 0).then(|| format!("{hits} of {made} hit, {}", format::percent(hits as f64 / made as f64, 3)))
    };
    let event = move || {
        let (walk, side) = (walk.read(), side.read());
        walk.event(&walk.sides[own(&walk)]).unwrap_or(side.policy.row().about.into())
    };
    let variant = move || {
        let (other, offer) = side.read().policy.variant()?;
        let switch = move |_| state.change(|scenario| scenario.walk.policies[index] = other);
        Some(view! {
            " "
            <button class="link" on:click=switch>
                {offer}
            </button>
        })
    };
    view! {
        <div class="side">
            <h2>{move || side.read().policy.label()} <small>{score}</small></h2>
            <div
                class="board"
                class:named=move || { lanes.read().len() > 1 }
                class:timed=move || tiles.read().iter().any(|(_, tile)| !tile.life.is_empty())
                style=("--columns", move || columns.get().to_string())
            >
                {move || { lanes.get().into_iter().map(|name| view! { <p class="lane">{name}</p> }).collect_view() }}
                <ul>
                    <For
                        each=move || { tiles.get().into_iter().map(|(name, _)| name).collect::<Vec<Name>>() }
                        key=|name| *name
                        children=tile
                    />
                </ul>
            </div>
            <p class="hint">{move || key(&side.read(), is_asked.get())} {variant}</p>
            <p class="event">{event}</p>
            {children()}
        </div>
    }
}
