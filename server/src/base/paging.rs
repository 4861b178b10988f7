//! Searching and paging a long list.

pub const ROWS: i64 = 50;

/// Which rows of a list are wanted.
#[derive(Clone, Copy)]
pub struct Listing<'a> {
    /// What they must hold, in any case.
    pub words: &'a str,
    /// From 1.
    pub page: u32,
}

impl Listing<'_> {
    /// One more than a page is fetched, to know whether another follows.
    pub const LIMIT: i64 = ROWS + 1;

    pub fn offset(self) -> i64 {
        i64::from(self.page.saturating_sub(1)) * ROWS
    }
}
