//! Text in the picture.

use super::Painter;
use super::arguments::Arguments;
use super::style::Offset;
use crate::draw::geometry::{multiply, rotation, within_reach};
use crate::draw::label::{Anchor, Face, Label, Level};
use crate::draw::scene::{OPAQUE, Point, Rgb, Shape};
use crate::draw::source::Step;

/// From the middle of a line of text down to its baseline, over the font's size.
pub(super) const HALF_HEIGHT: f64 = 0.35;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Text {
    Plain,
    Turned,
    Title,
    /// With the name of a size, as in flydraw.
    Sized {
        upward: bool,
    },
}

impl Text {
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "string" => Self::Plain,
            "stringup" => Self::Turned,
            "centerstring" | "title" => Self::Title,
            "text" => Self::Sized { upward: false },
            "textup" => Self::Sized { upward: true },
            _ => return None,
        })
    }
}

/// `_` starts a subscript and `^` a superscript. A space ends either.
fn spans(text: &str) -> Vec<(Level, String)> {
    let (mut spans, mut level) = (Vec::<(Level, String)>::new(), Level::Base);
    for character in text.chars() {
        match (character, spans.last_mut()) {
            ('_', _) => level = Level::Subscript,
            ('^', _) => level = Level::Superscript,
            (' ', _) if level != Level::Base => level = Level::Base,
            (_, Some((last, span))) if *last == level => span.push(character),
            _ => spans.push((level, character.into())),
        }
    }
    spans
}

impl Painter<'_, '_> {
    /// A level text, whose baseline passes through the pixel `at`. It is left out if the pen is transparent.
    pub(super) fn label(&self, at: Point, text: &str, face: Face, color: Rgb, anchor: Anchor) -> Label {
        let opacity = if self.style.stroke.opacity == 0 { 0 } else { OPAQUE };
        Label { at: within_reach(at), spans: spans(text), face, color, opacity, anchor, degrees: 0.0 }
    }

    pub(super) fn write(&mut self, text: Text, arguments: &mut Arguments<'_>) -> Step {
        let color = arguments.color()?;
        self.style.stroke.color = color;
        let at =
            if text == Text::Title { (self.plane.x.value(0.5), arguments.number()?) } else { arguments.point()? };
        let (face, degrees) = match text {
            Text::Plain | Text::Title => (self.style.face, 0.0),
            Text::Turned => (self.style.face, arguments.number()? % 360.0),
            Text::Sized { upward } => (self.sized_face(arguments.item()?), if upward { -90.0 } else { 0.0 }),
        };
        let (anchor, shift) = match self.style.next.offset {
            _ if text == Text::Title => (Anchor::Middle, (0.0, 0.0)),
            Offset::None => (Anchor::Start, (0.0, 0.0)),
            Offset::Right => (Anchor::Start, (0.25, 0.0)),
            Offset::Above => (Anchor::Start, (0.0, -0.25)),
            Offset::AboveRight => (Anchor::Start, (0.25, -0.25)),
            Offset::Centered => (Anchor::Middle, (0.0, HALF_HEIGHT)),
        };
        let degrees = degrees - self.plane.degrees;
        let ((x, y), shift) = (self.plane.place(at), multiply(rotation(degrees.to_radians()), shift));
        let start = (x + shift.0 * face.size, y + shift.1 * face.size);
        let label = self.label(start, &arguments.text(), face, color, anchor);
        self.add(at, vec![Shape::Label(Label { degrees, opacity: self.style.stroke.opacity, ..label })])
    }

    fn sized_face(&self, name: &str) -> Face {
        let growth = match name {
            "giant" => 24.0,
            "huge" => 14.0,
            "large" => 6.0,
            "small" => -3.0,
            "tiny" => -4.0,
            _ => 0.0,
        };
        Face::plain((self.style.font_size + growth).max(6.0))
    }
}
