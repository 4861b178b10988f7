//! The engine through its public interface, with a host in memory.

mod oef;
mod scripts;
mod support;
