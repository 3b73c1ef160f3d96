//! Opening and exporting files, by a typed path, the system's dialog or a drop.

use crate::app::App;
use crate::app::actions::Action;
use crate::app::lesson::Lesson;
use crate::app::model::session::Message;
use crate::app::plots::Chart;
use crate::app::plots::reference::Reference;
use crate::app::widgets::{sentence, small};
use crate::case::table::Table;
use crate::export::checkpoint::Checkpoint;
use crate::export::source::Source;
use crate::export::{atomic, npy, vtu};
use crate::live::Command;
use crate::live::job::Job;
use crate::live::scene::Run;
use crate::render::export::{Animation, DEFAULT_FRAMES, parse_size, write_png};
use crate::render::offscreen::Offscreen;
use crate::render::theme::Palette;
use anyhow::{Context, Result};
use eframe::egui;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Open,
    Reference,
    SaveCase,
    Checkpoint,
    History,
    Arrays,
    Vtu,
    Png,
    Gif,
}

impl Purpose {
    /// How the suggested name of a file to write ends; none for a file to read.
    fn ending(self) -> Option<&'static str> {
        Some(match self {
            Self::Open | Self::Reference => return None,
            Self::SaveCase => ".toml",
            Self::Checkpoint => ".spdg",
            Self::History => ".csv",
            Self::Arrays => "-arrays",
            Self::Vtu => ".vtu",
            Self::Png => ".png",
            Self::Gif => ".gif",
        })
    }
}

struct Prompt {
    purpose: Purpose,
    path: String,
    /// Of a picture.
    size: String,
    note: Option<String>,
    is_new: bool,
}

enum Loaded {
    Flow(Box<Source>),
    Lesson(Lesson),
    Reference(Reference),
}

#[derive(Default)]
pub struct Files {
    prompt: Option<Prompt>,
    browsing: Option<Job<Option<PathBuf>>>,
    loading: Option<Job<Loaded>>,
    rendering: Option<Job<String>>,
    /// Of the picture being rendered, in thousandths.
    done: Arc<AtomicU32>,
}

impl Files {
    pub fn is_asking(&self) -> bool {
        self.prompt.is_some()
    }

    #[cfg(test)]
    pub fn is_busy(&self) -> bool {
        self.loading.is_some() || self.rendering.is_some()
    }

    pub fn progress(&self) -> Option<f32> {
        self.rendering.as_ref().map(|_| self.done.load(Ordering::Relaxed) as f32 / 1000.0)
    }
}

/// A path as people paste it: perhaps quoted, perhaps starting with ~.
fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    text.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest))).unwrap_or_else(|| text.into())
}

fn load(path: &Path, as_reference: bool) -> Result<Loaded> {
    anyhow::ensure!(path != Path::new(crate::case::input::STANDARD_INPUT), "the window cannot read standard input");
    let is_table = path.extension().is_some_and(|extension| {
        ["csv", "tsv", "txt", "dat"].iter().any(|table| extension.eq_ignore_ascii_case(table))
    });
    Ok(if as_reference || is_table {
        Loaded::Reference(Reference::new(
            path.file_name().unwrap_or_default().to_string_lossy().into(),
            Table::read(path)?,
        ))
    } else if Lesson::is_lesson_file(path) {
        Loaded::Lesson(Lesson::read(path)?)
    } else {
        let source = Source::open(path)?;
        crate::flow::memory::check(&source.case)?;
        Loaded::Flow(source.into())
    })
}

fn wrote(path: &Path) -> String {
    format!("Wrote {}", std::path::absolute(path).as_deref().unwrap_or(path).display())
}

fn write_fields(purpose: Purpose, path: &Path, Run { case, simulation, .. }: &mut Run) -> Result<()> {
    let (mesh, time) = (case.mesh(), simulation.time());
    match purpose {
        Purpose::Checkpoint => Checkpoint::of(case, simulation)?.write(path),
        Purpose::Vtu => {
            vtu::check(&mesh)?;
            vtu::write(path, &case.name, time, &mesh, simulation.fields()?)
        }
        _ => {
            let samples = mesh.shape().into_iter().max().unwrap_or(1);
            npy::check_samples(&mesh, samples)?;
            atomic::create_folder(path)?;
            npy::write_samples(path, &mesh, simulation.fields()?, samples)?;
            npy::write_nodes(path, &mesh, simulation.fields()?)
        }
    }
}

impl App {
    pub(in crate::app) fn ask_for_path(&mut self, purpose: Purpose) {
        let words = self.selected_case().map_or("flow".into(), |case| case.name.to_lowercase());
        let stem =
            words.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-");
        let path = purpose
            .ending()
            .map_or(String::new(), |ending| format!("{}{ending}", if stem.is_empty() { "flow" } else { &stem }));
        let (width, height) = if purpose == Purpose::Gif { (640, 590) } else { (1520, 1400) };
        let size = format!("{}x{height}", width * self.session.cases.len().max(1));
        self.files.prompt = Some(Prompt { purpose, path, size, note: None, is_new: true });
    }

    pub(in crate::app) fn open_path(&mut self, path: PathBuf, as_reference: bool) {
        self.files.loading = Some(Job::spawn("load", &self.session.wake, move || load(&path, as_reference)));
    }

    pub(in crate::app) fn poll_files(&mut self, context: &egui::Context) {
        if let Some(path) = context.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned())) {
            self.open_path(path, false);
        }
        match Job::collect(&mut self.files.loading) {
            Some(Ok(Loaded::Flow(source))) => self.open_flow(vec![*source]),
            Some(Ok(Loaded::Lesson(lesson))) => self.begin_lesson(lesson),
            Some(Ok(Loaded::Reference(reference))) => {
                let charts = [Chart::Energy, Chart::Enstrophy, Chart::Dissipation]
                    .into_iter()
                    .filter(|chart| reference.curve(*chart).is_some());
                self.view.charts = [Chart::Divergence].into_iter().chain(charts).collect();
                self.session.message = Some(Message::Done(reference.summary()));
                self.reference = Some(reference);
            }
            Some(Err(message)) => self.session.message = Some(Message::Failed(message)),
            None => {}
        }
        if let Some(result) = Job::collect(&mut self.files.rendering) {
            self.session.message = Some(result.map_or_else(Message::Failed, Message::Done));
        }
        if let (Some(result), Some(prompt)) = (Job::collect(&mut self.files.browsing), &mut self.files.prompt) {
            match result {
                Ok(Some(path)) => (prompt.path, prompt.note) = (path.display().to_string(), None),
                _ => prompt.note = Some("No file was chosen. If no dialog appeared, type the path.".into()),
            }
        }
    }

    fn browse(&mut self, prompt: &Prompt) {
        let (dialog, wake) = (rfd::AsyncFileDialog::new(), &self.session.wake);
        // macOS wants the dialog made on this thread; only the waiting happens on another.
        let chosen: std::pin::Pin<Box<dyn Future<Output = Option<rfd::FileHandle>> + Send>> = match prompt.purpose {
            Purpose::Open | Purpose::Reference => Box::pin(dialog.pick_file()),
            Purpose::Arrays => Box::pin(dialog.pick_folder()),
            _ => Box::pin(
                dialog
                    .set_file_name(typed_path(&prompt.path).file_name().unwrap_or_default().to_string_lossy())
                    .save_file(),
            ),
        };
        self.files.browsing =
            Some(Job::spawn("dialog", wake, || Ok(pollster::block_on(chosen).map(|file| file.path().to_owned()))));
    }

    pub(in crate::app) fn path_dialog(&mut self, context: &egui::Context) {
        let Some(mut prompt) = self.files.prompt.take() else { return };
        let modal = egui::Modal::new(egui::Id::unique("path")).show(context, |ui| self.path_form(ui, &mut prompt));
        match modal.inner {
            Some(true) => match self.carry_out(&prompt, context) {
                Ok(()) => return,
                Err(error) => prompt.note = Some(format!("{error:#}")),
            },
            Some(false) => return,
            None if modal.should_close() => return,
            None => {}
        }
        self.files.prompt = Some(prompt);
    }

    /// Returns whether the user confirmed or cancelled, if either.
    fn path_form(&mut self, ui: &mut egui::Ui, prompt: &mut Prompt) -> Option<bool> {
        let (description, palette) = (Action::File(prompt.purpose).describe(), Palette::of(ui));
        ui.set_width(520.0);
        ui.heading(description.label.trim_end_matches('…'));
        small(ui, description.tooltip, palette.muted);
        let mut is_entered = false;
        let mut field = |ui: &mut egui::Ui, label: &str, text: &mut String, width: f32| {
            let label = ui.add_sized([36.0, 22.0], egui::Label::new(label));
            let response = ui.add(egui::TextEdit::singleline(text).desired_width(width)).labelled_by(label.id);
            is_entered |= response.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
            response
        };
        ui.horizontal(|ui| {
            let path = field(ui, "Path", &mut prompt.path, 370.0);
            if std::mem::take(&mut prompt.is_new) {
                path.request_focus();
            }
            if ui.add_enabled(self.files.browsing.is_none(), egui::Button::new("Browse…")).clicked() {
                self.browse(prompt);
            }
        });
        if matches!(prompt.purpose, Purpose::Png | Purpose::Gif) {
            ui.horizontal(|ui| field(ui, "Size", &mut prompt.size, 120.0));
        }
        let replaces = prompt.purpose.ending().is_some() && typed_path(&prompt.path).exists();
        prompt.note.iter().for_each(|note| drop(small(ui, &sentence(note), palette.danger)));
        if replaces {
            small(ui, "This path exists, and what it holds will be replaced.", palette.warning);
        }
        let verb = if replaces { "Replace" } else { prompt.purpose.ending().map_or("Open", |_| "Write") };
        let buttons = ui.horizontal(|ui| {
            [ui.add(egui::Button::new(verb).fill(palette.accent)).clicked(), ui.button("Cancel").clicked()]
        });
        let [confirmed, cancelled] = buttons.inner;
        // Enter alone never replaces a file.
        (confirmed || cancelled || (is_entered && !replaces)).then_some(!cancelled)
    }

    fn carry_out(&mut self, prompt: &Prompt, context: &egui::Context) -> Result<()> {
        let (purpose, path) = (prompt.purpose, typed_path(&prompt.path));
        anyhow::ensure!(!path.as_os_str().is_empty(), "type a path, or browse for one");
        if purpose.ending().is_none() {
            self.open_path(path, purpose == Purpose::Reference);
            return Ok(());
        }
        let case = self.selected_case().context("no flow is running")?;
        let run = self.target.filter(|&run| run < self.session.cases.len()).unwrap_or(0);
        match purpose {
            Purpose::SaveCase => atomic::write(&path, |writer| Ok(writer.write_all(case.to_toml().as_bytes())?))?,
            Purpose::History => {
                let rows = self.session.histories.get(run).map_or(&[][..], |history| history.rows());
                let first = rows.first().context("there is no history yet")?;
                let mut lines = std::iter::once(first.csv_header()).chain(rows.iter().map(|row| row.csv_line(first)));
                atomic::write(&path, |writer| Ok(lines.try_for_each(|line| writeln!(writer, "{line}"))?))?;
            }
            Purpose::Png | Purpose::Gif => {
                return self.render(purpose, path, parse_size(&prompt.size).map_err(anyhow::Error::msg)?, context);
            }
            _ => {
                self.session.send(Command::Errand(Box::new(move |scene, _| {
                    write_fields(purpose, &path, scene.runs.get_mut(run).context("the run has gone")?)
                        .map(|()| Some(wrote(&path)))
                })));
                return Ok(());
            }
        }
        self.session.message = Some(Message::Done(wrote(&path)));
        Ok(())
    }

    /// Draws on a thread and a device of its own, so that neither the window nor the flow waits.
    fn render(&mut self, purpose: Purpose, path: PathBuf, size: [u32; 2], context: &egui::Context) -> Result<()> {
        anyhow::ensure!(self.files.rendering.is_none(), "another picture is still being written");
        let frame = self.session.frame.as_ref().context("no flow is running")?;
        let (pictures, span, request) = (frame.pictures.clone(), frame.span, self.view.request());
        let look = self.view.look_of(&pictures, context.theme() == egui::Theme::Dark);
        let (automatic_range, done, wake) =
            (self.view.fixed_range.is_none(), self.files.done.clone(), self.session.wake.clone());
        let (sender, receiver) = crossbeam_channel::bounded(1);
        if purpose == Purpose::Gif {
            anyhow::ensure!(span[1] > span[0], "let the flow run first: the animation replays the timeline");
            self.session
                .send(Command::Errand(Box::new(move |_, timeline| Ok(sender.send(timeline.clone()).ok().and(None)))));
        }
        done.store(0, Ordering::Relaxed);
        self.files.rendering = Some(Job::spawn("export", &self.session.wake, move || {
            let mut offscreen = Offscreen::new()?;
            if purpose == Purpose::Png {
                return write_png(&path, &mut offscreen, &pictures, &look, size).map(|()| wrote(&path));
            }
            let timeline = &receiver.recv().context("the run has gone")?;
            let animation = Animation { timeline, span, frames: DEFAULT_FRAMES, request, look, automatic_range, size };
            animation.write_gif(&path, &mut offscreen, |share| {
                done.store((1000.0 * share) as u32, Ordering::Relaxed);
                wake();
            })?;
            Ok(wrote(&path))
        }));
        Ok(())
    }
}
