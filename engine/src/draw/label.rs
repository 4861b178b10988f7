//! Text in a proportional font, at any angle. Only the browser knows its exact extent.

use super::geometry::{multiply, rotation};
use super::scene::{Point, Rgb};

/// The width of a typical letter, over the font's size.
const LETTER_WIDTH: f64 = 0.55;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    Sans,
    Serif,
    Monospace,
}

impl Family {
    pub(super) fn css(self) -> &'static str {
        match self {
            Self::Sans => "Arial,sans-serif",
            Self::Serif => "serif",
            Self::Monospace => "monospace",
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Face {
    /// In pixels.
    pub(super) size: f64,
    pub(super) family: Family,
    pub(super) bold: bool,
    pub(super) italic: bool,
}

impl Face {
    pub(super) const fn plain(size: f64) -> Self {
        Self { size, family: Family::Sans, bold: false, italic: false }
    }

    /// About how wide a text is.
    pub(super) fn width_of(self, text: &str) -> f64 {
        text.chars().count() as f64 * self.size * LETTER_WIDTH
    }
}

/// Which point of its baseline places a label.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

impl Anchor {
    pub(super) fn css(self) -> &'static str {
        match self {
            Self::Start => "start",
            Self::Middle => "middle",
            Self::End => "end",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    Base,
    Subscript,
    Superscript,
}

impl Level {
    /// Above the baseline, over the font's size.
    pub(super) fn height(self) -> f64 {
        match self {
            Self::Base => 0.0,
            Self::Subscript => -0.25,
            Self::Superscript => 0.4,
        }
    }

    pub(super) fn scale(self) -> f64 {
        if self == Self::Base { 1.0 } else { 0.75 }
    }
}

pub(super) struct Label {
    pub(super) at: Point,
    pub(super) spans: Vec<(Level, String)>,
    pub(super) face: Face,
    pub(super) color: Rgb,
    pub(super) opacity: u8,
    pub(super) anchor: Anchor,
    /// Clockwise, around `at`.
    pub(super) degrees: f64,
}

impl Label {
    /// The corners of the box that its letters about fill.
    pub(super) fn corners(&self) -> [Point; 4] {
        let width: f64 = self.spans.iter().map(|(level, text)| self.face.width_of(text) * level.scale()).sum();
        let left = match self.anchor {
            Anchor::Start => 0.0,
            Anchor::Middle => -width / 2.0,
            Anchor::End => -width,
        };
        let (top, turn) = (-0.75 * self.face.size, rotation(self.degrees.to_radians()));
        [(left, top), (left + width, top), (left + width, 0.0), (left, 0.0)]
            .map(|corner| multiply(turn, corner))
            .map(|(x, y)| (self.at.0 + x, self.at.1 + y))
    }
}
