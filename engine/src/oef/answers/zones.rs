//! `coord`: a click in a picture.

use super::{Mark, Marked, Question, Shown, Stop, Verdict, refuse};
use crate::draw::Zones;
use crate::error::{Error, Result};
use crate::oef::variables as var;
use crate::text::brackets::{declose, find_outside, split_group};
use crate::text::lists::{items, lines, rows_to_lines};
use crate::wims::machine::Machine;

type Point = (f64, f64);

const DEEPEST: usize = 32;
/// How far from a `point` a click is right, and how far it is close, in pixels.
const NEAR: (f64, f64) = (4.0, 7.0);

/// The URL of the picture, then the zones, of which the first is the right one.
pub(in crate::oef) fn parts(question: &Question) -> (String, Vec<String>) {
    let rows = rows_to_lines(&question.good);
    let mut rows = lines(&rows).skip(question.is_analysed().into()).map(|row| row.trim_ascii().to_owned());
    (rows.next().unwrap_or_default(), rows.filter(|row| !row.is_empty()).collect())
}

/// What a form's image button sends.
pub(super) fn image_click(machine: &Machine<'_>) -> Option<String> {
    let request = machine.runtime.request;
    let axis = |name: &str| {
        request.parameter(&format!("click.{name}")).or_else(|| request.parameter(&format!("click_{name}")))
    };
    Some(format!("{},{}", axis("x")?, axis("y")?))
}

/// Saves the source of the drawings whose pixels a `bound` zone will need.
pub(in crate::oef) fn keep_drawings(machine: &mut Machine<'_>, question: &Question) {
    let used = machine
        .extension
        .drawings
        .iter()
        .rfind(|(name, _)| question.good.contains("bound") && question.good.contains(name));
    if let Some((_, source)) = used.cloned() {
        var::DRAWING_SOURCE.of(question.number).define(machine, source);
    }
}

/// Tells where points fall.
struct HitTest<'j, 'm> {
    machine: &'j mut Machine<'m>,
    number: usize,
    pixels: Option<(String, Zones)>,
}

impl HitTest<'_, '_> {
    /// Zones combine with `|`, `&`, `^` for "not", and parentheses.
    fn test(&mut self, zone: &str, click: Point, depth: usize) -> Result<Verdict> {
        let zone = zone.trim_ascii();
        if depth > DEEPEST {
            return Err(Error::script("the zones are nested too deeply"));
        }
        for (operator, decisive) in [("|", Verdict::Right), ("&", Verdict::Wrong)] {
            // The URL of a drawing holds `&` too.
            let cut =
                find_outside(&zone.replace("&cmd=", "_cmd=").replace("&special_parm=", "_special_parm="), operator);
            if let Some(at) = cut {
                let (left, right) =
                    (self.test(&zone[..at], click, depth + 1)?, self.test(&zone[at + 1..], click, depth)?);
                return Ok([decisive, Verdict::Close]
                    .into_iter()
                    .find(|verdict| [left, right].contains(verdict))
                    .unwrap_or(left));
            }
        }
        if let Some(negated) = zone.strip_prefix('^') {
            return Ok(Verdict::of(self.test(negated, click, depth + 1)? == Verdict::Wrong));
        }
        match split_group(zone).filter(|_| zone.starts_with('(')) {
            Some((inside, _)) => self.test(inside, click, depth + 1),
            None if zone.is_empty() => Ok(Verdict::Right),
            None => self.test_shape(zone, click),
        }
    }

    fn test_shape(&mut self, zone: &str, (x, y): Point) -> Result<Verdict> {
        let (shape, rest) = zone.split_once(',').unwrap_or((zone, ""));
        let shape = shape.trim_ascii().to_ascii_lowercase();
        let (file, rest) = if shape.starts_with('b') { rest.split_once(',').unwrap_or((rest, "")) } else { ("", rest) };
        let values = items(rest).take_while(|value| !value.is_empty()).map(|value| self.machine.evaluate(value));
        let values = values.collect::<Result<Vec<_>>>()?;
        let points = Vec::from_iter(values.chunks_exact(2).map(|pair| (pair[0], pair[1])));
        let letter = if shape.starts_with("pol") { Some('g') } else { shape.chars().next() };
        Ok(Verdict::of(match (letter, &values[..]) {
            (Some('p'), [_, _, ..]) => {
                let distance = points.iter().map(|point| (point.0 - x).hypot(point.1 - y)).fold(f64::MAX, f64::min);
                return Ok(Verdict::graded(distance <= NEAR.0, distance <= NEAR.1));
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
        let drawing = var::DRAWING_SOURCE.of(self.number).fetch(self.machine);
        let source = if drawing.is_empty() { format!("existing {file}") } else { drawing };
        let load = || {
            self.machine.with_images(|images| Zones::new(&source, (1, 1), images)).map(|zones| (file.to_owned(), zones))
        };
        Ok(&self.pixels.insert(known.map_or_else(load, Ok)?).1)
    }
}

/// A point of the right zone, sought around the points that the zone names.
pub(super) fn model(machine: &mut Machine<'_>, question: &Question) -> Result<Option<Vec<String>>> {
    let Some(zone) = parts(question).1.into_iter().next() else { return Ok(None) };
    let mut values = Vec::new();
    for value in zone.split([',', '|', '&']).take(64) {
        values.extend(Some(machine.evaluate(value)?).filter(|value| value.is_finite()));
    }
    let points = Vec::from_iter(values.windows(2).map(|pair| (pair[0], pair[1])));
    let middles = points.iter().flat_map(|a| points.iter().map(move |b| ((a.0 + b.0) / 2.0, (a.1 + b.1) / 2.0)));
    let mut hit_test = HitTest { machine, number: question.number, pixels: None };
    for (x, y) in middles.take(200).map(|(x, y)| (x.round(), y.round())) {
        if hit_test.test(&zone, (x, y), 0)? == Verdict::Right {
            return Ok(Some(vec![format!("{x},{y}")]));
        }
    }
    Ok(None)
}

pub(in crate::oef) fn point(text: &str) -> Option<Point> {
    let (x, y) = declose(text.trim_ascii()).split_once(',')?;
    let [x, y] = [x, y].map(|value| value.trim().parse::<f64>().ok().filter(|value| value.abs() < 1e5).map(f64::round));
    x.zip(y)
}

pub(super) fn mark(machine: &mut Machine<'_>, question: &Question, text: &str) -> Marked {
    let Some(click) = point(text) else { return refuse("empty", "") };
    let mut mark = Mark::new(format!("({},{})", click.0, click.1), Shown::Text);
    if question.is_analysed() {
        return Ok(mark);
    }
    let (zones, mut hit_test) = (parts(question).1, HitTest { machine, number: question.number, pixels: None });
    let mut hit = None;
    for (place, zone) in (1..).zip(&zones) {
        let verdict = hit_test.test(zone, click, 0).map_err(Stop::Fault)?;
        hit = hit.or((verdict != Verdict::Wrong).then_some((place, verdict)));
    }
    mark.result = hit.map_or(-1, |(place, _)| place).to_string();
    let verdict = hit.filter(|(place, _)| *place == 1).map_or(Verdict::Wrong, |(_, verdict)| verdict);
    let expected = if verdict == Verdict::Right { None } else { model(machine, question)? };
    Ok(mark.judged(verdict, expected.map_or(Shown::Nothing, |point| Shown::Text(point.concat()))))
}
