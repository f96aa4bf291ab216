//! Takes a file by drop, pick or paste, and has a fresh worker read it. The workload in use stays until
//! that has succeeded.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use leptos::ev;
use leptos::prelude::*;
use web_sys::Blob;

use super::state::{Import, State};
use super::workers::{self, Handle};
use super::{address, dom};
use crate::data::{Data, name_of};
use crate::engine::Plan;
use crate::import::{Journaling, Options, Reading, Refusal};
use crate::library::command::MEMORY_OF_PAGE;
use crate::scenario::{Now, Scenario, View};
use crate::spelling::format;
use crate::worker::messages::{Order, Reply};

#[derive(Clone)]
struct Source {
    /// None for the sample.
    files: Vec<Blob>,
    names: Vec<String>,
    options: Options,
    /// A file that is only read again keeps the scenario.
    is_new: bool,
}

thread_local! {
    /// The latest attempt, with its worker while that reads; and the file in use.
    static ATTEMPT: RefCell<Option<(Source, Option<Handle>)>> = const { RefCell::new(None) };
    /// A reader that starts while the user is still choosing a file, and whether it is still spare.
    static SPARE: RefCell<Option<(Handle, Rc<Cell<bool>>)>> = const { RefCell::new(None) };
    static IN_USE: RefCell<Option<Source>> = const { RefCell::new(None) };
}

fn open_new(state: State, names: Vec<String>, files: Vec<Blob>) {
    let mut options = Options::with_memory(MEMORY_OF_PAGE);
    options.journaling = Journaling::IfItShowsCache;
    read(state, Source { files, names, options, is_new: true });
}

/// Returns whether there was any.
pub fn open(state: State, list: Option<web_sys::FileList>) -> bool {
    let files: Vec<web_sys::File> =
        list.iter().flat_map(|list| (0..list.length()).filter_map(|at| list.get(at))).collect();
    if files.is_empty() {
        return false;
    }
    open_new(state, files.iter().map(web_sys::File::name).collect(), files.into_iter().map(Blob::from).collect());
    true
}

pub fn open_text(state: State, text: &str) {
    if let Some(opened) = super::statistics::open_statistics(state, text) {
        return opened.unwrap_or_else(|reason| state.notices.set(vec![format!("{}.", format::capitalised(&reason))]));
    }
    if let Some(blob) = dom::text_blob(text, "text/plain") {
        open_new(state, vec!["pasted text".into()], vec![blob]);
    }
}

pub fn open_sample(state: State, name: &str) {
    open_new(state, vec![name.into()], Vec::new());
}

/// Reads the file that was refused, or else the one in use, with an option changed.
pub fn read_again(state: State, option: Option<(&str, &str)>) {
    let attempt = ATTEMPT.take().map(|(source, _)| source);
    let Some(mut source) = attempt.or_else(|| IN_USE.with_borrow(Clone::clone)) else { return };
    if let Some((name, value)) = option {
        // Roles belong to the columns of one format.
        if name == "format" || name == "log-format" {
            _ = source.options.set("columns", "");
        }
        if let Err(fault) = source.options.set(name, value) {
            state.notices.set(vec![format!("{fault}.")]);
        }
    }
    read(state, source);
}

/// The options of the file that `read_again` would read.
pub fn options() -> Vec<(&'static str, String)> {
    let attempt = ATTEMPT.with_borrow(|attempt| attempt.as_ref().map(|(source, _)| source.options.given()));
    attempt
        .or_else(|| IN_USE.with_borrow(|source| source.as_ref().map(|source| source.options.given())))
        .unwrap_or_default()
}

pub fn cancel(state: State) {
    ATTEMPT.take();
    state.import.set(Import::Idle);
}

pub fn prepare(state: State) {
    if SPARE.with_borrow(Option::is_none) {
        let is_spare = Rc::new(Cell::new(true));
        SPARE.set(start_reader(state, Rc::clone(&is_spare)).zip(Some(is_spare)));
    }
}

fn start_reader(state: State, is_spare: Rc<Cell<bool>>) -> Option<Handle> {
    let on_reply = move |reply: Reply| match reply {
        Reply::Results(results) => workers::receive(state, results),
        Reply::Reading(share) => state.import.update(|import| {
            if let Import::Reading { progress, .. } = import {
                *progress = share;
            }
        }),
        Reply::Imported(Ok(imported)) => adopt(state, *imported),
        Reply::Imported(Err(refusal)) => refuse(state, refusal),
    };
    let on_failure = move |cause: &str| match state.import.get_untracked() {
        _ if is_spare.get() => drop(SPARE.take()),
        Import::Reading { .. } => refuse(state, format!("its reader {cause}").into()),
        _ => workers::fail(state, cause),
    };
    Handle::start("reader", on_reply, on_failure)
}

fn read(state: State, source: Source) {
    state.import.set(Import::Reading { name: name_of(&source.names), progress: 0.0 });
    let spare = SPARE.take().inspect(|(_, is_spare)| is_spare.set(false));
    let handle = spare.map(|(handle, _)| handle).or_else(|| start_reader(state, Rc::default()));
    if let Some(handle) = &handle {
        handle.send(&Order::Import { names: source.names.clone(), options: source.options.clone() }, &source.files);
    }
    ATTEMPT.set(Some((source, handle)));
}

fn refuse(state: State, refusal: Refusal) {
    ATTEMPT.with_borrow_mut(|attempt| attempt.as_mut().map(|(_, handle)| handle.take()));
    if let Some(text) = &refusal.statistics {
        cancel(state);
        return open_text(state, text);
    }
    if let Import::Reading { name, .. } = state.import.get_untracked() {
        state.import.set(Import::Refused { name, refusal });
    }
}

fn adopt(state: State, (data, reading): (Data, Reading)) {
    let Some((source, handle)) = ATTEMPT.take() else { return };
    let is_new = source.is_new;
    IN_USE.set(Some(Source { is_new: false, ..source }));
    workers::adopt_reader(handle.filter(|_| data.trace.is_some()));
    // Two traces may have the same frequencies, and so the same jobs.
    state.results.update(|results| results.clear());
    state.import.set(Import::Idle);
    let statistics = reading.statistics.clone();
    state.reading.set(Some(reading));
    if let Some((scenario, notices)) = address::completed(&state.scenario.get_untracked(), &data) {
        state.scenario.set(scenario);
        state.notices.set(notices);
    } else {
        show(state, data, is_new);
    }
    if let Some(text) = statistics.filter(|_| is_new) {
        open_text(state, &text);
    }
}

fn show(state: State, data: Data, is_new: bool) {
    state.navigate(|scenario| {
        if is_new {
            let mut fresh = Scenario::default();
            fresh.plot.target = scenario.plot.target;
            fresh.page.mode = scenario.page.mode;
            *scenario = fresh;
        }
        let shows_its_cache = data.cache.is_some() && data.has_journal;
        scenario.use_data(data);
        if is_new {
            scenario.cache.c = Plan::of(scenario).telling_size();
        }
        if is_new && shows_its_cache {
            scenario.view = View::Misses;
            scenario.set_now(Some(Now::Auto));
        }
    });
}

/// A log that shows no cache is read without its keys. Once something needs them, it is read again.
fn keep_journal(state: State) {
    let lacks_journal = state.pick(|plan| plan.needs_keys() && plan.own_data().is_some_and(|data| !data.has_journal));
    Effect::new(move || {
        let is_wanted = lacks_journal.get();
        let source = IN_USE.with_borrow(Clone::clone).filter(|source| source.options.journaling != Journaling::Always);
        if let Some(mut source) = source.filter(|_| is_wanted) {
            source.options.journaling = Journaling::Always;
            read(state, source);
        }
    });
}

pub fn listen(state: State) {
    keep_journal(state);
    let files = |transfer: Option<web_sys::DataTransfer>| transfer?.files();
    let highlight = |on: bool| _ = document().body().map(|body| body.class_list().toggle_with_force("dropping", on));
    window_event_listener(ev::dragover, move |event| {
        if event.data_transfer().is_some_and(|transfer| transfer.types().includes(&"Files".into(), 0)) {
            event.prevent_default();
            highlight(true);
            prepare(state);
        }
    });
    window_event_listener(ev::dragleave, move |_| highlight(false));
    window_event_listener(ev::drop, move |event| {
        highlight(false);
        if open(state, files(event.data_transfer())) {
            event.prevent_default();
        }
    });
    window_event_listener(ev::paste, move |event| {
        if dom::is_typing(&event) {
            return;
        }
        // A spreadsheet offers its cells as a picture too, so text comes first.
        let text = event
            .clipboard_data()
            .and_then(|data| data.get_data("text/plain").ok())
            .filter(|text| text.trim().contains('\n'));
        match text {
            Some(text) => open_text(state, &text),
            None => _ = open(state, files(event.clipboard_data())),
        }
    });
}
