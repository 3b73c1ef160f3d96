//! What a run would cost, so that one too large is refused before anything is allocated.

use super::tableau::MAX_STAGES;
use crate::case::{Case, InputError, memory};
use crate::dg::{Dual, Mesh, Primal};
use crate::linear::gmres::restart_length;
use crate::linear::wave::Sizes;
use crate::linear::waves::wave_count;
use crate::physics::{Dissipation, Solver};

/// Refuses a mesh that the machine cannot hold.
pub fn check(case: &Case) -> Result<(), InputError> {
    let (mesh, settings) = (case.mesh(), &case.settings);
    let cells: Vec<String> = mesh.cells[..mesh.dimensions()].iter().map(usize::to_string).collect();
    let what = format!("a mesh of {} cells at N = {}", cells.join("×"), mesh.degree);
    memory::require(&what, run_bytes(&mesh, settings.solver, settings.parameters.dissipation))
}

/// An upper estimate of the bytes that a run on `mesh` takes at its peak.
fn run_bytes(mesh: &Mesh, solver: Solver, dissipation: Dissipation) -> f64 {
    let sizes = Sizes::new(mesh);
    let nodes: f64 = mesh.shape().iter().map(|&count| count as f64).product();
    let (primal, dual) = (mesh.components::<Primal>().len() as f64, mesh.components::<Dual>().len() as f64);
    // The initial velocity and the errors are evaluated on up to N+4 points an axis.
    let richer = ((sizes.nodes + 3) as f64 / sizes.nodes as f64).powi(mesh.dimensions() as i32);
    let nodal = nodes * (3.0 * primal + 2.0 * dual + 2.0 + 2.0 * richer);
    let engine = match solver {
        Solver::Gmres => nodes * (primal + dual) * (restart_length((nodes * dual) as usize) + 12) as f64,
        Solver::Auto => {
            let remainders = if dissipation == Dissipation::Incompatible { MAX_STAGES } else { 0 };
            let state = (2 + remainders) * sizes.vorticity + (1 + MAX_STAGES) * sizes.amplitudes;
            let tiles = 4 * sizes.groups * sizes.slots();
            let tables = 5 * sizes.amplitudes + 80;
            let cell_scratch = 8 * sizes.slots().div_ceil(2) * rayon::current_num_threads().min(sizes.groups);
            wave_count(mesh.cells) as f64 * (4 * (state + tiles) + tables) as f64
                + nodes / sizes.modes as f64 * cell_scratch as f64
        }
    };
    (nodal + engine) * size_of::<f64>() as f64
}
