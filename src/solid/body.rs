//! One solid on one mesh: the nodes near it, its centroid, and its size across a stream.

use super::facets::{Bounds, Facet, Point};
use super::surface::Surface;
use crate::case::boundary::{Outline, Solid};
use crate::dg::{Dual, Grid, Mesh, Primal};
use std::f64::consts::PI;

/// ℓ, the depth over which the grip of a surface falls by e², in node spacings.
pub const DEPTH: f64 = 0.6;
/// Beyond this many ℓ a surface has no grip that matters: θ is below 10⁻⁵.
pub const REACH: f64 = 7.0;
/// A body begins to count as blunt, and does so wholly, if it has a point this many node spacings below its surface.
const BLUNT: [f64; 2] = [4.2, 5.5];
/// The most nodes at which that depth is sounded.
const SOUNDINGS: usize = 500;
/// A polygon that is thinner than this share of its width is an aerofoil, whose length is its chord.
const SLENDER: f64 = 0.4;

/// What makes the loads on a solid into coefficients.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size {
    pub length: f64,
    /// In the plane, per unit depth.
    pub area: f64,
    /// What the length is, such as "chord".
    pub meaning: &'static str,
}

pub struct Body {
    pub solid: Solid,
    pub surface: Surface,
    /// The primal and the dual nodes that it reaches, with their distances. A hidden node has that of the
    /// nearest point of the box.
    near: [Vec<(usize, f64)>; 2],
    /// Along a periodic axis, the start of a period that holds it in one piece.
    start: [Option<f64>; 3],
    /// In that period.
    pub centroid: [f64; 3],
    /// Its greatest width, along which a boundary layer grows.
    pub length: f64,
    /// 1 for a body that is many nodes thick and stands clear of every side, and 0 for a thin one or one that does not.
    pub bluntness: f64,
    /// From a point of that period to where its formulas are read.
    to_formulas: [f64; 3],
}

impl Body {
    pub fn new(solid: &Solid, mesh: &Mesh) -> Self {
        let surface = Surface::new(solid, mesh);
        let reach = REACH * DEPTH * surface.spacing;
        let near = [mesh.nodes::<Primal>(), mesh.nodes::<Dual>()].map(|nodes| {
            let distances = surface.distances(&nodes, reach).into_iter().enumerate();
            distances.filter(|(_, distance)| *distance < reach).collect()
        });
        let to_formulas = solid.placement().shift.map(|shift| -shift);
        let mut body = Self {
            solid: solid.clone(),
            surface,
            near,
            start: [None; 3],
            centroid: mesh.min,
            length: 0.0,
            bluntness: 0.0,
            to_formulas,
        };
        let varying = body.surface.region.varying;
        let widths = (0..3).filter(|&axis| varying[axis]).map(|axis| body.width(axis));
        // A slab casts no shadow, and its layer grows until it fills the box.
        let across_slab = || (0..3).filter(|&axis| varying[axis]).map(|axis| mesh.shown_size[axis]).sum();
        body.length = widths.filter(|width| *width > 0.0).reduce(f64::max).unwrap_or_else(across_slab);
        body.find_centroid(mesh);
        body.bluntness = body.find_bluntness(mesh);
        body
    }

    pub fn near<G: Grid>(&self) -> &[(usize, f64)] {
        &self.near[usize::from(G::SHIFT > 0.0)]
    }

    /// The depth ℓ of the edge, over which the grip falls by e².
    pub fn depth(&self) -> f64 {
        DEPTH * self.surface.spacing
    }

    /// The copy of `point` that lies in one piece with the rest of the solid.
    pub fn unwrapped(&self, point: [f64; 3]) -> [f64; 3] {
        [0, 1, 2].map(|axis| match self.start[axis] {
            Some(start) => start + (point[axis] - start).rem_euclid(self.surface.region.size[axis]),
            None => point[axis],
        })
    }

    /// Where its velocity and its scalars are read for `point`.
    pub fn formula_point(&self, point: [f64; 3]) -> [f64; 3] {
        (Point::from(self.unwrapped(point)) + Point::from(self.to_formulas)).into()
    }

    fn find_bluntness(&self, mesh: &Mesh) -> f64 {
        let nodes = mesh.nodes::<Primal>();
        let counts = mesh.shown().shape();
        let reach = REACH * self.depth();
        let crosses_a_side = |&(node, distance): &(usize, f64)| {
            // A prism may run from wall to wall.
            let place = mesh.place_of(node);
            distance < 0.0 && (0..3).any(|axis| self.surface.region.varying[axis] && place[axis] >= counts[axis])
        };
        if self.near::<Primal>().iter().any(crosses_a_side) {
            return 0.0;
        }
        let [thin, thick] = BLUNT.map(|spacings| spacings * self.surface.spacing);
        let deep: Vec<usize> = self
            .near::<Primal>()
            .iter()
            .filter(|(_, distance)| *distance <= -0.99 * reach)
            .map(|(node, _)| *node)
            .collect();
        let depth = |node: &usize| {
            let place = mesh.place_of(*node);
            -self.surface.distance([0, 1, 2].map(|axis| nodes[axis][place[axis]]), thick)
        };
        let deepest = deep.iter().step_by(deep.len().div_ceil(SOUNDINGS).max(1)).map(depth).fold(0.0, f64::max);
        ((deepest - thin) / (thick - thin)).clamp(0.0, 1.0)
    }

    fn find_centroid(&mut self, mesh: &Mesh) {
        let nodes = mesh.nodes::<Primal>();
        let weights = [0, 1, 2].map(|axis| mesh.shown_weights::<Primal>(axis));
        // The mass on each plane of nodes, with an edge that is two spacings wide.
        let mut masses = nodes.each_ref().map(|nodes| vec![0.0; nodes.len()]);
        for &(node, distance) in self.near::<Primal>() {
            let place = mesh.place_of(node);
            let weight: f64 = (0..3).map(|axis| weights[axis][place[axis]]).product();
            let mass = weight * (0.5 - 0.5 * distance / self.surface.spacing).clamp(0.0, 1.0);
            (0..3).for_each(|axis| masses[axis][place[axis]] += mass);
        }
        let total: f64 = masses[0].iter().sum();
        if total == 0.0 {
            return;
        }
        for axis in 0..3 {
            self.start[axis] =
                middle_of_longest_gap(&masses[axis]).filter(|_| mesh.is_periodic(axis)).map(|gap| nodes[axis][gap]);
            let moments = nodes[axis].iter().zip(&masses[axis]).map(|(&x, mass)| mass * self.unwrapped([x; 3])[axis]);
            self.centroid[axis] = moments.sum::<f64>() / total;
            if let Some(start) = &mut self.start[axis] {
                let outside = ((self.centroid[axis] - mesh.min[axis]) / mesh.size[axis]).floor() * mesh.size[axis];
                *start -= outside;
                self.centroid[axis] -= outside;
            }
        }
        let deepest = self.near::<Primal>().iter().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(node, _)| *node);
        let place = mesh.place_of(deepest);
        let point = [0, 1, 2].map(|axis| nodes[axis][place[axis]]);
        if let Some(source) = self.surface.region.source_of(point) {
            let offset = Point::from(source) - Point::from(self.unwrapped(point));
            (0..3).filter(|&axis| self.start[axis].is_some()).for_each(|axis| self.to_formulas[axis] = offset[axis]);
        }
    }

    /// Its size in a stream along `axis`, unless it does not face the stream.
    pub fn size_across(&self, axis: usize, mesh: &Mesh) -> Option<Size> {
        let varying = self.surface.region.varying;
        let across: Vec<usize> = (0..3).filter(|&other| other != axis && varying[other]).collect();
        let span: f64 = mesh.axes().filter(|&other| !varying[other]).map(|other| mesh.shown_size[other]).product();
        let size = match across[..] {
            _ if !varying[axis] => return None,
            [_] if let Some(chord) = self.chord() => Size { length: chord, area: chord * span, meaning: "chord" },
            [other] => {
                let width = self.width(other);
                Size { length: width, area: width * span, meaning: "width across the stream" }
            }
            [first, second] => {
                let facing = self.surface.facets().iter().map(|facet| facet.normal(self.surface.varying())[axis].abs());
                let area = match self.surface.radius > 0.0 {
                    true => PI / 4.0 * self.width(first) * self.width(second),
                    false => facing.sum::<f64>() / 2.0,
                };
                Size { length: (4.0 * area / PI).sqrt(), area, meaning: "diameter of a disc of its frontal area" }
            }
            _ => return None,
        };
        (size.area > 0.0).then_some(size)
    }

    fn chord(&self) -> Option<f64> {
        let Outline::Polygon { vertices, .. } = &self.solid.outline else { return None };
        let corners: Vec<Point> = vertices.iter().map(|&[x, y]| Point::new(x, y, 0.0)).collect();
        let bounds = Bounds::of(&corners);
        let sides = bounds.max - bounds.min;
        (sides.y < SLENDER * sides.x).then(|| sides.x * self.surface.region.placement.scale)
    }

    /// The length of its shadow on `axis`.
    pub fn width(&self, axis: usize) -> f64 {
        let shadow = |facet: &Facet| {
            let bounds = Bounds::of(facet.corners());
            [bounds.min[axis] - self.surface.radius, bounds.max[axis] + self.surface.radius]
        };
        let mut shadows: Vec<[f64; 2]> = self.surface.facets().iter().map(shadow).collect();
        shadows.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let mut covered_to = f64::NEG_INFINITY;
        let mut width = 0.0;
        for [from, to] in shadows {
            width += (to - from.max(covered_to)).max(0.0);
            covered_to = covered_to.max(to);
        }
        width
    }
}

/// The middle of the longest run of zeros, round the ends too.
fn middle_of_longest_gap(masses: &[f64]) -> Option<usize> {
    let count = masses.len();
    let mut run = 0;
    let runs = (0..2 * count).map(|index| {
        run = if masses[index % count] == 0.0 { run + 1 } else { 0 };
        (run, index)
    });
    let (length, end) = runs.max()?;
    (length > 0).then(|| (end - length / 2) % count)
}
