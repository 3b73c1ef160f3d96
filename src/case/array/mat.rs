//! MATLAB's MAT-files of level 4 and level 5, which `save` writes up to `-v7`.
//!
//! The crates at hand unpack every variable with no bound on its size, and give up the whole file over one that they
//! do not know. Here only the headers are read at first, and the values go the way of a .npy file's.

use super::contents::{Contents, Item, unreadable, within_limit};
use super::npy::Header;
use crate::platform::files::File;
use flate2::bufread::ZlibDecoder;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

const LEVEL_5_HEADER: usize = 128;
/// Of a name or a list of dimensions, in bytes.
const LONGEST_PART: u64 = 4096;
/// The types of the elements that hold a variable.
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
/// The class of strings, tables and function handles, which have no dimensions before their name.
const OPAQUE: u32 = 17;
const COMPLEX_FLAG: u32 = 0x800;
const COMPLEX: &str = "holds complex numbers; save real(…) of it";
const NO_NUMBERS: &str = "is no full array of numbers; save the array by itself, as with save -struct or full(…)";

#[derive(Clone, Copy)]
struct Format {
    is_level_4: bool,
    big_endian: bool,
}

/// What stands before the values of a variable.
struct Variable {
    name: String,
    /// Or why it cannot be a field.
    header: Result<Header, String>,
    /// In the file, from its first byte.
    length: u64,
}

fn format_of(start: &[u8]) -> Option<Format> {
    match start {
        _ if start.starts_with(b"MATLAB") || matches!(start.get(124..128), Some(b"\0\x01IM" | b"\x01\0MI")) => {
            Some(Format { is_level_4: false, big_endian: start.get(126) == Some(&b'M') })
        }
        // The type of the first variable, and further on whether it is complex.
        [0..=52, 0, 0, 0, _, _, _, _, _, _, _, _, 0 | 1, 0, 0, 0, ..] => {
            Some(Format { is_level_4: true, big_endian: false })
        }
        [0, 0, 3 | 4, _, _, _, _, _, _, _, _, _, 0, 0, 0, 0 | 1, ..] => {
            Some(Format { is_level_4: true, big_endian: true })
        }
        _ => None,
    }
}

pub fn is_mat_file(start: &[u8]) -> bool {
    format_of(start).is_some()
}

fn damaged(error: io::Error) -> String {
    format!("is a damaged or truncated MAT-file: {error}")
}

fn invalid(what: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, what)
}

pub fn open(mut file: BufReader<File>, size: u64) -> Result<Contents, String> {
    let mut start = Vec::new();
    file.by_ref().take(LEVEL_5_HEADER as u64).read_to_end(&mut start).map_err(unreadable)?;
    let format = format_of(&start).ok_or("is no MAT-file")?;
    if start.starts_with(b"MATLAB 7.3") {
        return Err("is a MAT-file of version 7.3, which is HDF5; save it again with save('file.mat', '-v7')".into());
    }
    let mut items = Vec::new();
    let mut places = Vec::new();
    let mut place = if format.is_level_4 { 0 } else { LEVEL_5_HEADER as u64 };
    while place < size {
        let (Variable { name, header, length }, _) = format.variable(&mut file, place).map_err(damaged)?;
        // MATLAB keeps the insides of its objects in a variable with no name.
        if !name.is_empty() {
            items.push(Item { name, shape: header.map(|header| header.shape) });
            places.push(place);
        }
        place = place.saturating_add(length);
    }
    if place > size {
        return Err(format!("is truncated: it has {size} of {place} bytes"));
    }
    Ok(Contents::new(items, move |item| {
        let (variable, mut reader) = format.variable(&mut file, places[item]).map_err(damaged)?;
        let values = variable.header?.values(&mut reader)?;
        // The checksum of a compressed variable comes after its padding.
        io::copy(&mut reader.take(16), &mut io::sink()).map_err(damaged).map(|_| values)
    }))
}

impl Format {
    /// The variable at `place`, and a reader at its first value.
    fn variable(self, file: &mut BufReader<File>, place: u64) -> io::Result<(Variable, Box<dyn Read + '_>)> {
        file.seek(SeekFrom::Start(place))?;
        if self.is_level_4 {
            return Ok((self.level_4_variable(file)?, Box::new(file)));
        }
        let Tag { kind, bytes, .. } = self.tag(file)?;
        let mut reader: Box<dyn Read> = match kind {
            MATRIX => Box::new(file.take(bytes)),
            COMPRESSED => Box::new(ZlibDecoder::new(file.take(bytes))),
            _ => return Err(invalid("an element is no variable")),
        };
        if kind == COMPRESSED && self.tag(&mut reader)?.kind != MATRIX {
            return Err(invalid("a compressed element is no variable"));
        }
        Ok((self.level_5_variable(&mut reader, 8 + bytes)?, reader))
    }

    fn level_4_variable(self, reader: &mut impl Read) -> io::Result<Variable> {
        let mut words = [0; 5];
        for word in &mut words {
            *word = self.word(reader)?;
        }
        let [kind, rows, columns, is_complex, name_length] = words;
        let name = take_bytes(reader, name_length.into())?;
        let code = ["f8", "f4", "i4", "i2", "u2", "u1"].get(kind as usize / 10 % 10).ok_or(invalid("unknown type"))?;
        let header = Header::column_major(code, self.big_endian, vec![rows as usize, columns as usize]);
        let header = header.map_err(io::Error::other)?;
        let parts = if is_complex == 0 { 1 } else { 2 };
        Ok(Variable {
            name: String::from_utf8_lossy(&name).trim_end_matches('\0').into(),
            length: header.bytes().saturating_mul(parts).saturating_add(20 + u64::from(name_length)),
            header: match kind % 10 {
                0 if is_complex == 0 => Ok(header),
                0 => Err(COMPLEX.into()),
                _ => Err(NO_NUMBERS.into()),
            },
        })
    }

    fn level_5_variable(self, reader: &mut impl Read, length: u64) -> io::Result<Variable> {
        let flags = self.word(&mut &self.part(reader)?[..])?;
        let class = flags & 0xff;
        let dimensions = if class == OPAQUE { Vec::new() } else { self.part(reader)? };
        let shape = dimensions.chunks_exact(4).map(|mut word| self.word(&mut word).map(|length| length as usize));
        let shape = shape.collect::<io::Result<Vec<usize>>>()?;
        let name = String::from_utf8_lossy(&self.part(reader)?).into_owned();
        let header = match class {
            6..=15 if flags & COMPLEX_FLAG != 0 => Err(COMPLEX.into()),
            6..=15 => self.numbers(self.tag(reader)?, shape),
            _ => Err(NO_NUMBERS.into()),
        };
        Ok(Variable { name, header, length })
    }

    /// Whatever their class, MATLAB stores numbers in the narrowest type that holds them all.
    fn numbers(self, tag: Tag, shape: Vec<usize>) -> Result<Header, String> {
        const CODES: [&str; 14] = ["", "i1", "u1", "i2", "u2", "i4", "u4", "f4", "", "f8", "", "", "i8", "u8"];
        let code = CODES.get(tag.kind as usize).filter(|code| !code.is_empty()).ok_or("has a damaged header")?;
        let header = Header::column_major(code, self.big_endian, shape)?;
        within_limit(header.bytes())?;
        if header.bytes() == tag.bytes { Ok(header) } else { Err("has a damaged header".into()) }
    }

    fn word(self, reader: &mut impl Read) -> io::Result<u32> {
        let mut bytes = [0; 4];
        reader.read_exact(&mut bytes)?;
        Ok(if self.big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) })
    }

    /// An element of up to four bytes has its type and its length in one word.
    fn tag(self, reader: &mut impl Read) -> io::Result<Tag> {
        let first = self.word(reader)?;
        Ok(match first >> 16 {
            0 => Tag { kind: first, bytes: self.word(reader)?.into(), alignment: 8 },
            bytes => Tag { kind: first & 0xffff, bytes: bytes.into(), alignment: 4 },
        })
    }

    /// The content of a short element.
    fn part(self, reader: &mut impl Read) -> io::Result<Vec<u8>> {
        let tag = self.tag(reader)?;
        let mut bytes = take_bytes(reader, tag.bytes.next_multiple_of(tag.alignment))?;
        bytes.truncate(tag.bytes as usize);
        Ok(bytes)
    }
}

/// What stands before each element of level 5.
#[derive(Clone, Copy)]
struct Tag {
    kind: u32,
    bytes: u64,
    /// The content is padded to a multiple of this.
    alignment: u64,
}

fn take_bytes(reader: &mut impl Read, count: u64) -> io::Result<Vec<u8>> {
    if count > LONGEST_PART {
        return Err(invalid("the header of a variable is too long"));
    }
    let mut bytes = vec![0; count as usize];
    reader.read_exact(&mut bytes).map(|()| bytes)
}
