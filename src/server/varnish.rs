//! Varnish with `malloc` storage.

use super::{Contents, Model, StorageModel};

pub const MODEL: Model = Model {
    name: "varnish",
    label: "Varnish",
    least_memory: 1 << 20,
    footprint,
    objects_in: |contents, memory| memory / footprint(contents),
    // Its parameters default_grace, shortlived and lru_interval.
    storage: StorageModel {
        cost: footprint,
        deletes_expired: true,
        usual_grace: 10_000,
        transient_below: 10_000,
        move_interval: 2000,
        ..StorageModel::PLAIN
    },
    ..Model::PLAIN
};

/// The body and the response's headers. The key is kept only as a hash, outside the storage.
fn footprint(contents: Contents) -> u64 {
    contents.value + 500
}
