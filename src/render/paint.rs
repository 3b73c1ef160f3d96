//! Painting a whole figure: the field, its title and time, axes and a colour bar.

use super::drawing::Drawing;
use super::figure::{Figure, LEFT, TOP, callout, text};
use super::gpu::Gpu;
use super::theme::{self, HEADING, bold, regular};
use super::{axes, overlays};
use crate::case::definition::AXIS_NAMES;
use crate::case::input::rounded;
use eframe::egui::text::TextWrapping;
use eframe::egui::{Align2, Color32, Painter, Pos2, Rect, Stroke, StrokeKind, pos2, vec2};

impl Figure<'_> {
    /// Without a `gpu`, as in tests of the controls, everything but the field itself is drawn.
    pub fn paint_field(&self, painter: &Painter, gpu: Option<&mut Gpu>, slot: usize) {
        let picture = self.picture;
        let pixels_per_point = painter.pixels_per_point() * if self.look.coarse { 0.5 } else { 1.0 };
        let size = [self.frame.width(), self.frame.height()].map(|points| (points * pixels_per_point).round() as u32);
        let drawing = Drawing { picture: picture.clone(), look: self.look.clone(), size, pixels_per_point };
        if let Some(texture) = gpu.and_then(|gpu| gpu.texture(slot, drawing)) {
            painter.image(texture, self.frame, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), Color32::WHITE);
        }
        if !picture.volume {
            overlays::paint(self, &painter.with_clip_rect(self.frame));
            super::solids::paint_walls(self, painter);
        }
    }

    /// The `slot` is the figure's place among those drawn with it.
    pub fn paint(&self, painter: &Painter, gpu: Option<&mut Gpu>, slot: usize) {
        let palette = self.palette();
        let picture = self.picture;
        self.paint_field(painter, gpu, slot);
        if picture.volume {
            axes::label_box(self, painter);
        } else if self.has_axes {
            axes::paint_frame(self, painter);
        } else {
            painter.rect_stroke(self.frame, 0.0, Stroke::new(1.0, palette.muted), StrokeKind::Outside);
        }
        match &picture.slice {
            Ok(_) if self.has_bar => axes::paint_colour_bar(self, painter),
            Ok(_) => {}
            Err(reason) => callout(painter, self.frame.center(), Align2::CENTER_CENTER, reason, palette),
        }
        picture.up.iter().filter(|_| !picture.volume).for_each(|&up| self.paint_up(painter, up));
        self.paint_title(painter);
        picture.heading.iter().for_each(|heading| self.paint_heading(painter, heading, palette.series[slot]));
        picture.time.iter().filter(|_| picture.has_blown_up).for_each(|time| self.paint_blow_up(painter, *time));
    }

    /// An arrow in the corner of a slice, along the axis `up`.
    fn paint_up(&self, painter: &Painter, up: usize) {
        let words = match self.picture.plane.axes().iter().position(|&axis| axis == up) {
            Some(0) => "up →",
            Some(_) => "↑ up",
            None => "up is across this slice",
        };
        let painter = painter.with_clip_rect(self.frame.expand(2.0));
        callout(&painter, self.frame.right_top() + vec2(-12.0, 12.0), Align2::RIGHT_TOP, words, self.palette());
    }

    /// As large as fits over the frame.
    fn paint_heading(&self, painter: &Painter, heading: &str, colour: Color32) {
        let room = self.frame.width() + if self.has_axes { LEFT - 12.0 } else { 0.0 };
        let foot = self.frame.left_top() - vec2(0.0, TOP);
        let job = |size: f32| theme::math(heading, bold(size), colour);
        let fits = |size: &f32| painter.layout_job(job(*size)).size().x <= room;
        let mut job = job([20.0, HEADING].into_iter().find(fits).unwrap_or(theme::SMALL));
        job.wrap = TextWrapping::truncate_at_width(room);
        let galley = painter.layout_job(job);
        painter.galley(foot - vec2(0.0, galley.size().y), galley, colour);
    }

    fn paint_blow_up(&self, painter: &Painter, time: f64) {
        let palette = self.palette();
        let size = if self.frame.width() < 230.0 { theme::SMALL } else { HEADING };
        let words = format!("Blew up at t = {}", axes::time_label(time));
        let galley = painter.layout_no_wrap(words, bold(size), palette.background);
        let rect = Align2::CENTER_TOP.anchor_size(self.frame.center_top() + vec2(0.0, 4.0), galley.size());
        painter.rect_stroke(self.frame, 0.0, Stroke::new(2.0, palette.danger), StrokeKind::Outside);
        painter.rect_filled(rect.expand2(vec2(8.0, 4.0)), 0.0, palette.danger);
        painter.galley(rect.min, galley, palette.background);
    }

    fn paint_title(&self, painter: &Painter) {
        let picture = self.picture;
        let palette = self.palette();
        let size = if self.frame.width() < 300.0 { theme::SMALL } else { HEADING };
        let title = text(
            painter,
            self.frame.left_top() - vec2(0.0, 6.0),
            Align2::LEFT_BOTTOM,
            &picture.title,
            bold(size),
            palette.text,
        );
        let normal = picture.plane.normal;
        let position = rounded(picture.mesh.coordinate(normal, picture.plane.position), 3);
        let place = format!("{} = {position}", AXIS_NAMES[normal]);
        let time = picture.time.map(|time| format!("t = {}", axes::time_label(time)));
        let stretched = picture.plane.axes().into_iter().zip(picture.plane.stretch(&picture.mesh));
        let stretch = stretched
            .filter(|(_, stretch)| *stretch > 1.001 && !picture.volume)
            .map(|(axis, stretch)| format!("{} stretched × {}", AXIS_NAMES[axis], rounded(stretch, 3)));
        let details: Vec<String> =
            stretch.chain((!picture.mesh.planar && !picture.volume).then_some(place)).chain(time).collect();
        // Whatever does not fit beside the title is left out, the time last.
        let galleys = (0..details.len())
            .map(|skipped| painter.layout_no_wrap(details[skipped..].join("    "), regular(size), palette.muted));
        if let Some(galley) =
            galleys.into_iter().find(|galley| title.right() + 10.0 + galley.size().x < self.frame.right())
        {
            painter.galley(pos2(self.frame.right() - galley.size().x, title.top()), galley, palette.muted);
        }
    }
}
