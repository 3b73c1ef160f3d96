use super::*;
use crate::case::Case;
use crate::case::expression::Moment;
use crate::testing::flow;

fn geometry(text: &str, settings: &str) -> Geometry {
    let case: Case = flow(text, settings);
    Geometry::new(&case.boundaries, &case.mesh(), None)
}

fn in_square(solid: &str) -> Geometry {
    geometry(&format!("[domain]\nmin = [-1, -1]\nmax = [1, 1]\n[[solid]]\n{solid}"), "cells=8")
}

/// The largest error of the distance within four spacings of the surface, in spacings.
fn worst_error(geometry: &Geometry, exact: impl Fn([f64; 3]) -> f64) -> f64 {
    let mesh = &geometry.mesh;
    let spacing = geometry.mesh.node_spacing(0);
    let points = [0, 1, 2].map(|axis| mesh.centres(axis, if mesh.planar { 97 } else { 23 }));
    let [xs, ys, zs] = &points;
    let places = zs.iter().flat_map(|&z| ys.iter().flat_map(move |&y| xs.iter().map(move |&x| [x, y, z])));
    let reach = 4.0 * spacing;
    let errors =
        places.zip(geometry.distances(&points, reach)).map(|(at, found)| exact(at).clamp(-reach, reach) - found);
    errors.fold(0.0, |worst, error| error.abs().max(worst)) / spacing
}

#[test]
fn a_circle_has_its_true_distance_however_it_is_typed() {
    let corners: Vec<String> =
        (0..400).map(|i| format!("[\"0.4*cos({i}*pi/200)\", \"0.4*sin({i}*pi/200)\"]")).collect();
    for solid in [
        "inside = 'x^2 + y^2 < 0.16'",
        "distance = 'hypot(x, y) - 0.4'",
        "distance = '1000*(x^2 + y^2 - 0.16)^3'",
        "inside = 'hypot(x - 1, y) < 2'\nscale = 0.2\nangle = 90\nposition = [0, 0.2]",
        "stroke = [[0, 0]]\nradius = 0.4",
        &format!("polygon = [{}]", corners.join(", ")),
    ] {
        let geometry = in_square(solid);
        let error = worst_error(&geometry, |[x, y, _]| x.hypot(y) - 0.4);
        let body = &geometry.bodies[0];
        assert!(error < 0.003, "{solid}: {error}");
        assert!(body.centroid[0].hypot(body.centroid[1]) < 1e-6 && (body.width(1) - 0.8).abs() < 1e-3, "{solid}");
    }
}

#[test]
fn the_corners_of_a_square_are_alike() {
    let square = in_square("inside = 'abs(x) < 0.31 and abs(y) < 0.31'");
    let corners = square.distances(&[vec![-0.4, 0.4], vec![-0.4, 0.4], vec![0.0]], 1.0);
    assert!(corners.iter().all(|distance| (distance - corners[0]).abs() < 1e-6), "{corners:?}");
    assert!((corners[0] - 0.09 * 2f64.sqrt()).abs() < 0.01);
}

#[test]
fn a_sphere_and_a_slab_have_theirs() {
    let cube = "[domain]\nmin = -1\nmax = 1\n[[solid]]\n";
    let sphere = geometry(&format!("{cube}inside = 'x^2 + y^2 + z^2 < 0.36'"), "cells=4");
    assert!(worst_error(&sphere, |[x, y, z]| x.hypot(y).hypot(z) - 0.6) < 0.02);
    let size = sphere.bodies[0].size_across(0, &sphere.mesh).unwrap();
    assert!((size.length - 1.2).abs() < 0.004, "{size:?}");
    assert!(worst_error(&in_square("inside = 'y^2 > 0.49'"), |[_, y, _]| 0.7 - y.abs()) < 1e-4);
}

#[test]
fn a_solid_that_ends_beyond_a_periodic_edge_comes_in_opposite() {
    let around = |x: f64| (x + 1.0).rem_euclid(2.0) - 1.0;
    for solid in [
        "inside = 'hypot(x - 0.9, y + 1) < 0.4'",
        "inside = 'hypot(x, y) < 0.4'\nshift = [2.9, -1]",
        "stroke = [[0.9, 3]]\nradius = 0.4",
    ] {
        let geometry = in_square(solid);
        assert!(worst_error(&geometry, |[x, y, _]| around(x - 0.9).hypot(around(y + 1.0)) - 0.4) < 0.003, "{solid}");
        assert!((geometry.bodies[0].centroid[0] - 0.9).abs() < 1e-3, "{solid}");
    }
    let floor = in_square("inside = 'y < -0.5'");
    assert!(worst_error(&floor, |[_, y, _]| around(y + 0.75).abs() - 0.25) < 1e-4);
    let wide = in_square("polygon = [[-1, -0.2], [1, -0.2], [1, 0.2], [-1, 0.2]]");
    assert!(worst_error(&wide, |[_, y, _]| y.abs() - 0.2) < 1e-9);
}

#[test]
fn a_turning_solid_is_read_in_one_piece() {
    let geometry = in_square("inside = 'hypot(x + 1, y) < 0.4'\nvelocity = ['-y', 'x + 1']");
    let velocity =
        targets::Targets::new(&geometry, Moment::default()).velocity(geometry::Owner::Solid(0), [0.8, 0.1, 0.0]);
    assert!((velocity[0] + 0.1).abs() < 1e-12 && (velocity[1] + 0.2).abs() < 1e-12, "{velocity:?}");
}

#[test]
fn a_belt_has_no_divergence_and_no_flow_through_any_wall() {
    let sides = "[domain]\nmax = [1, 1]\n[sides]\nx = 'wall'\ny = 'wall'\ny_max = { velocity = ['1 + x', 0] }";
    let geometry = geometry(sides, "cells=8");
    let targets = targets::Targets::new(&geometry, Moment::default());
    let at = |x: f64, y: f64| targets.velocity(geometry::Owner::Wall { axis: 1, end: 1 }, [x, y, 0.0]);
    assert_eq!([at(0.5, 1.0), at(0.0, 1.1), at(0.5, 1.25)].map(|velocity| velocity[0]), [1.5, 0.0, 0.0]);
    for (x, y) in [(0.05, 1.03), (0.5, 1.1), (0.93, 1.2)] {
        let divergence = (at(x + 1e-4, y)[0] - at(x - 1e-4, y)[0] + at(x, y + 1e-4)[1] - at(x, y - 1e-4)[1]) / 2e-4;
        assert!(divergence.abs() < 1e-3 && at(x, 1.0)[1] == 0.0, "{divergence}");
    }
}

const STREAM: &str = "[domain]\nmin = [-1, -1]\nmax = [3, 1]\ncells = [16, 8]\n[sides]\ny = 'wall'\n\
                      x_min = { inflow = [1, 0] }\nx_max = 'outflow'\n[[solid]]\n";

fn survey(solid: &str) -> Result<Vec<String>, String> {
    geometry(&format!("{STREAM}{solid}"), "").survey(&[Moment::default()])
}

#[test]
fn what_the_mesh_holds_gets_no_notice() {
    for solid in [
        "inside = 'hypot(x, y) < 0.4'",
        "inside = 'hypot(x, y + 0.6) < 0.4'",
        "inside = 'x < 0 and y < 0'",
        "inside = 'hypot(x, y) < 0.4'\nvelocity = ['-y', 'x']",
        "inside = 'abs(y) > 0.5'",
        "polygon = [[0, -1], [1, -1], [0.5, 0]]",
        "polygon = 'NACA 2412'\nscale = 2\nangle = 10",
        "stroke = [[0, 0], [0.5, 0.3], [1, 0]]\nradius = 0.1",
    ] {
        assert_eq!(survey(solid), Ok(Vec::new()), "{solid}");
    }
}

#[test]
fn what_it_misses_gets_one_with_the_cells_that_would_do() {
    for (solid, words) in [
        ("inside = 'abs(x) < 0.01 and abs(y) < 0.5'", "is 0.02 thick and the nodes are 0.05 apart"),
        ("inside = 'abs(x - 0.1234) < 0.002 and abs(y) < 0.5'", "is 0.004 thick"),
        ("inside = 'hypot(x, y + 0.55) < 0.4'", "the gap beside the solid \"solid\" is 0.05 wide"),
        ("inside = 'abs(x) < 0.2 and abs(y) > 0.02'", "is 0.04 wide"),
        ("inside = 'abs(x) < 0.2 and abs(y) > 0.02 and abs(y) < 0.5'", "is 0.04 wide"),
        ("inside = 'hypot(x, y - 9) < 0.4'", "has no effect"),
        ("inside = 'hypot(x, y) < 0.4'\nvelocity = ['x', 'y']", "has a divergence"),
    ] {
        let notices = survey(solid).unwrap();
        assert!(notices[0].contains(words), "{solid}: {notices:?}");
    }
    let plate = format!("{STREAM}inside = 'abs(x) < 0.02 and abs(y) < 0.5'");
    let notice = geometry(&plate, "").survey(&[Moment::default()]).unwrap().remove(0);
    let cells = notice.rsplit("; ").next().unwrap().split(' ').next().unwrap().replace('×', ",");
    assert_eq!(geometry(&plate, &format!("cells={cells}")).survey(&[Moment::default()]), Ok(Vec::new()));
}

#[test]
fn what_leaves_no_flow_is_refused() {
    for (solid, words) in [
        ("inside = 'abs(x) < 0.2'", "block the stream"),
        ("inside = 'abs(x - 0.3*y) < 0.01'", "block the stream"),
        ("inside = 'x < 0'", "block the stream"),
        ("inside = 'x < 9'", "no fluid is left"),
    ] {
        assert!(survey(solid).unwrap_err().contains(words), "{solid}");
    }
    let backwards = geometry(&format!("{}inside = 'hypot(x, y) < 0.4'", STREAM.replace("[1, 0]", "[-1, 0]")), "");
    assert!(backwards.survey(&[Moment::default()]).unwrap_err().contains("must be positive"));
}
