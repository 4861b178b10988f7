//! The engine through its public interface, with a host in memory.

mod findings;
mod languages;
mod manuals;
mod oef;
mod properties;
mod scripts;
mod support;
