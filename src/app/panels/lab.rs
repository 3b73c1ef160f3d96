//! The page of the operator lab.

use super::diagram::{degree_dial, gradient_dial};
use super::picture::plane_controls;
use super::pointer::{navigate, read_out};
use crate::app::actions::Actions;
use crate::app::model::lab::Lab;
use crate::app::plots::{Identity, card};
use crate::app::widgets::{Dial, brief, choice, rich, sentence, small, switch};
use crate::case::definition::AXIS_NAMES;
use crate::dg::basis::Basis;
use crate::export::plot::colours::Ink;
use crate::export::plot::graph::{Graph, Pen, Series};
use crate::live::lab::{KINDS, Kind, MAX_CELLS, Study};
use crate::render::figure::{Arrangement, Margins, shared_range, text};
use crate::render::theme::{self, Palette};
use crate::render::{Figure, Gpu, Look};
use eframe::egui::{self, Align2, Rect, Sense, Stroke, Ui, pos2, vec2};

/// The GPU's slots before this one belong to the flow page.
const FIRST_SLOT: usize = 3;

pub fn controls(ui: &mut Ui, lab: &mut Lab) {
    let error = lab.error().map(sentence);
    let experiment = &mut lab.experiment;
    choice(
        ui,
        "Ψ is",
        "The smooth field of the published tables, independent random values at the nodes, or your own on the unit cube.",
        &mut experiment.kind,
        KINDS,
    );
    if experiment.kind == Kind::Typed {
        for (name, component) in AXIS_NAMES.iter().zip(&mut experiment.typed) {
            ui.horizontal(|ui| {
                let label = ui.label(rich(ui, &format!("Ψ_{name}")));
                ui.add(egui::TextEdit::singleline(component).desired_width(f32::INFINITY)).labelled_by(label.id);
            });
        }
    }
    if let Some(message) = error {
        small(ui, &message, Palette::of(ui).danger);
    }
    degree_dial(ui, experiment);
    Dial::new("Cells", "The cells along each axis of the unit cube.", 2.0..=MAX_CELLS as f64)
        .show_whole(ui, &mut experiment.cells);
    gradient_dial(ui, experiment);
    let study = egui::Button::selectable(lab.studies, "Convergence study").frame_when_inactive(true);
    let response = ui
        .add_enabled(experiment.kind != Kind::Random, study)
        .on_disabled_hover_text("A random field has no limit to converge to.");
    lab.studies ^= response.on_hover_text("Compute the errors on three meshes and fit their slopes.").clicked();
    ui.separator();
    choice(
        ui,
        "Component",
        "The component of the field and of its curl that the maps show.",
        &mut experiment.component,
        &[0, 1, 2].map(|axis| (AXIS_NAMES[axis], axis)),
    );
    plane_controls(ui, &mut experiment.plane);
    let overlays = &mut lab.look.overlays;
    switch(
        ui,
        "Staggered cells",
        "The primal cells, and the dual ones shifted by half a cell.",
        &mut overlays.primal_mesh,
    );
    overlays.dual_mesh = overlays.primal_mesh;
}

/// The maps, and beside them the study once it is asked for, and the basis. Where the maps have no room for their axes,
/// there is no basis, and the study takes their place.
pub fn show(ui: &mut Ui, lab: &mut Lab, gpu: Option<&mut Gpu>, margins: Margins, actions: &mut Actions) {
    const CELLS_HEIGHT: f32 = 104.0;
    let area = ui.available_rect_before_wrap();
    let detail = margins == Margins::AxesAndColourBar;
    if !detail && !lab.has_study() {
        return show_maps(ui, lab, area, margins, gpu);
    }
    let (maps, side) = area.split_left_right_at_x(area.right() - (0.27 * area.width()).max(220.0));
    let (upper, study) =
        side.with_min_x(side.left() + 8.0).split_top_bottom_at_fraction(if lab.has_study() { 0.47 } else { 1.0 });
    let study = if detail { study } else { area.shrink(8.0) };
    if detail {
        // In a child, so that their arrival does not renumber the plots' widgets and close an open menu.
        show_maps(&mut ui.new_child(egui::UiBuilder::new().max_rect(maps)), lab, maps, margins, gpu);
    }
    let mut plot = |graph: Graph, rect| {
        let identity = Identity::alone(egui::Id::unique("lab").with(&graph.title));
        card::show(&mut ui.new_child(egui::UiBuilder::new().max_rect(rect)), graph, identity, |ui, graph| {
            super::plots::more(ui, &graph.title, graph, actions, |_| {}).on_hover_text("Save the plot.");
        })
    };
    if lab.has_study() {
        plot(study_graph(lab), study);
    }
    if detail {
        let height = upper.height().min(1.1 * upper.width() + CELLS_HEIGHT);
        let upper = Rect::from_center_size(upper.center(), vec2(upper.width(), height));
        let (basis, cells) = upper.split_top_bottom_at_y(upper.bottom() - CELLS_HEIGHT);
        plot(basis_graph(lab.experiment.degree), basis);
        staggered_cells(ui, cells, lab.experiment.degree);
    }
}

fn show_maps(ui: &mut Ui, lab: &mut Lab, area: Rect, margins: Margins, mut gpu: Option<&mut Gpu>) {
    let (Some(outcome), _) = lab.results() else { return };
    let has_axes = margins == Margins::AxesAndColourBar;
    let tallest = 0.5 * area.width() + if margins == Margins::Neither { 40.0 } else { -30.0 };
    let size = vec2(0.5 * area.width(), (0.5 * area.height()).min(tallest));
    let divergences = shared_range(&outcome.pictures[2..]);
    let mut window = lab.look.window;
    for (index, (picture, maximum)) in outcome.pictures.iter().zip(outcome.maxima).enumerate() {
        let place =
            Rect::from_min_size(area.center() + size * vec2((index % 2) as f32 - 1.0, (index / 2) as f32 - 1.0), size);
        let look = Look {
            range: if index < 2 { picture.range } else { divergences },
            dark: ui.visuals().dark_mode,
            ..lab.look.clone()
        };
        for figure in Figure::arranged(
            Arrangement::Row,
            margins,
            place.with_max_y(place.bottom() - 22.0),
            ui.pixels_per_point(),
            std::slice::from_ref(picture),
            &look,
        ) {
            figure.paint(ui.painter(), gpu.as_deref_mut(), FIRST_SLOT + index);
            let caption = egui::RichText::new(format!(
                "max {} = {}",
                ["|Ψ|", "|v|", "|div v|", "|div v|"][index],
                brief(maximum)
            ))
            .font(theme::bold(if margins == Margins::Neither { theme::SMALL } else { theme::HEADING }))
            .color(figure.palette().series[0]);
            ui.place(
                Rect::from_center_size(
                    figure.frame.center_bottom() + vec2(0.0, if has_axes { 50.0 } else { 14.0 }),
                    vec2(280.0, 20.0),
                ),
                egui::Label::new(caption),
            );
            let response = ui.interact(figure.frame, ui.scope_id().with(("map", index)), Sense::CLICK | Sense::DRAG);
            navigate(ui, &figure, &response, &mut window, true);
            read_out(ui, &figure, &response);
        }
    }
    if std::mem::replace(&mut lab.look.window, window) != window {
        ui.ctx().request_repaint();
    }
}

fn study_graph(lab: &Lab) -> Graph {
    let mut series = Vec::new();
    if let (_, Some(study)) = lab.results() {
        for (index, name) in ["curl", "field"].into_iter().enumerate() {
            let computed = &study.computed[index];
            let published = &study.published[index];
            let ink = Ink::Series(index);
            let slope =
                |points: &[[f64; 2]]| Some(format!("{:.2}", Study::order(points))).filter(|order| order != "NaN");
            series.push(Series {
                reading: slope(computed),
                ..Series::new(format!("{name}, order"), computed.clone(), ink, Pen::Solid)
            });
            if !published.is_empty() {
                series.push(Series {
                    reading: slope(&published[..computed.len()]),
                    ..Series::new("published", published.clone(), ink, Pen::Dots)
                });
            }
        }
    }
    let note = lab.is_studying().then_some("Computing…".into());
    let tooltip = "The L1 errors of the first component against the cells along an axis, with the fitted orders.";
    Graph {
        title: "L1 error".into(),
        tooltip,
        note,
        along: "cells",
        logarithmic: [true; 2],
        series,
        ..Graph::default()
    }
}

fn basis_graph(degree: usize) -> Graph {
    let basis = Basis::new(degree);
    let function = |k: usize| (0..=80).map(|i| f64::from(i) / 80.0).map(|x| [x, basis.values(x)[k]]).collect();
    let mut series: Vec<Series> =
        (0..=degree).map(|k| Series::new("", function(k), Ink::Series(k % 4), Pen::Solid)).collect();
    series.push(Series::new("nodes", basis.rule.nodes.iter().map(|&x| [x, 0.0]).collect(), Ink::Text, Pen::Dots));
    let tooltip = "The Lagrange polynomials of one cell. Each is 1 at its own Gauss-Legendre node and 0 at the others.";
    Graph { title: "1D basis".into(), tooltip, series, along: "ξ", ..Graph::default() }
}

/// Three primal cells over the dual cells that straddle them, with their nodes.
fn staggered_cells(ui: &Ui, area: Rect, degree: usize) {
    let painter = ui.painter_at(area);
    let palette = Palette::of(ui);
    let width = (area.width() - 6.0) / 3.0;
    for (name, shift, colour, top) in
        [("Primal cells: Ψ, ω", 0.0, palette.text, 4.0), ("Dual cells: v, u", 0.5, palette.series[2], 50.0)]
    {
        text(&painter, area.min + vec2(2.0, top), Align2::LEFT_TOP, name, theme::regular(theme::SMALL), colour);
        for cell in -1..3 {
            let rect = Rect::from_min_size(
                area.min + vec2(3.0 + (cell as f32 + shift) * width, top + 18.0),
                vec2(width, 20.0),
            );
            painter.rect(rect, 0.0, colour.gamma_multiply(0.08), Stroke::new(1.0, colour), egui::StrokeKind::Middle);
            for node in Basis::new(degree).rule.nodes {
                painter.circle_filled(pos2(rect.left() + node as f32 * width, rect.center().y), 2.2, colour);
            }
        }
    }
}
