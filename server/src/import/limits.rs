//! What one import may hold.

pub const MOST_ENTRIES: usize = 300_000;
pub const LARGEST_FILE: u64 = 32 << 20;
pub const LARGEST_MODULE: u64 = 256 << 20;
pub const LARGEST_ARCHIVE: u64 = 2 << 30;
