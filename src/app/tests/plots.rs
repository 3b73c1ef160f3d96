//! What the plots show, and saving them.

use super::*;

#[test]
fn the_divergence_plot_leads_with_the_curve_that_tests_the_claim() {
    let mut window = Window::of("taylor-green-3d", "degree=2 cells=3 end_time=0.5 playback_speed=inf");
    window.until("the end time", is_settled);
    assert_eq!(window.curves(Chart::Divergence), ["div ω"]);
    assert!(window.shows("div ω at round-off") && window.shows("It should be zero"));
    window.click("More of Divergence");
    assert!(window.shows("ω is stepped in time"));
    assert!(window.shows("tests the operators, not the time stepping") && window.shows("makes no claim"));
    window.click("plain div u");
    assert_eq!(window.curves(Chart::Divergence), ["div ω", "plain div u"]);

    let mut window = Window::of("taylor-green-3d", "degree=2 cells=3 end_time=0.5 dissipation=incompatible");
    window.until("the end time", is_settled);
    assert!(window.shows("div ω not zero"));
}

#[test]
fn a_plot_takes_a_log_scale_and_is_saved_as_picture_and_table() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::of("taylor-green", "cells=4 end_time=0.3");
    window.until("the end time", is_settled);
    assert!(!window.plot(Chart::Energy).logarithmic[1]);
    window.click("Logarithmic Energy");
    assert!(window.plot(Chart::Energy).logarithmic[1]);
    for (entry, name) in [("as CSV", "energy.csv"), ("as SVG", "energy.svg"), ("as a picture", "energy.png")] {
        window.click("More of Energy");
        window.click(entry);
        window.give_path(&folder.path().join(name));
    }
    let last = format!("0.3,{}\n", window.frame().rows[0].diagnostics.energy);
    let table = std::fs::read_to_string(folder.path().join("energy.csv")).unwrap();
    assert!(table.starts_with("t,Energy\n0,") && table.ends_with(&last), "{table}");

    let drawing = std::fs::read_to_string(folder.path().join("energy.svg")).unwrap();
    assert!(drawing.contains(">Energy</text>") && drawing.contains(">0.3</text>"), "{drawing}");

    let file = std::io::BufReader::new(std::fs::File::open(folder.path().join("energy.png")).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut pixels).unwrap().width as usize;
    let colour = Palette::new(true).series[0].to_array();
    let on_curve = pixels.chunks(3).filter(|pixel| **pixel == colour[..3]).count();
    assert!(on_curve > 2 * width, "{on_curve} pixels have the colour of the curve");
}

/// The times at the left and the right edge of a plot, as they are read under the pointer.
fn times_in_view(window: &mut Window, title: &str) -> [f64; 2] {
    let frame = window.0.get_by_label(&format!("Plot of {title}")).rect();
    [0.001, 0.999].map(|share| {
        window.0.hover_at(frame.lerp_inside(egui::vec2(share, 0.5)));
        window.0.run_steps(3);
        let text = window.0.get_by_label_contains(&format!("\n{title}: ")).value().unwrap();
        text.lines().next().unwrap().trim_start_matches("t = ").parse().unwrap()
    })
}

#[test]
fn plots_zoom_and_move_together_along_time_and_are_read_under_the_pointer() {
    let mut window = Window::of("taylor-green", "cells=4 end_time=1 max_step=0.0625 playback_speed=0.01");
    while window.frame().time() < 1.0 {
        window.press(Key::ArrowRight);
    }
    assert_eq!(times_in_view(&mut window, "Enstrophy"), [0.0, 1.0]);
    let enstrophy = crate::case::input::rounded(window.frame().rows[0].diagnostics.enstrophy, 5);
    assert!(window.shows(&format!("Enstrophy: {enstrophy}")));

    let frame = window.0.get_by_label("Plot of Energy").rect();
    window.0.hover_at(frame.center());
    window.0.run_steps(2);
    window.0.event(egui::Event::Zoom(2.0));
    window.0.run_steps(3);
    let [first, last] = times_in_view(&mut window, "Enstrophy");
    assert!(0.1 < first && first < 0.5 && 0.5 < last && last < 0.9, "{first} {last}");
    window.drag(frame.center(), frame.center() + egui::vec2(-0.4 * frame.width(), 0.0));
    let [moved, _] = times_in_view(&mut window, "Enstrophy");
    assert!(moved > first, "{moved} {first}");

    for pressed in [true, false, true, false] {
        let button = egui::PointerButton::Primary;
        window.0.event(egui::Event::PointerButton {
            pos: frame.center(),
            button,
            pressed,
            modifiers: Default::default(),
        });
    }
    window.0.run_steps(4);
    assert_eq!(times_in_view(&mut window, "Enstrophy"), [0.0, 1.0]);
}

#[test]
fn a_plot_fills_the_window_until_escape() {
    let mut window = Window::of("taylor-green", "cells=4 end_time=0.1");
    let width = |window: &Window| window.0.get_by_label("Plot of Energy").rect().width();
    let usual = width(&window);
    window.click("Enlarge Energy");
    assert!(usual < 500.0 && width(&window) > 1200.0, "{usual} {}", width(&window));
    window.press(Key::Escape);
    assert_eq!(width(&window), usual);
}

#[test]
fn a_plot_of_the_lab_is_saved_too() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::of("taylor-green", "cells=4");
    let path = folder.path().join("basis.csv");
    window.click("Operator lab");
    window.click("More of 1D basis");
    window.click("as CSV");
    window.give_path(&path);
    let table = std::fs::read_to_string(path).unwrap();
    let first: Vec<f64> = table.lines().nth(1).unwrap().split(',').filter_map(|value| value.parse().ok()).collect();
    assert_eq!(first.len(), window.app().lab.experiment.degree + 2, "{table}");
    assert!(first[0] == 0.0 && (first.iter().sum::<f64>() - 1.0).abs() < 1e-12, "{table}");
}

#[test]
fn a_pinned_probe_is_plotted_exported_and_removed() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::of("taylor-green", "cells=6 viscosity=0.5 end_time=0.2");
    window.until("the end time", is_settled);
    window.press(Key::B);
    let place = window.0.get_by_label("Figure").rect().lerp_inside(egui::vec2(0.25, 0.75));
    window.drag(place, place);
    window.press(Key::R);
    window.until("the end time", is_settled);
    window.click("More of Probes");
    window.click("vorticityz");
    window.press(Key::Escape);
    let plot = window.plot(Chart::Probes);
    let curve = &plot.series.iter().find(|series| series.name == "vorticity_z at 1").unwrap().points;
    let [time, value] = curve[curve.len() - 1];
    assert!(curve.len() > 1 && time == 0.2 && (value / (2.0 * (-time).exp()) - 1.0).abs() < 0.01, "{curve:?}");

    window.use_file("Export the probes", &folder.path().join("probes.csv"));
    assert!(std::fs::read_to_string(folder.path().join("probes.csv")).unwrap().contains(&value.to_string()));
    window.0.get_by_label("Figure").click_secondary();
    window.settle();
    assert!(window.shows("click on the flow to pin a point"));
}

#[test]
fn the_budget_of_a_forced_flow_closes_in_its_plot() {
    let mut window = Window::of("kolmogorov", "degree=3 cells=8 drag=0.1 end_time=1 max_step=0.02 playback_speed=2");
    window.until("the end time", is_settled);
    let graph = window.plot(Chart::Budget);
    let [measured, expected, power, _] = &graph.series[..] else { panic!("{:?}", window.curves(Chart::Budget)) };
    let largest = power.points.iter().map(|point| point[1].abs()).fold(0.0, f64::max);
    assert!(largest > 0.0 && measured.points.len() + 1 == expected.points.len());
    for (rate, around) in measured.points.iter().zip(expected.points.windows(2)) {
        assert!((rate[1] - 0.5 * (around[0][1] + around[1][1])).abs() < 0.02 * largest, "{rate:?} {around:?}");
    }
    assert!(
        window.shows("∇×f − 0.1 ω") && Chart::available(&window.frame().rows[0]).contains(&Chart::Column("helicity"))
    );
}
