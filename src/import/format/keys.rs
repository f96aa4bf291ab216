//! One key a line. Any text is a key, except the `*` with which LIRS traces mark places.

use super::{Emit, Fault, Row, Splitter};

#[derive(Default)]
pub struct Keys(Row);

impl Splitter for Keys {
    fn split(&mut self, line: &[u8], emit: Emit) -> Result<(), Fault> {
        match line.trim_ascii() {
            b"*" => return Err(Fault::Aside("a LIRS marker")),
            key => emit(self.0.fill([key])),
        }
        Ok(())
    }
}
