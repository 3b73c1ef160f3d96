use super::*;
use crate::case::Case;
use crate::testing::{initial, preset, start};
use std::f64::consts::TAU;

fn picture(case: &Case, request: Request) -> Picture {
    Sampler::new(case).picture(case, &mut start(case), &request).unwrap()
}

fn showing(field: &str) -> Request {
    Request { quantity: Quantity::parse(field).unwrap(), ..Request::default() }
}

/// Ψ of the Taylor-Green vortex at a point in unit coordinates.
fn stream(point: &[f32]) -> f64 {
    (TAU * f64::from(point[0])).sin() * (TAU * f64::from(point[1])).sin()
}

#[test]
fn slices_hold_the_polynomials_of_both_meshes_on_any_plane() {
    let case = preset("abc", "degree=6 cells=5");
    for normal in 0..3 {
        let plane = Plane { normal, position: 0.37 };
        let [x, y, z] = case.mesh().position(plane.point([0.02, 0.81]));
        let exact = [z.sin() + y.cos(), x.sin() + z.cos(), y.sin() + x.cos()];
        let magnitude = exact.iter().map(|u| u * u).sum::<f64>().sqrt();
        for (field, expected) in
            [("vorticity", exact[normal]), ("velocity-y", exact[1]), ("stream-magnitude", magnitude)]
        {
            let value =
                picture(&case, Request { plane: plane.into(), ..showing(field) }).slice.unwrap().value([0.02, 0.81]);
            assert!((value - expected).abs() < 1e-5, "{field} across {normal}: {value} against {expected}");
        }
    }
}

#[test]
fn the_q_criterion_of_taylor_green_is_known() {
    let value = picture(&preset("taylor-green", ""), showing("q")).slice.unwrap().value([0.1, 0.3]);
    let x = 0.1 * TAU;
    let y = 0.3 * TAU;
    assert!((value - ((x.sin() * y.sin()).powi(2) - (x.cos() * y.cos()).powi(2))).abs() < 1e-4, "{value}");
}

const EVERYTHING: &str = r#"velocity = ["sin(y)", "cos(x)", "0"]
magnetic = ["1 + sin(y)", "sin(2*x)", 0]
dye = "2 + cos(x)"
[exact]
dye = 2"#;

#[test]
fn every_quantity_is_shown_if_it_is_offered_and_explained_if_it_cannot_be() {
    let planar = initial(EVERYTHING, "degree=2 cells=4");
    for (case, count) in [(planar, 17), (preset("shear-layer", "cells=4"), 9), (preset("abc", "degree=2 cells=3"), 24)]
    {
        let offered = picture(&case, Request::default()).quantities;
        assert_eq!(offered.len(), count, "{offered:?}");
        for (quantity, volume) in Quantity::all().into_iter().zip([false, true].into_iter().cycle()) {
            let shown = picture(&case, Request { volume, ..showing(&quantity.name()) });
            assert!(shown.slice.is_ok() || !offered.contains(&quantity), "{quantity:?}");
            assert!(shown.range[0] < shown.range[1], "{quantity:?}");
        }
    }
}

#[test]
fn what_a_flow_carries_is_drawn_where_it_is() {
    let case = initial(EVERYTHING, "degree=5 cells=6");
    let [x, y] = [0.1 * TAU, 0.3 * TAU];
    let magnetic = [1.0 + y.sin(), (2.0 * x).sin()];
    for (field, expected) in [
        ("dye", 2.0 + x.cos()),
        ("magnetic-y", magnetic[1]),
        ("magnetic", magnetic[0].hypot(magnetic[1])),
        ("current", 2.0 * (2.0 * x).cos() - y.cos()),
        ("error-dye", x.cos()),
    ] {
        let value = picture(&case, showing(field)).slice.unwrap().value([0.1, 0.3]);
        assert!((value - expected).abs() < 2e-3, "{field}: {value} against {expected}");
    }
    let pressure = picture(&preset("taylor-green", ""), showing("pressure")).slice.unwrap().value([0.1, 0.3]);
    assert!((pressure - ((2.0 * x).cos() + (2.0 * y).cos()) / 4.0).abs() < 1e-4, "{pressure}");
}

#[test]
fn field_lines_keep_the_flux_function() {
    let case = preset("orszag-tang", "degree=4 cells=8");
    let flux = |point: &[f32; 2]| (TAU * f64::from(point[1])).cos() + 0.5 * (2.0 * TAU * f64::from(point[0])).cos();
    let lines = picture(&case, Request::suiting(&case)).field_lines;
    assert!(lines.len() > 15);
    assert!(
        lines.iter().all(|line| line.points.iter().all(|at| (flux(at) - flux(&line.points[line.seed])).abs() < 0.03))
    );
}

#[test]
fn round_off_is_not_stretched_over_the_colours_unless_it_is_a_divergence() {
    let drift = initial("velocity = [1, 0.3]\nmagnetic = [0.7, 2]\ndye = 3", "degree=3 cells=5");
    for field in ["vorticity", "current", "pressure", "q", "dye"] {
        let shown = picture(&drift, showing(field));
        assert!(shown.is_blank && shown.range[1] > 0.1, "{field}: {:?}", shown.range);
    }
    let case = preset("taylor-green", "degree=2 cells=4 full_3d=true");
    assert!(picture(&case, showing("velocity-x")).range[1] > 0.5 && picture(&case, showing("velocity-z")).is_blank);
    let divergence = picture(&preset("orszag-tang", "cells=5"), showing("div-magnetic"));
    assert!(!divergence.is_blank && divergence.range[1] < 1e-11);
}

#[test]
fn a_planar_flow_is_sliced_in_its_own_plane() {
    for (line, normal, sign) in
        [(r#"velocity = ["sin(z)", 0, "0*x"]"#, 1, 1.0), (r#"velocity = [0, "sin(z)", "0*y"]"#, 0, -1.0)]
    {
        let case = initial(line, "degree=5 cells=4");
        let shown = picture(&case, Request::default());
        assert!(shown.mesh.planar && shown.plane.normal == normal && shown.traces.len() > 10);
        assert!((shown.slice.unwrap().value([0.4, 0.1]) - sign * (0.1 * TAU).cos()).abs() < 1e-3);
        assert!(picture(&case, Request { volume: true, ..Request::default() }).surfaces[0].triangles.len() > 50);
    }
}

#[test]
fn traces_on_taylor_green_close_on_themselves_and_keep_the_stream_function() {
    let picture = picture(&preset("taylor-green", ""), Request { seeds: vec![[0.1, 0.3, 0.0]], ..Request::default() });
    let [seeded] = &picture.seeded_traces[..] else { panic!("one closed piece") };
    assert_eq!(seeded.first(), seeded.last());
    assert!(seeded.len() > 100 && seeded.iter().all(|point| (stream(point) - stream(&seeded[0])).abs() < 1e-4));

    let closed = picture.traces.iter().filter(|trace| trace.points.first() == trace.points.last()).count();
    assert!(closed >= 12, "{closed} of {}", picture.traces.len());
    for trace in &picture.traces {
        assert!(trace.points.iter().all(|point| (stream(point) - stream(&trace.points[trace.seed])).abs() < 0.01));
    }
}

#[test]
fn traces_are_evenly_spaced() {
    let traces = picture(&preset("turbulence-2d", "cells=16"), Request::default()).traces;
    let gap = 1.0 / Request::default().trace_density;
    let nearest = |to: [f32; 2], skipped: usize| {
        let others =
            traces.iter().enumerate().filter(|(index, _)| *index != skipped).flat_map(|(_, trace)| &trace.points);
        others.map(|point| (point[0] - to[0]).hypot(point[1] - to[1])).fold(f32::INFINITY, f32::min)
    };
    assert!(traces.iter().enumerate().all(|(index, trace)| nearest(trace.points[trace.seed], index) > 0.1 * gap));
    assert!((0..324).all(|i| nearest([i % 18, i / 18].map(|i| (i + 1) as f32 / 19.0), usize::MAX) < 1.6 * gap));
    assert!(picture(&preset("still-fluid", "cells=4"), Request::default()).traces.is_empty());
}

#[test]
fn a_single_mode_fills_one_bin_of_the_spectrum() {
    for line in
        [r#"velocity = ["4*sin(3*x + 4*y)", "-3*sin(3*x + 4*y)", 0]"#, r#"velocity = ["5*sin(3*y + 4*z)", 0, 0]"#]
    {
        let spectrum =
            picture(&initial(line, "degree=6 cells=3,3,3 cells=9"), Request { spectrum: true, ..Request::default() })
                .spectrum;
        for [wavenumber, energy] in &spectrum {
            assert!((energy - if wavenumber.round() == 5.0 { 6.25 } else { 0.0 }).abs() < 1e-3, "{spectrum:?}");
        }
        assert!(spectrum.len() >= 10);
    }
}

#[test]
fn the_cut_lies_on_the_exact_solution() {
    let cut =
        picture(&preset("taylor-green", ""), Request { cut: Some([[0.0, 0.1], [1.0, 0.1]]), ..Request::default() })
            .cut
            .unwrap();
    assert_eq!(cut.computed[0].len(), 200);
    for ([distance, u], [_, exact]) in cut.computed[0].iter().zip(&cut.exact.unwrap()[0]) {
        assert!((exact - distance.sin() * (0.1 * TAU).cos()).abs() < 1e-12 && (u - exact).abs() < 1e-5);
    }
}

#[test]
fn isosurfaces_lie_at_their_levels() {
    let case = preset("abc", "cells=5");
    let surfaces = picture(&case, Request { volume: true, levels: vec![0.8, 1.2, 2.0], ..Request::default() }).surfaces;
    assert_eq!(surfaces.len(), 3);
    for surface in surfaces {
        assert!(
            surface.triangles.len() > 1000
                && surface.triangles.iter().flatten().all(|&vertex| (vertex as usize) < surface.vertices.len())
        );
        for [position, _] in surface.vertices {
            let [x, y, z] = case.mesh().position(position.map(f64::from));
            let magnitude =
                [z.sin() + y.cos(), x.sin() + z.cos(), y.sin() + x.cos()].iter().map(|u| u * u).sum::<f64>().sqrt();
            assert!((magnitude - surface.level).abs() < 0.01);
        }
    }
}

#[test]
fn particles_move_along_the_streamlines_of_a_steady_flow() {
    let case = preset("taylor-green", "viscosity=0 cells=8");
    let mut simulation = start(&case);
    let mut sampler = Sampler::new(&case);
    let request = Request { particles: true, ..Request::default() };
    let before = sampler.picture(&case, &mut simulation, &request).unwrap().particles;
    while simulation.time() < 3.0 {
        simulation.step(3.0).unwrap();
        sampler.follow_step(&mut simulation).unwrap();
    }
    let after = sampler.picture(&case, &mut simulation, &request).unwrap().particles;
    let pairs = || before.iter().zip(&after).map(|(a, b)| [a, b].map(|particle| particle.position.map(|x| x as f32)));
    assert!(pairs().all(|[a, b]| (stream(&a) - stream(&b)).abs() < 2e-3));
    assert!(pairs().filter(|[a, b]| (a[0] - b[0]).hypot(a[1] - b[1]) > 0.1).count() > before.len() / 2);
}

#[test]
fn with_no_plane_given_the_slice_goes_through_the_strongest_part() {
    let blob = "exp(-2*((x - 4.4)^2 + (y - 1.57)^2 + (z - 3.14)^2))";
    for (line, normal, position) in [
        (format!(r#"velocity = [0, "(z - 3.14)*{blob}", "(1.57 - y)*{blob}"]"#), 0, 0.7),
        (format!(r#"velocity = ["(3.14 - z)*{blob}", 0, "(x - 4.4)*{blob}"]"#), 1, 0.25),
    ] {
        let plane = picture(&initial(&line, "degree=3 cells=7"), Request::default()).plane;
        assert!(plane.normal == normal && (plane.position - position).abs() < 0.03, "{plane:?}");
    }
}

#[test]
fn traces_particles_and_the_colour_range_leave_the_inside_of_a_solid_alone() {
    let text = "[initial]\nvelocity = [1, 0, 0]\ndye = 'sin(y) + 2 + 50*exp(-8*((x - 3)^2 + (y - 3)^2))'\n\
        [[solid]]\ninside = 'hypot(x - 3, y - 3) < 1.5'\nvelocity = ['3 - y', 'x - 3', 0]\n[settings]\ncells = 16";
    let case = crate::case::Case::parse(text).unwrap();
    let quantity = Quantity::parse("dye").unwrap();
    let request = Request { quantity, particles: true, seeds: vec![[0.1, 0.48, 0.0]], ..Request::default() };
    let mut sampler = Sampler::new(&case);
    let mut simulation = start(&case);
    let picture = sampler.picture(&case, &mut simulation, &request).unwrap();
    let radius =
        |unit: [f64; 2]| unit.map(|share| share * std::f64::consts::TAU - 3.0).into_iter().fold(0.0, f64::hypot);
    let mut points: Vec<[f64; 2]> =
        picture.traces.iter().flat_map(|trace| &trace.points).map(|at| at.map(f64::from)).collect();
    points.extend(picture.seeded_traces.iter().flatten().map(|at| [at[0].into(), at[1].into()]));
    assert!(points.len() > 500 && points.iter().all(|&point| radius(point) > 1.35));
    assert!(picture.particles.len() > 2000);
    assert!(picture.particles.iter().all(|particle| radius([particle.position[0], particle.position[1]]) >= 1.5));
    assert!((picture.range[1] - 3.0).abs() < 0.05, "{:?}", picture.range);

    let picture = sampler.picture(&case, &mut simulation, &Request { volume: true, ..request }).unwrap();
    let vertices = &picture.bodies.as_ref().unwrap().vertices;
    assert!(vertices.len() > 100);
    assert!(vertices.iter().all(|[at, _]| (radius([at[0].into(), at[1].into()]) - 1.5).abs() < 0.01));
}
