//! Flows with sides and solids. Their accuracy is tested in `verify::solids`.

use crate::case::Case;
use crate::case::boundary::SolidEdit;
use crate::flow::{Simulation, Watch};
use crate::physics::{DYE, FieldId, PRESSURE, VELOCITY, VORTICITY};
use crate::testing::{finish, flow, preset, start, with};

const STREAM: &str = "[domain]\nmin = [-1, -1]\nmax = [3, 1]\ncells = [12, 6]\n[settings]\nviscosity = 0.05\n\
                      [sides]\ny = 'wall'\nx_min = { inflow = ['1.5*(1 - y^2)', 0] }\nx_max = 'outflow'\n";
const CYLINDER: &str = "[[solid]]\nname = 'c'\ninside = 'hypot(x, y - 0.1) < 0.4'\n";

fn cylinder(settings: &str) -> Case {
    flow(&format!("{STREAM}{CYLINDER}"), settings)
}

fn at(simulation: &mut Simulation, field: FieldId, point: [f64; 3]) -> [f64; 3] {
    let mesh = simulation.mesh().clone();
    simulation.field(field).unwrap().unwrap().at(&mesh, point)
}

fn column(simulation: &mut Simulation, name: &str) -> f64 {
    simulation.diagnostics().unwrap().get(name).unwrap()
}

#[track_caller]
fn assert_near(found: f64, wanted: f64, share: f64) {
    assert!((found / wanted - 1.0).abs() < share, "{found} is not within {share} of {wanted}");
}

#[test]
fn means_pressure_and_budget_are_those_of_the_users_box() {
    let mut channel = finish(&flow(STREAM, "end_time=2"));
    assert_near(column(&mut channel, "energy"), 0.6, 0.005);
    assert_near(column(&mut channel, "enstrophy"), 1.5, 0.08);
    assert_near(column(&mut channel, "boundary_power"), column(&mut channel, "dissipation"), 0.01);
    let [upstream, middle, downstream] = [0.0, 1.0, 2.0].map(|x| at(&mut channel, PRESSURE, [x, 0.2, 0.0])[0]);
    assert_near(upstream - downstream, 2.0 * 3.0 * 0.05, 0.02);
    assert!(middle.abs() < 0.01 && channel.notices().is_empty(), "{middle} {:?}", channel.notices());
    assert_eq!(channel.diagnostics().unwrap().get("slip"), None);
}

#[test]
fn a_cylinder_holds_the_fluid_and_leaves_the_divergence_at_round_off() {
    let mut simulation = finish(&cylinder("end_time=3"));
    assert!(column(&mut simulation, "div_velocity") < 1e-11 && column(&mut simulation, "slip") < 0.01);
    assert_eq!(simulation.notices(), [""; 0]);
    let wake = simulation.wakes().remove(0);
    assert!((wake.length - 0.8).abs() < 1e-3 && (wake.speed - 1.0).abs() < 1e-9 && wake.strouhal.is_none());
    assert_near(wake.drag, column(&mut simulation, "c_force_x") / 0.4, 0.005);
}

#[test]
fn the_drag_is_the_same_in_every_direction_and_plane() {
    let drag = |along: &str, across: &str, sign: f64| {
        let axis = |name: &str| "xyz".find(name).unwrap();
        let list = |first: &str, second: &str, third: &str| {
            let mut items = [third; 3];
            items[axis(along)] = first;
            items[axis(across)] = second;
            format!("['{}']", items.join("', '"))
        };
        let [min, max, inlet, outlet] = if sign > 0.0 { ["-1", "3", "min", "max"] } else { ["-3", "1", "max", "min"] };
        let text = format!(
            "domain = {{ min = {}, max = {}, cells = {} }}\nsolid = {{ inside = 'hypot({along}, {across}) < 0.4' }}\n\
             sides = {{ {across} = 'wall', {along}_{inlet} = {{ inflow = {} }}, {along}_{outlet} = 'outflow' }}",
            list(min, "-1", "0"),
            list(max, "1", "1"),
            list("12", "6", "1"),
            list(&format!("{sign}*(1 - {across}^2)"), "0", "0"),
        );
        sign * column(&mut finish(&flow(&text, "viscosity=0.05 end_time=0.5")), &format!("solid_force_{along}"))
    };
    let usual = drag("x", "y", 1.0);
    for (along, across, sign) in [("x", "y", -1.0), ("y", "x", 1.0), ("x", "z", 1.0), ("z", "y", -1.0)] {
        assert_near(drag(along, across, sign), usual, 1e-3);
    }
}

#[test]
fn a_circle_has_one_drag_however_it_is_typed_and_wherever_it_lies() {
    let drag = |solid: &str| {
        let text = format!("[domain]\nmin = [-1, -1]\nmax = [1, 1]\n[initial]\nvelocity = [1, 0]\n[[solid]]\n{solid}");
        column(&mut finish(&flow(&text, "cells=6 viscosity=0.1 end_time=0.5")), "solid_force_x")
    };
    let typed = drag("inside = 'x^2 + y^2 < 0.16'");
    for solid in
        ["distance = 'x^2 + y^2 - 0.16'", "stroke = [[0, 0]]\nradius = 0.4", "inside = 'hypot(x - 1, y + 1) < 0.4'"]
    {
        assert_near(drag(solid), typed, 1e-3);
    }
}

#[test]
fn both_solvers_and_three_dimensions_give_the_same_flow() {
    let velocity = |settings: &str| {
        let mut simulation = finish(&cylinder(&format!("degree=2 cells=8,4,1 end_time=0.1 {settings}")));
        at(&mut simulation, VELOCITY, [0.3, 0.7, 0.0])[0]
    };
    assert_near(velocity("solver=gmres"), velocity(""), 1e-6);
    assert_near(velocity("full_3d=true"), velocity(""), 1e-6);
}

#[test]
fn every_scheme_holds_a_cylinder() {
    let drag = |settings: &str| column(&mut finish(&cylinder(&format!("end_time=1.5 {settings}"))), "c_force_x");
    let usual = drag("");
    for settings in
        ["time_order=2", "time_order=1", "long_steps=true", "form=advective", "cfl=0.4", "degree=2 cells=20,10"]
    {
        assert!((drag(settings) / usual - 1.0).abs() < 0.05, "{settings}: {} for {usual}", drag(settings));
    }
}

/// The difference between the vorticity of `case` with these settings and that with a short step, as a share of it.
fn time_errors<const COUNT: usize>(case: &Case, settings: [&str; COUNT]) -> [f64; COUNT] {
    let vorticity = |settings: &str| {
        let mut simulation = finish(&with(case.clone(), settings));
        simulation.field(VORTICITY).unwrap().unwrap().components()[2].to_vec()
    };
    let reference = vorticity("cfl=0.1");
    let square = |values: &mut dyn Iterator<Item = f64>| values.map(|value| value * value).sum::<f64>();
    settings.map(|settings| {
        let error = square(&mut vorticity(settings).iter().zip(&reference).map(|(a, b)| a - b));
        (error / square(&mut reference.iter().copied())).sqrt()
    })
}

#[test]
fn a_flow_between_walls_converges_as_its_step_shrinks() {
    let [long, short] = time_errors(&preset("cavity", "cells=8 reynolds=400 end_time=1"), ["cfl=0.8", "cfl=0.4"]);
    assert!(long < 0.002 && short < 0.35 * long, "{long} {short}");
}

#[test]
fn the_automatic_step_leaves_room_for_a_strong_stabilisation_beside_a_solid() {
    let case = cylinder("stabilisation=15 end_time=1");
    assert_eq!(finish(&case).notices(), [""; 0]);
    let [automatic] = time_errors(&case, [""]);
    assert!(automatic < 3e-3, "{automatic}");
}

#[test]
fn the_automatic_step_shortens_while_the_force_on_a_wall_changes_and_not_under_a_steady_one() {
    let case = preset("lock-exchange", "cells=36,6 viscosity=2e-3 buoyancy_diffusivity=2e-3 end_time=1.5");
    let [automatic, longest] = time_errors(&case, ["", "cfl=1.56"]);
    assert!(automatic < 0.5 * longest, "{automatic} {longest}");
    let cfl = |end_time: f64| {
        let mut simulation = finish(&cylinder(&format!("end_time={end_time}")));
        simulation.step(f64::INFINITY).unwrap();
        simulation.progress().cfl
    };
    assert!(cfl(0.5) < 1.2 && cfl(4.0) > 1.5, "{} {}", cfl(0.5), cfl(4.0));
}

#[test]
fn a_wall_holds_a_dye_or_insulates() {
    let layer = "[domain]\nmax = [1, 1]\ncells = [1, 6]\n[settings]\ndiffusivity = 1\nviscosity = 1\n[sides]\n";
    let mut held = finish(&flow(&format!("{layer}y_min = {{ dye = 1 }}\ny_max = {{ dye = 3 }}"), "end_time=1"));
    assert_near(at(&mut held, DYE, [0.5, 0.3, 0.0])[0], 1.6, 0.002);
    assert_near(column(&mut held, "dye_mean"), 2.0, 0.001);
    // An insulator stores what reaches about one node deep, so a wave decays too slowly, by an error of first order.
    let [coarse, fine] = [6, 24].map(|cells| {
        let text = format!("{layer}y = 'wall'\n[initial]\ndye = '1 + cos(pi*y)'");
        let mut closed = finish(&flow(&text, &format!("end_time=0.1 cells=1,{cells}")));
        assert_near(column(&mut closed, "dye_mean"), 1.0, 1e-6);
        (2.0 * column(&mut closed, "dye_variance")).sqrt() / (-0.1 * std::f64::consts::PI.powi(2)).exp() - 1.0
    });
    assert!(fine.abs() < 0.06 && fine.abs() < 0.5 * coarse.abs(), "{coarse} {fine}");
}

#[test]
fn an_inflow_brings_its_dye_and_may_change_in_time() {
    let text =
        "[domain]\nmax = [2, 1]\ncells = [12, 2]\n[sides]\nx_min = { inflow = ['t', 0], dye = 1 }\nx_max = 'outflow'";
    let mut simulation = finish(&flow(text, "diffusivity=0.01 end_time=1.4"));
    assert_near(at(&mut simulation, VELOCITY, [1.0, 0.5, 0.0])[0], 1.4, 1e-9);
    assert!((at(&mut simulation, DYE, [0.3, 0.5, 0.0])[0] - 1.0).abs() < 0.02);
    assert!(at(&mut simulation, DYE, [1.8, 0.5, 0.0])[0].abs() < 0.02);
}

#[test]
fn a_wall_that_oscillates_makes_stokes_layer() {
    let text = "[domain]\nmax = [1, 1]\ncells = [1, 8]\n[sides]\ny_min = { velocity = ['cos(t)', 0] }\ny_max = 'wall'\n\
                [initial]\nvelocity = ['exp(-8*y)*cos(8*y)', 0]\n[exact]\nvelocity = ['exp(-8*y)*cos(t - 8*y)', 0]";
    let case = flow(text, "viscosity=1/128 end_time=3 max_step=0.02");
    let error = finish(&case).errors(&case).unwrap().velocity.unwrap();
    assert!(error.l1 < 0.005, "{error:?}");
}

#[test]
fn a_flow_is_rewound_with_the_memory_of_its_solids() {
    let mut simulation = finish(&cylinder("end_time=0.2"));
    let kept = simulation.state();
    simulation.advance_to(0.4).unwrap();
    let first = simulation.state();
    assert!(!kept.grips.memories.is_empty() && simulation.restore(&kept));
    // Looking, and so beginning a step that is then begun again, changes nothing.
    simulation.diagnostics().unwrap();
    simulation.field(PRESSURE).unwrap();
    simulation.advance_to(0.4).unwrap();
    assert!(simulation.state() == first);
}

#[test]
fn a_change_of_mesh_keeps_the_flow_and_its_loads() {
    let mut coarse = finish(&cylinder("end_time=2"));
    let mut fine = Simulation::carry_over(&cylinder("cells=18,9"), &mut coarse, &Watch::default()).unwrap();
    assert!(!fine.state().grips.memories.is_empty());
    assert_near(column(&mut fine, "energy"), column(&mut coarse, "energy"), 0.01);
    fine.advance_to(2.5).unwrap();
    assert_near(column(&mut fine, "c_force_x"), column(&mut coarse, "c_force_x"), 0.05);
}

#[test]
fn solids_are_drawn_moved_and_erased_in_a_running_flow() {
    let mut case = flow(STREAM, "end_time=0.2");
    let mut simulation = finish(&case);
    let mut speeds_after = |edit: SolidEdit| {
        case.boundaries.edit(&edit).unwrap();
        simulation.check_boundaries(&case).map(|()| {
            simulation.adopt(&case);
            simulation.advance_to(simulation.time() + 1.5).unwrap();
            [0.0, 1.5].map(|x| at(&mut simulation, VELOCITY, [x, 0.0, 0.0])[0].abs() < 0.01)
        })
    };
    assert_eq!(speeds_after(SolidEdit::Draw { path: vec![[0.0; 3]], radius: 0.3, across: Some(2) }), Ok([true, false]));
    assert_eq!(speeds_after(SolidEdit::Move { solid: 0, by: [1.5, 0.0, 0.0] }), Ok([false, true]));
    assert_eq!(speeds_after(SolidEdit::Erase { solid: 0 }), Ok([false, false]));
    let dam = SolidEdit::Draw { path: vec![[0.0, -2.0, 0.0], [0.0, 2.0, 0.0]], radius: 0.1, across: Some(2) };
    assert!(speeds_after(dam).unwrap_err().message.contains("block the stream"));
    assert_eq!(simulation.notices(), [""; 0]);
}

#[test]
fn a_solid_that_is_being_dragged_keeps_its_coefficients() {
    let mut case = cylinder("end_time=0.2");
    let mut simulation = finish(&case);
    let before = simulation.wakes().remove(0);
    case.boundaries.edit(&SolidEdit::Move { solid: 0, by: [0.1, 0.0, 0.0] }).unwrap();
    simulation.adopt(&case);
    assert_near(simulation.wakes().remove(0).drag, before.drag, 0.01);
}

#[test]
fn the_ripples_that_a_dragged_solid_leaves_get_no_notice() {
    let mut case = preset("cylinder", "");
    let mut simulation = start(&case);
    let mut roughest: f64 = 0.0;
    for step in 0..200 {
        if (52..64).contains(&step) && step % 3 == 0 {
            case.boundaries.edit(&SolidEdit::Move { solid: 0, by: [0.0, 0.4, 0.0] }).unwrap();
            simulation.adopt(&case);
        }
        if step == 63 {
            roughest = simulation.roughness_in_fluid(VORTICITY).unwrap();
        }
        simulation.step(f64::INFINITY).unwrap();
    }
    assert!(roughest > 0.03, "the patrol would have found only {roughest}");
    assert_eq!(simulation.notices(), [""; 0]);
}

#[test]
fn a_solid_has_its_coefficients_before_any_step_from_a_restored_state() {
    let case = cylinder("end_time=2");
    let finished = finish(&case);
    let mut restored = start(&case);
    assert_eq!(restored.wakes().len(), 1);
    assert!(restored.restore(&finished.state()));
    assert_near(restored.wakes().remove(0).drag, finished.wakes().remove(0).drag, 0.01);
}

#[test]
fn a_boundary_layer_that_the_mesh_cannot_hold_gets_a_notice_with_cells_that_do() {
    let case = cylinder("viscosity=1e-3");
    let notice = start(&case).notices().concat();
    assert!(notice.contains("the boundary layer on the solid \"c\""), "{notice}");
    let cells = notice.rsplit("; ").next().unwrap().split(' ').next().unwrap().replace('×', ",");
    assert_eq!(start(&with(case, &format!("cells={cells}"))).notices(), [""; 0]);
    assert!(start(&cylinder("viscosity=0")).notices().concat().contains("without viscosity"));
}

#[test]
fn a_vorticity_between_walls_keeps_its_mean() {
    let text = "[domain]\nmin = [-1, -1]\nmax = [1, 1]\n[sides]\nx = 'wall'\ny = 'wall'\n[initial]\n\
                vorticity = '10*exp(-10*(x^2 + y^2))'";
    let case = flow(text, "cells=12 viscosity=0.01");
    let (mut simulation, notices) = Simulation::start(&case, &Watch::default()).unwrap();
    assert_eq!(notices, [""; 0]);
    assert_near(at(&mut simulation, VELOCITY, [0.5, 0.0, 0.0])[1], 1.0 - (-2.5f64).exp(), 0.03);
}

#[test]
fn an_unstable_step_is_still_noticed_and_a_target_without_a_value_is_refused() {
    let mut simulation = start(&cylinder("viscosity=1e-3 cfl=8"));
    assert!(simulation.advance_to(20.0).is_err() || simulation.budget_notice().is_some());
    assert!(column(&mut simulation, "energy") < 100.0);
    let case = flow(&format!("{STREAM}{CYLINDER}velocity = ['sqrt(x)', 0]"), "");
    let error = Simulation::start(&case, &Watch::default()).err().unwrap().to_string();
    assert!(error.contains("the velocity of the solid \"c\" is not finite"), "{error}");
}
