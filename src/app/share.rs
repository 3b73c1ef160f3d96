//! Copying a link to what is on screen.

use super::link;
use super::model::session::Message;
use super::model::view::View;
use super::state::State;
use crate::case::Case;
use crate::case::view::Viewpoint;
use eframe::egui;

impl State {
    /// What follows the `#`.
    fn link(&self) -> Result<String, String> {
        if let Some(player) = &self.lesson {
            return link::of_lesson(&player.lesson);
        }
        let case = self.session.whole_case().ok_or("no flow is running")?;
        let view = self.view.viewpoint();
        // The tool in hand is no reason for a long link.
        let is_usual = |usual: View| Viewpoint { tool: view.tool, ..usual.viewpoint() } == view;
        if !View::of(&case).is_ok_and(is_usual) {
            return link::of_case(&Case { view, ..case });
        }
        let ready_made = self.comparison.filter(|comparison| comparison.cases() == self.session.cases);
        ready_made.map_or_else(|| link::of_case(&case), |comparison| Ok(comparison.name.into()))
    }

    /// A desktop first asks where the site is, unless it has been told.
    pub fn copy_link(&mut self, context: &egui::Context) {
        let link = match self.link() {
            Ok(link) => link,
            Err(cause) => return self.session.message = Some(Message::Failed(cause)),
        };
        #[cfg(target_family = "wasm")]
        {
            // A page that is not served securely has no clipboard, and its address bar serves instead.
            crate::platform::host::show_link(&link);
            self.preferences.site = Some(crate::platform::host::site());
        }
        let Some(site) = &self.preferences.site else { return self.typed_site = Some(String::new()) };
        context.copy_text(format!("{site}#{link}"));
        let words = match site {
            _ if site.starts_with("file:") => "Copied a link to this file, which opens only on this computer",
            _ if crate::platform::IS_PAGE => "Copied the link, which is also in the address bar",
            _ => "Copied the link",
        };
        self.session.message = Some(Message::Done(words.into()));
    }
}
