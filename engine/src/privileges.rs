//! Finding the commands of a script that need trust.

use crate::text::lists::split_name;

/// What a privileged command needs. Each is a field of [`Grants`](crate::Grants).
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
