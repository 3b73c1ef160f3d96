use super::contents::LIMIT_MIB;
use super::*;
use crate::case::{Case, InputError};
use crate::dg::Formula;
use crate::flow::{Simulation, Watch};
use crate::testing::{finish, initial, preset, quick, start};
use ndarray::{ArrayD, Axis, IxDyn};
use proptest::prelude::*;
use std::fs::File;
use tempfile::TempDir;

const PLANAR: &str = "velocity = ['sin(x)*cos(2*y)', '0.3 - 0.5*cos(x)*sin(2*y)']";
const SOLID: &str = "velocity = ['sin(z) + cos(y)', 'sin(x + 2*z)', 'sin(y)*cos(x)']";

/// The bytes that np.save gives for `array` with the type `descr`, such as ">f4".
fn saved(array: &ArrayD<f64>, descr: &str, fortran_order: bool) -> Vec<u8> {
    let shape: String = array.shape().iter().map(|length| format!("{length}, ")).collect();
    let order = if fortran_order { "True" } else { "False" };
    let header = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': ({shape}), }}\n");
    let value = |value: &f64| match descr {
        "<f8" => value.to_le_bytes().to_vec(),
        ">f8" => value.to_be_bytes().into(),
        "<f4" => (*value as f32).to_le_bytes().into(),
        ">f4" => (*value as f32).to_be_bytes().into(),
        _ => (*value as i16).to_le_bytes().into(),
    };
    let values: Vec<u8> = if fortran_order { array.t() } else { array.view() }.iter().flat_map(value).collect();
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), &values].concat()
}

/// The motion of `case` by component, z, y and x, at the share `within` of each interval.
fn sampled(case: &Case, [x, y, z]: [usize; 3], within: f64) -> ArrayD<f64> {
    let points = case.extent().grid([x, y, z], within);
    let values = (0..3).flat_map(|component| case.motion().on_grid(component, &points)).collect();
    ArrayD::from_shape_vec(IxDyn(&[3, z, y, x]), values).unwrap()
}

/// A case file with `line` for its start, beside the file "f" with these `bytes`.
fn open(bytes: &[u8], line: &str) -> (TempDir, Result<Case, InputError>) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("f"), bytes).unwrap();
    std::fs::write(folder.path().join("case.toml"), format!("[initial]\n{line}")).unwrap();
    let case = Case::read(&folder.path().join("case.toml"));
    (folder, case)
}

fn gap(a: &Case, b: &Case) -> f64 {
    (sampled(a, [7, 6, 5], 0.1) - sampled(b, [7, 6, 5], 0.1)).fold(0.0, |largest, gap| gap.abs().max(largest))
}

#[test]
fn every_way_to_save_a_field_gives_that_field() {
    let planar = initial(PLANAR, "");
    let solid = initial(SOLID, "");
    let flat = sampled(&planar, [12, 20, 1], 0.5);
    let full = sampled(&solid, [10, 12, 16], 0.5);
    let two = flat.select(Axis(0), &[0, 1]);
    let layouts = [
        (&solid, full.clone(), ""),
        (&solid, full.clone().permuted_axes(&[1, 2, 3, 0][..]), ""),
        (&solid, full.clone().insert_axis(Axis(0)), ""),
        (&solid, full.permuted_axes(&[0, 3, 2, 1][..]), ", axes = 'cxyz'"),
        (&solid, sampled(&solid, [10, 12, 16], 0.0), ", points = 'corners'"),
        (&planar, sampled(&planar, [12, 20, 4], 0.5), ""),
        (&planar, flat.clone(), ""),
        (&planar, flat.remove_axis(Axis(1)), ""),
        (&planar, two.clone(), ""),
        (&planar, two.remove_axis(Axis(1)).permuted_axes(&[1, 2, 0][..]), ""),
    ];
    for (typed, array, keys) in layouts {
        for (descr, fortran_order) in [("<f8", false), (">f8", true), ("<f4", true), (">f4", false)] {
            let (_folder, case) =
                open(&saved(&array, descr, fortran_order), &format!("velocity = {{ file = 'f'{keys} }}"));
            let case = case.unwrap();
            assert!(gap(&case, typed) < 1e-6, "{:?} {descr}: {}", array.shape(), gap(&case, typed));
            assert_eq!(case.flat_axis(), typed.flat_axis());
            assert_eq!(Case::parse(&case.to_toml()), Ok(case));
        }
    }
}

#[test]
fn a_bare_array_is_a_planar_vorticity_stream_function_or_dye() {
    let array = sampled(&initial("dye = 0\nvorticity = 'sin(x)*cos(2*y)'", ""), [12, 20, 1], 0.5);
    let bytes = saved(&array.index_axis(Axis(0), 2).index_axis(Axis(0), 0).to_owned(), "<f8", false);
    for name in ["vorticity", "stream", "dye"] {
        let typed = initial(&format!("{name} = 'sin(x)*cos(2*y)'"), "");
        let read = open(&bytes, &format!("{name}.file = 'f'")).1.unwrap();
        let points = typed.extent().grid([5, 4, 1], 0.2);
        let values = |case: &Case| {
            (0..3).flat_map(|part| case.initial.last().unwrap().on_grid(part, &points)).collect::<Vec<_>>()
        };
        assert!(values(&typed).iter().zip(values(&read)).all(|(a, b)| (a - b).abs() < 1e-6), "{name}");
    }
}

#[test]
fn the_samples_of_a_flow_start_that_flow_again() {
    for (case, count) in [
        (preset("shear-layer", "cells=24 viscosity=5e-3 end_time=4"), 128),
        (preset("taylor-green-3d", "cells=6 end_time=1"), 32),
    ] {
        let mut first = finish(&case);
        let mesh = case.mesh();
        let points = [0, 1, 2].map(|axis| mesh.centres(axis, count));
        let velocity = first.fields().unwrap().velocity.clone();
        let present = velocity.components.iter().filter(|component| !component.is_absent());
        let values: Vec<f64> = present.flat_map(|component| component.on_grid(&mesh, &points)).collect();
        let shape = [values.len() / (count * count * points[2].len()), points[2].len(), count, count];
        let (folder, _) = open(&saved(&ArrayD::from_shape_vec(IxDyn(&shape), values).unwrap(), "<f8", false), "");
        let mut again = start(&case.with_file("velocity", &folder.path().join("f"), &[]).unwrap());
        let mut lost = again.fields().unwrap().velocity.clone();
        lost.add_scaled(-1.0, &velocity);
        assert!(lost.rms(&mesh) < 1e-3 * velocity.rms(&mesh), "{}", lost.rms(&mesh));
    }
}

#[test]
fn an_array_that_holds_both_ends_of_the_box_is_questioned_until_that_is_said() {
    let typed = initial("vorticity = 'cos(x)*sin(y + 1)'", "");
    let planar = |points: [Vec<f64>; 3]| {
        let array =
            ArrayD::from_shape_vec(IxDyn(&[points[1].len(), points[0].len()]), typed.motion().on_grid(2, &points));
        saved(&array.unwrap(), "<f4", false)
    };
    let closed = planar(typed.extent().grid_with_faces([64, 48, 1]));
    let centred = planar(typed.extent().grid([64, 48, 1], 0.5));
    let read = |bytes: &[u8], keys: &str| open(bytes, &format!("vorticity = {{ file = 'f'{keys} }}")).1.unwrap();
    assert!(read(&closed, "").warnings().concat().contains("both-ends"));
    for case in [read(&closed, ", points = 'both-ends'"), read(&centred, "")] {
        assert!(case.warnings().is_empty() && gap(&case, &typed) < 1e-6);
    }
}

#[test]
fn a_faulty_file_gets_its_cause() {
    let of_shape = |shape: &[usize]| saved(&ArrayD::zeros(IxDyn(shape)), "<f8", false);
    let good = of_shape(&[2, 4, 5]);
    let replaced = |from: &str, to: &str| {
        let at = good.windows(from.len()).position(|bytes| bytes == from.as_bytes()).unwrap();
        [&good[..at], to.as_bytes(), &good[at + from.len()..]].concat()
    };
    let mut with_nan = ArrayD::zeros(IxDyn(&[2, 4, 5]));
    with_nan[[1, 2, 3]] = f64::NAN;
    for (bytes, cause) in [
        (of_shape(&[3, 8, 8, 3]), "add axes = \"czyx\" or \"zyxc\""),
        (of_shape(&[8, 8]), "has the shape (8, 8), but"),
        (of_shape(&[2, 8, 8, 8]), "has the shape (2, 8, 8, 8), but"),
        (of_shape(&[]), "has the shape ()"),
        (of_shape(&[2, 0, 8]), "no values"),
        (saved(&with_nan, "<f4", true), "NaN at the index [1, 2, 3]"),
        (good[..good.len() - 1].into(), "truncated"),
        (good[..20].into(), "truncated"),
        (good.repeat(2), "after its array"),
        (replaced("<f8'", "<c8'"), "complex"),
        (replaced("4, 5, ), }", "999999999)"), "truncated"),
        (replaced("shape", "sharp"), "damaged header"),
        (saved(&(with_nan.mapv(|value| f64::from(value.is_nan())) * 1.7e308), "<f8", false), "f: holds 1.7e308 at"),
        (of_shape(&[10, 2, 16, 16]), "axes = \"tcyx\", frame = 0"),
        (b"PK\x03\x04".into(), "truncated .npz"),
        (b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03".into(), "none of the kinds"),
        (b"MATLAB 7.3 MAT-file, Platform: GLNXA64".into(), "'-v7'"),
        (b"# Created by Octave 7.3.0\n# name: w\n 1 2\n 3 4\n".into(), "save -v7"),
        (b"0.1,0.2,0.3\n0.3,0.4\n".into(), "line 2 has 2 values"),
        (b"0.1,0.2,0.3\n0.3,,0.4\n".into(), "line 2, column 2"),
        (b"#DIV/0!,0.2,0.3\n0.3,0.5,0.4\n0.1,0.5,0.4\n".into(), "line 1, column 1: \"#DIV/0!\""),
        (b"0.1 O.2 0.3\n0.3 0.5 0.4\n".into(), "line 1, column 2: \"O.2\""),
        (b"x,y,u\n0,0,1\n1,0,2\n0,1,3\n".into(), "each point of a grid of 2×2×1"),
        (Vec::new(), "is empty"),
    ] {
        let error = open(&bytes, "velocity = { file = 'f' }").1.unwrap_err();
        assert!(error.line == Some(2) && error.message.contains(cause), "{cause}: {error}");
    }
    assert!(open(&good, "dye = { file = 'f' }").1.unwrap_err().message.contains("like that of a vector"));
    let (folder, _) = open(&good, "");
    File::options().write(true).open(folder.path().join("f")).unwrap().set_len((LIMIT_MIB << 20) + 1).unwrap();
    assert!(offers(&folder.path().join("f")).unwrap_err().message.contains("limit of 2048 MiB"));
}

#[test]
fn a_case_follows_its_file_or_names_it_and_a_stored_one_opens_without_it() {
    let bytes = saved(&sampled(&initial(PLANAR, ""), [12, 20, 1], 0.5), "<f8", false);
    let (folder, case) = open(&bytes, "velocity = { file = 'f' }");
    let case = case.unwrap();
    let path = folder.path().join("f").display().to_string();
    assert_eq!(Case::parse(&case.to_stored_toml()).as_ref(), Ok(&case));
    drop(folder);
    assert!(Case::parse(&case.to_toml()).unwrap_err().message.contains(&path));
    let (_elsewhere, moved) = open(&bytes, &format!("velocity = {}", case.motion().to_toml()));
    assert_eq!(gap(&moved.unwrap(), &case), 0.0);

    let stored = Case::parse(&case.to_stored_toml()).unwrap();
    assert_eq!((stored.mesh(), stored.to_stored_toml()), (case.mesh(), case.to_stored_toml()));
    assert!(Simulation::start(&stored, &Watch::default()).err().unwrap().to_string().contains(&path));
}

#[test]
fn a_picture_is_a_dye_the_right_way_up() {
    use png::{BitDepth::*, ColorType::*};
    // Of two rows and two columns, only the top left pixel is lit.
    for (colour, depth, pixels) in [
        (Grayscale, One, vec![0x80, 0]),
        (Grayscale, Sixteen, vec![255, 255, 0, 0, 0, 0, 0, 0]),
        (Rgb, Eight, [vec![255; 3], vec![0; 9]].concat()),
        (GrayscaleAlpha, Eight, vec![0, 255, 0, 0, 0, 0, 0, 0]),
        (Rgba, Eight, [vec![255; 7], vec![0; 9]].concat()),
    ] {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, 2, 2);
        encoder.set_color(colour);
        encoder.set_depth(depth);
        encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
        let (folder, case) = open(&bytes, "dye = { file = 'f' }");
        let case = case.unwrap();
        let dye = case.initial_field("dye").unwrap().on_grid(0, &case.extent().grid([2, 2, 1], 0.5));
        assert!(dye.iter().zip([0.0, 0.0, 1.0, 0.0]).all(|(a, b)| (a - b).abs() < 1e-12), "{colour:?}: {dye:?}");
        assert_eq!(offers(&folder.path().join("f")).unwrap()[0].fields[0], "dye");
        assert!(open(&bytes[..45], "dye = { file = 'f' }").1.unwrap_err().message.contains("truncated PNG"));
    }
}

#[test]
fn an_array_alone_gives_a_case_in_a_box_of_its_proportions() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("vorticity_0003.npy");
    std::fs::write(
        &path,
        saved(
            &ArrayD::from_shape_fn(IxDyn(&[3, 1, 50, 100]), |index| {
                f64::from(index[0] == 2) * (index[2] * index[3]) as f64
            }),
            "<i2",
            false,
        ),
    )
    .unwrap();
    assert_eq!(offers(&path).unwrap()[0].fields[..2], ["vorticity", "velocity"]);
    let mesh = Case::from_array(&path, &[], "vorticity").unwrap().mesh();
    assert_eq!((mesh.cells, mesh.size[0] / mesh.size[1]), ([20, 10, 1], 2.0));
}

/// A file that scripts/sample_arrays.py wrote with NumPy, SciPy or Pillow.
fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/arrays/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// What the samples hold, on 12 by 10 points.
const SAMPLED: &str = "velocity = ['2*sin(x)*cos(y) + cos(y)', '-2*cos(x)*sin(y)']";
const SAMPLED_U: &str = "vorticity = '2*sin(x)*cos(y) + cos(y)'";

#[test]
fn every_format_gives_the_field_that_was_saved() {
    for (file, keys, typed) in [
        ("one.npz", "", SAMPLED_U),
        ("several.npz", ", name = 'u'", SAMPLED_U),
        ("several.npz", ", name = ['u', 'v']", SAMPLED),
        ("compressed.mat", ", name = 'u'", SAMPLED_U),
        ("compressed.mat", ", name = 'velocity'", SAMPLED),
        ("plain.mat", ", name = ['u', 'v']", SAMPLED),
        ("level-4.mat", ", name = ['u', 'v']", SAMPLED),
        ("rows.csv", "", SAMPLED_U),
        ("points.csv", ", name = ['u', 'v']", SAMPLED),
    ] {
        let key = typed.split(' ').next().unwrap();
        let (_folder, case) = open(&sample(file), &format!("{key} = {{ file = 'f'{keys} }}"));
        let case = case.unwrap();
        assert!(gap(&case, &initial(typed, "")) < 1e-5 && case.warnings().is_empty(), "{file}{keys}");
        assert_eq!(Case::parse(&case.to_stored_toml()), Ok(case));
    }
    let (_folder, whole) = open(&sample("compressed.mat"), "dye = { file = 'f', name = 'whole' }");
    let whole = whole.unwrap();
    assert_eq!(whole.initial[1].on_grid(0, &whole.extent().grid([2, 2, 1], 0.5)), [-3.0, 70000.0, 0.0, 1.0]);
}

#[test]
fn the_choice_among_several_arrays_is_explained() {
    for (file, keys, cause) in [
        ("several.npz", "", "holds \"x\" (12), \"u\" (10, 12), \"v\" (10, 12), \"note\"; say which"),
        ("several.npz", ", name = 'w'", "has no array \"w\"; it holds \"x\""),
        ("several.npz", ", name = ['u', 'x']", "unequal shapes"),
        ("several.npz", ", name = ['u', 'u', 'u', 'u']", "does not have 4 components"),
        ("compressed.mat", ", name = 'settings'", "save -struct"),
        ("compressed.mat", ", name = 'modes'", "complex"),
        ("rows.csv", ", name = 'u'", "leave out"),
    ] {
        let error = open(&sample(file), &format!("velocity = {{ file = 'f'{keys} }}")).1.unwrap_err();
        assert!(error.message.contains(cause), "{error}");
    }
    let (folder, _) = open(&sample("several.npz"), "");
    let offers = offers(&folder.path().join("f")).unwrap();
    let listed: Vec<[&str; 2]> = offers.iter().map(|offer| [offer.label.as_str(), &offer.fields[0]]).collect();
    assert_eq!(listed, [["u, v (10, 12)", "velocity"], ["u (10, 12)", "vorticity"], ["v (10, 12)", "vorticity"]]);
}

#[test]
fn rows_of_text_as_people_save_them_give_the_same_field() {
    let clean = String::from_utf8(sample("rows.csv")).unwrap();
    let labelled = |header: &str, label: &dyn Fn(usize) -> String| -> String {
        let rows = clean.lines().enumerate().map(|(row, line)| format!("{}{line}\n", label(row)));
        [header.to_owned()].into_iter().chain(rows).collect()
    };
    let numbers = "0,1,2,3,4,5,6,7,8,9,10,11\n";
    let top_down: String = (0..10).rev().map(|row| format!("{row}.5,{}\n", clean.lines().nth(row).unwrap())).collect();
    for text in [
        clean.replace(',', " "),
        clean.replace(',', "\t").replace('\n', "\r\n"),
        format!("\u{feff}sep=;\n{}", clean.replace(',', ";").replace('.', ",")),
        format!("Vorticity of run 7\n\n# 10 12\n{clean}\n"),
        format!("```csv\n{clean}```"),
        labelled(numbers, &|_| String::new()),
        labelled(&format!(",{numbers}"), &|row| format!("{row},")),
        labelled("\"\",\"V1\",\"V2\"\n", &|row| format!("\"{}\",", row + 1)),
        format!("y\\x,{numbers}{top_down}"),
    ] {
        let case = open(text.as_bytes(), "vorticity = { file = 'f' }").1.unwrap();
        assert!(gap(&case, &initial(SAMPLED_U, "")) < 1e-5, "{text}");
    }
    let points = String::from_utf8(sample("points.csv")).unwrap();
    let remarked = points.replace('\n', ",seen\n").replace("# x,y,u,v", "\"# X [m]\",y,U,v");
    let case = open(remarked.as_bytes(), "velocity = { file = 'f', name = ['u', 'v'] }").1.unwrap();
    assert!(gap(&case, &initial(SAMPLED, "")) < 1e-5);
    let error = open(points.split_once('\n').unwrap().1.as_bytes(), "dye = { file = 'f' }").1.unwrap_err();
    assert!(error.message.contains("x,y,w"), "{error}");
}

#[test]
fn a_table_opens_as_a_field_unless_it_is_one_of_curves() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("table.csv");
    let curves =
        |header: &str| format!("{header}0,1,2,3,4,5,6,7.5\n0.1,1,2,3,4,5,6,7\n0.2,1,2,3,4,5,6,7\n").into_bytes();
    for (bytes, is_field) in
        [(sample("rows.csv"), true), (sample("points.csv"), true), (curves("t,a,b,c,d,e,f,g\n"), false)]
    {
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(is_field_file(&path), is_field);
    }
}

fn notices(bytes: &[u8], line: &str) -> String {
    let case = open(bytes, &format!("{line}\n[settings]\ncells = 4")).1.unwrap();
    [Simulation::start(&case, &Watch::default()).unwrap().1, case.warnings()].concat().concat()
}

#[test]
fn the_order_of_axes_that_makes_a_vector_solenoidal_is_named() {
    let solid =
        sampled(&initial("velocity = ['sin(z) + cos(y)', 'sin(x) + cos(z)', 'sin(y) + cos(x)']", ""), [12; 3], 0.5);
    let mut flat =
        sampled(&initial("stream = 'sin(x)*cos(2*y) + sin(x + y)'", ""), [12, 16, 1], 0.5).remove_axis(Axis(1));
    for (array, order, axes) in [
        (&solid, &[0, 2, 3, 1][..], "cyxz"),
        (&solid, &[0, 3, 2, 1], "cxyz"),
        (&solid, &[2, 3, 1, 0], "yxzc"),
        (&flat, &[0, 2, 1], "cxy"),
    ] {
        let bytes = saved(&array.clone().permuted_axes(order), "<f4", false);
        for key in ["velocity", "magnetic"] {
            let doubted = notices(&bytes, &format!("{key} = {{ file = 'f' }}"));
            assert!(doubted.ends_with(&format!("read with axes = \"{axes}\"")), "{doubted}");
            assert_eq!(notices(&bytes, &format!("{key} = {{ file = 'f', axes = '{axes}' }}")), "");
        }
    }
    flat.invert_axis(Axis(1));
    assert!(notices(&saved(&flat, "<f8", false), "velocity.file = 'f'").contains("flip the array along y"));
    let gradient = sampled(&initial("velocity = ['cos(x + 2*y)', '2*cos(x + 2*y)']", ""), [12, 16, 1], 0.5);
    assert!(notices(&saved(&gradient, "<f8", false), "velocity.file = 'f'").ends_with("of the field)"));
}

#[test]
fn frames_in_time_are_questioned_until_one_is_picked() {
    let first = sampled(&initial(SAMPLED_U, ""), [12, 10, 1], 0.5).index_axis_move(Axis(0), 2).remove_axis(Axis(0));
    let frames: Vec<ArrayD<f64>> = (0..10).map(|frame| &first * (-0.1 * f64::from(frame)).exp()).collect();
    let frames: Vec<_> = frames.iter().map(|array| array.view()).collect();
    for (axis, place, axes) in [(2, "last", "yxt"), (0, "first", "tyx")] {
        let bytes = saved(&ndarray::stack(Axis(axis), &frames).unwrap(), "<f8", false);
        let doubted = open(&bytes, "dye.file = 'f'").1.unwrap().warnings().concat();
        assert!(doubted.contains(&format!("the {place} axis")) && doubted.contains(&format!("\"{axes}\", frame = 0")));
        let pick = |frame: &str| open(&bytes, &format!("vorticity = {{ file = 'f', axes = '{axes}'{frame} }}"));
        let (_folder, last) = pick(", frame = -1");
        let last = last.unwrap();
        let expected = initial("vorticity = 'exp(-0.9)*(2*sin(x)*cos(y) + cos(y))'", "");
        assert!(gap(&last, &expected) < 1e-5 && last.warnings().is_empty());
        assert_eq!(Case::parse(&last.to_toml()), Ok(last));
        for frame in ["", ", frame = 10"] {
            assert!(pick(frame).1.unwrap_err().message.contains("frame = 0 to 9"));
        }
    }
}

#[test]
fn a_picture_is_turned_as_its_note_says() {
    let values = |file: &str| {
        let case = open(&sample(file), "dye.file = 'f'").1.unwrap();
        case.initial[1].on_grid(0, &case.extent().grid([3, 2, 1], 0.5))
    };
    for orientation in 1..=8 {
        assert_eq!(values(&format!("stored-{orientation}.png")), values("shown.png"), "{orientation}");
    }
}

#[test]
fn a_path_with_backslashes_is_found_or_gets_a_hint() {
    let (folder, case) = open(b"", r#"dye = { file = "data\new.npy" }"#);
    assert!(case.unwrap_err().message.contains(r"single quotes, as in 'data\new.npy'"));
    std::fs::create_dir(folder.path().join("data")).unwrap();
    std::fs::write(folder.path().join("data/new.npy"), sample("one.npz")).unwrap();
    std::fs::write(folder.path().join("case.toml"), "[initial]\ndye = { file = 'data\\new.npy' }").unwrap();
    Case::read(&folder.path().join("case.toml")).unwrap();
}

proptest! {
    #![proptest_config(quick(600))]

    /// Where a format has a checksum, damage never gives another field.
    #[test]
    fn no_damage_to_a_file_panics(
        file in prop::sample::select(&["several.npz", "compressed.mat", "plain.mat", "level-4.mat", "rows.csv", "points.csv", "stored-6.png"][..]),
        place: prop::sample::Index,
        is_in_header: bool,
        cut in prop::sample::select(&[0, 1, 1, 4, usize::MAX][..]),
        inserted in prop::collection::vec(prop::sample::select(&b"\0\x01\x08\x0f\x7f\xff,;\n-e9"[..]), 0..5),
    ) {
        let line = if ["rows.csv", "stored-6.png"].contains(&file) { "" } else { ", name = 'u'" };
        let line = format!("vorticity = {{ file = 'f'{line} }}");
        let mut bytes = sample(file);
        let at = place.index(if is_in_header { bytes.len().min(200) } else { bytes.len() });
        bytes.splice(at..at.saturating_add(cut).min(bytes.len()), inserted);
        let (folder, case) = open(&bytes, &line);
        offers(&folder.path().join("f")).ok();
        match case {
            Err(error) => prop_assert!(error.message.contains("f: "), "{error}"),
            Ok(case) if ["several.npz", "compressed.mat"].contains(&file) => {
                prop_assert!(gap(&case, &initial(SAMPLED_U, "")) < 1e-5);
            }
            Ok(_) => {}
        }
    }
}
