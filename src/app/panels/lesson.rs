//! The lesson's card at the top of the side panel.

use crate::app::actions::{Action, Actions};
use crate::app::lesson::{Lesson, Player, Readings};
use crate::app::model::lab::Lab;
use crate::app::model::session::Session;
use crate::app::model::view::View;
use crate::app::verbs::Verb;
use crate::app::widgets::{rich, small};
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

/// The part that stays in place while the rest of the panel scrolls.
pub fn heading(ui: &mut Ui, player: &Player, lessons: &[(&str, Lesson)], actions: &mut Actions) {
    let (step, steps) = (player.step, player.lesson.steps.len());
    let following =
        lessons.iter().map(|(_, lesson)| lesson).skip_while(|lesson| lesson.title != player.lesson.title).nth(1);
    ui.label(RichText::new(&player.lesson.title).font(theme::bold(theme::HEADING)));
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 5.0;

        ui.add_enabled_ui(step > 0, |ui| actions.button(ui, Verb::PreviousLessonStep, Button::new("Back")));
        ui.label(format!("{}/{steps}", step + 1));
        if step + 1 < steps {
            actions.button(ui, Verb::NextLessonStep, Button::new("Next"));
        } else if let Some(lesson) =
            following.filter(|lesson| ui.button("Next lesson").on_hover_text(&lesson.title).clicked())
        {
            actions.push(Action::BeginLesson(lesson.clone()));
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            if ui.button("End").on_hover_text("Leave the lesson and keep the scene.").clicked() {
                actions.push(Action::EndLesson);
            }
        });
    });
    ui.separator();
}

pub fn text(ui: &mut Ui, player: &Player, session: &Session, view: &View, lab: &Lab, actions: &mut Actions) {
    let (step, palette, readings) = (&player.lesson.steps[player.step], Palette::of(ui), player.readings(session, lab));
    let (is_settled, passage) = (player.is_settled(session, lab), player.passage());
    let caption = |ui: &mut Ui, text: &str, colour| drop(ui.label(theme::math(text, theme::bold(TEXT_SIZE), colour)));
    caption(ui, &step.title, palette.text);
    // Once the change is made, the text and the question keep the numbers that they had.
    let opening = player.before.as_ref().unwrap_or(&readings);
    paragraph(ui, &step.opening.text, opening);
    if !step.question.is_empty() {
        caption(ui, "Predict", palette.warning);
        paragraph(ui, &step.question, opening);
    }
    let top = ui.cursor().top();
    match &step.change {
        Some(_) if player.before.is_some() => {
            caption(ui, if is_settled { "What happened" } else { "What is happening" }, palette.series[2]);
            paragraph(ui, &passage.text, &readings);
        }
        Some((label, _)) => {
            let button = Button::new(rich(ui, label)).fill(palette.accent).min_size(egui::vec2(0.0, 28.0));
            let response = ui.add_enabled(is_settled, button).on_hover_text(Verb::TryChange.hint(ui.ctx()));
            if response.on_disabled_hover_text("Let the run reach its end first.").clicked() {
                actions.push(Verb::TryChange);
            }
        }
        None => {}
    }
    if is_settled && passage.failures(&readings).next().is_some() {
        let advice = if player.is_as_scripted(session, view, lab) {
            "This run does not bear the text out."
        } else {
            "With your changes, the text no longer holds."
        };
        small(ui, advice, palette.warning);
    }
    // The answer comes into view once, and then leaves the scrolling to the reader.
    let (id, is_answered) = (ui.scope_id().with("answered"), player.before.is_some());
    let was_answered = ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or_default::<bool>(id), is_answered));
    if is_answered && !was_answered {
        let answer = ui.min_rect().with_min_y(top);
        ui.scroll_to_rect(answer.with_max_y(answer.bottom().min(top + ui.clip_rect().height() - 12.0)), None);
    }
    ui.add_space(4.0);
    ui.separator();
}
