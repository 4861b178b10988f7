//! Classes and their sheets, the attempts that students make, and the grades that follow.

pub mod attempts;
pub mod classes;
pub mod grades;
pub mod roster;
