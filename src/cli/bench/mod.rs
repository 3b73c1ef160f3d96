//! `spdg bench` times the kernels and the presets.

mod fft;
mod timing;

use super::terminal::{on_threads, print};
use crate::case::boundary::SolidEdit;
use crate::case::{Case, presets};
use crate::dg::simd::{Isa, Quad, instruction_set, vectorised, with_best_isa};
use crate::dg::{Field, Mesh, Operators, Primal};
use crate::export::history::Row;
use crate::flow::{Simulation, State, Watch, thread_pool};
use crate::linear::tensor::{WITHIN, tensor_product};
use anyhow::{Result, ensure};
use std::hint::black_box;
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
use std::time::{Duration, Instant};
use timing::{PARTS, PATIENCE, one_part};

const ROUNDS: usize = 25;

#[derive(clap::Args)]
pub struct Arguments {
    /// Time only what the window needs
    #[cfg(feature = "gui")]
    #[arg(long)]
    window: bool,
    /// Time only the Fourier transform over the cells, beside that of rustfft
    #[arg(long)]
    fft: bool,
    /// Time only what buoyancy and rotation add to a step
    #[arg(long)]
    terms: bool,
    /// Time only what sides and solids cost
    #[arg(long)]
    solids: bool,
    /// Time only how the cost of a step grows with the mesh
    #[arg(long)]
    growth: bool,
}

fn fastest(mut part: impl FnMut() -> Result<f64>) -> Result<f64> {
    (0..PARTS).try_fold(f64::INFINITY, |best, _| Ok(best.min(part()?)))
}

fn seconds<T>(mut work: impl FnMut() -> Result<T>) -> Result<f64> {
    fastest(|| one_part(&mut work))
}

/// The seconds for each of the `repeats` that `work` does on every thread at once.
fn on_every_thread(repeats: usize, work: impl Fn(usize) + Sync) -> Result<f64> {
    Ok(seconds(|| Ok(rayon::broadcast(|_| work(repeats))))? / (repeats * rayon::current_num_threads()) as f64)
}

/// GFLOP/s of nothing but independent fused multiply-adds.
fn peak(isa: impl Isa) -> Result<f64> {
    let chains = |repeats: usize| {
        vectorised!(isa, {
            let mut sums = black_box([Quad::ZERO; 12]);
            let term = black_box(isa.splat(1e-3));
            for _ in 0..repeats {
                for sum in &mut sums {
                    *sum = isa.mul_add(*sum, term, term);
                }
            }
            black_box(sums);
        })
    };
    Ok(12.0 * 8.0 / on_every_thread(1 << 20, chains)? / 1e9)
}

fn kernels(isa: impl Isa) -> Result<()> {
    let peak = peak(isa)?;
    print(format!(
        "{} threads, {}; measured FMA peak of four lanes {peak:.1} GFLOP/s\n",
        rayon::current_num_threads(),
        instruction_set()
    ))?;
    print("Kernel                                 N   M unknowns/s   GFLOP/s   of peak")?;
    for degree in [2usize, 4, 7] {
        let nodes = degree + 1;
        let row = |name: &str, rate: f64, flops: usize| {
            let gigaflops = rate * flops as f64 / 1e9;
            print(format!(
                "{name:<38} {degree} {:>14.0} {gigaflops:>9.1} {:>8.0}%",
                rate / 1e6,
                100.0 * gigaflops / peak
            ))
        };
        let identity = std::array::from_fn(|k| std::array::from_fn(|l| f64::from(k == l)));
        let products = |repeats: usize| {
            let mut values = vec![isa.splat(1.0); nodes.pow(3)];
            (0..repeats).for_each(|_| {
                tensor_product::<WITHIN>(isa, nodes, &[black_box(&identity); 3], &[Quad::ZERO; 3], &mut values)
            });
        };
        row(
            "tensor product of a block (the step)",
            (4 * nodes.pow(3)) as f64 / on_every_thread(2000, products)?,
            3 * 2 * nodes,
        )?;

        let mesh = Mesh::cube(degree, 45usize.div_ceil(nodes), 1.0);
        let mut operators = Operators::new(&mesh);
        let field = Field::<Primal>::random(&mesh, 1);
        let mut curl = Field::zeros(&mesh);
        let time = seconds(|| {
            operators.curl_into(&field, &mut curl);
            Ok(())
        })?;
        row("nodal curl (diagnostics and GMRES)", mesh.unknowns() as f64 / time, 2 * 3 * 4 * nodes)?;
    }
    Ok(())
}

fn case(preset: &str, settings: &str) -> Result<Case> {
    let mut case = presets::load(preset)?;
    for (key, value) in settings.split_whitespace().filter_map(|setting| setting.split_once('=')) {
        case.set_setting(key, value).map_err(anyhow::Error::msg)?;
    }
    Ok(case)
}

/// A simulation on threads of its own, whose steps are taken again and again from an early state.
struct Treadmill {
    pool: rayon::ThreadPool,
    simulation: Simulation,
    early: State,
    set_up_seconds: f64,
    /// The case, if each step is to be followed by a row of its history.
    recorded: Option<Case>,
}

impl Treadmill {
    fn new(case: &Case) -> Result<Self> {
        let pool = thread_pool(case.settings.threads).build()?;
        let started = Instant::now();
        let (mut simulation, _) = pool.install(|| Simulation::start(case, &Watch::default()))?;
        let set_up_seconds = started.elapsed().as_secs_f64();
        let warm_up = Instant::now();
        while simulation.progress().steps < 20 && warm_up.elapsed() < PATIENCE {
            pool.install(|| simulation.step(f64::INFINITY))?;
        }
        Ok(Self { pool, early: simulation.state(), simulation, set_up_seconds, recorded: None })
    }

    /// The seconds of a step, over one part of a measurement.
    fn step_seconds(&mut self) -> Result<f64> {
        self.pool.install(|| {
            ensure!(self.simulation.restore(&self.early), "the state does not fit its own simulation");
            one_part(|| {
                self.simulation.step(f64::INFINITY)?;
                Ok(self.recorded.as_ref().map(|case| Row::measure(case, &mut self.simulation)).transpose()?)
            })
        })
    }
}

/// The cost of a step of one case over that of another.
fn cost_ratio(cases: &[Case; 2], rounds: usize) -> Result<f64> {
    in_turns([Treadmill::new(&cases[0])?, Treadmill::new(&cases[1])?], rounds)
}

/// They take turns, so that a busy spell slows both, and the median counts.
fn in_turns([mut first, mut second]: [Treadmill; 2], rounds: usize) -> Result<f64> {
    let ratios = (0..rounds).map(|_| Ok(first.step_seconds()? / second.step_seconds()?));
    let mut ratios = ratios.collect::<Result<Vec<f64>>>()?;
    ratios.sort_by(f64::total_cmp);
    Ok(ratios[rounds / 2])
}

fn steps() -> Result<()> {
    print("\nCase                                             unknowns   set-up, s    steps/s")?;
    let sizes =
        ["degree=2 cells=15", "degree=2 cells=16", "degree=3 cells=11", "degree=3 cells=12", "degree=4 cells=10"];
    let presets = presets::PRESETS
        .iter()
        .map(|(name, _)| (*name, ""))
        .filter(|(name, _)| !name.starts_with("paper-") && *name != "still-fluid");
    for (preset, settings) in presets.chain(sizes.map(|settings| ("taylor-green-3d", settings))) {
        let case = case(preset, settings)?;
        let mut treadmill = Treadmill::new(&case)?;
        let set_up = treadmill.set_up_seconds;
        let step = fastest(|| treadmill.step_seconds())?;
        print(format!(
            "{:<46} {:>10} {set_up:>11.3} {:>10.1}",
            format!("{preset} {settings}"),
            case.mesh().unknowns(),
            1.0 / step
        ))?;
    }
    Ok(())
}

fn pair(preset: &str, first: &str, second: &str) -> Result<[Case; 2]> {
    Ok([case(preset, first)?, case(preset, second)?])
}

fn growth() -> Result<()> {
    print("")?;
    for (preset, large, small) in [("shear-layer", "cells=100", "cells=32"), ("taylor-green-3d", "cells=20", "cells=9")]
    {
        let cases = pair(preset, large, small)?;
        let unknowns = cases[0].mesh().unknowns() as f64 / cases[1].mesh().unknowns() as f64;
        print(format!(
            "{preset}, {large} against {small}: {unknowns:.1} times the unknowns, {:.1} times the cost of a step",
            cost_ratio(&cases, ROUNDS)?
        ))?;
    }
    Ok(())
}

fn ratios() -> Result<()> {
    for (preset, prime, smooth) in [("shear-layer", 19, 20), ("shear-layer", 101, 100), ("taylor-green-3d", 19, 20)] {
        let cases = pair(preset, &format!("cells={prime}"), &format!("cells={smooth}"))?;
        let ratio =
            cost_ratio(&cases, ROUNDS / 2)? * cases[1].mesh().unknowns() as f64 / cases[0].mesh().unknowns() as f64;
        print(format!("{preset}: an unknown costs {ratio:.2} times as much at {prime} cells as at {smooth}"))?;
    }
    for preset in ["shear-layer", "taylor-green-3d"] {
        let case = case(preset, "")?;
        let runs = [Treadmill { recorded: Some(case.clone()), ..Treadmill::new(&case)? }, Treadmill::new(&case)?];
        print(format!("{preset}: a row of the history costs {:.2} steps", in_turns(runs, ROUNDS)? - 1.0))?;
    }
    for preset in ["orszag-tang", "dye-mixing"] {
        let mut cases = pair(preset, "", "")?;
        cases[1].initial.truncate(1);
        print(format!("{preset}: a step costs {:.2} steps of the same flow alone", cost_ratio(&cases, ROUNDS)?))?;
    }
    let speed_up = cost_ratio(&pair("taylor-green-3d", "threads=1", "threads=2")?, ROUNDS)?;
    print(format!("taylor-green-3d: two threads are {speed_up:.2} times as fast as one"))?;
    for (preset, settings) in [("shear-layer", "cells=16"), ("taylor-green-3d", "degree=2")] {
        let speed_up = cost_ratio(&pair(preset, &format!("{settings} solver=gmres"), settings)?, 1)?;
        print(format!(
            "{preset} {settings}: {speed_up:.0} times as fast as --solver gmres (no preconditioner, tolerance 1e-13)"
        ))?;
    }
    Ok(())
}

/// The cost of buoyancy beside that of a dye, and of rotation and of a third component beside none.
fn terms() -> Result<()> {
    const PLANE: &str = "[domain]\ncells = 32\n[initial]\nvorticity = 'noise(1, 3)'";
    const BOX: &str = "[domain]\ncells = 9\n[initial]\nstream = ['noise3(1, 1)', 'noise3(2, 1)', 0]";
    const BUOYANCY: &str = "buoyancy = 'sin(x)'\n[settings]\nstratification = 1\nbuoyancy_diffusivity = 0.01";
    const DYE: &str = "dye = 'sin(x)'\n[settings]\ndiffusivity = 0.01";
    print("")?;
    for (flow, what, added, beside) in [
        (PLANE, "buoyancy in the plane", BUOYANCY, DYE),
        (BOX, "buoyancy in 3D", BUOYANCY, DYE),
        (PLANE, "rotation in the plane", "[settings]\nrotation = 1", "[settings]"),
        (BOX, "rotation in 3D", "[settings]\nrotation = 1", "[settings]"),
        (PLANE, "three components on a plane", "[settings]\nthree_components = true", "[settings]"),
        (PLANE, "β", "[settings]\nbeta = 1", "[settings]"),
    ] {
        let with = |lines: &str| Case::parse(&format!("{flow}\n{lines}\nviscosity = 0.01"));
        let ratio = cost_ratio(&[with(added)?, with(beside)?], ROUNDS)?;
        let unit = if beside == DYE { "steps with a dye" } else { "plain steps" };
        print(format!("a step with {what} costs {ratio:.2} {unit}"))?;
    }
    Ok(())
}

/// What sides and solids cost, on one thread.
fn solids() -> Result<()> {
    print("")?;
    for preset in ["cylinder", "cylinder-in-channel", "cavity", "sphere"] {
        let bounded = case(preset, "threads=1")?;
        let mesh = bounded.mesh();
        let [x, y, z] = mesh.cells;
        let periodic = if mesh.planar { "shear-layer" } else { "taylor-green-3d" };
        let plain = case(periodic, &format!("cells={x},{y},{z} viscosity=1e-3 threads=1"))?;
        let ratio = cost_ratio(&[bounded, plain], ROUNDS / 2)?;
        print(format!("{preset}: a step costs {ratio:.2} plain steps on the same mesh, hidden cells included"))?;
    }
    for preset in ["cylinder", "wing"] {
        let mut case = case(preset, "threads=1")?;
        let mut treadmill = Treadmill::new(&case)?;
        let step = fastest(|| treadmill.step_seconds())?;
        let Treadmill { pool, simulation, .. } = &mut treadmill;
        let edit = seconds(|| {
            case.boundaries.edit(&SolidEdit::Move { solid: 0, by: [1e-3, 0.0, 0.0] }).map_err(anyhow::Error::msg)?;
            pool.install(|| simulation.check_boundaries(&case).map(|()| simulation.adopt(&case)))?;
            Ok(())
        })?;
        print(format!("{preset}: moving the solid takes {:.0} ms, or {:.1} steps", 1e3 * edit, edit / step))?;
    }
    Ok(())
}

#[cfg(feature = "gui")]
fn window() -> Result<()> {
    use crate::live::bench::{Throughput, throughput};
    print("")?;
    for (preset, view) in [("shear-layer", "slice"), ("taylor-green-3d", "slice"), ("taylor-green-3d", "3D view")] {
        let Throughput { frames_per_second, steps_per_second, stepping_share } =
            throughput(presets::load(preset)?, view != "slice", Duration::from_secs(3))?;
        print(format!(
            "{preset}, {view}, at full speed: {frames_per_second:.1} frames and {steps_per_second:.0} steps a second, with {:.0}% of the time spent stepping",
            100.0 * stepping_share
        ))?;
    }
    match crate::app::bench::frame_time() {
        Ok(time) => print(format!(
            "The window's own work: {:.2} ms a frame (layout and uploads, median)",
            1e3 * time.as_secs_f64()
        )),
        Err(error) => print(format!("The window's own work was not timed: {error}")),
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    if arguments.fft {
        return with_best_isa!(isa => fft::compare(isa));
    }
    if arguments.growth {
        return on_threads(None, growth);
    }
    if arguments.terms {
        return on_threads(None, terms);
    }
    if arguments.solids {
        return solids();
    }
    #[cfg(feature = "gui")]
    if arguments.window {
        return window();
    }
    on_threads(None, || {
        with_best_isa!(isa => kernels(isa))?;
        steps()?;
        growth()?;
        ratios()?;
        terms()?;
        solids()
    })?;
    #[cfg(feature = "gui")]
    window()?;
    Ok(())
}
