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
