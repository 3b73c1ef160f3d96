//! The equations under the figures. The terms that the hovered control acts on are lit.

use crate::app::model::equation::{Line, Term};
use crate::app::widgets::{rich, small};
use crate::physics::text::Role;
use crate::render::theme::{self, Palette};
use eframe::egui::text::{LayoutJob, TextFormat};
use eframe::egui::{self, Color32, Rect, Ui, vec2};

pub const LINE_HEIGHT: f32 = 22.0;
const LARGEST: f32 = 16.0;
/// Rather than shrink below this size, the equations leave terms out.
const COMFORTABLE: f32 = 12.5;
/// The least room to the left of a line.
const EDGE: f32 = 4.0;

/// The equations of one run.
pub struct Block<'a> {
    /// They hang from its top, in the middle of its width.
    pub area: Rect,
    pub lines: Vec<Line>,
    /// The setting whose control is hovered.
    pub lit: Option<&'a str>,
    /// In a comparison, the settings in which the runs differ.
    pub differing: &'a [&'a str],
    /// The colour of this run, for the terms that those act on.
    pub colour: Color32,
}

impl Block<'_> {
    /// Shows the roles up to `last`, and any term that is lit or in which the runs differ.
    fn layout(&self, terms: &[Term], size: f32, last: Role, palette: &Palette) -> LayoutJob {
        let plain = TextFormat::simple(theme::regular(size), palette.text);
        let mut job = LayoutJob::default();
        let mut count = 0;
        let mut is_cut = false;
        for term in terms {
            let mut format = plain.clone();
            if self.lit.is_some_and(|setting| term.follows(setting)) {
                format.color = palette.ink;
                format.background = palette.accent;
            } else if term.is_absent {
                continue;
            } else if self.differing.iter().any(|setting| term.follows(setting)) {
                format = TextFormat::simple(theme::bold(size), self.colour);
            } else if term.role > Some(last) {
                is_cut = true;
                continue;
            } else if term.role == Some(Role::Numerical) {
                format.color = palette.muted;
            }
            let (before, text) = match count {
                0 => ("", term.text.as_str()),
                1 => (" = ", term.text.trim_start_matches("+ ")),
                _ => (" ", term.text.as_str()),
            };
            job.append(before, 0.0, plain.clone());
            job.append(text, 0.0, format);
            count += 1;
        }
        if is_cut {
            job.append(" + …", 0.0, TextFormat { color: palette.muted, ..plain });
        }
        job
    }

    /// The width of its longest line, at the largest size.
    fn width(&self, ui: &Ui, last: Role) -> f32 {
        let lines = self.lines.iter().map(|terms| self.layout(terms, LARGEST, last, Palette::of(ui)));
        lines.map(|job| ui.painter().layout_job(job).size().x).fold(0.0, f32::max)
    }

    fn show(&self, ui: &mut Ui, size: f32, last: Role) {
        let centred = self.area.center().x - 0.5 * self.width(ui, last) * size / LARGEST;
        // A colour bar pushes its figure off centre, and a long line would follow it out of the stage.
        let left = centred.max(ui.max_rect().left() + EDGE);
        for (index, terms) in self.lines.iter().enumerate() {
            let corner = egui::pos2(left, self.area.top() + index as f32 * LINE_HEIGHT);
            let place = Rect::from_min_size(corner, vec2(self.area.width(), LINE_HEIGHT));
            let label = egui::Label::new(self.layout(terms, size, last, Palette::of(ui))).extend();
            let row = egui::UiBuilder::new().max_rect(place).layout(egui::Layout::left_to_right(egui::Align::Center));
            ui.new_child(row).add(label).on_hover_ui(|ui| explain(ui, terms));
        }
    }
}

/// Every term of a line, with what it does.
fn explain(ui: &mut Ui, terms: &[Term]) {
    ui.spacing_mut().item_spacing.y = 1.0;
    for term in terms.iter().filter(|term| !term.is_absent) {
        ui.label(rich(ui, &term.text));
        small(ui, &term.meaning, Palette::of(ui).muted);
        ui.add_space(5.0);
    }
}

/// As large as their areas allow. All runs leave out the same terms, so that what differs is what they differ in.
pub fn show(ui: &mut Ui, blocks: &[Block]) {
    let fitting_size = |last: Role| {
        let sizes = blocks.iter().map(|block| LARGEST * block.area.width() / block.width(ui, last));
        sizes.fold(LARGEST, f32::min)
    };
    let shortest = if blocks.len() > 1 { Role::Transport } else { Role::Loss };
    let fits = |last: &Role| fitting_size(*last) >= COMFORTABLE;
    let last = [Role::Numerical, Role::Loss].into_iter().find(fits).unwrap_or(shortest);
    // In steps, since each size has its own glyphs to draw.
    let size = ((2.0 * fitting_size(last)).floor() / 2.0).max(6.0);
    blocks.iter().for_each(|block| block.show(ui, size, last));
}
