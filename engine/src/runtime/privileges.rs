//! The commands that need trust.

use crate::text::lists::split_name;

/// What a privileged command needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Privilege {
    /// `!mailto`.
    Mail,
    /// `!listfile`.
    ListFiles,
    /// `!setdef`.
    SetDefinitions,
    /// `!restart`.
    Restart,
    /// `!mexec`, `!sh` and `!perl`.
    Shell,
}

impl Privilege {
    /// The privileges that a line of a WIMS script or of an OEF exercise asks for.
    pub fn in_line(line: &str) -> Vec<Self> {
        let in_script = line.split('!').skip(1).filter(|_| !line.trim_start().starts_with("!!"));
        let in_exercise =
            line.split("wims").skip(1).filter_map(|rest| Some(rest.trim_start().strip_prefix('(')?.trim_start()));
        in_script.chain(in_exercise).filter_map(|command| Self::of(split_name(command).0)).collect()
    }

    fn of(command: &str) -> Option<Self> {
        Some(match command {
            "mailto" => Self::Mail,
            "listfile" | "listfiles" | "filelist" | "ls" | "dir" => Self::ListFiles,
            "setdef" => Self::SetDefinitions,
            "restart" => Self::Restart,
            "mexec" | "sh" | "system" | "perl" => Self::Shell,
            _ => return None,
        })
    }
}

/// The privileges that a module has. The default grants none.
///
/// ```
/// use ardoise_engine::{Grants, Privilege};
///
/// let grants = Grants::from_iter(Privilege::in_line("!mailto head@example.org"));
/// assert!(grants.contains(Privilege::Mail) && !grants.contains(Privilege::Shell));
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Grants(u32);

impl Grants {
    /// Whether the module has this privilege.
    pub fn contains(self, privilege: Privilege) -> bool {
        self.0 & (1 << privilege as u32) != 0
    }
}

impl FromIterator<Privilege> for Grants {
    fn from_iter<I: IntoIterator<Item = Privilege>>(privileges: I) -> Self {
        Self(privileges.into_iter().fold(0, |bits, privilege| bits | (1 << privilege as u32)))
    }
}
