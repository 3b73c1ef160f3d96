//! What a run would cost, so that one too large is refused before anything is allocated.

use super::engine::Plan;
use super::scheme::Scheme;
use crate::case::{Case, InputError, memory};
use crate::dg::Mesh;
use crate::linear::gmres::restart_length;
use crate::linear::nodal::Nodal;
use crate::linear::space::Shape;
use crate::linear::waves;
use crate::physics::Solver;

const LEAST_BYTES_A_NODE: f64 = 128.0;

/// Refuses a mesh that the machine cannot hold.
pub fn check(case: &Case) -> Result<(), InputError> {
    let mesh = case.mesh().upright();
    let cells: Vec<String> = mesh.axes().map(|axis| mesh.cells[axis].to_string()).collect();
    let what = format!("a mesh of {} cells at N = {}", cells.join("×"), mesh.degree);
    // The sizes of such a mesh would overflow, as they soon do with the 32-bit addresses of a browser.
    let nodes: f64 = mesh.axes().map(|axis| (mesh.cells[axis] * (mesh.degree + 1)) as f64).product();
    let least_bytes = nodes * LEAST_BYTES_A_NODE;
    memory::require(&what, if least_bytes > usize::MAX as f64 { least_bytes } else { run_bytes(case, &mesh) })
}

/// An upper estimate of the bytes that a run takes at its peak.
fn run_bytes(case: &Case, mesh: &Mesh) -> f64 {
    let solver = case.settings.solver;
    let is_forced = case.force.is_some();
    let equations: Vec<_> = case.equations().collect();
    let sizes = if solver == Solver::Gmres { Nodal::sizes_of(mesh) } else { waves::sizes_of(mesh) };
    let scheme = Scheme::new(&case.settings.parameters, mesh, [true; 3]);
    let plan = Plan::new(mesh, &sizes, &equations, &scheme, is_forced);

    let nodes = mesh.node_count() as f64;
    let vectors = sizes.directions(Shape::Polar).len() + sizes.directions(Shape::Axial).len();
    // The initial velocity and the errors are evaluated on up to N+4 points an axis.
    let richer = ((sizes.nodes + 3) as f64 / sizes.nodes as f64).powi(mesh.dimensions() as i32);
    let nodal = nodes * ((vectors * (1 + equations.len()) + 6 + 20 * usize::from(is_forced)) as f64 + 2.0 * richer);
    // Walls, solids and a fringe may hold a third of the nodes, each with about 60 numbers a field.
    let nodal = nodal + if case.boundaries.is_empty() { 0.0 } else { 20.0 * nodes * equations.len() as f64 };
    let quads = 2 * plan.values() + plan.work() + 4 * sizes.groups() * plan.slots();
    let space = match solver {
        Solver::Gmres => 4.0 * sizes.amplitudes as f64 * (restart_length(4 * sizes.amplitudes) + 24) as f64,
        Solver::Auto => {
            let cell_scratch = 8 * plan.pairs() * rayon::current_num_threads().min(sizes.groups());
            (sizes.wavenumbers * (5 * sizes.amplitudes + 80)) as f64 + nodes / sizes.modes as f64 * cell_scratch as f64
        }
    };
    (nodal + 4.0 * sizes.wavenumbers as f64 * quads as f64 + space) * size_of::<f64>() as f64
}
