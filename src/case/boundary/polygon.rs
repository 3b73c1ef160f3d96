//! The outline of a polygon: from an aerofoil file in Selig's or Lednicer's form, a CSV file, or a NACA number.

use crate::case::input::{InputError, rounded};
use crate::case::table::{self, Table};
use std::f64::consts::PI;

pub const MAX_VERTICES: usize = 5000;
/// A loop that an outline makes by crossing itself is harmless below this share of its area, as at a trailing edge.
const HARMLESS_LOOP: f64 = 0.01;
/// The intervals along each surface of a NACA section.
const NACA_INTERVALS: usize = 60;

pub type Vertex = [f64; 2];

/// The vertices in the text of a file.
pub fn parse(text: &str) -> Result<Vec<Vertex>, InputError> {
    // Some plotters add the camber line and the chord below the outline.
    let outline = text.lines().take_while(|line| !line.trim_start().to_lowercase().starts_with("camber line"));
    let unfenced = outline.map(|line| if line.trim_start().starts_with("```") { "" } else { line });
    let text = unfenced.collect::<Vec<_>>().join("\n");
    check_title(&text)?;
    let table = Table::parse(&text)?;
    let [xs, ys] = coordinate_columns(&table).map_err(InputError::new)?.map(|column| &table.columns[column].values);
    let rows: Vec<Vertex> = xs.iter().zip(ys).map(|(&x, &y)| [x, y]).collect();
    checked(from_lednicer(&rows).map_err(InputError::new)?.unwrap_or(rows)).map_err(InputError::new)
}

/// A first point that is damaged would pass for a title, and the polygon would lose a corner without a word.
fn check_title(text: &str) -> Result<(), InputError> {
    let lines = table::numbered_lines(text);
    let Some((first, separator)) = table::first_row(&lines) else { return Ok(()) };
    let Some(&(number, title)) = lines[..first].last().filter(|(_, line)| !table::is_comment(line)) else {
        return Ok(());
    };
    let cells = table::split(title, separator);
    let is_number = |cell: &String| table::number(cell).is_some_and(f64::is_finite);
    // Between spaces, a title may well hold a number, as "NACA 2412" does.
    let is_point = match separator {
        b' ' => cells.len() == 2 && cells.iter().all(|cell| table::number(cell).is_some()),
        _ => cells.len() > 1 && cells.iter().any(is_number),
    };
    if is_point { Err(InputError::at_line(number, "this point needs two finite numbers")) } else { Ok(()) }
}

/// The columns named x and y, or else the only two that vary.
fn coordinate_columns(table: &Table) -> Result<[usize; 2], String> {
    if let (Some(x), Some(y)) = (table.find(&["x", "x/c"]), table.find(&["y", "y/c"]))
        && x != y
    {
        return Ok([x, y]);
    }
    let varies = |column: &usize| {
        let mut numbers = table.columns[*column].values.iter().filter(|value| value.is_finite());
        numbers.next().is_some_and(|first| numbers.any(|value| value != first))
    };
    match (0..table.columns.len()).filter(varies).collect::<Vec<_>>()[..] {
        [x, y] => Ok([x, y]),
        [] | [_] => Err("its points enclose nothing; a polygon needs three or more that are not on one line".into()),
        ref more => Err(format!("has {} columns of numbers; name two of them x and y in a first row", more.len())),
    }
}

/// Lednicer's form opens with the counts of the two surfaces, each of which then runs from nose to tail.
fn from_lednicer(rows: &[Vertex]) -> Result<Option<Vec<Vertex>>, String> {
    let Some((counts, points)) = rows.split_first() else { return Ok(None) };
    if !counts.iter().all(|count| *count >= 2.0 && count.fract() == 0.0) {
        return Ok(None);
    }
    if counts[0] + counts[1] != points.len() as f64 {
        let is_far_outside = points.len() > 8 && points.as_flattened().iter().all(|value| value.abs() < 1.5);
        let [upper, lower] = counts;
        return match is_far_outside {
            true => Err(format!("announces {upper} and {lower} points for its two surfaces, and has {}", points.len())),
            false => Ok(None),
        };
    }
    let (upper, lower) = points.split_at(counts[0] as usize);
    let chord = upper[upper.len() - 1][0] - upper[0][0];
    let share_a_nose = (upper[0][0] - lower[0][0]).hypot(upper[0][1] - lower[0][1]) < 0.05 * chord;
    Ok(share_a_nose.then(|| upper.iter().rev().chain(lower).copied().collect()))
}

/// `vertices` without repeats, if they make a polygon.
pub fn checked(mut vertices: Vec<Vertex>) -> Result<Vec<Vertex>, String> {
    if let Some(index) = vertices.iter().position(|vertex| !vertex.iter().all(|value| value.abs() < 1e30)) {
        return Err(format!("point {} needs two finite numbers", index + 1));
    }
    vertices.dedup();
    if vertices.len() > 1 && vertices.first() == vertices.last() {
        vertices.pop();
    }
    if vertices.len() > MAX_VERTICES {
        return Err(format!("has {} points; the limit is {MAX_VERTICES}", vertices.len()));
    }
    if let Some(place) = crossing(&vertices) {
        let [x, y] = place.map(|coordinate| rounded(coordinate, 3));
        return Err(format!("its outline crosses itself at ({x}, {y}); list the points in their order around it"));
    }
    if vertices.len() < 3 || area(&vertices) == 0.0 {
        return Err("its points enclose nothing; a polygon needs three or more that are not on one line".into());
    }
    Ok(vertices)
}

/// Twice the signed area of the triangle a, b, c.
fn turn(a: Vertex, b: Vertex, c: Vertex) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// Positive for an anticlockwise outline.
pub fn area(vertices: &[Vertex]) -> f64 {
    0.5 * vertices.windows(2).map(|edge| turn(vertices[0], edge[0], edge[1])).sum::<f64>()
}

/// A point at which two edges cross, and cut off a loop that matters.
fn crossing(vertices: &[Vertex]) -> Option<Vertex> {
    let edge = |index: usize| [vertices[index], vertices[(index + 1) % vertices.len()]];
    let whole = area(vertices);
    for first in 0..vertices.len() {
        let [a, b] = edge(first);
        for second in first + 2..vertices.len() {
            let [c, d] = edge(second);
            if turn(a, b, c) * turn(a, b, d) >= 0.0 || turn(c, d, a) * turn(c, d, b) >= 0.0 {
                continue;
            }
            let share = turn(c, d, a) / (turn(c, d, a) - turn(c, d, b));
            let place = [0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis]));
            let cut_off = area(&[&[place], &vertices[first + 1..=second]].concat());
            let loops = [cut_off.abs(), (whole - cut_off).abs()];
            if loops[0].min(loops[1]) > HARMLESS_LOOP * (loops[0] + loops[1]) {
                return Some(place);
            }
        }
    }
    None
}

/// Whether a ray from `point` crosses the outline an odd number of times.
pub fn contains(vertices: &[Vertex], [x, y]: Vertex) -> bool {
    let mut is_inside = false;
    let mut from = vertices[vertices.len() - 1];
    for &to in vertices {
        if (from[1] > y) != (to[1] > y) && x < from[0] + (y - from[1]) / (to[1] - from[1]) * (to[0] - from[0]) {
            is_inside = !is_inside;
        }
        from = to;
    }
    is_inside
}

/// A section of NACA's four-digit series, such as "NACA 2412", with its nose at the origin and a chord of 1.
pub fn naca(name: &str) -> Option<Vec<Vertex>> {
    let name = name.trim().to_lowercase();
    let digits = name.strip_prefix("naca")?.trim_start_matches([' ', '-', '_']);
    let number: u32 = digits.parse().ok().filter(|number| digits.len() == 4 && number % 100 > 0)?;
    let camber = f64::from(number / 1000) / 100.0;
    let crest = f64::from(number / 100 % 10) / 10.0;
    let thickness = f64::from(number % 100) / 100.0;
    let vertex = |index: usize| {
        let angle = PI * index as f64 / NACA_INTERVALS as f64;
        let x = 0.5 * (1.0 + angle.cos());
        // The last coefficient is the one that closes the trailing edge.
        let half = 5.0 * thickness * (0.2969 * x.sqrt() - x * (0.1260 + x * (0.3516 - x * (0.2843 - 0.1036 * x))));
        let curvature = camber / if x < crest { crest } else { 1.0 - crest }.powi(2);
        let middle = camber - curvature * (x - crest).powi(2);
        let (sin, cos) = (2.0 * curvature * (crest - x)).atan().sin_cos();
        let offset = if index < NACA_INTERVALS { half } else { -half };
        [x - offset * sin, middle + offset * cos]
    };
    Some((0..2 * NACA_INTERVALS).map(vertex).collect())
}
