//! The names of canvasdraw's commands, and how a source is cut into them.

use super::charts::Chart;
use super::curves::Curve;
use super::figures::{Count, Figure};
use super::fills::Fill;
use super::grids::Paper;
use super::texts::Text;
use super::{axes, controls, overlays, plane, style, tools};
use crate::text::lists::split_name;

#[derive(Debug, Clone, Copy)]
pub(super) enum Action {
    Size,
    Plane(plane::Setting),
    Style(style::Setting),
    Axes(axes::Setting),
    Figure(Figure, Count),
    Curve(Curve),
    Fill(Fill),
    Text(Text),
    Overlay(overlays::Kind),
    Paper(Paper),
    Chart(Chart),
    Clock,
    Tool(tools::Setting),
    Aid(controls::Aid),
    /// It changes nothing that matters here.
    Nothing,
    /// canvasdraw has it, and Ardoise does not.
    Unsupported,
}

impl Action {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "size" => Self::Size,
            "clock" => Self::Clock,
            "allowdups" | "blink" | "canvastype" | "cursor" | "duplicates" | "highlight" | "killslider"
            | "multiinput" | "multiuserinput" | "pointer" | "popup" => Self::Nothing,
            "animate" | "audio" | "colorpalette" | "group" | "http" | "imagepalette" | "obabel" | "protractor"
            | "ruler" | "slider" | "sliderfunction_x" | "sliderfunction_y" | "snaptofun" | "snaptofunction"
            | "userboxplotdata" | "video" => Self::Unsupported,
            _ => {
                return (Figure::named(name).map(|(figure, count)| Self::Figure(figure, count)))
                    .or_else(|| plane::Setting::named(name).map(Self::Plane))
                    .or_else(|| style::Setting::named(name).map(Self::Style))
                    .or_else(|| axes::Setting::named(name).map(Self::Axes))
                    .or_else(|| Curve::named(name).map(Self::Curve))
                    .or_else(|| Fill::named(name).map(Self::Fill))
                    .or_else(|| Text::named(name).map(Self::Text))
                    .or_else(|| overlays::Kind::named(name).map(Self::Overlay))
                    .or_else(|| Paper::named(name).map(Self::Paper))
                    .or_else(|| Chart::named(name).map(Self::Chart))
                    .or_else(|| tools::Setting::named(name).map(Self::Tool))
                    .or_else(|| controls::Aid::named(name).map(Self::Aid));
            }
        })
    }

    /// Whether it uses up the keywords, such as `dashed`, that apply to the next object.
    pub(super) fn draws(self) -> bool {
        match self {
            Self::Figure(..) | Self::Curve(_) | Self::Text(_) | Self::Paper(_) | Self::Clock => true,
            Self::Fill(fill) => fill.is_copy(),
            Self::Overlay(kind) => kind != overlays::Kind::InputStyle,
            Self::Chart(chart) => chart.draws(),
            Self::Tool(setting) => setting.draws(),
            _ => false,
        }
    }

    /// Whether it ends with free text, in which `;` does not start another command.
    fn takes_text(self) -> bool {
        match self {
            Self::Text(_) | Self::Overlay(_) | Self::Fill(Fill::Text) | Self::Chart(Chart::Legend) => true,
            Self::Axes(setting) => setting.takes_text(),
            Self::Aid(aid) => aid.takes_text(),
            Self::Tool(setting) => setting.takes_text(),
            _ => false,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Command {
    pub(super) action: Action,
    pub(super) dashed: bool,
    pub(super) filled: bool,
}

impl Command {
    fn named(name: &str) -> Option<Self> {
        let is_drawn = |action: &Action| matches!(action, Action::Figure(..) | Action::Curve(_));
        let after = |prefixes: &[&str]| {
            prefixes.iter().find_map(|prefix| Action::named(name.strip_prefix(prefix)?).filter(is_drawn))
        };
        let with = |dashed, filled| move |action| Self { action, dashed, filled };
        match name {
            "disk" | "ball" => Self::named("fcircle"),
            "disks" => Self::named("fcircles"),
            _ => (Action::named(name).map(with(false, false)))
                .or_else(|| after(&["d", "dash", "dashed"]).map(with(true, false)))
                .or_else(|| after(&["f", "fill", "filled"]).map(with(false, true))),
        }
    }
}

pub(super) struct Statement<'s> {
    pub(super) text: &'s str,
    pub(super) name: &'s str,
    pub(super) rest: &'s str,
    pub(super) command: Option<Command>,
}

/// OEF writes a line break as a tab.
pub(super) fn statements(source: &str) -> impl Iterator<Item = Statement<'_>> {
    source.split(['\n', '\t']).flat_map(|mut line| {
        std::iter::from_fn(move || {
            line = line.trim_start_matches(|c: char| c.is_whitespace() || c == ';');
            if line.is_empty() || line.starts_with('#') {
                return None;
            }
            let name = split_name(line).0;
            let command = Command::named(name);
            let is_whole = command.is_some_and(|command| command.action.takes_text());
            let text;
            (text, line) = line.split_once(';').filter(|_| !is_whole).unwrap_or((line, ""));
            let rest = &text[name.len()..];
            Some(Statement { text, name, rest: rest.strip_prefix('=').unwrap_or(rest), command })
        })
    })
}
