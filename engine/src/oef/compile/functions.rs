//! The functions of definitions, such as `randint(…)` and `pari(…)`.
//!
//! Each call is computed first, innermost first, into a variable that takes its place in the text.

use crate::error::Result;
use crate::oef::media;
use crate::oef::needs::Need;
use crate::oef::program::{Block, Step};
use crate::oef::variables as var;
use crate::text::brackets::{declose, find_outside, split_group};
use crate::text::lists::{first_word, head_and_rest, raw_items, split_name};
use crate::wims::commands::{self, Value};
use crate::wims::machine::Machine;
use crate::wims::script::Kind;
use crate::wims::template::Template;

const DEEPEST: usize = 64;

/// What the calls of one definition share.
pub(super) struct Calls<'c> {
    pub(super) block: &'c mut Block,
    /// The library scripts and programs that are named, with their lines.
    pub(super) needs: &'c mut Vec<(Need, u32)>,
    pub(super) line: u32,
    /// Whether `random(a..b)` draws an integer.
    pub(super) wants_integer: bool,
    /// Whether nothing reads the result, so that a missing script does no harm.
    pub(super) is_idle: bool,
    pub(super) count: usize,
}

pub(super) fn text(template: &str) -> Value {
    let template = Template::parse(template.trim_ascii_start());
    Box::new(move |machine| machine.expand_owned(&template))
}

pub(super) fn then(
    value: Value,
    next: impl Fn(&mut Machine<'_>, String) -> Result<String> + Send + Sync + 'static,
) -> Value {
    Box::new(move |machine| {
        let text = value(machine)?;
        next(machine, text)
    })
}

/// Runs a script command that reads `value` as `$oef_piped`.
pub(super) fn pipe(value: Value, command: &str) -> Value {
    let command = commands::value(command);
    then(value, move |machine, text| run_piped(machine, text, &command))
}

fn run_piped(machine: &mut Machine<'_>, mut text: String, command: &Value) -> Result<String> {
    text.truncate(text.len() - usize::from(text.ends_with('\n')));
    var::PIPED.set(machine, text)?;
    command(machine)
}

pub(super) fn replaced(value: Value, from: &'static [char], to: &'static str) -> Value {
    then(value, move |_, text| Ok(text.replace(from, to)))
}

/// A matrix whose rows may stand on lines of the source.
fn matrix(argument: &str) -> Value {
    replaced(text(argument), &['\t'], ";")
}

/// A formula for Maxima, less what would end or quote it.
fn for_maxima(argument: &str) -> Value {
    then(text(argument), |_, text| Ok(text.replace([';', '"', '\'', ':'], " ").to_ascii_lowercase()))
}

fn split_first(argument: &str) -> (&str, Option<&str>) {
    find_outside(argument, ",").map_or((argument, None), |at| (&argument[..at], Some(&argument[at + 1..])))
}

/// The positions that `item`, `row` and `column` take first, and what they pick from.
fn positions(argument: &str) -> (String, &str) {
    let (positions, list) = split_first(argument);
    (declose(positions).replace("..", " to "), list.unwrap_or(""))
}

/// `random` and `randint`: an item of a list, or a number in `a..b`.
fn draw(argument: &str, wants_integer: bool) -> Value {
    let mut at = 0;
    while let Some(found) = argument[at..].find(['(', ',', '.']) {
        at += found;
        let rest = &argument[at..];
        if rest.starts_with(',') {
            return commands::value(&format!("randitem {argument}"));
        }
        if rest.starts_with("..") {
            break;
        }
        let group = split_group(rest).filter(|_| rest.starts_with('('));
        at = group.map_or(at + 1, |(_, after)| argument.len() - after.len());
    }
    let bounds = argument[..at].to_owned() + &argument[at..].replacen("..", ", ", 1);
    commands::value(&format!("{} {bounds}", if wants_integer { "randint" } else { "random" }))
}

/// `evalue(f, x=1, y=2)`.
fn substitution(argument: &str) -> Value {
    let (formula, Some(values)) = split_first(argument) else { return text(argument) };
    let values = raw_items(values).filter_map(|pair| pair.split_once('='));
    let command = |(name, value)| commands::value(&format!("mathsubst {}=({value}) in $oef_piped", first_word(name)));
    let steps = Vec::from_iter(values.filter(|(name, _)| !first_word(name).is_empty()).map(command));
    then(text(formula), move |machine, formula| {
        let formula = steps.iter().try_fold(formula, |formula, step| run_piped(machine, formula, step))?;
        Ok(format!("({formula})"))
    })
}

/// `solve(f, x=a..b)`.
fn roots(argument: &str) -> Value {
    let command = then(text(argument), |_, text| {
        let (formula, range) = split_first(&text);
        Ok(format!("solve {formula} for {}", range.unwrap_or("").replacen(',', "..", 1).replacen("..", " to ", 1)))
    });
    then(command, |machine, command| commands::value(&command)(machine))
}

impl Calls<'_> {
    /// Computes the calls in `source`, and gives the text that uses their results.
    pub(super) fn hoist(&mut self, source: &str) -> String {
        self.hoist_nested(source, 0)
    }

    fn hoist_nested(&mut self, mut rest: &str, depth: usize) -> String {
        let mut out = String::with_capacity(rest.len());
        while let Some(at) = rest.find(|c: char| c.is_ascii_alphabetic()) {
            let (name, after) = split_name(&rest[at..]);
            let may_call = !rest[..at].ends_with(|c: char| c.is_ascii_digit()) && depth < DEEPEST;
            out.push_str(&rest[..at]);
            rest = after;
            let call = Some(after.trim_ascii_start()).filter(|call| may_call && call.starts_with('('));
            match (call.and_then(split_group), function(name)) {
                (Some((argument, after)), Some(function)) => {
                    let argument =
                        if name == "asis" { argument.to_owned() } else { self.hoist_nested(argument, depth + 1) };
                    let (value, result) = (function(&argument, self), var::CALL_RESULT.of(self.count));
                    self.block.push((self.line, Step::Set(result.name(), value)));
                    self.count += 1;
                    out.push_str(&result.reference());
                    rest = after;
                }
                _ => out.push_str(name),
            }
        }
        out + rest
    }

    fn script(&mut self, call: &str) -> Value {
        let call = call.trim_ascii_start();
        let (name, parameter) = call.split_at(call.find([' ', '\t', ',', ';']).unwrap_or(call.len()));
        if self.is_idle {
            let path = format!("slib/{name}");
            return then(text(parameter.get(1..).unwrap_or("")), move |machine, parameter| {
                let path = machine.substitute(&path)?;
                machine.read(&path, parameter.trim_ascii_end(), Kind::Variables).map(|_| String::new())
            });
        }
        self.needs.extend((!name.contains('$')).then(|| (Need::Script(format!("slib/{name}")), self.line)));
        let call = text(&format!("{name} {}", parameter.get(1..).unwrap_or("")));
        then(call, |machine, call| media::library_call(machine, &call))
    }

    fn program(&mut self, program: &'static str, argument: &str) -> Value {
        self.needs.push((Need::Program(program.to_owned()), self.line));
        then(text(argument), move |machine, script| machine.exec(program, &script.replace("\\(", "(")))
    }

    fn command(&mut self, command: &str) -> Value {
        let command = command.trim_ascii_start();
        if let ("exec", call) = head_and_rest(command) {
            self.needs.push((Need::Program(first_word(call).to_owned()), self.line));
        }
        let is_insertion = command.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("ins"));
        let is_command = command.starts_with(|c: char| c.is_ascii_alphabetic()) && !is_insertion;
        if is_command { commands::value(command) } else { text(command) }
    }
}

fn function(name: &str) -> Option<fn(&str, &mut Calls<'_>) -> Value> {
    Some(match name {
        "asis" => |argument, _| commands::value(&format!("nosubst {argument}")),
        "evalue" | "evaluate" => |argument, _| substitution(argument),
        "solve" => |argument, _| roots(argument),
        "diff" | "deriv" | "derivative" => |argument, _| pipe(for_maxima(argument), "exec maxima diff($oef_piped);"),
        "simplify" => |argument, _| pipe(for_maxima(argument), "exec maxima fullratsimp($oef_piped);"),
        "det" | "determinant" => |argument, _| pipe(matrix(argument), "exec pari matdet([$oef_piped])"),
        "int" | "integral" | "integrate" => |argument, _| {
            let arguments = for_maxima(&argument.replacen('=', ",", 1).replacen("..", ", ", 1));
            then(arguments, |machine, arguments| {
                media::library_call(machine, &format!("function/integrate {arguments}"))
            })
        },
        "htmlmath" => |argument, _| commands::value(&format!("htmlmath {argument}")),
        "texmath" => |argument, _| commands::value(&format!("texmath {argument}")),
        "teximg" => |argument, _| then(text(argument), |machine, tex| media::formula_url(machine, &tex)),
        "maxima" => |argument, calls| calls.program("maxima", argument),
        "pari" => |argument, calls| calls.program("pari", argument),
        "yacas" => |argument, calls| calls.program("yacas", argument),
        "canvasdraw" => |argument, calls| calls.program("canvasdraw", argument),
        "drawtikz" => |argument, calls| calls.program("drawtikz", argument),
        "mathexp_cut" => |argument, calls| calls.program("mathexp", &format!("cut {argument}")),
        "slib" => |argument, calls| calls.script(argument),
        "wims" => |argument, calls| calls.command(argument),
        "draw" => |argument, _| {
            then(text(argument), |machine, source| {
                media::draw(machine, &source).map(|()| var::PICTURE_URL.fetch(machine))
            })
        },
        "shuffle" => |argument, _| commands::value(&format!("shuffle {argument}")),
        "random" => |argument, calls| draw(argument, calls.wants_integer),
        "randint" | "pickone" => |argument, _| draw(argument, true),
        "randitem" | "randomitem" => {
            |argument, _| pipe(commands::value(&format!("nonempty items {argument}")), "randitem $oef_piped")
        }
        "randrow" | "randomrow" => |argument, _| {
            replaced(pipe(pipe(matrix(argument), "nonempty rows $oef_piped"), "randrow $oef_piped"), &['\n'], ";")
        },
        "position" | "positionof" => |argument, _| match split_first(argument) {
            (item, Some(list)) => commands::value(&format!("positionof item {item} in {list}")),
            _ => text(argument),
        },
        "items" => |argument, _| commands::value(&format!("itemcnt {argument}")),
        "rows" => |argument, _| pipe(matrix(argument), "rowcnt $oef_piped"),
        "item" => |argument, _| {
            let (positions, list) = positions(argument);
            commands::value(&format!("item {positions} of {list}"))
        },
        "column" => |argument, _| {
            let (positions, rows) = positions(argument);
            replaced(pipe(matrix(rows), &format!("column {positions} of $oef_piped")), &['\n'], ";")
        },
        "row" => |argument, _| match positions(argument) {
            (test, rows) if test.contains("column") => pipe(matrix(rows), &format!("select $oef_piped where {test}")),
            (positions, rows) => replaced(pipe(matrix(rows), &format!("row {positions} of $oef_piped")), &['\n'], ";"),
        },
        _ => return None,
    })
}
