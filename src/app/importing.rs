//! Takes a file by drop, pick or paste, and has a fresh worker read it. The workload in use stays until
//! that has succeeded.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use leptos::ev;
use leptos::prelude::*;
use web_sys::Blob;

use super::history::{self, Step};
use super::source::Source;
use super::state::{Import, RefusedOption, State};
use super::workers::{self, Handle};
use super::{address, dom};
use crate::app::{lean, lessons};
use crate::data::{Data, name_of};
use crate::engine::Plan;
use crate::import::{Journaling, Reading, Refusal};
use crate::scenario::{Now, Scenario, Traffic, View, lesson};
use crate::spelling::{format, references};
use crate::view::pins::chosen_series;
use crate::worker::messages::{Order, Reply};

/// Why a source is read, and so what is shown once it has been.
#[derive(Clone)]
enum Purpose {
    /// A file that was just opened.
    New,
    /// The file in use, with an option changed.
    Changed,
    /// The file in use as it is, for its keys or for a new worker.
    Again,
    /// A step that Undo or Redo has reached.
    Step(Box<Step>),
}

struct Attempt {
    source: Source,
    purpose: Purpose,
    /// The option that was just typed, with its text.
    typed: Option<(String, String)>,
    /// While it reads.
    reader: Option<Handle>,
}

/// The file that a control is for.
#[derive(Clone, Copy, PartialEq)]
pub enum File {
    InUse,
    Refused,
}

/// Those that have a box and no menu.
const TYPED_OPTIONS: [&str; 4] = ["log-format", "where", "query", "block-size"];
pub const PASTED: &str = "pasted text";

thread_local! {
    static ATTEMPT: RefCell<Option<Attempt>> = const { RefCell::new(None) };
    /// A reader that starts while the user is still choosing a file, and whether it is still spare.
    static SPARE: RefCell<Option<(Handle, Rc<Cell<bool>>)>> = const { RefCell::new(None) };
}

fn open_new(state: State, names: Vec<String>, files: Vec<Blob>) {
    let [file] = &files[..] else { return open_workload(state, names, files) };
    dom::read_start(&file.clone(), lesson::ENOUGH_TO_READ, move |bytes| match lesson::resembles(&bytes) {
        true => lessons::open_file(state, &names[0], &bytes),
        false => open_workload(state, names.clone(), files.clone()),
    });
}

fn open_workload(state: State, names: Vec<String>, files: Vec<Blob>) {
    let mut source = Source::new(names, files);
    address::prepare(&mut source);
    read(state, source, Purpose::New, None);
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
        open_new(state, vec![PASTED.into()], vec![blob]);
    }
}

pub fn open_sample(state: State, name: &str) {
    open_new(state, vec![name.into()], Vec::new());
}

fn source_of(file: File) -> Option<(Source, Purpose)> {
    match file {
        File::InUse => Some((Source::in_use()?, Purpose::Changed)),
        File::Refused => ATTEMPT
            .with_borrow(|attempt| attempt.as_ref().map(|attempt| (attempt.source.clone(), attempt.purpose.clone()))),
    }
}

pub fn set_option(state: State, file: File, name: &str, text: &str) {
    let Some((mut source, purpose)) = source_of(file) else { return };
    // Roles belong to the columns of one format.
    if name == "format" || name == "log-format" {
        _ = source.options.set("columns", "");
    }
    if let Err(fault) = source.options.set(name, text) {
        return refuse_option(state, name, text, &fault);
    }
    let is_typed = !text.is_empty() && TYPED_OPTIONS.contains(&name);
    read(state, source, purpose, is_typed.then(|| (name.into(), text.into())));
}

fn refuse_option(state: State, name: &str, text: &str, reason: &str) {
    let reason = reason.strip_prefix(&format!("{name}: ")).unwrap_or(reason).into();
    state.refused_option.set(Some(RefusedOption { name: name.into(), text: text.into(), reason }));
}

/// The options that are set.
pub fn options(file: File) -> Vec<(&'static str, String)> {
    source_of(file).map(|(source, _)| source.options.given()).unwrap_or_default()
}

pub fn read_again(state: State) {
    Source::in_use().into_iter().for_each(|source| read(state, source, Purpose::Again, None));
}

pub fn read_for_step(state: State, source: Source, step: Step) {
    read(state, source, Purpose::Step(Box::new(step)), None);
}

fn end_attempt(state: State) -> Option<Attempt> {
    state.import.set(Import::Idle);
    state.refused_option.set(None);
    ATTEMPT.take()
}

/// For when the history has moved on from the step that a file is read for.
pub fn forget_step(state: State) {
    if matches!(source_of(File::Refused), Some((_, Purpose::Step(_)))) {
        end_attempt(state);
    }
}

pub fn cancel(state: State) {
    // The history is at a step that was never shown, so what is shown follows it.
    if let Some(Attempt { purpose: Purpose::Step(_), .. }) = end_attempt(state) {
        state.record();
    }
}

pub fn prepare(state: State) {
    if SPARE.with_borrow(Option::is_none) {
        let is_spare = Rc::new(Cell::new(true));
        let reader = start_reader(state, Rc::clone(&is_spare)).inspect(|reader| reader.send(&Order::Rehearse, &[]));
        SPARE.set(reader.zip(Some(is_spare)));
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

fn read(state: State, source: Source, purpose: Purpose, typed: Option<(String, String)>) {
    if matches!(purpose, Purpose::New) {
        // The progress, a refusal and the answer all stand at the top, and a dialog would hide them.
        state.dialog.set(None);
        window().scroll_to_with_x_and_y(0.0, 0.0);
    }
    state.refused_option.set(None);
    state.import.set(Import::Reading { name: name_of(&source.names), progress: 0.0 });
    let spare = SPARE.take().inspect(|(_, is_spare)| is_spare.set(false));
    let handle = spare.map(|(handle, _)| handle).or_else(|| start_reader(state, Rc::default()));
    if let Some(handle) = &handle {
        handle.send(&Order::Import { names: source.names.clone(), options: source.options.clone() }, &source.files);
    }
    ATTEMPT.set(Some(Attempt { source, purpose, typed, reader: handle }));
}

fn refuse(state: State, refusal: Refusal) {
    let Some(mut attempt) = ATTEMPT.take() else { return };
    if let Some(text) = &refusal.statistics {
        end_attempt(state);
        return open_text(state, text);
    }
    attempt.reader = None;
    let typed = attempt.typed.clone().filter(|_| refusal.answer.is_none());
    typed.iter().for_each(|(name, text)| refuse_option(state, name, text, &refusal.message));
    if typed.is_some() && matches!(attempt.purpose, Purpose::Changed) {
        // The file stays as it was read, and the reason stands by the box.
        return state.import.set(Import::Idle);
    }
    state.import.set(Import::Refused { name: name_of(&attempt.source.names), refusal });
    ATTEMPT.set(Some(attempt));
}

fn adopt(state: State, (data, reading): (Data, Reading)) {
    let Some(Attempt { source, purpose, reader, .. }) = end_attempt(state) else { return };
    source.put_in_use();
    workers::adopt_reader(reader.filter(|_| data.trace.is_some()));
    // Two traces may have the same frequencies, and so the same jobs.
    state.results.update(|results| results.clear());
    let statistics = reading.statistics.clone();
    state.reading.set(Some(reading));

    let before = state.scenario.get_untracked();
    let put_in_place = |data: Data| state.scenario.update(|scenario| scenario.traffic.data = Some(Arc::new(data)));
    match purpose {
        Purpose::New => {
            let completed = address::completed(&before, &data);
            let is_fresh = completed.is_none();
            let (scenario, notices) = completed
                .map_or_else(|| (fresh(&before, data.clone()), Vec::new()), |opened| (opened.scenario, opened.notices));
            put_in_place(data);
            state.open(scenario, notices);
            statistics.filter(|_| is_fresh).iter().for_each(|text| history::joined(|| open_text(state, text)));
        }
        Purpose::Changed => {
            history::close();
            state.navigate(|scenario| scenario.use_data(data));
        }
        Purpose::Again => {
            put_in_place(data);
            history::amend(state.step());
        }
        Purpose::Step(step) => {
            put_in_place(data);
            state.show(*step);
            history::amend(state.step());
        }
    }
    history::close();
}

/// A new file takes over no size and no what-if. The laws keep their parameters, for a return to the sliders.
fn fresh(before: &Scenario, data: Data) -> Scenario {
    let mut fresh = Scenario::default();
    let Traffic { alpha, rho, hot, hot_share, n, .. } = before.traffic;
    fresh.traffic = Traffic { alpha, rho, hot, hot_share, n, classes: before.traffic.classes.clone(), ..fresh.traffic };
    (fresh.page.mode, fresh.plot.show_errors) = (before.page.mode, before.plot.show_errors);
    let shows_its_cache = data.cache.is_some() && data.has_journal;
    fresh.use_data(data);
    fresh.cache.c = Plan::of(&fresh).telling_size();
    if shows_its_cache {
        fresh.view = View::Misses;
        fresh.set_now(Some(Now::Auto));
    }
    fresh.pins = before.pins_for_next_file();
    // A cache's log is there to be diagnosed, unless another trace waits for it.
    if before.view == View::Curve && before.pinned().any(|(_, pin)| !shows_its_cache || pin.trace().is_some()) {
        ask_as_before(&mut fresh, before);
    }
    fresh.keep_aim_of(before);
    fresh.repair();
    fresh
}

/// A file that is opened beside a pin is there to be compared with it, so it gets the same axes and the same cache.
fn ask_as_before(fresh: &mut Scenario, before: &Scenario) {
    (fresh.view, fresh.plot.against, fresh.plot.of_bytes) = (View::Curve, before.plot.against, before.plot.of_bytes);
    fresh.plot.y = if before.plot.y.is_share() { before.plot.y } else { fresh.plot.y };
    if before.cache.now.is_none() && (fresh.has_sizes() || !before.by_bytes()) {
        fresh.set_now(None);
        (fresh.cache.c, fresh.cache.f) = (before.cache.c, before.cache.f);
        fresh.plot.series = before.trace().map(|_| chosen_series(before));
    }
}

/// A log that shows no cache is read without its keys. Once something needs them, it is read again.
fn keep_journal(state: State) {
    let lacks_journal = state.pick(|plan| plan.needs_keys() && plan.own_data().is_some_and(|data| !data.has_journal));
    lean::effect(move || {
        state.reading.track();
        let is_wanted = lacks_journal.get();
        let source = Source::in_use().filter(|source| source.options.journaling != Journaling::Always);
        if let Some(mut source) = source.filter(|_| is_wanted) {
            source.options.journaling = Journaling::Always;
            read(state, source, Purpose::Again, None);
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
            .filter(|text| text.trim().contains('\n') || references::resembles(text));
        match text {
            Some(text) => open_text(state, &text),
            None => _ = open(state, files(event.clipboard_data())),
        }
    });
}
