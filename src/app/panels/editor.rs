//! Editing the box and the initial field.

use crate::app::actions::{Action, Actions};
use crate::app::verbs::Verb;
use crate::app::widgets::{choice, sentence, small, switch};
use crate::case::definition::AXIS_NAMES;
use crate::case::document::quote;
use crate::case::expression::Expression;
use crate::case::{Case, Variable};
use crate::render::theme::Palette;
use eframe::egui::{self, TextEdit, Ui};

/// The fields of the form, under which an error can stand.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Place {
    Corner(usize),
    Constants,
    Component(usize),
    Exact,
}

#[derive(Clone, PartialEq)]
struct Draft {
    name: String,
    corners: [[String; 3]; 2],
    /// One `name = expression` a line.
    constants: String,
    given: Variable,
    components: [String; 3],
    keeps_exact: bool,
}

pub struct Editor {
    original: Case,
    draft: Draft,
    parsed: Result<Case, (Place, String)>,
}

fn sources(expressions: &[Expression; 3]) -> [String; 3] {
    expressions.each_ref().map(|expression| expression.source().into())
}

impl Draft {
    /// Reads the form as a case file whose every line is known to come from one place.
    fn parse(&self, original: &Case) -> Result<Case, (Place, String)> {
        let list = |key: &str, items: &[String; 3], place: &dyn Fn(usize) -> Place| {
            let items = items
                .iter()
                .enumerate()
                .map(|(axis, item)| (place(axis), format!("{},", quote(&item.replace('\n', " ")))));
            [(place(0), format!("{key} = ["))]
                .into_iter()
                .chain(items)
                .chain([(place(2), "]".into())])
                .collect::<Vec<_>>()
        };
        let mut lines = vec![(Place::Constants, "[constants]".to_owned())];
        for line in self.constants.lines().filter(|line| !line.trim().is_empty()) {
            let (name, value) =
                line.split_once('=').ok_or((Place::Constants, format!("\"{line}\" needs the form name = value")))?;
            lines.push((
                Place::Constants,
                format!("{} = {}", quote(name.trim()), quote(value.trim().trim_matches('"'))),
            ));
        }
        lines.push((Place::Corner(0), "[domain]".into()));
        lines.extend(list("min", &self.corners[0], &|_| Place::Corner(0)).into_iter().chain(list(
            "max",
            &self.corners[1],
            &|_| Place::Corner(1),
        )));
        lines.push((Place::Component(0), "[initial]".into()));
        lines.extend(list(self.given.name(), &self.components, &Place::Component));
        lines.push((Place::Exact, "[exact]".into()));
        let exact = original.exact.iter().filter(|_| self.keeps_exact);
        lines.extend(exact.map(|exact| (Place::Exact, format!("{} = {}", exact.name, exact.to_toml()))));
        let text = lines.iter().map(|(_, line)| line.as_str()).collect::<Vec<_>>().join("\n");
        let place_of = |line: Option<usize>| {
            line.and_then(|line| lines.get(line - 1)).map_or(Place::Constants, |(place, _)| *place)
        };
        let parsed = Case::parse(&text).map_err(|error| (place_of(error.line), error.message))?;

        let mut case = Case { name: self.name.clone(), settings: original.settings.clone(), ..parsed };
        if original.is_planar() && !case.is_planar() {
            // The cell counts of a planar flow are far too many in 3D, and too few along z.
            case.settings.cells = [45usize.div_ceil(case.settings.degree + 1); 3];
        }
        Ok(case)
    }
}

impl Editor {
    pub fn of(case: &Case) -> Self {
        let constants: Vec<String> = case
            .constants
            .iter()
            .map(|(name, value)| format!("{name} = {}", value.source().replace('\n', " ")))
            .collect();
        let draft = Draft {
            name: case.name.clone(),
            corners: [&case.min, &case.max].map(sources),
            constants: constants.join("\n"),
            given: case.given(),
            components: sources(&case.motion().components),
            keeps_exact: true,
        };
        Self { original: case.clone(), parsed: Ok(case.clone()), draft }
    }

    fn form(&mut self, ui: &mut Ui) {
        let before = self.draft.clone();
        let (draft, error) = (&mut self.draft, self.parsed.as_ref().err());
        let fault = |ui: &mut Ui, place: Place| {
            error
                .iter()
                .filter(|(at, _)| *at == place)
                .for_each(|(_, message)| drop(small(ui, &sentence(message), Palette::of(ui).danger)));
        };
        let row = |ui: &mut Ui, label: &str, texts: &mut [String]| {
            ui.horizontal(|ui| {
                let label = ui.add_sized([46.0, 22.0], egui::Label::new(label));
                let width = ui.available_width() / texts.len() as f32 - 16.0;
                texts.iter_mut().for_each(|text| {
                    drop(
                        ui.add(TextEdit::singleline(text).code_editor().lock_focus(false).desired_width(width))
                            .labelled_by(label.id),
                    )
                });
            });
        };
        row(ui, "Name", std::slice::from_mut(&mut draft.name));
        ui.strong("Box, in x, y and z");
        for (index, (label, corner)) in ["min", "max"].into_iter().zip(&mut draft.corners).enumerate() {
            row(ui, label, corner);
            fault(ui, Place::Corner(index));
        }
        let label = ui.strong("Constants, one a line");
        let constants = TextEdit::multiline(&mut draft.constants)
            .code_editor()
            .lock_focus(false)
            .hint_text("r = 0.4")
            .desired_rows(2);
        ui.add(constants.desired_width(f32::INFINITY)).labelled_by(label.id);
        fault(ui, Place::Constants);
        let variables = [Variable::Vorticity, Variable::Velocity].map(|variable| (variable.name(), variable));
        choice(
            ui,
            "Initial",
            "The field that the three expressions give, in x, y and z.",
            &mut draft.given,
            &variables,
        );
        for (axis, component) in draft.components.iter_mut().enumerate() {
            row(ui, &format!("{} part", AXIS_NAMES[axis]), std::slice::from_mut(component));
            fault(ui, Place::Component(axis));
        }
        if !self.original.exact.is_empty() {
            draft.keeps_exact &=
                (&draft.components, draft.given, &draft.corners) == (&before.components, before.given, &before.corners);
            switch(
                ui,
                "Keep the exact solution",
                "It belongs to the original field, so editing that switches it off.",
                &mut draft.keeps_exact,
            );
            fault(ui, Place::Exact);
        }
        if *draft != before {
            self.parsed = draft.parse(&self.original);
            ui.ctx().request_repaint();
        }
    }
}

/// The typed flow takes the settings of the `running` one.
pub fn show(context: &egui::Context, editor: &mut Editor, running: Option<&Case>, actions: &mut Actions) {
    let mut is_open = true;
    let window = egui::Window::new("Edit the flow")
        .open(&mut is_open)
        .collapsible(false)
        .default_width(560.0)
        .default_pos([300.0, 90.0]);
    window.show(context, |ui| {
        egui::ScrollArea::vertical().max_height(context.content_rect().height() - 190.0).show(ui, |ui| editor.form(ui));
        ui.separator();
        let mut typed = editor.parsed.clone().ok();
        if let (Some(case), Some(running)) = (&mut typed, running)
            && running.is_planar() == case.is_planar()
        {
            case.settings = running.settings.clone();
        }
        ui.add_enabled_ui(typed.is_some(), |ui| {
            ui.horizontal(|ui| {
                let run = egui::Button::new("Run this flow").fill(Palette::of(ui).accent);
                let is_run = ui.add(run).on_hover_text("Start it with the present settings.").clicked();
                for verb in [Verb::CopyCase, Verb::CopyCommand] {
                    if ui.button(verb.describe().label).on_hover_text(verb.hint(context)).clicked() {
                        typed.iter().for_each(|case| actions.push(Action::Copy(verb, case.clone().into())));
                    }
                }
                if let Some(case) = typed.filter(|_| is_run) {
                    actions.push(Action::OpenFlow(case.into()));
                }
            })
        });
    });
    if !is_open {
        actions.push(Action::CloseEditor);
    }
}
