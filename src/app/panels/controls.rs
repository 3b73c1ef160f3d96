//! The controls of the simulation: the four main ones, and the rest folded.

use crate::app::actions::{Action, Actions};
use crate::app::model::compare::RUN_NAMES;
use crate::app::model::session::Session;
use crate::app::widgets::{Dial, choice, section, sentence, small, switch};
use crate::case::Case;
use crate::case::definition::AXIS_NAMES;
use crate::case::settings::{SOLVERS, Settings, VARIANTS};
use crate::dg::MAX_DEGREE;
use crate::flow::Dissipation;
use crate::render::theme::{self, Palette};
use eframe::egui::{self, RichText, Ui};

/// Re_h when it is first switched on.
const FIRST_MESH_REYNOLDS: f64 = 100.0;

const MAIN_CONTROLS: [fn(&mut Ui, &mut Settings); 4] = [degree, viscosity, mesh_reynolds, cfl];

fn degree(ui: &mut Ui, settings: &mut Settings) {
    let tooltip = "The polynomial degree in each cell. A higher one resolves finer structure; the flow is carried over. Even degrees are the cleanest.";
    Dial::new("Degree N", tooltip, 0.0..=MAX_DEGREE as f64).show_whole(ui, &mut settings.degree);
}

fn viscosity(ui: &mut Ui, settings: &mut Settings) {
    let tooltip = "Friction in the fluid: it thickens thin layers and drains energy. It is implicit, so it never shortens the time step.";
    Dial::new("Viscosity ν", tooltip, 0.0..=10.0).logarithmic(1e-6).show(ui, &mut settings.parameters.viscosity);
}

fn mesh_reynolds(ui: &mut Ui, settings: &mut Settings) {
    let tooltip = "Adds the artificial viscosity h / Re_h, which smooths the flow and keeps the divergence at round-off. Lower is stronger.";
    let value = &mut settings.parameters.mesh_reynolds;
    let (was_off, mut is_off) = (value.is_infinite(), value.is_infinite());
    let off = |ui: &mut Ui| switch(ui, "off", "No artificial viscosity.", &mut is_off);
    Dial::new("Mesh Reynolds Re_h", tooltip, 1.0..=1e5).logarithmic(1.0).show_with(ui, value, off);
    if is_off != was_off {
        *value = if is_off { f64::INFINITY } else { FIRST_MESH_REYNOLDS };
    }
}

fn cfl(ui: &mut Ui, settings: &mut Settings) {
    let tooltip = "The time step, as a share of the time that the fluid takes from node to node. Larger runs faster, until the flow blows up.";
    Dial::new("CFL", tooltip, 0.05..=8.0).logarithmic(0.05).show(ui, &mut settings.parameters.cfl);
}

fn mesh_and_method(ui: &mut Ui, case: &mut Case) {
    let (varying, planar) = (case.varying_axes(), case.mesh().planar);
    let before = case.settings.cells[varying.iter().position(|&varies| varies).unwrap_or(0)];
    let mut cells = before;
    let tooltip = "The cells along each axis that the flow depends on. The flow is carried over to the new mesh.";
    Dial::new("Cells", tooltip, 2.0..=if planar { 160.0 } else { 40.0 }).show_whole(ui, &mut cells);
    if cells != before {
        case.settings.cells = case.cells_for(cells);
    }
    let is_planar = case.is_planar();
    let settings = &mut case.settings;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for (name, count) in AXIS_NAMES.iter().zip(&mut settings.cells).take(if planar { 2 } else { 3 }) {
            let value = egui::DragValue::new(count)
                .range(1..=crate::case::settings::MAX_CELLS)
                .speed(0.1)
                .update_while_editing(false);
            ui.add(value.prefix(format!("{name}: "))).on_hover_text(format!("The cells along {name} alone."));
        }
    });

    let parameters = &mut settings.parameters;
    let tooltip = "Published is the paper's scheme: regularised Ψ, Δt = CFL / s, no stabilisation. Default is more accurate and robust.";
    choice(ui, "Variant", tooltip, &mut parameters.variant, VARIANTS);
    let tooltip =
        "The order of the IMEX scheme; auto takes the variant's. Order 1 is unstable without enough viscosity.";
    choice(
        ui,
        "Time order",
        tooltip,
        &mut parameters.time_order,
        &[("auto", None), ("1", Some(1)), ("2", Some(2)), ("3", Some(3))],
    );
    let mut stabilisation = parameters.stabilisation();
    Dial::new(
        "Stabilisation",
        "Damps noise at the scale of the nodes, under the curl. Resolved flow barely feels it.",
        0.0..=3.0,
    )
    .show(ui, &mut stabilisation);
    if stabilisation != parameters.stabilisation() {
        parameters.stabilisation = Some(stabilisation);
    }
    Dial::new("End time", "The run pauses here. Play goes on.", 0.1..=1000.0)
        .logarithmic(0.1)
        .show(ui, &mut settings.end_time);
    choice(
        ui,
        "Solver",
        "GMRES is the paper's solver. It gives the same flow, far more slowly.",
        &mut settings.solver,
        SOLVERS,
    );
    if is_planar {
        switch(
            ui,
            "Full 3D",
            "Compute this planar flow with all three components. The result is the same.",
            &mut settings.full_3d,
        );
    }
}

fn break_the_structure(ui: &mut Ui, settings: &mut Settings) {
    let tooltip = "Moves the stabilisation outside the curl, so that div ω grows.";
    let mut incompatible = settings.parameters.dissipation == Dissipation::Incompatible;
    switch(ui, "Incompatible dissipation", tooltip, &mut incompatible);
    settings.parameters.dissipation = if incompatible { Dissipation::Incompatible } else { Dissipation::Compatible };
    switch(
        ui,
        "Unprepared start",
        "Restart from sampled vorticity, which is no discrete curl. Its divergence stays for good.",
        &mut settings.unprepared,
    );
}

/// Lets `edit` change a copy of the selected case, and asks for what it changed.
pub fn edit_settings(session: &Session, actions: &mut Actions, edit: impl FnOnce(&mut Case)) {
    let Some(before) = session.selected_case() else { return };
    let mut after = before.clone();
    edit(&mut after);
    for key in before.settings.differences(&after.settings) {
        actions.push(Action::Set(key, after.settings.text(key).unwrap_or("auto".into())));
    }
}

pub fn title(ui: &mut Ui, case: &Case) {
    ui.label(RichText::new(&case.name).font(theme::bold(theme::HEADING)));
    if !case.description.is_empty() {
        small(ui, &case.description, Palette::of(ui).muted);
    }
    ui.separator();
}

pub fn show(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    if session.cases.len() > 1 {
        let (choices, mut target) =
            ([("both", None), (RUN_NAMES[0], Some(0)), (RUN_NAMES[1], Some(1))], session.target);
        choice(ui, "Change", "The run that the controls and the exports act on.", &mut target, &choices);
        if target != session.target {
            actions.push(Action::Target(target));
        }
    }
    edit_settings(session, actions, |case| {
        MAIN_CONTROLS.iter().for_each(|control| control(ui, &mut case.settings));
        for warning in case.warnings() {
            small(ui, &sentence(&warning), Palette::of(ui).warning);
        }
        section(ui, "Mesh and method", |ui| mesh_and_method(ui, case));
        section(ui, "Break the structure", |ui| break_the_structure(ui, &mut case.settings));
    });
}

/// For presentation mode.
pub fn in_a_row(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    ui.spacing_mut().item_spacing.x = 24.0;
    edit_settings(session, actions, |case| {
        ui.columns(MAIN_CONTROLS.len(), |columns| {
            for (ui, control) in columns.iter_mut().zip(MAIN_CONTROLS) {
                ui.spacing_mut().item_spacing.x = 8.0;
                control(ui, &mut case.settings);
            }
        });
    });
}
