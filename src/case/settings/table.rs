//! Every setting, declared once. The flags, the keys of files, summary.json and the controls follow from these
//! rows, and a test holds the manual to them.

use super::setting::{Effect, Group, Inverse, Kind, Setting, Slider, Unit};
use super::value::{Choice, Value};
use crate::dg::MAX_DEGREE;
use crate::physics::{Direction, Dissipation, Form, Solver, USUAL_CFL, Variant};
use std::ops::RangeInclusive;

/// The bounds of a quantity that has units. They leave room for any choice of those, and none for an overflow.
const HUGE: f64 = 1e30;
const TINY: f64 = 1e-30;
const ENDLESS: f64 = f64::INFINITY;

impl Choice for Variant {
    const NAMES: &[(&str, Self)] = &[("default", Self::Default), ("published", Self::Published)];
}

impl Choice for Solver {
    const NAMES: &[(&str, Self)] = &[("auto", Self::Auto), ("gmres", Self::Gmres)];
}

impl Choice for Form {
    const NAMES: &[(&str, Self)] = &[("curl", Self::Curl), ("advective", Self::Advective), ("cleaned", Self::Cleaned)];
}

impl Choice for Dissipation {
    const NAMES: &[(&str, Self)] = &[("compatible", Self::Compatible), ("incompatible", Self::Incompatible)];
}

impl Choice for Direction {
    const NAMES: &[(&str, Self)] = &[("x", Self::X), ("y", Self::Y), ("z", Self::Z)];
}

const fn linear(range: RangeInclusive<f64>, slider: RangeInclusive<f64>) -> Kind {
    Kind::Real { range, slider: Slider { range: slider, logarithmic: None } }
}

const fn logarithmic(range: RangeInclusive<f64>, slider: RangeInclusive<f64>, smallest: f64) -> Kind {
    Kind::Real { range, slider: Slider { range: slider, logarithmic: Some(smallest) } }
}

/// What a row is unless it says otherwise.
const USUAL: Setting = Setting {
    key: "",
    aliases: &[],
    inverse: None,
    kind: Kind::Choice,
    unit: Unit::NONE,
    holder: |_| unreachable!("every row names its own"),
    auto: None,
    effect: Effect::Live,
    group: Group::Method,
    relevant: |_| true,
    placeholder: "",
    help: "",
    label: "",
    tooltip: "",
    brief: "",
    off: None,
};

pub const SETTINGS: &[Setting] = &[
    Setting {
        key: "degree",
        kind: Kind::Whole(0..=MAX_DEGREE),
        holder: |settings| &mut settings.degree,
        effect: Effect::SetUp,
        group: Group::Main,
        placeholder: "N",
        help: "The polynomial degree N",
        label: "Degree N",
        tooltip: "The degree of the polynomial in each cell of the mesh. A higher one resolves finer structure. Even degrees give the least noise.",
        brief: "N = {}",
        ..USUAL
    },
    Setting {
        key: "cells",
        kind: Kind::Cells,
        holder: |settings| &mut settings.cells,
        effect: Effect::SetUp,
        placeholder: "CELLS",
        help: "Cells on every axis that the flow depends on, or on each as in 48,48,4",
        label: "Cells",
        tooltip: "The cells along each axis that the flow depends on. The flow is carried over to the new mesh.",
        brief: "{} cells",
        ..USUAL
    },
    Setting {
        key: "viscosity",
        aliases: &["nu", "ν"],
        inverse: Some(Inverse {
            key: "reynolds",
            aliases: &["re", "reynolds_number"],
            placeholder: "RE",
            help: "Sets the viscosity to 1/RE",
        }),
        kind: logarithmic(0.0..=HUGE, 0.0..=10.0, 1e-6),
        unit: Unit::DIFFUSIVITY,
        holder: |settings| &mut settings.parameters.viscosity,
        group: Group::Main,
        placeholder: "NU",
        help: "The kinematic viscosity ν",
        label: "Viscosity ν",
        tooltip: "Friction in the fluid: it thickens thin layers and drains energy.",
        brief: "ν = {}",
        ..USUAL
    },
    Setting {
        key: "resistivity",
        aliases: &["eta", "η"],
        kind: logarithmic(0.0..=HUGE, 0.0..=10.0, 1e-6),
        unit: Unit::DIFFUSIVITY,
        holder: |settings| &mut settings.parameters.resistivity,
        group: Group::Main,
        relevant: |flow| flow.has("magnetic"),
        placeholder: "ETA",
        help: "The resistivity η of a magnetic field",
        label: "Resistivity η",
        tooltip: "Lets the magnetic field slip through the fluid: it thickens current sheets, and field lines reconnect.",
        brief: "η = {}",
        ..USUAL
    },
    Setting {
        key: "diffusivity",
        aliases: &["kappa", "κ"],
        kind: logarithmic(0.0..=HUGE, 0.0..=10.0, 1e-6),
        unit: Unit::DIFFUSIVITY,
        holder: |settings| &mut settings.parameters.diffusivity,
        group: Group::Main,
        relevant: |flow| flow.has("dye"),
        placeholder: "KAPPA",
        help: "The diffusivity κ of a dye",
        label: "Diffusivity κ",
        tooltip: "Blurs the dye, the thinnest filaments first. It does nothing to the flow.",
        brief: "κ = {}",
        ..USUAL
    },
    Setting {
        key: "drag",
        aliases: &["α"],
        kind: logarithmic(0.0..=HUGE, 0.0..=10.0, 1e-3),
        unit: Unit { length: 0, time: -1 },
        holder: |settings| &mut settings.parameters.drag,
        placeholder: "ALPHA",
        help: "A friction −α u, which slows every scale alike",
        label: "Drag α",
        tooltip: "Friction as on a floor: it slows large eddies as fast as small ones, and the mean flow too.",
        brief: "α = {}",
        off: Some((Value::Number(0.0), "no drag")),
        ..USUAL
    },
    Setting {
        key: "buoyancy_diffusivity",
        kind: logarithmic(0.0..=HUGE, 0.0..=10.0, 1e-6),
        unit: Unit::DIFFUSIVITY,
        holder: |settings| &mut settings.parameters.buoyancy_diffusivity,
        group: Group::Main,
        relevant: |flow| flow.has("buoyancy"),
        placeholder: "KAPPA",
        help: "The diffusivity of the buoyancy",
        label: "Buoyancy diffusivity",
        tooltip: "Evens out light and heavy fluid, as heat is conducted. The thinnest plumes fade first.",
        brief: "buoyancy diffusivity {}",
        ..USUAL
    },
    Setting {
        key: "stratification",
        kind: linear(-HUGE..=HUGE, -2.0..=10.0),
        unit: Unit { length: 0, time: -2 },
        holder: |settings| &mut settings.parameters.stratification,
        group: Group::Main,
        relevant: |flow| flow.has("buoyancy"),
        placeholder: "S",
        help: "The upward gradient of a background buoyancy, which is the square of its frequency",
        label: "Stratification S",
        tooltip: "Layers of fluid that get lighter upwards. They hold back rising fluid and carry waves; below zero they overturn.",
        brief: "S = {}",
        off: Some((Value::Number(0.0), "no stratification")),
        ..USUAL
    },
    Setting {
        key: "up",
        holder: |settings| &mut settings.parameters.up,
        relevant: |flow| flow.has("buoyancy"),
        placeholder: "x|y|z",
        help: "The axis along which buoyancy lifts; auto is y for a flow in the plane of x and y, and otherwise z",
        label: "Up",
        tooltip: "The direction in which light fluid rises.",
        brief: "up along {}",
        ..USUAL
    },
    Setting {
        key: "rotation",
        kind: linear(-HUGE..=HUGE, -5.0..=5.0),
        unit: Unit { length: 0, time: -1 },
        holder: |settings| &mut settings.parameters.rotation,
        group: Group::Rotation,
        placeholder: "OMEGA",
        help: "The angular velocity Ω of the box, which adds the Coriolis force u × 2Ω",
        label: "Rotation Ω",
        tooltip: "Turns the box, so that moving fluid is pushed sideways. In a plane across the axis, only the pressure and a uniform drift feel it.",
        brief: "Ω = {}",
        off: Some((Value::Number(0.0), "no rotation")),
        ..USUAL
    },
    Setting {
        key: "rotation_axis",
        holder: |settings| &mut settings.parameters.rotation_axis,
        group: Group::Rotation,
        help: "The axis about which the box turns",
        label: "Axis of rotation",
        tooltip: "The axis about which the box turns. One that lies in the plane of a flow gives it a third component.",
        brief: "rotation about {}",
        ..USUAL
    },
    Setting {
        key: "beta",
        aliases: &["β"],
        kind: linear(-HUGE..=HUGE, 0.0..=50.0),
        unit: Unit { length: -1, time: -1 },
        holder: |settings| &mut settings.parameters.beta,
        group: Group::Rotation,
        relevant: |flow| flow.flat_axis == Some(2) && !flow.three_components,
        placeholder: "BETA",
        help: "The rate at which 2Ω grows along y, for a flow in the plane of x and y",
        label: "Planet's curvature β",
        tooltip: "On a planet the ground turns faster towards the pole, here along y. That carries waves to the west, and gathers eddies into jets.",
        brief: "β = {}",
        off: Some((Value::Number(0.0), "no β")),
        ..USUAL
    },
    Setting {
        key: "form",
        holder: |settings| &mut settings.parameters.form,
        group: Group::Main,
        help: "The form of the transport of ω and B; only the curl form keeps both divergence and energy",
        label: "Form",
        tooltip: "Three ways to write how the flow carries its vorticity, which agree while the mesh resolves the flow. Beyond that, the advective form loses the zero divergence and the energy balance, and cleaning restores only the first.",
        brief: "{} form",
        ..USUAL
    },
    Setting {
        key: "mesh_reynolds",
        kind: logarithmic(TINY..=ENDLESS, 1.0..=1e5, 1.0),
        // As the paper defines it, h / Re_h is a viscosity.
        unit: Unit { length: -1, time: 1 },
        holder: |settings| &mut settings.parameters.mesh_reynolds,
        group: Group::Main,
        placeholder: "RE_H",
        help: "Adds the artificial viscosity max(h)/RE_H; inf turns it off",
        label: "Mesh Reynolds Re_h",
        tooltip: "An extra viscosity h / Re_h, where h is the size of a cell. It smooths what the mesh cannot hold, and adds no divergence. A lower Re_h is stronger.",
        brief: "Re_h = {}",
        off: Some((Value::Number(ENDLESS), "Re_h off")),
        ..USUAL
    },
    Setting {
        key: "cfl",
        kind: logarithmic(1e-4..=100.0, 0.05..=8.0, 0.05),
        holder: |settings| &mut settings.parameters.cfl,
        auto: Some(|settings| if settings.parameters.is_automatic() { f64::NAN } else { USUAL_CFL }),
        group: Group::Main,
        placeholder: "C",
        help: "The Courant number, which sets the time step; auto takes the longest step that is stable and accurate",
        label: "CFL",
        tooltip: "The CFL number sets the time step: about how many node spacings the fastest fluid crosses in one. Larger runs faster, until the flow blows up.",
        brief: "CFL {}",
        ..USUAL
    },
    Setting {
        key: "tolerance",
        kind: logarithmic(1e-9..=1.0, 1e-5..=0.1, 1e-5),
        holder: |settings| &mut settings.parameters.tolerance,
        placeholder: "SHARE",
        help: "The time error that the automatic step aims at, as a share of each field",
        label: "Tolerance of the step",
        tooltip: "How much error the automatic time step may make. Smaller takes shorter steps, and runs more slowly.",
        brief: "tolerance {}",
        ..USUAL
    },
    Setting {
        key: "end_time",
        aliases: &["t_end", "t_max", "final_time"],
        kind: logarithmic(0.0..=HUGE, 0.1..=1000.0, 0.1),
        unit: Unit::TIME,
        holder: |settings| &mut settings.end_time,
        effect: Effect::Session,
        placeholder: "T",
        help: "The simulated time at which to stop",
        label: "End time",
        tooltip: "The run pauses here. Play goes on.",
        brief: "end time {}",
        ..USUAL
    },
    Setting {
        key: "time_order",
        kind: Kind::Whole(1..=3),
        holder: |settings| &mut settings.parameters.time_order,
        auto: Some(|settings| settings.parameters.time_order(settings.degree) as f64),
        placeholder: "1|2|3",
        help: "The order of the IMEX scheme; auto takes the variant's",
        label: "Time order",
        tooltip: "How fast the error of the time stepping falls with the step: as its first, second or third power. Order 1 is unstable without enough viscosity.",
        brief: "time order {}",
        ..USUAL
    },
    Setting {
        key: "long_steps",
        kind: Kind::Switch,
        holder: |settings| &mut settings.parameters.long_steps,
        help: "Take steps twice as long at the same CFL number, with an IMEX pair of seven stages and second order",
        label: "Long steps",
        tooltip: "Seven stages of second order, less exact in time. Steps that stability limits are twice as long.",
        brief: "long steps",
        off: Some((Value::Switch(false), "ordinary steps")),
        ..USUAL
    },
    Setting {
        key: "variant",
        holder: |settings| &mut settings.parameters.variant,
        help: "This project's variant of the method, or the paper's",
        label: "Variant",
        tooltip: "Published is the scheme as Boscheri, Dimarco and Pareschi give it, with no stabilisation and a step that ignores the degree. Default is more accurate and robust.",
        brief: "{} variant",
        ..USUAL
    },
    Setting {
        key: "stabilisation",
        aliases: &["stabilization"],
        kind: linear(0.0..=100.0, 0.0..=3.0),
        holder: |settings| &mut settings.parameters.stabilisation,
        auto: Some(|settings| settings.parameters.stabilisation()),
        placeholder: "S",
        help: "The strength of the damping of grid noise; auto takes the variant's",
        label: "Stabilisation",
        tooltip: "Damps wiggles as fine as the nodes, and adds no divergence. A flow that the mesh resolves barely feels it.",
        brief: "stabilisation {}",
        off: Some((Value::Number(0.0), "stabilisation off")),
        ..USUAL
    },
    Setting {
        key: "implicit_stabilisation",
        kind: Kind::Switch,
        holder: |settings| &mut settings.parameters.implicit_stabilisation,
        help: "Take most of the stabilisation implicitly, so that it does not limit the CFL number",
        label: "Implicit stabilisation",
        tooltip: "In a smooth 3D flow it is the stabilisation that limits CFL. Taken implicitly, it allows longer steps.",
        brief: "implicit stabilisation",
        off: Some((Value::Switch(false), "explicit stabilisation")),
        ..USUAL
    },
    Setting {
        key: "solver",
        holder: |settings| &mut settings.solver,
        effect: Effect::SetUp,
        help: "Direct solves, or the paper's matrix-free GMRES, which is far slower",
        label: "Solver",
        tooltip: "GMRES is the iterative solver of the published scheme. It gives the same flow, far more slowly.",
        brief: "{} solver",
        ..USUAL
    },
    Setting {
        key: "threads",
        kind: Kind::Whole(1..=256),
        holder: |settings| &mut settings.threads,
        auto: Some(|_| rayon::current_num_threads() as f64),
        effect: Effect::Session,
        group: Group::Elsewhere,
        placeholder: "K",
        help: "Solver threads; auto takes every core. Results do not depend on it",
        label: "Threads",
        tooltip: "The threads that the solver uses. Results do not depend on their number.",
        brief: "{} threads",
        ..USUAL
    },
    Setting {
        key: "dissipation",
        holder: |settings| &mut settings.parameters.dissipation,
        group: Group::Structure,
        help: "Incompatible puts the stabilisation outside the curl, which breaks div ω = 0",
        label: "Dissipation",
        tooltip: "Incompatible moves the stabilisation outside the curl, so that div ω grows.",
        brief: "{} dissipation",
        ..USUAL
    },
    Setting {
        key: "unprepared",
        kind: Kind::Switch,
        holder: |settings| &mut settings.unprepared,
        effect: Effect::Restart,
        group: Group::Structure,
        help: "Start from sampled vorticity, which is not a discrete curl",
        label: "Unprepared start",
        tooltip: "Start again from the exact vorticity at the nodes, which on the mesh is not quite a curl. Its divergence stays for good.",
        brief: "unprepared start",
        off: Some((Value::Switch(false), "prepared start")),
        ..USUAL
    },
    Setting {
        key: "full_3d",
        kind: Kind::Switch,
        holder: |settings| &mut settings.full_3d,
        effect: Effect::SetUp,
        relevant: |flow| flow.flat_axis.is_some(),
        help: "Skip the planar reduction",
        label: "Full 3D",
        tooltip: "Compute this planar flow in a whole box. The result is the same.",
        brief: "full 3D",
        off: Some((Value::Switch(false), "planar reduction")),
        ..USUAL
    },
    Setting {
        key: "three_components",
        kind: Kind::Switch,
        holder: |settings| &mut settings.three_components,
        effect: Effect::SetUp,
        relevant: |flow| flow.flat_axis.is_some(),
        help: "Keep the velocity across the plane of a planar flow, even if nothing drives it",
        label: "Three components",
        tooltip: "Also compute the velocity across the plane. It stays on when a rotation that drove that velocity is taken away.",
        brief: "three components",
        off: Some((Value::Switch(false), "the components that are needed")),
        ..USUAL
    },
    Setting {
        key: "max_step",
        aliases: &["max_dt", "dt_max"],
        kind: logarithmic(TINY..=ENDLESS, 1e-4..=10.0, 1e-4),
        unit: Unit::TIME,
        holder: |settings| &mut settings.parameters.max_step,
        group: Group::Elsewhere,
        placeholder: "DT",
        help: "A cap on the time step",
        label: "Longest step",
        tooltip: "No time step is longer than this.",
        brief: "Δt ≤ {}",
        off: Some((Value::Number(ENDLESS), "no cap on Δt")),
        ..USUAL
    },
    Setting {
        key: "playback_speed",
        kind: logarithmic(TINY..=ENDLESS, 0.01..=100.0, 0.01),
        unit: Unit::TIME,
        holder: |settings| &mut settings.playback_speed,
        effect: Effect::Session,
        group: Group::Elsewhere,
        placeholder: "SPEED",
        help: "Simulated time per second in the window; inf is as fast as possible. A flow on another time scale starts at a power of ten that suits it",
        label: "Speed",
        tooltip: "The simulated time that passes in a second, if the solver can keep up.",
        brief: "speed {}",
        off: Some((Value::Number(ENDLESS), "full speed")),
        ..USUAL
    },
];

/// Settings of other solvers, for which the nearest name here would mislead. `{key}` names a setting.
pub const MISTAKEN: &[(&[&str], &str)] = &[
    (
        &["dt", "time_step", "timestep", "delta_t", "step_size"],
        "there is no fixed time step: it follows the flow; {cfl} scales it, and {max_step} caps it",
    ),
    (&["steps", "num_steps", "iterations"], "a run ends at a time, not after a count of steps: give {end_time}"),
    (
        &["resolution", "grid", "mesh", "nx", "ny", "nz"],
        "the mesh is set by {cells}, with N+1 nodes a cell along each axis for {degree} N",
    ),
    (&["order"], "the order in space is {degree} plus one, and that in time is {time_order}"),
    (&["density", "rho", "mu"], "the density is 1: give the kinematic viscosity μ/ρ as {viscosity}"),
];
