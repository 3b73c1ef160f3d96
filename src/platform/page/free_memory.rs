//! How much more memory a page or a worker may take.

use super::host;

/// What 32-bit addresses reach, less some room for the program.
const ADDRESSABLE: u64 = 3900 << 20;
const WASM_PAGE_BYTES: u64 = 1 << 16;

/// In bytes. Memory that was taken and freed counts as taken, though it can be used again.
pub fn free_bytes() -> Option<u64> {
    let taken = core::arch::wasm32::memory_size(0) as u64 * WASM_PAGE_BYTES;
    Some(ADDRESSABLE.saturating_sub(taken).min(host::memory_budget() as u64))
}
