//! The pages of classes, sheets, exams and grades.

mod attempts;
mod grades;
mod members;
mod terms;

pub use attempts::*;
pub use grades::*;
pub use members::*;
pub use terms::*;

/// The search and paging of a list.
pub struct Listing {
    /// The list's own page.
    pub address: String,
    /// Tells its fields from those of another list on that page.
    pub prefix: &'static str,
    pub words: String,
    /// How many items there are, before and after the search.
    pub total: usize,
    pub found: usize,
    /// From 1.
    pub page: usize,
    pub pages: usize,
}

pub struct Person {
    pub id: i64,
    pub name: String,
    pub login: String,
}
