//! Varnish with `malloc` storage.

use super::{Contents, Model};

pub const MODEL: Model = Model {
    name: "varnish",
    label: "Varnish",
    least_memory: 1 << 20,
    largest_value: |_| u64::MAX,
    footprint,
    objects_in: |contents, memory| memory / footprint(contents),
};

/// The body and the response's headers. The key is kept only as a hash, outside the storage.
fn footprint(contents: Contents) -> u64 {
    contents.value + 500
}
