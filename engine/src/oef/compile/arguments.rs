//! The arguments of `\answer`, `\choice` and `\condition`.

use crate::oef::source::Directive;

/// Named arguments may stand anywhere among the others. One that is not there is empty.
#[derive(Debug, Default)]
pub(super) struct Arguments<'d> {
    unnamed: Vec<&'d str>,
    pub(super) type_name: &'d str,
    /// Words with spaces between them.
    pub(super) options: String,
    pub(super) weight: &'d str,
}

impl<'d> Arguments<'d> {
    pub(super) fn of(directive: &'d Directive) -> Self {
        let mut found = Self::default();
        for argument in &directive.arguments {
            let (name, value) = argument.text.split_once('=').unwrap_or_default();
            match name.trim_ascii().to_ascii_lowercase().as_str() {
                "type" => found.type_name = value,
                "option" | "options" => found.options = value.replace([',', ';'], " "),
                "weight" => found.weight = value,
                _ => found.unnamed.push(&argument.text),
            }
        }
        found
    }

    /// The first `N` arguments that have no name.
    pub(super) fn unnamed<const N: usize>(&self) -> [&'d str; N] {
        std::array::from_fn(|place| self.unnamed.get(place).copied().unwrap_or(""))
    }
}
