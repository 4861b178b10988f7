//! The small programs of `!exec` that are built in, and start no process.

use crate::error::Result;
use crate::math::units;
use crate::wims::machine::Machine;

/// Takes the text after the program's name, and gives what the program prints.
pub(super) type Helper = fn(&mut Machine<'_>, &str) -> Result<String>;

pub(super) fn named(name: &str) -> Option<Helper> {
    Some(match name {
        "canvasdraw" => super::canvas::canvasdraw,
        "units-filter" => |machine, text| Ok(units::filter(text, &machine.value("units_option"))),
        _ => return None,
    })
}
