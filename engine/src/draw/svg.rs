//! Writes scenes as SVG.

use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;

use super::Animation;
use super::label::{Label, Level};
use super::picture::Picture;
use super::scene::{Font, OPAQUE, Paint, Pen, Point, Rgb, Scene, Shape, WHITE};
use crate::error::Result;
use crate::limits::check_size;
use crate::text::html;

const LARGEST_FILE: usize = 6 << 20;

/// Lets a picture shrink to a narrow screen.
const SCALABLE: &str = "max-width:100%;height:auto";

/// How the background of a drawing starts, unless it is transparent.
pub(super) const PAPER: &str = r##"<path fill="#fff" d="M-.5-.5h"##;

#[derive(Default)]
pub(super) struct Document {
    definitions: String,
    pictures: Vec<(Rc<Picture>, String)>,
    frames: Vec<String>,
    size: usize,
}

impl Document {
    pub(super) fn add_frame(&mut self, scene: &Scene, shapes: &[Shape]) -> Result<()> {
        let mut out = String::with_capacity(2048);
        if scene.transparent.is_none() {
            let _ = write!(out, r#"{PAPER}{}v{}H-.5z"/>"#, scene.width, scene.height);
        }
        let is_invisible = |shape: &&Shape| matches!(shape, Shape::Region { paint: Paint::Solid(color), .. } if Some(*color) == scene.transparent);
        self.write_shapes(&mut out, shapes.iter().filter(|shape| !is_invisible(shape)), scene.transparent)?;
        self.size += out.len();
        self.frames.push(out);
        Ok(())
    }

    /// Adds shapes that a page's script moves as one. A document holds either groups or frames.
    pub(super) fn add_group(&mut self, attributes: &str, shapes: &[Shape]) -> Result<()> {
        let mut out = format!("<g {attributes}>");
        self.write_shapes(&mut out, shapes.iter(), None)?;
        self.size += out.len();
        self.frames.resize(1, String::new());
        self.frames[0].extend([&out, "</g>"]);
        Ok(())
    }

    pub(super) fn finish(self, width: u32, height: u32, animation: Animation) -> String {
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"-.5 -.5 {width} {height}\" style=\"{SCALABLE}\" fill=\"none\" fill-rule=\"evenodd\" \
             stroke-linecap=\"round\" stroke-linejoin=\"round\" font-family=\"DejaVu Sans Mono,Menlo,monospace\">"
        );
        if !self.definitions.is_empty() {
            svg.extend(["<defs>", &self.definitions, "</defs>"]);
        }
        push_frames(&mut svg, &self.frames, animation);
        svg + "</svg>"
    }

    fn write_shapes<'a>(
        &mut self,
        out: &mut String,
        shapes: impl Iterator<Item = &'a Shape>,
        transparent: Option<Rgb>,
    ) -> Result<()> {
        // Nothing can be erased, so the transparent colour is painted as paper.
        let ink = |color: &Rgb| Hex(if Some(*color) == transparent { WHITE } else { *color });
        let mut open_path = None;
        for shape in shapes {
            let previous_pen = open_path.take();
            match shape {
                Shape::Line { points, pen } => {
                    if previous_pen == Some(*pen) {
                        out.truncate(out.len() - "\"/>".len());
                    } else {
                        out.push_str("<path");
                        push_stroke(out, ink(&pen.color), *pen);
                        out.push_str(" d=\"");
                    }
                    push_points(out, points);
                    out.push_str(if points.len() == 1 { "h0\"/>" } else { "\"/>" });
                    open_path = Some(*pen);
                }
                Shape::Polygon { points, paint: Paint::Solid(color) } => {
                    let _ = write!(out, r#"<path fill="{0}" stroke="{0}" d=""#, ink(color));
                    push_points(out, points);
                    out.push_str("z\"/>");
                }
                Shape::Polygon { points, paint } => {
                    self.open_filled_path(out, paint)?;
                    push_points(out, points);
                    out.push_str("z\"/>");
                }
                Shape::Label(label) => push_label(out, label),
                Shape::Ellipse { center: (x, y), radii: (rx, ry), pen, filled } => {
                    let _ =
                        write!(out, r#"<ellipse cx="{x}" cy="{y}" rx="{:.1}" ry="{:.1}""#, rx.max(0.1), ry.max(0.1));
                    push_stroke(out, ink(&pen.color), *pen);
                    if *filled {
                        let _ = write!(out, r#" fill="{}""#, ink(&pen.color));
                    }
                    out.push_str("/>");
                }
                Shape::Text { corner, text, font, color, upward } => {
                    push_text(out, *corner, text, *font, ink(color), *upward)
                }
                Shape::Picture { picture, part: [x, y, width, height], matrix: [a, b, c, d, e, f] } => {
                    let id = self.define_picture(picture);
                    let _ = write!(
                        out,
                        "<g transform=\"matrix({a:.4} {b:.4} {c:.4} {d:.4} {e:.1} {f:.1})\"><svg width=\"{width}\" \
                         height=\"{height}\" viewBox=\"{x} {y} {width} {height}\"><use href=\"#{id}\"/></svg></g>"
                    );
                }
                Shape::Region { outline, paint, .. } => {
                    self.open_filled_path(out, paint)?;
                    out.extend([outline, "\"/>"]);
                }
            }
            check_size("a drawing", self.size + self.definitions.len() + out.len(), LARGEST_FILE)?;
        }
        Ok(())
    }

    /// Writes a path up to where its data go.
    fn open_filled_path(&mut self, out: &mut String, paint: &Paint) -> Result<()> {
        let fill = match paint {
            Paint::Solid(color) | Paint::Tint(color, _) => Hex(*color).to_string(),
            Paint::Tiled { cell, shapes } => format!("url(#{})", self.define_pattern(*cell, shapes)?),
        };
        let _ = write!(out, r#"<path fill="{fill}""#);
        if let Paint::Tint(_, opacity) = paint {
            push_opacity(out, *opacity);
        }
        out.push_str(" d=\"");
        Ok(())
    }

    fn define_picture(&mut self, picture: &Rc<Picture>) -> String {
        if let Some((_, id)) = self.pictures.iter().find(|(known, _)| Rc::ptr_eq(known, picture)) {
            return id.clone();
        }
        let (width, height) = (picture.width, picture.height);
        let url = format!("data:{};base64,{}", picture.media_type, BASE64.encode(&picture.content));
        let id = self.define("image", &format!(r#"width="{width}" height="{height}" href="{url}"/>"#));
        self.pictures.push((Rc::clone(picture), id.clone()));
        id
    }

    fn define_pattern(&mut self, (width, height): Point, shapes: &[Shape]) -> Result<String> {
        let mut rest = format!(
            r#"patternUnits="userSpaceOnUse" x="-.5" y="-.5" width="{width}" height="{height}" viewBox="-.5 -.5 {width} {height}">"#
        );
        self.write_shapes(&mut rest, shapes.iter(), None)?;
        Ok(self.define("pattern", &(rest + "</pattern>")))
    }

    /// The id comes from the content, so that drawings on one page cannot clash.
    fn define(&mut self, element: &str, rest: &str) -> String {
        let mut hasher = DefaultHasher::new();
        rest.hash(&mut hasher);
        let id = format!("d{:x}", hasher.finish());
        let start = format!("<{element} id=\"{id}\" ");
        if !self.definitions.contains(&start) {
            self.definitions.extend([&start, rest]);
        }
        id
    }
}

/// Shows each frame in turn. The last one stays when the animation ends.
pub(super) fn push_frames(svg: &mut String, frames: &[String], animation: Animation) {
    if let [still] = frames {
        return svg.push_str(still);
    }
    let count = frames.len() as f64;
    // Browsers play a GIF with no delay at ten frames a second.
    let delay = if animation.seconds_per_frame >= 0.02 { animation.seconds_per_frame.min(10.0) } else { 0.1 };
    let repeats = if animation.repeats == 0 { "indefinite".to_owned() } else { animation.repeats.to_string() };
    for (index, frame) in frames.iter().enumerate() {
        let at_rest = if index + 1 == frames.len() { "inline" } else { "none" };
        let (start, end, seconds) = (index as f64 / count, (index + 1) as f64 / count, delay * count);
        let _ = write!(
            svg,
            "<g display=\"{at_rest}\"><animate attributeName=\"display\" values=\"none;inline;none\" \
             calcMode=\"discrete\" keyTimes=\"0;{start:.5};{end:.5}\" dur=\"{seconds:.2}s\" repeatCount=\"{repeats}\"/>{frame}</g>"
        );
    }
}

pub(super) struct Hex(pub(super) Rgb);

impl std::fmt::Display for Hex {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{:06x}", u32::from_be_bytes([0, red, green, blue]))
    }
}

fn push_stroke(out: &mut String, color: Hex, pen: Pen) {
    let _ = write!(out, r#" stroke="{color}""#);
    if pen.width > 1 {
        let _ = write!(out, r#" stroke-width="{}""#, pen.width);
    }
    push_opacity(out, pen.opacity);
    if pen.dashed {
        let _ = write!(out, r#" stroke-dasharray="{} {}""#, pen.dash(), pen.gap());
    }
}

fn push_opacity(out: &mut String, opacity: u8) {
    if opacity != OPAQUE {
        let _ = write!(out, r#" opacity="{:.2}""#, f64::from(opacity) / f64::from(OPAQUE));
    }
}

fn push_points(out: &mut String, points: &[Point]) {
    let mut separator = 'M';
    for coordinate in points.iter().flat_map(|point| [point.0, point.1]) {
        out.push(std::mem::replace(&mut separator, ' '));
        let tenths = (coordinate * 10.0).round() as i64;
        if tenths < 0 {
            out.push('-');
        }
        let tenths = tenths.unsigned_abs();
        out.push_str(itoa::Buffer::new().format(tenths / 10));
        if !tenths.is_multiple_of(10) {
            out.extend(['.', char::from(b'0' + (tenths % 10) as u8)]);
        }
    }
}

fn push_text(out: &mut String, (x, y): Point, text: &str, font: Font, color: Hex, upward: bool) {
    let (size, baseline) = (font.size(), font.baseline());
    let _ = write!(out, r#"<text x="{}" y="{}" font-size="{size:.1}" fill="{color}""#, x - 0.5, y + baseline);
    if font.bold {
        out.push_str(r#" font-weight="bold""#);
    }
    if upward {
        let _ = write!(out, r#" transform="rotate(-90 {x} {y})""#);
    }
    out.push_str(if text.contains("  ") || text.starts_with(' ') { r#" style="white-space:pre">"# } else { ">" });
    push_characters(out, text);
    out.push_str("</text>");
}

fn push_label(out: &mut String, label: &Label) {
    let Label { at: (x, y), face, color, .. } = *label;
    let _ = write!(out, r#"<text x="{x:.1}" y="{y:.1}" font-size="{:.1}" fill="{}""#, face.size, Hex(color));
    let _ = write!(out, r#" font-family="{}" text-anchor="{}""#, face.family.css(), label.anchor.css());
    out.push_str(if face.bold { r#" font-weight="bold""# } else { "" });
    out.push_str(if face.italic { r#" font-style="italic""# } else { "" });
    push_opacity(out, label.opacity);
    if label.degrees != 0.0 {
        let _ = write!(out, r#" transform="rotate({:.1} {x:.1} {y:.1})""#, label.degrees);
    }
    out.push('>');
    let mut height = 0.0;
    for (level, text) in &label.spans {
        let shift = face.size * level.height() - height;
        height += shift;
        if (*level, shift) == (Level::Base, 0.0) {
            push_characters(out, text);
        } else {
            let _ = write!(out, r#"<tspan dy="{:.1}" font-size="{:.1}">"#, -shift, face.size * level.scale());
            push_characters(out, text);
            out.push_str("</tspan>");
        }
    }
    out.push_str("</text>");
}

fn push_characters(out: &mut String, text: &str) {
    // XML has no way to write these.
    html::push_escaped(out, &text.replace(|c: char| c.is_control() || c == '\u{fffe}' || c == '\u{ffff}', " "));
}
