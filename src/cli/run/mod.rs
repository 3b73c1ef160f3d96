//! `spdg run` computes one flow, and writes its results into a folder.

mod earlier;
mod lock;
mod names;
mod plan;
mod recorded;

pub use lock::FolderLock;
pub use plan::{Arguments, require_folder};

use super::terminal::on_threads;
use anyhow::Result;
use earlier::Earlier;
use plan::Plan;

pub fn run(arguments: &Arguments) -> Result<()> {
    let source = arguments.overrides.open(&arguments.case)?;
    let mut plan = Plan::new(arguments, source)?;
    // A new folder is made, and locked, only once the flow has started: bad input leaves nothing behind.
    let lock = arguments.out.is_dir().then(|| FolderLock::take(&arguments.out)).transpose()?;
    if arguments.resume
        && let Some(resumed) = Earlier::look_in(&arguments.out).resume(&plan.source, plan.snapshots)?
    {
        plan.resume_from(resumed);
    }
    on_threads(plan.source.case.settings.threads, || recorded::run(&plan, lock))
}
