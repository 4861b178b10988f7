//! Grids, logarithmic paper and number lines.

use super::Painter;
use super::arguments::Arguments;
use super::objects::line;
use super::plane::{Axis, Plane, X, Y};
use crate::draw::label::Anchor;
use crate::draw::scene::{Pen, Point, Rgb, Shape};
use crate::draw::source::Step;

/// Closer lines would merge into a flat colour, in pixels.
const CLOSEST_LINES: f64 = 2.0;

#[derive(Debug, Clone, Copy)]
pub(super) enum Paper {
    Grid,
    /// Whether each axis is logarithmic.
    Log([bool; 2]),
    Broken,
    NumberLine,
}

impl Paper {
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "grid" => Self::Grid,
            "xlogscale" => Self::Log([true, false]),
            "ylogscale" => Self::Log([false, true]),
            "xylogscale" => Self::Log([true, true]),
            "sgraph" => Self::Broken,
            "numberline" => Self::NumberLine,
            _ => return None,
        })
    }

    pub(super) fn set_scales(self, plane: &mut Plane) {
        if let Self::Log([x, y]) = self {
            (plane.x.is_log, plane.y.is_log) = (x, y);
        }
    }
}

/// The values at which one axis is ruled.
pub(super) struct Rules {
    pub(super) major: Vec<f64>,
    minor: Vec<f64>,
}

/// A grid to draw.
pub(super) struct Sheet {
    scales: [Axis; 2],
    pub(super) rules: [Rules; 2],
    colors: [Rgb; 2],
    /// The pixel where the axes cross.
    pub(super) origin: Point,
    /// The colour of the axes and the length of their ticks, if they are drawn.
    axes: Option<(Rgb, f64)>,
    pub(super) is_numbered: bool,
}

impl Rules {
    fn even(axis: Axis, side: f64, step: f64, parts: f64) -> Self {
        Self { major: multiples(axis, side, 0.0, step), minor: multiples(axis, side, 0.0, step / parts.max(1.0)) }
    }

    fn logarithmic(axis: Axis, base: f64) -> Self {
        let exponents = Axis { min: axis.min.log(base).floor(), max: axis.max.log(base).ceil(), is_log: false };
        let major = Vec::from_iter(multiples(exponents, 200.0, 0.0, 1.0).into_iter().map(|power| base.powf(power)));
        let minor = major.iter().flat_map(|power| (2..base as u8).map(move |times| power * f64::from(times)));
        Self { minor: minor.collect(), major }
    }
}

/// The values on an axis `side` pixels long that are a whole number of steps from `start`.
fn multiples(axis: Axis, side: f64, start: f64, step: f64) -> Vec<f64> {
    let step = step.abs();
    let (low, high) = ((axis.min.min(axis.max) - start) / step, (axis.min.max(axis.max) - start) / step);
    let (first, last) = ((low - 1e-9).ceil(), (high + 1e-9).floor());
    if !(0.0..=side / CLOSEST_LINES).contains(&(last - first)) {
        return Vec::new();
    }
    (0..=(last - first) as u32).map(|index| start + (first + f64::from(index)) * step).collect()
}

impl Painter<'_, '_> {
    pub(super) fn draw_paper(&mut self, paper: Paper, arguments: &mut Arguments<'_>) -> Step {
        let sheet = match paper {
            Paper::Grid => self.grid(arguments)?,
            Paper::Log(_) => self.log_paper(arguments)?,
            Paper::Broken => self.broken_graph(arguments)?,
            Paper::NumberLine => return self.draw_number_line(arguments),
        };
        self.rule(&sheet)?;
        self.write_graduations(&sheet, X)?;
        self.write_graduations(&sheet, Y)?;
        self.write_titles(sheet.origin)
    }

    pub(super) fn sides(&self) -> [f64; 2] {
        [self.plane.width, self.plane.height]
    }

    fn grid(&mut self, arguments: &mut Arguments<'_>) -> Step<Sheet> {
        let (steps, color) = (arguments.numbers::<2>()?, arguments.color()?);
        let details = arguments.numbers().ok().filter(|_| self.axes.has_lines || self.axes.is_numbered);
        let [x_parts, y_parts, tick] = details.unwrap_or([1.0, 1.0, 0.0]);
        let (parts, scales, sides) = ([x_parts, y_parts], [self.plane.x, self.plane.y], self.sides());
        self.controls.grid = Some([X, Y].map(|axis| steps[axis].abs() / parts[axis].max(1.0)));
        let axes = self.axes.has_lines.then_some((arguments.color().unwrap_or(color), tick));
        let rules = [X, Y].map(|axis| Rules::even(scales[axis], sides[axis], steps[axis], parts[axis]));
        let (origin, is_numbered) = (self.plane.project((0.0, 0.0)), self.axes.is_numbered);
        Ok(Sheet { scales, rules, colors: [color; 2], origin, axes, is_numbered })
    }

    fn log_paper(&mut self, arguments: &mut Arguments<'_>) -> Step<Sheet> {
        let (scales, sides) = ([self.plane.x, self.plane.y], self.sides());
        let [step, parts] = if scales.iter().all(|scale| scale.is_log) { [1.0; 2] } else { arguments.numbers()? };
        let rules = [X, Y].map(|axis| match scales[axis] {
            scale if scale.is_log => Rules::logarithmic(scale, self.axes.log_bases[axis].unwrap_or(10.0)),
            scale => Rules::even(scale, sides[axis], step, parts),
        });
        let (colors, is_numbered) = ([arguments.color()?, arguments.color()?], self.axes.is_numbered);
        Ok(Sheet { scales, rules, colors, origin: (0.0, sides[Y]), axes: None, is_numbered })
    }

    /// A tenth of each side is margin. An axis that skips its first values gives another tenth to a zigzag.
    fn broken_graph(&mut self, arguments: &mut Arguments<'_>) -> Step<Sheet> {
        let (starts, steps, parts) = (arguments.numbers::<2>()?, arguments.numbers::<2>()?, arguments.numbers::<2>()?);
        let (colors, sides) = ([arguments.color()?, arguments.color()?], self.sides());
        let (ranges, origin) = ([self.plane.x, self.plane.y], (sides[X] * 0.1 - 0.5, sides[Y] * 0.9 - 0.5));
        let is_cut = |axis: usize| starts[axis] != ranges[axis].min;
        let scales = [X, Y].map(|axis| {
            let (max, share) = (ranges[axis].max, if is_cut(axis) { 0.8 } else { 0.9 });
            Axis { min: max - (max - starts[axis]) / share, max, is_log: false }
        });
        let rules = [X, Y].map(|axis| {
            let every = |step| multiples(Axis { min: starts[axis], ..scales[axis] }, sides[axis], starts[axis], step);
            Rules { major: every(steps[axis]), minor: every(steps[axis] / parts[axis].max(1.0)) }
        });
        for axis in [X, Y].into_iter().filter(|axis| is_cut(*axis)) {
            let zigzag = [(0.02, 0.0), (0.035, 5.0), (0.065, -5.0), (0.08, 0.0)].map(|(along, aside)| match axis {
                X => (origin.0 + along * sides[X], origin.1 + aside),
                _ => (origin.0 + aside, origin.1 - along * sides[Y]),
            });
            self.add_guides([line(zigzag, Pen { color: colors[0], ..self.style.stroke })])?;
        }
        self.axes.broken = Some(scales);
        self.controls.grid = Some([X, Y].map(|axis| steps[axis].abs() / parts[axis].max(1.0)));
        Ok(Sheet { scales, rules, colors, origin, axes: Some((colors[0], 6.0)), is_numbered: true })
    }

    /// The column or the row of a value.
    pub(super) fn place_on(&self, sheet: &Sheet, axis: usize, value: f64) -> f64 {
        let share = sheet.scales[axis].share(value);
        (if axis == X { share } else { 1.0 - share }) * self.sides()[axis] - 0.5
    }

    fn rule(&mut self, sheet: &Sheet) -> Step {
        let (opacity, origin) = (self.style.stroke.opacity, sheet.origin);
        let (left, bottom) = if self.axes.broken.is_some() { origin } else { (-1.0, self.plane.height) };
        let (extents, crossing) = ([(-1.0, bottom), (left, self.plane.width)], [origin.1, origin.0]);
        let across = |axis: usize, at: f64, (from, to): Point, pen: Pen| {
            line(if axis == X { [(at, from), (at, to)] } else { [(from, at), (to, at)] }, pen)
        };
        let minor = Pen { opacity: opacity / 4, ..Pen::new(sheet.colors[1], 1) };
        let major = Pen { color: sheet.colors[0], width: 1, ..self.style.pen() };
        let mut shapes = Vec::new();
        for axis in [X, Y] {
            let Rules { major: majors, minor: minors } = &sheet.rules[axis];
            for (values, pen) in [(minors, minor), (majors, major)].into_iter().skip(usize::from(minors == majors)) {
                let places = values.iter().map(|value| self.place_on(sheet, axis, *value).round());
                shapes.extend(places.map(|at| across(axis, at, extents[axis], pen)));
            }
        }
        if let Some((color, tick)) = sheet.axes {
            let pen = Pen { opacity, ..Pen::new(color, 2) };
            for axis in [X, Y] {
                shapes.push(across(axis, crossing[1 - axis], extents[axis], pen));
                let ends = (crossing[axis] - tick / 2.0, crossing[axis] + tick / 2.0);
                let places = sheet.rules[axis].major.iter().map(|value| self.place_on(sheet, axis, *value));
                shapes.extend(places.map(|at| across(axis, at, ends, pen)));
            }
        }
        self.add_guides(shapes)
    }

    fn draw_number_line(&mut self, arguments: &mut Arguments<'_>) -> Step {
        let [min, max, step, parts, low, high] = arguments.numbers()?;
        let (plane, pen, face) = (&self.plane, self.style.pen(), self.style.face);
        let every = |step| multiples(Axis { min, max, is_log: false }, plane.width, min, step);
        let mut shapes = vec![line([plane.project((min, low)), plane.project((max, low))], pen)];
        let halves = if parts % 2.0 == 0.0 { step / 2.0 } else { step };
        for (step, share) in [(step / parts.max(1.0), 0.3), (halves, 0.6), (step, 1.0)] {
            let tick = |x| line([plane.project((x, low)), plane.project((x, low + (high - low) * share))], pen);
            shapes.extend(every(step).into_iter().map(tick));
        }
        for (value, text) in self.graduations(X, &every(step), (max - min).abs() * plane.scale().0) {
            let (x, y) = plane.project((value, low.min(high)));
            shapes.push(Shape::Label(self.label(
                (x, y + face.size + 3.0),
                &text,
                face,
                self.style.font_color,
                Anchor::Middle,
            )));
        }
        self.axes.names[X] = None;
        self.controls.grid = Some([step.abs() / parts.max(1.0), (high - low).abs()]);
        self.add_guides(shapes)
    }
}
