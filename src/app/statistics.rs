//! Opens the text of a server's statistics.

use leptos::prelude::*;

use super::history;
use super::state::State;
use crate::engine::Kind;
use crate::engine::statistics::{describe_logged_cache, read};
use crate::import::statistics;

/// Shows what a server's statistics say. `None` if the text is something else.
pub fn open_statistics(state: State, text: &str) -> Option<Result<(), String>> {
    let reading = match statistics::parse(text)? {
        Ok(statistics) if matches!(state.plan.whole.read_untracked().kind, Kind::Learned(_)) => {
            let mut described = state.scenario.get_untracked();
            return Some(describe_logged_cache(&statistics, &mut described).map(|notice| {
                state.dialog.set(None);
                history::close();
                state.navigate(|scenario| *scenario = described);
                state.notices.set(vec![notice]);
            }));
        }
        Ok(statistics) => read(&statistics),
        Err(reason) => return Some(Err(reason)),
    };
    state.dialog.set(None);
    let mut sentences = reading.sentences;
    sentences.extend(
        reading
            .scenario
            .is_none()
            .then(|| "No curve follows from this, so the figures below are not this server's.".into()),
    );
    let notices = vec![sentences.join(" ")];
    match reading.scenario {
        Some(mut opened) => {
            opened.page.mode = state.scenario.read_untracked().page.mode;
            state.open(opened, notices);
        }
        None => state.notices.set(notices),
    }
    Some(Ok(()))
}
