//! The pages of classes, sheets, exams and grades.

mod attempts;
mod grades;
mod members;
mod terms;

pub use attempts::*;
pub use grades::*;
pub use members::*;
pub use terms::*;

pub struct Person {
    pub id: i64,
    pub name: String,
    pub login: String,
}
