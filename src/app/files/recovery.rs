//! Keeping a flow that the user has stirred or edited, and offering it again after the window or the solver has ended.

use super::Outcome;
use super::shelf::{self, Shelf};
use crate::app::model::session::{Message, Session};
use crate::case::Case;
use crate::case::input::rounded;
use crate::export::checkpoint::Checkpoint;
use crate::export::history::Row;
use crate::export::source::Source;
use crate::live::job::Job;
use crate::live::protocol::Errand;
use crate::live::scene::Run;
use crate::live::{Command, Frame, Wake};
use crate::platform::Instant;
use crate::render::theme::Palette;
use anyhow::Result;
use eframe::egui;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// The time between saves while the user changes the flow, and while it merely runs.
const AFTER_A_CHANGE: Duration = Duration::from_secs(1);
const WHILE_RUNNING: Duration = Duration::from_secs(10);
/// A large flow is saved less often, so that keeping it costs no more than about 2 MB a second.
const UNKNOWNS_PER_SECOND: f64 = 125e3;
/// How long a window that is closing waits for the solver to finish its step.
const PATIENCE: Duration = Duration::from_secs(30);

/// A kept flow that the user may have back.
struct Offer {
    path: PathBuf,
    runs: Vec<Source>,
}

impl Offer {
    /// A file that cannot be read stays, for the release that wrote it.
    fn read(path: PathBuf) -> Option<Self> {
        Some(Self { runs: shelf::read(&path).ok()?, path })
    }
}

/// What the flow looked like when it was last saved.
struct Saved {
    at: Instant,
    cases: Vec<Case>,
    rows: Vec<Row>,
}

#[derive(Default)]
pub struct Recovery {
    /// None if the system has no place for a program's data.
    shelf: Option<Arc<Shelf>>,
    /// The cases that a preset, a file or a lesson gave, which can be had again.
    pristine: Vec<Case>,
    saved: Option<Saved>,
    /// Whether the user has done anything since.
    is_touched: bool,
    saving: Option<Job<bool>>,
    has_failed: bool,
    has_seen_crash: bool,
    searching: Option<Job<Option<Offer>>>,
    offer: Option<Offer>,
    /// The file that was restored, which goes once this window has a newer one.
    restored: Option<PathBuf>,
}

/// Whether `run` is anything but one of the `pristine` cases running its course.
fn is_precious(run: &Run, pristine: &[Case]) -> bool {
    let is_this_run = |case: &Case| {
        let (mut case, now) = (case.clone(), &run.case.settings);
        (case.settings.end_time, case.settings.playback_speed) = (now.end_time, now.playback_speed);
        case == run.case
    };
    let progress = run.simulation.progress();
    progress.stirred || progress.painted || !pristine.iter().any(is_this_run)
}

impl Recovery {
    /// Keeps flows in `folder` from now on, and looks there for that of an earlier window.
    pub fn begin(&mut self, folder: PathBuf, wake: &Wake) {
        self.shelf = Some(Arc::new(Shelf::new(&folder)));
        let search = move || Ok(shelf::left_behind(&folder).into_iter().find_map(Offer::read));
        self.searching = Some(Job::spawn("recovery", wake, search));
    }

    /// Notes that the flows from now on are `cases`, which need no keeping until they are changed.
    pub fn opened(&mut self, cases: &[Case]) {
        self.pristine = cases.to_vec();
    }

    #[cfg(test)]
    pub fn is_busy(&self) -> bool {
        self.searching.is_some() || self.saving.is_some()
    }

    /// Saves the flow if that is due. Says why it cannot be kept, the first time.
    pub fn poll(&mut self, context: &egui::Context, session: &Session) -> Option<Outcome> {
        if let Some(Ok(Some(offer))) = Job::collect(&mut self.searching) {
            self.offer = Some(offer);
        }
        if let Some(cause) = self.collect_save().filter(|_| !std::mem::replace(&mut self.has_failed, true)) {
            return Some(Outcome::Message(Message::Failed(format!("this flow cannot be kept for later: {cause}"))));
        }
        let path = &self.shelf.as_ref().filter(|_| self.saving.is_none())?.path;
        if !std::mem::replace(&mut self.has_seen_crash, session.crash.is_some()) && self.has_seen_crash {
            let path = path.clone();
            self.searching = Some(Job::spawn("recovery", &session.wake, || Ok(Offer::read(path))));
        }
        self.is_touched |= context.input(|input| input.pointer.any_down() || !input.keys_down.is_empty());
        let wait = self.due_in(session.frame.as_ref()?)?;
        if !wait.is_zero() {
            context.request_repaint_after(wait);
            return None;
        }
        self.save(session).map(Outcome::Errand)
    }

    /// Stops the flow and keeps it as it is, for a window that is closing or has crashed.
    pub fn finish(&mut self, session: &mut Session) {
        if self.shelf.is_none() {
            return;
        }
        let deadline = Instant::now() + PATIENCE;
        session.send(Command::Play(false));
        self.await_save(session, deadline);
        if let Some(errand) = self.save(session) {
            session.send(Command::Errand(errand));
        }
        self.await_save(session, deadline);
        self.shelf = None;
    }

    fn await_save(&mut self, session: &mut Session, deadline: Instant) {
        while self.saving.is_some() && Instant::now() < deadline {
            // The solver would wait if its events were left unread.
            session.poll();
            self.collect_save();
            std::thread::sleep(Duration::from_millis(2));
        }
    }

    /// Returns why the save failed, if it has.
    fn collect_save(&mut self) -> Option<String> {
        let saved = Job::collect(&mut self.saving)?;
        self.restored.take_if(|_| saved == Ok(true)).iter().for_each(|path| shelf::discard(path));
        saved.err()
    }

    /// How long until `frame` is to be saved, unless it has been.
    fn due_in(&self, frame: &Frame) -> Option<Duration> {
        let Some(saved) = &self.saved else { return Some(Duration::ZERO) };
        let interval = if self.is_touched || !frame.playing { AFTER_A_CHANGE } else { WHILE_RUNNING };
        let unknowns: usize = frame.pictures.iter().map(|picture| picture.mesh.unknowns()).sum();
        let interval = interval.max(Duration::from_secs_f64(unknowns as f64 / UNKNOWNS_PER_SECOND));
        (saved.rows != frame.rows || saved.cases != frame.cases).then(|| interval.saturating_sub(saved.at.elapsed()))
    }

    /// The solver thread only copies the runs; another writes them.
    fn save(&mut self, session: &Session) -> Option<Errand> {
        let (shelf, frame, pristine) = (self.shelf.clone()?, session.frame.as_ref()?, self.pristine.clone());
        self.saved = Some(Saved { at: Instant::now(), cases: frame.cases.clone(), rows: frame.rows.clone() });
        self.is_touched = false;
        let (sender, receiver) = crossbeam_channel::bounded::<Vec<Checkpoint>>(1);
        let write = move || receiver.recv().map_or(Ok(false), |copies| shelf.keep(&copies).map(|()| true));
        self.saving = Some(Job::spawn("recovery", &session.wake, write));
        Some(Box::new(move |scene, _| {
            if scene.runs.iter().any(|run| is_precious(run, &pristine)) {
                let copies = scene.runs.iter_mut().map(|run| Checkpoint::of(&run.case, &mut run.simulation));
                // A solve that a newer command cuts short leaves the earlier copy in place.
                copies.collect::<Result<_>>().ok().and_then(|copies| sender.send(copies).ok());
            }
            Ok(None)
        }))
    }

    /// Shows the offer, if there is one, and returns its runs if the user wants them.
    pub fn show_offer(&mut self, context: &egui::Context) -> Option<Outcome> {
        let answer = ask(context, &self.offer.as_ref()?.runs[0])?;
        let Offer { path, runs } = self.offer.take()?;
        let is_own = self.shelf.as_ref().is_some_and(|shelf| shelf.path == path);
        match answer {
            Answer::Restore => {
                self.restored = (!is_own).then_some(path);
                return Some(Outcome::Kept(runs));
            }
            Answer::Discard if is_own => drop(std::fs::remove_file(path)),
            Answer::Discard => shelf::discard(&path),
            Answer::Later => {}
        }
        None
    }
}

#[derive(Clone, Copy)]
enum Answer {
    Restore,
    Discard,
    Later,
}

fn ask(context: &egui::Context, kept: &Source) -> Option<Answer> {
    let contents = |ui: &mut egui::Ui| {
        ui.set_width(300.0);
        let time = rounded(kept.start_time(), 3);
        ui.strong("Your flow was kept as you left it");
        ui.label(format!("{}, at t\u{a0}=\u{a0}{time}", kept.case.name));
        let answers = [
            (Answer::Restore, egui::Button::new("Restore it").fill(Palette::of(ui).accent), "Go on from there."),
            (Answer::Discard, egui::Button::new("Discard"), "Delete the copy that was kept."),
            (Answer::Later, egui::Button::new("Not now"), "Ask again at the next start."),
        ];
        let chosen = |ui: &mut egui::Ui| {
            let clicked =
                answers.map(|(answer, button, tip)| ui.add(button).on_hover_text(tip).clicked().then_some(answer));
            clicked.into_iter().flatten().next()
        };
        ui.horizontal(chosen).inner
    };
    let area = egui::Area::new(egui::Id::unique("kept flow")).anchor(egui::Align2::CENTER_TOP, [0.0, 96.0]);
    area.show(context, |ui| egui::Frame::popup(ui.style()).inner_margin(14).show(ui, contents).inner).inner
}
