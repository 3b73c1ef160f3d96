//! The step loop allocates nothing. This is a binary of its own because it counts every allocation.

use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};
use std::alloc::System;

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

#[test]
fn a_step_allocates_nothing() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    pool.broadcast(|_| ());
    for (preset, key, value) in [
        ("shear-layer", "variant", "default"),
        ("paper-abc-viscous-n2", "variant", "published"),
        ("taylor-green-3d", "dissipation", "incompatible"),
        ("orszag-tang", "form", "advective"),
        ("dye-mixing", "diffusivity", "0.01"),
        ("kolmogorov", "drag", "0.1"),
    ] {
        let mut case = spdg::Case::preset(preset).unwrap();
        case.set("cells", 6).unwrap();
        case.set(key, value).unwrap();
        pool.install(|| {
            let mut flow = spdg::Flow::new(&case).unwrap();
            (0..3).for_each(|_| flow.step().unwrap());
            let region = Region::new(ALLOCATOR);
            (0..9).for_each(|_| flow.step().unwrap());
            assert_eq!(region.change().allocations + region.change().reallocations, 0, "{preset}");
        });
    }
}
