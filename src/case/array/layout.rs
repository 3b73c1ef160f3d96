//! Which axis of an array is which. Each gets a letter: x, y, z, or c for the components.

use crate::case::keys::typed_axes;
use crate::physics::Shape;
use ndarray::{Array3, ArrayD, Axis, Dimension, Slice};

/// Differences below this share of a field are round-off, which must not hide that the field is planar.
const ROUND_OFF: f64 = 1e-11;
/// Stands for an axis of length 1 that means nothing.
const SPARE: char = '_';

pub fn parse_axes(text: &str) -> Result<String, String> {
    let axes: String = text.to_lowercase().chars().filter(|letter| !", ".contains(*letter)).collect();
    match axes.chars().all(|letter| "cxyz".contains(letter) && axes.matches(letter).count() == 1) && !axes.is_empty() {
        true => Ok(axes),
        false => Err(format!("axes names each axis of the array once, by x, y, z or c, as in \"cxy\"; not \"{text}\"")),
    }
}

/// The letters of an array of these `lengths` that holds a field of this `shape`.
pub fn axes_of(lengths: &[usize], shape: Shape, stated: Option<&str>) -> Result<String, String> {
    let listed = lengths.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
    let fault = |cause: &str| Err(format!("has the shape ({listed}){cause}"));
    let spare = lengths.iter().take(lengths.len().saturating_sub(4)).take_while(|&&length| length == 1).count();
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

/// The three components by z, y and x, each with length 1 on the axes along which it does not vary.
pub fn components(mut array: ArrayD<f64>, axes: &str, shape: Shape) -> Result<[Array3<f64>; 3], String> {
    if let Some(value) = array.iter().find(|value| !value.is_finite()) {
        let index = array.indexed_iter().find(|(_, value)| !value.is_finite()).map(|(index, _)| index.slice().to_vec());
        return Err(format!("holds {value} at the index {:?}; every value must be finite", index.unwrap_or_default()));
    }
    let mut letters: Vec<char> = axes.chars().collect();
    while letters[0] == SPARE {
        array = array.remove_axis(Axis(0));
        letters.remove(0);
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
    Ok(components)
}
