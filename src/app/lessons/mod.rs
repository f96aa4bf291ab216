//! Lessons: the shelves to choose from, the player, and the user's own draft.

mod draft;
mod editor;
mod gallery;
mod player;

pub use draft::{Draft, DraftBar};
pub use editor::Editor;
pub use gallery::Gallery;
pub use player::{Note, follow_clicker, open, open_file};
