//! Carrying out actions. All commands to the solver thread start here.

use super::actions::{Action, Page, Tab};
use super::files::{Kept, Outcome, command_line};
use super::lesson::{Lesson, Player, Scene};
use super::library::{Opens, SHOWCASE};
use super::model::chart::Chart;
use super::model::editor::Editor;
use super::model::session::Message;
use super::model::study::Study;
use super::model::view::{Tool, View};
use super::panels::gallery::Gallery;
use super::plots::reference::Reference;
use super::state::State;
use super::verbs::Verb;
use crate::case::Case;
use crate::case::comparisons::{self, Comparison};
use crate::export::source::Source;
use crate::live::Command;
use crate::live::dab::Dab;
use crate::sample::quantity::{Part, Quantity};
use eframe::egui;

impl State {
    pub fn perform(&mut self, action: Action, context: &egui::Context) {
        let session = &mut self.session;
        match action {
            Action::Do(verb) => self.obey(verb, context),
            Action::TurnTo(page) => self.turn_to(page),
            Action::OpenFlow(case) => self.open_flow(vec![(*case).into()]),
            Action::CopyLinkTo(site) => {
                self.preferences.site = Some(site);
                self.copy_link(context);
            }
            Action::LeaveEmbedding => self.is_embedded = false,
            Action::Open(Opens::Flow(case)) => self.open_flow(vec![(*case).into()]),
            Action::Open(Opens::Comparison(comparison)) => self.open_comparison(comparison),
            Action::Open(Opens::Lesson(lesson)) => self.begin_lesson(lesson),
            Action::Open(Opens::Lab) => self.turn_to(Page::Lab),
            Action::BeginLesson(lesson) => self.begin_lesson(lesson),
            Action::EndLesson => self.lesson = None,
            Action::Compare(cases) => {
                session.restart(cases, true);
                self.begin_own_comparison();
            }
            Action::Regroup(places) => {
                session.regroup(places);
                self.begin_own_comparison();
            }
            Action::Target(run) => session.target = run,
            Action::Set(key, value) => session.set(key, &value),
            Action::Seek(time) => session.send(Command::Seek(time)),
            Action::Stir(stir) => {
                self.has_stirred = true;
                session.send(Command::Stir(stir));
            }
            Action::Paint(dab) => {
                session.send(Command::Paint(Dab { amount: dab.amount * session.scale_of(dab.field), ..dab }));
                self.view.show_painted(Quantity::Of(dab.field, Part::Normal));
            }
            Action::EditSolids(edit) => session.edit_solids(&edit),
            Action::AbandonSetUp => session.abandon(),
            Action::AbandonFile => self.files.abandon(),
            Action::Recover => session.recover(),
            Action::Replay => session.replay(),
            Action::CloseBlowUp => session.blow_up = None,
            Action::DismissNotice(text) => session.notices.retain(|notice| *notice != text),
            Action::DismissMessage => session.message = None,
            Action::CloseEditor => self.editor = None,
            Action::RemoveReference => self.reference = None,
            Action::Copy(verb, case) => self.copy(verb, &case, context),
            Action::SavePlot(graph, purpose) => self.files.ask_for_plot(purpose, *graph, session),
            Action::File(Outcome::Flow(source)) => self.open_flow(vec![*source]),
            Action::File(Outcome::Kept(kept)) => self.restore(*kept),
            Action::File(Outcome::Lesson(lesson)) => self.begin_lesson(lesson),
            Action::File(Outcome::Reference(reference)) => self.lay_over_plots(reference),
            Action::File(Outcome::Errand(errand)) => session.send(Command::Errand(errand)),
            Action::File(Outcome::Message(message)) => session.message = Some(message),
        }
    }

    fn obey(&mut self, verb: Verb, context: &egui::Context) {
        let session = &mut self.session;
        let view = &mut self.view;
        let preferences = &mut self.preferences;
        match verb {
            Verb::PlayPause | Verb::Step | Verb::Back | Verb::Reset | Verb::Undo | Verb::Redo
                if self.page == Page::Lab || self.gallery.is_some() => {}
            Verb::PlayPause => session.send(Command::Play(!session.playing)),
            Verb::Step => session.send(Command::Step),
            Verb::Back => session.send(Command::Seek(session.frame.as_ref().map_or(0.0, |frame| frame.previous))),
            Verb::Reset => session
                .restart(session.cases.clone(), session.playing || session.has_ended() || session.crash.is_some()),
            Verb::Undo => session.undo(),
            Verb::Redo => session.redo(),
            Verb::Loop => session.send(Command::Loop(!session.loops)),
            Verb::Gallery => self.toggle_gallery(),
            Verb::Showcase => match comparisons::find(SHOWCASE) {
                Ok(comparison) => self.open_comparison(comparison),
                Err(error) => session.message = Some(Message::Failed(error.message)),
            },
            Verb::ToggleControls => self.shows_controls ^= true,
            Verb::ToggleVolume => view.sampling.volume ^= true,
            Verb::UseTool(tool) => {
                view.tool = tool;
                view.sampling.volume &= tool == Tool::Pan;
            }
            Verb::ResetCamera => view.reset_camera(),
            Verb::ToggleMesh => {
                let overlays = &mut view.look.overlays;
                overlays.primal_mesh ^= true;
                overlays.dual_mesh = overlays.primal_mesh;
            }
            Verb::TryChange => {
                if let Some(player) = &mut self.lesson {
                    player.ask_for_change(session);
                }
                self.follow_lesson();
            }
            Verb::NextLessonStep => self.move_in_lesson(1),
            Verb::PreviousLessonStep => self.move_in_lesson(-1),
            Verb::ToggleTheme => preferences.dark ^= true,
            Verb::Present => {
                preferences.presenting ^= true;
                context.send_viewport_cmd(egui::ViewportCommand::Fullscreen(preferences.presenting));
            }
            Verb::ZoomIn => preferences.change_zoom(0.1),
            Verb::ZoomOut => preferences.change_zoom(-0.1),
            Verb::ResetZoom => preferences.zoom = 1.0,
            Verb::Help => self.shows_help ^= true,

            Verb::Study => self.study = session.selected_case().map(Study::of),
            Verb::Edit => self.editor = session.selected_case().map(Editor::of),
            Verb::CopyCase => session.whole_case().iter().for_each(|case| self.copy(verb, case, context)),
            Verb::CopyCommand => {
                session.selected_case().cloned().iter().for_each(|case| self.copy(verb, case, context))
            }
            Verb::CopyLink => self.copy_link(context),
            Verb::SetSite => self.typed_site = Some(preferences.site.clone().unwrap_or_default()),
            Verb::File(purpose) => self.files.ask(purpose, session),
        }
    }

    /// Takes in what other threads have done.
    pub fn listen(&mut self, context: &egui::Context) {
        self.session.poll();
        let frame = self.session.frame.as_ref().filter(|_| self.session.is_current());
        if let Some(picture) = frame.and_then(|frame| frame.pictures.first()) {
            self.view.follow_painted(&picture.quantities);
        }
        self.follow_lesson();
        for outcome in self.files.poll(context, &mut self.session, &self.view) {
            self.perform(Action::File(outcome), context);
        }
    }

    fn follow_lesson(&mut self) {
        let Some(player) = &mut self.lesson else { return };
        player.follow(&self.session, &self.lab);
        if player.make_change(&self.session, &self.lab) {
            self.set_scene();
        }
    }

    /// Tells them what is to be seen now.
    pub fn tell(&mut self) {
        self.session.request(self.view.request());
        if self.page == Page::Lab {
            self.lab.follow(&self.session.wake);
        }
        if let Some(editor) = &mut self.editor {
            editor.follow(self.session.selected_case(), &self.session.wake);
        }
    }

    /// Starts new runs, with the view that suits them.
    fn open_flow(&mut self, sources: Vec<Source>) {
        self.open_flow_playing(sources, true);
    }

    fn open_flow_playing(&mut self, sources: Vec<Source>, is_playing: bool) {
        let runs = |source: &Source| {
            let checkpoint = source.checkpoint.clone();
            source.case.runs().into_iter().map(move |case| Source { case, checkpoint: checkpoint.clone() })
        };
        let sources: Vec<Source> = sources.iter().flat_map(runs).collect();
        let view = View::of(&sources[0].case);
        let fault = view.as_ref().err().map(|error| Message::Failed(format!("the case's [view] is not used: {error}")));
        self.view = view.unwrap_or_default();
        // The flow that opens by itself is there to be touched.
        if self.session.cases.is_empty() && sources[0].case == self.library.presets[0].1 {
            self.view.tool = Tool::Stir;
        }
        self.page = Page::Flow;
        self.session.target = None;
        self.lesson = None;
        self.gallery = None;
        self.comparison = None;
        self.shows_controls = true;
        self.session.request(self.view.request());
        self.session.start(sources, is_playing);
        self.session.message = fault;
        // What comes from the editor is nowhere else to be had.
        self.files.recovery.opened(if self.editor.is_some() { &[] } else { &self.session.cases });
    }

    /// Opens a flow as it was left: with its view, its probes, its plots and its pause.
    fn restore(&mut self, Kept { runs, surroundings }: Kept) {
        let time = runs.iter().map(Source::start_time).fold(0.0, f64::max);
        self.open_flow_playing(runs, surroundings.is_playing);
        if let Some(viewpoint) = surroundings.viewpoint() {
            self.view.apply(&viewpoint).ok();
        }
        self.session.request(self.view.request());
        self.session.inherit(surroundings.past(time));
        self.session.send(Command::RecallProbes(surroundings.probes));
        self.session.send(Command::Play(surroundings.is_playing));
        self.files.recovery.opened(&[]);
    }

    /// The runs are no longer those of a lesson or of a ready-made comparison. The controls act on the last.
    fn begin_own_comparison(&mut self) {
        let runs = self.session.cases.len();
        self.session.target = (runs > 1).then(|| runs - 1);
        self.comparison = None;
        self.lesson = None;
        self.shows_controls = true;
    }

    /// The controls are folded away, since several figures need the room.
    fn open_comparison(&mut self, comparison: &'static Comparison) {
        self.open_flow(comparison.cases().into_iter().map(Into::into).collect());
        self.comparison = Some(comparison);
        self.shows_controls = false;
    }

    /// The flow waits while it is out of sight.
    fn toggle_gallery(&mut self) {
        match self.gallery.take() {
            Some(gallery) if gallery.resumes => self.session.send(Command::Play(true)),
            Some(_) => {}
            None => {
                self.gallery = Some(Gallery::new(self.session.playing));
                if self.session.playing {
                    self.session.send(Command::Play(false));
                }
            }
        }
    }

    /// Leaves any lesson, whose text is about the other page, and lets no flow run unseen.
    fn turn_to(&mut self, page: Page) {
        if self.gallery.is_some() {
            self.toggle_gallery();
        }
        self.lesson.take_if(|_| page != self.page);
        self.page = page;
        match page {
            Page::Lab => self.session.send(Command::Play(false)),
            Page::Flow if self.session.cases.is_empty() => {
                self.open_flow(vec![self.library.presets[0].1.clone().into()])
            }
            Page::Flow => {}
        }
    }

    fn lay_over_plots(&mut self, reference: Reference) {
        let charts = [Chart::Energy, Chart::ENSTROPHY, Chart::Dissipation]
            .into_iter()
            .filter(|chart| reference.curve(*chart).is_some());
        self.view.charts = [Chart::Divergence].into_iter().chain(charts).collect();
        self.session.message = Some(Message::Done(reference.summary()));
        self.reference = Some(reference);
    }

    fn copy(&mut self, verb: Verb, case: &Case, context: &egui::Context) {
        let (what, text) = match verb {
            Verb::CopyCase => ("the case file", case.to_toml()),
            _ => ("the command line", command_line(case, &self.library.presets)),
        };
        context.copy_text(text);
        self.session.message = Some(Message::Done(format!("Copied {what}")));
    }

    fn begin_lesson(&mut self, lesson: Lesson) {
        self.lesson = Some(Player::new(lesson));
        self.gallery = None;
        self.comparison = None;
        self.shows_controls = true;
        self.set_scene();
    }

    /// Past the last step lies the next lesson or, if there is none, the gallery.
    fn move_in_lesson(&mut self, steps: isize) {
        let Some(player) = &mut self.lesson else { return };
        if player.move_by(steps) {
            self.set_scene();
        } else if steps > 0 {
            match self.library.lesson_after(&player.lesson).cloned() {
                Some(following) => self.begin_lesson(following),
                None => self.toggle_gallery(),
            }
        }
    }

    /// Shows the present passage. A change of the view alone leaves the runs as they are.
    fn set_scene(&mut self) {
        let Some(player) = &self.lesson else { return };
        self.tab = Tab::Lesson;
        // A lesson waits for the end of its run.
        self.session.send(Command::Loop(false));
        match player.passage().scene.clone() {
            Scene::Flow { cases, view } => {
                self.page = Page::Flow;
                self.view = *view;
                self.session.target = None;
                self.session.request(self.view.request());
                self.files.recovery.opened(&cases);
                let goes_on = player.change_made().is_some_and(|change| {
                    cases == self.session.cases || (change.continues && self.session.run_on(&cases))
                });
                if !goes_on {
                    self.session.start(cases.into_iter().map(Into::into).collect(), true);
                }
            }
            Scene::Lab { experiment, studies, shows_cells, diagram } => {
                self.page = Page::Lab;
                self.lab.experiment = experiment;
                self.lab.studies = studies;
                self.lab.diagram = diagram;
                self.lab.look = Default::default();
                self.lab.look.overlays.primal_mesh = shows_cells;
                self.session.send(Command::Play(false));
            }
        }
    }
}
