//! Arrays, snapshots, spectra and VTU files, by their content.

use crate::Desk;
use base64::Engine;
use std::f64::consts::TAU;

/// The values of the array `name` in the text of a VTU file.
fn vtu_array<T: bytemuck::Pod>(text: &str, name: &str) -> Vec<T> {
    let element = text.split_once(&format!("Name=\"{name}\"")).unwrap_or_else(|| panic!("no array {name}")).1;
    let encoded = element.split(['>', '<']).nth(1).unwrap();
    let bytes = base64::engine::general_purpose::STANDARD.decode(encoded).unwrap();
    let (length, values) = bytes.split_first_chunk().unwrap();
    assert_eq!(u64::from_le_bytes(*length), values.len() as u64);
    values.chunks(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect()
}

/// NaN if there is one.
fn largest_error(values: impl IntoIterator<Item = f64>, exact: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().zip(exact).map(|(value, exact)| (value - exact).abs()).max_by(f64::total_cmp).unwrap()
}

#[test]
fn a_vtu_file_tiles_the_box_and_holds_the_fields_at_its_points() {
    type Exact = fn([f64; 3]) -> [f64; 3];
    let flows: [(&str, usize, Exact); 4] = [
        ("'sin(z)', 0, 'cos(x)'", 2, |[x, _, z]| [z.sin(), 0.0, x.cos()]),
        ("0, 'sin(z)', 'cos(y)'", 2, |[_, y, z]| [0.0, z.sin(), y.cos()]),
        ("'sin(x)*cos(y)', '-cos(x)*sin(y)', 0", 2, |[x, y, _]| [x.sin() * y.cos(), -x.cos() * y.sin(), 0.0]),
        ("'sin(z)', 'cos(x)', 'sin(y)'", 3, |[x, y, z]| [z.sin(), x.cos(), y.sin()]),
    ];
    for (velocity, dimensions, exact) in flows {
        let desk = Desk::new();
        desk.write("case.toml", format!("name = 'ω <b>'\n[initial]\nvelocity = [{velocity}]"));
        desk.ok("run case.toml --degree 5 --cells 4,3,3 --end-time 1e-6 --vtk --out a");
        let text = desk.text("a/final.vtu");
        assert_eq!(vtu_array::<f64>(&text, "TimeValue"), [1e-6]);
        assert_eq!(vtu_array::<u8>(&text, "case"), "ω <b>".as_bytes());
        assert!(!text.contains("String"), "meshio cannot read arrays of strings");

        let [points, values] = ["Points", "velocity"].map(|name| vtu_array::<[f64; 3]>(&text, name));
        assert!(text.contains(&format!("NumberOfPoints=\"{}\"", points.len())) && values.len() == points.len());
        assert!(largest_error(values.concat(), points.iter().flat_map(|&point| exact(point))) < 2e-3, "{velocity}");

        let corners = 1 << dimensions;
        let kinds = vtu_array::<u8>(&text, "types");
        assert!(kinds.iter().all(|&kind| kind == if dimensions == 2 { 9 } else { 12 }));
        assert!(vtu_array::<i64>(&text, "offsets").into_iter().eq((1..=kinds.len() as i64).map(|cell| cell * corners)));
        let measure = |cell: &[i64]| -> f64 {
            // VTK goes round the bottom face, and then round the top one.
            let first = points[cell[0] as usize];
            let opposite = points[cell[cell.len() - 2] as usize];
            (0..3).map(|axis| opposite[axis] - first[axis]).filter(|&side| side != 0.0).product()
        };
        let total: f64 = vtu_array(&text, "connectivity").chunks(corners as usize).map(measure).sum();
        assert!((total / TAU.powi(dimensions as i32) - 1.0).abs() < 1e-10, "{velocity}");
    }
}

#[test]
fn snapshots_fall_on_their_times_and_a_restart_extends_them() {
    let desk = Desk::new();
    let flags = "--snapshot-every 0.1 --sample 4 --vtk --spectrum --checkpoint";
    desk.ok(&format!("run taylor-green --cells 4 --viscosity 0.5 --end-time 0.25 {flags} --out a"));
    desk.ok(&format!("run a/final.spdg --end-time 0.4 {flags} --out a"));
    desk.ok(&format!("run a/final.spdg --end-time 0.5 {flags} --out a"));
    assert_eq!(desk.text("a/snapshots/times.csv"), "index,time\n0,0\n1,0.1\n2,0.2\n3,0.3\n4,0.4\n5,0.5\n");
    let collection = desk.text("a/snapshots/flow.pvd");
    assert_eq!(collection.matches("<DataSet").count(), 6);
    for (index, time) in desk.table("a/snapshots/times.csv", "time").into_iter().enumerate() {
        assert!(collection.contains(&format!(r#"timestep="{time}" part="0" file="flow_{index:04}.vtu""#)));
        assert_eq!(vtu_array::<f64>(&desk.text(&format!("a/snapshots/flow_{index:04}.vtu")), "TimeValue"), [time]);
        let speed = desk.array(&format!("a/snapshots/velocity_{index:04}.npy"))[[0, 0, 0, 0]];
        let energy: f64 = desk.table(&format!("a/snapshots/spectrum_{index:04}.csv"), "energy").iter().sum();
        assert!((speed - 0.5 * (-time).exp()).abs() < 1e-3 && (energy - 0.25 * (-2.0 * time).exp()).abs() < 1e-4);
    }

    desk.ok("run taylor-green --cells 4 --end-time 0.1 --snapshot-every 1/10 --out a");
    assert_eq!(desk.text("a/snapshots/flow.pvd").matches("<DataSet").count(), 2);
    assert!(desk.summary("a")["notices"].to_string().contains("2 to 5"));
}

#[test]
fn a_spectrum_sums_to_the_energy_on_a_stretched_box_which_the_summary_gives() {
    let desk = Desk::new();
    let initial = "[initial]\nvorticity = [0, 0, 'exp(-9*(x^2 + (y-1)^2)) - exp(-9*((x-1)^2 + (y-1)^2))']";
    desk.write("case.toml", format!("[domain]\nmin = [-3, 0, 0]\nmax = [4, 2, 1]\n{initial}"));
    desk.ok("run case.toml --degree 2 --cells 9,4,1 --end-time 0.2 --spectrum --out a");
    let summary = desk.summary("a");
    let energies = desk.table("a/spectrum.csv", "energy");
    assert!((energies.iter().sum::<f64>() / summary["energy"].as_f64().unwrap() - 1.0).abs() < 1e-12);
    assert_eq!(desk.table("a/spectrum.csv", "wavenumber")[..2], [0.0, TAU / 7.0]);
    let domain = serde_json::json!({ "min": [-3.0, 0.0, 0.0], "max": [4.0, 2.0, 1.0], "cells": [9, 4, 1] });
    assert_eq!(summary["domain"], domain);
}

#[test]
fn samples_take_a_count_for_each_axis_and_any_placement() {
    let desk = Desk::new();
    desk.write("case.toml", "[initial]\nvelocity = ['sin(z)', 0, 'cos(x)']");
    for (flags, offset, intervals) in [
        ("8,5", 0.5, [8.0, 5.0]),
        ("8,99,5 --points corners", 0.0, [8.0, 5.0]),
        ("8,5 --points both-ends", 0.0, [7.0, 4.0]),
    ] {
        desk.ok(&format!("run case.toml --degree 6 --cells 4 --end-time 0 --sample {flags} --out a"));
        let velocity = desk.array("a/velocity.npy");
        assert_eq!(velocity.dim(), (3, 5, 1, 8));
        for ((component, k, _, i), value) in velocity.indexed_iter() {
            let x = TAU * (i as f64 + offset) / intervals[0];
            let z = TAU * (k as f64 + offset) / intervals[1];
            assert!((value - [z.sin(), 0.0, x.cos()][component]).abs() < 1e-4, "{flags}");
        }
    }
    assert_eq!(desk.summary("a")["sample"], serde_json::json!({ "counts": [8, 1, 5], "points": "both-ends" }));
}

#[test]
fn a_corner_on_a_face_takes_neither_side_of_the_jump() {
    let desk = Desk::new();
    desk.ok("run taylor-green --degree 1 --cells 4 --end-time 0 --sample 4 --points corners --out a");
    // The vorticity is odd about x = 0 and x = π, and its polynomials jump there.
    let vorticity = desk.array("a/vorticity.npy");
    assert!(vorticity[[2, 0, 1, 1]].abs() > 1.0);
    assert!(vorticity[[2, 0, 1, 0]].abs() < 1e-12 && vorticity[[2, 0, 1, 2]].abs() < 1e-12);
}

#[test]
fn a_shell_is_complete_until_the_coarsest_axis_lacks_one_of_its_waves() {
    let desk = Desk::new();
    // Nine nodes hold the waves up to 4. Twelve hold those up to 5, and half of the sixth.
    for (cells, last_complete) in [("3,8", 4.0), ("8,4", 5.0)] {
        desk.ok(&format!("run taylor-green --degree 2 --cells {cells} --end-time 0 --spectrum --out a"));
        let wavenumbers = desk.table("a/spectrum.csv", "wavenumber");
        let expected: Vec<f64> = wavenumbers.iter().map(|&k| f64::from(k <= last_complete)).collect();
        assert!(expected.contains(&0.0));
        assert_eq!(desk.table("a/spectrum.csv", "complete"), expected, "{cells}");
    }
}

#[test]
fn the_pressure_of_taylor_green_is_in_the_array_and_in_the_vtu_file() {
    let desk = Desk::new();
    desk.ok("run taylor-green --degree 6 --cells 8 --end-time 0 --sample 12 --vtk --out a");
    let exact = |x: f64, y: f64| ((2.0 * x).cos() + (2.0 * y).cos()) / 4.0;
    let pressure: ndarray::Array3<f64> = ndarray_npy::read_npy(desk.path("a/pressure.npy")).unwrap();
    assert_eq!(pressure.dim(), (1, 12, 12));
    let centre = |index: usize| TAU * (index as f64 + 0.5) / 12.0;
    let on_grid = pressure.indexed_iter().map(|((_, j, i), _)| exact(centre(i), centre(j)));
    assert!(largest_error(pressure.iter().copied(), on_grid) < 1e-4);
    let text = desk.text("a/final.vtu");
    let at_points = vtu_array::<[f64; 3]>(&text, "Points").into_iter().map(|[x, y, _]| exact(x, y));
    assert!(largest_error(vtu_array(&text, "pressure"), at_points) < 1e-4);
    assert!(!desk.path("a/dye.npy").exists() && !desk.path("a/magnetic.npy").exists());
}

#[test]
fn every_field_that_a_flow_carries_is_written_under_its_name() {
    let desk = Desk::new();
    let fields = "velocity = ['2 + sin(z)', 0, 'sin(x)']\nmagnetic = ['cos(z)', 0, 3]\ndye = 'sin(x) + 5'";
    desk.write("case.toml", format!("[initial]\n{fields}"));
    desk.ok("run case.toml --degree 6 --cells 4 --end-time 0 --sample 6 --nodes --vtk --spectrum --out a");
    type Exact = fn(f64, f64) -> Vec<f64>;
    let exact: [(&str, Exact); 4] = [
        ("velocity", |x, z| vec![2.0 + z.sin(), 0.0, x.sin()]),
        ("magnetic", |_, z| vec![z.cos(), 0.0, 3.0]),
        ("current", |_, z| vec![0.0, -z.sin(), 0.0]),
        ("dye", |x, _| vec![x.sin() + 5.0]),
    ];
    let text = desk.text("a/final.vtu");
    let centre = |index: usize| TAU * (index as f64 + 0.5) / 6.0;
    for (name, exact) in exact {
        let read = |file: String| -> ndarray::ArrayD<f64> { ndarray_npy::read_npy(desk.path(&file)).unwrap() };
        let samples = read(format!("a/{name}.npy"));
        let axes = usize::from(name == "dye")..;
        assert_eq!(samples.shape(), &[3, 6, 1, 6][axes.clone()]);
        assert_eq!(read(format!("a/{name}_nodes.npy")).shape(), &[3, 28, 1, 28][axes]);
        let on_grid = (0..samples.len()).map(|index| exact(centre(index % 6), centre(index / 6 % 6))[index / 36]);
        assert!(largest_error(samples.iter().copied(), on_grid) < 1e-3, "{name}");
        let at_points = vtu_array::<[f64; 3]>(&text, "Points").into_iter().flat_map(|[x, _, z]| exact(x, z));
        assert!(largest_error(vtu_array(&text, name), at_points) < 1e-3, "{name}");
    }
    for (column, mean, wave) in [("energy", 2.0, 0.5), ("magnetic_energy", 4.5, 0.25)] {
        let shells = desk.table("a/spectrum.csv", column);
        assert!(largest_error(shells.iter().copied(), [mean, wave, 0.0]) < 1e-6, "{column}");
        assert!((shells.iter().sum::<f64>() / desk.column("a", column)[0] - 1.0).abs() < 1e-12, "{column}");
    }
}

#[test]
fn what_the_flow_reports_as_it_runs_is_in_the_summary_and_on_the_terminal() {
    let desk = Desk::new();
    let (_, error) = desk.expect(0, "run shear-layer --cells 8 --time-order 1 --end-time 6 --out a");
    let notices = desk.summary("a")["notices"].to_string();
    assert!(notices.contains("energy budget") && error.contains("energy budget"), "{notices}");
}
