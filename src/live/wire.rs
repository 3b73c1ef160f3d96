//! Commands, frames and tasks as bytes, which is how they pass between a page and its workers.
//!
//! Both ends are one program, so this is no stored format. A case travels as its case file.

use crate::case::Case;
use crate::export::checkpoint::Checkpoint;
use crate::export::source::Source;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::Arc;

/// Enough for the cases of a drag that are on their way to the solver and back.
const REMEMBERED_CASES: usize = 24;

thread_local! {
    /// The cases that passed last, under their texts. Every frame names its cases, and reading one takes milliseconds.
    static RECENT: RefCell<VecDeque<(String, Case)>> = RefCell::default();
}

fn remember(text: &str, case: &Case) {
    RECENT.with_borrow_mut(|recent| {
        recent.retain(|(known, _)| known != text);
        recent.push_front((text.into(), case.clone()));
        recent.truncate(REMEMBERED_CASES);
    });
}

/// For when a file that a case may name has changed.
#[cfg(any(test, target_family = "wasm"))]
pub fn forget_cases() {
    RECENT.take();
}

#[cfg(any(test, target_family = "wasm"))]
pub fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("what passes is plain data")
}

#[cfg(any(test, target_family = "wasm"))]
pub fn decode<T: de::DeserializeOwned>(bytes: &[u8]) -> Result<T, String> {
    postcard::from_bytes(bytes).map_err(|error| format!("a message to or from a worker could not be read: {error}"))
}

/// A case is the text of its case file.
impl Serialize for Case {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let text = self.to_stored_toml();
        remember(&text, self);
        serializer.serialize_str(&text)
    }
}

impl<'de> Deserialize<'de> for Case {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        let known = RECENT.with_borrow(|recent| Some(recent.iter().find(|(known, _)| *known == text)?.1.clone()));
        let case = known.map_or_else(|| Case::parse(&text), Ok).map_err(de::Error::custom)?;
        remember(&text, &case);
        Ok(case)
    }
}

/// Its checkpoint is the bytes of that file.
impl Serialize for Source {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut bytes = Vec::new();
        if let Some(checkpoint) = &self.checkpoint {
            checkpoint.write_to(&mut bytes).map_err(ser::Error::custom)?;
        }
        (&self.case, bytes).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Source {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (case, bytes) = <(Case, Vec<u8>)>::deserialize(deserializer)?;
        let checkpoint = (!bytes.is_empty()).then(|| Checkpoint::from_bytes(&bytes).map(Arc::new));
        Ok(Self { case, checkpoint: checkpoint.transpose().map_err(de::Error::custom)? })
    }
}
