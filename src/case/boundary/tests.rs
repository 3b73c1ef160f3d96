use super::polygon::{self, Vertex};
use super::*;
use crate::case::Case;
use crate::testing::{flow, quick};
use proptest::prelude::*;

const EVERYTHING: &str = r#"
[domain]
max = [4, 1]
cells = [16, 4]
[constants]
alpha = 8
[sides]
y = "wall"
y_max = { velocity = ["sin(t)", 0], dye = 0.5 }
x_min = { inflow = ["4*y*(1 - y)", 0, 0], dye = "y > 0.5" }
x_max = "outflow"
[[solid]]
name = "cylinder"
inside = "(x - 1)^2 + (y - 0.5)^2 < 0.04"
velocity = ["0.5 - y", "x - 1", 0]
[[solid]]
polygon = "NACA 2412"
angle = "alpha"
scale = 0.5
position = [2, 0.5]
[[solid]]
polygon = [[3, 0], [3.5, 0], [3.2, 0.3]]
dye = 1
"#;

#[test]
fn sides_and_solids_are_written_back_whole() {
    let case = flow(EVERYTHING, "");
    let names: Vec<&str> = case.boundaries.solids.iter().map(|solid| solid.name.as_str()).collect();
    assert_eq!(names, ["cylinder", "solid", "solid2"]);
    assert!(case.initial_field("dye").is_some() && case.is_planar() && case.warnings().is_empty());
    assert_eq!(Case::parse(&case.to_toml()).unwrap().boundaries, case.boundaries);
    let mesh = case.mesh();
    assert_eq!((mesh.shown().cells, mesh.position([1.0; 3])), ([16, 4, 1], [4.0, 1.0, 1.0]));
    assert_eq!(mesh.hidden, [[1, 4], [1, 2], [0, 0]]);
}

#[test]
fn the_plane_follows_the_walls_and_the_force() {
    let flat_axis = |text: &str| flow(text, "").flat_axis();
    assert_eq!(flat_axis("[sides]\ny = 'wall'\n[force]\nacceleration = [1, 0, 0]"), Some(2));
    assert_eq!(flat_axis("[sides]\nz = 'wall'\n[force]\nacceleration = [1, 0, 0]"), Some(1));
    assert_eq!(flat_axis("[sides]\ny = 'wall'\n[force]\nacceleration = [0, 0, 1]"), Some(0));
    let sliding = flow("[[solid]]\ninside = 'hypot(x, y) < 1'\nvelocity = [0, 0, 1]", "").mesh();
    assert!(sliding.planar && sliding.three_components);
}

#[test]
fn what_makes_no_sense_is_refused_with_its_cause() {
    for (text, words) in [
        ("[sides]\nx_min = { inflow = [1, 0] }", "line 2: the inflow at x_min needs an outflow opposite"),
        ("[sides]\nx = 'wall'\nx_min = { inflow = [1, 0] }", "needs an outflow opposite"),
        ("[sides]\nx = 'outflow'", "needs an inflow opposite"),
        ("[sides]\ny_max = 'wall'", "y_min cannot be periodic"),
        ("[sides]\ny = { velocity = [0, 1] }", "can only slide along itself"),
        ("[sides]\ny = 'wal'", "did you mean \"wall\""),
        ("[sides]\ny = 'free-slip'", "sticks to every wall"),
        ("[sides]\ny = 'wall'\n[initial]\nmagnetic = [1, 0]", "a magnetic field needs a periodic box"),
        ("[[solid]]\nname = 'a'", "a solid needs a shape"),
        ("[[solid]]\ninside = 'x < t'", "the shape of a solid is fixed"),
        ("[[solid]]\ninside = 'hypot(x, y) - 1'", "inside needs a condition"),
        ("[[solid]]\ndistance = 'hypot(x, y) < 1'", "a condition goes under inside"),
        ("[[solid]]\ninside = 'x < 1'\ndistance = 'x'", "line 3: a solid has either inside or distance"),
        ("[[solid]]\ninside = 'a.png'", "inside = { file = \"a.png\" }"),
        ("[[solid]]\npolygon = { file = 'no-such.dat' }", "no-such.dat: cannot be read"),
        ("[[solid]]\npolygon = [[0, 0], [1, 1], [1, 0], [0, 1]]", "crosses itself at (0.5, 0.5)"),
        ("[[solid]]\npolygon = [[0, 0], [900, 0], [0, 1]]", "give it a scale"),
        ("[[solid]]\nname = 'a,b'\ninside = 'x < 1'", "the name of a solid"),
        ("[[solid]]\nname = 'a'\ninside = 'x < 1'\n[[solid]]\nname = 'a'\ninside = 'y < 1'", "two solids are called"),
    ] {
        let error = Case::parse(text).unwrap_err().to_string();
        assert!(error.contains(words), "{text}: {error}");
    }
}

/// A small section, from the tail over the top to the nose and back.
const SECTION: [Vertex; 6] = [[1.0, 0.0], [0.5, 0.08], [0.1, 0.05], [0.0, 0.0], [0.1, -0.03], [0.5, -0.02]];

#[test]
fn polygon_files_as_people_keep_them_give_the_same_outline() {
    for text in [
        "NACA 2412\n 1.0 0.0\n 0.5 0.08\n 0.1 0.05\n 0.0 0.0\n 0.1 -0.03\n 0.5 -0.02\n 1.0 0.0\n",
        "CLARK Y 12 PERCENT\n 4. 4.\n\n0 0\n.1 .05\n.5 .08\n1 0\n\n0 0\n.1 -.03\n.5 -.02\n1 0\n",
        "x,y\n1,0\n0.5,0.08\n0.1,0.05\n0,0\n0.1,-0.03\n0.5,-0.02",
        ",y,x\n0,0,1\n1,0.08,0.5\n2,0.05,0.1\n3,0,0\n4,-0.03,0.1\n5,-0.02,0.5",
        "1;0;0\n0,5;0,08;0\n0,1;0,05;0\n0;0;0\n0,1;-0,03;0\n0,5;-0,02;0",
        "Name,mine\nChord(mm),1\n,\nAirfoil surface,\nX(mm),Y(mm)\n1,0\n0.5,0.08\n0.1,0.05\n0,0\n0.1,-0.03\n0.5,-0.02\n,\n\
         Camber line,\nX(mm),Y(mm)\n0,0\n1,0\n",
    ] {
        assert_eq!(polygon::parse(text).unwrap(), SECTION, "{text}");
    }
    for damaged in
        ["x,y\nnan,0\n1,0\n1,1\n0,1", ",0\n1,0\n1,1\n0,1", "x;y\nca. 0;0\n1;0\n1;1\n0;1", "0 0\n1 0\n1 nan\n0 1"]
    {
        assert!(polygon::parse(damaged).unwrap_err().message.contains("needs two finite numbers"), "{damaged}");
    }
    // Its first corner looks like the counts of Lednicer's form.
    assert_eq!(polygon::parse("2 2\n4 2\n5 3\n4 4\n2 4").unwrap().len(), 5);
}

#[test]
fn a_naca_section_has_its_thickness_and_camber() {
    let section = polygon::naca("naca2412").unwrap();
    assert!((polygon::area(&section) / (0.681 * 0.12) - 1.0).abs() < 0.01);
    assert!(polygon::contains(&section, [0.4, 0.077]) && !polygon::contains(&section, [0.4, -0.039]));
    assert!(polygon::checked(section).is_ok() && polygon::naca("NACA 23012").is_none());
}

proptest! {
    #![proptest_config(quick(200))]

    #[test]
    fn any_star_is_read_back_with_any_separator(
        radii in prop::collection::vec(0.1..1.0f64, 4..40),
        separator in prop::sample::select(vec![" ", "   ", "\t", ",", ", ", ";"]),
        title in prop::sample::select(vec!["", "star\n", "# 12 points, 3 arms\n"]),
    ) {
        let turn = std::f64::consts::TAU / radii.len() as f64;
        let star: Vec<Vertex> = (0..).zip(&radii).map(|(i, r)| [r * (turn * f64::from(i)).cos(), r * (turn * f64::from(i)).sin()]).collect();
        let rows: String = star.iter().map(|[x, y]| format!("{x:e}{separator}{y:e}\n")).collect();
        prop_assert_eq!(polygon::parse(&format!("{title}{rows}")).unwrap(), star);
    }

    #[test]
    fn any_text_gives_a_polygon_or_an_error(text in "([0-9]{0,2}[.e-]?[0-9]?[ ,;]){0,3}(\n([0-9]{1,2}[ ,;.]){0,3}){0,12}") {
        if let Ok(vertices) = polygon::parse(&text) {
            prop_assert!(vertices.len() >= 3 && polygon::area(&vertices) != 0.0);
        }
    }
}

/// A PNG of 40×20 pixels, `ink` on the left of its lower half and `ground` elsewhere.
fn write_picture(path: &std::path::Path, ink: [u8; 4], ground: [u8; 4]) {
    let pixel =
        |index: usize| if (11..18).contains(&(index / 40)) && (4..16).contains(&(index % 40)) { ink } else { ground };
    let mut encoder = png::Encoder::new(std::fs::File::create(path).unwrap(), 40, 20);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().unwrap().write_image_data((0..800).map(pixel).collect::<Vec<_>>().as_flattened()).unwrap();
}

#[test]
fn a_stored_case_carries_its_files() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("case.toml");
    let text = "[[solid]]\ninside = { file = 'a.png' }\n[[solid]]\npolygon = { file = 'a.dat', scale = 2 }\nangle = 5";
    std::fs::write(&path, text).unwrap();
    std::fs::write(folder.path().join("a.dat"), "0 0\n1 0\n0.3 0.1").unwrap();
    let [black, white, red, clear] = [[0, 0, 0, 255], [255; 4], [200, 0, 0, 255], [0; 4]];
    let cases = [(black, white), (white, black), (black, clear), (red, clear), (red, white)].map(|(ink, ground)| {
        write_picture(&folder.path().join("a.png"), ink, ground);
        Case::read(&path).unwrap()
    });
    let Outline::Picture(picture) = &cases[0].boundaries.solids[0].outline else { panic!() };
    assert!(
        picture.mask.contains([0.11, 0.44])
            && !picture.mask.contains([0.09, 0.44])
            && !picture.mask.contains([0.2, 0.7])
    );
    assert!(cases.iter().all(|case| case.boundaries == cases[0].boundaries && case.boundaries.warnings().is_empty()));
    assert_eq!(Case::parse(&cases[4].to_toml()).unwrap().boundaries, cases[0].boundaries);
    drop(folder);
    assert_eq!(Case::parse(&cases[0].to_stored_toml()).unwrap().boundaries, cases[0].boundaries);
}

#[test]
fn edits_survive_being_written_back() {
    let mut case = flow(EVERYTHING, "");
    let pivot = [2.2, 0.5, 0.0];
    let before = case.boundaries.solids[1].placement().own(pivot);
    for edit in [
        SolidEdit::Turn { solid: 1, angle: 30.0, pivot },
        SolidEdit::Draw { path: vec![[0.2, 0.2, 0.0], [0.3, 0.4, 0.0]], radius: 0.05, across: Some(2) },
        SolidEdit::Move { solid: 0, by: [0.1, 0.0, 0.0] },
        SolidEdit::Erase { solid: 2 },
    ] {
        case.boundaries.edit(&edit).unwrap();
    }
    let after = case.boundaries.solids[1].placement().placed(before);
    assert!((0..3).all(|axis| (after[axis] - pivot[axis]).abs() < 1e-12) && case.is_planar());
    assert!(case.boundaries.edit(&SolidEdit::Erase { solid: 3 }).is_err());
    assert_eq!(Case::parse(&case.to_toml()).unwrap().boundaries, case.boundaries);
}
