//! Takes a file by drop, pick or paste, and has a fresh worker read it. The workload in use stays until
//! that has succeeded.

use std::cell::RefCell;

use leptos::ev;
use leptos::prelude::*;
use web_sys::Blob;

use super::dom;
use super::state::State;
use super::workers::{self, Handle};
use crate::import::{Data, Options, Reading, Refusal, sample};
use crate::scenario::{Capacity, Scenario, View, format};
use crate::worker::messages::{Order, Reply};

/// Past this a trace is sampled. With a replay's caches the worker then stays under about 300 MB.
const MEMORY: u64 = 192 << 20;

#[derive(Clone, Debug, PartialEq)]
pub enum Import {
    Idle,
    Reading { name: String, progress: f64 },
    Refused { name: String, refusal: Refusal },
}

#[derive(Clone)]
struct Source {
    /// `None` for the sample.
    file: Option<Blob>,
    name: String,
    options: Options,
}

thread_local! {
    /// The latest attempt, with its worker while that reads; and the file in use.
    static ATTEMPT: RefCell<Option<(Source, Option<Handle>)>> = const { RefCell::new(None) };
    static IN_USE: RefCell<Option<Source>> = const { RefCell::new(None) };
}

pub fn open(state: State, file: web_sys::File) {
    read(state, Source { name: file.name(), file: Some(file.into()), options: Options::with_memory(MEMORY) }, true);
}

pub fn open_text(state: State, text: &str) {
    if let Some(blob) = dom::text_blob(text, "text/plain") {
        read(
            state,
            Source { name: "pasted text".into(), file: Some(blob), options: Options::with_memory(MEMORY) },
            true,
        );
    }
}

pub fn open_sample(state: State) {
    read(state, Source { name: sample::NAME.into(), file: None, options: Options::with_memory(MEMORY) }, true);
}

/// Reads the file that was refused, or else the one in use, with an option changed.
pub fn read_again(state: State, option: Option<(&str, &str)>) {
    let attempt = ATTEMPT.take().map(|(source, _)| source);
    let is_new = attempt.is_some();
    let Some(mut source) = attempt.or_else(|| IN_USE.with_borrow(Clone::clone)) else { return };
    if let Some((name, value)) = option {
        // Roles belong to the columns of one format.
        if name == "format" {
            _ = source.options.set("columns", "");
        }
        _ = source.options.set(name, value);
    }
    read(state, source, is_new);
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

fn read(state: State, source: Source, is_new: bool) {
    let name = source.name.clone();
    state.import.set(Import::Reading { name: name.clone(), progress: 0.0 });
    let on_reply = move |reply: Reply| match reply {
        Reply::Results(results) => workers::receive(state, results),
        Reply::Reading(progress) => state.import.set(Import::Reading { name: name.clone(), progress }),
        Reply::Imported(Ok(imported)) => adopt(state, *imported, is_new),
        Reply::Imported(Err(refusal)) => refuse(state, refusal),
    };
    let on_failure = move |cause: &str| match state.import.get_untracked() {
        Import::Reading { .. } => refuse(state, format!("its reader {cause}").into()),
        _ => workers::fail(state, cause),
    };
    let handle = Handle::start("reader", on_reply, on_failure);
    handle.iter().for_each(|handle| {
        handle.send(&Order::Import { name: source.name.clone(), options: source.options.clone() }, source.file.as_ref())
    });
    ATTEMPT.set(Some((source, handle)));
}

fn refuse(state: State, refusal: Refusal) {
    ATTEMPT.with_borrow_mut(|attempt| attempt.as_mut().map(|(_, handle)| handle.take()));
    if let Import::Reading { name, .. } = state.import.get_untracked() {
        state.import.set(Import::Refused { name, refusal });
    }
}

fn adopt(state: State, (data, reading): (Data, Reading), is_new: bool) {
    let Some((source, handle)) = ATTEMPT.take() else { return };
    IN_USE.set(Some(source));
    workers::adopt_reader(handle.filter(|_| data.trace.is_some()));
    // Two traces may have the same frequencies, and so the same jobs.
    state.results.update(|results| results.clear());
    state.import.set(Import::Idle);
    state.reading.set(Some(reading));
    state.navigate(|scenario| {
        if is_new {
            let tenth = format::round(data.table.objects() as f64 / 10.0, 1).ceil() as u64;
            *scenario = Scenario {
                c: Capacity::Objects(tenth),
                view: View::Curve,
                target: scenario.target,
                mode: scenario.mode,
                ..Scenario::default()
            };
        }
        scenario.use_data(data);
    });
}

pub fn listen(state: State) {
    let first_file = |transfer: Option<web_sys::DataTransfer>| transfer?.files()?.get(0);
    let highlight = |on: bool| _ = document().body().map(|body| body.class_list().toggle_with_force("dropping", on));
    window_event_listener(ev::dragover, move |event| {
        if event.data_transfer().is_some_and(|transfer| transfer.types().includes(&"Files".into(), 0)) {
            event.prevent_default();
            highlight(true);
        }
    });
    window_event_listener(ev::dragleave, move |_| highlight(false));
    window_event_listener(ev::drop, move |event| {
        highlight(false);
        if let Some(file) = first_file(event.data_transfer()) {
            event.prevent_default();
            open(state, file);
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
        match (text, first_file(event.clipboard_data())) {
            (Some(text), _) => open_text(state, &text),
            (None, Some(file)) => open(state, file),
            (None, None) => {}
        }
    });
}
