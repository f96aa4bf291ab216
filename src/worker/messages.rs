//! What the page and its workers say to each other. Both are from one build, so the format is not kept.

use js_sys::Uint8Array;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use wasm_bindgen::{JsCast, JsValue};

use crate::Scenario;
use crate::data::Data;
use crate::engine::Encoded;
use crate::import::{Options, Reading, Refusal};

/// A worker's first message. Its files have no hash in their names, so a cache may serve old ones.
pub const BUILD: &str = env!("HITCURVE_BUILD");

/// Sent as an array: the order, then the files if it is an import.
#[derive(Serialize, Deserialize)]
pub enum Order {
    /// The scenario is changing: keep the jobs, but leave the processor to the page.
    Pause,
    Run {
        scenario: Box<Scenario>,
        jobs: Vec<u64>,
        /// The results so far, because they may decide which further jobs the view asks for.
        known: Vec<(u64, Encoded)>,
    },
    /// For a reader, while the user is choosing a file.
    Rehearse,
    Import {
        names: Vec<String>,
        options: Options,
    },
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    Results(Vec<(u64, Encoded)>),
    /// How much of the file has been read, from 0 to 1.
    Reading(f64),
    Imported(Result<Box<(Data, Reading)>, Refusal>),
}

pub fn encode(message: &impl Serialize) -> JsValue {
    Uint8Array::from(&postcard::to_allocvec(message).unwrap_or_default()[..]).into()
}

pub fn decode<T: DeserializeOwned>(message: &JsValue) -> Option<T> {
    postcard::from_bytes(&message.dyn_ref::<Uint8Array>()?.to_vec()).ok()
}
