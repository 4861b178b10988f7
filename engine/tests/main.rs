//! The engine through its public interface, with a host in memory.

mod canvas;
mod cpp_sources;
mod documents;
mod findings;
mod helpers;
mod languages;
mod leaks;
mod manuals;
mod oef;
mod oef_definitions;
mod preview;
mod properties;
mod released_api;
mod scripts;
mod support;
mod texmath;
