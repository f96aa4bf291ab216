//! What has been released keeps working. Nothing here is edited to make it pass, except a result that was wrong.

mod commands;
mod library;
