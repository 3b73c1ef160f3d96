//! The actions that have a name, for keys, menu entries and buttons. Each label, tooltip and shortcut is here, once.

use super::files::Purpose;
use super::model::view::Tool;
use eframe::egui::{self, Key, KeyboardShortcut, Modifiers};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verb {
    PlayPause,
    Step,
    Back,
    Reset,
    Undo,
    Redo,
    Loop,
    Gallery,
    Showcase,
    ToggleControls,
    ToggleVolume,
    UseTool(Tool),
    ResetCamera,
    ToggleMesh,
    TryChange,
    NextLessonStep,
    PreviousLessonStep,
    ToggleTheme,
    Present,
    ZoomIn,
    ZoomOut,
    ResetZoom,
    Help,
    Study,
    Edit,
    CopyCase,
    CopyCommand,
    CopyLink,
    SetSite,
    File(Purpose),
}

/// The verbs with a shortcut, in the order of the help.
pub const KEYED: [Verb; 33] = {
    use Verb::*;
    [
        PlayPause,
        Step,
        Back,
        Reset,
        Undo,
        Redo,
        Loop,
        Gallery,
        Showcase,
        ToggleControls,
        ToggleVolume,
        UseTool(Tool::Pan),
        UseTool(Tool::Stir),
        UseTool(Tool::Dye),
        UseTool(Tool::Heat),
        UseTool(Tool::Solid),
        UseTool(Tool::Seed),
        UseTool(Tool::Probe),
        ToggleMesh,
        ResetCamera,
        TryChange,
        NextLessonStep,
        PreviousLessonStep,
        Present,
        ToggleTheme,
        ZoomIn,
        ZoomOut,
        ResetZoom,
        File(Purpose::Open),
        File(Purpose::SaveCase),
        Edit,
        CopyLink,
        Help,
    ]
};

pub struct Description {
    pub label: &'static str,
    pub tooltip: &'static str,
    pub shortcut: Option<KeyboardShortcut>,
}

impl Verb {
    #[rustfmt::skip]
    pub fn describe(self) -> Description {
        let key = |key| Some(KeyboardShortcut::new(Modifiers::NONE, key));
        let command = |key| Some(KeyboardShortcut::new(Modifiers::COMMAND, key));
        let (label, tooltip, shortcut) = match self {
            Self::PlayPause => ("Play or pause", "Run or hold the flow. At the end time it pauses, and Play goes on.", key(Key::Space)),
            Self::Step => ("Step", "Take one time step.", key(Key::ArrowRight)),
            Self::Back => ("Back", "Go back a little on the timeline.", key(Key::ArrowLeft)),
            Self::Reset => ("Reset", "Start again with the present settings.", key(Key::R)),
            Self::Undo => ("Undo", "Return to the moment before your last stir, dab, solid or change of setting.", command(Key::Z)),
            Self::Redo => ("Redo", "Take the last undo back.", command(Key::Y)),
            Self::Loop => ("Loop", "Start again at the end, so that it keeps running while you talk.", key(Key::L)),
            Self::Gallery => ("Gallery…", "Every flow, comparison and lesson, with a picture.", key(Key::G)),
            Self::Showcase => ("Why it matters", "One flow, side by side on one mesh: in the advective form it tears apart, and in the curl form it runs on.", key(Key::W)),
            Self::ToggleControls => ("Show or fold the controls", "Fold the controls away for a larger picture, or bring them back.", key(Key::C)),
            Self::ToggleVolume => ("3D view", "Switch between the slice and isosurfaces in the box.", key(Key::V)),
            Self::UseTool(Tool::Pan) => ("Pan", "Drag to move the view. The wheel zooms with any tool.", key(Key::A)),
            Self::UseTool(Tool::Stir) => ("Stir", "Drag to push the fluid. Click for an anticlockwise vortex, right-click for a clockwise one.", key(Key::S)),
            Self::UseTool(Tool::Seed) => ("Seed", "Click to start a streamline there. Right-click removes them.", key(Key::D)),
            Self::UseTool(Tool::Dye) => ("Dye", "Drag or click to paint dye, which the flow carries along. The right button paints the opposite sign.", key(Key::F)),
            Self::UseTool(Tool::Heat) => ("Heat", "Drag or click to warm the fluid, which then rises. The right button cools it, and it sinks.", key(Key::E)),
            Self::UseTool(Tool::Solid) => ("Solid", "Drag or click to draw an obstacle. Drag one to move it, with Shift to turn it; right-click erases it.", key(Key::O)),
            Self::UseTool(Tool::Probe) => ("Probe", "Click to pin a point and plot its values over time. Right-click removes the nearest.", key(Key::B)),
            Self::ResetCamera => ("Whole box", "Undo zoom, pan and orbit.", key(Key::Num0)),
            Self::ToggleMesh => ("Show the meshes", "Draw the primal and the dual cells.", key(Key::M)),
            Self::TryChange => ("Try the lesson's change", "Make the change, and see whether the prediction holds.", key(Key::Enter)),
            Self::NextLessonStep => ("Next step", "The next step of the lesson or, after its last, the next lesson.", key(Key::PageDown)),
            Self::PreviousLessonStep => ("Previous step", "The step of the lesson before this one.", key(Key::PageUp)),
            Self::ToggleTheme => ("Light or dark theme", "Light reads better in a bright room.", key(Key::T)),
            Self::Present => ("Presentation mode", "Full screen, with the picture first and larger text. Esc leaves it.", key(Key::P)),
            Self::ZoomIn => ("Larger interface", "Enlarge text and controls, as far as the window allows.", command(Key::Plus)),
            Self::ZoomOut => ("Smaller interface", "Shrink text and controls.", command(Key::Minus)),
            Self::ResetZoom => ("Normal interface size", "Return to the normal size.", command(Key::Num0)),
            Self::Help => ("Help", "What the words mean, the keys and the mouse.", key(Key::H)),
            Self::Study => ("Convergence study…", "Compute this flow on several meshes, or with several time steps, and see how fast its error falls.", None),
            Self::Edit => ("Edit the flow…", "Type your own box, fields and force.", command(Key::E)),
            Self::CopyCase => ("Copy as a case file", "Put the present set-up on the clipboard as TOML.", None),
            Self::CopyCommand => ("Copy as a command line", "Put a `spdg run` command for the present set-up on the clipboard.", None),
            Self::CopyLink => ("Copy a link", "Put a link to this lesson, or to the start of this flow with its settings and view, on the clipboard.", key(Key::K)),
            Self::SetSite => ("Change the links' site…", "Say where the web page that links point to is published.", None),
            Self::File(purpose) => {
                let (label, tooltip) = purpose.describe();
                (label, tooltip, purpose.key().and_then(command))
            }
        };
        Description { label, tooltip, shortcut }
    }

    /// The tooltip with the shortcut.
    pub fn hint(self, context: &egui::Context) -> String {
        let Description { tooltip, shortcut, .. } = self.describe();
        shortcut.map_or(tooltip.into(), |shortcut| format!("{tooltip}  ({})", context.format_shortcut(&shortcut)))
    }
}

/// The verbs whose keys were pressed. While the keyboard `is_taken`, it keeps the plain keys, Undo and Redo.
pub fn pressed(context: &egui::Context, is_taken: bool, escape: Option<Verb>) -> Vec<Verb> {
    let key = |key| KeyboardShortcut::new(Modifiers::NONE, key);
    // They are tried first, since Ctrl Z would also match with Shift.
    let alternatives = [
        (KeyboardShortcut::new(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z), Verb::Redo),
        (KeyboardShortcut::new(Modifiers::COMMAND, Key::Equals), Verb::ZoomIn),
        (key(Key::F1), Verb::Help),
        (key(Key::Questionmark), Verb::Help),
    ];
    let shortcuts = KEYED.into_iter().filter_map(|verb| Some((verb.describe().shortcut?, verb)));
    alternatives
        .into_iter()
        .chain(shortcuts)
        .chain(escape.map(|verb| (key(Key::Escape), verb)))
        .filter(|(shortcut, verb)| {
            !is_taken
                || (shortcut.modifiers.any() && !matches!(verb, Verb::Undo | Verb::Redo))
                || (shortcut.logical_key, *verb) == (Key::Escape, Verb::Gallery)
        })
        .filter(|(shortcut, _)| context.input_mut(|input| input.consume_shortcut(shortcut)))
        .map(|(_, verb)| verb)
        .collect()
}
