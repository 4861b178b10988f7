//! `\special{glossary ADDRESS, OPTIONS}`: an entry of the glossary that comes with WIMS's library.

use crate::error::Result;
use crate::text::brackets::declose;
use crate::text::html::escape;
use crate::text::lists::{item, items, option, split_name};
use crate::wims::machine::Machine;

/// An entry's records are its abstract, two lists of links, its definition, its examples, then further contents.
const ABSTRACT: usize = 1;
const DEFINITION: usize = 4;
const BLOCK_TAGS: [&str; 13] =
    ["div", "p", "h2", "h3", "h4", "h5", "ul", "ol", "li", "table", "tr", "figure", "center"];

/// Without the entry, only the word is shown.
pub(super) fn glossary(machine: &mut Machine<'_>, address: &str, options: &str) -> Result<()> {
    let entry =
        if address.contains("..") { None } else { machine.runtime.text(&format!("data/glossary/{address}"))? };
    let content = entry.map(|entry| content(&entry, &option(options, "content"))).unwrap_or_default();
    let tooltip = option(options, "tooltip");
    let name = || escape(&address.rsplit('/').next().unwrap_or("").replace('_', " "));
    machine.print(&match (item(declose(&tooltip), 1), content.trim_ascii()) {
        ("", "") => name(),
        ("", content) => format!("<div>{content}</div>"),
        (word, "") => word.to_owned(),
        (word, content) => {
            format!(
                r#"<span class="oef-tip" tabindex="0">{word}<span role="tooltip">{}</span></span>"#,
                inline(content)
            )
        }
    })
}

/// The text of the wanted records, less their commands.
fn content(entry: &str, wanted: &str) -> String {
    let records = Vec::from_iter(entry.split("\n:"));
    let number = |wanted: &str| match wanted {
        "abstract" => Some(ABSTRACT),
        _ => wanted.parse::<u8>().ok().map(|number| DEFINITION - 1 + usize::from(number.max(1))),
    };
    let numbers =
        if wanted.is_empty() { vec![DEFINITION] } else { items(declose(wanted)).take(16).filter_map(number).collect() };
    let lines = numbers.into_iter().filter_map(|number| records.get(number)).flat_map(|record| record.lines());
    Vec::from_iter(lines.filter(|line| !line.trim_ascii_start().starts_with('!'))).join("\n")
}

/// A block's tag would end the paragraph that holds the tooltip, so each becomes a span that is styled as one.
fn inline(markup: &str) -> String {
    let mut pieces = markup.split('<');
    let first = pieces.next().unwrap_or("").to_owned();
    pieces.fold(first, |out, piece| {
        let (name, rest) = split_name(piece.strip_prefix('/').unwrap_or(piece));
        match (BLOCK_TAGS.contains(&name), piece.starts_with('/')) {
            (true, true) => out + "</span" + rest,
            (true, false) => out + &format!(r#"<span data-block="{name}""#) + rest,
            (false, _) => out + "<" + piece,
        }
    })
}
