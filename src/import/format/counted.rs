//! The output of `uniq -c` or varnishtop: a count, padded on the left, and then the whole of what was counted.

use hashbrown::HashSet;

use super::{Emit, Fault, Row, Splitter, named_roles};
use crate::import::Role;

#[derive(Default)]
pub struct Counted(Row);

/// The count with its padding, and the name.
fn parts(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let padding = line.iter().take_while(|&&byte| byte == b' ').count();
    let digits = line[padding..].iter().take_while(|byte| byte.is_ascii_digit() || **byte == b'.').count();
    let (count, rest) = line.split_at(padding + digits);
    Some((count, rest.strip_prefix(b" ").filter(|name| digits > 0 && !name.starts_with(b" "))?))
}

fn is_filler(line: &[u8]) -> bool {
    line.trim_ascii().is_empty() || line.starts_with(b"list length ")
}

pub fn resembles(sample: &[&[u8]]) -> bool {
    let lines = sample.iter().filter(|line| !is_filler(line));
    let Some(all) = lines.map(|line| parts(line)).collect::<Option<Vec<_>>>() else { return false };
    // GNU's pads to seven columns, BSD's to four, and varnishtop to nine.
    let is_padded_to = |width: usize| {
        all.iter().all(|(count, _)| count.len() == width || (count.len() > width && count[0] != b' '))
            && all.iter().any(|(count, _)| count[0] == b' ')
    };
    let names: HashSet<&[u8]> = all.iter().map(|(_, name)| *name).collect();
    let counts_up = all.windows(2).all(|pair| pair[0].0 < pair[1].0) && all.len() > 2;
    (is_padded_to(9) || is_padded_to(7) || is_padded_to(4)) && names.len() == all.len() && !counts_up
}

impl Splitter for Counted {
    fn split(&mut self, line: &[u8], emit: Emit) -> Result<(), Fault> {
        match parts(line) {
            Some((count, name)) => emit(self.0.fill([count, name])),
            None if is_filler(line) => {}
            None => return Err(Fault::Skip("not a count and a name")),
        }
        Ok(())
    }

    fn columns(&self) -> Option<Vec<(String, Option<Role>)>> {
        named_roles(&[("count", Role::Count), ("name", Role::Key)])
    }
}
