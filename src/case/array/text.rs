//! Arrays as text, such as CSV. Either each line is a row of the grid, as `np.savetxt` and `writematrix` write it,
//! or each line is a point, under a header that names x, y and the values.

use super::contents::{Contents, Item};
use crate::case::table::{first_row, is_comment, names_in, number, numbered_lines, split};
use ndarray::{Array2, ArrayD, ArrayView1, Axis, IxDyn, Slice, s};
use std::collections::BTreeSet;

/// A table with more columns is not taken for a list of points without its header.
const MOST_POINT_COLUMNS: usize = 12;

/// The numbers of a text, with NaN for what is none.
struct Cells {
    values: Array2<f64>,
    /// The first cell of each column that is not a finite number, and the second of the first column.
    faults: Vec<Fault>,
}

struct Fault {
    row: usize,
    column: usize,
    message: String,
}

pub fn open(text: &str) -> Result<Contents, String> {
    let lines = numbered_lines(text);
    let (start, separator) = first_row(&lines).ok_or("has no row of two or more numbers")?;
    let width = split(lines[start].1, separator).len();
    // A first row with a slip in it must not pass for a title.
    let is_row = |&(_, line): &(usize, &str)| {
        let numbers = split(line, separator).iter().filter(|cell| number(cell).is_some_and(f64::is_finite)).count();
        !is_comment(line) && 2 * numbers > width
    };
    let (titles, rows) = lines.split_at(lines[..start].iter().position(is_row).unwrap_or(start));
    let cells = read_cells(rows, separator)?;
    let unmarked = |names: Vec<String>| names.iter().map(|name| name.trim_matches(['#', '%', ' ']).into()).collect();
    let headers = titles.iter().filter_map(|(_, line)| names_in(line, separator, cells.values.ncols()));
    let is_of_points = |names: &Vec<String>| names.iter().filter_map(|name| axis_named(name)).count() >= 2;
    match headers.map(unmarked).find(is_of_points) {
        Some(names) => point_arrays(&names, &cells),
        None => Ok(Contents::of_array(grid_array(cells)?.into_dyn())),
    }
}

fn read_cells(lines: &[(usize, &str)], separator: u8) -> Result<Cells, String> {
    let mut values = Vec::new();
    let mut faults = Vec::new();
    let mut faulty_columns = BTreeSet::new();
    let mut width = None;
    let mut marks = [false; 2];
    for &(line, text) in lines.iter().filter(|(_, text)| !is_comment(text)) {
        let cells = split(text, separator);
        let width = *width.get_or_insert(cells.len());
        if cells.len() != width {
            return Err(format!("line {line} has {} values, and the first row {width}", cells.len()));
        }
        let row = values.len() / width.max(1);
        for (column, cell) in cells.iter().enumerate() {
            let value = number(cell).filter(|value| value.is_finite());
            if value.is_some() {
                marks = [marks[0] || cell.contains(','), marks[1] || cell.contains('.')];
            } else if !faulty_columns.contains(&column) {
                // The corner may be empty, above a column of labels.
                faulty_columns.extend((row + column > 0).then_some(column));
                let cell: String = cell.chars().take(40).collect();
                let message = format!("line {line}, column {}: \"{cell}\" is not a finite number", column + 1);
                faults.push(Fault { row, column, message });
            }
            if marks == [true; 2] {
                return Err(format!("line {line}: \"{cell}\" is ambiguous, as the file has decimal commas and points"));
            }
            values.push(value.unwrap_or(f64::NAN));
        }
    }
    let width = width.unwrap_or(1).max(1);
    let values = Array2::from_shape_vec((values.len() / width, width), values).map_err(|error| error.to_string())?;
    Ok(Cells { values, faults })
}

/// The values by y and x, without the labels that pandas, R and spreadsheets put above and before them.
fn grid_array(Cells { mut values, faults }: Cells) -> Result<Array2<f64>, String> {
    let is_ordered = |labels: ArrayView1<f64>| {
        labels.len() > 2 && (labels.iter().is_sorted_by(|a, b| a < b) || labels.iter().is_sorted_by(|a, b| a > b))
    };
    if values.is_empty() {
        return Err("has no row of numbers".into());
    }
    let has_labels =
        values[(0, 0)].is_nan() && is_ordered(values.slice(s![0, 1..])) && is_ordered(values.slice(s![1.., 0]));
    if let Some(fault) = faults.into_iter().find(|fault| fault.row + fault.column > 0 || !has_labels) {
        return Err(fault.message);
    }
    if has_labels {
        // The labels are coordinates, which may fall.
        let [down, across] = [(values[(1, 0)], values[(2, 0)]), (values[(0, 1)], values[(0, 2)])]
            .map(|(first, second)| if first < second { 1 } else { -1 });
        return Ok(values.slice_move(s![1..;down, 1..;across]));
    }
    if values.ncols() <= MOST_POINT_COLUMNS && is_list_of_points(&values) {
        return Err("seems to list points, one a line; name its columns in a first line such as x,y,w".into());
    }
    let has_fractions = values.iter().any(|value| value.fract() != 0.0);
    for axis in [Axis(0), Axis(1)] {
        let rises_by_one = |index: usize| values.index_axis(axis, index).iter().is_sorted_by(|a, b| *b - *a == 1.0);
        let is_large = values.nrows().min(values.ncols()) > 3;
        if is_large && has_fractions && [0.0, 1.0].contains(&values[(0, 0)]) && rises_by_one(0) && !rises_by_one(1) {
            values.slice_axis_inplace(axis, Slice::from(1..));
        }
    }
    Ok(values)
}

/// Whether the first two or three columns are the coordinates of every point of a grid.
fn is_list_of_points(values: &Array2<f64>) -> bool {
    let counts = values.columns().into_iter().take(3).map(|column| levels(column).len());
    let mut points = counts.take_while(|&count| count > 1).scan(1usize, |points, count| {
        *points = points.saturating_mul(count);
        Some(*points)
    });
    values.nrows() > 2 * values.ncols() && points.next().is_some() && points.any(|points| points == values.nrows())
}

/// The axis that a column such as "x", "Y [m]" or ParaView's "Points:2" holds.
fn axis_named(name: &str) -> Option<usize> {
    let name = name.trim().to_lowercase();
    let word = name.split([' ', '(', '[', '/']).next()?;
    [["x", "points:0"], ["y", "points:1"], ["z", "points:2"]].iter().position(|names| names.contains(&word))
}

/// The distinct values of a column of coordinates, rising.
fn levels(column: ArrayView1<f64>) -> Vec<f64> {
    let mut levels = column.to_vec();
    levels.sort_by(f64::total_cmp);
    let same = 1e-6 * (levels[levels.len() - 1] - levels[0]);
    levels.dedup_by(|later, earlier| *later - *earlier <= same);
    levels
}

/// An array by z, y and x for each column that is no coordinate. The lines may come in any order.
fn point_arrays(names: &[String], Cells { values, faults }: &Cells) -> Result<Contents, String> {
    let is_coordinate = |column: usize| names.get(column).and_then(|name| axis_named(name)).is_some();
    if let Some(fault) = faults.iter().find(|fault| is_coordinate(fault.column)) {
        return Err(fault.message.clone());
    }
    let columns = || names.iter().zip(values.columns());
    let mut shape = Vec::new();
    let mut places = vec![0usize; values.nrows()];
    for axis in [2, 1, 0] {
        let Some((name, column)) = columns().find(|(name, _)| axis_named(name) == Some(axis)) else {
            shape.push(1);
            continue;
        };
        let levels = levels(column);
        let step = (levels[levels.len() - 1] - levels[0]) / (levels.len() - 1).max(1) as f64;
        if (0..).zip(&levels).any(|(index, level)| (level - levels[0] - f64::from(index) * step).abs() > 0.1 * step) {
            return Err(format!("has points that are not evenly spaced in {name}; interpolate them to a uniform grid"));
        }
        for (place, coordinate) in places.iter_mut().zip(column) {
            let index = ((coordinate - levels[0]) / step).round() as usize;
            *place = place.saturating_mul(levels.len()).saturating_add(index);
        }
        shape.push(levels.len());
    }
    let mut lines: Vec<usize> = (0..places.len()).collect();
    lines.sort_by_key(|&line| places[line]);
    let points = shape.iter().fold(1usize, |points, &length| points.saturating_mul(length));
    if points != lines.len() || (0..).zip(&lines).any(|(place, &line)| places[line] != place) {
        let [z, y, x] = [shape[0], shape[1], shape[2]];
        return Err(format!("has {} lines, which do not give each point of a grid of {x}×{y}×{z} once", lines.len()));
    }
    let shape = shape.split_off(usize::from(shape[0] == 1));
    // A column with no name is pandas' count of the lines.
    let is_array = |column: &usize| !is_coordinate(*column) && !names[*column].is_empty();
    let arrays: Vec<usize> = (0..values.ncols()).filter(is_array).collect();
    let item = |&column: &usize| {
        let fault = faults.iter().find(|fault| fault.column == column);
        let shape = fault.map_or(Ok(shape.clone()), |fault| Err(format!("has a gap: {}", fault.message)));
        Item { name: names[column].clone(), shape }
    };
    let items = arrays.iter().map(item).collect();
    let in_order = values.select(Axis(0), &lines);
    Ok(Contents::new(items, move |item| {
        ArrayD::from_shape_vec(IxDyn(&shape), in_order.column(arrays[item]).to_vec()).map_err(|error| error.to_string())
    }))
}
