//! What must hold for any bytes, one target of `scripts/fuzz` a file. Each panics where it does not hold.

mod links;
mod reader;
#[cfg(test)]
mod tests;

pub use links::check as links;
pub use reader::check as reader;
