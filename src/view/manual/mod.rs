//! What the page explains about itself, beside every view.

pub mod help;
pub mod methods;
pub mod terms;
mod topics;
