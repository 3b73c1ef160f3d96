//! Exporting the figure. It is drawn on a thread and a device of its own, so that neither the window nor the flow waits.

use super::write::wrote;
use super::{Outcome, Purpose};
use crate::app::model::session::{Message, Session};
use crate::app::model::view::View;
use crate::live::job::Job;
use crate::render::export::{Animation, DEFAULT_FRAMES, write_png};
use crate::render::offscreen::Offscreen;
use anyhow::{Context, Result};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

#[derive(Default)]
pub struct Rendering {
    job: Option<Job<String>>,
    /// In thousandths.
    done: Arc<AtomicU32>,
}

impl Rendering {
    pub fn progress(&self) -> Option<f32> {
        self.job.as_ref().map(|_| self.done.load(Ordering::Relaxed) as f32 / 1000.0)
    }

    pub fn collect(&mut self) -> Option<Message> {
        Job::collect(&mut self.job).map(|result| result.map_or_else(Message::Failed, Message::Done))
    }

    pub fn spawn(&mut self, session: &Session, write: impl FnOnce() -> Result<String> + Send + 'static) -> Result<()> {
        anyhow::ensure!(self.job.is_none(), "another picture is still being written");
        self.done.store(0, Ordering::Relaxed);
        self.job = Some(Job::spawn("export", &session.wake, write));
        Ok(())
    }

    /// An animation needs the timeline, which the returned errand fetches.
    pub fn start(
        &mut self,
        purpose: Purpose,
        path: PathBuf,
        size: [u32; 2],
        session: &Session,
        view: &View,
        dark: bool,
    ) -> Result<Option<Outcome>> {
        let frame = session.frame.as_ref().context("no flow is running")?;
        let (pictures, span, request) = (frame.pictures.clone(), frame.span, view.request());
        let look = view.look_of(&pictures, dark);
        let (automatic_range, done, wake) = (view.fixed_range.is_none(), self.done.clone(), session.wake.clone());
        let (sender, receiver) = crossbeam_channel::bounded(1);

        let is_animation = purpose == Purpose::Gif;
        anyhow::ensure!(
            !is_animation || span[1] > span[0],
            "let the flow run first: the animation replays the timeline"
        );
        self.spawn(session, move || {
            let mut offscreen = Offscreen::new()?;
            if !is_animation {
                return write_png(&path, &mut offscreen, &pictures, &look, size).map(|()| wrote(&path));
            }
            let timeline = &receiver.recv().context("the run has gone")?;
            let animation = Animation { timeline, span, frames: DEFAULT_FRAMES, request, look, automatic_range, size };
            animation.write_gif(&path, &mut offscreen, |share| {
                done.store((1000.0 * share) as u32, Ordering::Relaxed);
                wake();
            })?;
            Ok(wrote(&path))
        })?;

        Ok(is_animation
            .then(|| Outcome::Errand(Box::new(move |_, timeline| Ok(sender.send(timeline.clone()).ok().and(None))))))
    }
}
