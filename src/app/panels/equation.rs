//! The equations under a figure. The terms that the hovered control acts on are lit.

use crate::app::model::equation::{KEY, Term};
use crate::app::widgets::rich;
use crate::render::theme::{self, Palette};
use eframe::egui::text::{LayoutJob, TextFormat};
use eframe::egui::{self, Color32, Rect, Ui, vec2};

pub const LINE_HEIGHT: f32 = 22.0;
const LARGEST: f32 = 16.0;
/// Rather than shrink below this size, the equations leave terms out.
const COMFORTABLE: f32 = 12.5;

/// The terms that are shown, besides those that are lit or in which the runs differ.
#[derive(Clone, Copy, PartialEq)]
enum Detail {
    All,
    Physics,
    Transport,
}

#[derive(Clone, Copy)]
pub struct Style<'a> {
    /// The setting whose control is hovered.
    pub lit: Option<&'a str>,
    /// In a comparison, the settings in which the runs differ and the colour of this run.
    pub differing: (&'a [&'a str], Color32),
}

fn line(terms: &[Term], size: f32, detail: Detail, style: Style, palette: &Palette) -> LayoutJob {
    let (mut job, mut is_cut) = (LayoutJob::default(), false);
    for (index, term) in terms.iter().enumerate() {
        let is_lit = style.lit.is_some_and(|setting| term.follows(setting));
        let differs = style.differing.0.iter().any(|setting| term.follows(setting));
        let mut format = TextFormat::simple(theme::regular(size), palette.text);
        match () {
            _ if is_lit => (format.color, format.background) = (palette.ink, palette.accent),
            _ if term.is_absent => continue,
            _ if differs => (format.color, format.font_id) = (style.differing.1, theme::bold(size)),
            _ if (term.is_numerical && detail != Detail::All) || (index > 2 && detail == Detail::Transport) => {
                is_cut = true;
                continue;
            }
            _ if term.is_numerical => format.color = palette.muted,
            _ => {}
        }
        if !job.is_empty() {
            job.append(" ", 0.0, TextFormat::simple(theme::regular(size), palette.text));
        }
        job.append(&term.text, 0.0, format);
    }
    if is_cut {
        job.append(" + …", 0.0, TextFormat::simple(theme::regular(size), palette.muted));
    }
    job
}

/// One line each, as a block in the middle of `area`'s width and as large as that allows.
pub fn show(ui: &mut Ui, area: Rect, equations: &[Vec<Term>], style: Style) {
    let palette = Palette::of(ui);
    let width = |detail: Detail| {
        let lines = equations.iter().map(|terms| line(terms, LARGEST, detail, style, palette));
        lines.map(|job| ui.painter().layout_job(job).size().x).fold(0.0, f32::max)
    };
    let fits = |detail: &Detail| width(*detail) * COMFORTABLE / LARGEST <= area.width();
    let least = if style.differing.0.is_empty() { Detail::Physics } else { Detail::Transport };
    let detail = [Detail::All, Detail::Physics].into_iter().find(fits).unwrap_or(least);
    let full = width(detail);
    // In steps, since each size has its own glyphs to draw.
    let size = ((2.0 * LARGEST * area.width() / full).floor() / 2.0).clamp(6.0, LARGEST);
    let left = area.center().x - 0.5 * full * size / LARGEST;
    for (index, terms) in equations.iter().enumerate() {
        let corner = egui::pos2(left, area.top() + index as f32 * LINE_HEIGHT);
        let place = egui::UiBuilder::new().max_rect(Rect::from_min_size(corner, vec2(area.width(), LINE_HEIGHT)));
        let label = egui::Label::new(line(terms, size, detail, style, palette)).extend();
        let mut ui = ui.new_child(place.layout(egui::Layout::left_to_right(egui::Align::Center)));
        ui.add(label).on_hover_text(rich(&ui, KEY));
    }
}
