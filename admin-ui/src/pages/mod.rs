//! One view model for each page.

mod catalog;
mod classes;
mod editor;
mod entrance;
mod lms;
mod player;
mod staff;
mod student;
pub mod teaching;

pub use catalog::*;
pub use classes::*;
pub use editor::*;
pub use entrance::*;
pub use lms::*;
pub use player::*;
pub use staff::*;
pub use student::*;

/// Something that a page links to by its number.
pub struct Named {
    pub id: i64,
    pub name: String,
}

/// The class that colours a figure: from `heat-0` for nothing to `heat-4` for nearly all.
fn heat(value: &f64, out_of: &f64) -> String {
    format!("heat-{}", (value / out_of * 5.0).clamp(0.0, 4.0) as u8)
}
