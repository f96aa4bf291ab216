//! nginx's proxy cache, whose setting is `max_size`.

use super::{Contents, Model};

pub const MODEL: Model = Model {
    name: "nginx",
    label: "nginx",
    least_memory: 1 << 20,
    largest_value: |_| u64::MAX,
    footprint,
    objects_in: |contents, memory| memory / footprint(contents),
};

/// A file has a header, the key and the response's headers, and takes whole blocks of the disk.
fn footprint(contents: Contents) -> u64 {
    (contents.value + contents.key + 500).next_multiple_of(4096)
}
