//! Numbers and formulas.

pub(crate) mod eval;
pub(crate) mod htmlmath;
pub(crate) mod levels;
pub(crate) mod mathml;
pub(crate) mod number;
pub(crate) mod random;
pub(crate) mod rawmath;
pub(crate) mod roots;
pub(crate) mod scan;
pub(crate) mod symbols;
pub(crate) mod texmath;
pub(crate) mod units;
