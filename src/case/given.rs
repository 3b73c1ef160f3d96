//! The fields that a case gives: at the start, as an exact solution, or as a force.

use super::array::Reference;
use super::definition::AXIS_NAMES;
use super::document::{Entry, number_or_quoted};
use super::domain::Extent;
use super::expression::{Constants, Difference, Expression, Input, Moment};
use super::formula::{Expressions, Sampler};
use super::input::{InputError, rounded};
use crate::dg::Formula;
use crate::physics::{self, EQUATIONS};
use ndarray::Array2;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Scalar,
    /// In a planar flow it lies in the plane.
    Vector,
    /// In a planar flow it stands across the plane.
    Axial,
}

pub type Named = (&'static str, Shape);

/// The ways to give the motion, of which a start takes one.
pub const MOTIONS: &[Named] = &[("vorticity", Shape::Axial), ("velocity", Shape::Vector), ("stream", Shape::Axial)];
/// What a flow may carry besides.
pub const CARRIED: &[Named] = &{
    let (mut carried, mut index) = ([("", Shape::Scalar); EQUATIONS.len() - 1], 0);
    while index < carried.len() {
        let field = EQUATIONS[index + 1].held;
        carried[index] =
            (field.name, if matches!(field.shape, physics::Shape::Scalar) { Shape::Scalar } else { Shape::Vector });
        index += 1;
    }
    carried
};
pub const FORCE: Named = ("acceleration", Shape::Vector);

#[derive(Clone, Debug, PartialEq)]
pub struct Given {
    /// Its key in the file.
    pub name: &'static str,
    /// Of [`Self::field`], along x, y and z. A scalar is the first.
    pub components: [Expression; 3],
    shape: Shape,
    /// The entries as they were written, or those of the file.
    parts: Vec<Expression>,
    file: Option<Reference>,
}

impl Given {
    pub(super) fn read(
        (name, shape): Named,
        entry: &Entry,
        constants: &Constants,
        extent: &Extent,
    ) -> Result<Self, InputError> {
        let axes =
            typed_axes(shape, entry.items().len()).ok_or_else(|| entry.error(wrong_count(name, shape, entry)))?;
        let read = |(item, &axis): (&Entry, &usize)| {
            let parsed = |text: &str| Expression::parse(text, constants).map(|parsed| parsed.in_box(extent.size));
            item.read(|text| parsed(text).map_err(|message| format!("{}: {message}", part_name(name, shape, axis))))
        };
        Ok(Self::of((name, shape), entry.items().iter().zip(axes).map(read).collect::<Result<_, _>>()?))
    }

    pub(super) fn from_file(named: Named, file: Reference, components: [Expression; 3]) -> Self {
        let count = if named.1 == Shape::Scalar { 1 } else { 3 };
        Self { file: Some(file), ..Self::of(named, components[..count].into()) }
    }

    pub(super) fn at_rest() -> Self {
        Self::of(MOTIONS[0], vec![Expression::number(0.0); 3])
    }

    fn of((name, shape): Named, parts: Vec<Expression>) -> Self {
        let along_axes = along_axes(shape, &parts);
        let components = if name == "stream" { Difference::PRECISE.curl(&along_axes) } else { along_axes };
        Self { name, components, shape, parts, file: None }
    }

    /// The components and their curl, to a few digits and for as little work as can be.
    pub fn roughly(&self) -> [[Expression; 3]; 2] {
        if self.name == "stream" {
            let velocity = Difference::NESTED.curl(&along_axes(self.shape, &self.parts).map(|part| part.with_stand_ins()));
            [velocity.clone(), Difference::NESTED.curl(&velocity)]
        } else {
            [self.components.clone(), Difference::SHORT.curl(&self.components)]
        }
    }

    /// The name of the field that the components are of: a stream function gives the velocity.
    pub fn field(&self) -> &'static str {
        if self.name == "stream" { "velocity" } else { self.name }
    }

    /// That of [`Self::field`].
    pub fn shape(&self) -> Shape {
        if self.name == "stream" { Shape::Vector } else { self.shape }
    }

    pub fn at(&self, moment: Moment) -> Expressions<'_> {
        Expressions { components: &self.components, moment }
    }

    /// For evaluating it on the tensor grid `points` again and again.
    pub fn sampler(&self, points: &[Vec<f64>; 3]) -> Sampler {
        Sampler::new(&self.components, points)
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
            Shape::Vector => component == axis,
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

    /// Whether it comes from an array whose last points seem to repeat its first.
    pub(super) fn repeats_its_ends(&self) -> bool {
        self.file.as_ref().is_some_and(|file| file.repeats_its_ends)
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
        let axes = typed_axes(self.shape, self.parts.len()).unwrap_or_default();
        self.parts.iter().zip(axes).enumerate().find_map(|(index, (part, &axis))| {
            let components = &[part.clone(), Expression::number(0.0), Expression::number(0.0)];
            let (_, place) = Expressions { components, moment }.first_not_finite(points)?;
            Some((index, format!("{} is not finite at {}", part_name(self.name, self.shape, axis), place_name(place))))
        })
    }
}

/// At time zero.
impl Formula for Given {
    fn plane(&self, component: usize, xs: &[f64], ys: &[f64], z: f64) -> Array2<f64> {
        self.at(Moment::default()).plane(component, xs, ys, z)
    }
}

pub(super) fn is_motion(given: &Given) -> bool {
    MOTIONS.iter().any(|(name, _)| *name == given.name)
}

pub fn place_name(place: [f64; 3]) -> String {
    let [x, y, z] = place.map(|coordinate| rounded(coordinate, 5));
    format!("x = {x}, y = {y}, z = {z}")
}

fn part_name(name: &str, shape: Shape, axis: usize) -> String {
    if shape == Shape::Scalar { name.into() } else { format!("{name} {}", AXIS_NAMES[axis]) }
}

fn along_axes(shape: Shape, parts: &[Expression]) -> [Expression; 3] {
    let mut components = [0.0; 3].map(Expression::number);
    for (&axis, part) in typed_axes(shape, parts.len()).unwrap_or_default().iter().zip(parts) {
        components[axis] = part.clone();
    }
    components
}

/// The components that `count` entries stand for.
pub(super) fn typed_axes(shape: Shape, count: usize) -> Option<&'static [usize]> {
    match (shape, count) {
        (Shape::Scalar, 1) => Some(&[0]),
        (Shape::Axial, 1) => Some(&[2]),
        (Shape::Vector, 2) => Some(&[0, 1]),
        (Shape::Vector | Shape::Axial, 3) => Some(&[0, 1, 2]),
        _ => None,
    }
}

fn wrong_count(name: &str, shape: Shape, entry: &Entry) -> String {
    let (count, wanted) = (
        entry.items().len(),
        match shape {
            Shape::Scalar => "a single expression",
            Shape::Vector => "three entries, for x, y and z, or two for a planar flow,",
            Shape::Axial => "three entries, for x, y and z, or for a planar flow the one along z,",
        },
    );
    let hint = match count {
        1 if entry.text().is_ok_and(|text| text.contains(',')) => {
            "; each takes its own quotes, as in [\"sin(y)\", \"0\"]"
        }
        4.. => " (a decimal comma splits a number in two: write 0.5)",
        _ => "",
    };
    format!("{name} needs {wanted} and has {count}{hint}")
}
