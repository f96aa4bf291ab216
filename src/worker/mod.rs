//! The web workers. Both kinds run jobs; a reader also imports a file, and keeps its trace.

mod file;
pub mod messages;
mod reader;

use std::cell::RefCell;

use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageChannel, MessageEvent, MessagePort};

use crate::engine::runner::Runner;
use crate::engine::{Encoded, Env, Results, Work};
use crate::view;
use messages::{BUILD, Order, Reply};

/// Jobs run this many milliseconds before the worker looks for new orders.
const SLICE: f64 = 5.0;
/// Milliseconds between two reports on unfinished work, each of which redraws some of the page.
const REPORT_EVERY: f64 = 150.0;

#[derive(Default)]
struct State {
    runner: Runner,
    env: Env,
    running: bool,
    unreported: Results,
    reported_at: f64,
    /// A message to itself is the way to yield that timers' minimum delay does not slow.
    alarm: Option<MessagePort>,
    alarm_set: bool,
}

thread_local! {
    static STATE: RefCell<State> = RefCell::default();
}

/// Obeys the orders that only a reader gets, which come with their files.
type Reader = fn(Order, Vec<web_sys::Blob>);

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn reply(reply: &Reply) {
    _ = scope().post_message(&messages::encode(reply));
}

/// Starts a worker that only runs jobs. It has none of the readers' code.
pub fn start_worker() {
    start(None);
}

/// Starts a worker that imports one file and runs the jobs on it.
pub fn start_reader() {
    start(Some(reader::obey));
}

fn start(reader: Option<Reader>) {
    let Ok(channel) = MessageChannel::new() else { return };
    channel.port1().set_onmessage(Some(Closure::<dyn Fn()>::new(run_slice).into_js_value().unchecked_ref()));
    STATE.with_borrow_mut(|state| state.alarm = Some(channel.port2()));
    let listener = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
        let parts: js_sys::Array = event.data().unchecked_into();
        if let Some(order) = messages::decode(&parts.get(0)) {
            let files = parts.iter().skip(1).filter_map(|file| file.dyn_into().ok()).collect();
            STATE.with_borrow_mut(|state| state.obey(order, files, reader));
        }
    });
    scope().set_onmessage(Some(listener.into_js_value().unchecked_ref()));
    // The page waits for this, as anything sent before the listener was set is lost.
    _ = scope().post_message(&BUILD.into());
}

impl State {
    fn obey(&mut self, order: Order, files: Vec<web_sys::Blob>, reader: Option<Reader>) {
        match order {
            Order::Pause => self.running = false,
            Order::Run { scenario, jobs, known } => {
                let results: Results = known.into_iter().collect();
                let mut work = Work::watched(&results);
                if !jobs.is_empty() {
                    view::report(&scenario, &mut work);
                }
                self.runner.assign(work, &self.env, |key| jobs.contains(&key));
                self.running = true;
                self.set_alarm();
            }
            Order::Rehearse | Order::Import { .. } => {
                if let Some(obey) = reader {
                    obey(order, files);
                }
            }
        }
    }

    fn set_alarm(&mut self) {
        if let Some(alarm) = self.alarm.as_ref().filter(|_| !self.alarm_set) {
            _ = alarm.post_message(&JsValue::NULL);
        }
        self.alarm_set = true;
    }
}

fn run_slice() {
    STATE.with_borrow_mut(|state| {
        state.alarm_set = false;
        let end = js_sys::Date::now() + SLICE;
        while state.running && js_sys::Date::now() < end {
            match state.runner.step() {
                Some((key, partial)) => _ = state.unreported.insert(key, partial),
                None => state.running = false,
            }
        }
        let is_due =
            !state.running || end > state.reported_at + REPORT_EVERY || state.unreported.values().any(Encoded::is_done);
        if is_due && !state.unreported.is_empty() {
            state.reported_at = end;
            reply(&Reply::Results(state.unreported.drain().collect()));
        }
        if state.running {
            state.set_alarm();
        }
    });
}
