//! The text of a case or a lesson in a link: the format's number, a full stop, and the text.
//!
//! In format 1 that is UTF-8, compressed as zlib (RFC 1950), whose checksum tells a damaged link, and then written in
//! base64url without padding.

use crate::case::document::{self, Entry, LIMIT_MIB, normalise};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

const FORMAT: u32 = 1;
const BEST_COMPRESSION: u8 = 9;
const DAMAGED: &str = "it is cut off or garbled; ask for it again, or for the case as a file";

pub fn pack(text: &str) -> String {
    let compressed = miniz_oxide::deflate::compress_to_vec_zlib(text.as_bytes(), BEST_COMPRESSION);
    format!("{FORMAT}.{}", URL_SAFE_NO_PAD.encode(compressed))
}

pub fn unpack(packed: &str) -> Result<String, String> {
    // Mail programs break long lines.
    let packed: String = packed.split_whitespace().collect();
    let (format, letters) = packed.split_once('.').ok_or(DAMAGED)?;
    match format.parse::<u32>() {
        Ok(FORMAT) => {}
        Ok(newer) if newer > FORMAT => {
            return Err(format!("its format {newer} is newer than this spdg, which reads format {FORMAT}"));
        }
        _ => return Err(DAMAGED.into()),
    }
    let compressed = URL_SAFE_NO_PAD.decode(letters.trim_end_matches(['=', '.'])).map_err(|_| DAMAGED)?;
    let bytes =
        decompress_to_vec_zlib_with_limit(&compressed, (LIMIT_MIB as usize) << 20).map_err(|error| {
            match error.status {
                TINFLStatus::HasMoreOutput => {
                    format!("it unpacks to more than the limit of {LIMIT_MIB} MiB for a case")
                }
                _ => DAMAGED.into(),
            }
        })?;
    String::from_utf8(bytes).map_err(|_| DAMAGED.into())
}

/// Whether `text` is a lesson rather than a case. Either is refused if it names a file: a link cannot carry one, and
/// one from a stranger must not make this program read any.
pub fn is_lesson(text: &str) -> Result<bool, String> {
    let document = document::parse(text).map_err(|error| error.to_string())?;
    let sections = document.entries().unwrap_or_default();
    let is_step = |section: &&Entry| normalise(&section.key) == "step";
    let names_a_case = |step: &Entry| inner(step).any(|entry| normalise(&entry.key) == "case");
    let mut values = sections.iter().flat_map(inner);
    if sections.iter().filter(is_step).any(names_a_case) || values.any(names_a_file) {
        return Err("a link cannot carry the files that this names; hand it out together with them".into());
    }
    Ok(sections.iter().any(|section| is_step(&section)))
}

/// The entries of a table, or of the tables in a list.
fn inner(entry: &Entry) -> impl Iterator<Item = &Entry> {
    entry.items().iter().flat_map(|item| item.entries().unwrap_or_default())
}

fn names_a_file(value: &Entry) -> bool {
    inner(value).any(|entry| normalise(&entry.key) == "file" || names_a_file(entry))
}
