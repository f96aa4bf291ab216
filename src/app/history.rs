//! Every finished change is a step, and every step an entry in the browser's history.
//!
//! A change amends the latest step for as long as that is open, so a whole drag is one step. The browser keeps only
//! some dozens of entries, and a frame must not fill those of the page that it is in. Steps that have no entry are
//! reached in place.

use std::cell::{Cell, RefCell};

use leptos::prelude::*;

use super::address;
use super::kept::Kept;
use super::source::Source;
use crate::scenario::{Aside, Scenario};

#[derive(Clone)]
pub struct Step {
    pub scenario: Scenario,
    pub aside: Aside,
    pub notices: Vec<String>,
    pub source: Option<Source>,
    /// Steps that follow from one link or example share this number.
    pub opened: u32,
}

#[derive(Default)]
struct History {
    /// By their places. Those from before a reload are known only to the browser.
    steps: Vec<Option<Step>>,
    at: usize,
    last: usize,
    /// This step and all before it share one entry.
    floor: usize,
    is_open: bool,
    /// Set while changes belong to the latest step, whatever else happens.
    is_joining: bool,
    /// Whether the address lags behind the step.
    is_unwritten: bool,
}

thread_local! {
    static HISTORY: RefCell<History> = RefCell::default();
    static OPENED: Cell<u32> = const { Cell::new(0) };
}

fn is_framed() -> bool {
    window().parent().ok().flatten().is_some_and(|parent| parent != window())
}

impl Step {
    /// Another question altogether.
    pub fn opening(scenario: Scenario, notices: Vec<String>) -> Self {
        OPENED.set(OPENED.get() + 1);
        Self { scenario, aside: Aside::default(), notices, source: None, opened: OPENED.get() }
    }

    fn kept(&self, place: usize) -> Kept {
        Kept::new(place, &self.scenario, self.source.as_ref())
    }
}

impl History {
    fn step(&self, place: usize) -> Option<&Step> {
        self.steps.get(place)?.as_ref()
    }

    fn put(&mut self, step: Step) {
        self.steps.resize(self.steps.len().max(self.at + 1), None);
        self.steps[self.at] = Some(step);
    }

    fn write(&mut self) {
        let is_unwritten = std::mem::take(&mut self.is_unwritten);
        if let Some(step) = self.step(self.at).filter(|_| is_unwritten) {
            address::replace(&step.kept(self.at), Some(&step.scenario));
        }
    }

    fn amend(&mut self, step: Step) {
        self.put(step);
        self.is_unwritten = true;
    }

    /// What could be redone is gone.
    fn advance(&mut self) {
        self.floor = self.floor.min(self.at);
        self.at += 1;
        self.last = self.at;
        self.steps.truncate(self.at);
    }

    fn add(&mut self, step: Step) {
        self.write();
        self.advance();
        let earlier_entries = if is_framed() { None } else { address::push(&step.kept(self.at), &step.scenario) };
        self.floor = self.floor.max(self.at.saturating_sub(earlier_entries.unwrap_or(0)));
        self.put(step);
        self.is_unwritten = earlier_entries.is_none();
    }
}

/// Takes the browser's present entry as a step, and leaves its address, so that a damaged link can be mended there.
/// `None` stands for one that lacks its file, and must be opened from its address again.
pub fn enter(step: Option<Step>) {
    HISTORY.with_borrow_mut(|history| {
        if let Some(place) = address::kept().place() {
            history.at = place;
            history.last = history.last.max(place);
            history.floor = if is_framed() { place } else { history.floor };
        } else {
            let kept =
                step.as_ref().map_or(Kept::new(history.at, &Scenario::default(), None), |step| step.kept(history.at));
            address::replace(&kept, None);
        }
        step.into_iter().for_each(|step| history.put(step));
    });
}

pub fn record(step: Step) {
    HISTORY.with_borrow_mut(|history| {
        if history.is_open || history.is_joining {
            history.amend(step)
        } else {
            history.add(step)
        }
        history.is_open = true;
    });
}

/// For a change that is none of the user's, such as a file that is read again.
pub fn amend(step: Step) {
    HISTORY.with_borrow_mut(|history| history.amend(step));
}

pub fn keep_notices(notices: Vec<String>) {
    HISTORY.with_borrow_mut(|history| {
        if let Some(Some(step)) = history.steps.get_mut(history.at) {
            step.notices = notices;
        }
    });
}

/// Brings the address up to date.
pub fn write() {
    HISTORY.with_borrow_mut(History::write);
}

/// The next change is a new step.
pub fn close() {
    HISTORY.with_borrow_mut(|history| history.is_open = false);
    write();
}

/// Whatever `change` does belongs to the latest step.
pub fn joined(change: impl FnOnce()) {
    HISTORY.with_borrow_mut(|history| history.is_joining = true);
    change();
    HISTORY.with_borrow_mut(|history| history.is_joining = false);
}

pub fn can_go(is_back: bool) -> bool {
    HISTORY.with_borrow(|history| match is_back {
        true => history.at > history.floor || history.at.checked_sub(1).and_then(|place| history.step(place)).is_some(),
        false => history.at < history.last,
    })
}

/// Goes to the next step either way, if that has no entry of its own. Otherwise the browser must go there.
pub fn go_in_place(is_back: bool) -> Option<Step> {
    HISTORY.with_borrow_mut(|history| {
        let place = if is_back { history.at.checked_sub(1)? } else { history.at + 1 };
        let step = history.step(place).filter(|_| place.max(history.at) <= history.floor)?.clone();
        (history.at, history.is_unwritten) = (place, true);
        history.write();
        Some(step)
    })
}

/// Follows the browser to another entry. Returns its step if that is known; otherwise `enter` must follow.
pub fn arrive() -> Option<Step> {
    HISTORY.with_borrow_mut(|history| {
        let is_at_same_link = |step: &&Step| address::link().trim_start_matches('#') == step.scenario.to_link();
        history.is_open = false;
        match address::kept().place() {
            Some(place) => history.at = place,
            // The browser has replaced the entry with one of the same address.
            None if history.step(history.at).filter(is_at_same_link).is_some() => {}
            None => history.advance(),
        }
        let step = history.step(history.at).cloned();
        // The entry may have been left before it was up to date.
        history.is_unwritten = step.is_some();
        history.write();
        step
    })
}
