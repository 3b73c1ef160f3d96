//! Everything that a key, a menu entry or a button can do. Each label, tooltip and shortcut is here, once.

use crate::app::files::Purpose;

use crate::app::model::view::Tool;
use crate::app::{App, Page};
use crate::live::Command;
use eframe::egui::{self, Key, KeyboardShortcut, Modifiers};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    PlayPause,
    Step,
    Back,
    Reset,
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
    Edit,
    CopyCase,
    CopyCommand,
    File(Purpose),
}

/// The actions with a shortcut, in the order of the help.
pub const KEYED: [Action; 22] = {
    use Action::*;
    [
        PlayPause,
        Step,
        Back,
        Reset,
        ToggleVolume,
        UseTool(Tool::Pan),
        UseTool(Tool::Stir),
        UseTool(Tool::Seed),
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
        Help,
    ]
};

pub struct Description {
    pub label: &'static str,
    pub tooltip: &'static str,
    pub shortcut: Option<KeyboardShortcut>,
}

impl Action {
    #[rustfmt::skip]
    pub fn describe(self) -> Description {
        let key = |key| Some(KeyboardShortcut::new(Modifiers::NONE, key));
        let command = |key| Some(KeyboardShortcut::new(Modifiers::COMMAND, key));
        let (label, tooltip, shortcut) = match self {
            Self::PlayPause => ("Play or pause", "Run or hold the flow. At the end time it pauses, and Play goes on.", key(Key::Space)),
            Self::Step => ("Step", "Take one time step.", key(Key::ArrowRight)),
            Self::Back => ("Back", "Go back a little on the timeline.", key(Key::ArrowLeft)),
            Self::Reset => ("Reset", "Start again with the present settings.", key(Key::R)),
            Self::ToggleVolume => ("3D view", "Switch between the slice and isosurfaces in the box.", key(Key::V)),
            Self::UseTool(Tool::Pan) => ("Pan", "Drag to move the view. The wheel zooms with any tool.", key(Key::A)),
            Self::UseTool(Tool::Stir) => ("Stir", "Drag to push the fluid. Click for an anticlockwise vortex, right-click for a clockwise one.", key(Key::S)),
            Self::UseTool(Tool::Seed) => ("Seed", "Click to start a stream-trace there. Right-click removes them.", key(Key::D)),
            Self::ResetCamera => ("Whole box", "Undo zoom, pan and orbit.", key(Key::Num0)),
            Self::ToggleMesh => ("Show the meshes", "Draw the primal and the dual cells.", key(Key::M)),
            Self::TryChange => ("Try the lesson's change", "Make the change, and see whether the prediction holds.", key(Key::Enter)),
            Self::NextLessonStep => ("Next step", "The next step of the lesson.", key(Key::PageDown)),
            Self::PreviousLessonStep => ("Previous step", "The step of the lesson before this one.", key(Key::PageUp)),
            Self::ToggleTheme => ("Light or dark theme", "Light reads better in a bright room.", key(Key::T)),
            Self::Present => ("Presentation mode", "Full screen, larger text and only the main controls. Esc leaves it.", key(Key::P)),
            Self::ZoomIn => ("Larger interface", "Enlarge text and controls, as far as the window allows.", command(Key::Plus)),
            Self::ZoomOut => ("Smaller interface", "Shrink text and controls.", command(Key::Minus)),
            Self::ResetZoom => ("Normal interface size", "Return to the normal size.", command(Key::Num0)),
            Self::Help => ("Help", "The keys and the mouse.", key(Key::H)),
            Self::Edit => ("Edit the flow…", "Type your own box and initial field.", command(Key::E)),
            Self::CopyCase => ("Copy as a case file", "Put the present set-up on the clipboard as TOML.", None),
            Self::CopyCommand => ("Copy as a command line", "Put a `spdg run` command for the present set-up on the clipboard.", None),
            Self::File(Purpose::Open) => ("Open…", "Open a case file, a checkpoint or a lesson. You can also drop it on the window.", command(Key::O)),
            Self::File(Purpose::SaveCase) => ("Save the case…", "Write the box, the initial field and the present settings as a case file.", command(Key::S)),
            Self::File(Purpose::Reference) => ("Load a reference curve…", "Lay columns of a CSV or whitespace-separated table over the plots.", None),
            Self::File(Purpose::Png) => ("Export a picture…", "Write the figure as a PNG of any size.", None),
            Self::File(Purpose::Gif) => ("Export an animation…", "Replay the timeline into a GIF, at even steps of simulated time.", None),
            Self::File(Purpose::History) => ("Export the history…", "Write the plotted rows as CSV.", None),
            Self::File(Purpose::Arrays) => ("Export NumPy arrays…", "Write the fields, at the nodes and on a uniform grid, into a folder.", None),
            Self::File(Purpose::Vtu) => ("Export for ParaView…", "Write the fields as VTU, with the jumps between cells.", None),
            Self::File(Purpose::Checkpoint) => ("Save a checkpoint…", "Write the present state, from which a run continues exactly.", None),
        };
        Description { label, tooltip, shortcut }
    }

    /// The tooltip with the shortcut.
    pub fn hint(self, context: &egui::Context) -> String {
        let Description { tooltip, shortcut, .. } = self.describe();
        shortcut.map_or(tooltip.into(), |shortcut| format!("{tooltip}  ({})", context.format_shortcut(&shortcut)))
    }
}

impl App {
    pub(super) fn perform(&mut self, action: Action, context: &egui::Context) {
        let (session, view, preferences) = (&mut self.session, &mut self.view, &mut self.preferences);

        match action {
            Action::PlayPause | Action::Step | Action::Back | Action::Reset if self.page == Page::Lab => {}
            Action::PlayPause => session.send(Command::Play(!session.playing)),
            Action::Step => session.send(Command::Step),
            Action::Back => session.send(Command::Seek(session.frame.as_ref().map_or(0.0, |frame| frame.previous))),
            Action::Reset => session
                .restart(session.cases.clone(), session.playing || session.has_ended() || session.crash.is_some()),
            Action::ToggleVolume => view.sampling.volume ^= true,
            Action::UseTool(tool) => {
                (view.tool, view.sampling.volume) = (tool, view.sampling.volume && tool == Tool::Pan)
            }
            Action::ResetCamera => view.reset_camera(),
            Action::ToggleMesh => {
                let overlays = &mut view.look.overlays;
                (overlays.primal_mesh, overlays.dual_mesh) = (!overlays.primal_mesh, !overlays.primal_mesh);
            }
            Action::TryChange => self.make_change(),
            Action::NextLessonStep => self.move_in_lesson(1),
            Action::PreviousLessonStep => self.move_in_lesson(-1),
            Action::ToggleTheme => preferences.dark ^= true,
            Action::Present => {
                preferences.presenting ^= true;
                context.send_viewport_cmd(egui::ViewportCommand::Fullscreen(preferences.presenting));
            }
            Action::ZoomIn => preferences.change_zoom(0.1),
            Action::ZoomOut => preferences.change_zoom(-0.1),
            Action::ResetZoom => preferences.zoom = 1.0,
            Action::Help => self.shows_help ^= true,
            Action::Edit => self.editor = self.selected_case().map(crate::app::panels::editor::Editor::of),
            Action::CopyCase | Action::CopyCommand => self.copy(context, action, self.selected_case().cloned()),
            Action::File(purpose) => self.ask_for_path(purpose),
        }
    }

    pub(super) fn copy(&mut self, context: &egui::Context, action: Action, case: Option<crate::case::Case>) {
        let Some(case) = case else { return };
        let (what, text) = match action {
            Action::CopyCase => ("the case file", case.to_toml()),
            _ => ("the command line", crate::app::panels::editor::command_line(&case, &self.presets)),
        };
        context.copy_text(text);
        self.session.message = Some(crate::app::model::session::Message::Done(format!("Copied {what}")));
    }

    pub(super) fn handle_shortcuts(&mut self, context: &egui::Context) {
        // A focused text field or slider, and an open dialog, keep the plain keys for themselves.
        let is_busy = context.egui_wants_keyboard_input() || self.files.is_asking();
        let pressed = |shortcut: KeyboardShortcut| {
            (!is_busy || shortcut.modifiers.any()) && context.input_mut(|input| input.consume_shortcut(&shortcut))
        };
        let key = |key| KeyboardShortcut::new(Modifiers::NONE, key);
        let alternatives = [
            (KeyboardShortcut::new(Modifiers::COMMAND, Key::Equals), Action::ZoomIn),
            (key(Key::F1), Action::Help),
            (key(Key::Questionmark), Action::Help),
        ];
        let shortcuts =
            KEYED.into_iter().filter_map(|action| Some((action.describe().shortcut?, action))).chain(alternatives);
        let mut actions: Vec<Action> =
            shortcuts.filter(|(shortcut, _)| pressed(*shortcut)).map(|(_, action)| action).collect();
        if self.preferences.presenting && !self.shows_help && pressed(key(Key::Escape)) {
            actions.push(Action::Present);
        }
        actions.into_iter().for_each(|action| self.perform(action, context));
    }

    /// A button that performs `action`, under its own label or another.
    pub(super) fn button(&mut self, ui: &mut egui::Ui, action: Action, button: egui::Button) {
        if ui.add(button).on_hover_text(action.hint(ui.ctx())).clicked() {
            self.perform(action, ui.ctx());
        }
    }

    pub(super) fn menu_entry(&mut self, ui: &mut egui::Ui, action: Action) {
        let Description { label, shortcut, .. } = action.describe();
        let shortcut = shortcut.map_or(String::new(), |shortcut| ui.ctx().format_shortcut(&shortcut));
        self.button(ui, action, egui::Button::new(label).shortcut_text(shortcut));
    }
}
