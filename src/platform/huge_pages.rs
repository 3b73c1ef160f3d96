//! Large arrays in pages of 2 MiB, which spare the processor most of its address translations.

#![allow(unsafe_code)]

const HUGE_PAGE: usize = 2 << 20;

/// The same as `vec![value; length]`.
pub fn filled<T: Clone>(value: T, length: usize) -> Vec<T> {
    let mut array = Vec::with_capacity(length);
    // The system chooses the size of a page when that is first written.
    let memory = array.spare_capacity_mut().as_ptr_range();
    let start = memory.start.addr().next_multiple_of(HUGE_PAGE);
    let end = memory.end.addr() / HUGE_PAGE * HUGE_PAGE;
    if start < end {
        ask_for_huge_pages(memory.start.with_addr(start).cast(), end - start);
    }
    array.resize(length, value);
    array
}

#[cfg(target_os = "linux")]
fn ask_for_huge_pages(start: *const u8, bytes: usize) {
    // SAFETY: this advice changes neither the contents of memory nor who may use it. A refusal does no harm.
    unsafe { libc::madvise(start.cast_mut().cast(), bytes, libc::MADV_HUGEPAGE) };
}

/// Other systems decide for themselves.
#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages(_start: *const u8, _bytes: usize) {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_array_of_any_length_equals_a_plain_one() {
        for length in [0, 1, HUGE_PAGE / 8, HUGE_PAGE / 2 + 3] {
            assert!(filled(1.5, length) == vec![1.5; length], "{length}");
        }
    }
}
