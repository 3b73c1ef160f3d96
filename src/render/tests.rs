use super::colour_map::ColourMap;
use super::offscreen::Offscreen;
use super::*;
use crate::sample::{Quantity, Request, Sampler, Window};
use crate::testing::{preset, start};
use eframe::egui::{Rect, pos2, vec2};
use std::sync::Arc;

/// At this size a point is a pixel.
const SIZE: [u32; 2] = [760, 700];

#[test]
fn each_pixel_has_the_colour_of_the_polynomial_under_it() {
    let mut offscreen = Offscreen::new().unwrap();
    for (settings, field, extent) in [
        ("degree=1 cells=5", "vorticity", 1.0),
        ("degree=7 cells=2", "speed", 0.3),
        ("degree=0 cells=7", "velocity-y", 0.5),
    ] {
        let case = preset("turbulence-2d", settings);
        let request = Request { quantity: Quantity::parse(field).unwrap(), traces: false, ..Request::default() };
        let pictures = [Arc::new(Sampler::new(&case).picture(&case, &mut start(&case), &request).unwrap())];
        let look = Look {
            window: Window::placed(extent, [0.45, 0.55], [0.5; 2]),
            range: pictures[0].range,
            ..Look::default()
        };
        let pixels = offscreen.draw(&pictures, &look, SIZE).unwrap();

        let figure = &Figure::row(Rect::from_min_size(pos2(8.0, 8.0), vec2(744.0, 684.0)), 1.0, &pictures, &look)[0];
        let slice = pictures[0].slice.as_ref().unwrap();
        for (column, row) in (0..400).map(|index| (100 + 27 * (index % 20), 80 + 27 * (index / 20))) {
            let value = slice.value(figure.unit_from_screen(pos2(column as f32 + 0.5, row as f32 + 0.5)));
            let expected =
                ColourMap::automatic(slice.scale, true).at((value - look.range[0]) / (look.range[1] - look.range[0]));
            let drawn = &pixels[3 * (row * SIZE[0] as usize + column)..][..3];
            assert!(
                drawn.iter().zip(expected.to_array()).all(|(a, b)| a.abs_diff(b) <= 4),
                "{settings} at {column}, {row}: {drawn:?}, not {expected:?}"
            );
        }
    }
}

#[test]
fn every_overlay_and_the_3d_view_draw_something() {
    let mut offscreen = Offscreen::new().unwrap();
    let case = preset("abc", "degree=2 cells=5");
    let mut draw = |change: fn(&mut Request, &mut figure::Overlays)| {
        let mut request = Request { traces: false, ..Request::default() };
        let mut look = Look { range: [-2.5, 2.5], ..Look::default() };
        change(&mut request, &mut look.overlays);
        offscreen
            .draw(&[Arc::new(Sampler::new(&case).picture(&case, &mut start(&case), &request).unwrap())], &look, SIZE)
            .unwrap()
    };
    let changes: [fn(&mut Request, &mut figure::Overlays); 11] = [
        |_, _| {},
        |request, _| request.traces = true,
        |request, _| request.particles = true,
        |request, _| request.seeds = vec![[0.3; 3]],
        |_, overlays| overlays.streaks = true,
        |_, overlays| overlays.iso_lines = true,
        |_, overlays| overlays.primal_mesh = true,
        |_, overlays| overlays.dual_mesh = true,
        |_, overlays| overlays.nodes = true,
        |request, _| request.volume = true,
        |request, _| (request.volume, request.levels) = (true, vec![99.0]),
    ];
    let drawn = changes.map(&mut draw);
    for (index, pixels) in drawn.iter().enumerate() {
        assert!(
            drawn[..index].iter().all(|earlier| earlier.iter().zip(pixels).filter(|(a, b)| a != b).count() > 1000),
            "change {index}"
        );
    }
}

#[test]
fn every_preset_has_a_picture_within_its_first_seconds() {
    let mut offscreen = Offscreen::new().unwrap();
    for (name, case) in crate::case::presets::all() {
        let framing = Framing::of(&case).unwrap();
        // Lines would show on any field, so they are left out. A fluid at rest has its particles.
        let request = Request { traces: false, field_lines: false, ..framing.request.clone() };
        let mut simulation = start(&case);
        let mut is_seen = |simulation: &mut crate::flow::Simulation| {
            let pictures = [Arc::new(Sampler::new(&case).picture(&case, simulation, &request).unwrap())];
            let pixels = thumbnail::draw(&mut offscreen, &pictures, &framing.look_of(&pictures)).unwrap();
            let (palette, _) = pixels.palette.as_ref().unwrap().as_chunks::<3>();
            let is_lit = |index: &&u8| palette[usize::from(**index)].iter().any(|channel| *channel > 60);
            let share = pixels.buffer.iter().filter(is_lit).count() as f64 / pixels.buffer.len() as f64;
            share > 0.01 && (!pictures[0].is_blank || request.particles)
        };
        // A fluid that a wall or a force sets moving from rest is given its first seconds of play.
        let mut seconds = 0.0;
        while !is_seen(&mut simulation) {
            seconds += 1.0;
            assert!(seconds <= 4.0, "{name}");
            simulation.advance_to(seconds * case.settings.playback_speed).unwrap();
        }
    }
}

#[test]
fn a_flow_in_other_units_has_the_same_picture() {
    let mut offscreen = Offscreen::new().unwrap();
    for (field, volume) in [("speed", false), ("pressure", false), ("stream", true)] {
        let [usual, others @ ..] = [[1.0, 1.0], [1e9, 1e-9], [1e-9, 1e9], [1e-9, 1e-9]].map(|[length, time]| {
            let text = format!(
                "[constants]\nl = {length:e}\nv = {:e}\n[domain]\nmin = [0, 0, 0]\nmax = ['2*pi*l', '2*pi*l', '2*pi*l']\n\
                 [initial]\nvelocity = ['v*sin(y/l)', 'v*sin(2*x/l + 1)', 0]\n[settings]\ndegree = 3\ncells = 5",
                length / time
            );
            let case = crate::case::Case::parse(&text).unwrap();
            let request = Request { quantity: Quantity::parse(field).unwrap(), volume, ..Request::default() };
            let picture = Arc::new(Sampler::new(&case).picture(&case, &mut start(&case), &request).unwrap());
            let look = Look { range: picture.range, ..Look::default() };
            let frame = [pos2(0.0, 0.0), pos2(200.0, 200.0)];
            let figure = Figure::bare(&picture, &look, frame.into());
            offscreen.paint([200; 2], 1.0, true, |ui, gpu| figure.paint_field(ui.painter(), Some(gpu), 0)).unwrap()
        });
        for other in others {
            let unlike = usual.iter().zip(other).filter(|(a, b)| a.abs_diff(*b) > 8).count();
            assert!(unlike < usual.len() / 20, "{field}: {unlike}");
        }
    }
}

#[test]
fn what_is_too_large_for_the_adapter_is_refused_in_words() {
    let mut offscreen = Offscreen::new().unwrap();
    let largest = Gpu::new(offscreen::headless_state().unwrap()).largest_side();
    let refusal = offscreen.paint([largest + 1, 64], 1.0, true, |_, _| {}).unwrap_err();
    assert!(refusal.to_string().contains(&format!("at most {largest} pixels")), "{refusal}");
}
