use super::*;
use crate::testing::{initial, preset, with};

fn notices(case: &Case) -> Vec<String> {
    Simulation::start(case, &Watch::default()).unwrap().1
}

fn refusal(case: &Case) -> String {
    let Err(StartError::Input(error)) = Simulation::start(case, &Watch::default()) else { panic!("{case:?}") };
    error.message
}

#[test]
fn what_is_removed_from_a_field_is_reported() {
    for (line, notice) in [
        (
            "vorticity = '1 + sqrt(2)*sin(x)'",
            "has the mean (0, 0, 1), which no periodic stream function carries; it was removed (70.7%",
        ),
        ("velocity = ['sin(x) + sin(y)', 0]", "not solenoidal; its gradient part was removed (70.7%"),
        ("vorticity = ['3*sin(x) + 4*sin(z)', 0, 0]", "not solenoidal; its gradient part was removed (60%"),
        ("vorticity = 'y - pi'", "not periodic along y: it jumps by 200%"),
        ("velocity = ['if(2*pi/5 < x < 4*pi/5, 4, -1)', 0]", "its gradient part was removed"),
        ("velocity = ['sin(14*y)', 0]", "too fine for this mesh"),
        ("magnetic = ['sin(x) + sin(y)', 0]", "magnetic field is not solenoidal"),
        ("dye = 'x'", "the initial dye is not periodic along x"),
        ("[force]\nacceleration = ['y*t', 0]", "the force is not periodic along y"),
        ("vorticity = 'hypot(x + 1, y + 1) < 1'", "is zero throughout the box"),
    ] {
        let notices = notices(&initial(line, "degree=4 cells=5,5,5"));
        assert!(notices.len() == 1 && notices[0].contains(notice), "{line}: {notices:?}");
    }
    assert_eq!(notices(&initial("[force]\nacceleration = ['sin(y)*(4.1 < t < 4.2)', 0]", "")), [""; 0]);
    let hill = "vorticity = ['(pi - y)/s*inside*s', '(x - pi)*inside', 0]\n[constants]\ns = 'hypot(x - 1, y)'\ninside = 'hypot(x - pi, y - pi, z - pi) < 1'";
    assert!(!notices(&initial(hill, "cells=4")).concat().contains("solenoidal"));
    assert_eq!(notices(&initial("vorticity = 'sin(16*x)*sin(16*y)'", "cells=64")), [""; 0]);
}

#[test]
fn detail_between_the_nodes_is_noticed_in_every_field() {
    for (line, lost) in [
        ("vorticity = 'sin(x)*sin(y) + 1e4*exp(-((x - 3)^2 + (y - 2)^2)/3e-4^2)'", "of the initial vorticity"),
        ("vorticity = 'sin(80*x)'", "of the initial vorticity"),
        ("stream = 'sin(x)*sin(y) + 0.01*exp(-((x - 3)^2 + (y - 2)^2)/0.01^2)'", "of the curl of the initial velocity"),
        ("velocity = ['sin(y) + 0.1*tanh(sin(y - 1)/0.002)', 0]", "of the curl of the initial velocity"),
        ("magnetic = ['tanh(sin(y - 1)/0.01)', 0]", "of the initial magnetic field"),
        ("dye = '100 + exp(-((x - 1)^2 + (y - 2)^2 + (z - 3)^2)/0.01^2)'", "of the initial dye"),
        ("dye = 'exp(-((hypot(x - 3, y - 3) - 1)^2 + (z - 3)^2)/0.02^2)'", "of the initial dye"),
        ("[force]\nacceleration = ['sin(t)*sin(60*y)', 0]", "of the force"),
    ] {
        let notices = notices(&initial(line, "cells=6,6,6"));
        assert!(
            notices.len() == 1 && notices[0].contains("mesh misses") && notices[0].contains(lost),
            "{line}: {notices:?}"
        );
    }
}

#[test]
fn the_mesh_that_is_named_holds_the_field_and_one_of_half_its_cells_does_not() {
    use std::f64::consts::PI;
    for (line, enstrophy) in [
        (
            "vorticity = '100*(exp(-((x-3)^2 + (y-3.3)^2)/0.06^2) - exp(-((x-3.4)^2 + (y-3.3)^2)/0.06^2))'",
            36.0 / (8.0 * PI),
        ),
        ("velocity = ['tanh(sin(y)/0.02)', 0]", 2.0 / (3.0 * PI * 0.02)),
        ("stream = 'sin(40*x)*sin(y)'", 1601f64.powi(2) / 8.0),
    ] {
        let case = initial(line, "cells=16");
        let notice = notices(&case).concat();
        let cells = notice.split("--cells ").nth(1).and_then(|rest| rest.split(' ').next()).unwrap();
        let (mut simulation, left) =
            Simulation::start(&with(case.clone(), &format!("cells={cells}")), &Watch::default()).unwrap();
        let measured = simulation.diagnostics().unwrap().enstrophy;
        assert!(left.is_empty() && (measured / enstrophy - 1.0).abs() < 0.02, "{line}, {cells}: {measured}, {left:?}");
        let halves: Vec<String> = cells.split(',').map(|count| format!("floor({count}/2)")).collect();
        assert!(
            notices(&with(case, &format!("cells={}", halves.join(",")))).concat().contains("mesh misses"),
            "{line}, {cells}"
        );
    }
}

#[test]
fn impossible_starts_are_refused() {
    for (case, cause) in [
        (preset("abc", "degree=7 cells=2048"), "GiB of memory"),
        (initial("vorticity = 'if(0.08 < x < 0.12, sqrt(-1), 0)'", ""), "vorticity z is not finite at x = 0.09"),
        (initial("vorticity = '1e200*sin(x)'", ""), "the limit is 1e50"),
        (initial("vorticity = '1/hypot(x - 1.1, y - 2.3)'", ""), "vorticity is not finite at x = 1.1, y = 2.3"),
        (initial("stream = 'log((x - 1.1)^2 + (y - 2.3)^2)'", ""), "stream is not finite at x = 1.1, y = 2.3"),
        (initial("velocity = ['1/cos(y - 0.3)', 0]", ""), "velocity is not finite at"),
    ] {
        let message = refusal(&case);
        assert!(message.contains(cause), "{message}");
    }
    for bounded in ["1/((x - 1.1)^2 + (y - 2.3)^2 + 1e-8)", "sin(x - 1.1)/(x - 1.1)", "atan2(y - 2.3, x - 1.1)"] {
        assert!(
            Simulation::start(&initial(&format!("vorticity = '{bounded}'"), "cells=4"), &Watch::default()).is_ok(),
            "{bounded}"
        );
    }
}

#[test]
fn three_components_start_as_given_on_every_plane() {
    for [first, second, across] in [[0, 1, 2], [0, 2, 1], [1, 2, 0]] {
        let [a, b] = [first, second].map(|axis| ["x", "y", "z"][axis]);
        let mut vector = [""; 3].map(String::from);
        vector[first] = format!("sin({b})");
        vector[second] = format!("0.5*cos({a})");
        vector[across] = format!("sin({a})*cos({b})");
        let fields = format!("velocity = {vector:?}\nmagnetic = {vector:?}");
        let case = initial(&format!("{fields}\n[exact]\n{fields}"), "cells=8");
        let (mut simulation, notices) = Simulation::start(&case, &Watch::default()).unwrap();
        let errors: Vec<f64> = simulation.errors(&case).unwrap().columns().filter_map(|(_, error)| error).collect();
        assert!(notices.is_empty() && errors.len() == 6 && errors.iter().all(|error| *error < 5e-3), "{errors:?}");
    }
}
