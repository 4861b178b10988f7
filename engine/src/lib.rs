//! Runs WIMS teaching modules.
