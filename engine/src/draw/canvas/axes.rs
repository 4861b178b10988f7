//! The numbers, names and titles along the axes.

use super::Painter;
use super::arguments::{Arguments, decoded, number};
use super::grids::Sheet;
use super::plane::{Axis, X, Y};
use super::texts::HALF_HEIGHT;
use crate::draw::label::{Anchor, Face, Label};
use crate::draw::scene::{Point, Shape};
use crate::draw::source::Step;

#[derive(Debug, Clone, Copy)]
pub(super) enum Setting {
    Lines,
    Numbering,
    /// This and the next ones hold the axis that they apply to.
    NoNumbering(usize),
    Names(usize),
    UprightNames,
    Title(usize),
    LogBase(usize),
}

impl Setting {
    pub(super) fn named(name: &str) -> Option<Self> {
        let axis = usize::from(name.starts_with('y') || name.starts_with("noy"));
        Some(match name {
            "axis" => Self::Lines,
            "axisnumbering" => Self::Numbering,
            "noxaxis" | "noyaxis" => Self::NoNumbering(axis),
            "xaxis" | "xaxistext" | "yaxis" | "yaxistext" => Self::Names(axis),
            "xaxisup" | "xaxistextup" => Self::UprightNames,
            "xlabel" | "ylabel" => Self::Title(axis),
            "xlogbase" | "ylogbase" => Self::LogBase(axis),
            _ => return None,
        })
    }

    pub(super) fn takes_text(self) -> bool {
        matches!(self, Self::Names(_) | Self::UprightNames | Self::Title(_))
    }
}

/// How the next grid is to be labelled.
#[derive(Default)]
pub(super) struct Axes {
    pub(super) has_lines: bool,
    pub(super) is_numbered: bool,
    is_bare: [bool; 2],
    pub(super) names: [Option<Vec<(f64, String)>>; 2],
    has_upright_names: bool,
    titles: [String; 2],
    pub(super) log_bases: [Option<f64>; 2],
    /// The scales of a graph whose axes do not start at zero. Only the learner's points follow them.
    pub(super) broken: Option<[Axis; 2]>,
}

impl Axes {
    pub(super) fn set(&mut self, setting: Setting, arguments: &mut Arguments<'_>) -> Step {
        match setting {
            Setting::Lines => self.has_lines = true,
            Setting::Numbering => self.is_numbered = true,
            Setting::NoNumbering(axis) => self.is_bare[axis] = true,
            Setting::Names(axis) => {
                let name = |pair: &[&str]| Ok((number(pair[0])?, decoded(pair[1])));
                self.names[axis] = Some(arguments.fields().chunks_exact(2).map(name).collect::<Step<_>>()?);
            }
            Setting::UprightNames => {
                self.has_upright_names = true;
                self.set(Setting::Names(X), arguments)?;
            }
            Setting::Title(axis) => self.titles[axis] = arguments.text(),
            Setting::LogBase(axis) => self.log_bases[axis] = Some(arguments.number()?.clamp(2.0, 100.0)),
        }
        Ok(())
    }
}

/// A graduation without the noise of binary fractions.
fn numeral(value: f64) -> String {
    match format!("{value:.9e}").parse::<f64>().unwrap_or(value) + 0.0 {
        value if value != 0.0 && !(1e-4..1e7).contains(&value.abs()) => format!("{value:e}"),
        value => value.to_string(),
    }
}

impl Painter<'_, '_> {
    /// The author's names for an axis, or else as many of its numbers as there is room for.
    pub(super) fn graduations(&self, axis: usize, values: &[f64], side: f64) -> Vec<(f64, String)> {
        if let Some(names) = &self.axes.names[axis] {
            return names.clone();
        }
        let (face, mut numbers) = (self.style.face, Vec::from_iter(values.iter().map(|at| (*at, numeral(*at)))));
        let widest = numbers.iter().map(|(_, text)| face.width_of(text)).fold(0.0, f64::max);
        let needed = if axis == X { widest + face.size / 2.0 } else { face.size };
        let stride = ((needed * values.len() as f64 / side).ceil() as usize).max(1);
        let zero = values.iter().position(|value| *value == 0.0).unwrap_or(0);
        let mut indexes = 0_usize..;
        numbers.retain(|_| indexes.next().is_some_and(|index| index.abs_diff(zero).is_multiple_of(stride)));
        numbers
    }

    /// They go under or left of the axis, or along the edge if the axis is off the canvas.
    pub(super) fn write_graduations(&mut self, sheet: &Sheet, axis: usize) -> Step {
        let is_wanted = (sheet.is_numbered || self.axes.names.iter().any(Option::is_some)) && !self.axes.is_bare[axis];
        let values = if is_wanted { &sheet.rules[axis].major[..] } else { &[] };
        let (face, color, [width, height]) = (self.style.face, self.style.font_color, self.sides());
        let mut labels = Vec::new();
        for (value, text) in self.graduations(axis, values, self.sides()[axis]) {
            let (at, length) = (self.place_on(sheet, axis, value), face.width_of(&text));
            let is_crossed = (at - [sheet.origin.0, sheet.origin.1][axis]).abs() < 1.0 && self.axes.broken.is_none();
            labels.push(Shape::Label(match axis {
                X if self.axes.has_upright_names => {
                    let start = (at + face.size * HALF_HEIGHT, (sheet.origin.1 + 6.0 + length).min(height - 3.0));
                    Label { degrees: -90.0, ..self.label(start, &text, face, color, Anchor::Start) }
                }
                X if (length / 2.0..width - length / 2.0).contains(&at) => {
                    let row = (sheet.origin.1 + 4.0 + face.size).max(face.size).min(height - 3.0);
                    let (column, anchor) = if is_crossed { (at - 4.0, Anchor::End) } else { (at, Anchor::Middle) };
                    self.label((column, row), &text, face, color, anchor)
                }
                Y if (face.size / 3.0..height - face.size / 3.0).contains(&at) && !(is_crossed && value == 0.0) => {
                    let column = (sheet.origin.0 - 6.0).min(width - 3.0);
                    let (column, anchor) = if column < length { (1.0, Anchor::Start) } else { (column, Anchor::End) };
                    self.label((column, at + face.size * HALF_HEIGHT), &text, face, color, anchor)
                }
                _ => continue,
            }));
        }
        self.add_guides(labels)
    }

    pub(super) fn write_titles(&mut self, (x, y): Point) -> Step {
        let (face, color) = (Face { italic: true, ..Face::plain(self.style.font_size + 1.0) }, self.style.font_color);
        let (right, lowest) = (self.plane.width - 4.0, self.plane.height - 8.0 - self.style.face.size);
        let across =
            self.label((right, (y - 8.0).min(lowest).max(face.size)), &self.axes.titles[X], face, color, Anchor::End);
        let column = (x.max(if x < 20.0 { 3.0 * self.style.face.size } else { 0.0 }) + face.size + 4.0).min(right);
        let upward =
            Label { degrees: -90.0, ..self.label((column, 4.0), &self.axes.titles[Y], face, color, Anchor::End) };
        self.add_guides([across, upward].map(Shape::Label))
    }
}
