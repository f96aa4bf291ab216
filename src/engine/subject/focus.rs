//! Which hit rate is read from a measurement.

use std::ops::Range;

use serde::Serialize;

use crate::workload::Workload;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Focus {
    Requests,
    Bytes,
    Class(usize),
    /// Not a hit rate: the share of the cache's contents that is of this class.
    Part(usize),
    /// A simulation also counts this many keys on either side, which are all but as popular.
    Object {
        key: u64,
        neighbours: u64,
    },
}

impl Focus {
    pub fn overall(of_bytes: bool) -> Self {
        if of_bytes { Self::Bytes } else { Self::Requests }
    }

    /// The objects whose requests it counts.
    pub fn keys(self, workload: &Workload) -> Range<u64> {
        match self {
            Self::Requests | Self::Bytes => 0..workload.objects(),
            Self::Class(class) | Self::Part(class) => workload.keys_of(class),
            Self::Object { key, neighbours } => key - neighbours..key + neighbours + 1,
        }
    }
}
