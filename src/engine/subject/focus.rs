//! Which hit rate is read from a measurement.

use std::ops::Range;

use crate::workload::Workload;

#[derive(Clone, Copy, Debug, PartialEq)]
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

    /// For a job's name.
    pub fn words(self) -> [u64; 2] {
        match self {
            Self::Requests => [u64::MAX, 0],
            Self::Bytes => [u64::MAX, 1],
            Self::Class(class) => [u64::MAX - 1, class as u64],
            Self::Part(class) => [u64::MAX - 2, class as u64],
            Self::Object { key, neighbours } => [key, neighbours],
        }
    }
}
