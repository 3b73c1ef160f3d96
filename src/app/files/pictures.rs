//! Exporting the figure, which is drawn on a device of its own.

use super::background::Background;
use super::write::wrote;
use super::{Outcome, Purpose};
use crate::app::model::session::Session;
use crate::app::model::view::View;
use crate::render::export::{Animation, DEFAULT_FRAMES, write_png};
use crate::render::offscreen::Offscreen;
use anyhow::{Context, Result};
use std::path::PathBuf;

pub fn export(
    background: &mut Background,
    purpose: Purpose,
    path: PathBuf,
    size: [u32; 2],
    session: &Session,
    view: &View,
    dark: bool,
) -> Result<Option<Outcome>> {
    let frame = session.frame.as_ref().context("no flow is running")?;
    let (pictures, span, request) = (frame.pictures.clone(), frame.span, view.request());
    let (look, automatic_range) = (view.look_of(&pictures, dark), view.fixed_range.is_none());
    if purpose == Purpose::Png {
        let write = move || write_png(&path, &mut Offscreen::new()?, &pictures, &look, size).map(|()| wrote(&path));
        return background.spawn(session, write).map(|()| None);
    }
    anyhow::ensure!(span[1] > span[0], "let the flow run first: the animation replays the timeline");
    let errand = background.replay(session, move |timeline, report| {
        let animation = Animation { timeline, span, frames: DEFAULT_FRAMES, request, look, automatic_range, size };
        animation.write_gif(&path, &mut Offscreen::new()?, report).map(|_| wrote(&path))
    });
    errand.map(Some)
}
