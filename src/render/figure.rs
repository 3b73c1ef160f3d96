//! Where a figure lies on the screen, and how it looks.

use super::camera::Camera;
use super::colour_map::ColourMap;
use super::theme::{self, Palette, regular};
use crate::sample::{Picture, Window};
use eframe::egui::emath::GuiRounding;
use eframe::egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Vec2, vec2};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The room around the field for the axes, the title and the colour bar.
pub(super) const LEFT: f32 = 52.0;
const RIGHT: f32 = 86.0;
pub(super) const TOP: f32 = 30.0;
const BOTTOM: f32 = 40.0;
/// The room above that for the name of a run.
const RUN_HEADING: f32 = 27.0;
/// Between fields that have no axes.
const GAP: f32 = 12.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Overlays {
    pub primal_mesh: bool,
    pub dual_mesh: bool,
    pub nodes: bool,
    pub iso_lines: bool,
    /// Line integral convolution.
    pub streaks: bool,
    /// In the 3D view.
    pub slice_plane: bool,
}

/// How a picture is shown.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Look {
    pub window: Window,
    pub camera: Camera,
    pub range: [f64; 2],
    /// None for the one that suits the field and the theme.
    pub colour_map: Option<ColourMap>,
    pub overlays: Overlays,
    pub dark: bool,
    /// Half the resolution, for a camera in motion.
    pub coarse: bool,
}

impl Default for Look {
    fn default() -> Self {
        let overlays = Overlays { slice_plane: true, ..Overlays::default() };
        Self {
            window: Window::default(),
            camera: Camera::default(),
            range: [0.0, 1.0],
            colour_map: None,
            overlays,
            dark: true,
            coarse: false,
        }
    }
}

impl Look {
    pub fn colours(&self, picture: &Picture) -> ColourMap {
        self.colour_map.unwrap_or(ColourMap::automatic(picture.scale(), self.dark))
    }
}

pub fn union(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].min(b[0]), a[1].max(b[1])]
}

/// The range that covers those of `pictures` that set the colours. Blank ones count only if all are.
pub fn shared_range(pictures: &[Arc<Picture>]) -> [f64; 2] {
    let range = |is_blank: bool| {
        let counted = pictures.iter().filter(|picture| picture.sets_colours && picture.is_blank == is_blank);
        counted.map(|picture| picture.range).reduce(union)
    };
    range(false).or(range(true)).unwrap_or([0.0, 1.0])
}

/// What stands around a field besides its title. Each part that is left out makes the field larger.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Margins {
    AxesAndColourBar,
    ColourBar,
    Neither,
}

/// How several figures share an area.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arrangement {
    /// Side by side, with one colour bar.
    Row,
    /// One above another, each with its colour bar, and with this much room for words between them.
    Column { between: f32 },
}

pub struct Figure<'a> {
    pub picture: &'a Arc<Picture>,
    pub look: &'a Look,
    /// Where the field is on the screen.
    pub frame: Rect,
    /// Whether it has a colour bar; of figures that share one, only the last does.
    pub(super) has_bar: bool,
    pub(super) has_axes: bool,
}

impl<'a> Figure<'a> {
    /// Lays out figures side by side in `area`, with square cells square and one colour bar.
    pub fn row(area: Rect, pixels_per_point: f32, pictures: &'a [Arc<Picture>], look: &'a Look) -> Vec<Self> {
        Self::arranged(Arrangement::Row, Margins::AxesAndColourBar, area, pixels_per_point, pictures, look)
    }

    /// Lays out figures in the middle of `area`, as large as they can be with square cells square.
    pub fn arranged(
        arrangement: Arrangement,
        margins: Margins,
        area: Rect,
        pixels_per_point: f32,
        pictures: &'a [Arc<Picture>],
        look: &'a Look,
    ) -> Vec<Self> {
        let Some(first) = pictures.first() else { return Vec::new() };
        let count = pictures.len() as f32;
        let has_axes = margins == Margins::AxesAndColourBar && !first.volume;
        let left = if has_axes { LEFT } else { GAP };
        let bottom = if has_axes { BOTTOM } else { 4.0 };
        let right = if margins == Margins::Neither { GAP } else { RIGHT };
        let top = TOP + if first.heading.is_some() { RUN_HEADING } else { 0.0 };
        let (onwards, between) = match arrangement {
            Arrangement::Row => (Vec2::X, 0.0),
            Arrangement::Column { between } => (Vec2::Y, between),
        };
        let columns_and_rows = Vec2::ONE + (count - 1.0) * onwards;
        let around_each = vec2(left, top + bottom + between);
        let around_all = vec2(right, -between);
        let room = ((area.size() - around_all) / columns_and_rows - around_each).max(Vec2::splat(8.0));
        let sides = match first.volume {
            true => vec2(room.x.min(1.3 * room.y), room.y.min(1.3 * room.x)),
            false => Vec2::from(first.plane.drawn_sides(&first.mesh).map(|side| side as f32)),
        };
        let size = (sides * (room / sides).min_elem()).max(Vec2::splat(4.0));
        let pitch = size + around_each;
        let corner = area.center() - 0.5 * (columns_and_rows * pitch + around_all) + vec2(left, top);
        let figure = |(index, picture): (usize, _)| {
            let frame =
                Rect::from_min_size(corner + index as f32 * onwards * pitch, size).round_to_pixels(pixels_per_point);
            let ends_its_row = arrangement != Arrangement::Row || index + 1 == pictures.len();
            Self { picture, look, frame, has_bar: ends_its_row && margins != Margins::Neither, has_axes }
        };
        pictures.iter().enumerate().map(figure).collect()
    }

    /// A figure that is to be drawn with nothing around it.
    #[cfg_attr(target_family = "wasm", allow(dead_code))]
    pub fn bare(picture: &'a Arc<Picture>, look: &'a Look, frame: Rect) -> Self {
        Self { picture, look, frame, has_bar: false, has_axes: false }
    }

    pub fn palette(&self) -> &'static Palette {
        Palette::new(self.look.dark)
    }

    pub fn screen_from_unit(&self, unit: [f64; 2]) -> Pos2 {
        let [right, up] =
            [0, 1].map(|side| ((unit[side] - self.look.window.corner[side]) / self.look.window.extent) as f32);
        self.frame.lerp_inside(vec2(right, 1.0 - up))
    }

    /// The place in the frame, as shares of its sides from the lower left corner.
    pub fn share_from_screen(&self, position: Pos2) -> [f64; 2] {
        [
            (position.x - self.frame.left()) / self.frame.width(),
            (self.frame.bottom() - position.y) / self.frame.height(),
        ]
        .map(f64::from)
    }

    pub fn unit_from_screen(&self, position: Pos2) -> [f64; 2] {
        let share = self.share_from_screen(position);
        [0, 1].map(|side| self.look.window.unit(side, share[side]))
    }
}

/// Paints text with subscripts, and returns where it went.
pub fn text(painter: &Painter, position: Pos2, anchor: Align2, text: &str, font: FontId, colour: Color32) -> Rect {
    let galley = painter.layout_job(theme::math(text, font, colour));
    let rect = anchor.anchor_size(position, galley.size());
    painter.galley(rect.min, galley, colour);
    rect
}

/// Text on a plate, which keeps it legible over the flow, moved inside the painter's area if need be.
pub fn callout(painter: &Painter, position: Pos2, anchor: Align2, text: &str, palette: &Palette) {
    let galley = painter.layout_job(theme::math(text, regular(theme::BODY), palette.text));
    let rect = anchor.anchor_size(position, galley.size());
    let room = painter.clip_rect().shrink(8.0);
    let rect = Rect::from_min_size(rect.min.min(room.max - rect.size()).max(room.min), rect.size());
    painter.rect_filled(rect.expand(6.0), 5.0, palette.panel.gamma_multiply(0.92));
    painter.galley(rect.min, galley, palette.text);
}
