//! The three paths of a tensor product, which its kernels are compiled for.

/// It stays in the parity basis.
pub const WITHIN: u8 = 0;
/// It goes from that basis to the nodes.
pub const TO_NODES: u8 = 1;
/// It goes from the nodes to that basis.
pub const FROM_NODES: u8 = 2;
