//! Turns a seed into the bytes that a generator consumes.

use rand_core::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Enough that a generator seldom runs dry, which would make the rest of its program dull.
const BYTES_PER_STATEMENT: usize = 256;

/// The bytes for the program with this seed and about `size` statements.
pub fn entropy(seed: u64, size: usize) -> Vec<u8> {
    let mut bytes: Vec<u8> = vec![0; (size + 16) * BYTES_PER_STATEMENT];
    Xoshiro256PlusPlus::seed_from_u64(seed).fill_bytes(&mut bytes);
    bytes
}

/// The bytes for program number `index` of a campaign. Neighbouring seeds share no program.
pub fn numbered_entropy(seed: u64, index: u64, size: usize) -> Vec<u8> {
    entropy(seed ^ index.rotate_left(32), size)
}
