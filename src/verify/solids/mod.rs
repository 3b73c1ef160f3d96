//! Benchmarks of walls, solids and streams, against exact and published values.

mod cases;
mod readings;

#[cfg(test)]
mod tests;

use crate::case::Case;
use crate::flow::{Simulation, Watch};
use anyhow::Result;

/// A number with a known value.
pub struct Quantity {
    pub name: &'static str,
    pub published: f64,
    /// The relative error that the finest mesh may have.
    pub tolerance: f64,
}

pub struct Benchmark {
    pub name: &'static str,
    pub source: &'static str,
    case: fn() -> String,
    /// The cells of each run at N = 4, from coarse to fine.
    pub meshes: &'static [&'static str],
    read: fn(&mut Simulation) -> Result<Vec<f64>>,
    pub quantities: &'static [Quantity],
}

impl Benchmark {
    /// The quantities on these `cells`.
    pub fn run(&self, cells: &str) -> Result<Vec<f64>> {
        let mut case = Case::parse(&(self.case)())?;
        case.set_setting("cells", cells).map_err(anyhow::Error::msg)?;
        let (mut simulation, _) = Simulation::start(&case, &Watch::default())?;
        simulation.advance_to(case.settings.end_time)?;
        (self.read)(&mut simulation)
    }
}

impl Quantity {
    pub fn error(&self, computed: f64) -> f64 {
        computed / self.published - 1.0
    }
}

const fn known(name: &'static str, published: f64, tolerance: f64) -> Quantity {
    Quantity { name, published, tolerance }
}

const ARRAYS: &str = "Sangani and Acrivos 1982";
const SPHERES: &str = "Zick and Homsy 1982";
const CONFINED: &str = "Schäfer and Turek 1996, the middle of their range";

pub const BENCHMARKS: &[Benchmark] = &[
    Benchmark {
        name: "channel",
        source: "exact",
        case: cases::channel,
        meshes: &["2,3", "3,6"],
        read: readings::centre_speed,
        quantities: &[known("centre speed", 1.0, 0.001)],
    },
    Benchmark {
        name: "couette",
        source: "exact",
        case: cases::couette,
        meshes: &["8", "16"],
        read: readings::torque,
        quantities: &[known("torque", -4.0 / 3.0 * std::f64::consts::PI, 0.005)],
    },
    Benchmark {
        name: "cylinders-0.1",
        source: ARRAYS,
        case: || cases::cylinders(0.1),
        meshes: &["8", "16"],
        read: readings::array_drag,
        quantities: &[known("F/(νU)", 24.83, 0.008)],
    },
    Benchmark {
        name: "cylinders-0.3",
        source: ARRAYS,
        case: || cases::cylinders(0.3),
        meshes: &["8", "16"],
        read: readings::array_drag,
        quantities: &[known("F/(νU)", 102.90, 0.009)],
    },
    Benchmark {
        name: "spheres-0.064",
        source: SPHERES,
        case: || cases::spheres(0.064),
        meshes: &["4", "7"],
        read: |flow| readings::sphere_drag(flow, 0.064),
        quantities: &[known("F/(6πνaU)", 2.810, 0.05)],
    },
    Benchmark {
        name: "spheres-0.216",
        source: SPHERES,
        case: || cases::spheres(0.216),
        meshes: &["4", "7"],
        read: |flow| readings::sphere_drag(flow, 0.216),
        quantities: &[known("F/(6πνaU)", 7.442, 0.05)],
    },
    Benchmark {
        name: "cavity-100",
        source: "Ghia, Ghia and Shin 1982, at their points",
        case: || cases::cavity(100.0, 15.0),
        meshes: &["12", "24"],
        read: readings::cavity,
        quantities: &[
            known("least u", -0.2109, 0.015),
            known("greatest v", 0.1753, 0.038),
            known("least v", -0.2453, 0.046),
        ],
    },
    Benchmark {
        name: "cavity-1000",
        source: "Botella and Peyret 1998",
        case: || cases::cavity(1000.0, 50.0),
        meshes: &["12", "24"],
        read: readings::cavity,
        quantities: &[
            known("least u", -0.3886, 0.005),
            known("greatest v", 0.3769, 0.014),
            known("least v", -0.5264, 0.014),
        ],
    },
    Benchmark {
        name: "confined-20",
        source: CONFINED,
        case: || cases::confined(0.2, 2.2, 8.0),
        meshes: &["54,10", "107,20"],
        read: readings::drag_and_lift,
        quantities: &[known("drag", 5.58, 0.004), known("lift", 0.0107, 0.55)],
    },
    Benchmark {
        name: "confined-100",
        source: CONFINED,
        case: || cases::confined(1.0, 0.9, 6.0),
        meshes: &["44,20", "66,30", "88,40"],
        read: readings::greatest_loads,
        quantities: &[
            known("greatest drag", 3.23, 0.02),
            known("greatest lift", 1.0, 0.09),
            known("Strouhal", 0.3, 0.017),
        ],
    },
    Benchmark {
        name: "wake-100",
        source: "Behr and others 1995, between slip walls",
        case: cases::wake,
        meshes: &["72,48", "144,96"],
        read: readings::shedding,
        quantities: &[known("mean drag", 1.39, 0.04), known("lift", 0.37, 0.03), known("Strouhal", 0.1655, 0.035)],
    },
    Benchmark {
        name: "rolls",
        source: "Clever and Busse 1974",
        case: cases::rolls,
        meshes: &["8,4", "16,8"],
        read: readings::nusselt_of_layer,
        quantities: &[known("Nusselt", 2.661, 0.001)],
    },
    Benchmark {
        name: "heated-cavity",
        source: "de Vahl Davis 1983",
        case: cases::heated_cavity,
        meshes: &["6", "12", "18"],
        read: readings::nusselt_of_cavity,
        quantities: &[known("Nusselt", 4.519, 0.005), known("greatest u", 34.73, 0.002)],
    },
];
