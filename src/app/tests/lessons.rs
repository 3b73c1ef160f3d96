//! Lessons, followed to their ends.

use super::*;
use crate::app::lesson::{self, Lesson};

#[test]
fn every_lesson_bears_out_its_text() {
    let mut failures = Vec::new();
    let fixture = Lesson::read(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/lesson-v1.toml").as_ref()).unwrap();
    for (name, mut lesson) in lesson::built_in().chain([("the fixture of format 1", fixture)]) {
        for passage in lesson
            .steps
            .iter_mut()
            .flat_map(|step| step.change.iter_mut().map(|(_, answer)| answer).chain([&mut step.opening]))
        {
            assert!(!passage.checks.is_empty(), "{name} claims nothing");
            if let lesson::Scene::Flow { cases, .. } = &mut passage.scene {
                cases.iter_mut().for_each(|case| case.settings.playback_speed = f64::INFINITY);
            }
        }
        let mut window = Window::open(Opening::Lesson(lesson.clone()));
        let mut check = |window: &mut Window| {
            window.until("the scene to end", is_settled);
            let (state, player) = (window.app(), window.app().lesson.as_ref().unwrap());
            let (passage, readings) = (player.passage(), player.readings(&state.session, &state.lab));
            let text: String = readings.fill(&passage.text).unwrap().into_iter().map(|(piece, _)| piece).collect();
            assert!(!text.contains('…'), "{name}: {text}");
            println!("{name}: {text}\n");
            failures.extend(passage.failures(&readings).map(|check| format!("{name}: {check}")));
        };
        for step in &lesson.steps {
            check(&mut window);
            if let Some((button, _)) = &step.change {
                window.click(&button.replace('_', ""));
                check(&mut window);
            }
            window.press(Key::PageDown);
        }
    }
    assert_eq!(failures, [""; 0]);
    assert_eq!(
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/lessons")).unwrap().count(),
        lesson::built_in().count()
    );
}

#[test]
fn a_faulty_lesson_gets_its_line_and_a_false_claim_is_flagged() {
    let lesson = "title = \"Mine\"\n[[step]]\npreset = \"taylor-green\"\ntext = \"Energy {energy}\"\nsettings = { cells = 4, end_time = 0.1 }\ncheck = [\"energy > 7\"]\n";
    for (from, to, expected) in [
        ("{energy}", "{enrgy}", "line 4: {enrgy}: unknown name \"enrgy\"; did you mean \"energy\"?"),
        ("{energy}", "{b_energy}", "line 4"),
        ("taylor-green", "taylor", "line 3: unknown preset"),
        ("cells = 4", "degree = 9", "line 5: degree must be a whole number from 0 to 7"),
        ("text =", "txt =", "line 4: unknown key"),
        ("check =", "answer =", "line 6: an answer needs"),
    ] {
        let error = Lesson::parse(&lesson.replace(from, to), Path::new("")).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
    let mut window = Window::open(Opening::Lesson(Lesson::parse(lesson, Path::new("")).unwrap()));
    window.until("the end time", is_settled);
    assert!(window.shows("does not bear the text out"));
}
