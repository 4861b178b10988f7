//! The errors that stand for each cause that a case names. The cases give no kind, so these are model-labelled.

use ardoise_engine::Error;
use ardoise_engine::ErrorKind::{self, Limit, Request, Script, Untrusted};

/// A cause, its kind, and words of which the message holds one, since most causes are of the same kind.
const CAUSES: &[(&str, ErrorKind, &[&str])] = &[
    ("aborted", Script, &["aborted:"]),
    ("bad variable name", Script, &["is not a name"]),
    ("condition has no relation", Script, &["has no relation"]),
    ("continue outside a loop", Script, &["is outside any loop"]),
    ("depth limit", Limit, &["calls nest more than", "files are read more than"]),
    ("directory not empty", Script, &["is not empty"]),
    ("division by zero", Script, &["division by zero"]),
    ("empty list", Script, &["no offset 0 among 0"]),
    ("file name contains '..'", Script, &["it holds `..`"]),
    ("float literal out of range", Script, &["malformed or too large"]),
    ("function already defined", Script, &["is already defined"]),
    ("function declared twice", Script, &["is declared twice"]),
    ("function is not extern", Script, &["has no `extern function"]),
    ("integer literal out of range", Script, &["is too large"]),
    ("keyword 'of' is missing", Script, &["`of` is missing"]),
    ("label not found", Script, &["has no label"]),
    ("line break in URL", Script, &["cannot hold a line break"]),
    ("loop end without a loop", Script, &["ends no `!for`"]),
    ("loop step is 0", Script, &["step of the loop is 0"]),
    ("malformed !append", Script, &["write `!append"]),
    ("malformed !for", Script, &["write `!for"]),
    ("malformed !replace", Script, &["write `!replace"]),
    ("malformed arguments", Script, &["is missing: write", "is malformed: write"]),
    ("needs a trusted module", Untrusted, &["to trust this module"]),
    ("negative count", Script, &["a number from 0 up"]),
    ("no extern main", Script, &["has no `extern function main`"]),
    ("no such directory", Script, &["there is no folder"]),
    ("no such file", Script, &["there is no file"]),
    ("no such file", Request, &["there is no CONFIG file"]),
    ("no such record", Script, &["has no record"]),
    ("not a boolean", Script, &["expected t or f"]),
    ("not a date stamp", Script, &["expected a date stamp"]),
    ("not a list or structure", Script, &["expected a LIST or a STRUCT"]),
    ("not a template", Request, &["is not a template"]),
    ("not an INT variable", Script, &["expected an INT variable"]),
    ("not an integer", Script, &["expected an INT,"]),
    ("offset out of range", Script, &["there is no offset"]),
    ("path leaves the module", Script, &["leaves the module"]),
    ("pragma after a function", Script, &["found the reserved word `use`"]),
    ("property exists", Script, &["already has a field"]),
    ("reads nested too deeply", Limit, &["files are read more than"]),
    ("reserved word", Script, &["found the reserved word"]),
    ("stopped by !debug", Script, &["stopped by !debug"]),
    ("too many jumps", Limit, &["is a loop endless"]),
    ("types differ", Script, &["expected another"]),
    ("unbalanced brackets", Script, &["is not closed", "do not match"]),
    ("unclosed bracket", Script, &["is not closed by a `]`"]),
    ("unclosed string", Script, &["string is not closed"]),
    ("undefined variable", Script, &["there is no variable"]),
    (
        "unknown command or program",
        Script,
        &["is not a command", "is not a program", "only gives a value", "gives no value"],
    ),
    ("unknown function", Script, &["there is no function"]),
    ("unknown library function", Script, &["no library function"]),
    ("unknown unit name", Script, &["no `use url` names"]),
    ("unmatched closing bracket", Script, &["closes no call"]),
    ("wrong number of arguments", Script, &["argument(s), not"]),
];

pub fn explains(cause: &str, error: &Error) -> bool {
    CAUSES.iter().any(|(known, kind, words)| {
        *known == cause && *kind == error.kind() && words.iter().any(|words| error.message().contains(words))
    })
}
