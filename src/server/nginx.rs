//! nginx's proxy cache, whose setting is `max_size`.

use super::{Contents, Manager, Model, StorageModel};

pub const MODEL: Model = Model {
    name: "nginx",
    label: "nginx",
    least_memory: 1 << 20,
    footprint,
    objects_in: |contents, memory| memory / footprint(contents),
    storage: StorageModel {
        cost: footprint,
        // It counts whole seconds, and a copy is still fresh in its last one.
        expiry: |now, ttl| now / 1000 * 1000 + ttl + 1000,
        // manager_files and manager_sleep, with the time that the deleting takes.
        manager: Some(Manager { period: 10_000, files: 100.0, pause: 55 }),
        ..StorageModel::PLAIN
    },
    ..Model::PLAIN
};

/// A file has a header, the key and the response's headers, and takes whole blocks of the disk.
fn footprint(contents: Contents) -> u64 {
    (contents.value + contents.key + 500).next_multiple_of(4096)
}
