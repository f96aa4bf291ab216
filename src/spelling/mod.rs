//! Numbers, sizes and times, from text and to it. Knows no caches.

pub mod format;
pub mod parse;
#[cfg(test)]
mod tests;
