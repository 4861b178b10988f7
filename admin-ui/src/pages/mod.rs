//! One view model for each page.

mod catalog;
mod classes;
mod editor;
mod entrance;
mod faults;
mod jobs;
mod lms;
mod player;
mod staff;
mod student;
pub mod teaching;

pub use catalog::*;
pub use classes::*;
pub use editor::*;
pub use entrance::*;
pub use faults::*;
pub use jobs::*;
pub use lms::*;
pub use player::*;
pub use staff::*;
pub use student::*;

/// Something that a page links to by its number.
pub struct Named {
    pub id: i64,
    pub name: String,
}

/// The search of a list, and the links to its other pages.
pub struct Pager {
    /// The list's own page.
    pub address: String,
    /// Tells its fields from those of another list on that page.
    pub prefix: &'static str,
    /// The module that the list belongs to, if any.
    pub module: String,
    pub words: String,
    /// How many rows this page shows.
    pub rows: usize,
    /// From 1.
    pub page: u32,
    /// Unknown for a list that is read a page at a time.
    pub pages: Option<u32>,
    pub previous: Option<String>,
    pub next: Option<String>,
}

impl Pager {
    /// Whether a search or a page's number keeps some of the list out of sight.
    fn is_narrowed(&self) -> bool {
        !self.words.is_empty() || self.page > 1
    }

    /// Whether the list has nothing at all.
    fn is_empty(&self) -> bool {
        self.rows == 0 && !self.is_narrowed()
    }
}

/// The class that colours a figure: from `heat-0` for nothing to `heat-4` for nearly all.
fn heat(value: &f64, out_of: &f64) -> String {
    format!("heat-{}", (value / out_of * 5.0).clamp(0.0, 4.0) as u8)
}
