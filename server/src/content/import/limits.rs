//! What one import may hold.

const MOST_ENTRIES: usize = 300_000;
pub const LARGEST_FILE: u64 = 32 << 20;
pub const LARGEST_MODULE: u64 = 256 << 20;
pub const LARGEST_ARCHIVE: u64 = 2 << 30;

pub fn check_entries(count: usize) -> anyhow::Result<()> {
    anyhow::ensure!(count <= MOST_ENTRIES, "it holds more than {MOST_ENTRIES} files and folders");
    Ok(())
}
