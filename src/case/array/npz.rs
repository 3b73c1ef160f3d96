//! NumPy's .npz format: a zip archive of .npy files, compressed or not.

use super::contents::{Contents, Item, within_limit};
use super::npy::Header;
use crate::platform::files::File;
use std::io::{BufReader, Read};
use zip::ZipArchive;

type Archive = ZipArchive<BufReader<File>>;

fn damaged(error: impl std::fmt::Display) -> String {
    format!("is a damaged or truncated .npz archive: {error}")
}

/// The header of a member, and a reader at its first value.
fn member(archive: &mut Archive, index: usize) -> Result<(Header, impl Read), String> {
    let mut member = archive.by_index(index).map_err(damaged)?;
    let size = member.size();
    within_limit(size)?;
    Ok((Header::read(&mut member, size)?, member))
}

pub fn open(file: BufReader<File>) -> Result<Contents, String> {
    let mut archive = ZipArchive::new(file).map_err(damaged)?;
    let mut items = Vec::new();
    let mut indices = Vec::new();
    for index in 0..archive.len() {
        let Some(name) = array_name(&archive, index) else { continue };
        items.push(Item { name, shape: member(&mut archive, index).map(|(header, _)| header.shape) });
        indices.push(index);
    }
    if items.is_empty() {
        return Err("is a zip archive with no .npy array in it; save the array with np.savez, or a sheet as CSV".into());
    }
    Ok(Contents::new(items, move |item| {
        let (header, mut reader) = member(&mut archive, indices[item])?;
        let values = header.values(&mut reader)?;
        // The checksum is tested at the end of the member.
        reader.read(&mut [0]).map_err(damaged).map(|_| values)
    }))
}

fn array_name(archive: &Archive, index: usize) -> Option<String> {
    Some(archive.name_for_index(index)?.ok()?.strip_suffix(".npy")?.to_owned())
}
