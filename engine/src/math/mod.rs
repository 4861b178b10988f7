//! Numbers and formulas.

pub(crate) mod eval;
pub(crate) mod mathml;
pub(crate) mod number;
pub(crate) mod random;
