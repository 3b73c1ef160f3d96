//! What comes with the program, as cards by topic.

use super::lesson::{self, Lesson};
use crate::case::comparisons::{COMPARISONS, Comparison};
use crate::case::{Case, presets};

/// The comparison that shows what the method is for.
pub const SHOWCASE: &str = "curl-vs-advective";

const LAB: &str = "lab";

/// The topics in the gallery's order, each with how the keys of its cards begin. Any others come last.
#[rustfmt::skip]
const TOPICS: &[(&str, &[&str])] = &[
    ("Why structure matters", &["comparison/curl-vs-advective", "lesson/why-it-matters", "comparison/three-forms", "lesson/cleaning", "lesson/vorticity"]),
    ("Vortices in a plane", &["preset/shear-layer", "preset/vortex-merger", "preset/colliding-dipoles", "preset/still-fluid", "lesson/roll-up"]),
    ("Obstacles and walls", &["preset/cylinder", "lesson/vortex-street", "preset/wing", "preset/cavity", "preset/channel", "preset/sphere"]),
    ("Turbulence and mixing", &["preset/turbulence-2d", "preset/forced-turbulence", "preset/kolmogorov", "preset/dye-mixing", "lesson/mixing"]),
    ("Buoyancy and rotation", &["preset/rising-bubble", "preset/rayleigh-benard", "lesson/convection", "preset/heated-cavity", "preset/lock-exchange", "preset/stratified-shear", "lesson/stable-layer", "preset/internal-waves", "lesson/wave-beams", "preset/inertial-waves", "preset/rossby-waves", "preset/zonal-jets"]),
    ("Magnetic fields", &["preset/orszag-tang", "preset/alfven-wave", "preset/magnetic-islands", "lesson/alfven"]),
    ("Three dimensions", &["preset/taylor-green-3d", "preset/taylor-green-re1600", "preset/vortex-ring", "preset/abc", "lesson/vortex-stretching"]),
    ("Why it works", &["lesson/why-it-works", "lesson/div-curl", "lesson/staggered-mesh", LAB, "lesson/involution", "comparison/unprepared-start"]),
    ("Accuracy and stability", &["preset/taylor-green", "lesson/high-order", "comparison/low-vs-high-degree", "lesson/time-step", "lesson/dissipation", "comparison/incompatible-dissipation", "comparison/stabilisation-off"]),
    ("The runs published with the method, by Boscheri, Dimarco and Pareschi", &["comparison/published-variant", "preset/paper-"]),
];

#[derive(Clone)]
pub enum Opens {
    Flow(Box<Case>),
    Comparison(&'static Comparison),
    Lesson(Lesson),
    Lab,
}

pub struct Card {
    /// Such as "preset/abc"; it names the picture too.
    pub key: String,
    pub kind: String,
    pub title: String,
    pub line: String,
    pub opens: Opens,
}

pub struct Library {
    pub presets: Vec<(&'static str, Case)>,
    pub lessons: Vec<(&'static str, Lesson)>,
    topics: Vec<(&'static str, Vec<Card>)>,
}

impl Card {
    fn new(key: String, kind: &str, title: &str, line: &str, opens: Opens) -> Self {
        Self { key, kind: kind.into(), title: title.into(), line: line.into(), opens }
    }
}

/// Lower case with only single spaces between the words, so that "Taylor–Green" is found as it is typed.
fn plain(text: &str) -> String {
    text.to_lowercase().replace(['é', 'è'], "e").split(|c: char| !c.is_alphanumeric()).collect::<Vec<_>>().join(" ")
}

impl Library {
    pub fn built_in() -> Self {
        let presets: Vec<_> = presets::all().collect();
        let lessons: Vec<_> = lesson::built_in().collect();
        let line = "How the method takes a curl and a divergence, with no time stepping.";
        let mut cards = vec![Card::new(LAB.into(), "Lab", "Operator lab", line, Opens::Lab)];
        cards.extend(presets.iter().map(|(name, case)| {
            let kind = if case.flat_axis().is_some() { "2D flow" } else { "3D flow" };
            let title = case.name.trim_start_matches("Paper: ");
            Card::new(format!("preset/{name}"), kind, title, &case.description, Opens::Flow(case.clone().into()))
        }));
        cards.extend(COMPARISONS.iter().map(|one| {
            Card::new(format!("comparison/{}", one.name), "Comparison", one.title, one.watch, Opens::Comparison(one))
        }));
        cards.extend(lessons.iter().zip(1..).map(|((name, lesson), number)| {
            let kind = format!("Lesson {number}");
            Card::new(format!("lesson/{name}"), &kind, &lesson.title, &lesson.summary, Opens::Lesson(lesson.clone()))
        }));

        let mut topics = Vec::new();
        for (title, keys) in TOPICS {
            let chosen =
                keys.iter().flat_map(|key| cards.extract_if(.., |card| card.key.starts_with(key)).collect::<Vec<_>>());
            topics.push((*title, chosen.collect()));
        }
        topics.push(("More", cards));
        Self { presets, lessons, topics }
    }

    /// The built-in lesson that follows this one, if it is built in itself.
    pub fn lesson_after(&self, lesson: &Lesson) -> Option<&Lesson> {
        self.lessons.iter().map(|(_, known)| known).skip_while(|known| known.title != lesson.title).nth(1)
    }

    /// The cards that have every one of the `words`, under their topics.
    pub fn search(&self, words: &str) -> Vec<(&'static str, Vec<&Card>)> {
        let words = plain(words);
        let topics = self.topics.iter().map(|(topic, cards)| {
            let fits = |card: &&Card| {
                let text = plain(&format!("{topic} {} {} {} {}", card.key, card.kind, card.title, card.line));
                words.split_whitespace().all(|word| text.contains(word))
            };
            (*topic, cards.iter().filter(fits).collect::<Vec<_>>())
        });
        topics.filter(|(_, cards)| !cards.is_empty()).collect()
    }
}
