//! From a curve's points to lines that can be drawn: few enough, and within the frame.

type Point = [f64; 2];

fn between(from: Point, to: Point, share: f64) -> Point {
    [0, 1].map(|side| from[side] + share * (to[side] - from[side]))
}

/// The first and last point, and the lowest and highest in each of so many `intervals`, in their order.
pub fn thin(points: &[Point], intervals: usize) -> Vec<Point> {
    if points.len() <= 2 * intervals {
        return points.into();
    }
    let extremes = points.chunks(points.len().div_ceil(intervals)).flat_map(|chunk| {
        let by_value = |a: &usize, b: &usize| chunk[*a][1].total_cmp(&chunk[*b][1]);
        let lowest = (0..chunk.len()).min_by(by_value).unwrap_or_default();
        let highest = (0..chunk.len()).max_by(by_value).unwrap_or_default();
        [chunk[lowest.min(highest)], chunk[lowest.max(highest)]]
    });
    let mut kept: Vec<Point> = points[..1].iter().copied().chain(extremes).chain(points.last().copied()).collect();
    kept.dedup();
    kept
}

/// The shares of the way from `from` to `to` between which it lies in the box from `min` to `max` (Liang and Barsky).
fn part_inside(from: Point, to: Point, min: Point, max: Point) -> Option<[f64; 2]> {
    let mut entry: f64 = 0.0;
    let mut exit: f64 = 1.0;
    for side in 0..2 {
        let change = to[side] - from[side];
        if change != 0.0 {
            let [at_min, at_max] = [min, max].map(|corner| (corner[side] - from[side]) / change);
            entry = entry.max(at_min.min(at_max));
            exit = exit.min(at_min.max(at_max));
        } else if !(min[side]..=max[side]).contains(&from[side]) {
            return None;
        }
    }
    (entry <= exit).then_some([entry, exit])
}

/// The pieces of a line that lie in the box from `min` to `max`.
pub fn clipped(points: &[Point], min: Point, max: Point) -> Vec<Vec<Point>> {
    let is_inside = |point: &Point| (0..2).all(|side| (min[side]..=max[side]).contains(&point[side]));
    if points.iter().all(is_inside) {
        return if points.is_empty() { Vec::new() } else { vec![points.into()] };
    }
    let mut pieces: Vec<Vec<Point>> = Vec::new();
    for pair in points.windows(2) {
        let Some([entry, exit]) = part_inside(pair[0], pair[1], min, max) else { continue };
        let end = between(pair[0], pair[1], exit);
        match pieces.last_mut() {
            Some(piece) if entry == 0.0 => piece.push(end),
            _ => pieces.push(vec![between(pair[0], pair[1], entry), end]),
        }
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_cut_where_it_leaves_the_box_and_begins_again_where_it_returns() {
        let points = [[-1.0, 0.0], [1.0, 2.0], [2.0, 6.0], [3.0, 6.0], [4.0, 2.0]];
        let pieces = clipped(&points, [0.0, 0.0], [9.0, 4.0]);
        assert_eq!(pieces, [vec![[0.0, 1.0], [1.0, 2.0], [1.5, 4.0]], vec![[3.5, 4.0], [4.0, 2.0]]]);
    }

    #[test]
    fn thinning_keeps_a_spike() {
        let points: Vec<Point> = (0..5000).map(|index| [f64::from(index), f64::from(index == 1234)]).collect();
        let thinned = thin(&points, 100);
        assert!(thinned.len() <= 202 && thinned.contains(&[1234.0, 1.0]));
    }
}
