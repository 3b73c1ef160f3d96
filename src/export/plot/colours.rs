//! The colours of a plot, in both themes.

/// What something is drawn with. The theme gives it its colour.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ink {
    /// That of a curve or a run, by its number. The colours repeat.
    Series(usize),
    Text,
    Muted,
    Danger,
}

/// Each is 0xRRGGBB.
pub struct Colours {
    pub background: u32,
    pub border: u32,
    pub text: u32,
    pub muted: u32,
    pub danger: u32,
    /// Blue, orange, green, purple and grey, told apart with any colour vision.
    pub series: [u32; SERIES],
}

/// How many curves have colours of their own.
pub const SERIES: usize = 5;

impl Colours {
    pub const fn new(dark: bool) -> &'static Self {
        if dark { &DARK } else { &LIGHT }
    }

    pub fn of(&self, ink: Ink) -> u32 {
        match ink {
            Ink::Series(index) => self.series[index % SERIES],
            Ink::Text => self.text,
            Ink::Muted => self.muted,
            Ink::Danger => self.danger,
        }
    }
}

const DARK: Colours = Colours {
    background: 0x0d1017,
    border: 0x323b4e,
    text: 0xe6eaf2,
    muted: 0xa3adc0,
    danger: 0xff8577,
    series: [0x56b4e9, 0xf5a623, 0x3ecf9e, 0xdd8fc0, 0x9aa4b8],
};

const LIGHT: Colours = Colours {
    background: 0xffffff,
    border: 0xc3cad6,
    text: 0x171c26,
    muted: 0x505a6b,
    danger: 0xb3261e,
    series: [0x0068b0, 0xcc5500, 0x00855f, 0xa8508a, 0x6b7484],
};
