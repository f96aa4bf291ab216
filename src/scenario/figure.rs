//! What a view produces: sentences, charts and tables, as plain data.

use super::format;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Colour {
    Blue,
    Orange,
    Green,
    Red,
    Pink,
    Sky,
    Olive,
    Wine,
    Indigo,
    Teal,
    Brown,
    Grey,
    Ink,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Marker {
    Circle,
    Square,
    Diamond,
    Up,
    Down,
}

impl Marker {
    /// Another marker, to tell apart two lines of one colour.
    pub fn after(self, steps: usize) -> Self {
        [Self::Circle, Self::Square, Self::Diamond, Self::Up, Self::Down][(self as usize + steps) % 5]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stroke {
    Solid,
    /// Broad and pale, so that approximations show on top of it.
    Wide,
    Dashed,
    Dotted,
    Long,
    Short,
    Sparse,
    Pairs,
    DashDot,
    DashDotDot,
    LongShort,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// With a band, where its points have intervals.
    Line(Stroke),
    Points(Marker),
    /// Points close enough to be followed as a curve.
    Trail(Marker),
    Bars,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Style {
    pub colour: Colour,
    pub shape: Shape,
    pub faded: bool,
}

impl Style {
    pub fn new(colour: Colour, shape: Shape) -> Self {
        Self { colour, shape, faded: false }
    }

    pub fn line(colour: Colour, stroke: Stroke) -> Self {
        Self::new(colour, Shape::Line(stroke))
    }

    pub fn points(colour: Colour, marker: Marker) -> Self {
        Self::new(colour, Shape::Points(marker))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    pub interval: Option<(f64, f64)>,
    /// False for a simulation whose start still shows.
    pub settled: bool,
}

impl Point {
    pub fn at(x: f64, y: f64) -> Self {
        Self { x, y, interval: None, settled: true }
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
    /// Written beside it on the chart.
    pub tag: Option<String>,
    pub style: Style,
    /// By rising x.
    pub points: Vec<Point>,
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
            tag: None,
            style,
            points,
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

    pub fn all_points(&self) -> impl Iterator<Item = &Point> {
        self.at_cursor.iter().chain(&self.points)
    }

    pub fn at(&self, x: f64) -> Option<&Point> {
        self.all_points().find(|point| point.x == x)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Count,
    Bytes,
    /// A fraction, shown in percent.
    Share,
    /// A difference of fractions, shown in percentage points.
    Points,
    Plain,
}

impl Unit {
    /// For legends and tables.
    pub fn text(self, value: f64) -> String {
        match self {
            Self::Count => format::number(value, 4),
            Self::Bytes => format::bytes_to(value, 4),
            Self::Share => format::percent(value, 4),
            Self::Points if value > 0.0 => format!("+{}", format::number(100.0 * value, 2)),
            Self::Points => format::number(100.0 * value, 2),
            Self::Plain => format::number(value, 4),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    /// Its column in a CSV file.
    pub id: &'static str,
    pub label: String,
    pub unit: Unit,
    pub log: bool,
    /// Equal ends stand for a range that `Figure::fit` will choose.
    pub min: f64,
    pub max: f64,
}

impl Axis {
    pub fn linear(id: &'static str, label: impl Into<String>, unit: Unit) -> Self {
        Self { id, label: label.into(), unit, log: false, min: 0.0, max: 0.0 }
    }

    pub fn log(id: &'static str, label: impl Into<String>, unit: Unit) -> Self {
        Self { log: true, ..Self::linear(id, label, unit) }
    }

    /// Widens an empty range, and keeps a logarithmic one above 0.
    pub fn over(self, min: f64, max: f64) -> Self {
        let min = if self.log && min <= 0.0 { (max / 1000.0).clamp(1e-300, 1.0) } else { min };
        let max = if max > min * (1.0 + 1e-12) && max > min {
            max
        } else if self.log {
            10.0 * min
        } else {
            min + min.abs().max(1.0)
        };
        Self { min, max, ..self }
    }

    /// From 0 at its start to 1 at its end.
    pub fn place(&self, value: f64) -> f64 {
        if self.log {
            (value.max(1e-305).ln() - self.min.ln()) / (self.max / self.min).ln()
        } else {
            (value - self.min) / (self.max - self.min)
        }
    }

    pub fn value(&self, place: f64) -> f64 {
        if self.log { self.min * (self.max / self.min).powf(place) } else { self.min + (self.max - self.min) * place }
    }

    /// Evenly spaced, with both ends.
    pub fn spread(&self, count: usize) -> Vec<f64> {
        let inner = (1..count - 1).map(|index| self.value(index as f64 / (count - 1) as f64));
        std::iter::once(self.min).chain(inner).chain([self.max]).collect()
    }

    /// The same in whole numbers. A short range gives every one, so that steps and zigzags show.
    pub fn spread_whole(&self, count: usize) -> Vec<f64> {
        let (first, last) = (self.min.ceil(), self.max.floor().max(self.min.ceil()));
        if last - first <= 250.0 && count > 45 {
            return (0..=(last - first) as u32).map(|step| first + f64::from(step)).collect();
        }
        let mut values: Vec<f64> =
            self.spread(count).into_iter().map(|value| value.round().clamp(first, last)).collect();
        values.dedup();
        values
    }

    fn fit(&mut self, values: impl Iterator<Item = f64>, padding: f64) {
        if self.min != self.max {
            return;
        }
        let values = values.filter(|&value| !self.log || value > 0.0);
        let (low, high) =
            values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)));
        let (low, high) =
            if low <= high { (low, high) } else { (0.0, if self.unit == Unit::Points { 0.01 } else { 1.0 }) };
        let ceiling = if self.unit == Unit::Share { 1.0 } else { f64::INFINITY };
        *self = if padding == 0.0 {
            self.clone().over(low, high)
        } else if self.log {
            let high = (high * 1.5).min(ceiling);
            self.clone().over((low / 1.5).clamp(high * 1e-18, high / 10.0), high)
        } else {
            let margin = (padding * (high - low)).max(1e-4 * high.abs()).max(1e-12);
            let low = if low >= 0.0 && self.unit != Unit::Points { (low - margin).max(0.0) } else { low - margin };
            self.clone().over(low, (high + margin).min(ceiling))
        };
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
    /// The x whose values the legend shows at rest.
    pub cursor: Option<f64>,
    pub caption: String,
    /// Shown in the plot while it has no points.
    pub placeholder: String,
    /// Whether the scenario's zoom applies to its x axis.
    pub zoomable: bool,
}

impl Figure {
    pub fn new(id: &'static str, title: impl Into<String>, role: Role, x: Axis, y: Axis, lines: Vec<Line>) -> Self {
        let (caption, placeholder) = Default::default();
        Self {
            id,
            title: title.into(),
            role,
            x,
            y,
            lines,
            rules: Vec::new(),
            cursor: None,
            caption,
            placeholder,
            zoomable: false,
        }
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
        if points().any(|point| point.y > 0.0 || !log) {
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

    /// A point's y, to as many digits as its interval supports.
    pub fn reading(&self, point: &Point) -> String {
        let Some((low, high)) = point.interval else { return self.y.unit.text(point.y) };
        let half_width = (high - point.y).max(point.y - low);
        let (scale, sign) = match self.y.unit {
            Unit::Share => (100.0, "%"),
            Unit::Points => (100.0, ""),
            _ => return format!("{} ± {}", self.y.unit.text(point.y), format::number(half_width, 2)),
        };
        let decimals = (0.5 - (scale * half_width).log10()).ceil().clamp(0.0, 6.0) as usize;
        let mark = if point.settled { "" } else { " ?" };
        format!("{:.decimals$} ± {:.decimals$}{sign}{mark}", scale * point.y, scale * half_width).replace('-', "−")
    }

    /// Every x that has a point, rising.
    pub fn xs(&self) -> Vec<f64> {
        let mut xs: Vec<f64> =
            self.visible().flat_map(Line::all_points).map(|point| point.x).filter(|x| x.is_finite()).collect();
        xs.sort_by(f64::total_cmp);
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
}

impl Sentence {
    pub fn new(before: impl Into<String>, stressed: impl Into<String>, after: impl Into<String>) -> Self {
        Self { before: before.into(), stressed: stressed.into(), after: after.into() }
    }

    pub fn plain(text: impl Into<String>) -> Self {
        Self::new(text, "", "")
    }

    pub fn text(&self) -> String {
        [self.before.as_str(), &self.stressed, &self.after].concat()
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report {
    pub answer: Sentence,
    /// How far to trust it, and what follows from it.
    pub details: Vec<String>,
    pub figures: Vec<Figure>,
    pub facts: Vec<Facts>,
}
