//! Zones of a picture, as the answer type `coord` and the program `clickzone` write them.

use super::machine::Machine;
use crate::draw::Zones;
use crate::error::{Error, Result};
use crate::text::brackets::{find_outside, split_group};
use crate::text::lists::items;

pub(crate) type Point = (f64, f64);

const DEEPEST: usize = 32;
/// How far from a `point` a click is right, and how far it is close, in pixels.
const NEAR: (f64, f64) = (4.0, 7.0);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hit {
    Inside,
    Near,
    Outside,
}

impl Hit {
    fn of(is_inside: bool) -> Self {
        if is_inside { Self::Inside } else { Self::Outside }
    }
}

/// Tells where points fall.
pub(crate) struct HitTest<'j, 'm> {
    machine: &'j mut Machine<'m>,
    /// The source of the drawing that a `bound` zone lies in. If empty, the zone names an image file.
    drawing: String,
    pixels: Option<(String, Zones)>,
}

impl<'j, 'm> HitTest<'j, 'm> {
    pub(crate) fn new(machine: &'j mut Machine<'m>, drawing: String) -> Self {
        Self { machine, drawing, pixels: None }
    }

    pub(crate) fn locate(&mut self, zone: &str, click: Point) -> Result<Hit> {
        self.test(zone, click, 0)
    }

    /// Zones combine with `|`, `&`, `^` for "not", and parentheses.
    fn test(&mut self, zone: &str, click: Point, depth: usize) -> Result<Hit> {
        let zone = zone.trim_ascii();
        if depth > DEEPEST {
            return Err(Error::script("the zones are nested too deeply"));
        }
        for (operator, decisive) in [("|", Hit::Inside), ("&", Hit::Outside)] {
            // The URL of a drawing holds `&` too.
            let cut =
                find_outside(&zone.replace("&cmd=", "_cmd=").replace("&special_parm=", "_special_parm="), operator);
            if let Some(at) = cut {
                let (left, right) =
                    (self.test(&zone[..at], click, depth + 1)?, self.test(&zone[at + 1..], click, depth)?);
                return Ok([decisive, Hit::Near].into_iter().find(|hit| [left, right].contains(hit)).unwrap_or(left));
            }
        }
        if let Some(negated) = zone.strip_prefix('^') {
            return Ok(Hit::of(self.test(negated, click, depth + 1)? == Hit::Outside));
        }
        match split_group(zone).filter(|_| zone.starts_with('(')) {
            Some((inside, _)) => self.test(inside, click, depth + 1),
            None if zone.is_empty() => Ok(Hit::Inside),
            None => self.test_shape(zone, click),
        }
    }

    fn test_shape(&mut self, zone: &str, (x, y): Point) -> Result<Hit> {
        let (shape, rest) = zone.split_once(',').unwrap_or((zone, ""));
        let shape = shape.trim_ascii().to_ascii_lowercase();
        let (file, rest) = if shape.starts_with('b') { rest.split_once(',').unwrap_or((rest, "")) } else { ("", rest) };
        let values = items(rest).take_while(|value| !value.is_empty()).map(|value| self.machine.evaluate(value));
        let values = values.collect::<Result<Vec<_>>>()?;
        let points = Vec::from_iter(values.chunks_exact(2).map(|pair| (pair[0], pair[1])));
        let letter = if shape.starts_with("pol") { Some('g') } else { shape.chars().next() };
        Ok(Hit::of(match (letter, &values[..]) {
            (Some('p'), [_, _, ..]) => {
                let distance = points.iter().map(|point| (point.0 - x).hypot(point.1 - y)).fold(f64::MAX, f64::min);
                return Ok(if distance > NEAR.0 && distance <= NEAR.1 {
                    Hit::Near
                } else {
                    Hit::of(distance <= NEAR.0)
                });
            }
            (Some('r'), &[x1, y1, x2, y2, ..]) => (x - x1) * (x - x2) <= 0.0 && (y - y1) * (y - y2) <= 0.0,
            (Some('c'), &[x0, y0, width, ..]) => (x - x0).hypot(y - y0) <= width / 2.0,
            (Some('e'), &[x0, y0, width, height, ..]) => ((x - x0) / width).hypot((y - y0) / height) <= 0.5,
            (Some('g'), _) if points.len() >= 3 => {
                let sides = points.iter().zip(points.iter().cycle().skip(1));
                let crosses = |(a, b): &(&Point, &Point)| {
                    (a.1 > y) != (b.1 > y) && x < a.0 + (y - a.1) * (b.0 - a.0) / (b.1 - a.1)
                };
                sides.filter(crosses).count() % 2 == 1
            }
            (Some('b'), _) => {
                let (pixels, click) = (self.pixels(file.trim_ascii())?, (x as i32, y as i32));
                match points.first() {
                    Some(inside) => pixels.are_connected(click, (inside.0 as i32, inside.1 as i32)),
                    None => !pixels.have_same_color(click, (1, 1)),
                }
            }
            _ => return Err(Error::script(format!("`{zone}` is not a zone: write `circle,x,y,width`, for instance"))),
        }))
    }

    fn pixels(&mut self, file: &str) -> Result<&Zones> {
        let known = self.pixels.take().filter(|(known, _)| known == file);
        let source = if self.drawing.is_empty() { format!("existing {file}") } else { self.drawing.clone() };
        let load = || {
            self.machine.with_images(|images| Zones::new(&source, (1, 1), images)).map(|zones| (file.to_owned(), zones))
        };
        Ok(&self.pixels.insert(known.map_or_else(load, Ok)?).1)
    }
}
