//! The parameters of Step through.

pub const OBJECTS: &str = "ABCDEFGHIJKL";

pub const LONGEST_WALK: u64 = 2000;
