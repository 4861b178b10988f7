//! The engine through its public interface, with a host in memory.

mod languages;
mod manuals;
mod oef;
mod scripts;
mod support;
