//! Writes a canvas as HTML. It shows and scales without the page's style sheet or script.

use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::controls::Controls;
use super::overlays::{Body, Content, Field, Overlay};
use crate::draw::scene::WHITE;
use crate::draw::svg::Hex;
use crate::error::{Error, Result};
use crate::text::html::escape;

/// Turns an author's formula or HTML into markup that is fit for the page.
pub(crate) type Typesetter<'a> = &'a mut dyn FnMut(&Content) -> Result<String>;

pub(crate) struct Canvas {
    /// The SVG of all that stays still. The caller may put an image element in its place.
    pub(crate) picture: String,
    /// The lines that were skipped, and why.
    pub(crate) problems: Vec<String>,
    /// The commands that it uses and that Ardoise lacks.
    pub(crate) unsupported: Vec<String>,
    pub(super) size: (u32, u32),
    pub(super) movables: Option<String>,
    pub(super) overlays: Vec<Overlay>,
    pub(super) controls: Controls,
    pub(super) summary: Option<Content>,
}

impl Canvas {
    /// `serial` tells equal canvases of a page apart, and `description` names the picture for a screen reader.
    ///
    /// Scripts take the first `canvas_div…` for its id, and treat the markup as one item of a list. So it holds no comma,
    /// and nothing that they would substitute.
    pub(crate) fn html(&self, serial: u16, description: &str, typeset: Typesetter<'_>) -> Result<String> {
        let (width, height) = self.size;
        let mut layers = format!(r#"<div role="img" aria-label="{}" style="display:grid">"#, escape(description));
        layers.extend([&self.picture, "</div>"]);
        if let Some(movables) = &self.movables {
            layers.extend([
                r#"<div class="canvas-movables" style="display:grid;position:absolute;inset:0">"#,
                movables,
                "</div>",
            ]);
        }
        let mut field_count = 0;
        for overlay in &self.overlays {
            self.open_overlay(&mut layers, overlay);
            match &overlay.body {
                Body::Content(content) => layers.push_str(&typeset(content)?),
                Body::Field(field) => {
                    self.push_field(&mut layers, field, field_count);
                    field_count += 1;
                }
            }
            layers.push_str("</div>");
        }
        let mut controls = String::new();
        if self.controls.is_needed() || field_count > 0 {
            let json = serde_json::to_string(&self.controls).map_err(|error| Error::script(error.to_string()))?;
            controls = format!(" data-controls='{}'", escape(&json).replace("&quot;", "\""));
        }
        // It comes from what the page shows anyway. With the serial, it tells apart the canvases of several requests.
        let mut hasher = DefaultHasher::new();
        (&layers, &controls).hash(&mut hasher);
        let id = 100_000 + hasher.finish() % 900_000;
        let mut html = format!(
            "<div id=\"canvas_div{id}{serial}\" class=\"canvas\" data-size=\"{width} {height}\"{controls} \
             style=\"--width:{width}px;width:var(--width);max-width:100%;margin:auto\"><div class=\"canvas-window\">\
             <div class=\"canvas-stage\" style=\"position:relative;container-type:inline-size\">{layers}</div></div></div>"
        );
        if let Some(summary) = &self.summary {
            html = format!(r#"<details class="canvas-tip"><summary>{}</summary>{html}</details>"#, typeset(summary)?);
        }
        Ok(html.replace(',', "&#44;").replace('$', "&#36;").replace('\\', "&#92;").replace(['\n', '\t'], " "))
    }

    /// Places and sizes are shares of the canvas, so that they shrink with it.
    fn open_overlay(&self, out: &mut String, overlay: &Overlay) {
        let (width, height) = (f64::from(self.size.0), f64::from(self.size.1));
        let (left, top) = (100.0 * (overlay.at.0 + 0.5) / width, 100.0 * (overlay.at.1 + 0.5) / height);
        let (color, font_size) = (Hex(overlay.color), 100.0 * overlay.font_size / width);
        out.push_str("<div class=\"canvas-overlay\"");
        if let Some(number) = overlay.object {
            let _ = write!(out, r#" data-object="{number}""#);
        }
        let _ = write!(
            out,
            " style=\"position:absolute;left:{left:.2}%;top:{top:.2}%;color:{color};font-size:{font_size:.2}cqw;\
             line-height:1.1;white-space:nowrap;transform-origin:0 0"
        );
        if overlay.degrees != 0.0 {
            let _ = write!(out, ";rotate:{:.1}deg", overlay.degrees);
        }
        out.push_str(if overlay.is_centered { ";transform:translateX(-50%) translateY(-50%)\">" } else { "\">" });
    }

    fn push_field(&self, out: &mut String, field: &Field, number: usize) {
        let Field { columns, rows, is_editable, .. } = *field;
        let (value, background) = (escape(&field.value), Hex(field.style.background.unwrap_or(WHITE)));
        let attributes = format!(
            r#"id="canvas_input{number}" aria-label="{}" style="width:{columns}em;background:{background}"{}{}"#,
            number + 1,
            if is_editable { " data-reply" } else { "" },
            if is_editable && !self.controls.is_frozen { "" } else { " readonly" },
        );
        let _ = match rows {
            Some(rows) => write!(out, r#"<textarea {attributes} rows="{rows}">{value}</textarea>"#),
            None => write!(out, r#"<input {attributes} autocomplete="off" value="{value}">"#),
        };
    }
}
