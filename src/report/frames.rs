//! The table that textbooks print: a row for each frame of a cache, and a column for each request.

use super::csv::text_row;

/// An object in a frame, with its reference bit or its count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Held {
    pub object: usize,
    pub mark: u64,
}

/// A cache after one request.
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub frames: Vec<Option<Held>>,
    /// For a policy with a hand, the frame that it looks at next.
    pub hand: Option<usize>,
    pub is_fault: bool,
}

/// One policy's part of the table.
#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    pub policy: &'static str,
    /// What a mark stands for; empty if it has none.
    pub marks: &'static str,
    /// For the requests that have been made.
    pub columns: Vec<Column>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FrameTable {
    /// The user's text.
    pub names: Vec<String>,
    pub requests: Vec<usize>,
    pub frames: usize,
    /// What one must be told to fill it in, a line each.
    pub rules: Vec<String>,
    pub blocks: Vec<Block>,
}

impl Column {
    /// Books print a star for a reference bit that is set. `marks` is the block's.
    pub fn mark(&self, held: Held, marks: &str) -> String {
        match self.hand {
            Some(_) => if held.mark > 0 { "*" } else { "" }.into(),
            None if marks.is_empty() => String::new(),
            None => held.mark.to_string(),
        }
    }
}

/// How to read the marks in these columns, if they have any.
pub fn key(marks: &str, columns: &[Column]) -> Option<String> {
    match columns.first()?.hand {
        Some(_) => Some(format!("Star: {marks}. Bar: the hand.")),
        None => (!marks.is_empty()).then(|| format!("The small figure counts {marks}.")),
    }
}

impl Block {
    pub fn faults(&self) -> usize {
        self.columns.iter().filter(|column| column.is_fault).count()
    }
}

impl FrameTable {
    pub fn to_csv(&self) -> String {
        let row = |head: [&str; 2], cell: &dyn Fn(usize) -> Option<String>, last: String| {
            let cells = (0..self.requests.len()).map(|place| cell(place).unwrap_or_default());
            text_row(&head.map(String::from).into_iter().chain(cells).chain([last]).collect::<Vec<_>>())
        };
        let mut csv =
            row(["policy", "frame"], &|place| Some(self.names[self.requests[place]].clone()), "faults".into());
        for block in &self.blocks {
            for frame in 0..self.frames {
                let name = |place: usize| Some(self.names[block.columns.get(place)?.frames[frame]?.object].clone());
                csv += &row([block.policy, &(frame + 1).to_string()], &name, String::new());
            }
            let fault = |place: usize| block.columns.get(place)?.is_fault.then(|| "F".into());
            csv += &row([block.policy, "fault"], &fault, block.faults().to_string());
        }
        csv
    }
}
