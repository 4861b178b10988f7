//! The flydraw language: one command a line, and a faulty line is skipped.

mod commands;
mod curves;
mod figures;
mod fills;
mod hyperbolic;
mod images;
mod settings;
mod space;

use self::commands::{Action, Command, Signature};
use self::settings::Settings;
use self::space::Space;
use super::color;
use super::geometry::within_reach;
use super::scene::{BLACK, Effort, Paint, Pen, Point, Rgb, Scene, Shape};
use super::source::{Fault, Resources, Step, take_item};
use crate::error::Result;
use crate::math::eval;

/// A command's arguments. `numbers` has at least as many as its signature needs.
struct Arguments<'s> {
    numbers: Vec<f64>,
    pen: Pen,
    filled: bool,
    /// Whether the colour was `tiled`.
    tiled: bool,
    /// The text that follows.
    rest: &'s str,
}

struct Painter<'s, 'r, 'i> {
    scene: Scene,
    space: Space,
    settings: Settings,
    names: Vec<&'s str>,
    values: Vec<f64>,
    resources: &'r mut Resources<'i>,
}

/// Runs `source` for frame `frame` of `frames`.
pub(super) fn run(
    source: &str,
    size: (u32, u32),
    (frame, frames): (u32, u32),
    resources: &mut Resources<'_>,
) -> Result<Scene> {
    let mut painter = Painter {
        scene: Scene::new(size.0, size.1),
        space: Space::default(),
        settings: Settings::default(),
        names: vec!["animstep", "s"],
        values: vec![f64::from(frame), f64::from(frame) / f64::from(frames)],
        resources,
    };
    for line in source.split(['\n', ';']).map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')) {
        match painter.run_line(line) {
            Err(Fault::Fatal(error)) => return Err(error),
            Err(Fault::Line(cause)) if frame == 0 => painter.resources.note(cause, line),
            _ => {}
        }
    }
    Ok(painter.scene)
}

impl<'s> Painter<'s, '_, '_> {
    fn run_line(&mut self, line: &'s str) -> Step {
        self.resources.effort.spend(Effort::POINT + line.len() * 10)?;
        let (name, rest) = line.split_at(line.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(line.len()));
        let rest = rest.trim_start();
        let rest = rest.strip_prefix('=').or_else(|| rest.strip_prefix(":=")).unwrap_or(rest);
        if let [b'a'..=b'z' | b'A'..=b'Z'] | [b'a'..=b'z' | b'A'..=b'Z', b'0'..=b'9'] = name.as_bytes() {
            let value = self.evaluate(rest);
            self.assign(name, value);
            return Ok(());
        }
        let command = Command::named(name).ok_or(Fault::Line("unknown command"))?;
        let arguments = self.read_arguments(command, rest)?;
        match command.action {
            Action::Figure(figure) => self.draw_figure(figure, &arguments),
            Action::Hyperbolic(figure) => self.draw_hyperbolic(figure, &arguments),
            Action::Fill(fill) => self.fill(fill, &arguments),
            Action::Image(usage) => self.use_image(usage, &arguments),
            Action::Set(setting) => self.set(setting, &arguments),
            Action::Text { upward } => self.write(&arguments, upward),
            Action::Plot => self.plot(&arguments),
            Action::LevelCurve => self.draw_level_curves(&arguments),
            Action::Nothing => Ok(()),
        }
    }

    fn evaluate(&mut self, expression: &str) -> f64 {
        eval::evaluate_with(expression, &self.names, &self.values, &mut self.resources.random)
    }

    fn assign(&mut self, name: &'s str, value: f64) {
        if let Some(index) = self.names.iter().position(|known| *known == name) {
            self.values[index] = value;
        } else {
            self.names.push(name);
            self.values.push(value);
        }
    }

    fn take_number(&mut self, list: &mut &str) -> Step<f64> {
        let item = take_item(list).ok_or(Fault::Line("too few arguments"))?;
        Some(self.evaluate(item)).filter(|number| number.is_finite()).ok_or(Fault::Line("not a number"))
    }

    /// A name, or red, green and blue from 0 to 255.
    fn take_color(&mut self, list: &mut &str) -> Step<Rgb> {
        let first = take_item(list).ok_or(Fault::Line("no colour"))?;
        if let Some(color) = first.split_whitespace().next().and_then(color::named) {
            return Ok(color);
        }
        let (green, blue) = take_item(list).zip(take_item(list)).ok_or(Fault::Line("unknown colour"))?;
        Ok([first, green, blue].map(|channel| self.evaluate(channel) as u8))
    }

    /// Reads up to at least `count` numbers. A colour's name stands for three, so `hline black,0,0` draws an axis.
    fn read_numbers(&mut self, arguments: &mut Arguments<'s>, count: usize) -> Step {
        while arguments.numbers.len() < count {
            let mut before = arguments.rest;
            match self.take_number(&mut arguments.rest) {
                Ok(number) => arguments.numbers.push(number),
                Err(fault) => {
                    arguments.numbers.extend(take_item(&mut before).and_then(color::named).ok_or(fault)?.map(f64::from))
                }
            }
        }
        Ok(())
    }

    fn read_color(&mut self, arguments: &mut Arguments<'s>) -> Step {
        let mut after = arguments.rest;
        let plain = Pen { color: BLACK, ..arguments.pen };
        arguments.pen = match take_item(&mut after) {
            Some("brush" | "brushed") => self.settings.brush.unwrap_or(plain),
            Some("style" | "styled") => self.settings.style.unwrap_or(plain),
            Some("tile" | "tiled") => {
                arguments.tiled = true;
                plain
            }
            _ => {
                arguments.pen.color = self.take_color(&mut arguments.rest)?;
                return Ok(());
            }
        };
        arguments.rest = after;
        Ok(())
    }

    fn read_arguments(&mut self, command: Command, rest: &'s str) -> Step<Arguments<'s>> {
        use Signature::{ColorThenList, ColorThenNumbers, Numbers, NumbersThenColor};
        let pen = Pen { dashed: command.dashed, ..Pen::new(BLACK, self.settings.line_width) };
        let mut arguments =
            Arguments { numbers: Vec::with_capacity(8), pen, filled: command.filled, tiled: false, rest };
        let (Numbers(needed) | NumbersThenColor(needed) | ColorThenNumbers(needed) | ColorThenList(needed)) =
            command.signature;
        if let ColorThenNumbers(_) | ColorThenList(_) = command.signature {
            self.read_color(&mut arguments)?;
        }
        self.read_numbers(&mut arguments, needed)?;
        match command.signature {
            NumbersThenColor(_) if arguments.numbers.len() > needed => {
                self.read_numbers(&mut arguments, needed + 3)?;
                arguments.pen.color = [0, 1, 2].map(|channel| arguments.numbers[needed + channel] as u8);
                arguments.numbers.truncate(needed);
            }
            NumbersThenColor(_) => self.read_color(&mut arguments)?,
            ColorThenList(_) => {
                arguments.numbers.extend(std::iter::from_fn(|| self.take_number(&mut arguments.rest).ok()))
            }
            Numbers(_) | ColorThenNumbers(_) => {}
        }
        if needed > 0 {
            let (dashed, filled) = self.settings.take_modifiers();
            arguments.pen.dashed |= dashed;
            arguments.filled |= filled;
        }
        Ok(arguments)
    }

    fn add_line(&mut self, points: Vec<Point>, pen: Pen) -> Step {
        self.resources.effort.spend((points.len() + 4) * Effort::POINT)?;
        if !points.is_empty() {
            self.scene.add(Shape::Line { points: points.into_iter().map(within_reach).collect(), pen });
        }
        Ok(())
    }

    fn add_polygon(&mut self, mut points: Vec<Point>, pen: Pen, filled: bool) -> Step {
        if !filled {
            points.extend(points.first().copied());
            return self.add_line(points, pen);
        }
        self.resources.effort.spend((points.len() + 4) * Effort::POINT)?;
        self.scene.add(Shape::Polygon {
            points: points.into_iter().map(within_reach).collect(),
            paint: Paint::Solid(pen.color),
        });
        Ok(())
    }

    fn add_ellipse(&mut self, center: Point, radii: Point, arguments: &Arguments<'_>) {
        let Arguments { pen, filled, .. } = *arguments;
        let pen = if filled { Pen { width: 1, dashed: false, ..pen } } else { pen };
        let radii = within_reach((radii.0.abs(), radii.1.abs()));
        self.scene.add(Shape::Ellipse { center, radii, pen, filled });
    }
}
