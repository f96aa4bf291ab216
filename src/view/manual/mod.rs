//! What the page explains about itself, beside every view.

pub mod help;
pub mod methods;
mod topics;
