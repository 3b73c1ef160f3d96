//! What is declared of one setting, and what follows from that.

use super::value::{Holder, Value};
use super::values::Settings;
use crate::case::expression::{Constants, evaluate_number};
use crate::case::input::{choose, exact_number, parse_switch, rounded};
use std::ops::RangeInclusive;

pub const MAX_CELLS: usize = 2048;

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub struct Setting {
    /// The key in a file and in summary.json. The flag has hyphens for its underscores.
    pub key: &'static str,
    pub aliases: &'static [&'static str],
    /// A second way to give it, as one over its value.
    pub inverse: Option<Inverse>,
    pub kind: Kind,
    pub unit: Unit,
    /// Where it is kept; its default is what `Settings::default` has there.
    pub(super) holder: fn(&mut Settings) -> &mut dyn Holder,
    /// What `auto` stands for, or NaN where only the run will tell.
    pub(super) auto: Option<fn(&Settings) -> f64>,
    pub effect: Effect,
    pub group: Group,
    /// Whether a flow has any use for it.
    pub relevant: fn(&Traits) -> bool,
    /// What stands for the value in `--help`.
    pub placeholder: &'static str,
    /// One line, for `--help` and the manual.
    pub help: &'static str,
    pub label: &'static str,
    /// What the control does to the flow.
    pub tooltip: &'static str,
    /// A value in a few words, with `{}` for the value; for a switch, what it is when on.
    pub brief: &'static str,
    /// The same for a switch that is off, or a number at which the setting does nothing.
    pub off: Option<(Value, &'static str)>,
}

pub struct Inverse {
    pub key: &'static str,
    pub aliases: &'static [&'static str],
    pub placeholder: &'static str,
    pub help: &'static str,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Whole(RangeInclusive<usize>),
    Real {
        range: RangeInclusive<f64>,
        slider: Slider,
    },
    Switch,
    /// One of [`Setting::choices`].
    Choice,
    /// A count for each axis.
    Cells,
}

/// The part of a range that is worth dragging through.
#[derive(Clone, Debug, PartialEq)]
pub struct Slider {
    pub range: RangeInclusive<f64>,
    /// On a logarithmic slider, the value next to zero.
    pub logarithmic: Option<f64>,
}

/// How a number changes with the units of the flow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    pub length: i32,
    pub time: i32,
}

impl Unit {
    pub const NONE: Self = Self { length: 0, time: 0 };
    pub const TIME: Self = Self { length: 0, time: 1 };
    pub const DIFFUSIVITY: Self = Self { length: 2, time: -1 };
}

/// What a change does to a running flow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effect {
    /// It acts from the next step on.
    Live,
    /// The flow is carried over to a solver that is set up anew.
    SetUp,
    /// It acts only on the start.
    Restart,
    /// It leaves the flow as it is, and the runs of a comparison share it.
    Session,
}

/// Where the window shows the control.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Group {
    Main,
    Rotation,
    Method,
    /// The ways to break the structure.
    Structure,
    /// Not among the controls of the flow.
    Elsewhere,
}

/// What the settings need to know of a flow.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Traits {
    /// The axis that the flow's plane lies across, whether or not it is computed in 3D.
    pub flat_axis: Option<usize>,
    /// Whether its velocity leaves that plane.
    pub three_components: bool,
    /// The axes that it depends on.
    pub varying: [bool; 3],
    /// The names of its fields besides the motion.
    pub carries: Vec<&'static str>,
}

impl Traits {
    pub fn has(&self, field: &str) -> bool {
        self.carries.contains(&field)
    }

    /// `cells` with `count` on every axis that the flow depends on.
    pub fn cells_for(&self, cells: [usize; 3], count: usize) -> [usize; 3] {
        [0, 1, 2].map(|axis| if self.varying[axis] { count } else { cells[axis] })
    }
}

impl Setting {
    pub fn get(&self, settings: &Settings) -> Value {
        (self.holder)(&mut settings.clone()).get()
    }

    /// The value with `auto` worked out, where that is known before the run.
    pub fn in_force(&self, settings: &Settings) -> Value {
        match (self.get(settings), self.auto) {
            (Value::Auto, Some(auto)) if !auto(settings).is_nan() => Value::Number(auto(settings)),
            (value, _) => value,
        }
    }

    #[cfg(test)]
    pub fn default(&self) -> Value {
        self.get(&Settings::default())
    }

    pub fn takes_auto(&self) -> bool {
        (self.holder)(&mut Settings::default()).takes_auto()
    }

    /// The names that a choice takes.
    pub fn choices(&self) -> Vec<&'static str> {
        (self.holder)(&mut Settings::default()).names()
    }

    /// The slider of a real number, for a flow of this typical `length` and `time`.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn slider(&self, length: f64, time: f64) -> Option<Slider> {
        let Kind::Real { slider, .. } = &self.kind else { return None };
        let decades = (length.powi(self.unit.length) * time.powi(self.unit.time)).log10().round() as i32;
        // Through the digits, so that the ends stay round numbers.
        let scaled = |value: f64| rounded(value * 10f64.powi(decades), 6).parse().unwrap_or(value);
        Some(Slider {
            range: scaled(*slider.range.start())..=scaled(*slider.range.end()),
            logarithmic: slider.logarithmic.map(scaled),
        })
    }

    /// The value in a few words, such as "ν = 0.01".
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn describe(&self, settings: &Settings, flow: &Traits) -> String {
        let text = match (self.in_force(settings), self.off) {
            (value, Some((off, words))) if value == off => return words.into(),
            (Value::Number(number), _) => rounded(number, 3),
            (Value::Cells(cells), _) => {
                let computed = (0..3).filter(|&axis| settings.full_3d || flow.flat_axis != Some(axis));
                computed.map(|axis| cells[axis].to_string()).collect::<Vec<_>>().join("×")
            }
            (value, _) => value.to_string(),
        };
        self.brief.replace("{}", &text)
    }

    /// The values that it takes, in words.
    pub fn allowed(&self) -> String {
        let values = match &self.kind {
            Kind::Whole(range) => format!("a whole number from {} to {}", range.start(), range.end()),
            Kind::Real { range, .. } => describe_range(range),
            Kind::Switch => "true or false".into(),
            Kind::Choice => self.choices().join(" or "),
            Kind::Cells => format!("one, two or three whole numbers from 1 to {MAX_CELLS}"),
        };
        if self.takes_auto() { format!("{values}, or auto") } else { values }
    }

    /// The value that `text` stands for, given as `name`: the key, or that of the inverse.
    pub(super) fn parse(
        &self,
        name: &str,
        text: &str,
        settings: &Settings,
        flow: &Traits,
        constants: &Constants,
    ) -> Result<Value, String> {
        let number = |text: &str, range: &RangeInclusive<f64>, whole: bool, allowed: &str| {
            let value = match text.trim().to_lowercase().as_str() {
                "off" | "infinity" | "∞" | "max" if range.end().is_infinite() => f64::INFINITY,
                _ => evaluate_number(name, text, constants).map_err(|cause| format!("{cause} (allowed: {allowed})"))?,
            };
            let fits = range.contains(&value) && (!whole || value.fract() == 0.0);
            // Adding zero turns −0 into 0.
            fits.then_some(value + 0.0).ok_or_else(|| format!("{name} must be {allowed}, not {}", text.trim()))
        };
        let allowed = self.allowed();
        Ok(match &self.kind {
            _ if self.takes_auto() && text.trim().eq_ignore_ascii_case("auto") => Value::Auto,
            Kind::Whole(range) => {
                Value::Number(number(text, &(*range.start() as f64..=*range.end() as f64), true, &allowed)?)
            }
            Kind::Real { range, .. } if name != self.key => {
                let inverse = inverse_range(range);
                Value::Number(number(text, &inverse, false, &describe_range(&inverse))?.recip().min(*range.end()))
            }
            Kind::Real { range, .. } => Value::Number(number(text, range, false, &allowed)?),
            Kind::Switch => Value::Switch(parse_switch(name, text)?),
            Kind::Choice => {
                let names: Vec<_> = self.choices().into_iter().map(|name| (name, Value::Name(name))).collect();
                choose(name, text, &names)?
            }
            Kind::Cells => {
                let count = |text| number(text, &(1.0..=MAX_CELLS as f64), true, &allowed).map(|count| count as usize);
                Value::Cells(spread_cells(&text.split(',').map(count).collect::<Result<Vec<_>, _>>()?, settings, flow)?)
            }
        })
    }
}

pub fn inverse_range(range: &RangeInclusive<f64>) -> RangeInclusive<f64> {
    let inverse = |end: &f64| rounded(end.recip(), 6).parse().unwrap_or(f64::INFINITY);
    inverse(range.end())..=inverse(range.start())
}

pub fn describe_range(range: &RangeInclusive<f64>) -> String {
    format!("a number from {} to {}", exact_number(*range.start()), exact_number(*range.end()))
}

/// One count is for every axis that the flow depends on, and two are for its plane.
fn spread_cells(counts: &[usize], settings: &Settings, flow: &Traits) -> Result<[usize; 3], String> {
    match (counts, flow.flat_axis) {
        (&[count], _) => Ok(flow.cells_for(settings.cells, count)),
        (&[first, second], Some(flat)) => {
            let mut cells = [first, if flat == 0 { first } else { second }, second];
            cells[flat] = settings.cells[flat];
            Ok(cells)
        }
        (&[_, _], None) => Err("two cell counts describe a planar flow; this one needs three, for x, y and z".into()),
        (&[x, y, z], _) => Ok([x, y, z]),
        _ => Err(format!("cells takes one count, or one for each axis, not {}", counts.len())),
    }
}
