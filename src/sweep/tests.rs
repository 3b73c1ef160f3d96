use super::table::Reference;
use super::{Plan, Status, Study, Table};
use crate::case::Case;
use crate::flow::Watch;
use crate::testing::{flow, initial, preset};
use std::cell::Cell;
use std::f64::consts::TAU;

fn plan(case: Case, variations: &str) -> Result<Plan, String> {
    let texts: Vec<String> = variations.split_whitespace().map(String::from).collect();
    Plan::new(&case.into(), &texts).map_err(|error| error.message)
}

fn sweep(case: Case, variations: &str) -> Table {
    let mut study = Study::new(plan(case, variations).unwrap());
    let done = Cell::new(0.0);
    let report = |share: f64| assert!(done.replace(share) <= share && share <= 1.0 + 1e-12);
    while study.next_run().is_some() {
        study.run_next(&Watch::default(), &|| 0.0, &report).unwrap();
    }
    study.table()
}

/// The table of docs/verification.md.
#[test]
fn each_field_converges_at_the_order_of_its_degree() {
    let text = include_str!("../../tests/cases/drifting-vortices.toml");
    for (degree, cells, velocity, vorticity, dye) in [
        (0, "16,32", 1.0, 1.0, 1.0),
        (1, "16,32", 1.4, 1.1, 1.8),
        (2, "16,32", 3.0, 2.3, 3.1),
        (3, "8,16", 3.8, 3.2, 3.8),
        (4, "8,16", 5.2, 4.5, 5.2),
        (5, "8,16", 6.1, 5.2, 5.9),
    ] {
        let table = sweep(flow(text, &format!("degree={degree} cfl=0.2 time_order=3")), &format!("cells={cells}"));
        let error = |run: usize, column| table.entries[run].last.unwrap().get(column).unwrap();
        for (column, expected) in
            [("velocity_l1", velocity), ("magnetic_l1", velocity), ("vorticity_l1", vorticity), ("dye_l1", dye)]
        {
            let order = (error(0, column) / error(1, column)).log2();
            assert!((order - expected).abs() < 0.3, "N = {degree}, {column}: {order}");
        }
    }
}

/// At N = 1 the slope of the velocity within each cell is 2/3 of the true one, which leaves an error of h / 6√3.
#[test]
fn the_velocity_at_degree_1_has_a_sawtooth_of_first_order() {
    let text = "[initial]\nvorticity = [0, 0, 'sin(y)']\n[exact]\nvelocity = ['cos(y)', 0]";
    let table = sweep(flow(text, "degree=1 end_time=0"), "cells=64,128");
    let finest = &table.entries[1];
    let sawtooth = TAU / 128.0 / (6.0 * 3f64.sqrt());
    assert!((finest.error.unwrap() / sawtooth - 1.0).abs() < 0.01, "{:?} for {sawtooth}", finest.error);
    assert!((table.order(finest).unwrap() - 1.0).abs() < 0.02);
}

#[test]
fn a_much_finer_run_gives_the_errors_that_the_exact_solution_does() {
    let mut case = preset("taylor-green", "end_time=0.1");
    let variations = "cells=4,6x5,9 degree=2,6";
    let exact = sweep(case.clone(), variations);
    case.exact.clear();
    let compared = sweep(case, variations);
    for run in [0, 2, 4] {
        assert_eq!(compared.entries[run].reference, Some(Reference::Finest));
        let ratio = compared.entries[run].error.unwrap() / exact.entries[run].error.unwrap();
        assert!((ratio - 1.0).abs() < 0.02, "{ratio}");
    }
    assert_eq!(compared.entries[5].reference, Some(Reference::Itself));
    assert_eq!(compared.order(&compared.entries[5]), None);
}

#[test]
fn a_shorter_step_shows_the_order_in_time_and_other_physics_has_its_own_reference() {
    let case =
        initial("stream = 'sin(x)*sin(y) + cos(2*y)'", "degree=2 cells=4 time_order=2 stabilisation=0 end_time=0.4");
    let table = sweep(case, "viscosity=0.1,0.5 max_step=0.01,0.02,0.001");
    for line in table.entries.chunks(3) {
        assert!((table.order(&line[0]).unwrap() - 2.0).abs() < 0.1, "{:?}", table.summary());
        assert_eq!((table.order(&line[1]), line[2].reference), (None, Some(Reference::Itself)));
    }
    let graph = table.graph();
    let legend: Vec<_> = graph.legend().map(|series| (series.name.as_str(), series.points.len())).collect();
    assert_eq!(legend, [("viscosity 0.1", 2), ("viscosity 0.5", 2)]);
}

#[test]
fn a_run_that_blows_up_is_a_row_and_no_reference() {
    let table = sweep(preset("shear-layer", "cells=8 end_time=6"), "cfl=30,0.8,0.4");
    let statuses: Vec<_> = table.entries.iter().map(|entry| entry.status).collect();
    assert_eq!(statuses, [Status::BlewUp, Status::Done, Status::Done]);
    assert!(table.entries[0].error.is_none() && table.entries[0].last.unwrap().diagnostics.time < 6.0);
    assert!(table.entries[1].error.unwrap() > 0.0 && table.order(&table.entries[1]).is_none());
}

#[test]
fn a_bad_variation_is_refused_before_any_run() {
    for (variations, cause) in [
        ("cells", "cells=8,16,32"),
        ("cels=4,8", "\"cells\""),
        ("cells=4,,8", "missing"),
        ("degree=2,9", "from 0 to 7"),
        ("nu=0.1 reynolds=10,20", "twice"),
        ("cells=4,2048", "GiB"),
    ] {
        let message = plan(preset("abc", ""), variations).err().unwrap();
        assert!(message.contains(cause), "{variations}: {message}");
    }
    assert_eq!(plan(preset("abc", ""), "nu=max(1,2),3").unwrap().runs.len(), 2);
}
