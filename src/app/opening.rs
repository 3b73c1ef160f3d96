//! What a window or a link opens.

use super::lesson::Lesson;
use crate::case::comparisons::Comparison;
use crate::export::source::Source;

pub enum Opening {
    Flow(Box<Source>),
    Comparison(&'static Comparison),
    Lesson(Lesson),
}
