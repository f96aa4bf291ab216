//! How a line looks, by name. `chart` has the actual colours and dashes.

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
    Left,
    Right,
    Plus,
    Cross,
}

impl Marker {
    pub const ALL: [Self; 9] = [
        Self::Circle,
        Self::Square,
        Self::Diamond,
        Self::Up,
        Self::Down,
        Self::Left,
        Self::Right,
        Self::Plus,
        Self::Cross,
    ];

    /// Another marker, to tell apart two lines of one colour.
    pub fn after(self, steps: usize) -> Self {
        Self::ALL[(self as usize + steps) % Self::ALL.len()]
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

impl Stroke {
    /// The thin ones. Those that are easiest to tell apart come first.
    pub const DISTINCT: [Self; 10] = [
        Self::Solid,
        Self::Dashed,
        Self::Dotted,
        Self::DashDot,
        Self::Long,
        Self::Pairs,
        Self::Sparse,
        Self::LongShort,
        Self::DashDotDot,
        Self::Short,
    ];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// With a band, where its points have intervals.
    Line(Stroke),
    Points(Marker),
    /// Points close enough to be followed as a curve.
    Trail(Marker),
    Bars,
    /// A band as high as its values, on top of the figure's earlier ones.
    Area,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Style {
    pub colour: Colour,
    pub shape: Shape,
    pub faded: bool,
}

impl Colour {
    pub fn shaped(self, shape: Shape) -> Style {
        Style { colour: self, shape, faded: false }
    }

    pub fn line(self, stroke: Stroke) -> Style {
        self.shaped(Shape::Line(stroke))
    }

    pub fn solid(self) -> Style {
        self.line(Stroke::Solid)
    }

    pub fn dashed(self) -> Style {
        self.line(Stroke::Dashed)
    }

    pub fn points(self, marker: Marker) -> Style {
        self.shaped(Shape::Points(marker))
    }

    pub fn trail(self, marker: Marker) -> Style {
        self.shaped(Shape::Trail(marker))
    }
}
