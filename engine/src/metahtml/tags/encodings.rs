//! Base64 and `crypt`.

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;

use super::{Builtin, function, nothing};
use crate::error::Result;
use crate::metahtml::machine::{Machine, Values, is_true};
use crate::metahtml::variables::{Variable, parse_number};
use crate::text::des;
use crate::text::inert::{mark, plain};

pub(super) const TAGS: &[Builtin] = &[
    function("base64decode", &[], decode),
    function("base64encode", &["shortlines"], encode),
    function("unix::crypt", &[], crypt),
    function("encrypted-password", &[], crypt),
];

fn decode(machine: &mut Machine<'_, '_>, values: &Values) -> Result<String> {
    let digits = values.at(0).bytes().take_while(|&byte| byte != b'=');
    let mut digits: Vec<u8> = digits.filter(|byte| byte.is_ascii_alphanumeric() || b"+/".contains(byte)).collect();
    // Whole groups need no padding, and let the last digit have spare bits.
    let length = digits.len() * 3 / 4;
    digits.resize(digits.len().next_multiple_of(4), b'A');
    let mut bytes = BASE64.decode(digits).unwrap_or_default();
    bytes.truncate(length);
    // A learner may have typed the digits, and nothing in them shows it.
    let text = mark(&String::from_utf8_lossy(&bytes));
    match values.at(1) {
        "" => Ok(text),
        name => nothing(machine.replace(name, Some(Variable { items: vec![text], bytes: Some(bytes) }))),
    }
}

fn encode(machine: &mut Machine<'_, '_>, values: &Values) -> Result<String> {
    let bytes = machine.variable(values.at(0)).and_then(|variable| variable.bytes.clone());
    let bytes = bytes.unwrap_or_else(|| plain(&machine.get(values.at(0))).into_owned().into_bytes());
    let width = values.keyword("shortlines").filter(|width| is_true(width));
    let width = width.map(|width| parse_number(width).filter(|width| *width >= 1.0).map_or(64, |width| width as usize));
    let lines = bytes.chunks(width.map_or(usize::MAX, |width| width.div_ceil(4) * 3));
    Ok(lines.map(|line| BASE64.encode(line)).collect::<Vec<_>>().join("\n"))
}

/// A salt that DES cannot use gives nothing.
fn crypt(machine: &mut Machine<'_, '_>, values: &Values) -> Result<String> {
    let salt = if values.at(1).is_empty() { "cd" } else { values.at(1) };
    let mut hashes = String::new();
    for piece in plain(values.at(0)).as_bytes().chunks(8) {
        machine.runtime.budget.check_time()?;
        hashes.extend(des::crypt(piece, salt));
    }
    Ok(hashes)
}
