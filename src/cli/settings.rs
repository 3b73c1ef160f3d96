//! The flags that override a case's settings.

use crate::case::{Case, InputError};
use crate::export::source::Source;
use std::path::Path;

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Settings")]
pub struct Overrides {
    /// Polynomial degree, 0 to 7
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    degree: Option<String>,
    /// Cells on every axis that the flow depends on, or on each as in 48,48,4
    #[arg(long, allow_hyphen_values = true)]
    cells: Option<String>,
    /// Kinematic viscosity
    #[arg(long, value_name = "NU", allow_hyphen_values = true)]
    viscosity: Option<String>,
    /// Adds the artificial viscosity h/RE; inf turns it off
    #[arg(long, value_name = "RE", allow_hyphen_values = true)]
    mesh_reynolds: Option<String>,
    /// Courant number
    #[arg(long, value_name = "C", allow_hyphen_values = true)]
    cfl: Option<String>,
    /// Simulated time at which to stop
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    end_time: Option<String>,
    /// Order of the IMEX scheme
    #[arg(long, value_name = "1|2|3", allow_hyphen_values = true)]
    time_order: Option<String>,
    /// This project's variant of the method, or the paper's
    #[arg(long, value_name = "default|published")]
    variant: Option<String>,
    /// Strength of the damping of grid noise; 0 turns it off
    #[arg(long, alias = "stabilization", value_name = "S", allow_hyphen_values = true)]
    stabilisation: Option<String>,
    /// Direct solves, or the paper's matrix-free GMRES
    #[arg(long, value_name = "auto|gmres")]
    solver: Option<String>,
    /// Solver threads [default: one for each core]
    #[arg(long, value_name = "K", allow_hyphen_values = true)]
    threads: Option<String>,
    /// Incompatible puts the stabilisation outside the curl, which breaks div ω = 0
    #[arg(long, value_name = "compatible|incompatible")]
    dissipation: Option<String>,
    /// Start from sampled vorticity, which is not a discrete curl
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    unprepared: Option<String>,
    /// Skip the planar reduction
    #[arg(long = "full-3d", value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    full_3d: Option<String>,
    /// Cap on the time step, for a fluid at rest
    #[arg(long, value_name = "DT", allow_hyphen_values = true)]
    max_step: Option<String>,
    /// Simulated time per second in the window; inf is as fast as possible
    #[arg(long, value_name = "SPEED", allow_hyphen_values = true)]
    playback_speed: Option<String>,
}

impl Overrides {
    /// The flags that were given, with their values.
    pub fn given(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let flags = [
            ("degree", &self.degree),
            ("cells", &self.cells),
            ("viscosity", &self.viscosity),
            ("mesh-reynolds", &self.mesh_reynolds),
            ("cfl", &self.cfl),
            ("end-time", &self.end_time),
            ("time-order", &self.time_order),
            ("variant", &self.variant),
            ("stabilisation", &self.stabilisation),
            ("solver", &self.solver),
            ("threads", &self.threads),
            ("dissipation", &self.dissipation),
            ("unprepared", &self.unprepared),
            ("full-3d", &self.full_3d),
            ("max-step", &self.max_step),
            ("playback-speed", &self.playback_speed),
        ];
        flags.into_iter().filter_map(|(flag, value)| Some((flag, value.as_deref()?)))
    }

    fn apply(&self, case: &mut Case) -> Result<(), InputError> {
        self.given().try_for_each(|(flag, value)| {
            case.set_setting(flag, value).map_err(|message| InputError::new(format!("--{flag}: {message}")))
        })
    }

    /// Opens a preset, case file or checkpoint with these settings on top.
    pub fn open(&self, name: &Path) -> Result<Source, InputError> {
        let mut source = Source::open(name)?;
        self.apply(&mut source.case)?;
        let (start, end) = (source.start_time(), source.case.settings.end_time);
        if self.end_time.is_some() && end < start {
            return Err(InputError::new(format!(
                "--end-time: the checkpoint is already at t = {start}, which is after {end}"
            )));
        }
        crate::flow::memory::check(&source.case)?;
        Ok(source)
    }
}
