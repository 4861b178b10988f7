//! Which names a variable may have, and who may set it.

use crate::text::lists::is_name_byte;

const LONGEST_NAME: usize = 63;

#[inline]
pub(crate) fn is_valid(name: &str) -> bool {
    (1..=LONGEST_NAME).contains(&name.len()) && name.bytes().all(is_name_byte)
}

/// The names that a request sets and a script cannot.
pub(crate) fn is_request_name(name: &str) -> bool {
    matches!(
        name,
        "cmd"
            | "empty"
            | "lang"
            | "module"
            | "session"
            | "useropts"
            | "worksheet"
            | "special_parm"
            | "special_parm2"
            | "special_parm3"
            | "special_parm4"
            | "wims_session"
            | "wims_subsession"
            | "wims_window"
    )
}

/// The names that only the site sets.
pub(crate) fn is_internal(name: &str) -> bool {
    name.strip_prefix("wims_").is_some_and(|name| {
        name.starts_with("priv_")
            || matches!(
                name,
                "user"
                    | "realuser"
                    | "firstname"
                    | "lastname"
                    | "email"
                    | "ismanager"
                    | "developer"
                    | "class"
                    | "classname"
                    | "classdir"
                    | "superclass"
                    | "institutionname"
                    | "supervisor"
                    | "supervisormail"
                    | "sheet"
                    | "exo"
                    | "isexam"
                    | "exotrymax"
                    | "scorereg"
                    | "seed"
                    | "seed_repeat"
                    | "seed_score"
                    | "now"
                    | "nowseconds"
                    | "req_time"
                    | "module_start_time"
                    | "session_start_time"
                    | "session_serial"
                    | "home"
                    | "sesdir"
                    | "mode"
                    | "protocol"
                    | "version"
            )
    })
}

/// Whether only the site and the script may set this variable, and for one request.
pub(crate) fn is_reserved(name: &str) -> bool {
    let is_special = is_request_name(name) && !name.starts_with("special_parm");
    is_special || ["wims_", "module_", "httpd_"].iter().any(|family| name.starts_with(family))
}
