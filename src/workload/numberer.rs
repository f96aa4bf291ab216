//! Numbers keys on a core of its own, while the caller reads on.

use std::panic::resume_unwind;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};

use super::Record;
use super::numbering::Numbering;

/// Batches that it may have in hand, so that it never waits for the next.
const AHEAD: usize = 4;

/// Requests, and then the numbers of their objects.
#[derive(Default)]
pub struct Batch {
    pub records: Vec<Record>,
    /// A copy, so that the other core fetches a third as much.
    keys: Vec<u64>,
    pub objects: Vec<u32>,
    /// How many objects there are with these.
    pub known: usize,
}

impl Batch {
    pub fn number(&mut self, numbering: &mut Numbering) {
        self.copy_keys();
        self.number_keys(numbering);
    }

    fn copy_keys(&mut self) {
        self.keys.clear();
        self.keys.extend(self.records.iter().map(|record| record.key));
    }

    fn number_keys(&mut self, numbering: &mut Numbering) {
        self.objects.resize(self.keys.len(), 0);
        numbering.number(&self.keys, &mut self.objects);
        self.known = numbering.count();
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
                batch.number_keys(&mut numbering);
                _ = results.send(batch);
            }
            numbering
        });
        Self { unnumbered, numbered, in_hand: 0, thread }
    }

    /// Takes a batch, and once it has enough in hand gives back the oldest.
    pub fn exchange(&mut self, mut batch: Batch) -> Option<Batch> {
        batch.copy_keys();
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
