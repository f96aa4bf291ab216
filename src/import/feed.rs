//! Hands requests to the trace's builder. Where there are threads, it numbers keys on one while another parses.

use std::sync::mpsc::{self, SyncSender};
use std::thread::{self, JoinHandle};

use crate::workload::{Record, TraceBuilder};

const BATCH: usize = 1 << 11;
/// Batches that may wait, so that parsing goes on while the table of keys grows.
const WAITING: usize = 64;

enum Message {
    Records(Vec<Record>),
    EndOfPart,
}

enum Builder {
    Here(Box<TraceBuilder>),
    Beside(SyncSender<Message>, JoinHandle<TraceBuilder>),
}

pub struct Feed {
    batch: Vec<Record>,
    builder: Builder,
}

fn obey(builder: &mut TraceBuilder, message: Message) {
    match message {
        Message::Records(records) => builder.extend(&records),
        Message::EndOfPart => builder.end_part(),
    }
}

impl Feed {
    /// Binary records take so little parsing that passing them between cores costs more than it saves.
    pub fn new(mut builder: TraceBuilder, is_text: bool) -> Self {
        let has_cores = is_text
            && !cfg!(target_arch = "wasm32")
            && thread::available_parallelism().is_ok_and(|cores| cores.get() > 1);
        let builder = if has_cores {
            let (sender, receiver) = mpsc::sync_channel(WAITING);
            let build = move || {
                receiver.into_iter().for_each(|message| obey(&mut builder, message));
                builder
            };
            Builder::Beside(sender, thread::spawn(build))
        } else {
            Builder::Here(Box::new(builder))
        };
        Self { batch: Vec::new(), builder }
    }

    #[inline(always)]
    pub fn push(&mut self, record: Record) {
        if let Builder::Here(builder) = &mut self.builder {
            return builder.push(record);
        }
        self.batch.push(record);
        if self.batch.len() == BATCH {
            self.send_batch();
        }
    }

    fn send(&mut self, message: Message) {
        match &mut self.builder {
            Builder::Here(builder) => obey(builder, message),
            // This fails only if the thread has panicked, which `finish` passes on.
            Builder::Beside(sender, _) => _ = sender.send(message),
        }
    }

    #[inline(never)]
    fn send_batch(&mut self) {
        let batch = std::mem::replace(&mut self.batch, Vec::with_capacity(BATCH));
        self.send(Message::Records(batch));
    }

    /// Ends one file's requests.
    pub fn end_part(&mut self) {
        self.send_batch();
        self.send(Message::EndOfPart);
    }

    pub fn finish(mut self) -> TraceBuilder {
        self.send_batch();
        match self.builder {
            Builder::Here(builder) => *builder,
            Builder::Beside(sender, thread) => {
                drop(sender);
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            }
        }
    }
}
