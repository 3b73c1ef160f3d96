//! The window, driven through egui_kittest as a user would drive it.

use super::*;
use crate::app::lesson::Lesson;
use crate::app::model::compare::{PAIRS, headings};
use crate::app::model::session::Message;
use crate::live::{Command, Frame};
use crate::testing::{preset, with};
use egui::{Key, Role};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use std::path::Path;
use std::time::{Duration, Instant};

struct Window(Harness<'static, App>);

impl Window {
    fn open(opening: Opening) -> Self {
        let builder = Harness::builder().with_size([1400.0, 1000.0]).with_step_dt(0.02);
        let mut window = Self(
            builder.build_eframe(|creation| App::new(&creation.egui_ctx, None, Default::default(), opening).unwrap()),
        );
        window.until("the first frame", |app| app.session.is_current());
        window
    }

    fn of(name: &str, settings: &str) -> Self {
        Self::open(Opening::Flow(Box::new(preset(name, settings).into())))
    }

    fn app(&self) -> &App {
        self.0.state()
    }

    fn frame(&self) -> &Frame {
        self.app().session.frame.as_ref().unwrap()
    }

    fn until(&mut self, what: &str, holds: impl Fn(&App) -> bool) {
        let started = Instant::now();
        self.0.run_steps(2);
        while !holds(self.app()) {
            assert!(
                started.elapsed() < Duration::from_secs(120),
                "gave up waiting for {what}: {:?}",
                self.app().session.message
            );
            std::thread::sleep(Duration::from_millis(4));
            self.0.step();
        }
        self.0.run_steps(2);
    }

    fn settle(&mut self) {
        self.until("the solver", |app| app.session.is_current());
    }

    fn click(&mut self, label: &str) {
        self.0
            .get_all_by_label_contains(label)
            .find(|node| !format!("{node:?}").contains("role: Label"))
            .unwrap()
            .click();
        self.settle();
    }

    fn press(&mut self, key: Key) {
        self.0.key_press(key);
        self.settle();
    }

    fn drag(&mut self, from: egui::Pos2, to: egui::Pos2) {
        self.0.hover_at(from);
        self.0.drag_at(from);
        self.0.run_steps(2);
        self.0.hover_at(to);
        self.0.run_steps(2);
        self.0.drop_at(to);
        self.settle();
    }

    fn slide(&mut self, label: &str, share: f32) {
        let slider = self.0.get_by_role_and_label(Role::Slider, label).rect();
        self.drag(slider.center(), slider.lerp_inside(egui::vec2(share, 0.5)));
    }

    fn type_into(&mut self, label: &str, text: &str) {
        self.0.get_by_role_and_label(Role::TextInput, label).focus();
        self.0.run_steps(2);
        self.0.key_press_modifiers(egui::Modifiers::COMMAND, Key::A);
        self.0.get_by_role_and_label(Role::TextInput, label).type_text(text);
        self.0.run_steps(3);
    }

    /// Goes through the File menu and its dialog, and returns the message that follows.
    fn use_file(&mut self, entry: &str, path: &Path) -> Option<Message> {
        self.0.state_mut().session.message = None;
        self.click("File");
        self.click(entry);
        self.type_into("Path", path.to_str().unwrap());
        self.0.key_press(Key::Enter);
        self.until("the file", |app| !app.files.is_busy() && app.session.is_current());
        self.app().session.message.clone()
    }

    fn shows(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }
}

#[test]
fn each_main_control_changes_the_running_solver() {
    let mut window = Window::of("shear-layer", "cells=8 end_time=1000 playback_speed=1");
    window.until("the flow to move", |app| app.session.time() > 0.0);
    let measured = |window: &mut Window| {
        let step = window.frame().rows[0].diagnostics.step;
        window.until("a further step", |app| app.session.frame.as_ref().unwrap().rows[0].diagnostics.step > step + 1);
        window.frame().rows[0].diagnostics
    };
    let first = measured(&mut window);

    window.slide("CFL", 0.1);
    assert!(measured(&mut window).dt < 0.3 * first.dt);
    window.slide("Viscosity ν", 0.7);
    let (viscous, viscosity) = (measured(&mut window), window.frame().cases[0].settings.parameters.viscosity);
    assert!(viscosity > 1e-2 && viscous.physical_dissipation == 2.0 * viscosity * viscous.enstrophy);
    window.slide("Mesh Reynolds Reh", 0.1);
    let damped = measured(&mut window);
    assert!(
        damped.numerical_dissipation / damped.enstrophy > 0.1
            && viscous.numerical_dissipation / viscous.enstrophy < 0.1
    );
    window.click("off");
    assert_eq!(window.frame().cases[0].settings.parameters.mesh_reynolds, f64::INFINITY);
    window.slide("Degree N", 0.3);
    assert_eq!(window.frame().pictures[0].mesh.degree, 2);
    assert!(measured(&mut window).time > damped.time, "the flow is carried over, not restarted");

    let marks: Vec<&str> = window.app().session.marks.iter().map(|mark| &mark.label[..3]).collect();
    assert!(["CFL", "ν ", "Re_", "N ="].iter().all(|mark| marks.contains(mark)), "{marks:?}");
}

#[test]
fn pause_step_reset_and_the_end_time_work() {
    let mut window = Window::of("taylor-green", "cells=4 viscosity=0 end_time=1000");
    assert!(window.shows("vanish identically"));
    window.click("Pause");
    let step = |window: &Window| window.frame().rows[0].diagnostics.step;
    let paused = step(&window);
    window.click("Step");
    window.press(Key::ArrowRight);
    assert_eq!((step(&window), window.frame().playing), (paused + 2, false));
    window.press(Key::ArrowLeft);
    assert_eq!(step(&window), paused + 1);
    window.click("Reset");
    assert_eq!((step(&window), window.app().session.histories[0].rows().len()), (0, 1));
    assert_eq!(window.frame().cases[0].settings.parameters.viscosity, 0.0, "drawing a slider changes nothing");

    let mut window = Window::of("taylor-green", "cells=4 end_time=0.2");
    window.until("the end time", App::is_settled);
    assert_eq!(window.frame().time(), 0.2);
    window.press(Key::Space);
    window.until("the run to go on", |app| app.session.time() > 0.4);
    assert!(Window::of("taylor-green", "cells=4 end_time=0").app().is_settled());
}

#[test]
fn a_blow_up_shows_its_message_and_can_be_recovered_from() {
    let mut window = Window::of("shear-layer", "cells=12 cfl=8 end_time=6 playback_speed=inf");
    window.until("the blow-up", App::is_settled);
    assert!(window.shows("The flow blew up") && window.shows("CFL 8 is too large"));
    window.click("lower CFL to 0.9");
    window.until("the end time", App::is_settled);
    assert!(!window.shows("The flow blew up"));
    assert!(window.frame().time() == 6.0 && window.frame().rows[0].diagnostics.energy < 0.44);
}

#[test]
fn a_panic_on_the_solver_thread_is_shown_and_survived() {
    let mut window = Window::of("taylor-green", "cells=4");
    window.0.state_mut().session.send(Command::Errand(Box::new(|_, _| panic!("a planted fault"))));
    window.until("the crash", |app| app.session.crash.is_some());
    assert!(window.shows("a planted fault"));
    window.click("Start again");
    window.until("a new run", |app| app.session.crash.is_none() && app.session.time() > 0.0);
}

#[test]
fn stirring_moves_a_still_fluid_and_not_its_divergence() {
    let mut window = Window::of("still-fluid", "cells=12");
    window.press(Key::Space);
    let figure = window.0.get_by_label("Figure").rect();
    window.drag(figure.center(), figure.center() + egui::vec2(120.0, 0.0));
    let pushed = window.frame().rows[0].diagnostics;
    assert!(pushed.energy > 1e-4 && pushed.div_velocity < 1e-11, "{pushed:?}");
    assert!(window.frame().pictures[0].velocity.as_ref().unwrap().at([0.55, 0.5])[0] > 0.1);

    window.press(Key::R);
    window.0.get_by_label("Figure").click_secondary();
    window.settle();
    assert!(window.frame().pictures[0].slice.as_ref().unwrap().value([0.5, 0.5]) < -1.0);
}

#[test]
fn every_pair_runs_and_names_its_differences() {
    let mut window = Window::of("taylor-green", "cells=4");
    for pair in &PAIRS {
        window.click("Compare");
        window.click(pair.label);
        window.until("a step", |app| app.session.time() > 0.0);
        let names = headings(&window.frame().cases);
        assert!(names[0][1..] != names[1][1..] && names.iter().all(|name| window.shows(name)), "{names:?}");
    }
    window.0.get_by_label("B").click();
    window.slide("CFL", 0.1);
    let cfl = |run: usize| window.frame().cases[run].settings.parameters.cfl;
    assert!(cfl(0) == 0.9 && cfl(1) < 0.2);
}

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
            window.until("the scene to end", App::is_settled);
            let (passage, readings) = (window.app().lesson.as_ref().unwrap().passage(), window.app().lesson_readings());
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
    window.until("the end time", App::is_settled);
    assert!(window.shows("does not bear the text out"));
}

#[test]
fn the_editor_shows_errors_in_place_and_runs_a_valid_flow() {
    let mut window = Window::of("taylor-green", "cells=6");
    window.click("File");
    window.click("Edit the flow");
    window.type_into("z part", "4*sinn(x)");
    assert!(window.shows("did you mean \"sin\""));
    window.click("Run this flow");
    assert_eq!(window.frame().cases[0].initial[2].source(), "2*sin(x)*sin(y)");
    window.type_into("z part", "1 + 4*sin(x)");
    window.0.get_by_label("Copy as a case file").click();
    let mut copied = String::new();
    for _ in 0..4 {
        window.0.step();
        copied += &format!("{:?}", window.0.output().platform_output.commands);
    }
    assert!(copied.contains("1 + 4*sin(x)"), "{copied}");
    window.click("Run this flow");
    assert!((window.app().session.histories[0].rows()[0].diagnostics.enstrophy - 4.0).abs() < 1e-6);
    assert!(window.shows("has the mean (0, 0, 1)") && window.frame().rows[0].errors.vorticity.is_none());
}

#[test]
fn the_command_line_reproduces_the_set_up() {
    let presets: Vec<_> = crate::case::presets::all().collect();
    let case = preset("abc", "degree=2 unprepared=true mesh_reynolds=50");
    assert_eq!(
        editor::command_line(&case, &presets),
        "spdg run abc --degree 2 --mesh-reynolds 50 --unprepared --out results"
    );
    let own = with(crate::testing::initial("velocity = [\"sin(y)\", 0, 0]", ""), "cfl=0.5");
    assert!(editor::command_line(&own, &presets).contains(&own.to_toml()));
}

#[test]
fn files_go_out_and_come_back_and_a_bad_one_leaves_the_flow_untouched() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let mut window = Window::of("taylor-green", "cells=4 end_time=0.3");
    window.until("the end time", App::is_settled);
    let (case, rows) = (window.frame().cases[0].clone(), window.frame().rows.clone());
    for (entry, name) in [
        ("Save the case", "a.toml"),
        ("Save a checkpoint", "a.spdg"),
        ("Export the history", "a.csv"),
        ("Export for ParaView", "a.vtu"),
        ("Export NumPy", "arrays"),
        ("Export a picture", "a.png"),
        ("Export an animation", "a.gif"),
    ] {
        let message = window.use_file(entry, &path(name));
        assert!(matches!(message, Some(Message::Done(_))) && path(name).exists(), "{name}: {message:?}");
    }
    window.use_file("Load a reference", &path("a.csv"));
    assert!(window.shows("╍ reference") && window.shows("\"energy\" over Energy"));

    std::fs::write(path("bad.toml"), "[initial]\nvorticity = [0, 0, \"0,5\"]").unwrap();
    window.use_file("Open", &path("bad.toml"));
    assert!(window.shows("bad.toml, line 2") && window.frame().rows == rows);
    window.use_file("Open", &path("a.toml"));
    assert!(window.frame().cases[0] == case && window.app().session.histories[0].rows()[0].diagnostics.step == 0);
    window.use_file("Open", &path("a.spdg"));
    assert_eq!(window.app().session.histories[0].rows()[0], rows[0]);
}

#[test]
fn no_control_is_cut_off_from_the_smallest_window_to_4k() {
    for size in [[1024.0, 640.0], [3840.0, 2160.0]] {
        let mut window = Window::of("abc", "degree=2 cells=3");
        window.0.set_size(size.into());
        for key in [Key::T, Key::P] {
            window.press(key);
            let screen = window.0.ctx.content_rect();
            let sliders = ["Degree N", "Viscosity ν", "Mesh Reynolds Reh", "CFL", "Timeline"]
                .map(|label| window.0.get_by_role_and_label(Role::Slider, label).rect());
            let figure = window.0.get_by_label("Figure").rect();
            assert!(
                sliders.iter().all(|slider| screen.contains_rect(*slider) && !slider.intersects(figure)),
                "{size:?}: {sliders:?}"
            );
            assert!(
                screen.contains_rect(figure)
                    && figure.height() > 0.4 * screen.height()
                    && (figure.aspect_ratio() - 1.0).abs() < 0.01,
                "{size:?}: {figure:?}"
            );
        }
    }
}
