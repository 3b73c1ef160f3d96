//! Telling the format of a file, by its first bytes.

use super::contents::{Contents, require_memory, unreadable, within_limit};
use super::{mat, npy, npz, picture, text};
use crate::case::input::decode;
use crate::platform::files;
use ndarray::{Array2, ArrayD, Axis};
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

/// Those of files that can only be fields. A table may also be a reference curve.
pub const EXTENSIONS: &[&str] = &["npy", "npz", "mat", "png"];
const TABLE_EXTENSIONS: &[&str] = &["csv", "tsv", "txt", "dat"];
const UNKNOWN: &str = "is none of the kinds that can hold a field: .npy, .npz, .mat, CSV and PNG";

pub fn open(path: &Path) -> Result<Contents, String> {
    let size = files::size(path).map_err(unreadable)?.ok_or("is not a regular file")?;
    within_limit(size)?;
    let mut file = BufReader::new(files::open(path).map_err(unreadable)?);
    match file.fill_buf().map_err(unreadable)? {
        [] => Err("is empty".into()),
        [0x93] | [0x93, b'N', ..] => npy::open(file, size),
        [b'P', b'K', 3 | 5, 4 | 6, ..] => npz::open(file),
        [0x89, b'P', b'N', b'G', ..] => picture::open(file),
        [0x89, b'H', b'D', b'F', ..] => {
            Err("is HDF5; save the array with np.save, or in MATLAB or Octave with save -v7".into())
        }
        [0xff, 0xd8, ..] => Err("is a JPEG; save the picture as a PNG".into()),
        start if start.starts_with(b"Octave-1-") || start.starts_with(b"# Created by Octave") => {
            Err("is in Octave's own format; save it with save -v7".into())
        }
        start if mat::is_mat_file(start) => mat::open(file, size),
        _ => {
            // The bytes, the text, and at most a number for every two characters, twice.
            require_memory(11.0 * size as f64)?;
            let mut bytes = Vec::new();
            file.read_to_end(&mut bytes).map_err(unreadable)?;
            text::open(&decode(&bytes).map_err(|_| UNKNOWN)?)
        }
    }
}

/// That of a picture, or any other single array by y and x.
pub fn brightness(path: &Path) -> Result<Array2<f64>, String> {
    open(path)?.values(&[])?.into_dimensionality().map_err(|_| "is no picture, nor an array with two axes".into())
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

/// Whether a file that was opened with no word on its purpose is meant as a field.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub fn is_field_file(path: &Path) -> bool {
    /// A table of curves seldom has this many columns.
    const FEWEST_COLUMNS: usize = 8;
    let holds_a_grid = |contents: Contents| {
        let is_named = contents.items.iter().any(|item| !item.name.is_empty());
        // The first column of a table of curves is the time, which rises.
        let is_grid = |values: ArrayD<f64>| {
            values.shape()[1] >= FEWEST_COLUMNS && !values.index_axis(Axis(1), 0).iter().is_sorted_by(|a, b| a < b)
        };
        is_named || contents.values(&[]).is_ok_and(is_grid)
    };
    has_extension(path, EXTENSIONS) || (has_extension(path, TABLE_EXTENSIONS) && open(path).is_ok_and(holds_a_grid))
}
