//! Making and changing a case.

use super::error::Error;
use crate::case::array::PLACEMENTS;
use crate::case::input::choose;
use crate::case::{Case, presets};
use ndarray::{ArrayView, Dimension};
use std::fmt::Display;
use std::path::Path;

impl Case {
    /// One of the cases that `spdg presets` lists.
    pub fn preset(name: &str) -> Result<Self, Error> {
        presets::load(name).map_err(Error::input)
    }

    /// The case that the text of a case file describes.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Self::parse(text).map_err(Error::input)
    }

    /// Reads a case file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read(path.as_ref()).map_err(Error::input)
    }

    /// Changes a setting, with the key and value that `[settings]` in a case file would have.
    pub fn set(&mut self, key: &str, value: impl Display) -> Result<(), Error> {
        self.set_setting(key, &value.to_string()).map_err(Error::refusal)
    }

    /// Starts `field`, a key of `[initial]` such as `velocity` or `dye`, from values on a uniform grid over the box.
    ///
    /// Four axes are component, z, y and x, as [`Flow::sample`](crate::Flow::sample) gives them. Fewer are read as those
    /// of a file would be. `points` is `centres`, `corners` or `both-ends`. Any exact solution that this outdates is
    /// dropped. Set `cells` afterwards, since one count is for the axes on which the flow then depends.
    ///
    /// The values are in no file, so the text of [`Self::to_toml`] cannot start the flow. A checkpoint continues it.
    pub fn set_initial<D: Dimension>(
        &mut self,
        field: &str,
        values: ArrayView<f64, D>,
        points: &str,
    ) -> Result<(), Error> {
        let placement = choose("points", points, PLACEMENTS).map_err(Error::refusal)?;
        *self = self.clone().with_array(field, values.to_owned().into_dyn(), placement).map_err(Error::input)?;
        Ok(())
    }
}
