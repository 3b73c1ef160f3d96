//! Buoyancy, stratification and rotation, against exact waves, conservation laws and linear theory.

use crate::Desk;
use ndarray::{Array3, Axis};

/// Each is exact at any amplitude. The largest value of each of its fields is at least `size`.
struct Wave {
    text: &'static str,
    size: f64,
}

const INTERNAL: Wave = Wave {
    size: 0.2,
    text: "
        [initial]
        velocity = ['0.2*sin(x + 2*y)', '-0.1*sin(x + 2*y)']
        buoyancy = '0.2*sqrt(5)*cos(x + 2*y)'
        [exact]
        velocity = ['0.2*sin(x + 2*y - 2*t/sqrt(5))', '-0.1*sin(x + 2*y - 2*t/sqrt(5))']
        buoyancy = '0.2*sqrt(5)*cos(x + 2*y - 2*t/sqrt(5))'
        [settings]
        stratification = 4",
};
const ROSSBY: Wave = Wave {
    size: 0.2,
    text: "
        [initial]
        velocity = ['0.2*sin(x + 2*y)', '-0.1*sin(x + 2*y)']
        [exact]
        velocity = ['0.2*sin(x + 2*y + 0.6*t)', '-0.1*sin(x + 2*y + 0.6*t)']
        [settings]
        beta = 3",
};
const INERTIAL: Wave = Wave {
    size: 1.0,
    text: "
        [initial]
        velocity = ['cos(z)', 'sin(z)', 0]
        [exact]
        velocity = ['cos(z - t)', 'sin(z - t)', 0]
        [settings]
        rotation = 0.5",
};

/// Runs the case of this `text` into the folder "o".
fn run(text: &str, flags: &str) -> Desk {
    let desk = Desk::new();
    desk.write("case.toml", text);
    desk.ok(&format!("run case.toml {flags} --out o"));
    desk
}

fn reference(flow: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/reference/{flow}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap()
}

impl Wave {
    /// The largest error of the velocity or the buoyancy at the end, as a share of the wave.
    fn error(&self, flags: &str) -> f64 {
        let desk = run(self.text, &format!("--record-every 0 {flags}"));
        assert!(largest(desk.column("o", "div_velocity")) < 1e-12);
        let errors = &desk.summary("o")["errors"];
        largest(["velocity_max", "buoyancy_max"].iter().filter_map(|name| errors[name].as_f64())) / self.size
    }
}

#[test]
fn the_waves_converge_at_every_degree() {
    for (degree, cells) in [(0, 48), (1, 48), (2, 12), (3, 8), (4, 6), (5, 5), (6, 4), (7, 4)] {
        for wave in [INTERNAL, ROSSBY, INERTIAL] {
            let error =
                |cells: usize| wave.error(&format!("--degree {degree} --cells {cells} --end-time 0.5 --max-step 0.01"));
            let [coarse, fine] = [cells, 2 * cells].map(error);
            // On the dual mesh, the order is that of the degree.
            let expected = 0.7 * 2f64.powi(i32::max(degree, 1));
            assert!(
                fine < 0.15 && (coarse > expected * fine || fine < 1e-6),
                "N = {degree}: {coarse}, {fine}\n{}",
                wave.text
            );
        }
    }
}

/// The stabilisation is left out: it belongs to the error in space, and its strength is renewed only once a step.
#[test]
fn every_term_has_each_order_in_time() {
    for flow in ["everything-rotating-3d", "swirling-plane", "beta-plane"] {
        for order in 1..=3 {
            let [long, middle, short] = [0.02, 0.01, 0.005].map(|step| {
                let scheme = format!("--time-order {order} --stabilisation 0 --cfl 0.9 --max-step {step}");
                run(&reference(flow), &format!("--degree 2 --cells 3 --end-time 0.2 --nodes {scheme}"))
                    .array("o/velocity_nodes.npy")
            });
            let seen = (largest(&long - &middle) / largest(&middle - &short)).log2();
            assert!(seen > f64::from(order) - 0.2, "{flow}, order {order}: {seen}");
        }
    }
}

#[test]
fn the_step_follows_the_waves_in_any_units() {
    for (length, time) in [(1e5, 1e3), (1e-3, 1e-4)] {
        let text = format!(
            "[constants]\nL = {length:e}\nT = {time:e}\nphase = '(x + 2*y)/L'\n[domain]\nmax = '2*pi*L'\ncells = 9\n\
            [initial]\nvelocity = ['2e-6*L/T*sin(phase)', '-1e-6*L/T*sin(phase)']\n\
            buoyancy = '2e-6*sqrt(5)*L/T^2*cos(phase)'\n\
            [exact]\nvelocity = ['2e-6*L/T*sin(phase - 2*t/T/sqrt(5))', '-1e-6*L/T*sin(phase - 2*t/T/sqrt(5))']\n\
            [settings]\nstratification = '4/T^2'\nend_time = '10*T'"
        );
        let error = run(&text, "").summary("o")["errors"]["velocity_max"].as_f64().unwrap() / (2e-6 * length / time);
        assert!(error < 2e-3, "{length}: {error}");
    }
}

/// The last value of each of these columns.
fn last<const COUNT: usize>(desk: &Desk, folder: &str, columns: [&str; COUNT]) -> [f64; COUNT] {
    columns.map(|column| desk.column(folder, column).pop().unwrap())
}

#[test]
fn both_solvers_give_one_flow_and_all_forms_nearly_so() {
    const MEANS: [&str; 2] = ["energy", "enstrophy"];
    for (flow, flags) in [
        ("everything-rotating-3d", "--degree 2 --cells 3"),
        ("swirling-plane", "--degree 3 --cells 4"),
        ("beta-plane", "--degree 3 --cells 4"),
    ] {
        let means = |more: &str| {
            last(&run(&reference(flow), &format!("--end-time 0.2 --cfl 0.9 --max-step 0.05 {more}")), "o", MEANS)
        };
        let gap = |first: [f64; 2], second: [f64; 2]| largest([0, 1].map(|index| first[index] / second[index] - 1.0));
        let between_solvers = gap(means(flags), means(&format!("{flags} --solver gmres")));
        assert!(between_solvers < 1e-9, "{flow}: {between_solvers}");
        let curl_form = means("--cells 5");
        for form in ["advective", "cleaned"] {
            let between_forms = gap(means(&format!("--cells 5 --form {form}")), curl_form);
            assert!(between_forms < 2e-4, "{flow}, {form}: {between_forms}");
        }
    }
}

#[test]
fn without_dissipation_the_energy_is_kept_ever_better_as_mesh_and_step_shrink() {
    const IDEAL: &str = "--nu 0 --buoyancy-diffusivity 0 --stabilisation 0 --end-time 1 --degree 3";
    for (flow, cells, stratification) in [
        ("stratified", 8, Some(1.0)),
        ("swirling-plane", 8, Some(2.0)),
        ("beta-plane", 8, None),
        ("rotating-3d", 3, None),
    ] {
        let drift = |cells: usize, step: f64| {
            let desk = run(&reference(flow), &format!("{IDEAL} --cells {cells} --max-step {step}"));
            assert!(["div_velocity", "div_vorticity"].iter().all(|name| largest(desk.column("o", name)) < 1e-11));
            let mut energies = desk.column("o", "energy");
            if let Some(stratification) = stratification {
                let variances = desk.column("o", "buoyancy_variance");
                energies
                    .iter_mut()
                    .zip(variances)
                    .for_each(|(energy, variance)| *energy += variance / (2.0 * stratification));
                let means = desk.column("o", "buoyancy_mean");
                assert!(largest(means.iter().map(|mean| mean - means[0])) < 1e-13);
            }
            largest(energies.iter().map(|energy| energy / energies[0] - 1.0))
        };
        let coarse = drift(cells, 0.04);
        let fine = drift(2 * cells, 0.02);
        assert!(coarse < 2e-4 && fine < coarse / 6.0, "{flow}: {coarse}, {fine}");
    }
}

#[test]
fn the_kinetic_energy_that_buoyancy_releases_is_its_flux_and_no_blow_up() {
    let desk = run("[initial]\nbuoyancy = 'cos(x)*(1 + sin(y))'", "--cells 12 --end-time 1.5 --max-step 0.02");
    let [times, flux] = ["time", "buoyancy_flux"].map(|name| desk.column("o", name));
    let released: f64 =
        (1..times.len()).map(|row| (times[row] - times[row - 1]) * (flux[row] + flux[row - 1]) / 2.0).sum();
    let [energy] = last(&desk, "o", ["energy"]);
    assert!(energy > 0.3 && (released / energy - 1.0).abs() < 1e-3, "{released}, {energy}");
    assert_eq!(desk.summary("o")["notices"], serde_json::json!([]));
}

/// The rate at which a faint wave of this `wavenumber` grows from t = 40 to 60, on two layers u = tanh y that are too
/// far apart to feel each other. The stratification is their least Richardson number.
fn growth_rate(wavenumber: f64, stratification: f64) -> f64 {
    let text = format!(
        "[constants]\nk = {wavenumber}\n[domain]\nmin = [0, -24]\nmax = ['2*pi/k', 24]\ncells = [4, 80]\n\
        [initial]\nstream = 'log(cosh(y + 12)) - log(cosh(y - 12)) - y + 1e-8*cos(k*x)*sech(y - 12)^2'\n\
        [settings]\nstratification = {stratification}"
    );
    let desk = run(&text, "--end-time 40 --checkpoint --sample 64 --record-every 0");
    desk.ok("run o/final.spdg --end-time 60 --sample 64 --record-every 0 --out later");
    let across =
        |folder: &str| desk.array(&format!("{folder}/velocity.npy")).index_axis(Axis(0), 1).pow2().sum().sqrt();
    (across("later") / across("o")).ln() / 20.0
}

/// Michalke, On the inviscid instability of the hyperbolic-tangent velocity profile (1964).
#[test]
fn a_shear_layer_grows_at_its_known_rate() {
    let rate = growth_rate(0.4446, 0.0);
    assert!((rate / 0.1897 - 1.0).abs() < 2e-3, "{rate}");
}

/// The wave with k² = ½ is the last to be stabilised.
#[test]
fn a_shear_layer_grows_only_below_a_richardson_number_of_a_quarter() {
    let [below, above] = [0.15, 0.27].map(|richardson| growth_rate(0.5f64.sqrt(), richardson));
    assert!(below > 0.04 && above < 0.0, "{below}, {above}");
}

#[test]
fn a_restart_goes_on_as_if_nothing_had_happened() {
    for (flow, cells) in [("everything-rotating-3d", 3), ("swirling-plane", 6), ("beta-plane", 6)] {
        let flags = format!("--degree 3 --cells {cells} --max-step 0.015625");
        let desk = run(&reference(flow), &format!("{flags} --end-time 0.125 --checkpoint"));
        desk.ok("run o/final.spdg --end-time 0.25 --nodes --out rest");
        desk.ok(&format!("run case.toml {flags} --end-time 0.25 --nodes --out whole"));
        assert!(desk.read("rest/velocity_nodes.npy") == desk.read("whole/velocity_nodes.npy"), "{flow}");
    }
}

#[test]
fn the_exports_hold_the_buoyancy_and_a_pressure_that_balances_it_and_the_rotation() {
    // Both flows are steady: p = sin y holds the layers up, and p = 0.6 cos y keeps the jet straight.
    let layers = run("[initial]\nbuoyancy = 'cos(y)'", "--cells 8 --end-time 0.5 --sample 8 --vtk");
    let jet = run("[initial]\nvelocity = ['sin(y)', 0]", "--rotation 0.3 --cells 8 --end-time 0.5 --sample 8");
    let follows = |desk: &Desk, field: &str, exact: fn(f64) -> f64| {
        let values: Array3<f64> = ndarray_npy::read_npy(desk.path(&format!("o/{field}.npy"))).unwrap();
        let error = |((_, row, _), value): ((usize, usize, usize), &f64)| {
            value - exact((row as f64 + 0.5) * std::f64::consts::TAU / 8.0)
        };
        assert!(largest(values.indexed_iter().map(error)) < 1e-4, "{field}: {values}");
    };
    follows(&layers, "buoyancy", f64::cos);
    follows(&layers, "pressure", f64::sin);
    follows(&jet, "pressure", |y| 0.6 * y.cos());
    assert!(String::from_utf8_lossy(&layers.read("o/final.vtu")).contains("Name=\"buoyancy\""));
}

#[test]
fn beta_is_refused_where_it_has_no_meaning() {
    let desk = Desk::new();
    let error = desk.expect(2, "run abc --beta 1 --out o").1;
    assert!(error.contains("plane"), "{error}");
}
