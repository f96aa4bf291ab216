//! Starts the workers, hands them the jobs that the report wants, and gathers their results.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;

use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, MessageEvent, Worker};

use super::dom::{Debounce, callback};
use super::state::State;
use crate::engine::{Encoded, Kind, Plan};
use crate::worker::messages::{self, BUILD, Order, Reply};

/// In a drag that the workers cannot keep up with, jobs wait until the slider has rested this many milliseconds.
const QUIET: u64 = 40;
/// A change that comes this many milliseconds after the last is no part of a drag, even on a slow device.
const LONE: f64 = 250.0;
const LONGEST_START: Duration = Duration::from_secs(60);

#[wasm_bindgen]
extern "C" {
    /// Set by `boot.js`, or by the single-file page, which has its workers inside it.
    #[wasm_bindgen(catch, js_name = hitcurveWorker)]
    fn new_worker(name: &str, build: &str) -> Result<Worker, JsValue>;
}

/// A running worker, which ends when this is dropped.
pub struct Handle {
    worker: Worker,
    stage: Rc<RefCell<Stage>>,
}

enum Stage {
    /// Holds the latest order until the worker can hear it.
    Starting(Option<js_sys::Array>),
    Listening,
}

impl Handle {
    pub fn start(
        name: &str,
        on_reply: impl Fn(Reply) + 'static,
        on_failure: impl Fn(&str) + Clone + 'static,
    ) -> Option<Self> {
        let worker = new_worker(name, BUILD).inspect_err(|_| on_failure("could not be started")).ok()?;
        let stage = Rc::new(RefCell::new(Stage::Starting(None)));
        let (port, own_stage, fail) = (worker.clone(), Rc::clone(&stage), on_failure.clone());
        let on_message = move |event: MessageEvent| match event.data().as_string() {
            Some(build) if build != BUILD => fail("is from another release; reload the page"),
            Some(_) => {
                if let Stage::Starting(Some(order)) = own_stage.replace(Stage::Listening) {
                    _ = port.post_message(&order);
                }
            }
            None => {
                if let Some(reply) = messages::decode(&event.data()) {
                    on_reply(reply);
                }
            }
        };
        worker.set_onmessage(Some(&callback(on_message)));
        let fail = on_failure.clone();
        worker.set_onerror(Some(&callback(move |_: JsValue| fail("has stopped"))));
        let own_stage = Rc::clone(&stage);
        let check = move || {
            let is_starting = matches!(*own_stage.borrow(), Stage::Starting(_));
            if is_starting {
                on_failure("did not start");
            }
        };
        set_timeout(check, LONGEST_START);
        Some(Self { worker, stage })
    }

    pub fn send(&self, order: &Order, files: &[Blob]) {
        let message = js_sys::Array::of1(&messages::encode(order));
        for file in files {
            message.push(file);
        }
        match &mut *self.stage.borrow_mut() {
            Stage::Starting(queued) => *queued = Some(message),
            Stage::Listening => _ = self.worker.post_message(&message),
        }
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.stage.replace(Stage::Listening);
        self.worker.set_onmessage(None);
        self.worker.set_onerror(None);
        self.worker.terminate();
    }
}

thread_local! {
    static POOL: RefCell<Vec<Handle>> = const { RefCell::new(Vec::new()) };
    /// The worker that holds the user's trace.
    static READER: RefCell<Option<Handle>> = const { RefCell::new(None) };
    static PAUSED: Cell<bool> = const { Cell::new(true) };
    /// Whether every job that was handed out is done.
    static HAS_KEPT_UP: Cell<bool> = const { Cell::new(false) };
    static REDRAW_DUE: Cell<bool> = const { Cell::new(false) };
    /// Whether more than progress has come in since the last frame.
    static HAS_NEWS: Cell<bool> = const { Cell::new(false) };
}

pub fn adopt_reader(reader: Option<Handle>) {
    READER.set(reader);
}

pub fn receive(state: State, results: Vec<(u64, Encoded)>) {
    let wanted = state.jobs.get_untracked();
    state.results.update_untracked(|known| {
        for (key, partial) in results.into_iter().filter(|(key, _)| wanted.contains(key)) {
            let earlier = known.get(&key);
            if !earlier.is_some_and(Encoded::is_done) {
                let output_before = earlier.and_then(|earlier| earlier.output.as_ref());
                HAS_NEWS.set(HAS_NEWS.get() || partial.is_done() || partial.output.as_ref() != output_before);
                known.insert(key, partial);
            }
        }
    });
    let is_done = |key: &u64| state.results.read_untracked().get(key).is_some_and(Encoded::is_done);
    HAS_KEPT_UP.set(wanted.iter().all(is_done));
    if HAS_KEPT_UP.get() && HAS_NEWS.take() {
        // No more results will come to share a redraw with.
        state.results.notify();
    } else if !REDRAW_DUE.replace(true) {
        request_animation_frame(move || {
            REDRAW_DUE.set(false);
            if HAS_NEWS.take() { state.results.notify() } else { state.progressed.notify() }
        });
    }
}

pub fn fail(state: State, cause: &str) {
    state.outage.set(Some(format!(
        "A background worker {cause}. The quick formulas still work; exact values and simulations do not."
    )));
}

/// After an outage.
pub fn restart(state: State) {
    POOL.take();
    state.results.update(|results| results.clear());
    state.outage.set(None);
}

pub fn dispatch(state: State) {
    let debounce = Debounce::new(QUIET, move || run_now(state));
    // At once, so that the page has the processor for its redraw.
    ImmediateEffect::new_scoped(move || {
        state.scenario.track();
        if !PAUSED.replace(true) {
            let pause = |handle: &Handle| handle.send(&Order::Pause, &[]);
            POOL.with_borrow(|pool| pool.iter().for_each(pause));
            READER.with_borrow(|reader| reader.iter().for_each(pause));
        }
    });
    Effect::new(move |last_change: Option<f64>| {
        state.scenario.track();
        state.outage.track();
        state.reading.track();
        let jobs = state.jobs.get();
        state.results.update_untracked(|results| results.retain(|key, _| jobs.contains(key)));
        let now = js_sys::Date::now();
        // The first time, the first chart is drawn before any worker is fetched.
        if last_change.is_some_and(|last| HAS_KEPT_UP.get() || now - last > LONE) {
            debounce.run_now();
        } else {
            debounce.put_off();
        }
        now
    });
}

fn run_now(state: State) {
    let mut unfinished = state.jobs.get_untracked();
    state.results.with_untracked(|results| unfinished.retain(|key| !results.get(key).is_some_and(Encoded::is_done)));
    PAUSED.set(false);
    HAS_KEPT_UP.set(unfinished.is_empty());
    if state.outage.read_untracked().is_some() {
        let refusal = |key: u64| (key, Encoded::refusal("it needs the background worker"));
        receive(state, unfinished.into_iter().map(refusal).collect());
    } else {
        run(state, &unfinished);
    }
}

fn run(state: State, jobs: &[u64]) {
    let scenario = state.scenario.get_untracked();
    let known: Vec<(u64, Encoded)> = state.results.get_untracked().into_iter().collect();
    let order = |jobs: Vec<u64>| Order::Run { scenario: Box::new(scenario.clone()), jobs, known: known.clone() };
    // A trace's jobs must run where the trace is.
    let (on_trace, pooled) = match Plan::of(&scenario).kind {
        Kind::Law => (&[][..], jobs),
        _ => (jobs, &[][..]),
    };
    READER.with_borrow(|reader| reader.iter().for_each(|reader| reader.send(&order(on_trace.to_vec()), &[])));
    POOL.with_borrow_mut(|pool| {
        if pool.is_empty() && !pooled.is_empty() {
            let size = (window().navigator().hardware_concurrency() as usize).saturating_sub(1).clamp(2, 4);
            let on_reply = move |reply: Reply| {
                if let Reply::Results(results) = reply {
                    receive(state, results);
                }
            };
            pool.extend((0..size).filter_map(|_| Handle::start("worker", on_reply, move |cause| fail(state, cause))));
        }
        // By key, so that a job stays with its worker from one scenario to the next.
        for (handle, number) in pool.iter().zip(0..) {
            handle.send(&order(pooled.iter().copied().filter(|key| key % pool.len() as u64 == number).collect()), &[]);
        }
    });
}
