//! What the runs have to say, sorted by where the window shows it.

use super::session::Session;

pub struct Notice {
    pub text: String,
    /// Whether the scene is set up to show this, and says so. It is then no warning.
    pub is_intended: bool,
}

pub struct Notices {
    /// About the initial fields, without those that are intended.
    pub of_start: Vec<String>,
    /// About the flow as it runs, the warnings first.
    pub running: Vec<Notice>,
}

impl Notices {
    /// A notice is intended if it holds one of these `words`.
    pub fn of(session: &Session, words: &[&str]) -> Self {
        let is_intended = |text: &String| words.iter().any(|word| text.contains(word));
        let notice = |text: &String| Notice { text: text.clone(), is_intended: is_intended(text) };
        let mut running: Vec<Notice> = session.warnings().iter().map(notice).collect();
        running.sort_by_key(|notice| notice.is_intended);
        Self { of_start: session.notices.iter().filter(|text| !is_intended(text)).cloned().collect(), running }
    }
}
