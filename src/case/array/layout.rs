//! Which axis of an array is which. Each gets a letter: x, y, z, c for the components, or t for frames in time.

use super::contents::shape_text;
use crate::case::keys::typed_axes;
use crate::physics::Shape;
use ndarray::{Array3, ArrayD, Axis, Dimension, Slice};

/// Differences below this share of a field are round-off, which must not hide that the field is planar.
const ROUND_OFF: f64 = 1e-11;
/// Stands for an axis of length 1 that means nothing.
pub const SPARE: char = '_';
/// The squares of larger values overflow when they are summed.
const MAX_VALUE: f64 = 1e100;

pub fn parse_axes(text: &str) -> Result<String, String> {
    let axes: String = text.to_lowercase().chars().filter(|letter| !", ".contains(*letter)).collect();
    match axes.chars().all(|letter| "cxyzt".contains(letter) && axes.matches(letter).count() == 1) && !axes.is_empty() {
        true => Ok(axes),
        false => {
            Err(format!("axes names each axis of the array once, by x, y, z, c or t, as in \"cxy\"; not \"{text}\""))
        }
    }
}

pub fn parse_frame(text: &str) -> Result<i64, String> {
    let whole = text.trim().parse::<f64>().ok().filter(|frame| frame.fract() == 0.0);
    whole.map(|frame| frame as i64).ok_or_else(|| format!("frame is a whole number, from 0; not \"{text}\""))
}

/// The letters of each of `count` arrays of these `lengths` that are the components of a field of this `shape`, or
/// those of the one array that is all of it.
pub fn axes_of_parts(lengths: &[usize], count: usize, shape: Shape, stated: Option<&str>) -> Result<String, String> {
    if count > 1 && typed_axes(shape, count).is_none() {
        return Err(format!("is given with {count} names, and this field does not have {count} components"));
    } else if count > 1 && stated.is_some_and(|axes| axes.contains('c')) {
        return Err("is given with a name for each component, so its axes have no c".into());
    }
    let shape = if count > 1 { Shape::Scalar } else { shape };
    axes_of(lengths, shape, stated).map_err(|cause| {
        let ends = [0, lengths.len().saturating_sub(1)].into_iter().filter(|_| stated.is_none() && lengths.len() > 2);
        let is_long = |index: &usize| lengths[*index] > 3;
        // There are usually fewer frames than points.
        let framed =
            ends.filter(is_long).filter_map(|index| Some((lengths[index], with_time_at(index, lengths, shape)?)));
        match framed.min() {
            Some((_, axes)) => {
                format!("{cause}. If one axis is time, pick a frame, as with axes = \"{axes}\", frame = 0")
            }
            None => cause,
        }
    })
}

/// The letters of an array if its axis `index` is time, and the rest is a field of this `shape`.
pub fn with_time_at(index: usize, lengths: &[usize], shape: Shape) -> Option<String> {
    let mut rest = lengths.to_vec();
    rest.remove(index);
    let mut axes = axes_of(&rest, shape, None).ok().filter(|axes| !axes.contains(SPARE))?;
    axes.insert(index, 't');
    Some(axes)
}

/// The letters of an array of these `lengths` that holds a field of this `shape`.
fn axes_of(lengths: &[usize], shape: Shape, stated: Option<&str>) -> Result<String, String> {
    let fault = |cause: &str| Err(format!("has the shape {}{cause}", shape_text(lengths)));
    let spare = lengths
        .iter()
        .take(lengths.len().saturating_sub(stated.map_or(0, str::len).max(4)))
        .take_while(|&&length| length == 1)
        .count();
    let fits = |axes: &&str| {
        let length = |letter: char| axes.find(letter).map_or(1, |index| lengths[spare + index]);
        // One or two components of a vector describe a planar flow.
        let is_flat_enough = || shape == Shape::Scalar || length('c') == 3 || length('z') == 1 || stated.is_some();
        axes.len() == lengths.len() - spare && typed_axes(shape, length('c')).is_some() && is_flat_enough()
    };
    let layouts: &[&str] = match (&stated, shape) {
        (Some(stated), _) => std::slice::from_ref(stated),
        (None, Shape::Scalar) => &["yx", "zyx", "czyx", "zyxc"],
        (None, _) => &["yx", "cyx", "yxc", "czyx", "zyxc"],
    };
    let has_few = |length: Option<&usize>| matches!(length, Some(2 | 3));
    match &layouts.iter().copied().filter(fits).collect::<Vec<_>>()[..] {
        _ if lengths.contains(&0) => fault(", with no values"),
        ["zyx"] if stated.is_none() && (has_few(lengths.first()) || has_few(lengths.last())) => {
            fault(", like that of a vector; if it is one value a point, add axes = \"zyx\"")
        }
        [axes] => Ok(SPARE.to_string().repeat(spare) + axes),
        [first, second, ..] => {
            fault(&format!(", which leaves doubt where the components are; add axes = \"{first}\" or \"{second}\""))
        }
        [] if stated.is_some() => fault(&format!(", which does not fit axes = \"{}\" for this field", layouts[0])),
        [] => fault(match shape {
            Shape::Scalar => ", but a scalar has the shape (z, y, x) or (y, x)",
            Shape::Polar => {
                ", but this field has (3, z, y, x), or (2, y, x) if planar, with its components first or last"
            }
            Shape::Axial => ", but this field has (3, z, y, x) with its components first or last, or (y, x) if planar",
        }),
    }
}

/// `array` with only that `frame` along its axis t, if all the values left can be computed with.
pub fn checked_frame(mut array: ArrayD<f64>, axes: &str, frame: Option<i64>) -> Result<ArrayD<f64>, String> {
    let mut origin = vec![0; array.ndim()];
    match (axes.find('t'), frame) {
        (None, None) => {}
        (None, Some(_)) => return Err("needs a t in its axes for a frame to be picked, as in axes = \"tyx\"".into()),
        (Some(axis), _) => {
            let count = array.len_of(Axis(axis)) as i64;
            let remedy = || format!("has {count} frames; pick one with frame = 0 to {}, or −1 for the last", count - 1);
            origin[axis] =
                frame.filter(|frame| (-count..count).contains(frame)).ok_or_else(remedy)?.rem_euclid(count) as usize;
            array.collapse_axis(Axis(axis), origin[axis]);
        }
    }
    let is_usable = |value: &f64| value.abs() <= MAX_VALUE;
    if !array.iter().all(is_usable)
        && let Some((index, value)) = array.indexed_iter().find(|(_, value)| !is_usable(value))
    {
        let index: Vec<usize> = index.slice().iter().zip(origin).map(|(index, origin)| index + origin).collect();
        let rule =
            if value.is_finite() { format!("the limit is {MAX_VALUE:e}") } else { "every value must be finite".into() };
        return Err(format!("holds {value:e} at the index {index:?}; {rule}"));
    }
    Ok(array)
}

/// The three components by z, y and x, each with length 1 on the axes along which it does not vary.
pub fn components(mut array: ArrayD<f64>, axes: &str, shape: Shape) -> [Array3<f64>; 3] {
    let mut letters: Vec<char> = axes.chars().collect();
    while let Some(index) = letters.iter().position(|letter| [SPARE, 't'].contains(letter)) {
        array = array.remove_axis(Axis(index));
        letters.remove(index);
    }
    let order = ['c', 'z', 'y', 'x'].map(|letter| {
        letters.iter().position(|known| *known == letter).unwrap_or_else(|| {
            array.insert_axis_inplace(Axis(array.ndim()));
            array.ndim() - 1
        })
    });
    let array = array.permuted_axes(&order[..]).into_dimensionality::<ndarray::Ix4>().expect("four letters");
    let negligible = ROUND_OFF * array.fold(0.0, |largest: f64, value| largest.max(value.abs()));
    let mut components = [(); 3].map(|()| Array3::zeros((1, 1, 1)));
    for (&component, mut values) in
        typed_axes(shape, array.len_of(Axis(0))).unwrap_or_default().iter().zip(array.outer_iter())
    {
        for axis in (0..3).map(Axis) {
            let first = values.index_axis(axis, 0);
            let is_alike =
                |slice: ndarray::ArrayView2<f64>| slice.iter().zip(&first).all(|(a, b)| (a - b).abs() <= negligible);
            if values.axis_iter(axis).all(is_alike) {
                values.slice_axis_inplace(axis, Slice::from(..1));
            }
        }
        if values.iter().any(|value| value.abs() > negligible) {
            components[component] = values.as_standard_layout().into_owned();
        }
    }
    components
}
