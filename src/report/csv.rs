//! Tables of numbers, and their CSV.

use super::{Figure, Line, Point};
use crate::spelling::format;

/// Rows of numbers under named columns.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// The x axis, then each series, then further columns such as `sim-lru_low`.
    pub columns: Vec<String>,
    /// `None` where a series has no value; `notes` says why.
    pub rows: Vec<Vec<Option<f64>>>,
    /// What the reader should know, such as why values are missing.
    pub notes: Vec<String>,
}

impl Table {
    /// With a header line, and numbers at full precision.
    pub fn to_csv(&self) -> String {
        let numbers = |row: &Vec<Option<f64>>| {
            row.iter().map(|cell| cell.map(format::exact).unwrap_or_default()).collect::<Vec<_>>().join(",") + "\n"
        };
        text_row(&self.columns) + &self.rows.iter().map(numbers).collect::<String>()
    }

    /// One row for each of `xs`. The intervals follow the lines.
    pub(crate) fn of_lines(x_name: &str, xs: &[f64], lines: &[&Line]) -> Self {
        type Part = fn(&Point) -> Option<f64>;
        let mut columns: Vec<(String, &Line, Part)> =
            lines.iter().map(|line| (line.id.clone(), *line, (|point| Some(point.y)) as Part)).collect();
        for line in lines.iter().filter(|line| line.all_points().any(|point| point.interval.is_some())) {
            columns.push((format!("{}_low", line.id), line, |point| point.interval.map(|(low, _)| low)));
            columns.push((format!("{}_high", line.id), line, |point| point.interval.map(|(_, high)| high)));
        }
        for line in lines.iter().filter(|line| line.all_points().any(|point| !point.settled)) {
            columns.push((format!("{}_settled", line.id), line, |point| Some(f64::from(u8::from(point.settled)))));
        }
        for line in lines.iter().filter(|line| line.all_points().any(|point| point.scale.is_some())) {
            columns.push((format!("{}_scale", line.id), line, |point| Some(point.scale.unwrap_or(1.0))));
        }
        let row = |&x: &f64| {
            std::iter::once(Some(x))
                .chain(columns.iter().map(|(_, line, part)| line.at(x).and_then(part).filter(|cell| cell.is_finite())))
                .collect()
        };
        let mut notes: Vec<String> =
            lines.iter().filter_map(|line| line.note.as_ref().map(|note| format!("{}: {note}", line.id))).collect();
        notes.dedup();
        Self {
            rows: xs.iter().map(row).collect(),
            columns: std::iter::once(x_name.into()).chain(columns.into_iter().map(|column| column.0)).collect(),
            notes,
        }
    }

    /// With a suffix to a series' name, in its columns and in its notes.
    pub(crate) fn renamed(mut self, series: &str, suffix: &str) -> Self {
        for text in self.columns.iter_mut().skip(1).chain(&mut self.notes).filter(|text| text.starts_with(series)) {
            // A rank belongs to the name.
            let end = text[series.len()..].find(['_', ':']).map_or(text.len(), |end| series.len() + end);
            text.insert_str(end, suffix);
        }
        self
    }

    /// Adds the columns of a table that has the same xs.
    pub(crate) fn join(&mut self, other: Self) {
        self.columns.extend(other.columns.into_iter().skip(1));
        self.rows.iter_mut().zip(other.rows).for_each(|(row, further)| row.extend(&further[1..]));
        for note in other.notes {
            self.notes.extend((!self.notes.contains(&note)).then_some(note));
        }
    }

    pub(crate) fn of_figure(figure: &Figure) -> Self {
        Self::of_lines(figure.x.id, &figure.xs(), &figure.visible().collect::<Vec<_>>())
    }
}

/// A line of text cells. One that a spreadsheet would take for a formula gets an apostrophe in front.
pub(crate) fn text_row(cells: &[String]) -> String {
    let cell = |text: &String| {
        let text = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{text}") } else { text.clone() };
        if text.contains([',', '"', '\n', '\r', ';']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
    };
    cells.iter().map(cell).collect::<Vec<_>>().join(",") + "\n"
}
