//! What the time stepping asks of a representation of the fields.
//!
//! A space splits every linear operator into independent problems, one for each wavenumber of the cells. The nodal
//! space does not split them, and counts as one wavenumber. A *block* is a few neighbouring wavenumbers, which each of
//! its vectors holds in turn, as *quads* of four numbers. The mesh of a planar space is flat along z.
//!
//! A field is held as its *values*, in an orthonormal basis. A velocity u that is a discrete curl also has
//! *coordinates*, or amplitudes, in an orthonormal basis of such curls. The same numbers give its vorticity C u, so
//! adding coordinates adds both at once. A scalar's coordinates are its values.
//!
//! C is the curl and A the projection, each from one mesh to the other. L is C C, or −div grad for a scalar.

use super::fft::Complex;
use super::lanes::{combine, dot, weighted_dot};
use super::{Shifted, SolveError, Solved};
use crate::dg::simd::Quad;
use crate::dg::{Dual, Grid, Mesh, Operators, Primal};
use crate::platform::huge_pages;
use bytemuck::{Pod, Zeroable};
use ndarray::{Array2, ArrayViewMut2};
use std::ops::Range;

/// What kind of field it is, which also settles its mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    /// A vector on the dual mesh, like u.
    Polar,
    /// A vector on the primal mesh, like ω.
    Axial,
    /// On the primal mesh.
    Scalar,
}

impl Shape {
    /// The shape of a vector's curl.
    pub fn across_curl(self) -> Self {
        if self == Self::Polar { Self::Axial } else { Self::Polar }
    }
}

/// What is applied to a field on its way to the nodes. All but the first lead to the other mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operator {
    Identity,
    Projection,
    Gradient,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Divergence {
    Plain,
    Compatible,
}

/// How a field is evaluated at the nodes. Its adjoint takes nodal values back to the field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Evaluation {
    pub shape: Shape,
    pub operator: Operator,
}

/// One of the scalars that an evaluation delivers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Component {
    /// The place of the component in the field's values.
    pub rank: usize,
    pub direction: usize,
    pub derivative: Option<usize>,
}

impl Evaluation {
    pub fn direct(shape: Shape) -> Self {
        Self { shape, operator: Operator::Identity }
    }

    pub fn ends_on_primal(self) -> bool {
        (self.shape == Shape::Polar) != (self.operator == Operator::Identity)
    }

    pub fn components(self, sizes: &Sizes) -> impl Iterator<Item = Component> + use<> {
        let derives = self.operator == Operator::Gradient;
        let directions = sizes.directions(self.shape);
        let each = if derives { sizes.dimensions() } else { 1 };
        directions.enumerate().flat_map(move |(rank, direction)| {
            (0..each).map(move |axis| Component { rank, direction, derivative: derives.then_some(axis) })
        })
    }
}

/// Blocks of about this many coordinates make the cost of a call small, and stay in the first cache.
const BLOCK_SIZE: usize = 192;
pub const MAX_WAVENUMBERS: usize = 32;

/// The direction of a scalar, which is along no axis.
pub const NO_AXIS: usize = 3;

/// The lengths, in quads, of what a wavenumber holds.
#[derive(Clone, Copy, Debug)]
pub struct Sizes {
    pub wavenumbers: usize,
    pub planar: bool,
    pub three_components: bool,
    /// Nodes of a cell along one axis.
    pub nodes: usize,
    /// The values of one component.
    pub modes: usize,
    /// The coordinates of a curl.
    pub amplitudes: usize,
    /// An upper estimate for L.
    pub largest_eigenvalue: f64,
}

impl Sizes {
    pub fn new(mesh: &Mesh, wavenumbers: usize, modes: usize, coordinates_per_mode: usize) -> Self {
        let nodes = mesh.degree + 1;
        let largest_eigenvalue = Operators::new(mesh).curl_norm().powi(2);
        Self {
            wavenumbers,
            planar: mesh.planar,
            three_components: mesh.three_components,
            nodes,
            modes,
            amplitudes: modes * coordinates_per_mode,
            largest_eigenvalue,
        }
    }

    /// The wavenumbers of every block but the last.
    pub fn per_block(&self) -> usize {
        (BLOCK_SIZE / self.amplitudes).clamp(1, MAX_WAVENUMBERS)
    }

    /// The lengths for a block of `count` wavenumbers.
    pub fn times(&self, count: usize) -> Self {
        Self { modes: count * self.modes, amplitudes: count * self.amplitudes, ..*self }
    }

    #[inline(always)]
    pub fn dimensions(&self) -> usize {
        if self.planar { 2 } else { 3 }
    }

    /// The axes along which the components of a field lie.
    #[inline(always)]
    pub fn directions(&self, shape: Shape) -> Range<usize> {
        match shape {
            Shape::Scalar => NO_AXIS..NO_AXIS + 1,
            _ if self.three_components => 0..3,
            Shape::Polar => Dual::PLANAR_COMPONENTS,
            Shape::Axial => Primal::PLANAR_COMPONENTS,
        }
    }

    #[inline(always)]
    pub fn values(&self, shape: Shape) -> usize {
        self.modes * self.directions(shape).len()
    }

    pub fn coordinates(&self, shape: Shape) -> usize {
        if shape == Shape::Scalar { self.modes } else { self.amplitudes }
    }

    /// The rows of [`Tiles`].
    pub fn groups(&self) -> usize {
        self.modes.div_ceil(4)
    }
}

/// Four quads of one scalar on their way between a block and the nodes. They fill exactly two cache lines.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Tile(pub [Quad; 4]);

/// The tiles of one block: by group, and then by wavenumber and slot.
pub type Columns<'a> = ArrayViewMut2<'a, Tile>;

/// Where blocks and nodes meet. Each wavenumber has a column for each *slot*, which holds one scalar.
#[derive(Default)]
pub struct Tiles {
    pub table: Array2<Tile>,
    pub slots: usize,
}

impl Tiles {
    pub fn new(sizes: &Sizes, slots: usize) -> Self {
        // With an odd length, the tiles of a column do not compete for one set of the cache.
        let columns = (sizes.wavenumbers * slots) | 1;
        let tiles = huge_pages::filled(Tile::default(), sizes.groups() * columns);
        Self { table: Array2::from_shape_vec((sizes.groups(), columns), tiles).expect("one tile a place"), slots }
    }
}

/// One slot or two neighbours, which reach the nodes as the parts of one complex array. They share its
/// round-off, so they should be alike in size.
pub type Pair = Range<usize>;

/// `slots` two by two.
pub fn pairs(slots: Range<usize>) -> impl Iterator<Item = Pair> + Clone {
    slots.clone().step_by(2).map(move |first| first..slots.end.min(first + 2))
}

/// The arrays at the nodes are padded with zeros to a multiple of this length.
pub const CHUNK: usize = 8;

/// What a pass over the nodes finds: the largest values of some quantities, and the sums of others.
#[derive(Clone, Copy, Debug, Default)]
pub struct Totals {
    pub maxima: [f64; 16],
    pub sums: [f64; 8],
}

impl Totals {
    pub fn merged(self, other: Self) -> Self {
        Self {
            maxima: std::array::from_fn(|entry| self.maxima[entry].max(other.maxima[entry])),
            sums: std::array::from_fn(|entry| self.sums[entry] + other.sums[entry]),
        }
    }
}

/// The nodal values of one group: an array of this `length` for each [`Pair`], one after the other.
pub struct NodalArrays<'a> {
    pub group: usize,
    pub values: &'a mut [Complex],
    pub length: usize,
}

/// Works in place on the nodal values of one group.
pub type Pointwise<'a> = &'a (dyn Fn(NodalArrays) -> Totals + Sync);

/// A volume mean, and then the parts of it that vary from cell to cell along x, y and z. A disturbance of a parallel
/// flow is alone in one of those, however faint it is.
pub type ByAxis = [f64; 4];

pub trait Space: Send + Sync {
    fn sizes(&self) -> &Sizes;

    /// What a sum of squares over each wavenumber counts towards the mean square over the box.
    fn weights(&self) -> &[f64];
    /// Makes room at the nodes for this many pairs.
    fn reserve(&mut self, pairs: usize);
    /// Runs `job` on the block of these `wavenumbers`.
    fn visit(&self, wavenumbers: Range<usize>, job: &mut dyn FnMut(&mut dyn Block) -> Solved) -> Solved;
    /// Takes `inputs` to the nodes, lets `pointwise` turn them into `outputs`, and takes those back.
    fn through_nodes(&self, tiles: &mut Tiles, inputs: &[Pair], outputs: &[Pair], pointwise: Pointwise) -> Totals;
    /// How many groups a pass over the nodes has.
    fn groups(&self) -> usize;
    /// Nodal `values`, x running fastest, in the order in which [`NodalArrays`] have them: group after group, with
    /// zeros for the padding.
    fn arrange(&self, values: &[f64]) -> Vec<Quad>;
    /// Takes the first slots to nodal arrays of the right length.
    fn synthesise(&self, tiles: &mut Tiles, arrays: &mut [&mut [f64]]);
    /// Takes nodal arrays to the first slots.
    fn analyse(&self, arrays: &[&[f64]], tiles: &mut Tiles);
}

/// The first of the slots that a field fills, and the factor by which it is scaled there.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    pub slot: usize,
    pub scale: f64,
}

impl Placement {
    pub const FIRST: Self = Self { slot: 0, scale: 1.0 };
}

/// The linear operators of one block. `spare` is work space as long as the values, and `negligible` and
/// `tolerance` are sums of squares over one wavenumber.
pub trait Block {
    /// The weights of its wavenumbers, as in [`Space::weights`].
    fn weights(&self) -> &[f64];
    /// Hints that the next block will need the memory that lies this `distance` beyond `own`.
    fn expect(&self, _own: &[Quad], _distance: usize) {}
    /// The values that `coordinates` stand for. Those of an axial field are the curl of the polar one.
    fn expand(&mut self, shape: Shape, coordinates: &[Quad], values: &mut [Quad]);
    /// Adds the adjoint of that to `coordinates`, which then need [`Self::project`]. Overwrites `values`.
    fn contract(&mut self, shape: Shape, values: &mut [Quad], coordinates: &mut [Quad]);
    /// P: leaves of a sum of contractions the nearest curl.
    fn project(&mut self, coordinates: &mut [Quad]) -> Solved;
    /// [`Self::split`] for an axial field.
    fn uncurl(
        &mut self,
        values: &[Quad],
        negligible: f64,
        coordinates: &mut [Quad],
        remainder: &mut [Quad],
    ) -> Result<bool, SolveError>;
    /// The values of the smallest Ψ with C Ψ = u.
    fn stream(&mut self, coordinates: &[Quad], negligible: f64, values: &mut [Quad]) -> Solved;
    /// Replaces `coordinates` by the solution x of `operator` x = coordinates. For a scalar, L is −div grad.
    fn solve(&mut self, shape: Shape, operator: Shifted, tolerance: f64, coordinates: &mut [Quad]) -> Solved;
    /// Applies A A.
    fn round_trip(&mut self, shape: Shape, values: &mut [Quad]);
    /// The contraction of A A u, for a polar field.
    fn smooth(&mut self, coordinates: &[Quad], smoothed: &mut [Quad]);
    /// Adds `factor` D `coordinates` to `sum`. D is the part of I − A A on curls that a solve takes on at no
    /// cost: its diagonal by wavenumber, and nothing at the nodes.
    fn add_rough(&mut self, _factor: f64, _coordinates: &[Quad], _sum: &mut [Quad]) {}
    /// Whether D is there, and with it [`Self::lumped_slope`].
    fn has_diagonals(&self) -> bool {
        false
    }
    /// Solves `slope` = `explicit` − `rates` (`known` + `weight` `slope`), with the diagonal of L in its place.
    fn lumped_slope(&mut self, _rates: Shifted, _weight: f64, [_known, _explicit]: [&[Quad]; 2], _slope: &mut [Quad]) {
        unreachable!("only a block that has diagonals is asked")
    }
    /// This block's part in the mean of a · b, whole and by axis.
    fn products_by_axis(&self, a: &[Quad], b: &[Quad]) -> ByAxis;
    /// This block's part in the mean of |grad v|² of a scalar.
    fn gradient_square(&mut self, values: &[Quad]) -> f64;
    /// This block's part in the mean of each component.
    fn mean(&mut self, shape: Shape, values: &[Quad]) -> [f64; 3];
    /// This block's part in the mean of `polar` · A `axial`, where vectors have three components.
    fn mixed_product(&mut self, polar: &[Quad], axial: &[Quad]) -> f64;
    fn send_values(&mut self, evaluation: Evaluation, values: &[Quad], tiles: &mut Columns, placement: Placement);
    /// Adds the adjoint of that to `values`.
    fn receive_values(&mut self, evaluation: Evaluation, tiles: &Columns, placement: Placement, values: &mut [Quad]);
    fn send_divergence(&mut self, shape: Shape, kind: Divergence, values: &[Quad], tiles: &mut Columns, slot: usize);

    /// This block's part in the mean of a · b.
    fn product(&self, a: &[Quad], b: &[Quad]) -> f64 {
        weighted_dot(self.weights(), a, b)
    }

    /// Sends the field that `coordinates` stand for.
    fn send(
        &mut self,
        evaluation: Evaluation,
        coordinates: &[Quad],
        tiles: &mut Columns,
        placement: Placement,
        spare: &mut [Quad],
    ) {
        send_in_two_steps(self, evaluation, coordinates, tiles, placement, spare);
    }

    /// Adds the adjoint of that to `coordinates`.
    fn receive(
        &mut self,
        evaluation: Evaluation,
        tiles: &Columns,
        placement: Placement,
        coordinates: &mut [Quad],
        spare: &mut [Quad],
    ) {
        receive_in_two_steps(self, evaluation, tiles, placement, coordinates, spare);
    }

    /// Sends the [`Self::stream`] of `coordinates`.
    fn send_stream(
        &mut self,
        evaluation: Evaluation,
        coordinates: &[Quad],
        negligible: f64,
        tiles: &mut Columns,
        placement: Placement,
        spare: &mut [Quad],
    ) -> Solved {
        send_stream_in_two_steps(self, evaluation, coordinates, negligible, tiles, placement, spare)
    }

    /// The coordinates of the curl nearest to `values`, and the `remainder`. Says whether that matters.
    fn split(
        &mut self,
        shape: Shape,
        values: &[Quad],
        negligible: f64,
        coordinates: &mut [Quad],
        remainder: &mut [Quad],
    ) -> Result<bool, SolveError> {
        match shape {
            Shape::Axial => self.uncurl(values, negligible, coordinates, remainder),
            Shape::Polar => {
                remainder.copy_from_slice(values);
                coordinates.fill(Quad::ZERO);
                self.contract(shape, remainder, coordinates);
                self.project(coordinates)?;
                self.expand(shape, coordinates, remainder);
                combine(1.0, values, -1.0, remainder);
                Ok(dot(remainder, remainder) > negligible + ROUND_OFF * dot(values, values))
            }
            Shape::Scalar => {
                coordinates.copy_from_slice(values);
                remainder.fill(Quad::ZERO);
                Ok(false)
            }
        }
    }
}

/// The share of a field that a direct solve may miss through round-off alone, squared.
pub(super) const ROUND_OFF: f64 = 1e-26;

pub(super) fn send_in_two_steps(
    block: &mut (impl Block + ?Sized),
    evaluation: Evaluation,
    coordinates: &[Quad],
    tiles: &mut Columns,
    placement: Placement,
    spare: &mut [Quad],
) {
    block.expand(evaluation.shape, coordinates, spare);
    block.send_values(evaluation, spare, tiles, placement);
}

pub(super) fn send_stream_in_two_steps(
    block: &mut (impl Block + ?Sized),
    evaluation: Evaluation,
    coordinates: &[Quad],
    negligible: f64,
    tiles: &mut Columns,
    placement: Placement,
    spare: &mut [Quad],
) -> Solved {
    block.stream(coordinates, negligible, spare)?;
    block.send_values(evaluation, spare, tiles, placement);
    Ok(())
}

pub(super) fn receive_in_two_steps(
    block: &mut (impl Block + ?Sized),
    evaluation: Evaluation,
    tiles: &Columns,
    placement: Placement,
    coordinates: &mut [Quad],
    spare: &mut [Quad],
) {
    spare.fill(Quad::ZERO);
    block.receive_values(evaluation, tiles, placement, spare);
    block.contract(evaluation.shape, spare, coordinates);
}
