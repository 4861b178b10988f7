//! The words that an exercise may show, read from its source without drawing it.

use std::collections::BTreeMap;

use super::exercise::Exercise;
use super::source;
use crate::Module;
use crate::text::brackets::closing;
use crate::text::html::{plain_text, unescape};

/// Their arguments are pictures, formulas or programs.
const CODE: &[&str] = &[
    "canvasdraw",
    "draw",
    "embed",
    "evalue",
    "htmlmath",
    "img",
    "maxima",
    "pari",
    "slib",
    "special",
    "texmath",
    "yacas",
];
const COMPARISONS: &[&str] =
    &["isin", "isitemof", "islineof", "issametext", "iswordof", "notin", "notitemof", "notsametext", "notwordof"];

/// What an exercise says, as plain text for a search index.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Wording {
    /// Its keywords, and its title in other languages.
    pub keywords: String,
    /// Its description.
    pub description: String,
    /// The words of its statement and prompts, and of the variables that they show. They may give an answer away.
    pub statement: String,
}

/// Nothing, if the exercise has no source that can be read.
pub(crate) fn wording(module: &Module, name: &str) -> Option<Wording> {
    let exercise = Exercise::load(module, name).ok().filter(|exercise| exercise.file.ends_with(".oef"))?;
    Some(of_directives(&source::parse(&exercise.file, &exercise.source(module).ok()?).ok()?))
}

fn of_directives(directives: &[source::Directive]) -> Wording {
    let (mut wording, mut shown) = (Wording::default(), Vec::new());
    let mut values = BTreeMap::<&str, Vec<&str>>::new();
    for directive in source::flatten(directives) {
        let text = directive.text(0);
        match &*directive.name {
            "statement" | "answer" | "reply" | "choice" => shown.push(text),
            "text" | "matrix" => {
                if let Some((name, value)) = text.split_once('=') {
                    values.entry(name.trim()).or_default().push(value);
                }
            }
            "description" => wording.description = plain_text(text),
            name if name.starts_with("keywords") || name.starts_with("title_") => {
                wording.keywords.extend([&plain_text(text), " "]);
            }
            _ => {}
        }
    }
    let mut next = 0;
    while let Some(&text) = shown.get(next) {
        next += 1;
        for variable in read_prose(&unescape(text), &mut wording.statement) {
            shown.extend(values.remove(variable).unwrap_or_default());
        }
    }
    wording
}

/// Adds the words of `text` to `prose`, less markup, formulas and code. Gives the variables that it shows.
fn read_prose<'t>(text: &'t str, prose: &mut String) -> Vec<&'t str> {
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
    let after_group = |open: usize| closing(text, open).map_or(text.len(), |close| close + 1);
    let last_tag_end = text.rfind('>').unwrap_or(0);
    let (mut variables, mut at, mut command_end) = (Vec::new(), 0, 0);
    while let Some(found) = text[at..].find(|c| is_in_name(c) || c == '<' || c == '\\') {
        at += found;
        if text[at..].starts_with('<') {
            at += if at < last_tag_end { markup_length(&text[at..]) } else { 1 };
            continue;
        }
        let is_escaped = text[at..].starts_with('\\');
        let start = at + usize::from(is_escaped);
        at = text[start..].find(|c| !is_in_name(c)).map_or(text.len(), |length| start + length);
        let (name, is_call) = (&text[start..at], text[at..].starts_with(['(', '{']));
        if is_call && (name.is_empty() || CODE.contains(&name)) {
            at = after_group(at);
            while !name.is_empty() && text[at..].starts_with('{') {
                at = after_group(at);
            }
        } else if is_escaped {
            variables.push(name);
        } else if start < command_end {
            // A WIMS command's own words are code, but it passes its variables on.
        } else if is_call && name == "wims" {
            command_end = after_group(at);
        } else if !is_call && name.chars().all(char::is_alphabetic) && !COMPARISONS.contains(&name) {
            prose.extend([name, " "]);
        }
    }
    variables
}

/// Of the tag that `text` starts with, or of the whole element if it holds code. A lone `<` is one byte.
fn markup_length(text: &str) -> usize {
    if !text[1..].starts_with(|c: char| c.is_ascii_alphabetic() || c == '/' || c == '!') {
        return 1;
    }
    let element = ["script", "style"].into_iter().find(|name| text[1..].starts_with(name));
    let end = element.map_or_else(|| ">".to_owned(), |name| format!("</{name}>"));
    text.find(&end).map_or(text.len(), |at| at + end.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn statement(source: &str) -> String {
        of_directives(&source::parse("a.oef", source).unwrap()).statement
    }

    #[test]
    fn shown_variables_are_followed_once() {
        let source = r"\text{pet=randitem(cat,dog)}\text{unused=secret}\text{ask=wims(nospace \pet) \ask}
                       \statement{Caf&eacute; \ask}\answer{Name}{hidden}";
        assert_eq!(statement(source), "Café Name cat dog ");
    }

    #[test]
    fn markup_formulas_and_code_are_left_out() {
        let source = r#"\text{lines=segment red}\statement{<p class="big">Solve</p> \(alpha < 2\) if 1 < 2
                        <style>p {color: red}</style>\draw{9,9}{\lines} \embed{reply1,size} now}"#;
        assert_eq!(statement(source), "Solve if now ");
    }
}
