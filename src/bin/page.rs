use wasm_bindgen::prelude::wasm_bindgen;

/// `boot.js` calls this, once it has added the later views if the address needs them.
#[wasm_bindgen]
pub fn start(has_views: bool) {
    hitcurve::programs::page(has_views);
}

fn main() {}
