//! Where a plane cuts a solid: the pieces that fill it and the edges around it, by marching squares on its distance.

use super::slice::{Plane, Window};
use crate::dg::Mesh;
use serde::{Deserialize, Serialize};

/// About the squares over the window. Each is then a pixel or two, at any zoom.
const SQUARES: f64 = 120_000.0;

/// A point of the plane, in unit coordinates.
type Point = [f32; 2];

#[derive(Default, Serialize, Deserialize)]
pub struct Section {
    /// Convex polygons.
    pub pieces: Vec<Vec<Point>>,
    pub edges: Vec<[Point; 2]>,
    /// Of the whole solid, in the units of the box.
    pub centroid: [f64; 3],
}

impl Section {
    /// `distances` gives the signed distance on a tensor grid, and may cut it off at the reach that it is given.
    pub fn new(
        mesh: &Mesh,
        plane: &Plane,
        window: Window,
        centroid: [f64; 3],
        distances: impl Fn(&[Vec<f64>; 3], f64) -> Vec<f64>,
    ) -> Self {
        let axes = plane.axes();
        let sides = plane.drawn_sides(mesh);
        let counts = sides.map(|side| (side * (SQUARES / (sides[0] * sides[1])).sqrt()) as usize);
        let units: [Vec<f64>; 2] = [0, 1].map(|side| {
            (0..=counts[side]).map(|index| window.unit(side, index as f64 / counts[side] as f64)).collect()
        });
        // A hair inside the box, where a solid that touches a side still is.
        let coordinate = |side: usize, unit: f64| mesh.coordinate(axes[side], unit.clamp(1e-7, 1.0 - 1e-7));
        let along = [0, 1].map(|side| units[side].iter().map(|&unit| coordinate(side, unit)).collect::<Vec<f64>>());
        let reach = 2.0 * (along[0][2] - along[0][1]).max(along[1][2] - along[1][1]);
        let distances = distances(&plane.grid(mesh, along), reach);
        let rows: Vec<&[f64]> = distances.chunks(counts[0] + 1).collect();
        let mut section = Self { centroid, ..Self::default() };
        for (pair, heights) in rows.array_windows().zip(units[1].array_windows()) {
            section.add_strip(*pair, &units[0], *heights);
        }
        section
    }

    /// The squares between two rows of distances, which lie at these `heights`.
    fn add_strip(&mut self, [lower, upper]: [&[f64]; 2], columns: &[f64], heights: [f64; 2]) {
        let [bottom, top] = heights.map(|height| height as f32);
        let mut was_full = false;
        for (column, &[left, right]) in columns.array_windows().enumerate() {
            let distances = [lower[column], lower[column + 1], upper[column + 1], upper[column]];
            let [left, right] = [left as f32, right as f32];
            let corners = [[left, bottom], [right, bottom], [right, top], [left, top]];
            let inside = distances.iter().filter(|distance| **distance < 0.0).count();
            match self.pieces.last_mut() {
                _ if inside == 0 => {}
                // Full squares in a row are one piece.
                Some(run) if inside == 4 && was_full => run[1..3].copy_from_slice(&corners[1..3]),
                _ => self.add_square(corners, distances),
            }
            was_full = inside == 4;
        }
    }

    fn add_square(&mut self, corners: [Point; 4], distances: [f64; 4]) {
        let mut piece = Vec::new();
        let mut exits = Vec::new();
        for from in 0..4 {
            let to = (from + 1) % 4;
            let is_inside = distances[from] < 0.0;
            if is_inside {
                piece.push(corners[from]);
            }
            if is_inside != (distances[to] < 0.0) {
                let share = (distances[from] / (distances[from] - distances[to])) as f32;
                exits.extend(is_inside.then_some(piece.len()));
                piece.push([0, 1].map(|side| corners[from][side] + share * (corners[to][side] - corners[from][side])));
            }
        }
        // The surface runs from where the square's rim leaves the solid to where it enters again.
        self.edges.extend(exits.into_iter().map(|exit| [piece[exit], piece[(exit + 1) % piece.len()]]));
        self.pieces.push(piece);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::{PI, TAU};

    #[test]
    fn a_disc_has_its_area_and_its_perimeter() {
        let mesh = Mesh::reduced(2, [4; 3], [0.0; 3], [1.0; 3], Some(2));
        let disc = |[xs, ys, _]: &[Vec<f64>; 3], reach: f64| {
            let distance = |x: &f64, y: &f64| ((x - 0.4).hypot(y - 0.55) - 0.2).clamp(-reach, reach);
            ys.iter().flat_map(|y| xs.iter().map(move |x| distance(x, y))).collect()
        };
        let section = Section::new(&mesh, &Plane::default(), Window::default(), [0.0; 3], disc);
        let area = |piece: &Vec<Point>| {
            let ends = piece.iter().zip(piece.iter().cycle().skip(1));
            ends.map(|(a, b)| 0.5 * f64::from(a[0] + b[0]) * f64::from(b[1] - a[1])).sum::<f64>()
        };
        let area: f64 = section.pieces.iter().map(area).sum();
        let perimeter: f64 = section.edges.iter().map(|[a, b]| f64::from((a[0] - b[0]).hypot(a[1] - b[1]))).sum();
        assert!((area / (PI * 0.04) - 1.0).abs() < 2e-4, "{area}");
        assert!((perimeter / (TAU * 0.2) - 1.0).abs() < 2e-4, "{perimeter}");
    }
}
