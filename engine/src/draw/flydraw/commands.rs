//! The names of flydraw's commands, and the arguments that each takes.

use crate::draw::hatching::Ruling;

/// A command that draws with a colour.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Figure {
    Angle,
    Arc,
    /// With one head or two.
    Arrow(u8),
    Arrows(u8),
    Circle,
    Circles,
    Crosshairs,
    Ellipses,
    HalfLine,
    Horizontals,
    Lattice,
    Lines,
    Parallel,
    Pixels,
    Points,
    Polygon,
    Polyline,
    Rays,
    Rectangle,
    Segments,
    Square,
    Triangles,
    Verticals,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Hyperbolic {
    Circles,
    Lines,
    Polygon,
    Rays,
    Segments,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fill {
    Plain,
    ToBorder,
    Ruled(Ruling),
    Text,
    Image,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum ImageUse {
    Copy,
    CopyResized,
    MultiCopy,
    Existing,
    Brush,
    Tile,
}

/// A command that changes how later ones draw.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Setting {
    Affine,
    AnimStep,
    CrosshairSize,
    Dashed,
    Filled,
    KillAffine,
    KillBrush,
    KillLinear,
    KillStyle,
    KillTile,
    KillTranslation,
    LevelStep,
    Linear,
    LineWidth,
    Moebius,
    New,
    NoReset,
    Parallelogram,
    PlotJump,
    PlotSteps,
    Range,
    Reset,
    ResetMatrix,
    ResetTransform,
    ResetVector,
    Rotation,
    SetMatrix,
    SetTransform,
    SetVector,
    Style,
    Translation,
    Transparent,
    TRange,
    XRange,
    YRange,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Figure(Figure),
    Hyperbolic(Hyperbolic),
    Fill(Fill),
    Image(ImageUse),
    Set(Setting),
    Text {
        upward: bool,
    },
    Plot,
    LevelCurve,
    /// Of no use for SVG in a page.
    Nothing,
}

/// The order of a command's arguments, with how many numbers it needs. Text may follow them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Signature {
    Numbers(usize),
    NumbersThenColor(usize),
    ColorThenNumbers(usize),
    /// As many more numbers as are given.
    ColorThenList(usize),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Command {
    pub(super) action: Action,
    pub(super) signature: Signature,
    pub(super) dashed: bool,
    pub(super) filled: bool,
}

impl Command {
    pub(super) fn named(name: &str) -> Option<Self> {
        let with = |(action, signature), dashed, filled| Self { action, signature, dashed, filled };
        let is_drawn = |(action, _): &(Action, Signature)| {
            matches!(action, Action::Figure(_) | Action::Hyperbolic(_) | Action::Plot)
        };
        let after =
            |prefixes: &[&str]| prefixes.iter().find_map(|prefix| plain(name.strip_prefix(prefix)?).filter(is_drawn));
        match name {
            // These two were named before `line` came to mean an endless line.
            "dashline" | "dashedline" => plain("segment").map(|found| with(found, true, false)),
            "dashlines" | "dashedlines" => plain("polyline").map(|found| with(found, true, false)),
            "hdline" | "horizontaldashedline" => Self::named("dhline"),
            "vdline" | "verticaldashedline" | "dashedverticaline" => Self::named("dvline"),
            "ball" | "disk" => Self::named("fcircle"),
            _ => plain(name)
                .map(|found| with(found, false, false))
                .or_else(|| after(&["d", "dash", "dashed"]).map(|found| with(found, true, false)))
                .or_else(|| after(&["f", "fill", "filled"]).map(|found| with(found, false, true))),
        }
    }
}

fn plain(name: &str) -> Option<(Action, Signature)> {
    use Signature::{ColorThenList, ColorThenNumbers, Numbers, NumbersThenColor};
    let one = |figure, numbers| (Action::Figure(figure), NumbersThenColor(numbers));
    let many = |figure, numbers| (Action::Figure(figure), ColorThenList(numbers));
    let hyperbolic = |figure, numbers| (Action::Hyperbolic(figure), ColorThenList(numbers));
    let fill = |kind, numbers| (Action::Fill(kind), NumbersThenColor(numbers));
    let image = |kind, numbers| (Action::Image(kind), Numbers(numbers));
    let set = |setting, numbers| (Action::Set(setting), Numbers(numbers));
    Some(match name {
        "angle" => one(Figure::Angle, 5),
        "arc" => one(Figure::Arc, 6),
        "arrow" => one(Figure::Arrow(1), 5),
        "arrow2" => one(Figure::Arrow(2), 5),
        "arrows" => many(Figure::Arrows(1), 5),
        "arrows2" => many(Figure::Arrows(2), 5),
        "circle" => one(Figure::Circle, 3),
        "circles" => many(Figure::Circles, 3),
        "crosshair" => one(Figure::Crosshairs, 2),
        "crosshairs" => many(Figure::Crosshairs, 2),
        "ellipse" => one(Figure::Ellipses, 4),
        "ellipses" => many(Figure::Ellipses, 4),
        "halfline" | "demiline" => one(Figure::HalfLine, 4),
        "hline" | "horizontalline" => one(Figure::Horizontals, 2),
        "hlines" => many(Figure::Horizontals, 2),
        "lattice" => one(Figure::Lattice, 8),
        "line" => one(Figure::Lines, 4),
        "lines" => many(Figure::Lines, 4),
        "parallel" => one(Figure::Parallel, 7),
        "setpixel" => one(Figure::Pixels, 2),
        "pixels" => many(Figure::Pixels, 2),
        "point" => one(Figure::Points, 2),
        "points" => many(Figure::Points, 2),
        "poly" | "polygon" => many(Figure::Polygon, 4),
        "polyline" | "brokenline" => many(Figure::Polyline, 4),
        "rays" => many(Figure::Rays, 4),
        "rect" | "rectangle" => one(Figure::Rectangle, 4),
        "seg" | "segment" => one(Figure::Segments, 4),
        "segments" => many(Figure::Segments, 4),
        "square" => one(Figure::Square, 3),
        "triangle" => one(Figure::Triangles, 6),
        "triangles" => many(Figure::Triangles, 6),
        "vline" | "verticalline" => one(Figure::Verticals, 2),
        "vlines" => many(Figure::Verticals, 2),

        "hypcircles" => hyperbolic(Hyperbolic::Circles, 3),
        "hyplines" => hyperbolic(Hyperbolic::Lines, 4),
        "hyppolygon" => hyperbolic(Hyperbolic::Polygon, 4),
        "hyprays" => hyperbolic(Hyperbolic::Rays, 4),
        "hypsegments" => hyperbolic(Hyperbolic::Segments, 4),
        "hyptriangle" => (Action::Hyperbolic(Hyperbolic::Polygon), NumbersThenColor(6)),

        "plot" | "curve" => (Action::Plot, ColorThenNumbers(0)),
        "levelcurve" => (Action::LevelCurve, ColorThenNumbers(0)),
        "text" | "string" | "print" | "write" => (Action::Text { upward: false }, ColorThenNumbers(2)),
        "textup" | "stringup" | "writeup" => (Action::Text { upward: true }, ColorThenNumbers(2)),

        "fill" | "flood" | "floodfill" => fill(Fill::Plain, 2),
        "filltoborder" => fill(Fill::ToBorder, 2),
        "hatchfill" => fill(Fill::Ruled(Ruling::Hatch), 4),
        "diafill" | "diamondfill" => fill(Fill::Ruled(Ruling::Diamond), 4),
        "gridfill" => fill(Fill::Ruled(Ruling::Grid), 4),
        "dotfill" | "pointfill" | "diskfill" => fill(Fill::Ruled(Ruling::Dots), 4),
        "textfill" => fill(Fill::Text, 2),
        "imagefill" => (Action::Fill(Fill::Image), Numbers(3)),

        "copy" | "insert" => image(ImageUse::Copy, 6),
        "copyresized" => image(ImageUse::CopyResized, 8),
        "multicopy" => image(ImageUse::MultiCopy, 0),
        "existing" => image(ImageUse::Existing, 0),
        "setbrush" => image(ImageUse::Brush, 0),
        "settile" => image(ImageUse::Tile, 0),

        "affine" => set(Setting::Affine, 6),
        "animstep" => set(Setting::AnimStep, 1),
        "crosshairsize" => set(Setting::CrosshairSize, 1),
        "dashed" => set(Setting::Dashed, 0),
        "filled" => set(Setting::Filled, 0),
        "killaffine" | "killmoebius" => set(Setting::KillAffine, 0),
        "killbrush" => set(Setting::KillBrush, 0),
        "killlinear" | "killrotate" | "killrotation" => set(Setting::KillLinear, 0),
        "killstyle" => set(Setting::KillStyle, 0),
        "killtile" => set(Setting::KillTile, 0),
        "killtranslate" | "killtranslation" => set(Setting::KillTranslation, 0),
        "levelstep" => set(Setting::LevelStep, 1),
        "linear" => set(Setting::Linear, 4),
        "linewidth" => set(Setting::LineWidth, 1),
        "moebius" => set(Setting::Moebius, 3),
        "new" => set(Setting::New, 2),
        "noreset" => set(Setting::NoReset, 0),
        "plotjump" => set(Setting::PlotJump, 1),
        "plotstep" | "plotsteps" | "tstep" | "tsteps" => set(Setting::PlotSteps, 1),
        "range" => set(Setting::Range, 4),
        "reset" => set(Setting::Reset, 0),
        "resetmatrix" => set(Setting::ResetMatrix, 1),
        "resetparallelogram" => set(Setting::Parallelogram, 0),
        "resettransform" => set(Setting::ResetTransform, 1),
        "resetvector" => set(Setting::ResetVector, 1),
        "rotate" | "rotation" => set(Setting::Rotation, 1),
        "setmatrix" => set(Setting::SetMatrix, 5),
        "setparallelogram" => set(Setting::Parallelogram, 6),
        "setstyle" => set(Setting::Style, 0),
        "settransform" => set(Setting::SetTransform, 7),
        "setvector" => set(Setting::SetVector, 3),
        "translate" | "translation" => set(Setting::Translation, 2),
        "transparent" => (Action::Set(Setting::Transparent), ColorThenNumbers(0)),
        "trange" | "ranget" => set(Setting::TRange, 2),
        "xrange" | "rangex" => set(Setting::XRange, 2),
        "yrange" | "rangey" => set(Setting::YRange, 2),

        // The canvas already has its size, so `size` has no effect in WIMS either.
        "size" | "alt" | "animate" | "comment" | "interlace" | "output" | "tikzfile" | "vimg" | "vimgfile" => {
            (Action::Nothing, Numbers(0))
        }
        _ => return None,
    })
}
