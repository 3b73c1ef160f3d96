//! The public interface of the library.

mod case;
mod error;
mod flow;

pub use error::{Error, ErrorKind};
pub use flow::Flow;
