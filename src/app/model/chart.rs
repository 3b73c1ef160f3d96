//! The plots that can be chosen.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Chart {
    Divergence,
    Energy,
    Enstrophy,
    Dissipation,
    Errors,
    Spectrum,
    Cut,
}

pub const CHARTS: &[(&str, Chart)] = &[
    ("Divergence", Chart::Divergence),
    ("Energy", Chart::Energy),
    ("Enstrophy", Chart::Enstrophy),
    ("Dissipation", Chart::Dissipation),
    ("Errors", Chart::Errors),
    ("Spectrum", Chart::Spectrum),
    ("Cut", Chart::Cut),
];

/// More would leave none of them readable.
pub const MAX_CHARTS: usize = 4;

impl Chart {
    pub fn parse(name: &str) -> Result<Self, String> {
        crate::case::input::choose("plot", name, CHARTS)
    }

    pub fn name(self) -> &'static str {
        crate::case::input::name_of(&self, CHARTS)
    }

    pub fn tooltip(self) -> &'static str {
        match self {
            Self::Divergence => {
                "The largest divergence over all nodes, as measured. The compatible one vanishes on every discrete curl; the plain one shows what an ordinary discretisation gives."
            }
            Self::Energy => "The volume mean of ½|u|².",
            Self::Enstrophy => "The volume mean of ½|ω|². It can grow only in 3D.",
            Self::Dissipation => {
                "The rate at which energy is lost: physical through ν, numerical through Re_h and the stabilisation."
            }
            Self::Errors => "The errors against the exact solution: the maximum, and L1 as an integral over the box.",
            Self::Spectrum => "The energy in each shell of wavenumbers.",
            Self::Cut => "The velocity at 200 points along a line, which you can drag on the slice.",
        }
    }
}
