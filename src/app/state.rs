//! Everything that the window holds from one frame to the next.

use super::actions::{Page, Tab};
use super::files::Files;
use super::lesson::Player;
use super::library::Library;
use super::model::editor::Editor;
use super::model::lab::Lab;
use super::model::notices::Notices;
use super::model::past::Mark;
use super::model::session::Session;
use super::model::study::Study;
use super::model::view::View;
use super::panels::gallery::Gallery;
use super::plots::reference::Reference;
use super::preferences::Preferences;
use crate::case::Case;
use crate::case::comparisons::Comparison;
use crate::live::Wake;

pub struct State {
    pub session: Session,
    pub view: View,
    pub page: Page,
    pub tab: Tab,
    pub lab: Lab,
    pub lesson: Option<Player>,
    pub editor: Option<Editor>,
    pub study: Option<Study>,
    pub files: Files,
    pub reference: Option<Reference>,
    pub preferences: Preferences,
    pub gallery: Option<Gallery>,
    /// The ready-made one that is running.
    pub comparison: Option<&'static Comparison>,
    pub shows_controls: bool,
    /// The setting whose control is under the pointer.
    pub hovered: Option<&'static str>,
    pub shows_help: bool,
    /// Until then, the picture says that it can be stirred.
    pub has_stirred: bool,
    /// Whether a link has asked for the picture and the least controls.
    pub is_embedded: bool,
    /// The address of the site, while it is being asked for.
    pub typed_site: Option<String>,
    pub library: Library,
}

impl State {
    pub fn new(wake: Wake, preferences: Preferences) -> std::io::Result<Self> {
        Ok(Self {
            session: Session::new(wake)?,
            view: View::default(),
            page: Page::Flow,
            tab: Tab::Controls,
            lab: Lab::default(),
            lesson: None,
            editor: None,
            study: None,
            files: Files::default(),
            reference: None,
            preferences,
            gallery: None,
            comparison: None,
            shows_controls: true,
            hovered: None,
            shows_help: false,
            has_stirred: false,
            is_embedded: false,
            typed_site: None,
            library: Library::built_in(),
        })
    }

    /// What the runs have to say, and which of that their scene is there to show, as long as its settings are its own.
    pub fn notices(&self) -> Notices {
        let session = &self.session;
        let intended: Vec<&str> = match &self.lesson {
            Some(player) if player.passage().scene.cases() == session.cases => {
                player.step().explains.iter().map(String::as_str).collect()
            }
            None if session.marks.iter().all(Mark::is_by_hand) => {
                let of_comparison = self.comparison.map_or(&[][..], |comparison| comparison.explains);
                [session.cases.first().map_or(&[][..], Case::explained_notices), of_comparison].concat()
            }
            _ => Vec::new(),
        };
        Notices::of(session, &intended)
    }
}
