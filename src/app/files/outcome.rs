//! What opening or writing a file leads to.

use super::kept::Kept;
use crate::app::lesson::Lesson;
use crate::app::model::session::Message;
use crate::app::plots::reference::Reference;
use crate::export::source::Source;
use crate::live::errand::Errand;

/// What the rest of the window is to do about a file.
pub enum Outcome {
    Flow(Box<Source>),
    /// The runs that were kept when a window or the solver ended.
    Kept(Box<Kept>),
    Lesson(Lesson),
    Reference(Reference),
    /// Work for the solver thread.
    Errand(Errand),
    Message(Message),
}
