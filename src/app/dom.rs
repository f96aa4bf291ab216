//! Small helpers over the browser's own interfaces.

use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, BlobPropertyBag, HtmlAnchorElement, Url};

/// A callback that lives as long as the browser holds it.
pub fn callback<T: wasm_bindgen::convert::FromWasmAbi + 'static>(run: impl Fn(T) + 'static) -> js_sys::Function {
    Closure::<dyn Fn(T)>::new(run).into_js_value().unchecked_into()
}

pub fn media(query: &str) -> ReadSignal<bool> {
    let list = window().match_media(query).ok().flatten();
    let (matches, set_matches) = signal(list.as_ref().is_some_and(web_sys::MediaQueryList::matches));
    if let Some(list) = list {
        let watched = list.clone();
        list.set_onchange(Some(&callback(move |_: JsValue| set_matches.set(watched.matches()))));
    }
    matches
}

/// Gives a function that adds an element, whose every change of size then runs `resized`, until the component goes.
pub fn resize_observer(resized: impl Fn() + 'static) -> impl Fn(&web_sys::Element) + Copy {
    let observer = StoredValue::new_local(web_sys::ResizeObserver::new(&callback(move |_: JsValue| resized())).ok());
    on_cleanup(move || {
        _ = observer.try_with_value(|observer| observer.iter().for_each(web_sys::ResizeObserver::disconnect))
    });
    move |element| observer.read_value().iter().for_each(|observer| observer.observe(element))
}

/// Runs an action once a whole period has passed in which it was not put off. A period starts in a task of its own,
/// so a slow redraw cannot pass for a rest, and a moving slider sets no timer.
#[derive(Clone)]
pub struct Debounce(Rc<Waiting>);

struct Waiting {
    period: Duration,
    action: Box<dyn Fn()>,
    timer: Cell<Option<TimeoutHandle>>,
    was_put_off: Cell<bool>,
}

impl Debounce {
    pub fn new(milliseconds: u64, action: impl Fn() + 'static) -> Self {
        let (period, action) = (Duration::from_millis(milliseconds), Box::new(action));
        Self(Rc::new(Waiting { period, action, timer: Cell::new(None), was_put_off: Cell::new(false) }))
    }

    pub fn put_off(&self) {
        self.0.was_put_off.set(true);
        if self.0.timer.get().is_none() {
            self.start_period();
        }
    }

    pub fn run_now(&self) {
        if let Some(timer) = self.0.timer.take() {
            timer.clear();
        }
        (self.0.action)();
    }

    fn start_period(&self) {
        let own = self.clone();
        let end_period = move || if own.0.was_put_off.take() { own.start_period() } else { own.run_now() };
        self.0.timer.set(set_timeout_with_handle(end_period, self.0.period).ok());
    }
}

pub fn text_blob(text: &str, kind: &str) -> Option<Blob> {
    let options = BlobPropertyBag::new();
    options.set_type(kind);
    Blob::new_with_str_sequence_and_options(&js_sys::Array::of1(&text.into()), &options).ok()
}

pub fn download(blob: &Blob, name: &str) {
    let anchor = document().create_element("a").map(JsCast::unchecked_into::<HtmlAnchorElement>);
    if let (Ok(anchor), Ok(url)) = (anchor, Url::create_object_url_with_blob(blob)) {
        anchor.set_href(&url);
        anchor.set_download(name);
        anchor.click();
        set_timeout(move || _ = Url::revoke_object_url(&url), Duration::from_secs(60));
    }
}

/// Tells `done` whether it worked. A page served over plain HTTP has no clipboard.
pub fn copy(text: &str, done: impl Fn(bool) + Copy + 'static) {
    let clipboard = window().navigator().clipboard();
    if clipboard.is_undefined() {
        return done(false);
    }
    when_settled(&clipboard.write_text(text), Rc::new(move |result| done(result.is_some())));
}

/// `done` gets `None` if the promise is broken.
pub fn when_settled(promise: &JsValue, done: Rc<dyn Fn(Option<JsValue>)>) {
    let then = js_sys::Reflect::get(promise, &"then".into()).map(JsCast::unchecked_into::<js_sys::Function>);
    let failed = Rc::clone(&done);
    _ = then.and_then(|then| {
        then.call2(promise, &callback(move |value| done(Some(value))), &callback(move |_: JsValue| failed(None)))
    });
}

/// Gives `read` up to so many bytes, and none if the file cannot be read.
pub fn read_start(blob: &Blob, length: usize, read: impl Fn(Vec<u8>) + 'static) {
    let Ok(start) = blob.slice_with_f64_and_f64(0.0, length as f64) else { return read(Vec::new()) };
    let bytes = |buffer: JsValue| js_sys::Uint8Array::new(&buffer).to_vec();
    when_settled(&start.array_buffer(), Rc::new(move |buffer| read(buffer.map(bytes).unwrap_or_default())));
}

/// Whether keys and pastes belong to the element that the event came from.
pub fn is_typing(event: &web_sys::Event) -> bool {
    let target = event.target().and_then(|target| target.dyn_into::<web_sys::Element>().ok());
    target.is_some_and(|target| target.matches("input[type=text], textarea").unwrap_or(false))
}

pub fn focus(id: &str) {
    if let Some(element) =
        document().get_element_by_id(id).and_then(|element| element.dyn_into::<web_sys::HtmlElement>().ok())
    {
        _ = element.focus();
    }
}

pub fn stored(key: &str) -> Option<String> {
    window().local_storage().ok()??.get_item(key).ok()?
}

/// An empty text is not kept. Returns whether it worked.
pub fn store(key: &str, text: &str) -> bool {
    let Ok(Some(storage)) = window().local_storage() else { return false };
    (if text.is_empty() { storage.remove_item(key) } else { storage.set_item(key, text) }).is_ok()
}
