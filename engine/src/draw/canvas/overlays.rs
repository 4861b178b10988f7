//! Formulas, HTML and fields, which lie over the picture as elements of the page.

use super::Painter;
use super::arguments::{Arguments, color};
use super::style::{Offset, font_size};
use crate::draw::scene::{BLACK, Effort, Point, Rgb};
use crate::draw::source::Step;

const FIELD_FONT_SIZE: f64 = 14.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Tex,
    Html,
    MathMl,
    Input,
    TextArea,
    InputStyle,
}

impl Kind {
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "latex" | "math" | "katex" => Self::Tex,
            "html" => Self::Html,
            "mathml" => Self::MathMl,
            "input" => Self::Input,
            "textarea" => Self::TextArea,
            "inputstyle" | "css" => Self::InputStyle,
            _ => return None,
        })
    }
}

/// What an author wrote for the page, and that its caller turns into markup.
#[derive(Debug)]
pub(crate) enum Content {
    Tex(String),
    Html(String),
}

/// The part of a field's CSS that is honoured.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct FieldStyle {
    color: Option<Rgb>,
    pub(super) background: Option<Rgb>,
    size: Option<f64>,
}

impl FieldStyle {
    fn parse(css: &str) -> Self {
        let mut style = Self::default();
        for (property, value) in css.split(';').filter_map(|declaration| declaration.split_once(':')) {
            match property.trim() {
                "color" => style.color = color(value.trim()).ok(),
                "background" | "background-color" => style.background = color(value.trim()).ok(),
                "font-size" => style.size = font_size(value.trim()),
                _ => {}
            }
        }
        style
    }
}

#[derive(Debug)]
pub(super) struct Field {
    pub(super) columns: u8,
    /// Only a text area has them.
    pub(super) rows: Option<u8>,
    pub(super) is_editable: bool,
    pub(super) value: String,
    pub(super) style: FieldStyle,
}

#[derive(Debug)]
pub(super) enum Body {
    Content(Content),
    Field(Field),
}

#[derive(Debug)]
pub(super) struct Overlay {
    /// The pixel of its top left corner, unless it `is_centered` there.
    pub(super) at: Point,
    pub(super) is_centered: bool,
    /// Clockwise.
    pub(super) degrees: f64,
    pub(super) color: Rgb,
    pub(super) font_size: f64,
    /// Its number among the objects that the learner can handle.
    pub(super) object: Option<usize>,
    pub(super) body: Body,
}

impl Painter<'_, '_> {
    pub(super) fn add_overlay(&mut self, kind: Kind, arguments: &mut Arguments<'_>) -> Step {
        if kind == Kind::InputStyle {
            self.toolbox.field_style = FieldStyle::parse(arguments.rest());
            return Ok(());
        }
        self.resources.effort.spend(1000 * Effort::POINT)?;
        let point = arguments.point()?;
        if kind == Kind::MathMl {
            // An older form gave a second corner.
            arguments.list();
        }
        let body = match kind {
            Kind::Input | Kind::TextArea => Body::Field(self.field(kind == Kind::TextArea, arguments)?),
            Kind::Tex => Body::Content(Content::Tex(arguments.rest().to_owned())),
            _ => Body::Content(Content::Html(arguments.rest().to_owned())),
        };
        let (at, offset) = (self.plane.place(point), self.style.next.offset);
        let (color, font_size, is_centered, object) = match &body {
            Body::Field(Field { style, .. }) => {
                (style.color.unwrap_or(BLACK), style.size.unwrap_or(FIELD_FONT_SIZE), offset != Offset::None, None)
            }
            Body::Content(_) => {
                let is_near = |place: f64, side: f64| (-side / 4.0..side * 1.25).contains(&place);
                if !is_near(at.0, self.plane.width) || !is_near(at.1, self.plane.height) {
                    return Ok(());
                }
                (self.style.stroke.color, self.style.face.size, offset == Offset::Centered, self.register(point))
            }
        };
        self.overlays.push(Overlay { at, is_centered, degrees: -self.plane.degrees, color, font_size, object, body });
        Ok(())
    }

    fn field(&self, has_rows: bool, arguments: &mut Arguments<'_>) -> Step<Field> {
        let columns = (arguments.number()? as u8).max(1);
        let rows = has_rows.then(|| arguments.number()).transpose()?.map(|rows| (rows as u8).max(1));
        let is_editable = arguments.number()? != 0.0;
        Ok(Field { columns, rows, is_editable, value: arguments.text(), style: self.toolbox.field_style })
    }
}
