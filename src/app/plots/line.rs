//! From a curve's points to shapes that keep their width however steep or jagged it is.

use super::graph::Pen;
use eframe::egui::{Color32, Pos2, Shape, Stroke};

/// A long line is thinned to the extremes of this many intervals.
const INTERVALS: usize = 300;
/// The cosine of the sharpest turn within one path. A sharper one gets a round joint.
const GENTLE_TURN: f32 = 0.7;

/// The first and last point, and the lowest and highest of each interval, in their order.
pub fn thin(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    if points.len() <= 2 * INTERVALS {
        return points.into();
    }
    let extremes = points.chunks(points.len().div_ceil(INTERVALS)).flat_map(|chunk| {
        let by_value = |a: &usize, b: &usize| chunk[*a][1].total_cmp(&chunk[*b][1]);
        let [low, high] =
            [(0..chunk.len()).min_by(by_value), (0..chunk.len()).max_by(by_value)].map(Option::unwrap_or_default);
        [chunk[low.min(high)], chunk[low.max(high)]]
    });
    points[..1].iter().copied().chain(extremes).chain(points.last().copied()).collect()
}

/// The part of a line whose first coordinate is from 0 to 1.
pub fn cropped(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let mut kept: Vec<[f64; 2]> = Vec::new();
    for (index, &to) in points.iter().enumerate() {
        let from = points[index.saturating_sub(1)];
        let crossed = [0.0, 1.0].into_iter().filter(|edge| (from[0] - edge) * (to[0] - edge) < 0.0);
        kept.extend(crossed.map(|edge| [edge, from[1] + (to[1] - from[1]) * (edge - from[0]) / (to[0] - from[0])]));
        kept.extend((0.0..=1.0).contains(&to[0]).then_some(to));
    }
    kept
}

fn solid(points: &[Pos2], stroke: Stroke) -> Vec<Shape> {
    let mut points = points.to_vec();
    points.dedup_by(|a, b| a.distance(*b) < 0.5);
    let is_corner = |&index: &usize| {
        let [before, after] = [index - 1, index].map(|from| (points[from + 1] - points[from]).normalized());
        before.dot(after) < GENTLE_TURN
    };
    let Some(last) = points.len().checked_sub(1) else { return Vec::new() };
    let ends: Vec<usize> = [0].into_iter().chain((1..last).filter(is_corner)).chain([last]).collect();
    let paths = ends.windows(2).map(|pair| Shape::line(points[pair[0]..=pair[1]].to_vec(), stroke));
    paths.chain(ends.iter().map(|&end| Shape::circle_filled(points[end], 0.5 * stroke.width, stroke.color))).collect()
}

pub fn shapes(points: &[Pos2], pen: Pen, colour: Color32) -> Vec<Shape> {
    match pen {
        Pen::Wide => solid(points, Stroke::new(4.5, colour)),
        Pen::Solid => solid(points, Stroke::new(2.2, colour)),
        Pen::Thin => solid(points, Stroke::new(1.1, colour)),
        Pen::Dashed => Shape::dashed_line(points, Stroke::new(1.8, colour), 6.0, 3.5),
        Pen::Dotted => Shape::dotted_line(points, colour, 5.0, 1.3),
        Pen::Guide => Shape::dashed_line(points, Stroke::new(1.0, colour), 3.0, 3.0),
        Pen::Dots => points.iter().map(|&point| Shape::circle_filled(point, 4.0, colour)).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use eframe::egui::epaint::{Mesh, TessellationOptions, Tessellator};
    use eframe::egui::pos2;

    /// Whether the shapes cover both edges of every piece of the line, half way along.
    fn keeps_its_width(points: &[Pos2], shapes: Vec<Shape>) -> bool {
        let options = TessellationOptions { feathering: false, ..Default::default() };
        let (mut tessellator, mut mesh) = (Tessellator::new(1.0, options, [1, 1], Vec::new()), Mesh::default());
        shapes.into_iter().for_each(|shape| tessellator.tessellate_shape(shape, &mut mesh));
        let is_covered = |point: Pos2| {
            mesh.indices.chunks(3).any(|triangle| {
                let corner = |index: usize| mesh.vertices[triangle[index % 3] as usize].pos;
                let sides =
                    [0, 1, 2].map(|index| (corner(index + 1) - corner(index)).rot90().dot(point - corner(index)));
                sides.iter().all(|&side| side > 0.0) || sides.iter().all(|&side| side < 0.0)
            })
        };
        points.windows(2).all(|pair| {
            let across = 0.9 * (pair[1] - pair[0]).normalized().rot90();
            [across, -across].into_iter().all(|offset| is_covered(pair[0].lerp(pair[1], 0.45) + offset))
        })
    }

    #[test]
    fn a_steep_zigzag_keeps_its_width() {
        let points = [(0.0, 100.0), (40.0, 100.0), (44.0, 0.0), (52.0, 150.0), (60.0, 5.0)].map(|(x, y)| pos2(x, y));
        assert!(keeps_its_width(&points, shapes(&points, Pen::Solid, Color32::RED)));
        assert!(!keeps_its_width(&points, shapes(&points, Pen::Thin, Color32::RED)));
    }

    #[test]
    fn a_line_is_cut_at_the_edges() {
        assert_eq!(cropped(&[[-1.0, 0.0], [3.0, 4.0]]), [[0.0, 1.0], [1.0, 2.0]]);
    }
}
