//! Documents: lessons made of blocks, which share OEF's definitions, formulas and drawings.

mod blocks;
pub(super) mod inclusion;
pub(super) mod links;
mod page;

pub(super) use self::page::page;
use crate::wims::machine::Machine;
use crate::wims::site::labels::label;

/// A link or a form may send `parm1` and the following ones.
pub(super) const PARAMETER_COUNT: usize = 20;
/// The variables that every block has, each with the script variable that it copies, if any.
pub(super) const GIVEN_NAMES: [(&str, &str); 5] = [
    ("filedir", ""),
    ("class_code", "wims_class"),
    ("user_login", "wims_user"),
    ("user_firstname", "wims_firstname"),
    ("user_lastname", "wims_lastname"),
];

/// One of the engine's own texts, in the module's language.
fn word(machine: &Machine<'_>, key: &str) -> &'static str {
    label(key, machine.runtime.module.language()).unwrap_or_default()
}
