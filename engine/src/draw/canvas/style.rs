//! The commands that change how later objects look.

use serde::Serialize;

use super::arguments::{Arguments, opacity};
use crate::draw::hatching::Ruling;
use crate::draw::label::{Face, Family};
use crate::draw::scene::{BLACK, OPAQUE, Pen, Point, Rgb};
use crate::draw::source::Step;

const LARGEST_FONT: f64 = 400.0;

/// Where a text lies from its point.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Offset {
    #[default]
    None,
    Right,
    Above,
    AboveRight,
    Centered,
}

/// What the learner can do with an object.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Handling {
    Pick,
    X,
    Y,
    Xy,
}

#[derive(Debug, Clone)]
pub(super) enum Pattern {
    Ruled(Ruling),
    Image(String),
}

/// What applies to the next object only, unless `noreset` holds it.
#[derive(Debug, Default)]
pub(super) struct Next {
    pub(super) dashed: bool,
    pub(super) filled: bool,
    pub(super) pattern: Option<Pattern>,
    pub(super) offset: Offset,
    pub(super) handling: Option<Handling>,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Setting {
    ArrowHead,
    CrosshairSize,
    Dashed,
    DashType,
    Drag,
    FillColor,
    Filled,
    FillOpacity,
    FillPattern,
    FontColor,
    FontFamily,
    FontSize,
    LineWidth,
    NoReset,
    Offset(Offset),
    OnClick,
    Opacity,
    PixelSize,
    PlotSteps,
    Precision,
    Reset,
    StrokeColor,
    StrokeOpacity,
    TRange,
}

impl Setting {
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "arrowhead" => Self::ArrowHead,
            "centered" => Self::Offset(Offset::Centered),
            "crosshairsize" => Self::CrosshairSize,
            "dashed" => Self::Dashed,
            "dashtype" => Self::DashType,
            "drag" => Self::Drag,
            "fillcolor" => Self::FillColor,
            "filled" => Self::Filled,
            "fillopacity" => Self::FillOpacity,
            "fillpattern" | "settile" => Self::FillPattern,
            "fontcolor" => Self::FontColor,
            "fontfamily" => Self::FontFamily,
            "fontsize" => Self::FontSize,
            "linewidth" => Self::LineWidth,
            "noreset" | "killreset" => Self::NoReset,
            "onclick" => Self::OnClick,
            "opacity" | "transparent" => Self::Opacity,
            "pixelsize" => Self::PixelSize,
            "plotsteps" | "plotstep" | "tsteps" => Self::PlotSteps,
            "precision" | "mouseprecision" => Self::Precision,
            "reset" => Self::Reset,
            "resetoffset" => Self::Offset(Offset::None),
            "strokecolor" => Self::StrokeColor,
            "strokeopacity" => Self::StrokeOpacity,
            "trange" | "ranget" => Self::TRange,
            "xoffset" => Self::Offset(Offset::Right),
            "xyoffset" => Self::Offset(Offset::AboveRight),
            "yoffset" => Self::Offset(Offset::Above),
            _ => return None,
        })
    }
}

pub(super) struct Style {
    /// Its colour is the last one that any command named.
    pub(super) stroke: Pen,
    /// For the next filled object, which otherwise has the colour of its edge.
    pub(super) fill_color: Option<Rgb>,
    pub(super) fill_opacity: u8,
    pub(super) face: Face,
    pub(super) font_size: f64,
    pub(super) font_color: Rgb,
    pub(super) arrow_head: f64,
    pub(super) crosshair_size: f64,
    pub(super) pixel_size: f64,
    pub(super) plot_steps: u32,
    pub(super) t_range: Option<Point>,
    /// Of the numbers in a reply.
    pub(super) decimals: u8,
    pub(super) next: Next,
    keeps_next: bool,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            stroke: Pen { dashes: [2, 2], ..Pen::new(BLACK, 2) },
            fill_color: None,
            fill_opacity: OPAQUE / 2,
            face: Face::plain(12.0),
            font_size: 12.0,
            font_color: BLACK,
            arrow_head: 8.0,
            crosshair_size: 8.0,
            pixel_size: 1.0,
            plot_steps: 250,
            t_range: None,
            decimals: 2,
            next: Next::default(),
            keeps_next: false,
        }
    }
}

impl Style {
    pub(super) fn pen(&self) -> Pen {
        Pen { dashed: self.next.dashed, ..self.stroke }
    }

    pub(super) fn is_filled(&self) -> bool {
        self.next.filled || self.next.pattern.is_some()
    }

    pub(super) fn end_object(&mut self) {
        if !self.keeps_next {
            self.fill_color = self.fill_color.filter(|_| !self.is_filled());
            self.next = Next::default();
        }
    }

    pub(super) fn set(&mut self, setting: Setting, arguments: &mut Arguments<'_>) -> Step {
        match setting {
            Setting::ArrowHead => self.arrow_head = arguments.number()?,
            Setting::CrosshairSize => self.crosshair_size = arguments.number()?,
            Setting::Dashed => self.next.dashed = true,
            Setting::DashType => self.stroke.dashes = arguments.numbers()?.map(|length| (length as u8).max(1)),
            Setting::Drag => {
                self.next.handling = Some(match arguments.rest() {
                    "x" => Handling::X,
                    "y" => Handling::Y,
                    _ => Handling::Xy,
                });
            }
            Setting::FillColor => self.fill_color = Some(arguments.color()?),
            Setting::Filled => self.next.filled = true,
            Setting::FillOpacity => self.fill_opacity = opacity(arguments.number()?),
            Setting::FillPattern => {
                self.next.pattern = Some(match arguments.item()? {
                    "grid" => Pattern::Ruled(Ruling::Grid),
                    "hatch" => Pattern::Ruled(Ruling::Hatch),
                    "diamond" => Pattern::Ruled(Ruling::Diamond),
                    "dot" => Pattern::Ruled(Ruling::Dots),
                    file => Pattern::Image(file.to_owned()),
                });
            }
            Setting::FontColor => self.font_color = arguments.color()?,
            Setting::FontFamily => self.face = face(arguments.rest(), self.font_size),
            Setting::FontSize => self.font_size = arguments.number()?.clamp(1.0, LARGEST_FONT),
            Setting::LineWidth => self.stroke.width = (arguments.number()? as u8).max(1),
            Setting::NoReset if !self.keeps_next => self.keeps_next = true,
            Setting::NoReset | Setting::Reset => (self.keeps_next, self.next) = (false, Next::default()),
            Setting::Offset(offset) => self.next.offset = offset,
            Setting::OnClick => self.next.handling = Some(Handling::Pick),
            Setting::Opacity => {
                self.stroke.opacity = opacity(arguments.number()?);
                self.fill_opacity = opacity(arguments.number()?);
            }
            Setting::PixelSize => self.pixel_size = arguments.number()?,
            Setting::PlotSteps => self.plot_steps = (arguments.number()? as u32).clamp(2, 2000),
            Setting::Precision => self.decimals = (arguments.number()?.log10().round() as u8).min(12),
            Setting::StrokeColor => self.stroke.color = arguments.color()?,
            Setting::StrokeOpacity => self.stroke.opacity = opacity(arguments.number()?),
            Setting::TRange => self.t_range = Some(arguments.point()?),
        }
        Ok(())
    }
}

/// Reads a font as CSS writes it, such as `italic 14pt Courier`.
fn face(description: &str, size: f64) -> Face {
    let mut face = Face::plain(size);
    for word in description.to_ascii_lowercase().split([' ', ',']) {
        match word {
            "bold" => face.bold = true,
            "italic" | "oblique" => face.italic = true,
            "courier" | "monospace" => face.family = Family::Monospace,
            "times" | "serif" | "georgia" => face.family = Family::Serif,
            _ => face.size = font_size(word).unwrap_or(face.size),
        }
    }
    face
}

/// In pixels.
pub(super) fn font_size(length: &str) -> Option<f64> {
    let in_unit = |(unit, pixels): (&str, f64)| Some(length.strip_suffix(unit)?.parse::<f64>().ok()? * pixels);
    let size = [("px", 1.0), ("pt", 4.0 / 3.0), ("em", 16.0)].into_iter().find_map(in_unit);
    size.filter(|size| (1.0..=LARGEST_FONT).contains(size))
}
