//! Drawing solids, and what the picture makes of them.

use super::*;

/// The place of a point of the box from 0 to 2π.
fn on_screen(window: &Window, [x, y]: [f32; 2]) -> egui::Pos2 {
    let shares = egui::vec2(x, y) / std::f32::consts::TAU;
    window.0.get_by_label("Figure").rect().lerp_inside(egui::vec2(shares.x, 1.0 - shares.y))
}

fn centroids(window: &Window) -> Vec<[f64; 2]> {
    let sections = &window.frame().pictures[0].sections;
    sections.iter().map(|section| [0, 1].map(|axis| (10.0 * section.centroid[axis]).round() / 10.0)).collect()
}

#[test]
fn a_solid_is_drawn_dragged_and_erased_in_the_running_flow_and_undone() {
    let mut window = Window::of("taylor-green", "degree=2 cells=16 end_time=100 playback_speed=0.2");
    window.until("the flow to move", |app| app.session.time() > 0.0);
    window.press(Key::Space);
    let time = window.frame().time();
    window.press(Key::O);
    window.drag(on_screen(&window, [1.0, 2.0]), on_screen(&window, [3.0, 2.0]));
    assert_eq!(centroids(&window), [[2.0, 2.0]]);
    window.drag(on_screen(&window, [1.5, 2.0]), on_screen(&window, [2.5, 4.0]));
    assert_eq!(centroids(&window), [[3.0, 4.0]]);

    // Changes that follow each other more closely are one gesture.
    std::thread::sleep(Duration::from_millis(650));
    let pos = on_screen(&window, [3.0, 4.0]);
    window.0.hover_at(pos);
    for pressed in [true, false] {
        let button = egui::PointerButton::Secondary;
        window.0.event(egui::Event::PointerButton { pos, button, pressed, modifiers: Default::default() });
    }
    window.settle();
    assert!(centroids(&window).is_empty());
    window.click("Undo");
    assert_eq!(centroids(&window), [[3.0, 4.0]]);
    assert_eq!(window.frame().time(), time, "the flow goes on from where it was");
}

#[test]
fn a_slider_turns_a_wing_about_its_centroid() {
    let text = "[initial]\nvelocity = [1, 0, 0]\n[[solid]]\nname = 'wing'\npolygon = 'NACA 0024'\nscale = 3\n\
        position = [1, 3]\n[settings]\ndegree = 2\ncells = 20\nend_time = 0";
    let mut window = Window::open(Opening::Flow(Box::new(Case::parse(text).unwrap().into())));
    let before = window.frame().pictures[0].sections[0].centroid;
    window.type_into("Angle of wing", "30");
    window.press(Key::Enter);
    let section = &window.frame().pictures[0].sections[0];
    assert!((0..2).all(|axis| (section.centroid[axis] - before[axis]).abs() < 0.03), "{:?}", section.centroid);
    // The tail, 0.58 of the chord behind the centroid, has gone down by half of that.
    let lowest = section.edges.iter().map(|edge| f64::from(edge[0][1]) * std::f64::consts::TAU).fold(9.0, f64::min);
    assert!((lowest - (3.0 - 0.5 * 0.58 * 3.0)).abs() < 0.05, "{lowest}");
}

#[test]
fn a_solid_in_a_stream_has_its_coefficients_and_gives_the_reynolds_number_its_length() {
    let text = "[domain]\nmin = [0, -3, 0]\nmax = [9, 3, 1]\ncells = [18, 12, 1]\n[sides]\nx_min = { inflow = [2, 0, 0] }\n\
        x_max = 'outflow'\n[[solid]]\nname = 'rod'\ninside = 'hypot(x - 3, y) < 0.75'\n\
        [settings]\ndegree = 2\nviscosity = 0.1\nend_time = 0.5";
    let mut window = Window::open(Opening::Flow(Box::new(Case::parse(text).unwrap().into())));
    window.until("the end time", is_settled);
    assert!(
        window.shows("U = 2, the mean inflow\nL = 1.5, the width across the stream")
            && window.shows("Rod: drag coefficient")
    );
    assert_eq!(window.curves(Chart::Loads), ["drag", "lift"]);
    let plotted = window.plot(Chart::Loads).series[0].points.last().unwrap()[1];
    let force = window.frame().rows[0].get("rod_force_x").unwrap();
    assert!(force > 1.0 && (plotted / (force / (0.5 * 4.0 * 1.5)) - 1.0).abs() < 2e-3, "{plotted} {force}");
}
