//! The types of definitions, and what each makes of a text.

use super::builtins::with_semicolons;
use crate::error::Result;
use crate::wims::commands::Value;
use crate::wims::extension::Native;
use crate::wims::machine::Machine;
use crate::wims::template::Template;

#[derive(Debug, Clone, Copy)]
pub(super) enum Type {
    Text,
    Integer,
    Real,
    Rational,
    Complex,
    Function,
    Matrix,
}

impl Type {
    /// The type that a directive of this name defines.
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "text" => Self::Text,
            "integer" | "int" => Self::Integer,
            "real" | "parameter" | "variable" => Self::Real,
            "rational" => Self::Rational,
            "complex" => Self::Complex,
            "function" => Self::Function,
            "matrix" => Self::Matrix,
            _ => return None,
        })
    }

    /// The value of a script's text, in this type.
    pub(super) fn value(self, text: &str) -> Value {
        match self {
            Self::Text => {
                let template = Template::parse(text);
                Box::new(move |machine| machine.expand_owned(&template))
            }
            Self::Integer => number(&format!("rint({text})")),
            Self::Real => number(text),
            Self::Rational => computed(text, exact),
            Self::Complex => computed(text, complex),
            Self::Function => computed(text, |machine, formula| Ok(machine.rawmath(formula))),
            Self::Matrix => computed(text, |_, rows| Ok(with_semicolons(rows.trim_ascii()).replace('\n', ";"))),
        }
    }
}

/// The result of `function` on a script's text, once that is substituted.
pub(super) fn computed(text: &str, function: Native<String>) -> Value {
    let template = Template::parse(text);
    Box::new(move |machine| {
        let text = machine.expand(&template)?;
        function(machine, &text)
    })
}

fn number(formula: &str) -> Value {
    let formula = Template::parse(formula);
    Box::new(move |machine| machine.number(&formula).map(|number| machine.format(number)))
}

fn exact(machine: &mut Machine<'_>, formula: &str) -> Result<String> {
    let formula = machine.rawmath(formula);
    machine.exec("pari", &format!("print({formula})"))
}

/// PARI/GP writes the imaginary unit as a capital.
fn complex(machine: &mut Machine<'_>, formula: &str) -> Result<String> {
    let value = exact(machine, formula)?;
    machine.replace_name(&value, "I", "i")
}
