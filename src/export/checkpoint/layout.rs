//! The bytes of a checkpoint. All numbers are little-endian.
//!
//! | Bytes | Content |
//! |---|---|
//! | 8 | `SPDGCKPT` |
//! | 4 | the format version |
//! | 3 × 8 | the lengths in bytes of the next three sections |
//! | | JSON: the case file's text, the progress of the run, and the list of named parts |
//! | | f64: nodal values, part by part and component by component, x running fastest |
//! | | f64, in the same section: for each memory of walls and solids, its nodes and then three values for each |
//! | | f64: the same parts in the solver's own coordinates |
//! | 4 | the CRC-32 of everything before |
//!
//! Format 1 has no list: its one part is the vorticity. Format 2 has no sides, solids or memories.

use crate::case::InputError;
use std::io::{self, Write};

pub const MAGIC: &[u8; 8] = b"SPDGCKPT";
pub const PREFIX: usize = 36;
const FORMAT: u32 = 3;

pub fn damaged(cause: impl std::fmt::Display) -> InputError {
    InputError::new(format!("the checkpoint is damaged: {cause}"))
}

/// The format of a file of `size` bytes that starts with `prefix`, and the lengths of its sections.
pub fn read_prefix(prefix: &[u8], size: u64) -> Result<(u32, [usize; 3]), InputError> {
    let fail = |message: String| Err(InputError::new(message));
    if !prefix.starts_with(MAGIC) && !MAGIC.starts_with(prefix) {
        return fail("is not an spdg checkpoint".into());
    }
    let Some(prefix) = prefix.first_chunk::<PREFIX>() else {
        return fail(format!("the checkpoint is truncated: it has only {size} bytes"));
    };
    let format = u32::from_le_bytes(prefix.as_chunks().0[2]);
    let lengths = [0, 1, 2].map(|section| u64::from_le_bytes(prefix[12..].as_chunks().0[section]));
    match lengths.into_iter().fold(PREFIX as u64 + 4, u64::saturating_add) {
        _ if format == 0 => Err(damaged("it has format 0")),
        _ if format > FORMAT => fail(format!(
            "checkpoint format {format} is newer than this spdg, which reads format {FORMAT}; update spdg"
        )),
        expected if expected > size => {
            fail(format!("the checkpoint is truncated or damaged: it has {size} of {expected} bytes"))
        }
        expected if expected < size => Err(damaged(format!("it has {size} bytes, not {expected}"))),
        _ => Ok((format, lengths.map(|length| length as usize))),
    }
}

pub struct Sections<'a> {
    pub format: u32,
    pub header: &'a [u8],
    pub nodal: &'a [u8],
    pub solver: &'a [u8],
}

pub fn read(bytes: &[u8]) -> Result<Sections<'_>, InputError> {
    let (format, [header_length, nodal_length, _]) = read_prefix(bytes, bytes.len() as u64)?;
    let (content, checksum) = bytes.split_at(bytes.len() - 4);
    if crc32fast::hash(content).to_le_bytes() != checksum {
        return Err(damaged("its checksum does not match"));
    }
    let (header, values) = content[PREFIX..].split_at(header_length);
    let (nodal, solver) = values.split_at(nodal_length);
    Ok(Sections { format, header, nodal, solver })
}

/// Takes `count` values from the front of `section`.
pub fn take(section: &mut &[u8], count: usize) -> Result<Vec<f64>, InputError> {
    let bytes =
        section.split_off(..count.saturating_mul(8)).ok_or_else(|| damaged("its values do not fit its mesh"))?;
    let values: Vec<f64> = bytes.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect();
    if values.iter().all(|value| value.is_finite()) { Ok(values) } else { Err(damaged("it holds impossible values")) }
}

pub fn write(mut writer: impl Write, header: &[u8], sections: [&[&[f64]]; 2]) -> io::Result<()> {
    let mut checksum = crc32fast::Hasher::new();
    let mut put = |bytes: &[u8]| {
        checksum.update(bytes);
        writer.write_all(bytes)
    };
    let [nodal, solver] = sections.map(|arrays| arrays.iter().copied().map(size_of_val).sum());
    put(MAGIC)?;
    put(&FORMAT.to_le_bytes())?;
    [header.len(), nodal, solver].into_iter().try_for_each(|length| put(&(length as u64).to_le_bytes()))?;
    put(header)?;
    for chunk in sections.into_iter().flatten().flat_map(|array| array.chunks(1 << 13)) {
        put(chunk.iter().map(|value| value.to_le_bytes()).collect::<Vec<_>>().as_flattened())?;
    }
    writer.write_all(&checksum.finalize().to_le_bytes())
}
