//! Numbers keys on a core of its own, while the caller reads on.

use std::panic::resume_unwind;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};

use super::blocks::Block;
use super::numbering::{Numbering, Spread};

/// Batches that it may have in hand, so that it never waits for the next.
const AHEAD: usize = 4;

/// Requests that are ready to store, once their keys have become the numbers of objects.
#[derive(Default)]
pub struct Batch {
    pub keys: Vec<Spread>,
    /// Empty while every request so far has one size.
    pub sizes: Vec<u64>,
    pub block: Block,
    /// How many objects there are with these.
    pub known: usize,
}

impl Batch {
    pub fn number(&mut self, numbering: &mut Numbering) {
        self.block.objects.resize(self.keys.len(), 0);
        numbering.number(&self.keys, &mut self.block.objects);
        self.known = numbering.count();
    }

    /// Its memory then serves for the next.
    pub fn clear(&mut self) {
        self.keys.clear();
        self.sizes.clear();
        self.block.gaps.0.clear();
        self.block.skips.0.clear();
    }
}

/// A channel fails only if the thread has panicked, which `finish` passes on.
pub struct Numberer {
    unnumbered: Sender<Batch>,
    numbered: Receiver<Batch>,
    in_hand: usize,
    thread: JoinHandle<Numbering>,
}

impl Numberer {
    pub fn has_a_core() -> bool {
        !cfg!(target_arch = "wasm32") && thread::available_parallelism().is_ok_and(|cores| cores.get() > 1)
    }

    pub fn start(mut numbering: Numbering) -> Self {
        let ((unnumbered, batches), (results, numbered)) = (mpsc::channel::<Batch>(), mpsc::channel());
        let thread = thread::spawn(move || {
            for mut batch in batches {
                batch.number(&mut numbering);
                _ = results.send(batch);
            }
            numbering
        });
        Self { unnumbered, numbered, in_hand: 0, thread }
    }

    /// Takes a batch, and once it has enough in hand gives back the oldest.
    pub fn exchange(&mut self, batch: Batch) -> Option<Batch> {
        _ = self.unnumbered.send(batch);
        if self.in_hand < AHEAD {
            self.in_hand += 1;
            return None;
        }
        self.numbered.recv().ok()
    }

    /// The numbering, and the batches that were still in hand.
    pub fn finish(self) -> (Numbering, Vec<Batch>) {
        drop(self.unnumbered);
        let numbering = self.thread.join().unwrap_or_else(|panic| resume_unwind(panic));
        (numbering, self.numbered.into_iter().collect())
    }
}
