//! The gallery: every flow, comparison and lesson as a card, by topic.

use crate::app::actions::{Action, Actions};
use crate::app::library::{Card, Library, Opens};
use crate::app::preferences::is_small_screen;
use crate::app::verbs::Verb;
use crate::render::theme::{self, Palette};
use crate::render::thumbnail;
use eframe::egui::{self, Color32, Rect, RichText, Sense, Stroke, StrokeKind, TextureHandle, Ui, pos2, vec2};
use std::collections::HashMap;

const LEAST_WIDTH: f32 = 225.0;
const LEAST_WIDTH_ON_A_PHONE: f32 = 160.0;
const GAP: f32 = 14.0;
const PICTURE_ASPECT: f32 = 1.6;
const TEXT_HEIGHT: f32 = 104.0;
const PADDING: f32 = 9.0;

#[derive(Default)]
pub struct Gallery {
    search: String,
    /// Whether the flow behind it was running, and so goes on when it closes.
    pub resumes: bool,
    was_shown: bool,
    /// Those that have come into view.
    pictures: HashMap<String, Option<TextureHandle>>,
}

impl Gallery {
    pub fn new(resumes: bool) -> Self {
        Self { resumes, ..Self::default() }
    }

    fn picture(&mut self, context: &egui::Context, key: &str) -> Option<&TextureHandle> {
        let load = || thumbnail::of(key).map(|image| context.load_texture(key, image, Default::default()));
        self.pictures.entry(key.into()).or_insert_with(load).as_ref()
    }
}

pub fn show(ui: &mut Ui, gallery: &mut Gallery, library: &Library, actions: &mut Actions) {
    let is_entered = header(ui, gallery, actions);
    let topics = library.search(&gallery.search);
    match topics.first() {
        Some((_, cards)) if is_entered => actions.push(Action::Open(cards[0].opens.clone())),
        Some(_) => {}
        None => drop(ui.weak("Nothing has all of these words.")),
    }
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        let room = ui.available_width() - 12.0 + GAP;
        let least_width = if is_small_screen(ui.ctx()) { LEAST_WIDTH_ON_A_PHONE } else { LEAST_WIDTH };
        let columns = (room / (least_width + GAP)).floor().max(1.0);
        let width = (room / columns - GAP).floor();
        ui.spacing_mut().item_spacing = vec2(GAP, 10.0);
        for (topic, cards) in topics {
            ui.add_space(8.0);
            ui.label(RichText::new(topic).font(theme::bold(theme::HEADING + 2.0)));
            for row in cards.chunks(columns as usize) {
                ui.horizontal(|ui| row.iter().for_each(|shown| card(ui, shown, width, gallery, actions)));
            }
        }
    });
}

/// Space is left to the card that has the focus.
fn is_typing(event: &egui::Event) -> bool {
    match event {
        egui::Event::Text(text) => text != " ",
        egui::Event::Key { key, pressed, .. } => *pressed && *key == egui::Key::Backspace,
        _ => false,
    }
}

/// Returns whether a search was entered.
fn header(ui: &mut Ui, gallery: &mut Gallery, actions: &mut Actions) -> bool {
    let bar = ui.horizontal(|ui| {
        let label = ui.label("Search");
        let id = ui.scope_id().with("search");
        let is_new = !std::mem::replace(&mut gallery.was_shown, true);
        // Whatever is typed goes to the search, wherever a click or Enter has left the focus.
        let is_typed = ui.input(|input| input.events.iter().any(is_typing));
        if is_typed && !is_new {
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        let field = egui::TextEdit::singleline(&mut gallery.search).id(id).hint_text("magnetic, lesson, 3D, dye …");
        let field = field.background_color(Palette::of(ui).control).margin(vec2(8.0, 5.0));
        let search = ui.add(field.desired_width(320f32.min(ui.available_width() - 90.0))).labelled_by(label.id);
        // On a phone, the focus would bring up a keyboard over the cards.
        if is_new && !is_small_screen(ui.ctx()) {
            search.request_focus();
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            if ui.button("Close").on_hover_text("Back to where you were.  (Esc)").clicked() {
                actions.push(Verb::Gallery);
            }
        });
        search.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter))
    });
    bar.inner && !gallery.search.trim().is_empty()
}

fn card(ui: &mut Ui, card: &Card, width: f32, gallery: &mut Gallery, actions: &mut Actions) {
    let (rect, response) = ui.allocate_exact_size(vec2(width, width / PICTURE_ASPECT + TEXT_HEIGHT), Sense::click());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, &card.title));
    if response.clicked() {
        actions.push(Action::Open(card.opens.clone()));
    }
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    if !ui.is_rect_visible(rect) {
        return;
    }
    let palette = Palette::of(ui);
    let painter = ui.painter();
    let (picture, words) = rect.split_top_bottom_at_y(rect.bottom() - TEXT_HEIGHT);
    painter.rect_filled(rect, 7.0, palette.panel);
    if let Some(texture) = gallery.picture(ui.ctx(), &card.key) {
        egui::Image::new(texture)
            .corner_radius(egui::CornerRadius { nw: 7, ne: 7, sw: 0, se: 0 })
            .paint_at(ui, picture);
    }
    badge(ui, picture, card);
    let mut corner = words.min + vec2(PADDING, 7.0);
    let mut is_cut = false;
    let lines = [
        (&card.title, theme::bold(theme::BODY), palette.text),
        (&card.line, theme::regular(theme::SMALL), palette.muted),
    ];
    for (text, font, colour) in lines {
        let rows = ((words.bottom() - 4.0 - corner.y) / (1.17 * font.size)) as usize;
        let mut job = theme::math(text, font, colour);
        job.wrap.max_width = width - 2.0 * PADDING;
        job.wrap.max_rows = rows.max(1);
        let galley = painter.layout_job(job);
        is_cut |= galley.elided;
        painter.galley(corner, galley.clone(), colour);
        corner.y += galley.size().y + 3.0;
    }
    let is_chosen = response.hovered() || response.has_focus();
    let border = if is_chosen { Stroke::new(2.0, palette.series[0]) } else { Stroke::new(1.0, palette.border) };
    painter.rect_stroke(rect, 7.0, border, StrokeKind::Inside);
    let response = response.on_hover_cursor(egui::CursorIcon::PointingHand);
    if is_cut {
        response.on_hover_text(&card.line);
    }
}

/// The kind of card. The pictures are dark in both themes.
fn badge(ui: &Ui, picture: Rect, card: &Card) {
    let painter = ui.painter();
    let dark = Palette::new(true);
    let colour = match card.opens {
        Opens::Comparison(_) => dark.series[1],
        Opens::Lesson(_) => dark.series[2],
        _ => dark.text,
    };
    let galley = painter.layout_no_wrap(card.kind.clone(), theme::bold(11.5), colour);
    let place = Rect::from_min_size(pos2(picture.left() + 13.0, picture.top() + 10.0), galley.size());
    painter.rect_filled(place.expand2(vec2(6.0, 3.0)), 4.0, Color32::from_black_alpha(205));
    painter.galley(place.min, galley, colour);
}
