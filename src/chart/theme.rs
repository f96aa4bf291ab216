//! Colours and sizes. The series' colours build on Okabe and Ito's and Tol's colour-blind safe sets.

use plotters::style::RGBColor;

use crate::report::Colour;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Theme {
    pub dark: bool,
    /// Multiplies type and lines, for a projector.
    pub scale: f64,
}

const fn rgb(hex: u32) -> RGBColor {
    RGBColor((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

impl Theme {
    fn pick(self, light: u32, dark: u32) -> RGBColor {
        rgb(if self.dark { dark } else { light })
    }

    /// The same as `--surface` in the style sheet.
    pub fn surface(self) -> RGBColor {
        self.pick(0xffffff, 0x191d24)
    }

    pub fn grid(self) -> RGBColor {
        self.pick(0xeceef2, 0x272c36)
    }

    pub fn axis(self) -> RGBColor {
        self.pick(0xb9bfca, 0x4a5261)
    }

    pub fn text(self) -> RGBColor {
        self.pick(0x596273, 0xa3acbb)
    }

    pub fn css(self, colour: Colour) -> String {
        let RGBColor(red, green, blue) = self.colour(colour);
        format!("#{red:02x}{green:02x}{blue:02x}")
    }

    pub fn colour(self, colour: Colour) -> RGBColor {
        match colour {
            Colour::Blue => self.pick(0x0b66c3, 0x62aefc),
            Colour::Orange => self.pick(0xd97f00, 0xf5ac3c),
            Colour::Green => self.pick(0x00916a, 0x3ccf9f),
            Colour::Red => self.pick(0xcc3f14, 0xff7f57),
            Colour::Pink => self.pick(0xc25a9b, 0xee9bcd),
            Colour::Sky => self.pick(0x2f9fd8, 0xa4e0f7),
            Colour::Olive => self.pick(0x8a8a1f, 0xd3d35c),
            Colour::Wine => self.pick(0x882255, 0xe0628f),
            Colour::Indigo => self.pick(0x4b35b5, 0xa594ff),
            Colour::Teal => self.pick(0x1b7f86, 0x5cc8cf),
            Colour::Brown => self.pick(0x8a5a2b, 0xcf9f70),
            Colour::Grey => self.pick(0x7d8594, 0x949cab),
            Colour::Ink => self.pick(0x232a36, 0xe4e8ef),
        }
    }
}
