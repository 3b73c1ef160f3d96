//! NumPy's .npy format, versions 1 to 3, with real numbers of any usual type, in either byte order.
//!
//! The crates at hand read one type that is known beforehand, and trust the shape before they allocate.

use super::contents::{Contents, Item, unreadable};
use ndarray::{ArrayD, IxDyn, ShapeBuilder};
use std::io::Read;

const MAGIC: &[u8] = b"\x93NUMPY";
const MAX_HEADER: usize = 1 << 16;

pub struct Header {
    pub shape: Vec<usize>,
    fortran_order: bool,
    big_endian: bool,
    width: usize,
    /// From the bytes of a value, as the low ones of a word.
    convert: fn(u64) -> f64,
}

/// IEEE 754 binary16.
fn from_half(bits: u64) -> f64 {
    let exponent = (bits >> 10 & 31) as i32;
    let fraction = (bits & 1023) as f64 / 1024.0;
    let magnitude = match exponent {
        0 => fraction * 2f64.powi(-14),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1.0 + fraction) * 2f64.powi(exponent - 15),
    };
    if bits >> 15 == 1 { -magnitude } else { magnitude }
}

fn converter(code: &str) -> Result<fn(u64) -> f64, String> {
    Ok(match code {
        "f8" => f64::from_bits,
        "f4" => |bits| f32::from_bits(bits as u32).into(),
        "f2" => from_half,
        "i8" => |bits| bits as i64 as f64,
        "i4" => |bits| (bits as i32).into(),
        "i2" => |bits| (bits as i16).into(),
        "i1" => |bits| (bits as i8).into(),
        "u8" | "u4" | "u2" | "u1" | "b1" => |bits| bits as f64,
        _ if code.starts_with('c') => return Err("holds complex numbers; save array.real".into()),
        _ if code.starts_with('O') => return Err("holds Python objects; save one array of numbers".into()),
        _ => return Err(format!("holds values of the type {code}; save array.astype(float)")),
    })
}

/// What follows `key` in a Python dictionary.
fn value_of<'a>(dictionary: &'a str, key: &str) -> Option<&'a str> {
    let (_, rest) = dictionary.split_once(key)?;
    Some(rest.trim_start_matches(['\'', '"', ' ']).strip_prefix(':')?.trim_start())
}

fn parse_shape(text: &str) -> Option<Vec<usize>> {
    let (lengths, _) = text.strip_prefix('(')?.split_once(')')?;
    // Python 2 wrote an L after long integers.
    let lengths = lengths.split(',').map(|length| length.trim().trim_end_matches('L'));
    lengths.filter(|length| !length.is_empty()).map(|length| length.parse().ok()).collect()
}

pub fn open(mut file: impl Read + 'static, size: u64) -> Result<Contents, String> {
    let header = Header::read(&mut file, size)?;
    let item = Item { name: String::new(), shape: Ok(header.shape.clone()) };
    Ok(Contents::new(vec![item], move |_| header.values(&mut file)))
}

impl Header {
    /// For values of the type `code`, such as "f8", whose first index runs fastest.
    pub fn column_major(code: &str, big_endian: bool, shape: Vec<usize>) -> Result<Self, String> {
        let convert = converter(code)?;
        let width = code[1..].parse().expect("a known type ends in its width");
        Ok(Self { shape, fortran_order: true, big_endian, width, convert })
    }

    /// Of all the values.
    pub fn bytes(&self) -> u64 {
        self.shape.iter().fold(self.width as u64, |bytes, &length| bytes.saturating_mul(length as u64))
    }

    /// Leaves `file`, which has `size` bytes, at its first value.
    pub fn read(file: &mut impl Read, size: u64) -> Result<Self, String> {
        let mut taken = 0;
        let mut take = |count: usize| {
            let mut bytes = vec![0; count];
            taken += count as u64;
            file.read_exact(&mut bytes).map(|()| bytes).map_err(|_| format!("is truncated: it has only {size} bytes"))
        };
        let start = take(size.min(MAGIC.len() as u64) as usize)?;
        if !MAGIC.starts_with(&start) {
            return Err("is no array as np.save writes it".into());
        }
        let width = match take(2)?[0] {
            1 => 2,
            2 | 3 => 4,
            version => return Err(format!("has version {version} of the .npy format; spdg reads 1 to 3")),
        };
        let length = take(width)?.iter().rev().fold(0, |length, &byte| length << 8 | usize::from(byte));
        let dictionary = if length <= MAX_HEADER { take(length)? } else { Vec::new() };
        let header = Self::parse(&String::from_utf8_lossy(&dictionary))?;
        match header.bytes().saturating_add(taken) {
            needed if needed > size => Err(format!("is truncated: it has {size} of {needed} bytes")),
            needed if needed < size => {
                Err(format!("has {} bytes after its array, as if several had been saved into it", size - needed))
            }
            _ => Ok(header),
        }
    }

    fn parse(dictionary: &str) -> Result<Self, String> {
        let damaged = || "has a damaged header".to_owned();
        let descr = value_of(dictionary, "descr").ok_or_else(damaged)?;
        if descr.starts_with('[') {
            return Err("holds records with named parts; save np.stack of the parts".into());
        }
        let descr = descr.split(['\'', '"']).nth(1).ok_or_else(damaged)?;
        let code = descr.trim_start_matches(['<', '>', '|', '=']);
        let shape = value_of(dictionary, "shape").and_then(parse_shape).ok_or_else(damaged)?;
        let fortran_order = value_of(dictionary, "fortran_order").ok_or_else(damaged)?.starts_with("True");
        Ok(Self { fortran_order, ..Self::column_major(code, descr.starts_with('>'), shape)? })
    }

    pub fn values(&self, mut file: impl Read) -> Result<ArrayD<f64>, String> {
        let mut values = vec![0.0; self.shape.iter().product()];
        let mut buffer = vec![0; self.width << 13];
        for values in values.chunks_mut(1 << 13) {
            let bytes = &mut buffer[..values.len() * self.width];
            file.read_exact(bytes).map_err(unreadable)?;
            for (value, bytes) in values.iter_mut().zip(bytes.chunks_mut(self.width)) {
                if !self.big_endian {
                    bytes.reverse();
                }
                *value = (self.convert)(bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)));
            }
        }
        ArrayD::from_shape_vec(IxDyn(&self.shape).set_f(self.fortran_order), values).map_err(|error| error.to_string())
    }
}
