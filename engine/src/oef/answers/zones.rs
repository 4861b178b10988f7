//! `coord`: a click in a picture.

use super::{Mark, Marked, Question, Shown, Stop, Verdict, refuse};
use crate::error::Result;
use crate::oef::variables as var;
use crate::text::brackets::declose;
use crate::text::lists::{lines, rows_to_lines};
use crate::wims::machine::Machine;
use crate::wims::zones::{Hit, HitTest, Point};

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

fn hit_test<'j, 'm>(machine: &'j mut Machine<'m>, question: &Question) -> HitTest<'j, 'm> {
    let drawing = var::DRAWING_SOURCE.of(question.number).fetch(machine);
    HitTest::new(machine, drawing)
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
    let mut hit_test = hit_test(machine, question);
    for (x, y) in middles.take(200).map(|(x, y)| (x.round(), y.round())) {
        if hit_test.locate(&zone, (x, y))? == Hit::Inside {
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
    let (zones, mut hit_test) = (parts(question).1, hit_test(machine, question));
    let mut hit = None;
    for (place, zone) in (1..).zip(&zones) {
        let found = hit_test.locate(zone, click).map_err(Stop::Fault)?;
        let verdict = Verdict::graded(found == Hit::Inside, found == Hit::Near);
        hit = hit.or((verdict != Verdict::Wrong).then_some((place, verdict)));
    }
    mark.result = hit.map_or(-1, |(place, _)| place).to_string();
    let verdict = hit.filter(|(place, _)| *place == 1).map_or(Verdict::Wrong, |(_, verdict)| verdict);
    let expected = if verdict == Verdict::Right { None } else { model(machine, question)? };
    Ok(mark.judged(verdict, expected.map_or(Shown::Nothing, |point| Shown::Text(point.concat()))))
}
