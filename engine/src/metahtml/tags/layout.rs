//! Padding, wrapping and paragraphs.

use super::{Builtin, block, function};
use crate::error::Result;
use crate::metahtml::machine::{Call, Flow, Machine, Values};
use crate::runtime::usage::Interpreter;
use crate::text::lists::characters;

pub(super) const TAGS: &[Builtin] = &[
    function("pad", &["align", "truncate", "pad-char"], pad),
    function("word-wrap", &["width", "indent", "skip-first"], word_wrap),
    block("plain-text", plain_text),
];

fn size(machine: &mut Machine<'_, '_>, written: Option<&str>) -> Option<usize> {
    machine.integer(written?).map(|size| usize::try_from(size).unwrap_or(0))
}

fn pad(machine: &mut Machine<'_, '_>, values: &Values) -> Result<String> {
    let (text, width) = (values.at(0).trim_ascii(), size(machine, Some(values.at(1))).unwrap_or(15));
    machine.budget().check_output(width)?;
    let missing = width.saturating_sub(text.chars().count());
    let before = match &*values.keyword("align").unwrap_or("").to_ascii_lowercase() {
        "left" => 0,
        "middle" => missing / 2,
        _ => missing,
    };
    let filler = values.keyword("pad-char").and_then(|filler| filler.chars().next()).unwrap_or(' ').to_string();
    let text = if values.flag("truncate", 1) { characters(text, 0, width) } else { text };
    Ok([&filler.repeat(before), text, &filler.repeat(missing - before)].concat())
}

fn word_wrap(machine: &mut Machine<'_, '_>, values: &Values) -> Result<String> {
    let width = size(machine, values.keyword("width")).filter(|&width| width > 0).unwrap_or(60);
    let indent = size(machine, values.keyword("indent")).unwrap_or(0);
    let text = values.at(0).trim_ascii_end();
    if text.is_empty() {
        return Ok(String::new());
    }
    let filled = text.split("\n\n").map(|paragraph| fill(paragraph, width)).collect::<Vec<_>>().join("\n\n");
    machine.budget().check_output(indent.saturating_mul(1 + filled.matches('\n').count()))?;
    let margin = " ".repeat(indent);
    let first = if values.flag("skip-first", 1) { "" } else { &margin };
    Ok(format!("{first}{} ", filled.replace('\n', &format!("\n{margin}"))))
}

fn fill(paragraph: &str, width: usize) -> String {
    let mut words = paragraph.split([' ', '\n']);
    let mut out = words.next().unwrap_or("").to_owned();
    // The original counts one column too many on a paragraph's first line.
    let mut column = 1 + out.chars().count();
    for word in words {
        let length = word.chars().count();
        let fits = word.is_empty() || column + 1 + length < width;
        out.extend([if fits { " " } else { "\n" }, word]);
        column = if fits { column + 1 + length } else { length };
    }
    out
}

/// Cuts at each line break that only blanks part from the next.
fn split_paragraph(text: &str) -> Option<(&str, &str)> {
    let after = |at: usize| text[at + 1..].trim_start_matches([' ', '\t']).strip_prefix('\n');
    text.match_indices('\n').find_map(|(at, _)| Some((&text[..at], after(at)?)))
}

fn plain_text(machine: &mut Machine<'_, '_>, call: &Call<'_>) -> Flow {
    let values = machine.values(call, &["first-char", "nobr"])?;
    let body = machine.capture(|machine| machine.run(call.source, call.body.clone()))?;
    let opening = values.keyword("first-char").unwrap_or("");
    let name = opening.strip_prefix('<').and_then(|tag| tag.split([' ', '\t', '\n', '>']).next());
    let (mut rest, mut breaks) = (Some(&*body), !values.flag("nobr", 0));
    while let Some(text) = rest {
        let paragraph;
        (paragraph, rest) = split_paragraph(text).map_or((text, None), |(first, others)| (first, Some(others)));
        machine.write(if std::mem::replace(&mut breaks, true) { "\n<p>\n" } else { "" })?;
        match name.zip(paragraph.chars().next().filter(|first| first.is_alphanumeric())) {
            Some((name, first)) => {
                machine.write(&format!("{opening}{first}</{name}>{}", &paragraph[first.len_utf8()..]))?
            }
            None => machine.write(paragraph)?,
        }
    }
    Ok(())
}
