//! Takes out of a finished page what only its source would tell: comments, and the names of pictures and sounds.

use std::borrow::Cow;

use super::addresses;
use crate::Command;
use crate::error::Result;
use crate::runtime::pictures::{Picture, picture_name};
use crate::text::html::{escape, unescape};
use crate::text::markup::{Role, pieces};
use crate::wims::machine::Machine;

/// Call it once the page is written, and before the state is saved. It draws no random number.
pub(super) fn conceal(machine: &mut Machine<'_>, command: Command) -> Result<()> {
    if machine.extension.exercise.is_none() {
        return Ok(());
    }
    let round = &mut machine.extension.series.round;
    // Later pages may hold what the learner typed, who must not be able to ask for the names.
    if round.drafts.is_empty() && round.marks.is_empty() && command != Command::Help {
        round.shows_addresses = edits_addresses(&machine.page.body);
    }
    let (head, body) = (std::mem::take(&mut machine.page.head), std::mem::take(&mut machine.page.body));
    (machine.page.head, machine.page.body) = (concealed(machine, head)?, concealed(machine, body)?);
    if let Some(mut report) = machine.extension.report.take() {
        report.statement = concealed(machine, report.statement)?;
        machine.extension.report = Some(report);
    }
    Ok(())
}

/// Puts back the author's addresses in what a scripted type sends, since it may send a label's own markup.
pub(super) fn with_own_addresses(machine: &Machine<'_>, sent: &str) -> String {
    let start = format!("{}?session=", machine.runtime.request.endpoint);
    let mut parts = sent.split(&start);
    let first = parts.next().unwrap_or("").to_owned();
    parts.fold(first, |out, part| {
        let original = part.split_once("special_parm=").and_then(|(_, name)| {
            let mut known = machine.extension.round().hidden_pictures.iter();
            known.find_map(|(hidden, address)| Some([address, name.strip_prefix(hidden)?].concat()))
        });
        out + &original.unwrap_or_else(|| format!("{start}{part}"))
    })
}

fn is_script(role: Role<'_>) -> bool {
    let is_handler = |attribute: &str| attribute.get(..2).is_some_and(|start| start.eq_ignore_ascii_case("on"));
    role == Role::Script || matches!(role, Role::Value { attribute, .. } if is_handler(attribute))
}

/// Whether a script of the page works on the text of a picture's address, as `image.src.replace(…)` does.
fn edits_addresses(html: &str) -> bool {
    const MARK: &str = ".src.";
    html.contains(MARK) && pieces(html).iter().any(|(role, text)| is_script(*role) && text.contains(MARK))
}

fn concealed(machine: &mut Machine<'_>, html: String) -> Result<String> {
    let files_url = machine.runtime.files_url();
    let has_addresses = !machine.extension.round().shows_addresses && addresses::first(&html, &files_url).is_some();
    if !has_addresses && !html.contains("<!--") {
        return Ok(html);
    }
    let mut out = String::with_capacity(html.len());
    for (role, text) in pieces(&html) {
        match role {
            Role::Comment => {}
            // What a form sends must come back as it is, and may be the learner's own text.
            Role::Value { attribute, .. } if attribute.eq_ignore_ascii_case("value") => out += text,
            _ if role == Role::Plain || !has_addresses || addresses::first(text, &files_url).is_none() => out += text,
            Role::Value { quote: None, .. } if !text.contains('"') => {
                out.extend(["\"", &with_hidden_addresses(machine, role, text)?, "\""]);
            }
            _ => out += &with_hidden_addresses(machine, role, text)?,
        }
        machine.runtime.budget.check_output(out.len())?;
    }
    Ok(out)
}

fn with_hidden_addresses(machine: &mut Machine<'_>, role: Role<'_>, text: &str) -> Result<String> {
    let (files_url, mut out, mut rest) = (machine.runtime.files_url(), String::new(), text);
    while let Some(start) = addresses::first(rest, &files_url) {
        machine.runtime.budget.work(1024)?;
        out += &rest[..start];
        rest = &rest[start..];
        let hidden = if is_script(role) && !opens_address(&out) { None } else { hide(machine, role, rest)? };
        let Some((length, name)) = hidden else {
            let (folder, after) = rest.split_at(rest.find('/').map_or(rest.len(), |slash| slash + 1));
            (out, rest) = (out + folder, after);
            continue;
        };
        let url = machine.runtime.attempt_file_url(&name);
        let url = if matches!(role, Role::Value { .. }) { escape(&url) } else { url };
        // Previews and papers find a picture's address by its quotes.
        let quote = match role {
            _ if is_script(role) || !out.ends_with('(') => "",
            Role::Value { quote: Some('\''), .. } => "\"",
            _ => "'",
        };
        out.extend([quote, &url, quote]);
        rest = &rest[length..];
        if rest.starts_with('?') {
            rest = rest.trim_start_matches(|c: char| !c.is_whitespace() && !"\"'\\)>#".contains(c));
        }
    }
    Ok(out + rest)
}

/// Whether a script that ends so is about to load an address. It may compute with any other that it holds.
fn opens_address(script: &str) -> bool {
    let before = script.trim_end_matches(['"', '\'', '\\', ' ']);
    let before = before.strip_suffix('=').map_or(before, str::trim_end).as_bytes();
    let ends_with =
        |word: &str| before[before.len().saturating_sub(word.len())..].eq_ignore_ascii_case(word.as_bytes());
    ["src", "href", "url("].into_iter().any(ends_with)
}

/// The length of the address that starts `text`, and the name that hides it.
fn hide(machine: &mut Machine<'_>, role: Role<'_>, text: &str) -> Result<Option<(usize, String)>> {
    let (seed, mut missing) = (machine.extension.round().seed, None);
    for (length, extension) in addresses::endings(text).take(4) {
        let (written, after) = text.split_at(length);
        let is_extended = |after: &str| after.starts_with('?') || after.trim_start().starts_with(['+', '.']);
        if is_script(role) && is_extended(after.strip_prefix(['"', '\'']).unwrap_or(after)) {
            return Ok(None);
        }
        let address = if matches!(role, Role::Value { .. }) { unescape(written) } else { Cow::from(written) };
        let Some(address) = addresses::resolved(&address) else { return Ok(None) };
        let Some(picture) = machine.runtime.picture_at(&address)? else {
            missing.get_or_insert_with(|| (length, picture_name(seed, extension, &Picture::Own(address))));
            continue;
        };
        let name = picture_name(seed, extension, &picture);
        // The name lasts for the round, so that its later pages store nothing more.
        if !machine.extension.round().hidden_pictures.contains_key(&name) {
            machine.runtime.keep_picture(&name, picture)?;
            machine.extension.series.round.hidden_pictures.insert(name.clone(), written.to_owned());
        }
        return Ok(Some((length, name)));
    }
    // A broken link tells as much as a sound one. Where a script may read it, it may be a pattern to fill in.
    let is_data = matches!(role, Role::Value { attribute, .. } if attribute.starts_with("data-"));
    Ok(missing.filter(|_| !is_script(role) && !is_data))
}
