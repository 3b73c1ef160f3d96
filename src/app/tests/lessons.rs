//! Lessons, followed to their ends.

use super::*;
use crate::app::lesson::{self, Lesson};

/// A lesson with one step in the plane, which ends at once, and these `keys` besides.
fn short_lesson(keys: &str) -> Window {
    let step = "preset = \"taylor-green\"\ntext = \"It opens.\"\nsettings = { cells = 4, end_time = 0.1 }";
    let lesson = Lesson::parse(&format!("title = \"Mine\"\n[[step]]\n{step}\n{keys}"), Path::new("")).unwrap();
    Window::open(Opening::Lesson(lesson))
}

/// What is wrong with the present passage once its scene has ended: the checks that fail, and any warning.
fn faults_of_passage(window: &mut Window) -> Vec<String> {
    window.until("the scene to end", is_settled);
    let state = window.app();
    let player = state.lesson.as_ref().unwrap();
    let readings = player.readings(&state.session, &state.lab);
    let result = if player.before.is_none() { &player.step().result[..] } else { "" };
    let pieces = readings.fill(&format!("{} {result}", player.passage().text)).unwrap();
    let text: String = pieces.iter().map(lesson::Piece::text).collect();
    println!("{text}\n");
    let mut faults: Vec<String> = player.passage().failures(&readings).cloned().collect();
    faults.extend(text.contains('…').then_some(text));
    if !player.passage().scene.cases().is_empty() {
        let notices = state.notices();
        faults.extend(notices.running.into_iter().filter(|notice| !notice.is_intended).map(|notice| notice.text));
        faults.extend(notices.of_start);
        faults.extend(state.session.cases.iter().flat_map(Case::warnings));
    }
    faults.iter().map(|fault| format!("{}: {fault}", player.step().title)).collect()
}

/// Follows `lesson` to its end as fast as it runs, and returns what was wrong.
fn faults_of(mut lesson: Lesson) -> Vec<String> {
    for step in &mut lesson.steps {
        for passage in step.change.iter_mut().map(|change| &mut change.answer).chain([&mut step.opening]) {
            assert!(!passage.checks.is_empty(), "\"{}\" claims nothing", step.title);
            if let lesson::Scene::Flow { cases, .. } = &mut passage.scene {
                cases.iter_mut().for_each(|case| case.settings.playback_speed = f64::INFINITY);
            }
        }
    }
    let mut window = Window::open(Opening::Lesson(lesson.clone()));
    let mut faults = Vec::new();
    for (index, step) in lesson.steps.iter().enumerate() {
        if index > 0 {
            window.press(Key::PageDown);
        }
        faults.extend(faults_of_passage(&mut window));
        if let Some(change) = &step.change {
            window.click(&change.button.replace('_', ""));
            faults.extend(faults_of_passage(&mut window));
        }
    }
    faults
}

/// A test for each built-in lesson, and one that none is left out.
macro_rules! each_lesson_bears_out_its_text_with_no_warning {
    ($($name:ident),* $(,)?) => {
        $(#[test]
        fn $name() {
            assert_eq!(faults_of(Lesson::open(stringify!($name).as_ref()).unwrap()), [""; 0]);
        })*

        #[test]
        fn every_lesson_is_built_in_and_followed() {
            let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/lessons")).unwrap().count();
            assert_eq!([lesson::built_in().count(), [$(stringify!($name)),*].len()], [files; 2]);
        }
    };
}

each_lesson_bears_out_its_text_with_no_warning![
    why_it_matters,
    cleaning,
    vorticity_forms,
    why_it_works,
    div_curl,
    staggered_mesh,
    involution,
    dissipation,
    high_order,
    time_step,
    roll_up,
    vortex_stretching,
    mixing,
    alfven,
    stable_layer,
    wave_beams,
    vortex_street,
    convection,
];

#[test]
fn a_lesson_of_format_1_still_holds() {
    let fixture = Lesson::read(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/lesson-v1.toml").as_ref()).unwrap();
    let checks: Vec<String> = fixture.steps.iter().flat_map(|step| step.opening.checks.clone()).collect();
    let faults = faults_of(fixture);
    let is_false_claim =
        |fault: &String| checks.iter().any(|check| fault.ends_with(check)) || fault.contains("before_");
    assert!(!faults.iter().any(is_false_claim), "{faults:?}");
}

#[test]
fn an_answer_waits_for_its_run_which_goes_on_from_where_it_was() {
    let mut window = short_lesson(
        "result = \"It ended.\"\nbutton = \"Run on\"\nchange = { end_time = 1000 }\nanswer = \"It lasted.\"",
    );
    window.until("the end time", is_settled);
    assert!(window.shows("It opens.") && window.shows("It ended."));
    window.0.state_mut().state.session.notices.push("a start would clear this".into());
    window.click("Run on");
    window.until("the run to go on", |app| app.session.time() > 0.1);
    assert!(window.shows("would clear this") && window.shows("Watch the run"));
    assert!(!window.shows("It lasted.") && !window.shows("It opens."));

    let mut window =
        short_lesson("change = { viscosity = 1, end_time = 0.2 }\ncontinues = true\nanswer = \"It lasted.\"");
    window.until("the end time", is_settled);
    window.click("Try it");
    window.until("the end time", is_settled);
    assert!(window.shows("It lasted.") && window.app().session.marks[0].time == 0.1);
    window.press(Key::ArrowLeft);
    assert!(window.shows("It lasted."), "an answer stays while the run is looked over");
}

#[test]
fn a_change_that_is_asked_for_between_two_frames_is_made() {
    let mut window = short_lesson("change = { viscosity = 1 }\nanswer = \"It lasted.\"");
    window.until("the end time", is_settled);
    let state = &mut window.0.state_mut().state;
    state.session.send(crate::live::Command::Loop(false));
    state.perform(crate::app::verbs::Verb::TryChange.into(), &egui::Context::default());
    assert!(!state.lesson.as_ref().unwrap().is_answered(), "it waits for the frame");
    window.until("the change", |app| app.session.cases[0].settings.parameters.viscosity == 1.0);
}

#[test]
fn page_down_leads_from_a_last_step_to_the_next_lesson_or_to_the_gallery() {
    let mut window = Window::open(Opening::Lesson(Lesson::open("div-curl".as_ref()).unwrap()));
    (0..3).for_each(|_| window.press(Key::PageDown));
    assert_eq!(window.app().lesson.as_ref().unwrap().lesson.title, "The staggered mesh");
    let mut window = short_lesson("");
    window.press(Key::PageDown);
    assert!(window.app().gallery.is_some());
}

#[test]
fn a_number_belongs_to_the_run_that_it_was_measured_on() {
    let blank = lesson::Readings::blank(&["abc"; 3].map(|name| preset(name, "")));
    let pieces =
        blank.clone().after(&blank).fill("{cells}{abs(b_energy - b_start_energy)}{before_c_time}{b_time/time}");
    let run = |piece| if let lesson::Piece::Number { run, .. } = piece { Some(run) } else { None };
    assert_eq!(pieces.unwrap().into_iter().filter_map(run).collect::<Vec<_>>(), [Some(0), Some(1), Some(2), None]);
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
