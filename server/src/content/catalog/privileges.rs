//! The privileged commands, and where a module's scripts use them.

use std::collections::BTreeMap;

use ardoise_engine::Privilege;

use crate::base::caller::Role;

/// Each privilege, the command that it is stored and shown as, and who may grant it.
pub const PRIVILEGES: [(Privilege, &str, Role); 5] = [
    (Privilege::Mail, "mailto", Role::Administrator),
    (Privilege::ListFiles, "listfile", Role::Administrator),
    (Privilege::SetDefinitions, "setdef", Role::Administrator),
    (Privilege::Restart, "restart", Role::Administrator),
    (Privilege::Shell, "mexec", Role::Operator),
];
const LONGEST_EXCERPT: usize = 200;

/// A line that asks for a privilege.
pub struct Use {
    pub privilege: &'static str,
    pub path: String,
    pub line: usize,
    pub text: String,
}

pub fn uses(files: &BTreeMap<String, Vec<u8>>) -> Vec<Use> {
    let mut uses = Vec::new();
    for (path, text) in files.iter().filter_map(|(path, content)| Some((path, str::from_utf8(content).ok()?))) {
        for (line, text) in (1..).zip(text.lines()) {
            let asked = Privilege::in_line(text);
            for (_, privilege, _) in PRIVILEGES.into_iter().filter(|(privilege, ..)| asked.contains(privilege)) {
                uses.push(Use {
                    privilege,
                    path: path.clone(),
                    line,
                    text: text.trim().chars().take(LONGEST_EXCERPT).collect(),
                });
            }
        }
    }
    uses
}
