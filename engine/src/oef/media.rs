//! What an exercise brings in: drawings, images, sounds and library scripts.

use super::needs::missing_script;
use crate::error::Result;
use crate::oef::variables as var;
use crate::runtime::pictures::Picture;
use crate::text::html::escape;
use crate::text::lists::{head_and_rest, item};
use crate::wims::commands::{data::rename, pictures};
use crate::wims::machine::Machine;
use crate::wims::script::Kind;

/// Runs `slib/NAME ARGUMENTS`, and gives its result.
pub(super) fn library_call(machine: &mut Machine<'_>, call: &str) -> Result<String> {
    let (name, parameter) = head_and_rest(call.trim_ascii_end());
    let path = format!("slib/{name}");
    if !machine.read(&path, parameter, Kind::Variables)? {
        return Err(missing_script(&path));
    }
    var::LIBRARY_RESULT.resolved(machine)
}

pub(super) fn print_library_call(machine: &mut Machine<'_>, call: &str) -> Result<()> {
    var::LIBRARY_RESULT.define(machine, "");
    let markup = library_call(machine, call)?;
    machine.print(&markup)
}

/// Takes the first line of `source` if it starts with this word.
fn setting<'s>(source: &mut &'s str, word: &str) -> Option<&'s str> {
    let (line, rest) = source.trim_ascii_start().split_once('\n')?;
    let (first, value) = head_and_rest(line);
    *source = if first == word { rest } else { return None };
    Some(value)
}

/// Draws flydraw commands whose first line is the size. `$ins_url` then names the picture.
pub(super) fn draw(machine: &mut Machine<'_>, source: &str) -> Result<()> {
    let pieces = source.split("\\\\").map(|piece| piece.replace('\\', "$m_"));
    let source = Vec::from_iter(pieces).join("\\\\");
    let source = machine.substitute(&source)?.replace('\t', "\n");
    let Some((size, mut commands)) = source.trim_ascii().split_once('\n') else { return Ok(()) };
    if let Some(description) = setting(&mut commands, "alt") {
        var::PICTURE_ATTRIBUTES.define(machine, format!(r#"alt="{}""#, escape(description)));
    }
    if let Some(animation) = setting(&mut commands, "animate") {
        for (place, variable) in (1..).zip([var::ANIMATION_FRAMES, var::ANIMATION_DELAY, var::ANIMATION_LOOPS]) {
            variable.define(machine, item(animation, place));
        }
    }
    var::DRAWING_SIZE.define(machine, size);
    var::PICTURE_ALIGNMENT.define(machine, "middle");
    pictures::flydraw(machine, commands)?;
    if !machine.printing {
        let name = var::PICTURE_FILE.value(machine).into_owned();
        let drawings = &mut machine.extension.drawings;
        drawings.retain(|(known, _)| *known != name);
        drawings.push((name, format!("new {size}\n{commands}")));
        machine.runtime.budget.check_output(drawings.iter().map(|(_, source)| source.len()).sum())?;
    }
    Ok(())
}

/// `teximg(…)`: the URL of a picture of a formula.
pub(super) fn formula_url(machine: &mut Machine<'_>, tex: &str) -> Result<String> {
    let math = machine.tex_markup(tex)?.replacen("<math", r#"<math xmlns="http://www.w3.org/1998/Math/MathML""#, 1);
    let width = 20 + 9 * tex.chars().count().min(80);
    let svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="56"><foreignObject y="8" width="100%" height="48">{math}</foreignObject></svg>"#
    );
    let name = machine.runtime.add_picture("svg", Picture::Made(svg.into()))?;
    let url = machine.runtime.attempt_file_url(&name);
    var::PICTURE_URL.define(machine, &*url);
    Ok(url)
}

/// `\img{file}{attributes}`. The file's name, which may give the answer away, is hidden.
pub(super) fn image(machine: &mut Machine<'_>, argument: &str) -> Result<()> {
    let (file, attributes) = head_and_rest(argument);
    if file.contains("..") {
        return Ok(());
    }
    let url = escape(&rename(machine, &file.replace("datamodule", "modules/data"))?);
    machine.print(&format!(r#"<img src="{url}" {attributes} alt="">"#))
}

pub(super) fn audio(machine: &mut Machine<'_>, argument: &str) -> Result<()> {
    let (file, _) = head_and_rest(argument);
    if file.is_empty() || file.contains("..") {
        return Ok(());
    }
    let url = escape(&rename(machine, file)?);
    machine.write(&format!(r#"<audio controls src="{url}"></audio>"#))
}
