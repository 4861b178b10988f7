//! The names that have TeX of their own.

use super::tree::Notation::{self, Around, Integral, Prefix, Series};
use crate::math::symbols::is_greek;

pub(super) fn function(name: &str) -> Option<Notation> {
    Some(match name {
        "int" | "Int" | "integrate" => Integral,
        "sum" | "Sum" => Series(r"\sum "),
        "prod" | "Prod" | "product" => Series(r"\prod "),

        "sqrt" => Around(r"\sqrt{", "}"),
        "abs" => Around(r"\left|", r"\right|"),
        "conj" | "conjugate" => Around(r"\overline{", "}"),

        "exp" => Prefix(r"\exp"),
        "ln" => Prefix(r"\ln"),
        "log" => Prefix(r"\log"),
        "lg" => Prefix(r"\rm{lg}"),

        "sin" => Prefix(r"\sin"),
        "cos" => Prefix(r"\cos"),
        "tan" => Prefix(r"\tan"),
        "tg" => Prefix(r"\rm{tg}"),
        "cot" | "cotan" | "ctg" => Prefix(r"\rm{ctg}"),
        "sec" => Prefix(r"\rm{sec}"),
        "csc" => Prefix(r"\rm{csc}"),
        "asin" => Prefix(r"\rm{arcsin}"),
        "acos" => Prefix(r"\rm{arccos}"),
        "atan" => Prefix(r"\rm{arctg}"),

        "sinh" | "sh" => Prefix(r"\rm{sh}"),
        "cosh" | "ch" => Prefix(r"\rm{ch}"),
        "tanh" | "th" => Prefix(r"\rm{th}"),
        "cotanh" => Prefix(r"\rm{cth}"),
        "asinh" => Prefix(r"\rm{Argsh}"),
        "acosh" => Prefix(r"\rm{Argch}"),
        "atanh" => Prefix(r"\rm{Argth}"),

        "arg" | "Arg" => Prefix(r"\rm{Arg}"),
        "det" => Prefix(r"\rm{det}"),
        "erf" => Prefix(r"\rm{erf}"),
        "sgn" => Prefix(r"\rm{sgn}"),
        "sign" => Prefix(r"\rm{sign}"),
        _ => return None,
    })
}

/// The TeX command for a constant or a letter, without its backslash.
pub(super) fn symbol(name: &str) -> Option<&str> {
    Some(match name {
        "pi" | "PI" => "pi",
        "inf" | "Inf" | "infinity" | "infty" => "infty",
        "NN" => "mathbb{N}",
        "ZZ" => "mathbb{Z}",
        "QQ" => "mathbb{Q}",
        "RR" => "mathbb{R}",
        "CC" => "mathbb{C}",
        "aleph" | "neq" => name,
        _ if name.len() > 1 && is_greek(name) => name,
        _ => return None,
    })
}
