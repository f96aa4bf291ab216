//! One replacement policy a file.

mod a0;
mod arc;
mod belady;
mod climb;
mod clock;
mod fifo;
mod leh;
mod lfu;
mod lirs;
mod lp;
mod lru;
mod m_lp;
mod m_lru;
mod qlru;
mod random;
mod s3fifo;
mod sieve;
mod slru;
mod two_lru;
mod wtinylfu;

pub use a0::A0;
pub use arc::Arc;
pub use belady::Belady;
pub use climb::Climb;
pub use clock::Clock;
pub use fifo::Fifo;
pub use leh::Leh;
pub use lfu::Lfu;
pub use lirs::Lirs;
pub use lp::Lp;
pub use lru::Lru;
pub use m_lp::MLp;
pub use m_lru::MLru;
pub use qlru::QLru;
pub use random::Random;
pub use s3fifo::S3Fifo;
pub use sieve::Sieve;
pub use slru::Slru;
pub use two_lru::TwoLru;
pub use wtinylfu::WTinyLfu;

use super::cache::{MissCounter, Mixing, Policy, Request, Setup, Shortcut};
use super::store::{BySlot, Queue, Slot, Store};
