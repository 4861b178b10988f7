//! What the small programs of `!exec` compute. They know nothing of scripts or variables.

pub(crate) mod calculator;
pub(crate) mod chemeq;
pub(crate) mod crossword;
pub(crate) mod curves;
pub(crate) mod dates;
pub(crate) mod graphviz;
pub(crate) mod numerals;
pub(crate) mod statements;
pub(crate) mod translator;
