//! Progress on a terminal, once the work has taken a while.

use std::io::{self, IsTerminal, Read, Write};
use std::time::{Duration, Instant};

/// It clears its line when it is dropped.
pub struct Meter {
    task: &'static str,
    shown: Instant,
    is_visible: bool,
}

impl Meter {
    pub fn new(task: &'static str) -> Self {
        Self { task, shown: Instant::now(), is_visible: false }
    }

    pub fn show(&mut self, progress: f64) {
        if self.shown.elapsed() > Duration::from_millis(500) {
            (self.shown, self.is_visible) = (Instant::now(), io::stderr().is_terminal());
            if self.is_visible {
                _ = write!(io::stderr(), "\r{} {:3.0}%", self.task, 100.0 * progress.min(1.0));
            }
        }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        if self.is_visible {
            _ = write!(io::stderr(), "\r{}\r", " ".repeat(self.task.len() + 5));
        }
    }
}

/// A file that shows how far it has been read.
pub struct Metered<R> {
    source: R,
    length: u64,
    read: u64,
    meter: Meter,
}

impl<R> Metered<R> {
    pub fn new(source: R, length: u64) -> Self {
        Self { source, length, read: 0, meter: Meter::new("Reading") }
    }
}

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.read += count as u64;
        if self.length > 0 {
            self.meter.show(self.read as f64 / self.length as f64);
        }
        Ok(count)
    }
}
