//! `!texmath`: from calculator syntax to TeX.
//!
//! Exercises compare the result as a string, so even its spaces are WIMS's.

mod parser;
mod printer;
mod product;
mod tree;
mod vocabulary;

use crate::error::Result;

/// A formula that already holds TeX is left as it is.
pub(crate) fn texmath(formula: &str) -> Result<String> {
    if formula.contains(['\\', '{', '}']) {
        return Ok(formula.to_owned());
    }
    let mut source = formula.to_owned();
    source.retain(|c| !c.is_ascii_whitespace());
    if source.contains("**") {
        source = source.replace("**", "^");
    }
    Ok(printer::print(&parser::parse(&source)?, source.len()))
}
