//! The lesson's card: where it is, and what its step says so far.

use crate::app::actions::{Action, Actions};
use crate::app::lesson::{Change, Lesson, Piece, Player, Readings};
use crate::app::model::lab::Lab;
use crate::app::model::session::Session;
use crate::app::model::view::View;
use crate::app::verbs::Verb;
use crate::app::widgets::small;
use crate::case::comparisons::RUN_NAMES;
use crate::render::theme::{self, Palette};
use eframe::egui::text::LayoutJob;
use eframe::egui::{self, Button, Color32, RichText, Ui};

const READING_SIZE: f32 = 14.5;
/// The sizes that a projector tries in turn, before it falls back to that.
const LECTURE_SIZES: [f32; 6] = [21.0, 19.5, 18.0, 17.0, 16.0, 15.0];
/// The least that reads well from the back of a room.
const LEGIBLE_SIZE: f32 = 17.0;
/// The height of a line, and the gap before a paragraph, for a unit size of text.
const LINE: f32 = 1.3;
const GAP: f32 = 0.45;

#[derive(Clone, Copy, PartialEq)]
pub enum TextSize {
    Reading,
    /// As large as fits this height.
    Filling(f32),
}

pub struct Card<'a> {
    pub player: &'a Player,
    /// The lesson that comes after this one.
    pub following: Option<&'a Lesson>,
    pub session: &'a Session,
    pub view: &'a View,
    pub lab: &'a Lab,
}

/// Sets the paragraphs of a step in one size.
struct Typesetter {
    size: f32,
    palette: &'static Palette,
}

impl Typesetter {
    /// The name of a run has its colour.
    fn words(&self, job: &mut LayoutJob, words: &str) {
        // No line ends within "N = 2" or "u × ω".
        let keep_together = |words: String, sign| words.replace(&format!(" {sign} "), &format!("\u{a0}{sign}\u{a0}"));
        let words = ['=', '×', '·'].into_iter().fold(words.into(), keep_together);
        let mut rest = &words[..];
        while let Some((before, run, after)) = split_at_run(rest) {
            theme::append_math(job, before, theme::regular(self.size), self.palette.text);
            let name = rest[before.len()..rest.len() - after.len()].replace(' ', "\u{a0}");
            theme::append_math(job, &name, theme::regular(self.size), self.palette.series[run]);
            rest = after;
        }
        theme::append_math(job, rest, theme::regular(self.size), self.palette.text);
    }

    /// Each live number stands out, in the colour of its run. The `lead` opens the paragraph in bold.
    fn paragraph(&self, lead: Option<(&str, Color32)>, pieces: &[Piece]) -> LayoutJob {
        let mut job = LayoutJob::default();
        if let Some((lead, colour)) = lead {
            theme::append_math(&mut job, &format!("{lead} "), theme::bold(self.size), colour);
        }
        for piece in pieces {
            match piece {
                Piece::Words(words) => self.words(&mut job, words),
                Piece::Number { text, run } => {
                    let colour = run.map_or(self.palette.text, |run| self.palette.series[run]);
                    theme::append_math(&mut job, text, theme::bold(self.size), colour);
                }
            }
        }
        for section in &mut job.sections {
            section.format.line_height = Some(LINE * section.format.font_id.size);
        }
        job
    }

    fn show(&self, ui: &mut Ui, mut lead: Option<(&str, Color32)>, text: &str, readings: &Readings) {
        for paragraph in paragraphs(text) {
            ui.label(self.paragraph(lead.take(), &readings.fill(paragraph).unwrap_or_default()));
        }
    }

    /// The height of `texts` with numbers of a fixed length, so that the size of the text does not follow the run.
    fn height(&self, ui: &Ui, texts: &[&str], readings: &Readings) -> f32 {
        let height = |paragraph: &str| {
            let mut pieces = readings.fill(paragraph).unwrap_or_default();
            for piece in &mut pieces {
                if let Piece::Number { text, .. } = piece {
                    *text = "0.0000".into();
                }
            }
            let mut job = self.paragraph(None, &pieces);
            job.wrap.max_width = ui.available_width();
            ui.painter().layout_job(job).size().y + GAP * self.size
        };
        texts.iter().flat_map(|text| paragraphs(text)).map(height).sum()
    }
}

fn paragraphs(text: &str) -> impl Iterator<Item = &str> {
    text.split("\n\n").filter(|paragraph| !paragraph.trim().is_empty())
}

/// The words before and after the first name of a run, such as "run 2", and which run that is.
fn split_at_run(words: &str) -> Option<(&str, usize, &str)> {
    words.match_indices("un ").find_map(|(index, found)| {
        let before = words[..index].strip_suffix(['r', 'R'])?;
        let number = &words[index + found.len()..];
        let run = RUN_NAMES.iter().position(|name| number.starts_with(name))?;
        let after = &number[RUN_NAMES[run].len()..];
        let is_a_word = !before.ends_with(char::is_alphanumeric) && !after.starts_with(char::is_alphanumeric);
        is_a_word.then_some((before, run, after))
    })
}

impl Card<'_> {
    /// The part that stays in place while the rest of the panel scrolls.
    pub fn heading(&self, ui: &mut Ui, actions: &mut Actions) {
        let Player { lesson, step, .. } = self.player;
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.spacing_mut().button_padding.x = 6.0;
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                if ui.button("End").on_hover_text("Leave the lesson and keep the scene.").clicked() {
                    actions.push(Action::EndLesson);
                }
                actions.button(ui, Verb::NextLessonStep, Button::new("Next"));
                ui.add_enabled_ui(*step > 0, |ui| actions.button(ui, Verb::PreviousLessonStep, Button::new("Back")));
                ui.label(format!("{}/{}", step + 1, lesson.steps.len()));
                ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
                    let title = RichText::new(&lesson.title).size(theme::SMALL).color(Palette::of(ui).muted);
                    ui.add(egui::Label::new(title).truncate());
                });
            });
        });
        ui.separator();
    }

    /// The largest size at which the step's title, `texts` and a button fit `height`.
    fn fitting_size(&self, ui: &Ui, height: f32, texts: &[&str], readings: &Readings) -> f32 {
        let texts = [&[&self.player.step().title[..]], texts].concat();
        let fits = |size: &f32| {
            let typesetter = Typesetter { size: *size, palette: Palette::of(ui) };
            typesetter.height(ui, &texts, readings) + 2.2 * size <= height
        };
        LECTURE_SIZES.into_iter().find(fits).unwrap_or(READING_SIZE)
    }

    /// The size of the text, and whether the question stays beside its answer. It goes if the text would be small.
    fn fit(&self, ui: &Ui, size: TextSize, readings: &Readings) -> (f32, bool) {
        let TextSize::Filling(height) = size else { return (READING_SIZE, true) };
        let step = self.player.step();
        let question = format!("Predict. {}", step.question);
        let Some(change) = self.player.change_made() else {
            return (self.fitting_size(ui, height, &[&step.opening.text, &step.result, &question], readings), true);
        };
        let answer = format!("Answer. {}", change.answer.text);
        match self.fitting_size(ui, height, &[&question, &answer], readings) {
            size if size >= LEGIBLE_SIZE => (size, true),
            _ => (self.fitting_size(ui, height, &[&answer], readings), !self.player.has_run),
        }
    }

    /// Nothing is said of an outcome until the run has reached it.
    pub fn text(&self, ui: &mut Ui, size: TextSize, actions: &mut Actions) {
        let readings = self.player.readings(self.session, self.lab);
        let (points, keeps_question) = self.fit(ui, size, &readings);
        let typesetter = Typesetter { size: points, palette: Palette::of(ui) };
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = GAP * points;
            ui.label(theme::math(&self.player.step().title, theme::bold(points + 1.0), typesetter.palette.text));
            match (self.player.change_made(), &self.player.before) {
                (Some(change), Some(before)) => {
                    if size == TextSize::Reading {
                        self.folded_opening(ui, &typesetter, before);
                    }
                    if keeps_question {
                        self.question(ui, &typesetter, before);
                    }
                    self.answer(ui, &typesetter, change, &readings);
                }
                _ => self.opening(ui, &typesetter, &readings, actions),
            }
            self.doubt(ui, &readings);
            self.offer_of_next_lesson(ui, actions);
        });
        if size == TextSize::Reading {
            ui.separator();
        }
    }

    fn opening(&self, ui: &mut Ui, typesetter: &Typesetter, readings: &Readings, actions: &mut Actions) {
        let step = self.player.step();
        typesetter.show(ui, None, &step.opening.text, readings);
        if !step.result.is_empty() && !self.player.has_run {
            return self.progress(ui);
        }
        typesetter.show(ui, None, &step.result, readings);
        self.question(ui, typesetter, readings);
        let Some(change) = &step.change else { return };
        let label = theme::math(&change.button, theme::regular(typesetter.size), typesetter.palette.text);
        let button = Button::new(label).fill(typesetter.palette.accent).min_size(egui::vec2(0.0, 28.0));
        let response = ui.add_enabled(self.player.is_settled(self.session, self.lab), button);
        let response = response.on_hover_text(Verb::TryChange.hint(ui.ctx()));
        if response.on_disabled_hover_text("Let the run reach its end first.").clicked() {
            actions.push(Verb::TryChange);
        }
    }

    /// The opening text is about a picture that has gone, and keeps the numbers that it had.
    fn folded_opening(&self, ui: &mut Ui, typesetter: &Typesetter, before: &Readings) {
        let step = self.player.step();
        let title = RichText::new("Before the change").size(theme::SMALL).color(typesetter.palette.muted);
        egui::CollapsingHeader::new(title).show_unindented(ui, |ui| {
            typesetter.show(ui, None, &step.opening.text, before);
            typesetter.show(ui, None, &step.result, before);
        });
    }

    fn question(&self, ui: &mut Ui, typesetter: &Typesetter, readings: &Readings) {
        let lead = if self.player.step().change.is_some() { "Predict." } else { "Think." };
        typesetter.show(ui, Some((lead, typesetter.palette.warning)), &self.player.step().question, readings);
    }

    fn answer(&self, ui: &mut Ui, typesetter: &Typesetter, change: &Change, readings: &Readings) {
        match self.player.has_run {
            true => typesetter.show(ui, Some(("Answer.", typesetter.palette.series[2])), &change.answer.text, readings),
            false => self.progress(ui),
        }
    }

    /// In the place of what cannot be said yet.
    fn progress(&self, ui: &mut Ui) {
        let Some(case) = self.player.passage().scene.cases().first() else { return };
        let done = if self.session.is_current() { self.session.time() / case.settings.end_time } else { 0.0 };
        let words = if self.session.playing { "Watch the run to its end…" } else { "Press Play to see the rest." };
        ui.label(RichText::new(words).color(Palette::of(ui).muted));
        ui.add(egui::ProgressBar::new(done as f32).desired_height(5.0));
    }

    /// Says so if a check of the text fails.
    fn doubt(&self, ui: &mut Ui, readings: &Readings) {
        if self.player.is_settled(self.session, self.lab) && self.player.passage().failures(readings).next().is_some() {
            let words = match self.player.is_as_scripted(self.session, self.view, self.lab) {
                true => "This run does not bear the text out.",
                false => "With your changes, the text no longer holds.",
            };
            small(ui, words, Palette::of(ui).warning);
        }
    }

    fn offer_of_next_lesson(&self, ui: &mut Ui, actions: &mut Actions) {
        if self.player.is_on_last_step() && self.player.is_answered() && self.player.has_run {
            let label =
                self.following.map_or("More lessons and flows".into(), |next| format!("Next lesson: {}", next.title));
            actions.button(ui, Verb::NextLessonStep, Button::new(label).wrap().fill(Palette::of(ui).accent));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::split_at_run;

    #[test]
    fn the_name_of_a_run_is_found_only_as_a_word() {
        assert_eq!(split_at_run("The run ends. Run 2 tears"), Some(("The run ends. ", 1, " tears")));
        assert_eq!(["rerun 1", "run 10 times", "fun 2"].map(split_at_run), [None; 3]);
    }
}
