//! What a view produces: sentences, charts and tables, as plain data.

mod axis;
pub mod comparison;
pub mod csv;
pub mod diagnosis;
mod field;
pub mod frames;
pub mod mathml;
mod style;
#[cfg(test)]
mod tests;
pub mod text;

pub use axis::{Axis, Unit};
pub use field::{Border, Field};
pub use style::{Colour, Marker, Shape, Stroke, Style};

use crate::sorting::LeanSort;
use crate::spelling::format;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    pub interval: Option<(f64, f64)>,
    /// False for a simulation whose start still shows.
    pub settled: bool,
    /// For a simulation in miniature, the share of the objects that it had.
    pub scale: Option<f64>,
}

impl Point {
    pub fn at(x: f64, y: f64) -> Self {
        Self { x, y, interval: None, settled: true, scale: None }
    }

    pub fn within(x: f64, y: f64, half_width: f64) -> Self {
        Self { interval: Some((y - half_width, y + half_width)), ..Self::at(x, y) }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    /// Its column in a CSV file.
    pub id: String,
    pub label: String,
    /// If it is one of several lines of a series, such as one for each rank, the label that they share.
    pub series_label: Option<String>,
    /// What it is, in a sentence or two.
    pub about: String,
    /// Written beside it on the chart.
    pub tag: Option<String>,
    pub style: Style,
    /// By rising x.
    pub points: Vec<Point>,
    /// The xs at which a value is missing. The line is not drawn across them.
    pub gaps: Vec<f64>,
    /// Its value at the figure's cursor, if that is not among the points.
    pub at_cursor: Option<Point>,
    /// Why some or all of it is missing, or not to be trusted.
    pub note: Option<String>,
    pub pending: bool,
    pub hidden: bool,
}

impl Line {
    pub fn new(
        id: impl Into<String>,
        label: impl Into<String>,
        style: Style,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        let points = points.into_iter().filter(|point| point.x.is_finite() && point.y.is_finite()).collect();
        Self {
            id: id.into(),
            label: label.into(),
            series_label: None,
            about: String::new(),
            tag: None,
            style,
            points,
            gaps: Vec::new(),
            at_cursor: None,
            note: None,
            pending: false,
            hidden: false,
        }
    }

    /// y = f(x).
    pub fn of(id: &str, label: impl Into<String>, style: Style, xs: &[f64], y: impl Fn(f64) -> f64) -> Self {
        Self::new(id, label, style, xs.iter().map(|&x| Point::at(x, y(x))))
    }

    /// Notes as gaps those of `xs` at which it has no point.
    pub fn sought_at(self, xs: impl IntoIterator<Item = f64>) -> Self {
        let is_missing = |x: &f64| self.points.binary_search_by(|point| point.x.total_cmp(x)).is_err();
        Self { gaps: xs.into_iter().filter(is_missing).collect(), ..self }
    }

    /// Its points, parted at the gaps.
    pub fn stretches(&self) -> impl Iterator<Item = &[Point]> {
        self.points.chunk_by(|from, to| !self.gaps.iter().any(|&gap| from.x < gap && gap < to.x))
    }

    pub fn all_points(&self) -> impl Iterator<Item = &Point> {
        self.at_cursor.iter().chain(&self.points)
    }

    pub fn at(&self, x: f64) -> Option<&Point> {
        self.all_points().find(|point| point.x == x)
    }
}

/// A labelled line across the plot.
#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub vertical: bool,
    pub at: f64,
    pub label: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The view's own chart, which stays in sight.
    Main,
    /// A low one under it, on the same x axis.
    Strip,
    Panel,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    pub id: &'static str,
    pub title: String,
    pub role: Role,
    pub x: Axis,
    pub y: Axis,
    pub lines: Vec<Line>,
    pub rules: Vec<Rule>,
    /// The stretches of the x axis along which the origin is overloaded.
    pub overloads: Vec<(f64, f64)>,
    /// The x whose values the legend shows at rest.
    pub cursor: Option<f64>,
    pub caption: String,
    /// Shown in the plot while it has no points.
    pub placeholder: String,
    /// Whether the scenario's zoom applies to its x axis.
    pub zoomable: bool,
    /// If it is a map.
    pub field: Option<Field>,
}

impl Figure {
    /// A panel, unless it is given another role.
    pub fn new(id: &'static str, title: impl Into<String>, x: Axis, y: Axis, lines: Vec<Line>) -> Self {
        let (role, zoomable) = (Role::Panel, false);
        let (rules, overloads, cursor, caption, placeholder, field) = Default::default();
        Self {
            id,
            title: title.into(),
            role,
            x,
            y,
            lines,
            rules,
            overloads,
            cursor,
            caption,
            placeholder,
            zoomable,
            field,
        }
    }

    pub fn in_role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    pub fn captioned(self, caption: impl Into<String>) -> Self {
        Self { caption: caption.into(), ..self }
    }

    pub fn with_cursor(mut self, at: f64, label: impl Into<String>) -> Self {
        self.cursor = Some(at);
        self.with_rule(true, at, label)
    }

    pub fn with_rule(mut self, vertical: bool, at: f64, label: impl Into<String>) -> Self {
        self.rules.extend(at.is_finite().then(|| Rule { vertical, at, label: label.into() }));
        self
    }

    pub fn visible(&self) -> impl Iterator<Item = &Line> {
        self.lines.iter().filter(|line| !line.hidden)
    }

    /// Chooses the ranges that were left open, and words for an empty plot.
    pub fn fit(&mut self) {
        let points = || self.lines.iter().filter(|line| !line.hidden).flat_map(Line::all_points);
        self.x.fit(points().map(|point| point.x), 0.0);
        let in_view = points().filter(|point| (self.x.min..=self.x.max).contains(&point.x));
        let log = self.y.log;
        let ends = in_view.flat_map(|point| point.interval.filter(|_| !log).map_or([point.y; 2], <[f64; 2]>::from));
        let levels = self.rules.iter().filter(|rule| !rule.vertical).map(|rule| rule.at);
        self.y.fit(ends.chain(levels), 0.08);
        if points().any(|point| point.y > 0.0 || !log || self.field.is_some()) {
            self.placeholder.clear();
        } else if self.visible().any(|line| line.pending) {
            self.placeholder = "Computing…".into();
        } else if points().next().is_some() {
            self.placeholder = "Every value is 0, which a log axis cannot show".into();
        } else if self.placeholder.is_empty() {
            self.placeholder = if self.visible().next().is_some() {
                "No series applies here; the legend says why"
            } else {
                "Every series is switched off"
            }
            .into();
        }
    }

    /// A point's y, to as many digits as its interval supports. A question mark follows one that has not settled.
    pub fn reading(&self, point: &Point) -> String {
        let unit = self.field.as_ref().map_or(self.y.unit, |field| field.unit);
        if !point.settled {
            return format!("{} ?", if unit == Unit::Share { format::percent(point.y, 3) } else { unit.text(point.y) });
        }
        let Some((low, high)) = point.interval.filter(|(low, high)| high - low > 1e-12) else {
            return unit.text(point.y);
        };
        let (below, above) = (point.y - low, high - point.y);
        let half_width = below.max(above);
        let is_lopsided = half_width > 1.5 * below.min(above);
        let (sign, suffix) = match unit {
            Unit::Share if is_lopsided && half_width > 1e-3 => {
                return format::range(low, point.y, high, 1.0);
            }
            Unit::Share => ("", "%"),
            Unit::Points => (if point.y > 0.0 { "+" } else { "" }, ""),
            Unit::Seconds | Unit::Amount if half_width > 0.1 * point.y => {
                return format!("{} to {}", unit.text(low), unit.text(high));
            }
            Unit::Seconds => return format!("{} ± {}", unit.text(point.y), unit.text(format::round(half_width, 2))),
            _ if is_lopsided => return unit.text(point.y),
            _ => return format!("{} ± {}", unit.text(point.y), format::number(half_width, 2)),
        };
        let decimals = (0.5 - (100.0 * half_width).log10()).ceil().clamp(0.0, 6.0) as usize;
        format!("{sign}{:.decimals$} ± {:.decimals$}{suffix}", 100.0 * point.y, 100.0 * half_width).replace('-', "−")
    }

    /// Every x that has a point, rising.
    pub fn xs(&self) -> Vec<f64> {
        let mut xs: Vec<f64> =
            self.visible().flat_map(Line::all_points).map(|point| point.x).filter(|x| x.is_finite()).collect();
        xs.sort_short(f64::total_cmp);
        xs.dedup();
        xs
    }
}

/// A small table for reading. Its first column names the rows.
#[derive(Clone, Debug, PartialEq)]
pub struct Facts {
    pub title: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Facts {
    pub fn new(title: impl Into<String>, header: &[&str], rows: Vec<Vec<String>>) -> Self {
        Self { title: title.into(), header: header.iter().map(|&name| name.into()).collect(), rows }
    }
}

/// A sentence with one figure stressed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sentence {
    pub before: String,
    pub stressed: String,
    pub after: String,
    /// What the figure is, in a few words, for where there is no room for the sentence.
    pub gist: String,
}

impl Sentence {
    pub fn new(before: impl Into<String>, stressed: impl Into<String>, after: impl Into<String>) -> Self {
        Self { before: before.into(), stressed: stressed.into(), after: after.into(), gist: String::new() }
    }

    pub fn about(self, gist: impl Into<String>) -> Self {
        Self { gist: gist.into(), ..self }
    }

    /// With a clause in front, on which its figure depends.
    pub fn qualify(&mut self, clause: &str) {
        if !self.stressed.is_empty() {
            self.before = format!("{clause}, {}", format::uncapitalised(&self.before));
        }
    }

    pub fn plain(text: impl Into<String>) -> Self {
        Self::new(text, "", "")
    }

    pub fn text(&self) -> String {
        [self.before.as_str(), &self.stressed, &self.after].concat()
    }
}

/// A further figure, with its name.
#[derive(Clone, Debug, PartialEq)]
pub struct Tile {
    pub label: String,
    pub value: String,
    pub note: String,
}

impl Tile {
    pub fn new(label: impl Into<String>, value: impl Into<String>, note: impl Into<String>) -> Self {
        Self { label: label.into(), value: value.into(), note: note.into() }
    }

    pub fn text(&self) -> String {
        let note = if self.note.is_empty() { String::new() } else { format!(" ({})", self.note) };
        format!("{}: {}{note}.", self.label, self.value)
    }
}

/// One way to lay a fleet out, for a drawing and its figures.
#[derive(Clone, Debug, PartialEq)]
pub struct Arrangement {
    pub id: &'static str,
    pub title: &'static str,
    pub about: String,
    pub caches: u64,
    pub is_hashed: bool,
    pub has_second_level: bool,
    /// The shares of all requests that pass the first level, and that reach the origin.
    pub passed: f64,
    pub origin: f64,
    pub is_overloaded: bool,
    pub tiles: Vec<Tile>,
}

/// Where the part of a view begins that its question does not need.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Fold {
    pub title: &'static str,
    /// How many charts and tables stand above it.
    pub figures: usize,
    pub facts: usize,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report {
    pub answer: Sentence,
    /// What follows from it, and how far to trust it. In the Curve view the last one is on trust.
    pub details: Vec<String>,
    pub tiles: Vec<Tile>,
    /// Reasons to doubt the figures.
    pub warnings: Vec<String>,
    /// That α is only a guess, and how to narrow it. The page has buttons beside it.
    pub skew_doubt: Option<String>,
    pub arrangements: Vec<Arrangement>,
    pub figures: Vec<Figure>,
    pub fold: Option<Fold>,
    /// Whether there is a pane of the formulas' errors, be it shown or not.
    pub has_errors: bool,
    pub facts: Vec<Facts>,
    pub diagnosis: Option<diagnosis::Diagnosis>,
    /// Whether it lacks so much yet that the last whole one is better to look at.
    pub is_incomplete: bool,
}

impl Report {
    /// Whatever is added from now on stands under this title.
    pub fn begin_fold(&mut self, title: &'static str) {
        self.fold = Some(Fold { title, figures: self.figures.len(), facts: self.facts.len() });
    }

    /// All of its sentences, for where there is only text.
    pub fn sentences(&self) -> Vec<String> {
        let warnings = self.warnings.iter().chain(&self.skew_doubt).map(|warning| format!("Warning: {warning}"));
        let arranged = |one: &Arrangement| {
            format!("{}. {}", one.title, one.tiles.iter().map(Tile::text).collect::<Vec<_>>().join(" "))
        };
        let tiles = self.arrangements.iter().map(arranged).chain(self.tiles.iter().map(Tile::text));
        std::iter::once(self.answer.text()).chain(self.details.iter().cloned()).chain(tiles).chain(warnings).collect()
    }
}
