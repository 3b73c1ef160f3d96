//! What comes with the program.

use super::lesson::{self, Lesson};
use crate::case::{Case, presets};

pub struct Library {
    pub presets: Vec<(&'static str, Case)>,
    pub lessons: Vec<(&'static str, Lesson)>,
}

impl Library {
    pub fn built_in() -> Self {
        Self { presets: presets::all().collect(), lessons: lesson::built_in().collect() }
    }
}
