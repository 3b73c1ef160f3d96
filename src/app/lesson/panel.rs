//! The lesson's card at the top of the side panel.

use super::readings::Readings;
use super::{Passage, Scene};
use crate::app::App;
use crate::app::actions::Action;
use crate::app::widgets::small;
use crate::render::theme::{self, Palette};
use eframe::egui::{self, Button, RichText, Ui};

const TEXT_SIZE: f32 = 14.5;

/// Text whose live numbers stand out.
fn paragraph(ui: &mut Ui, text: &str, readings: &Readings) {
    let (palette, mut job) = (Palette::of(ui), egui::text::LayoutJob::default());
    for (piece, is_number) in readings.fill(text).unwrap_or_default() {
        let (font, colour) = if is_number {
            (theme::bold(TEXT_SIZE), palette.series[0])
        } else {
            (theme::regular(TEXT_SIZE), palette.text)
        };
        // No line ends within "N = 2".
        theme::append_math(&mut job, &piece.replace(" = ", "\u{a0}=\u{a0}"), font, colour);
    }
    job.sections.iter_mut().for_each(|section| section.format.line_height = Some(1.36 * section.format.font_id.size));
    ui.label(job);
}

impl Passage {
    /// The checks that do not hold.
    pub fn failures<'a>(&'a self, readings: &'a Readings) -> impl Iterator<Item = &'a String> {
        self.checks.iter().filter(|check| readings.evaluate(check) != Ok(1.0))
    }
}

impl App {
    /// The part that stays in place while the rest of the panel scrolls.
    pub(in crate::app) fn lesson_heading(&mut self, ui: &mut Ui) {
        let Some(player) = &self.lesson else { return };
        let (step, steps) = (player.step, player.lesson.steps.len());
        let following = self
            .lessons
            .iter()
            .skip_while(|(_, lesson)| lesson.title != player.lesson.title)
            .nth(1)
            .map(|(_, lesson)| lesson.clone());
        ui.label(RichText::new(&player.lesson.title).font(theme::bold(theme::HEADING)));
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 5.0;

            ui.add_enabled_ui(step > 0, |ui| self.button(ui, Action::PreviousLessonStep, Button::new("Back")));
            ui.label(format!("{}/{steps}", step + 1));
            if step + 1 < steps {
                self.button(ui, Action::NextLessonStep, Button::new("Next"));
            } else if let Some(lesson) =
                following.filter(|lesson| ui.button("Next lesson").on_hover_text(&lesson.title).clicked())
            {
                self.begin_lesson(lesson);
            }
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                if ui.button("End").on_hover_text("Leave the lesson and keep the scene.").clicked() {
                    self.lesson = None;
                }
            });
        });
        ui.separator();
    }

    pub(in crate::app) fn lesson_text(&mut self, ui: &mut Ui) {
        let Some(player) = &self.lesson else { return };
        let (step, palette, readings) = (&player.lesson.steps[player.step], Palette::of(ui), self.lesson_readings());
        let (is_settled, passage) = (self.is_settled(), player.passage());
        let caption =
            |ui: &mut Ui, text: &str, colour| drop(ui.label(theme::math(text, theme::bold(TEXT_SIZE), colour)));
        caption(ui, &step.title, palette.text);
        if player.before.is_none() {
            paragraph(ui, &passage.text, &readings);
        }
        if !step.question.is_empty() {
            caption(ui, "Predict", palette.warning);
            paragraph(ui, &step.question, player.before.as_ref().unwrap_or(&readings));
        }
        let mut changes = false;
        match &step.change {
            Some(_) if player.before.is_some() => {
                caption(ui, if is_settled { "What happened" } else { "What is happening" }, palette.series[2]);
                paragraph(ui, &passage.text, &readings);
            }
            Some((label, _)) => {
                let button = Button::new(crate::app::widgets::rich(ui, label))
                    .fill(palette.accent)
                    .min_size(egui::vec2(0.0, 28.0));
                changes = ui
                    .add_enabled(is_settled, button)
                    .on_hover_text(Action::TryChange.hint(ui.ctx()))
                    .on_disabled_hover_text("Let the run reach its end first.")
                    .clicked();
            }
            None => {}
        }
        if is_settled && passage.failures(&readings).next().is_some() {
            let advice = if self.is_as_scripted(passage) {
                "This run does not bear the text out."
            } else {
                "With your changes, the text no longer holds."
            };
            small(ui, advice, palette.warning);
        }
        ui.add_space(4.0);
        ui.separator();
        if changes {
            self.make_change();
        }
    }

    fn is_as_scripted(&self, passage: &Passage) -> bool {
        match &passage.scene {
            Scene::Flow { cases, view } => {
                *cases == self.session.cases && self.session.marks.is_empty() && view.sampling == self.view.sampling
            }
            Scene::Lab { experiment, studies, .. } => {
                (experiment, *studies) == (&self.lab.experiment, self.lab.studies)
            }
        }
    }
}
