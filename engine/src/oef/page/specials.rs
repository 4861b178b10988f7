//! `\special{name …}`.

use super::fields::{self, Layout};
use super::glossary::glossary;
use super::{capture, text_markup};
use crate::error::Result;
use crate::math::mathml::fill_fields;
use crate::oef::answers::scripted;
use crate::oef::needs::missing_script;
use crate::oef::round::Field;
use crate::oef::variables as var;
use crate::text::brackets::{declose, find_outside};
use crate::text::html::escape;
use crate::text::lists::{item, option, split_name};
use crate::text::query::encode_value;
use crate::wims::commands::data::rename;
use crate::wims::machine::Machine;
use crate::wims::script::Kind;

pub(in crate::oef) fn special(machine: &mut Machine<'_>, argument: &str) -> Result<()> {
    let (name, rest) = split_name(argument.trim_ascii());
    let rest = rest.trim_ascii_start();
    let rest = rest.strip_prefix(',').unwrap_or(rest).trim_ascii_start();
    match name {
        "" => Ok(()),
        "help" => help_link(machine, rest),
        "tooltip" => tooltip(machine, rest),
        "glossary" => {
            let (address, options) = split_item(rest);
            glossary(machine, address.trim_ascii(), options)
        }
        "mathmlinput" => formula_with_fields(machine, rest),
        "imagefill" => image_with_blanks(machine, rest),
        "expandlines" => machine.print(&format!("<pre>{}</pre>", rest.replace('\t', "\n"))),
        "editarea" => machine.print(&format!("<pre>{}</pre>", rest.replace('\t', "\n").replace('<', "&lt;"))),
        "tabs2lines" => machine.print(&rest.replace('\t', "\n")),
        "rename" => rename(machine, rest).and_then(|url| machine.write(&format!(r#""{}""#, escape(&url)))),
        _ => from_script(machine, name, rest),
    }
}

/// Any other is a script of the module or the library, which lists the fields it places in `$embedded`.
fn from_script(machine: &mut Machine<'_>, name: &str, parameter: &str) -> Result<()> {
    let path = format!("oef/special/{name}.phtml");
    scripted::prepare(machine)?;
    // As in WIMS, a name that even the library lacks prints nothing.
    if !machine.read(&path, parameter, Kind::Page)? && machine.runtime.library()?.is_none() {
        return Err(missing_script(&path));
    }
    let placed = Field::steps(&var::PLACED_FIELDS.take(machine)).concat();
    machine.extension.form.placed.extend(placed);
    Ok(())
}

/// The first item, and the others.
fn split_item(text: &str) -> (&str, &str) {
    find_outside(text, ",").map_or((text, ""), |at| (text[..at].trim_ascii(), text[at + 1..].trim_ascii()))
}

fn help_link(machine: &mut Machine<'_>, argument: &str) -> Result<()> {
    let (subject, text) = split_item(argument);
    let url = machine.link_url(&format!("cmd=help&special_parm={}", encode_value(subject)));
    let target = if var::COMMAND.value(machine) == "help" { "" } else { r#" target="_blank""# };
    machine.write(&format!(r#"<a class="oef_specialhelp" href="{url}"{target}>"#))?;
    machine.print(if text.is_empty() { subject } else { text })?;
    machine.write("</a>")
}

/// `anchor, options, text` or `anchor, text`. It shows on hover, on focus and on a tap.
fn tooltip(machine: &mut Machine<'_>, argument: &str) -> Result<()> {
    let argument = machine.slashes_to_dollars(argument);
    let argument = machine.substitute(&argument)?;
    let (anchor, rest) = split_item(&argument);
    let (options, text) = Some(split_item(rest)).filter(|(_, text)| !text.is_empty()).unwrap_or(("", rest));
    if anchor.is_empty() {
        return machine.print(text);
    }
    let style = escape(&option(declose(options), "style"));
    machine.print(&format!(
        r#"<span class="oef-tip" tabindex="0">{anchor}<span role="tooltip" style="{style}">{text}</span></span>"#
    ))
}

/// `[formula], size` then, a line each, `replyN, size, style`. Each `replyN` of the formula becomes its field.
fn formula_with_fields(machine: &mut Machine<'_>, argument: &str) -> Result<()> {
    let (formula, settings) = split_item(argument);
    let lines = Vec::from_iter(settings.split(['\t', '\n']).map(str::trim_ascii));
    let usual_size = lines.first().map(|line| item(line, 1)).filter(|size| size.parse::<u32>().is_ok()).unwrap_or("5");
    let mut pieces = declose(formula).split("reply");
    let (mut tex, mut controls) = (pieces.next().unwrap_or("").to_owned(), Vec::new());
    for piece in pieces {
        let rest = piece.trim_start_matches(|c: char| c.is_ascii_digit());
        let name = format!("reply{}", &piece[..piece.len() - rest.len()]);
        let Some(field) = fields::named(machine, &name)? else {
            tex.extend(["reply", piece]);
            continue;
        };
        let line = lines.iter().find(|line| Field::steps(item(line, 1)).concat() == [field]).unwrap_or(&"");
        let size = Some(item(line, 2)).filter(|size| !size.is_empty()).unwrap_or(usual_size);
        let size = format!("{size}\tstyle=\"{}\"", escape(item(line, 3)));
        tex += &format!(" \\field{{{}}} {rest}", controls.len());
        controls.push(fields::markup(machine, field, Layout { size: &size, prompt: "", is_embedded: true })?);
    }
    let math = capture(machine, |machine| machine.insert_math(&tex.replace('\t', " ")))?;
    let filled = fill_fields(&math, |place| controls.get_mut(place).map(std::mem::take).unwrap_or_default());
    // A formula that cannot be rendered still needs its fields.
    machine.write(&(filled + &controls.join(" ")))
}

/// `image, size, size of a label` then, a line each, `replyN, x x y, slots`.
fn image_with_blanks(machine: &mut Machine<'_>, argument: &str) -> Result<()> {
    let argument = argument.replace("\t,", ",");
    let mut rows = argument.split(['\t', '\n', ';']).filter(|row| !row.trim_ascii().is_empty());
    let first = rows.next().unwrap_or("");
    let size = Layout { size: item(first, 2), ..Layout::default() };
    let (width, height) = (size.number(0).unwrap_or(400), size.number(1).unwrap_or(300));
    let label = Layout { size: item(first, 3), ..Layout::default() };
    let (mut blanks, mut right, mut bottom) = (String::new(), width as f64, height as f64);
    for row in rows {
        let row = row.replace('x', ",");
        let Some(field) = fields::named(machine, item(&row, 1))? else { continue };
        let (x, y) = (machine.evaluate(item(&row, 2))?, machine.evaluate(item(&row, 3))?);
        let count = item(&row, 4).parse().unwrap_or(1_u8);
        right = right.max(x + label.number(0).unwrap_or(60) as f64 * f64::from(count));
        bottom = bottom.max(y + label.number(1).unwrap_or(30) as f64);
        let size = format!("{}x{count}", label.size);
        let control = fields::markup(machine, field, Layout { size: &size, prompt: "", is_embedded: true })?;
        blanks += &format!(r#"<span style="left:{x}px;top:{y}px">{control}</span>"#);
    }
    let image = text_markup(
        machine,
        &format!(r#"<img src="{}" width="{width}" height="{height}" alt="">"#, escape(item(first, 1))),
    )?;
    machine.write(&format!(
        r#"<span class="oef-scroll"><span class="oef-imagefill" style="width:{right}px;height:{bottom}px">{image}{blanks}</span></span>"#
    ))
}
