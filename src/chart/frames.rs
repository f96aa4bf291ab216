//! A table of frames as a sheet: filled in, or blank as a worksheet.

use std::ops::Range;

use plotters::style::Color;
use plotters::style::text_anchor::{HPos, VPos};

use super::export::THEME;
use super::pen::{Pen, text_width};
use super::surface::Lettering;
use super::svg::svg;
use crate::report::Colour;
use crate::report::frames::{self, Block, FrameTable};
use crate::spelling::format;

const WIDEST: f64 = 960.0;
const MARGIN: f64 = 24.0;
const TOP: f64 = 84.0;
const NAMES: f64 = 76.0;
const ROW: f64 = 30.0;
const TYPE_SIZE: f64 = 15.0;
const SMALL_SIZE: f64 = 12.0;
const RULE: f64 = 18.0;
/// More would be a picture of many metres.
const MOST_REQUESTS: usize = 200;

struct Sheet<'a> {
    table: &'a FrameTable,
    is_blank: bool,
    cell: f64,
    /// The requests of each band. A long string goes on underneath.
    bands: Vec<Range<usize>>,
}

fn lettering(colour: Colour, horizontal: HPos, bold: bool) -> Lettering {
    Lettering { bold, ..Lettering::new(TYPE_SIZE, THEME.colour(colour), horizontal, VPos::Center) }
}

fn small_print() -> Lettering {
    Lettering { size: SMALL_SIZE, ..lettering(Colour::Grey, HPos::Left, false) }
}

impl Sheet<'_> {
    /// The requests, the frames, the faults and a gap.
    fn band_height(&self) -> f64 {
        ROW * (self.table.frames as f64 + 2.4)
    }

    fn block_height(&self) -> f64 {
        1.2 * ROW + self.bands.len() as f64 * self.band_height()
    }

    fn left_of(&self, column: usize) -> f64 {
        MARGIN + NAMES + self.cell * column as f64
    }

    fn draw_grid(&self, pen: &mut Pen, columns: usize, top: f64) {
        let (frames, line) = (self.table.frames, THEME.axis().into());
        let bottom = top + ROW * (frames + 2) as f64;
        for row in 0..frames + 2 {
            let name = match row {
                0 => "Request".into(),
                _ if row > frames => "Fault".into(),
                _ => format!("Frame {row}"),
            };
            let y = top + ROW * (row + 1) as f64;
            pen.text(&name, (MARGIN, y - ROW / 2.0), lettering(Colour::Grey, HPos::Left, false));
            pen.path(&[(self.left_of(0), y), (self.left_of(columns), y)], line, 1.0);
        }
        for x in (0..=columns).map(|column| self.left_of(column)) {
            pen.path(&[(x, top + ROW), (x, bottom)], line, 1.0);
        }
    }

    fn draw_band(&self, pen: &mut Pen, block: &Block, band: Range<usize>, top: f64) {
        let FrameTable { names, requests, frames, .. } = self.table;
        let middle = |row: usize| top + ROW * (row as f64 + 0.5);
        for place in band.clone() {
            let left = self.left_of(place - band.start);
            let centre = left + self.cell / 2.0;
            pen.text(&names[requests[place]], (centre, middle(0)), lettering(Colour::Ink, HPos::Center, true));
            let Some(column) = block.columns.get(place).filter(|_| !self.is_blank) else { continue };
            for (held, row) in column.frames.iter().zip(1..) {
                let (Some(held), y) = (held, middle(row)) else { continue };
                let is_new = column.is_fault && held.object == requests[place];
                if is_new {
                    let tint = THEME.colour(Colour::Red).mix(0.14);
                    pen.rectangle((left, y - ROW / 2.0), (left + self.cell, y + ROW / 2.0), tint);
                }
                pen.text(&names[held.object], (centre, y), lettering(Colour::Ink, HPos::Center, is_new));
                let mark = column.mark(*held, block.marks);
                let small = Lettering {
                    size: if mark == "*" { 14.0 } else { 9.0 },
                    ..lettering(Colour::Blue, HPos::Right, false)
                };
                pen.text(&mark, (left + self.cell - 3.0, y - 6.0), small);
            }
            if let Some(y) = column.hand.map(|frame| middle(frame + 1)) {
                pen.rectangle(
                    (left + 1.0, y - 0.4 * ROW),
                    (left + 4.0, y + 0.4 * ROW),
                    THEME.colour(Colour::Blue).into(),
                );
            }
            if column.is_fault {
                pen.text("F", (centre, middle(frames + 1)), lettering(Colour::Red, HPos::Center, true));
            }
        }
        self.draw_grid(pen, band.len(), top);
    }

    fn draw_block(&self, pen: &mut Pen, block: &Block, top: f64) {
        let count = match block.columns.len() {
            _ if self.is_blank => "______ faults".into(),
            made if made == self.table.requests.len() => format::counted(block.faults() as f64, "fault"),
            _ => format::counted(block.faults() as f64, "fault") + " so far",
        };
        let heading = format!("{}: {count}", block.policy);
        pen.text(&heading, (MARGIN, top + ROW / 2.0), lettering(Colour::Ink, HPos::Left, true));
        let task = (!block.marks.is_empty()).then(|| format!("Note for each object: {}.", block.marks));
        if let Some(key) = if self.is_blank { task } else { frames::key(block.marks, &block.columns) } {
            let left = MARGIN + 1.15 * text_width(&heading, TYPE_SIZE) + 16.0;
            pen.text(&key, (left, top + ROW / 2.0), small_print());
        }
        for (index, band) in self.bands.iter().enumerate() {
            self.draw_band(pen, block, band.clone(), top + ROW + index as f64 * self.band_height());
        }
    }

    fn subtitle(&self) -> String {
        let FrameTable { requests, frames, .. } = self.table;
        let (all, frames) =
            (format::counted(requests.len() as f64, "request"), format::counted(*frames as f64, "frame"));
        let cut = if requests.len() > MOST_REQUESTS {
            format!(" The first {MOST_REQUESTS} are shown.")
        } else {
            String::new()
        };
        let task = if self.is_blank { " Fill in the frames, and mark each fault." } else { "" };
        format!("{all}, and {frames}, empty at first.{cut}{task}")
    }
}

pub fn to_svg(table: &FrameTable, is_blank: bool) -> String {
    let shown = table.requests.len().min(MOST_REQUESTS);
    let widths = table.requests[..shown].iter().map(|&object| 1.1 * text_width(&table.names[object], TYPE_SIZE) + 18.0);
    let cell = widths.fold(34.0, f64::max).ceil();
    let across = (((WIDEST - 2.0 * MARGIN - NAMES) / cell) as usize).max(1);
    let bands = (0..shown).step_by(across).map(|first| first..shown.min(first + across)).collect();
    let sheet = Sheet { table, is_blank, cell, bands };
    let rule_ends = table.rules.iter().map(|rule| MARGIN + 1.1 * text_width(rule, SMALL_SIZE));
    let width = (rule_ends.fold(sheet.left_of(across.min(shown)), f64::max) + MARGIN).max(820.0).ceil();
    let top = TOP + RULE * table.rules.len() as f64;
    let size = (width, (top + table.blocks.len() as f64 * sheet.block_height() + MARGIN / 2.0).ceil());
    svg(size, THEME, |pen| {
        pen.rectangle((0.0, 0.0), size, THEME.surface().into());
        let title = Lettering { size: 20.0, ..lettering(Colour::Ink, HPos::Left, true) };
        pen.text("Page replacement", (MARGIN, MARGIN + 10.0), title);
        pen.text(&sheet.subtitle(), (MARGIN, MARGIN + 38.0), lettering(Colour::Grey, HPos::Left, false));
        for (index, rule) in table.rules.iter().enumerate() {
            pen.text(rule, (MARGIN, TOP + RULE * index as f64), small_print());
        }
        for (index, block) in table.blocks.iter().enumerate() {
            sheet.draw_block(pen, block, top + index as f64 * sheet.block_height());
        }
    })
}
