//! Exporting the figure, which is drawn on a device of its own.

use super::background::Background;
use super::options::Options;
use super::{Outcome, Purpose};
use crate::app::model::session::Session;
use crate::app::model::view::View;
use crate::live::job::Task;
use crate::live::timeline::Timeline;
use crate::platform::files::hand_over;
use crate::render::Look;
use crate::render::export::{Animation, write_png};
use crate::render::film::{Format, Length, Numbering};
use crate::render::mp4::{NEEDS_FFMPEG, find_ffmpeg};
use crate::render::offscreen::Offscreen;
use crate::sample::{Picture, Request};
use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::sync::Arc;

/// The figure as it is on screen, to be written as a PNG.
#[derive(Serialize, Deserialize)]
pub struct Still {
    path: PathBuf,
    pictures: Vec<Arc<Picture>>,
    look: Look,
    size: [u32; 2],
}

impl Task for Still {
    type Output = String;

    fn run(self, _: &dyn Fn(f64)) -> Result<String> {
        write_png(&self.path, &mut Offscreen::new()?, &self.pictures, &self.look, self.size)?;
        Ok(hand_over(&self.path))
    }
}

/// An [`Animation`] with a timeline of its own, and where it is to be written.
#[derive(Serialize, Deserialize)]
pub struct Film {
    path: PathBuf,
    format: Format,
    length: Length,
    timeline: Timeline,
    span: [f64; 2],
    request: Request,
    look: Look,
    automatic_range: bool,
    size: [u32; 2],
}

impl Task for Film {
    type Output = String;

    fn run(self, report: &dyn Fn(f64)) -> Result<String> {
        let Self { path, format, length, timeline, span, request, look, automatic_range, size } = self;
        let animation = Animation { timeline: &timeline, span, length, request, look, automatic_range, size };
        animation.write(format, &path, &mut Offscreen::new()?, report)?;
        let leftovers = Numbering::of(&path).leftovers(length.frames).filter(|_| format == Format::Pngs);
        Ok(hand_over(&path) + &leftovers.map_or(String::new(), |notice| format!("; {notice}")))
    }
}

pub fn export(
    background: &mut Background,
    purpose: Purpose,
    path: PathBuf,
    options: &Options,
    session: &Session,
    view: &View,
    dark: bool,
) -> Result<Option<Outcome>> {
    let frame = session.frame.as_ref().context("no flow is running")?;
    let look = view.look_of(&frame.pictures, dark);
    let size = options.picture_size()?;
    let Some(format) = purpose.film() else {
        return background.start(session, Still { path, pictures: frame.pictures.clone(), look, size }).map(|()| None);
    };
    anyhow::ensure!(format != Format::Mp4 || find_ffmpeg().is_some(), NEEDS_FFMPEG);
    let length = options.film_length(format)?;
    let span = frame.span;
    anyhow::ensure!(span[1] > span[0], "let the flow run first: the animation replays the timeline");
    let request = view.request();
    let automatic_range = view.fixed_range.is_none();
    background
        .replay(move |timeline| Film { path, format, length, timeline, span, request, look, automatic_range, size })
        .map(Some)
}
