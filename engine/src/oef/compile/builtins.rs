//! The functions of OEF: their names, how their arguments are written, and what they do.

use crate::error::Result;
use crate::oef::variables as var;
use crate::oef::{canvas, media};
use crate::text::lists::{first_word, items, lines, rows_to_lines};
use crate::wims::commands;
use crate::wims::extension::Native;
use crate::wims::machine::Machine;

/// How the parser reads what is between a function's parentheses.
#[derive(Clone, Copy)]
pub(super) enum Grammar {
    /// One argument, commas and all.
    Whole(Operation),
    /// Text in which nothing is a call.
    Verbatim,
    /// The bounds of a random number, or a list to pick from.
    RangeOrList(Numbers),
    Items,
    Rows,
    Columns,
    Position,
    Substitution,
    Equation,
    Integral,
    Script,
    Command,
}

/// What a random number is drawn among.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Numbers {
    Integers,
    /// Integers in the definition of an integer, and reals elsewhere.
    Any,
}

/// What is done with one argument.
#[derive(Clone, Copy)]
pub(super) enum Operation {
    Copy,
    /// The script command of this name.
    Command(&'static str),
    /// The program of this name, with the argument as its input.
    Program(&'static str),
    Native(Native<String>),
}

const FUNCTIONS: [(&[&str], Grammar); 30] = {
    use Grammar::{RangeOrList, Whole};
    use Operation::{Command, Native, Program};
    [
        // Chance.
        (&["randint", "pickone"], RangeOrList(Numbers::Integers)),
        (&["random"], RangeOrList(Numbers::Any)),
        (&["randitem", "randomitem"], Whole(Native(random_item))),
        (&["randrow", "randomrow"], Whole(Native(random_row))),
        (&["shuffle"], Whole(Command("shuffle"))),
        // Lists and matrices.
        (&["items"], Whole(Command("itemcnt"))),
        (&["rows"], Whole(Native(row_count))),
        (&["item"], Grammar::Items),
        (&["row"], Grammar::Rows),
        (&["column"], Grammar::Columns),
        (&["position", "positionof"], Grammar::Position),
        // Mathematics.
        (&["evalue", "evaluate"], Grammar::Substitution),
        (&["solve"], Grammar::Equation),
        (&["int", "integral", "integrate"], Grammar::Integral),
        (&["diff", "derivative"], Whole(Native(derivative))),
        (&["simplify"], Whole(Native(simplified))),
        (&["det", "determinant"], Whole(Native(determinant))),
        // Display.
        (&["asis"], Grammar::Verbatim),
        (&["texmath"], Whole(Command("texmath"))),
        (&["htmlmath"], Whole(Command("htmlmath"))),
        (&["teximg"], Whole(Native(media::formula_url))),
        (&["draw"], Whole(Native(drawing_url))),
        (&["canvasdraw"], Whole(Native(canvas::draw))),
        // Scripts and programs. Those that Ardoise lacks are listed so that their exercises can say so.
        (&["slib"], Grammar::Script),
        (&["wims"], Grammar::Command),
        (&["pari"], Whole(Native(pari))),
        (&["maxima"], Whole(Native(maxima))),
        (&["yacas"], Whole(Program("yacas"))),
        (&["drawtikz"], Whole(Program("drawtikz"))),
        (&["mathexp_cut"], Whole(Program("mathexp"))),
    ]
};

pub(super) fn grammar(name: &str) -> Option<Grammar> {
    FUNCTIONS.iter().find(|(names, _)| names.contains(&name)).map(|(_, grammar)| *grammar)
}

fn random_item(machine: &mut Machine<'_>, list: &str) -> Result<String> {
    Ok(one_of(machine, items(list)))
}

fn random_row(machine: &mut Machine<'_>, matrix: &str) -> Result<String> {
    Ok(one_of(machine, lines(&rows_to_lines(&with_semicolons(matrix)))))
}

/// Blank candidates are passed over, since authors lay their lists out with spare separators.
fn one_of<'t>(machine: &mut Machine<'_>, candidates: impl Iterator<Item = &'t str>) -> String {
    let candidates = Vec::from_iter(candidates.filter(|candidate| !candidate.trim_ascii().is_empty()));
    candidates.get(machine.runtime.random.index(candidates.len())).copied().unwrap_or("").to_owned()
}

fn row_count(_: &mut Machine<'_>, matrix: &str) -> Result<String> {
    Ok(lines(&rows_to_lines(&with_semicolons(matrix))).count().to_string())
}

fn pari(machine: &mut Machine<'_>, script: &str) -> Result<String> {
    machine.exec("pari", &without_formula_marks(script))
}

fn maxima(machine: &mut Machine<'_>, script: &str) -> Result<String> {
    machine.exec("maxima", &without_formula_marks(script))
}

/// Authors compute with variables that they also show, and that hold `\(…\)`.
fn without_formula_marks(script: &str) -> String {
    script.trim_ascii_start().replace("\\(", "(").replace("\\)", ")")
}

fn derivative(machine: &mut Machine<'_>, arguments: &str) -> Result<String> {
    machine.exec("maxima", &format!("diff({arguments})"))
}

fn simplified(machine: &mut Machine<'_>, formula: &str) -> Result<String> {
    machine.exec("maxima", &format!("fullratsimp({formula})"))
}

fn determinant(machine: &mut Machine<'_>, matrix: &str) -> Result<String> {
    machine.exec("pari", &format!("matdet([{}])", with_semicolons(matrix)))
}

fn drawing_url(machine: &mut Machine<'_>, source: &str) -> Result<String> {
    media::draw(machine, source)?;
    var::PICTURE_URL.resolved(machine)
}

/// A matrix whose rows were written one a line. In a source's text, a tab stands for a line break.
pub(super) fn with_semicolons(matrix: &str) -> String {
    matrix.replace('\t', ";")
}

/// Each name is replaced in turn, so a later binding also applies to the values of earlier ones.
pub(super) fn substitute(machine: &mut Machine<'_>, formula: &str, name: &str, value: &str) -> Result<String> {
    machine.runtime.budget.work(formula.len())?;
    machine.replace_name(formula, first_word(name), &format!("({value})"))
}

/// The interval may come from a variable, so the command is only put together now.
pub(super) fn roots(machine: &mut Machine<'_>, equation: &str, interval: &str) -> Result<String> {
    let command = format!("solve {equation} for {}", interval.replacen("..", " to ", 1));
    commands::value(&command.replace('$', "$$"))(machine)
}
