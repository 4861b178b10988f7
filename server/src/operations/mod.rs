//! Running a site, and the wiring of the whole service.

pub mod backup;
pub mod demo;
pub mod doctor;
pub mod hosting;
pub mod housekeeping;
mod jobs;
pub mod metrics;
pub mod service;
