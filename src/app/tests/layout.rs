//! Where things are on the screen.

use super::*;

#[test]
fn no_control_is_cut_off_from_the_smallest_window_to_4k() {
    for size in [[1024.0, 640.0], [3840.0, 2160.0]] {
        let mut window = Window::of("abc", "degree=2 cells=3");
        window.0.set_size(size.into());
        for key in [Key::T, Key::P] {
            window.press(key);
            let screen = window.0.ctx.content_rect();
            let sliders = ["Degree N", "Viscosity ν", "CFL", "Timeline"]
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

#[test]
fn on_a_projector_a_lesson_has_its_picture_first_with_one_control_and_one_plot() {
    let lesson = "title = \"Mine\"\n[[step]]\npreset = \"taylor-green\"\ntext = \"It has {step} steps.\"\n\
        settings = { cells = 4, end_time = 0.1 }\nchange = { cfl = 0.1 }\nanswer = \"Now more.\"";
    for size in [[1024.0, 640.0], [1920.0, 1080.0]] {
        let mut window =
            Window::open(Opening::Lesson(crate::app::lesson::Lesson::parse(lesson, Path::new("")).unwrap()));
        window.0.set_size(size.into());
        window.press(Key::P);
        window.until("the end time", is_settled);
        let (screen, figure) = (window.0.ctx.content_rect(), window.0.get_by_label("Figure").rect());
        assert!(figure.height() > 0.75 * screen.height(), "{figure:?} of {screen:?}");
        assert_eq!(window.0.query_all_by_role(Role::Slider).count(), 2, "the timeline and CFL");
        assert!(window.shows("CFL") && window.0.query_all_by_label_contains("More of").count() == 1);

        let text = format!("It has {} steps.", window.frame().rows[0].diagnostics.step);
        window.click("Try it");
        window.until("the end time", is_settled);
        assert!(window.shows(&text) && window.shows("Now more."), "the answer leaves the text as it was");
    }
}
