//! The surface of a region, as facets that lie in the box. Along an axis on which it does not vary they are at 0.
//!
//! Of a formula or a picture only the sign is used. A fine grid is cut into simplices, and bisection finds where the
//! surface crosses their edges. So the same shape has the same surface however it was typed.

use super::facets::{Facet, Point};
use super::region::{INSET, Region};
use crate::case::boundary::polygon::Vertex;
use rayon::prelude::*;

/// By the number of axes: the intervals of the grid in a node spacing, and the most points that it may have.
const FINENESS: [f64; 4] = [1.0, 64.0, 4.0, 2.0];
const MOST_POINTS: f64 = 1e7;
/// A shape that the grid misses is looked for on one this much finer, as far as the points allow.
const CLOSER_LOOK: f64 = 16.0;
const BISECTIONS: usize = 16;
/// The most pieces that the edges of a polygon are cut into.
const MOST_PIECES: f64 = 1e5;

/// The orders in which a path can cross a cube, by the number of axes. Each is one simplex of that cube.
const PATHS: [&[&[usize]]; 4] =
    [&[], &[&[0]], &[&[0, 1], &[1, 0]], &[&[0, 1, 2], &[0, 2, 1], &[1, 0, 2], &[1, 2, 0], &[2, 0, 1], &[2, 1, 0]]];

/// The surface of a formula or a picture, on a mesh whose nodes are `spacing` apart.
pub fn of_region(region: &Region, spacing: f64) -> Vec<Facet> {
    let axes: Vec<usize> = (0..3).filter(|&axis| region.varying[axis]).collect();
    if axes.is_empty() {
        return Vec::new();
    }
    let volume: f64 = axes.iter().map(|&axis| region.size[axis]).product();
    let finest = (volume / MOST_POINTS).powf(1.0 / axes.len() as f64).min(spacing);
    let step = (spacing / FINENESS[axes.len()]).max(finest);
    let facets = Scan::new(region, &axes, step).facets();
    if facets.is_empty() && step > finest {
        Scan::new(region, &axes, finest.max(step / CLOSER_LOOK)).facets()
    } else {
        facets
    }
}

struct Scan<'a> {
    region: &'a Region,
    axes: &'a [usize],
    points: [Vec<f64>; 3],
    strides: [usize; 3],
    inside: Vec<bool>,
}

impl<'a> Scan<'a> {
    fn new(region: &'a Region, axes: &'a [usize], step: f64) -> Self {
        let points = [0, 1, 2].map(|axis| {
            // An even count has a line through the middle of the box, where thin plates like to lie.
            let count = ((region.size[axis] / step).ceil() as usize).next_multiple_of(2);
            match region.varying[axis] {
                true => (0..=count).map(|i| region.min[axis] + region.size[axis] * i as f64 / count as f64).collect(),
                false => vec![0.0],
            }
        });
        let strides = [1, points[0].len(), points[0].len() * points[1].len()];
        Self { region, axes, inside: region.on_grid(&points), points, strides }
    }

    fn point(&self, index: usize) -> Point {
        Point::from_fn(|axis, _| self.points[axis][index / self.strides[axis] % self.points[axis].len()])
    }

    fn facets(&self) -> Vec<Facet> {
        let cubes = self.points.each_ref().map(|points| (points.len() - 1).max(1));
        let offset = |corner: usize| -> usize {
            self.axes.iter().enumerate().map(|(bit, &axis)| (corner >> bit & 1) * self.strides[axis]).sum()
        };
        let corners: Vec<usize> = (1..1 << self.axes.len()).map(offset).collect();
        let of_row = |row: usize| {
            let start = row % cubes[1] * self.strides[1] + row / cubes[1] * self.strides[2];
            let line = |corner: usize| &self.inside[start + corner..][..cubes[0]];
            let mut facets = Vec::new();
            if corners.iter().all(|&corner| line(corner) == line(0)) {
                return facets;
            }
            for cube in start..start + cubes[0] {
                if corners.iter().any(|corner| self.inside[cube + corner] != self.inside[cube]) {
                    PATHS[self.axes.len()].iter().for_each(|path| self.cut_simplex(cube, path, &mut facets));
                }
            }
            facets
        };
        (0..cubes[1] * cubes[2]).into_par_iter().flat_map_iter(of_row).collect()
    }

    /// Every second cube along an axis is mirrored, so that a symmetric shape gets a symmetric surface.
    fn cut_simplex(&self, cube: usize, path: &[usize], facets: &mut Vec<Facet>) {
        let corner = |steps: usize| {
            let offset = |(step, &rank): (usize, &usize)| {
                let axis = self.axes[rank];
                let is_mirrored = cube / self.strides[axis] % self.points[axis].len() % 2 == 1;
                if (step < steps) != is_mirrored { self.strides[axis] } else { 0 }
            };
            cube + path.iter().enumerate().map(offset).sum::<usize>()
        };
        let (inner, outer): (Vec<usize>, Vec<usize>) = (0..=path.len()).map(corner).partition(|&at| self.inside[at]);
        let edges = inner.iter().flat_map(|&inner| outer.iter().map(move |&outer| (inner, outer)));
        let crossings: Vec<Point> = edges.map(|(inner, outer)| self.crossing(inner, outer)).collect();
        match crossings[..] {
            [a] => facets.push(Facet::Point(a)),
            [a, b] => facets.push(Facet::Segment([a, b])),
            [a, b, c] => facets.push(Facet::Triangle([a, b, c])),
            [a, b, c, d] => facets.extend([Facet::Triangle([a, b, c]), Facet::Triangle([b, d, c])]),
            _ => {}
        }
    }

    fn crossing(&self, inner: usize, outer: usize) -> Point {
        let mut ends = [outer, inner].map(|index| self.point(index));
        for _ in 0..BISECTIONS {
            let middle = (ends[0] + ends[1]) / 2.0;
            ends[usize::from(self.region.contains(middle.into()))] = middle;
        }
        (ends[0] + ends[1]) / 2.0
    }
}

/// The edges of a polygon, without the pieces that lie beyond a side or that a copy of the polygon covers.
pub fn of_polygon(region: &Region, vertices: &[Vertex], spacing: f64) -> Vec<Facet> {
    let placement = &region.placement;
    let mut corners: Vec<Point> = vertices.iter().map(|vertex| placed(region, vertex)).collect();
    corners.push(corners[0]);
    let perimeter: f64 = corners.windows(2).map(|edge| (edge[1] - edge[0]).norm()).sum();
    let longest = (spacing / FINENESS[2]).max(perimeter / MOST_PIECES);
    let mut facets = Vec::new();
    for edge in corners.windows(2) {
        let count = ((edge[1] - edge[0]).norm() / longest).ceil();
        let along = (edge[1] - edge[0]) / count;
        for piece in 0..count as usize {
            let mut middle = edge[0] + along * (piece as f64 + 0.5);
            let mut is_in_box = true;
            for axis in placement.axes {
                let share = (middle[axis] - region.min[axis]) / region.size[axis];
                if region.periodic[axis] {
                    is_in_box &= (-1.0..2.0).contains(&(share - placement.shift[axis] / region.size[axis]));
                    middle[axis] -= share.floor() * region.size[axis];
                } else {
                    is_in_box &= (INSET..1.0 - INSET).contains(&share);
                }
            }
            let facet = Facet::Segment([middle - along / 2.0, middle + along / 2.0]);
            let aside = facet.normal(region.varying.map(f64::from).into()).normalize() * (1e-4 * spacing);
            if is_in_box && ![middle - aside, middle + aside].iter().all(|&point| region.contains(point.into())) {
                facets.push(facet);
            }
        }
    }
    facets
}

/// The path of a stroke, which starts in the box along periodic axes.
pub fn of_stroke(region: &Region, points: &[Vec<f64>]) -> Vec<Facet> {
    let mut points: Vec<Point> = points.iter().map(|point| placed(region, point)).collect();
    for axis in (0..3).filter(|&axis| region.periodic[axis] && region.varying[axis]) {
        let boxes = ((points[0][axis] - region.min[axis]) / region.size[axis]).floor();
        points.iter_mut().for_each(|point| point[axis] -= boxes * region.size[axis]);
    }
    match points[..] {
        [only] => vec![Facet::Segment([only; 2])],
        _ => points.windows(2).map(|ends| Facet::Segment([ends[0], ends[1]])).collect(),
    }
}

fn placed(region: &Region, own: &[f64]) -> Point {
    let placement = &region.placement;
    let point = Point::from(placement.placed(placement.in_space(own))) + Point::from(placement.shift);
    point.component_mul(&Point::from(region.varying.map(f64::from)))
}
