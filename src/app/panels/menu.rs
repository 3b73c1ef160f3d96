//! The bar along the top.

use crate::app::actions::{Action, Actions, Page};
use crate::app::files::Purpose;
use crate::app::model::session::Session;
use crate::app::verbs::Verb;
use crate::live::scene::MAX_RUNS;
use crate::physics::Form;
use crate::render::theme::{self, Palette};
use eframe::egui::{self, Button, RichText, Stroke, Ui};

/// There is no `page` while the gallery covers it.
pub fn show(ui: &mut Ui, page: Option<Page>, session: &Session, actions: &mut Actions) {
    egui::MenuBar::new().ui(ui, |ui| {
        name(ui);
        ui.add_space(8.0);
        menus(ui, page, session, actions);
        ui.add_space(14.0);
        showcase(ui, actions);
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            pages(ui, page, actions);
            actions.button(ui, Verb::Gallery, Button::selectable(page.is_none(), "Gallery of flows and lessons"));
        });
    });
}

/// For a small screen: the gallery, and all else in one menu.
pub fn folded(ui: &mut Ui, page: Option<Page>, session: &Session, actions: &mut Actions) {
    ui.spacing_mut().interact_size.y = 30.0;
    egui::MenuBar::new().ui(ui, |ui| {
        name(ui);
        ui.menu_button("Menu", |ui| {
            ui.spacing_mut().interact_size.y = 30.0;
            showcase(ui, actions);
            pages(ui, page, actions);
            ui.separator();
            menus(ui, page, session, actions);
        });
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            actions.button(ui, Verb::Gallery, Button::selectable(page.is_none(), "Gallery of flows and lessons"));
        });
    });
}

fn name(ui: &mut Ui) {
    ui.spacing_mut().button_padding.x = 8.0;
    ui.spacing_mut().item_spacing.x = 4.0;
    ui.label(RichText::new("spdg").font(theme::bold(18.0)).color(Palette::of(ui).series[0]));
}

fn menus(ui: &mut Ui, page: Option<Page>, session: &Session, actions: &mut Actions) {
    let is_on_flow = page == Some(Page::Flow);
    ui.menu_button("File", |ui| file_menu(ui, is_on_flow, actions));
    ui.add_enabled_ui(is_on_flow, |ui| ui.menu_button("Compare", |ui| compare_menu(ui, session, actions)));
    ui.menu_button("View", |ui| {
        use Verb::*;
        for verb in [Present, ToggleControls, ToggleTheme, ZoomIn, ZoomOut, ResetZoom] {
            actions.menu_entry(ui, verb);
        }
    });
    actions.button(ui, Verb::Help, Button::new(Verb::Help.describe().label));
}

fn showcase(ui: &mut Ui, actions: &mut Actions) {
    let colour = Palette::of(ui).series[1];
    let label = RichText::new(format!("▶  {}", Verb::Showcase.describe().label));
    let button = Button::new(label.font(theme::bold(theme::BODY)).color(colour));
    actions.button(ui, Verb::Showcase, button.fill(colour.gamma_multiply(0.1)).stroke(Stroke::new(1.0, colour)));
}

fn pages(ui: &mut Ui, page: Option<Page>, actions: &mut Actions) {
    for (other, label, tooltip) in [
        (Page::Lab, "Operator lab", "How the method takes a curl and a divergence, with no time stepping."),
        (Page::Flow, "Flow", "The running simulation."),
    ] {
        let is_there = page == Some(other);
        if ui.selectable_label(is_there, label).on_hover_text(tooltip).clicked() && !is_there {
            actions.push(Action::TurnTo(other));
        }
    }
}

/// Its entries, in groups.
pub const FILE_MENU: [&[Verb]; 4] = {
    use {Purpose::*, Verb::*};
    [
        &[File(Open), Gallery, Edit, File(SaveCase), File(Checkpoint)],
        if crate::platform::IS_PAGE {
            &[CopyLink, CopyCase, CopyCommand]
        } else {
            &[CopyLink, SetSite, CopyCase, CopyCommand]
        },
        &[File(Png), File(Gif), File(History), File(Probes), File(Spectrum), File(Arrays), File(Vtu), File(Snapshots)],
        &[File(Reference)],
    ]
};

fn file_menu(ui: &mut Ui, is_on_flow: bool, actions: &mut Actions) {
    use {Purpose::*, Verb::*};
    for (index, group) in FILE_MENU.into_iter().enumerate() {
        if index > 0 {
            ui.separator();
        }
        for &verb in group {
            ui.add_enabled_ui(is_on_flow || matches!(verb, File(Open) | Gallery | CopyLink | SetSite), |ui| {
                actions.menu_entry(ui, verb)
            });
        }
    }
}

fn compare_menu(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let Some(selected) = session.selected_case() else { return };
    let runs = session.cases.len();
    let mut entry = |label: &str, tooltip: &str, is_possible: bool, action: Action| {
        if ui.add_enabled(is_possible, Button::new(label)).on_hover_text(tooltip).clicked() {
            actions.push(action);
        }
    };
    entry(
        "Add a copy of this run",
        "Go on with a copy of the flow as it is now. The controls then act on the copy.",
        runs < MAX_RUNS,
        Action::Regroup((0..runs).chain([session.selected_run()]).collect()),
    );
    for (label, forms) in [
        ("This flow, curl against advective", &[Form::Curl, Form::Advective][..]),
        ("This flow in all three forms", &[Form::Curl, Form::Advective, Form::Cleaned]),
    ] {
        let in_form = |&form: &Form| {
            let mut case = selected.clone();
            case.settings.parameters.form = form;
            case
        };
        let cases: Vec<_> = forms.iter().map(in_form).collect();
        entry(label, "Start it again, once in each form.", cases != session.cases, Action::Compare(cases));
    }
    entry("Stop comparing", "Go on with run 1 alone.", runs > 1, Action::Regroup(vec![0]));
    ui.separator();
    actions.menu_entry(ui, Verb::Study);
}
