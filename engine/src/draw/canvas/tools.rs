//! The tools with which the learner draws.

use std::collections::VecDeque;

use serde::Serialize;

use super::Painter;
use super::arguments::{Arguments, color, decoded, opacity, points};
use super::controls::Ink;
use super::overlays::FieldStyle;
use crate::draw::scene::{Pen, Rgb};
use crate::draw::source::{Fault, Step};

const MOST_TOOLS: usize = 32;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Point,
    Crosshair,
    Segment,
    Line,
    HalfLine,
    HLine,
    VLine,
    Arrow,
    Arrow2,
    CurvedArrow,
    CurvedArrow2,
    Circle,
    Rect,
    Triangle,
    Parallelogram,
    /// With a set number of corners.
    Poly,
    Polygon,
    Polyline,
    Path,
    Text,
    Image,
    Fill,
}

impl Kind {
    /// Takes the singular name, without the number of corners.
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "point" => Self::Point,
            "crosshair" => Self::Crosshair,
            "segment" => Self::Segment,
            "line" => Self::Line,
            "demiline" | "halfline" => Self::HalfLine,
            "hline" => Self::HLine,
            "vline" => Self::VLine,
            "arrow" => Self::Arrow,
            "arrow2" => Self::Arrow2,
            "curvedarrow" => Self::CurvedArrow,
            "curvedarrow2" => Self::CurvedArrow2,
            "circle" => Self::Circle,
            "rect" | "roundrect" => Self::Rect,
            "triangle" => Self::Triangle,
            "parallelogram" => Self::Parallelogram,
            "poly" => Self::Poly,
            "polygon" | "closedpoly" => Self::Polygon,
            "polyline" | "brokenline" => Self::Polyline,
            "path" | "freehandline" => Self::Path,
            "text" => Self::Text,
            "image" => Self::Image,
            "clickfill" | "dotfill" | "diamondfill" | "hatchfill" | "gridfill" | "textfill" => Self::Fill,
            _ => return None,
        })
    }
}

/// A tool's name, such as `fcircles` or `polys5`, taken apart.
struct Name {
    kind: Kind,
    corners: u8,
    repeats: bool,
    is_filled: bool,
}

impl Name {
    fn parse(name: &str) -> Option<Self> {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let (digits, singular) = (&name[stem.len()..], stem.strip_suffix('s').unwrap_or(stem));
        let corners = digits.parse().ok().filter(|corners| (3..=9).contains(corners));
        let word = [singular, if corners.is_some() { "" } else { digits }].concat();
        let kind_after = |prefix: &str| Some((Kind::named(word.strip_prefix(prefix)?)?, !prefix.is_empty()));
        let (kind, is_filled) = ["", "f", "filled"].into_iter().find_map(kind_after)?;
        let repeats = singular != stem || matches!(kind, Kind::Text | Kind::Fill);
        Some(Self { kind, corners: corners.unwrap_or(3), repeats, is_filled })
    }
}

/// Where a point that the learner places is moved to.
#[derive(Debug, Clone, Copy, Default, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Snap {
    #[default]
    None,
    Grid,
    X,
    Y,
    Points,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Tool {
    kind: Kind,
    corners: u8,
    /// Whether a new figure leaves the earlier ones.
    repeats: bool,
    label: Option<String>,
    pen: Ink,
    fill: Option<Ink>,
    snap: Snap,
    decimals: u8,
    /// Of an arrowhead, a crosshair or a font, in pixels.
    size: f64,
}

/// A list with a value for each tool of `multidraw`.
#[derive(Debug, Clone, Copy)]
pub(super) enum List {
    Dashed,
    Filled,
    FillOpacity,
    StrokeOpacity,
    Snap,
    Width,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Setting {
    One,
    Several,
    List(List),
    StrokeColors,
    FillColors,
    Labels,
    Snap(Snap),
    ClearButton,
    ReplyFormat,
}

impl Setting {
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "userdraw" => Self::One,
            "multidraw" => Self::Several,
            "multidash" => Self::List(List::Dashed),
            "multifill" => Self::List(List::Filled),
            "multifillopacity" => Self::List(List::FillOpacity),
            "multistrokeopacity" => Self::List(List::StrokeOpacity),
            "multisnap" | "multisnaptogrid" => Self::List(List::Snap),
            "multilinewidth" => Self::List(List::Width),
            "multistrokecolors" | "multicolors" => Self::StrokeColors,
            "multifillcolors" => Self::FillColors,
            "multilabel" => Self::Labels,
            "snaptogrid" => Self::Snap(Snap::Grid),
            "xsnaptogrid" => Self::Snap(Snap::X),
            "ysnaptogrid" => Self::Snap(Snap::Y),
            "snaptopoints" => Self::Snap(Snap::Points),
            "clearbutton" | "erase" | "delete" => Self::ClearButton,
            "replyformat" => Self::ReplyFormat,
            _ => return None,
        })
    }

    pub(super) fn draws(self) -> bool {
        matches!(self, Self::One | Self::Several)
    }

    pub(super) fn takes_text(self) -> bool {
        matches!(self, Self::Labels | Self::ClearButton)
    }
}

/// What tools and fields are told beforehand.
#[derive(Default)]
pub(super) struct Toolbox {
    pub(super) snap: Snap,
    pub(super) field_style: FieldStyle,
    pub(super) function_labels: VecDeque<String>,
    lists: [Vec<f64>; 6],
    stroke_colors: Vec<Option<Rgb>>,
    fill_colors: Vec<Option<Rgb>>,
    labels: Vec<String>,
}

impl Toolbox {
    fn value(&self, list: List, index: usize) -> Option<f64> {
        self.lists[list as usize].get(index).copied()
    }

    /// The pen of one of several tools or curves. What the lists do not say comes from `pen`.
    pub(super) fn pen(&self, index: usize, pen: Pen) -> Pen {
        Pen {
            color: self.stroke_colors.get(index).copied().flatten().unwrap_or(pen.color),
            width: self.value(List::Width, index).map_or(pen.width, |width| (width as u8).max(1)),
            dashed: self.value(List::Dashed, index).map_or(pen.dashed, |flag| flag != 0.0),
            opacity: self.value(List::StrokeOpacity, index).map_or(pen.opacity, opacity),
            ..pen
        }
    }
}

impl Painter<'_, '_> {
    pub(super) fn set_tool(&mut self, setting: Setting, arguments: &mut Arguments<'_>) -> Step {
        let colors =
            |arguments: &mut Arguments<'_>| arguments.items().into_iter().map(|name| color(name).ok()).collect();
        match setting {
            Setting::One => {
                let name = arguments.item()?;
                self.style.stroke.color = arguments.color().unwrap_or(self.style.stroke.color);
                self.controls.tools.clear();
                self.add_tool(name, usize::MAX)?;
            }
            Setting::Several => {
                self.controls.is_multiple = true;
                (0..).zip(arguments.items()).try_for_each(|(index, name)| self.add_tool(name, index))?;
            }
            Setting::List(list) => self.toolbox.lists[list as usize] = arguments.list(),
            Setting::StrokeColors => self.toolbox.stroke_colors = colors(arguments),
            Setting::FillColors => self.toolbox.fill_colors = colors(arguments),
            Setting::Labels if arguments.rest() == "NOCONTROLS" => self.controls.has_own_buttons = true,
            Setting::Labels => self.toolbox.labels = arguments.items().into_iter().map(decoded).collect(),
            Setting::Snap(snap) => {
                self.toolbox.snap = snap;
                self.controls.snap_points.extend(points(&numbers_with_gaps(arguments)));
                // In the author's order, the first or the last could be known as the answer.
                self.controls.snap_points.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
                self.controls.snap_points.dedup();
            }
            Setting::ClearButton => self.controls.clear_label = arguments.text(),
            Setting::ReplyFormat => match arguments.number()? as i8 {
                format @ (-1 | 1..=4 | 7..=15 | 17..=19 | 21..=24 | 28) => {
                    self.controls.reply_format = Some(format);
                    self.controls.tools.iter_mut().for_each(|tool| tool.decimals = self.style.decimals);
                }
                format => self.refuse(&format!("replyformat {format}")),
            },
        }
        Ok(())
    }

    /// `index` is the tool's place in the lists.
    fn add_tool(&mut self, name: &str, index: usize) -> Step {
        let (style, toolbox) = (&self.style, &self.toolbox);
        let pen = toolbox.pen(index, style.pen());
        if self.controls.tools.len() + self.controls.functions.len() >= MOST_TOOLS {
            return Err(Fault::Line("too many tools"));
        }
        if name == "function" {
            self.add_function(pen);
            return Ok(());
        }
        let Some(Name { kind, corners, repeats, is_filled }) = Name::parse(name) else {
            self.refuse(&format!("userdraw {}", &name[..name.floor_char_boundary(20)]));
            return Ok(());
        };
        let is_filled = toolbox.value(List::Filled, index).map_or(is_filled || style.is_filled(), |flag| flag != 0.0);
        let fill = Pen {
            color: toolbox.fill_colors.get(index).copied().flatten().or(style.fill_color).unwrap_or(pen.color),
            opacity: toolbox.value(List::FillOpacity, index).map_or(style.fill_opacity, opacity),
            ..pen
        };
        let snaps = [Snap::None, Snap::Grid, Snap::X, Snap::Y, Snap::Points];
        let snap = toolbox.value(List::Snap, index).and_then(|number| snaps.get(number as usize).copied());
        self.controls.tools.push(Tool {
            kind,
            corners,
            repeats,
            label: toolbox.labels.get(index).cloned(),
            pen: pen.into(),
            fill: (is_filled || kind == Kind::Fill).then(|| fill.into()),
            snap: snap.unwrap_or(toolbox.snap),
            decimals: style.decimals,
            size: match kind {
                Kind::Crosshair => style.crosshair_size,
                Kind::Text => style.face.size,
                _ => style.arrow_head,
            },
        });
        Ok(())
    }
}

/// Scripts that build a list often leave an empty item in it.
fn numbers_with_gaps(arguments: &mut Arguments<'_>) -> Vec<f64> {
    arguments.items().into_iter().filter_map(|item| super::arguments::number(item).ok()).collect()
}
