//! Complex values that fill one cache line each, so that no register is loaded from two.

use super::arithmetic::Complex;
use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};
use std::ops::{Deref, DerefMut};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Aligned(Complex);

#[derive(Default)]
pub struct Buffer(Vec<Aligned>);

impl Buffer {
    pub fn zeros(length: usize) -> Self {
        Self(vec![Aligned::zeroed(); length])
    }
}

impl Deref for Buffer {
    type Target = [Complex];

    fn deref(&self) -> &[Complex] {
        cast_slice(&self.0)
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [Complex] {
        cast_slice_mut(&mut self.0)
    }
}
