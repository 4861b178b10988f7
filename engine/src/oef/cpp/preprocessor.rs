//! Follows the directives of a source for one target, and writes the text that is left.
//!
//! Published sources hold slips that GNU cpp reports and gets past, so these are only warnings.

use std::sync::Arc;

use super::macros::Macros;
use super::tokens::{self, Kind, Token};
use super::{FOLDER, condition};
use crate::error::{Error, ErrorKind, Result};
use crate::host::package::Package;
use crate::limits::check_size;

const DEEPEST_INCLUDE: usize = 16;
const MOST_WARNINGS: usize = 20;
/// Bytes that may be read for each one that may be written, as most of a source is for other targets.
const WORK_PER_BYTE: usize = 2;

#[derive(Default)]
pub(super) struct Output {
    pub(super) text: String,
    /// The file and line of each line of the text.
    pub(super) origins: Vec<(Arc<str>, u32)>,
    pub(super) warnings: Vec<Error>,
}

/// An `#if` whose `#endif` is yet to come.
struct Branching {
    line: u32,
    is_kept: bool,
    /// Whether no later branch can be kept.
    is_settled: bool,
}

struct Preprocessor<'p> {
    files: &'p Package,
    target: &'p str,
    largest: usize,
    macros: Macros,
    output: Output,
}

/// Reads `file` from the line after `heading`, and writes at most `largest` bytes.
pub(super) fn run(files: &Package, file: &str, heading: u32, target: &str, largest: usize) -> Result<Output> {
    let mut macros = Macros::new(largest * WORK_PER_BYTE);
    macros.set(&format!("TARGET_{target}"), vec![Token::new(Kind::Number, "1", heading)]);
    macros.set("OEFFILE", vec![Token::new(Kind::Name, target, heading)]);
    let text = files.text(file)?.unwrap_or_default();
    macros.spend(text.len()).map_err(|error| error.at(file, heading))?;
    let body = text.splitn(heading as usize + 1, '\n').nth(heading as usize).unwrap_or("");
    let mut preprocessor = Preprocessor { files, target, largest, macros, output: Output::default() };
    // An apostrophe is a quote only in an included file.
    preprocessor.read(&file.into(), &tokens::scan(body, heading + 1, b"\""), 0)?;
    Ok(preprocessor.output)
}

impl Preprocessor<'_> {
    fn read(&mut self, file: &Arc<str>, tokens: &[Token], depth: usize) -> Result<()> {
        let (mut open, mut text) = (Vec::<Branching>::new(), Vec::new());
        for line in tokens.split_inclusive(|token| token.kind == Kind::LineEnd) {
            if !line[0].is("#") {
                text.extend_from_slice(if is_kept(&open) { line } else { &[] });
                continue;
            }
            self.write(file, &std::mem::take(&mut text))?;
            let (number, words) = (line[0].line, without_comments(&line[1..]));
            let Some((name, rest)) = words.split_first() else { continue };
            if name.is("include") && is_kept(&open) {
                self.include(rest, depth).map_err(|error| error.at(file, number))?;
            } else if name.is("error") && is_kept(&open) {
                return Err(Error::script(format!("#error {}", tokens::spell(rest))).at(file, number));
            } else if let Err(error) = self.follow(&name.text, rest, number, &mut open) {
                self.warn(error.at(file, number))?;
            }
        }
        self.write(file, &text)?;
        open.iter().try_for_each(|left| self.warn(Error::script("this `#if` has no `#endif`").at(file, left.line)))
    }

    fn warn(&mut self, error: Error) -> Result<()> {
        if error.kind() != ErrorKind::Script {
            return Err(error);
        }
        self.output.warnings.extend((self.output.warnings.len() < MOST_WARNINGS).then_some(error));
        Ok(())
    }

    /// A line that names no directive is dropped, and authors use that for comments.
    fn follow(&mut self, directive: &str, rest: &[Token], line: u32, open: &mut Vec<Branching>) -> Result<()> {
        let stray = || Error::script(format!("this `#{directive}` has no `#if`"));
        match directive {
            "if" | "ifdef" | "ifndef" | "elif" | "else" => {
                if directive.starts_with("if") {
                    open.push(Branching { line, is_kept: false, is_settled: !is_kept(open) });
                }
                let branching = open.last_mut().ok_or_else(stray)?;
                // A test that cannot be read counts as false.
                branching.is_kept = false;
                branching.is_kept = !branching.is_settled && self.test(directive, rest)?;
                branching.is_settled |= branching.is_kept;
            }
            "endif" => _ = open.pop().ok_or_else(stray)?,
            "define" if is_kept(open) => self.macros.define(rest)?,
            "undef" if is_kept(open) => self.macros.remove(macro_name(directive, rest)?),
            _ => {}
        }
        Ok(())
    }

    fn test(&mut self, directive: &str, rest: &[Token]) -> Result<bool> {
        match directive {
            "else" => Ok(true),
            "ifdef" | "ifndef" => Ok(self.macros.is_defined(macro_name(directive, rest)?) == (directive == "ifdef")),
            _ => condition::holds(rest, &mut self.macros, self.target),
        }
    }

    fn include(&mut self, rest: &[Token], depth: usize) -> Result<()> {
        let rest = self.macros.expand(rest)?;
        let name = rest.first().and_then(|name| name.text.strip_prefix('"')?.strip_suffix('"'));
        let name = name.filter(|name| name.ends_with(".inc") && !name.contains('/'));
        let name = name.ok_or_else(|| Error::script("write `#include \"NAME.inc\"`, for a file of the same folder"))?;
        if depth >= DEEPEST_INCLUDE {
            let message = format!("files are included more than {DEEPEST_INCLUDE} deep; does one include itself?");
            return Err(Error::limit(message));
        }
        let file = format!("{FOLDER}{name}");
        let text = self.files.text(&file)?.ok_or_else(|| Error::script(format!("there is no file `{file}`")))?;
        self.macros.spend(text.len())?;
        self.read(&file.into(), &tokens::scan(&text, 1, b"\"'"), depth + 1)
    }

    /// Like GNU cpp, keeps a line's indentation, makes other blanks single, and drops empty lines.
    fn write(&mut self, file: &Arc<str>, text: &[Token]) -> Result<()> {
        let expanded = self.macros.expand(text).map_err(|error| error.at(file, self.macros.line))?;
        let Output { text, origins, .. } = &mut self.output;
        let mut previous: Option<&Token> = None;
        for token in &expanded {
            if token.kind == Kind::LineEnd {
                text.extend(previous.take().map(|_| '\n'));
                continue;
            }
            let blanks = match previous.replace(token) {
                Some(previous) => usize::from(token.blanks > 0 || token.is_at_seam && previous.would_join(token)),
                None => {
                    origins.push((file.clone(), token.line));
                    token.blanks
                }
            };
            text.extend(std::iter::repeat_n(" ", blanks).chain([&*token.text]));
            origins.extend((token.line + 1..).zip(token.text.matches('\n')).map(|(line, _)| (file.clone(), line)));
            check_size("the exercise", text.len(), self.largest).map_err(|error| error.at(file, token.line))?;
        }
        Ok(())
    }
}

fn is_kept(open: &[Branching]) -> bool {
    open.last().is_none_or(|branching| branching.is_kept)
}

fn macro_name<'t>(directive: &str, rest: &'t [Token]) -> Result<&'t str> {
    let name = rest.first().filter(|name| name.kind == Kind::Name);
    name.map(|name| &*name.text).ok_or_else(|| Error::script(format!("write `#{directive} NAME`")))
}

/// The words of a directive, in which a comment counts as a blank.
fn without_comments(line: &[Token]) -> Vec<Token> {
    let mut follows_comment = false;
    let word = |token: &Token| {
        let blanks = token.blanks + usize::from(std::mem::replace(&mut follows_comment, token.kind == Kind::Comment));
        (!matches!(token.kind, Kind::Comment | Kind::LineEnd)).then(|| Token { blanks, ..token.clone() })
    };
    line.iter().filter_map(word).collect()
}
