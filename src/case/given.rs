//! The fields that a case gives: at the start, as an exact solution, or as a force.

use super::array::{Reading, Reference};
use super::document::{Entry, number_or_quoted};
use super::domain::{AXIS_NAMES, Extent};
use super::expression::{Constants, Difference, Expression, Input, Moment};
use super::formula::{Expressions, Sampler};
use super::input::{InputError, rounded};
use super::keys::{Key, typed_axes};
use crate::dg::Formula;
use crate::physics::{Shape, VORTICITY};
use ndarray::Array2;
use std::path::Path;

#[derive(Clone, Debug, PartialEq)]
pub struct Given {
    pub key: Key,
    /// Of the field that the key gives, along x, y and z. A scalar is the first.
    pub components: [Expression; 3],
    /// The entries as they were written, or those of the file.
    parts: Vec<Expression>,
    file: Option<Reference>,
}

impl Given {
    pub(super) fn read(key: Key, entry: &Entry, constants: &Constants, extent: &Extent) -> Result<Self, InputError> {
        let axes = typed_axes(key.shape, entry.items().len()).ok_or_else(|| entry.error(wrong_count(key, entry)))?;
        let read = |(item, &axis): (&Entry, &usize)| {
            let parsed = |text: &str| Expression::parse(text, constants).map(|parsed| parsed.in_box(extent.size));
            item.read(|text| parsed(text).map_err(|message| format!("{}: {message}", part_name(key, axis))))
        };
        Ok(Self::of(key, entry.items().iter().zip(axes).map(read).collect::<Result<_, _>>()?))
    }

    pub(super) fn from_file(key: Key, file: Reference, components: [Expression; 3]) -> Self {
        let count = if key.shape == Shape::Scalar { 1 } else { 3 };
        Self { file: Some(file), ..Self::of(key, components[..count].into()) }
    }

    pub(super) fn at_rest() -> Self {
        Self::zero(Key::direct(VORTICITY))
    }

    pub(super) fn zero(key: Key) -> Self {
        Self::of(key, vec![Expression::number(0.0); if key.shape == Shape::Scalar { 1 } else { 3 }])
    }

    fn of(key: Key, parts: Vec<Expression>) -> Self {
        let typed = along_axes(key.shape, &parts);
        let components = if key.is_potential { Difference::PRECISE.curl(&typed) } else { typed };
        Self { key, components, parts, file: None }
    }

    /// The components and their curl, as far as their size at each scale goes, and for as little work as can be.
    pub fn roughly(&self) -> [[Expression; 3]; 2] {
        let typed = along_axes(self.key.shape, &self.parts).map(|part| part.with_stand_ins());
        if self.key.is_potential {
            let field = Difference::NESTED.curl(&typed);
            [field.clone(), Difference::NESTED.curl(&field)]
        } else {
            [typed.clone(), Difference::SHORT.curl(&typed)]
        }
    }

    /// The name of the field that the components are of: a stream function gives the velocity.
    pub fn field(&self) -> &'static str {
        self.key.field.name
    }

    /// That of [`Self::field`].
    pub fn shape(&self) -> Shape {
        self.key.field.shape
    }

    pub fn at(&self, moment: Moment) -> Expressions<'_> {
        Expressions { components: &self.components, moment }
    }

    /// For evaluating it on the tensor grid `points` again and again.
    pub fn sampler(&self, points: &[Vec<f64>; 3]) -> Sampler {
        Sampler::new(&self.components, points)
    }

    /// The points along each axis for a quick look: those `wanted`, halved until the look is quick however long the
    /// expressions are. A window looks on its own thread, at every key that is typed.
    pub fn affordable(&self, wanted: usize) -> usize {
        const OPERATIONS: usize = 4_000_000;
        let axes = Input::AXES.iter().filter(|axis| self.depends_on(**axis)).count() as u32;
        let cost: usize = self.parts.iter().map(Expression::cost).sum();
        let mut halvings = std::iter::successors(Some(wanted), |count| (*count >= 6).then_some(count / 2));
        halvings.find(|count| count.pow(axes).saturating_mul(cost) <= OPERATIONS).unwrap_or(wanted.min(3))
    }

    pub fn depends_on(&self, input: Input) -> bool {
        self.components.iter().any(|component| component.depends_on(input))
    }

    /// Whether it is the same at every [`Moment`].
    pub fn is_steady(&self) -> bool {
        !Input::CHANGING.iter().any(|input| self.depends_on(*input))
    }

    /// Whether it is the same everywhere.
    pub fn is_uniform(&self) -> bool {
        !Input::AXES.iter().any(|input| self.depends_on(*input))
    }

    /// Whether it fits a flow in the plane across `axis`. A constant component is a mean, which does not disturb one.
    pub fn fits_plane_across(&self, axis: usize) -> bool {
        let is_foreign = |component: usize| match self.shape() {
            Shape::Scalar => false,
            Shape::Polar => component == axis,
            Shape::Axial => component != axis,
        };
        !self.depends_on(Input::AXES[axis])
            && (0..3).all(|component| !is_foreign(component) || self.components[component].constant().is_some())
    }

    /// Its entries in the order written, and then zeros.
    pub fn as_written(&self) -> [Expression; 3] {
        [0, 1, 2].map(|index| self.parts.get(index).cloned().unwrap_or(Expression::number(0.0)))
    }

    /// See [`Expression::short_parts`].
    pub fn short_parts(&self) -> Vec<Expression> {
        self.parts.iter().flat_map(Expression::short_parts).collect()
    }

    pub(super) fn uses(&self, constant: &str) -> bool {
        self.parts.iter().any(|part| part.uses(constant))
    }

    /// The one to three entries as they were typed; none for a file.
    pub fn sources(&self) -> Vec<String> {
        self.parts.iter().filter(|_| self.file.is_none()).map(|part| part.source().into()).collect()
    }

    /// The file that it was read from.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_ref().map(|file| file.path.as_path())
    }

    /// How its file was read.
    #[cfg_attr(target_family = "wasm", allow(dead_code))]
    pub fn reading(&self) -> Option<&Reading> {
        self.file.as_ref()?.reading.as_ref()
    }

    /// Signs that its file was meant otherwise.
    pub(super) fn doubts(&self) -> &[String] {
        self.file.as_ref().map_or(&[], |file| &file.doubts)
    }

    /// For a vector from a file that is not solenoidal, how to read the file so that it is.
    pub fn solenoidal_reading(&self, extent: &Extent) -> Option<String> {
        self.file.as_ref()?.solenoidal_reading(&self.components, extent)
    }

    /// Fails if it comes from a file that a checkpoint has outlived.
    pub fn require_file(&self) -> Result<(), InputError> {
        self.file.as_ref().and_then(|file| file.fault.clone()).map_or(Ok(()), Err)
    }

    /// As [`Self::to_toml`], but readable when its file is gone.
    pub(super) fn to_stored_toml(&self) -> String {
        self.file.as_ref().map_or_else(|| self.to_toml(), |file| file.to_toml(Some(&self.as_written())))
    }

    /// What stands after its key in a case file.
    pub fn to_toml(&self) -> String {
        match &self.sources().iter().map(|source| number_or_quoted(source)).collect::<Vec<_>>()[..] {
            _ if let Some(file) = &self.file => file.to_toml(None),
            [single] => single.clone(),
            parts => format!("[{}]", parts.join(", ")),
        }
    }

    /// The first entry that is not finite somewhere on `points`, with a message that says where.
    pub fn not_finite(&self, moment: Moment, points: &[Vec<f64>; 3]) -> Option<(usize, String)> {
        let axes = typed_axes(self.key.shape, self.parts.len()).unwrap_or_default();
        self.parts.iter().zip(axes).enumerate().find_map(|(index, (part, &axis))| {
            let components = &[part.clone(), Expression::number(0.0), Expression::number(0.0)];
            let (_, place) = Expressions { components, moment }.first_not_finite(points)?;
            Some((index, format!("{} is not finite at {}", part_name(self.key, axis), place_name(place))))
        })
    }
}

/// At time zero.
impl Formula for Given {
    fn plane(&self, component: usize, xs: &[f64], ys: &[f64], z: f64) -> Array2<f64> {
        self.at(Moment::default()).plane(component, xs, ys, z)
    }
}

pub fn place_name(place: [f64; 3]) -> String {
    let [x, y, z] = place.map(|coordinate| rounded(coordinate, 5));
    format!("x = {x}, y = {y}, z = {z}")
}

fn part_name(Key { name, shape, .. }: Key, axis: usize) -> String {
    if shape == Shape::Scalar { name.into() } else { format!("{name} {}", AXIS_NAMES[axis]) }
}

fn along_axes(shape: Shape, parts: &[Expression]) -> [Expression; 3] {
    let mut components = [0.0; 3].map(Expression::number);
    for (&axis, part) in typed_axes(shape, parts.len()).unwrap_or_default().iter().zip(parts) {
        components[axis] = part.clone();
    }
    components
}

fn wrong_count(key: Key, entry: &Entry) -> String {
    let count = entry.items().len();
    let wanted = match key.shape {
        Shape::Scalar => "a single expression",
        Shape::Polar => "three entries, for x, y and z, or two for a planar flow,",
        Shape::Axial => "three entries, for x, y and z, or for a planar flow the one along z,",
    };
    let hint = match count {
        1 if entry.text().is_ok_and(|text| text.contains(',')) => {
            "; each takes its own quotes, as in [\"sin(y)\", \"0\"]"
        }
        1 if entry.key.eq_ignore_ascii_case("b") => "; b stands for the magnetic field, and a buoyancy is spelt out",
        4.. => " (a decimal comma splits a number in two: write 0.5)",
        _ => "",
    };
    format!("{} needs {wanted} and has {count}{hint}", key.name)
}
