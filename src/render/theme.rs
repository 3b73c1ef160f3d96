//! Colours, fonts and spacing, each defined once.

use crate::export::plot::colours::{Colours, Ink, SERIES};
use eframe::egui::text::{LayoutJob, TextFormat};
use eframe::egui::{self, Align, Color32, FontFamily, FontId, Stroke, TextStyle, Theme, vec2};

pub struct Palette {
    pub background: Color32,
    pub panel: Color32,
    pub control: Color32,
    pub border: Color32,
    pub text: Color32,
    pub muted: Color32,
    pub accent: Color32,
    /// Lines drawn over the flow.
    pub ink: Color32,
    pub warning: Color32,
    pub danger: Color32,
    /// Those of the curves in a plot, and of the runs in a comparison.
    pub series: [Color32; SERIES],
}

const fn hex(rgb: u32) -> Color32 {
    Color32::from_rgb((rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8)
}

const DARK: Palette = Palette {
    panel: hex(0x161b25),
    control: hex(0x2a3243),
    accent: hex(0x2f6fc0),
    ink: hex(0xf4f6fb),
    warning: hex(0xf0c05a),
    ..Palette::of_plots(Colours::new(true))
};

const LIGHT: Palette = Palette {
    panel: hex(0xf1f3f7),
    control: hex(0xdadfe8),
    accent: hex(0x9cc5f5),
    ink: hex(0x141922),
    warning: hex(0x8a5a00),
    ..Palette::of_plots(Colours::new(false))
};

impl Palette {
    /// The colours that the window shares with a plot in a file. The others are left transparent.
    const fn of_plots(colours: &Colours) -> Self {
        let [blue, orange, green, purple, grey] = colours.series;
        Self {
            background: hex(colours.background),
            border: hex(colours.border),
            text: hex(colours.text),
            muted: hex(colours.muted),
            danger: hex(colours.danger),
            series: [hex(blue), hex(orange), hex(green), hex(purple), hex(grey)],
            panel: Color32::TRANSPARENT,
            control: Color32::TRANSPARENT,
            accent: Color32::TRANSPARENT,
            ink: Color32::TRANSPARENT,
            warning: Color32::TRANSPARENT,
        }
    }

    pub fn of_ink(&self, ink: Ink) -> Color32 {
        match ink {
            Ink::Series(index) => self.series[index % SERIES],
            Ink::Text => self.text,
            Ink::Muted => self.muted,
            Ink::Danger => self.danger,
        }
    }

    pub fn new(dark: bool) -> &'static Self {
        if dark { &DARK } else { &LIGHT }
    }

    /// Of walls and solids: a grey that no automatic colour map has.
    pub fn solid(&self) -> Color32 {
        self.series[4].lerp_to_gamma(self.background, 0.15)
    }

    /// Magnetic field lines are in ink, unless they must be told from stream-traces.
    pub fn field_lines(&self, has_traces: bool) -> Color32 {
        if has_traces { self.series[2] } else { self.ink }
    }

    pub fn of(ui: &egui::Ui) -> &'static Self {
        Self::new(ui.visuals().dark_mode)
    }
}

pub const BODY: f32 = 14.0;
pub const SMALL: f32 = 12.5;
pub const HEADING: f32 = 16.0;

pub fn bold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("bold".into()))
}

pub fn regular(size: f32) -> FontId {
    FontId::proportional(size)
}

/// `text` with a single letter after an underscore set as a subscript, as in ω_z and Re_h.
pub fn math(text: &str, font: FontId, colour: Color32) -> LayoutJob {
    let mut job = LayoutJob::default();
    append_math(&mut job, text, font, colour);
    job
}

pub fn append_math(job: &mut LayoutJob, text: &str, font: FontId, colour: Color32) {
    let normal = TextFormat::simple(font.clone(), colour);
    let lowered =
        TextFormat { font_id: FontId::new(0.72 * font.size, font.family), valign: Align::BOTTOM, ..normal.clone() };
    for (index, piece) in text.split('_').enumerate() {
        let mut characters = piece.chars();
        let is_single_letter = characters.next().is_some_and(|c| c.is_ascii_alphabetic())
            && !characters.next().is_some_and(char::is_alphanumeric);
        let subscript = usize::from(index > 0 && is_single_letter);
        match (index, subscript) {
            (0, _) => {}
            (_, 0) => job.append("_", 0.0, normal.clone()),
            _ => job.append(&piece[..subscript], 0.0, lowered.clone()),
        }
        job.append(&piece[subscript..], 0.0, normal.clone());
    }
}

/// Installs the fonts and both themes.
pub fn install(context: &egui::Context) {
    // egui's own fonts lack most mathematical symbols, and their ν looks like a v. These are DejaVu without the
    // tables GSUB, GPOS and GDEF, which egui would search anew for every number that changes on screen. The table
    // `kern` still spaces the letters.
    let mut fonts = egui::FontDefinitions::default();
    let fallbacks = fonts.families[&FontFamily::Proportional].clone();
    let faces: [(&str, &'static [u8], FontFamily); 2] = [
        ("regular", include_bytes!("../../assets/fonts/DejaVuSans.ttf"), FontFamily::Proportional),
        ("bold", include_bytes!("../../assets/fonts/DejaVuSans-Bold.ttf"), bold(BODY).family),
    ];
    for (name, bytes, family) in faces {
        fonts.font_data.insert(name.into(), egui::FontData::from_static(bytes).into());
        fonts.families.insert(family, [&[name.into()], &fallbacks[..]].concat());
    }
    fonts.families.entry(FontFamily::Monospace).or_default().push("regular".into());
    context.set_fonts(fonts);
    for theme in [Theme::Dark, Theme::Light] {
        context.style_mut_of(theme, |style| apply(Palette::new(theme == Theme::Dark), style));
    }
}

fn apply(palette: &Palette, style: &mut egui::Style) {
    style.text_styles.extend([
        (TextStyle::Small, regular(SMALL)),
        (TextStyle::Body, regular(BODY)),
        (TextStyle::Button, regular(BODY)),
        (TextStyle::Heading, bold(HEADING)),
        (TextStyle::Monospace, FontId::monospace(13.0)),
    ]);
    style.interaction.selectable_labels = false;
    let spacing = &mut style.spacing;
    spacing.item_spacing = vec2(8.0, 6.0);
    spacing.button_padding = vec2(8.0, 3.0);
    spacing.interact_size.y = 22.0;
    spacing.slider_rail_height = 5.0;
    spacing.tooltip_width = 340.0;
    spacing.combo_height = 520.0;
    spacing.scroll = egui::style::ScrollStyle::thin();

    let visuals = &mut style.visuals;
    visuals.panel_fill = palette.panel;
    visuals.window_fill = palette.panel;
    visuals.extreme_bg_color = palette.background;
    visuals.weak_text_color = Some(palette.muted);
    visuals.warn_fg_color = palette.warning;
    visuals.error_fg_color = palette.danger;
    visuals.selection.bg_fill = palette.accent;
    visuals.selection.stroke.color = palette.ink;
    visuals.window_stroke = Stroke::new(1.0, palette.border);
    visuals.slider_trailing_fill = true;
    visuals.handle_shape = egui::style::HandleShape::Circle;
    let widgets = &mut visuals.widgets;
    widgets.noninteractive.bg_stroke.color = palette.border;
    let raised = palette.control.lerp_to_gamma(palette.text, 0.12);
    for (widget, fill) in [
        (&mut widgets.noninteractive, palette.panel),
        (&mut widgets.inactive, palette.control),
        (&mut widgets.hovered, raised),
        (&mut widgets.active, raised),
        (&mut widgets.open, raised),
    ] {
        widget.bg_fill = fill;
        widget.weak_bg_fill = fill;
        widget.fg_stroke.color = palette.text;
        widget.corner_radius = 4.into();
    }
}
