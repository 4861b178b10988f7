//! `!exec canvasdraw`.

use crate::draw::canvas::{self, Content};
use crate::error::{Error, Result};
use crate::runtime::pictures::Picture;
use crate::text::html::escape;
use crate::wims::machine::Machine;
use crate::wims::site::labels::label;

/// Scripts keep the markup in variables, so a larger picture becomes a file.
const LARGEST_INLINE: usize = 32 << 10;
/// The variable that counts the canvases.
const SERIAL: &str = "wims_canvas_count";

pub(crate) fn canvasdraw(machine: &mut Machine<'_>, source: &str) -> Result<String> {
    let is_tainted = machine.tainted;
    // While the next exercise is drawn, the status is still that of the last one.
    let is_over = machine.value("status") == "done" && !matches!(&*machine.value("cmd"), "new" | "renew" | "next");
    let mut canvas = machine.with_images(|images| canvas::draw(source, is_over, images))?;
    if canvas.picture.len() > LARGEST_INLINE {
        let name = machine.runtime.add_picture("svg", Picture::Made(canvas.picture.as_str().into()))?;
        let url = escape(&machine.runtime.attempt_file_url(&name));
        canvas.picture = format!(r#"<img src="{url}" alt="" draggable="false" style="width:100%">"#);
    }
    let serial = machine.value(SERIAL).parse().map_or(0, |last: u16| last.wrapping_add(1));
    machine.define(SERIAL, serial.to_string());
    let description = label("picture", &machine.value("module_language")).unwrap_or_default();
    let mut html = canvas.html(serial, description, &mut |content| match content {
        Content::Tex(tex) => machine.tex_markup(tex),
        Content::Html(html) => {
            let mut html = html.clone();
            if is_tainted {
                machine.runtime.typed.defuse(&mut html, 0);
            }
            Ok(html)
        }
    })?;
    if !canvas.unsupported.is_empty() {
        let cause = format!("Ardoise's canvasdraw lacks `{}`", canvas.unsupported.join("` and `"));
        // A learner's reply is often drawn, and an error that it could cause would make a guess free.
        if machine.runtime.request.inspect && machine.runtime.request.state.is_none() {
            return Err(Error::script(cause));
        }
        html += &format!(r#"<p class="wims_error" lang="en">{}</p>"#, escape(&cause).replace('$', "&#36;"));
    }
    // Not `$wims_exec_error`: modules take that for a failure, and WIMS passes over an unknown command in silence.
    machine.define("canvasdraw_skipped", escape(&canvas.problems.join("\n")).replace('$', "&#36;"));
    machine.runtime.budget.check_time()?;
    // What was typed is already inert, and defusing the whole would break the picture's own tags.
    machine.tainted = false;
    Ok(html)
}
