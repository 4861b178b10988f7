//! Where modules run: worker threads, confined programs, and each school's share of them.

pub mod programs;
pub mod shares;
pub mod throttle;
