//! Fetching the next block's memory while this block is computed.
//!
//! A large mesh does not fit in the caches. Asked for all at once, its memory would stall the processor nearly as long as
//! if it were read. So each tensor product asks for a little of it, and the two overlap.

use super::space::MAX_WAVENUMBERS;
use crate::dg::simd::{CACHE_LINE, Isa};
use std::cell::RefCell;

/// No other instruction set here can fetch ahead.
const CAN_FETCH: bool = cfg!(target_arch = "x86_64");
/// Room for the tables of each wave and the vectors of each unknown, so that a step does not allocate.
const REGIONS: usize = 6 * MAX_WAVENUMBERS;

/// Neighbouring cache lines. Their address is only a hint, so it need not be valid.
struct Region {
    address: usize,
    lines: usize,
}

/// What has yet to be asked for.
pub struct Upcoming(RefCell<Vec<Region>>);

impl Upcoming {
    pub fn new() -> Self {
        Self(RefCell::new(Vec::with_capacity(REGIONS)))
    }

    pub fn clear(&self) {
        self.0.borrow_mut().clear();
    }

    /// Notes that `count` values from `first` on will be needed. What is noted last is fetched first.
    pub fn note<T>(&self, first: *const T, count: usize) {
        if CAN_FETCH {
            let lines = (count * size_of::<T>()).div_ceil(CACHE_LINE);
            self.0.borrow_mut().push(Region { address: first.addr(), lines });
        }
    }

    /// Asks for as much as arrives during a tensor product of so many `bytes`, which is half as much again.
    #[inline(always)]
    pub fn fetch_during(&self, isa: impl Isa, bytes: usize) {
        if !CAN_FETCH {
            return;
        }
        let mut wanted = (bytes + bytes / 2).div_ceil(CACHE_LINE);
        let mut regions = self.0.borrow_mut();
        while wanted > 0
            && let Some(region) = regions.last_mut()
        {
            let lines = wanted.min(region.lines);
            isa.prefetch(std::ptr::without_provenance::<u8>(region.address), lines * CACHE_LINE);
            region.address += lines * CACHE_LINE;
            region.lines -= lines;
            wanted -= lines;
            if region.lines == 0 {
                regions.pop();
            }
        }
    }
}
