//! Keeping a flow that the user has stirred or edited, and offering it again after the window or the solver has ended.

use super::Outcome;
use super::kept::{Kept, Surroundings};
use super::shelf::{self, Shelf};
use crate::app::model::session::{Message, Session};
use crate::app::model::view::View;
use crate::case::Case;
use crate::case::input::rounded;
use crate::export::history::Row;
use crate::export::source::Source;
use crate::live::errand::Errand;
use crate::live::job::Job;
use crate::live::{Frame, Wake};
use crate::platform::Instant;
use crate::render::theme::Palette;
use eframe::egui;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// The time between saves while the user changes the flow, and while it merely runs.
const AFTER_A_CHANGE: Duration = Duration::from_secs(1);
const WHILE_RUNNING: Duration = Duration::from_secs(10);
/// A large flow is saved less often, so that keeping it costs no more than about 2 MB a second.
const UNKNOWNS_PER_SECOND: f64 = 125e3;

/// A kept flow that the user may have back.
struct Offer {
    path: PathBuf,
    kept: Kept,
}

impl Offer {
    /// A file that cannot be read stays, for the release that wrote it.
    fn read(path: PathBuf) -> Option<Self> {
        Some(Self { kept: Kept::from_bytes(&shelf::read(&path).ok()?).ok()?, path })
    }
}

/// What the flow looked like when it was last saved.
struct Saved {
    at: Instant,
    cases: Vec<Case>,
    rows: Vec<Row>,
    is_playing: bool,
    probes: usize,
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
    /// What goes with the copy that the solver has been asked for, until it answers.
    copying: Option<Surroundings>,
    saving: Option<Job<()>>,
    has_failed: bool,
    /// As the session last counted them.
    losses: usize,
    searching: Option<Job<Option<Offer>>>,
    offer: Option<Offer>,
    /// The file that was restored, which goes once this window has a newer one.
    restored: Option<PathBuf>,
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
        self.searching.is_some() || self.is_saving()
    }

    #[cfg(target_family = "wasm")]
    pub fn has_offer(&self) -> bool {
        self.offer.is_some()
    }

    /// Saves the flow if that is due. Says why it cannot be kept, the first time.
    pub fn poll(&mut self, context: &egui::Context, session: &mut Session, view: &View) -> Option<Outcome> {
        if let Some(Ok(Some(offer))) = Job::collect(&mut self.searching) {
            self.offer = Some(offer);
        }
        if let Some(cause) = self.follow_save(session).filter(|_| !std::mem::replace(&mut self.has_failed, true)) {
            return Some(Outcome::Message(Message::Failed(format!("this flow cannot be kept for later: {cause}"))));
        }
        let path = &self.shelf.as_ref().filter(|_| !self.is_saving())?.path;
        if std::mem::replace(&mut self.losses, session.losses) != session.losses {
            let path = path.clone();
            self.searching = Some(Job::spawn("recovery", &session.wake, || Ok(Offer::read(path))));
        }
        self.is_touched |= context.input(|input| input.pointer.any_down() || !input.keys_down.is_empty());
        let wait = self.due_in(session.frame.as_ref()?)?;
        if !wait.is_zero() {
            context.request_repaint_after(wait);
            return None;
        }
        self.save(session, Surroundings::of(session, view)).map(Outcome::Errand)
    }

    /// Stops the flow and keeps it as it is, for a window that is closing or has crashed. A page cannot wait for that.
    #[cfg(not(target_family = "wasm"))]
    #[allow(clippy::disallowed_methods)]
    pub fn finish(&mut self, session: &mut Session, view: &View) {
        use crate::live::Command;
        /// How long it waits for the solver to finish its step.
        const PATIENCE: Duration = Duration::from_secs(30);

        if self.shelf.is_none() {
            return;
        }
        let deadline = Instant::now() + PATIENCE;
        let await_save = |recovery: &mut Self, session: &mut Session| {
            while recovery.is_saving() && Instant::now() < deadline {
                session.poll();
                recovery.follow_save(session);
                std::thread::sleep(Duration::from_millis(2));
            }
        };
        let was_playing = session.playing;
        session.send(Command::Play(false));
        await_save(self, session);
        let mut surroundings = Surroundings::of(session, view);
        surroundings.is_playing = was_playing;
        if let Some(errand) = self.save(session, surroundings) {
            session.send(Command::Errand(errand));
        }
        await_save(self, session);
        self.shelf = None;
    }

    fn is_saving(&self) -> bool {
        self.copying.is_some() || self.saving.is_some()
    }

    /// Writes a copy that has come from the solver. Returns why a save failed, if one has.
    fn follow_save(&mut self, session: &mut Session) -> Option<String> {
        let copy = session.kept.take();
        // A solver that has crashed or been replaced never answers.
        let is_over = copy.is_some() || session.is_current() || session.crash.is_some();
        let surroundings = self.copying.take_if(|_| is_over).unwrap_or_default();
        if let Some((bytes, shelf)) = copy.filter(|bytes| !bytes.is_empty()).zip(self.shelf.clone()) {
            self.saving = Some(Job::spawn("recovery", &session.wake, move || shelf.keep(&surroundings.with(&bytes)?)));
        }
        let saved = Job::collect(&mut self.saving)?;
        self.restored.take_if(|_| saved.is_ok()).iter().for_each(|path| shelf::discard(path));
        saved.err()
    }

    /// How long until `frame` is to be saved, unless it has been.
    fn due_in(&self, frame: &Frame) -> Option<Duration> {
        let Some(saved) = &self.saved else { return Some(Duration::ZERO) };
        let interval = if self.is_touched || !frame.playing { AFTER_A_CHANGE } else { WHILE_RUNNING };
        let unknowns: usize = frame.pictures.iter().map(|picture| picture.mesh.unknowns()).sum();
        let interval = interval.max(Duration::from_secs_f64(unknowns as f64 / UNKNOWNS_PER_SECOND));
        let has_changed = saved.rows != frame.rows
            || saved.cases != frame.cases
            || saved.is_playing != frame.playing
            || saved.probes != frame.probes.len();
        has_changed.then(|| interval.saturating_sub(saved.at.elapsed()))
    }

    /// The errand with which a save begins.
    fn save(&mut self, session: &Session, surroundings: Surroundings) -> Option<Errand> {
        let frame = session.frame.as_ref().filter(|_| session.crash.is_none())?;
        self.saved = Some(Saved {
            at: Instant::now(),
            cases: frame.cases.clone(),
            rows: frame.rows.clone(),
            is_playing: frame.playing,
            probes: frame.probes.len(),
        });
        self.is_touched = false;
        self.copying = Some(surroundings);
        Some(Errand::Keep { pristine: self.pristine.clone() })
    }

    /// Shows the offer, if there is one, and returns its runs if the user wants them.
    pub fn show_offer(&mut self, context: &egui::Context) -> Option<Outcome> {
        let answer = ask(context, &self.offer.as_ref()?.kept.runs[0])?;
        let Offer { path, kept } = self.offer.take()?;
        let is_own = self.shelf.as_ref().is_some_and(|shelf| shelf.path == path);
        match answer {
            Answer::Restore => {
                self.restored = (!is_own).then_some(path);
                return Some(Outcome::Kept(kept.into()));
            }
            Answer::Discard if is_own => self.shelf.iter().for_each(|shelf| shelf.clear()),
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
