//! Box plots, bar, line and pie charts, and their legend.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::Painter;
use super::arguments::{Arguments, color, decoded, number, points};
use super::controls::BoxPlot;
use super::objects::{area, line, rectangle};
use super::style::Offset;
use super::texts::HALF_HEIGHT;
use crate::draw::label::{Anchor, Face};
use crate::draw::scene::{BLACK, Point, Rgb, Shape, arc_points};
use crate::draw::source::{Fault, Step};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Chart {
    Bars,
    Line,
    Pie,
    BoxPlot,
    BoxPlotData,
    /// The next box plot is drawn later, from the learner's five numbers.
    LearnersBoxPlot,
    Legend,
    LegendColors,
}

impl Chart {
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "barchart" => Self::Bars,
            "linegraph" => Self::Line,
            "piechart" => Self::Pie,
            "boxplot" => Self::BoxPlot,
            "boxplotdata" | "jsboxplot" => Self::BoxPlotData,
            "userboxplot" => Self::LearnersBoxPlot,
            "legend" => Self::Legend,
            "legendcolors" => Self::LegendColors,
            _ => return None,
        })
    }

    pub(super) fn draws(self) -> bool {
        matches!(self, Self::Bars | Self::Line | Self::Pie | Self::BoxPlot)
    }
}

/// What charts are told beforehand.
#[derive(Default)]
pub(super) struct Data {
    sample: Vec<f64>,
    is_learners: bool,
    legend: Vec<String>,
    legend_colors: Vec<Rgb>,
    /// The colours that the charts have used, which the legend has by default.
    series_colors: Vec<Rgb>,
}

/// The extremes, the median and the quartiles, which are the medians of the two halves.
fn five_numbers(sample: &mut [f64]) -> Option<[f64; 5]> {
    sample.sort_by(f64::total_cmp);
    let median = |part: &[f64]| (part[(part.len() - 1) / 2] + part[part.len() / 2]) / 2.0;
    let (min, max, half) = (*sample.first()?, *sample.last()?, (sample.len() / 2).max(1));
    Some([min, median(&sample[..half]), median(sample), median(&sample[sample.len() - half..]), max])
}

impl Painter<'_, '_> {
    pub(super) fn draw_chart(&mut self, chart: Chart, arguments: &mut Arguments<'_>) -> Step {
        match chart {
            Chart::Bars => self.draw_bars(&arguments.fields())?,
            Chart::Line => {
                let numbers = arguments.fields().into_iter().map(number).collect::<Step<Vec<_>>>()?;
                self.charts.series_colors.push(self.style.stroke.color);
                self.add_still([line(self.plane.pixels(&points(&numbers)), self.style.pen())])?;
            }
            Chart::Pie => self.draw_pie(arguments.point()?, arguments.number()?, &arguments.fields())?,
            Chart::BoxPlot => self.draw_box_plot(arguments)?,
            Chart::BoxPlotData => self.charts.sample = arguments.list(),
            Chart::LearnersBoxPlot => self.charts.is_learners = true,
            Chart::Legend => self.charts.legend = arguments.fields().into_iter().map(decoded).collect(),
            Chart::LegendColors => {
                self.charts.legend_colors = arguments.fields().into_iter().map(color).collect::<Step<_>>()?;
            }
        }
        Ok(())
    }

    fn draw_bars(&mut self, fields: &[&str]) -> Step {
        let half = 0.4 * self.controls.grid.map_or(1.0, |[step, _]| step);
        self.style.next.filled = true;
        for bar in fields.chunks_exact(3) {
            let (x, y) = (number(bar[0])?, number(bar[1])?);
            self.style.stroke.color = color(bar[2])?;
            self.charts.series_colors.push(self.style.stroke.color);
            let shapes = self.closed(self.plane.pixels(&rectangle((x - half, 0.0), (x + half, y))))?;
            self.add_still(shapes)?;
        }
        Ok(())
    }

    /// The slices go clockwise from the top.
    fn draw_pie(&mut self, center: Point, radius: f64, fields: &[&str]) -> Step {
        let slice = |pair: &[&str]| Ok((number(pair[0])?.max(0.0), color(pair[1])?));
        let slices = fields.chunks_exact(2).map(slice).collect::<Step<Vec<_>>>()?;
        let total = Some(slices.iter().map(|(value, _)| value).sum::<f64>()).filter(|total| total.is_normal());
        let (total, center) = (total.ok_or(Fault::Line("no data"))?, self.plane.place(center));
        let is_named_inside = self.style.next.offset == Offset::Centered;
        let names = if is_named_inside { std::mem::take(&mut self.charts.legend) } else { Vec::new() };
        let (mut start, mut labels, face) = (-FRAC_PI_2, Vec::new(), self.style.face);
        for (index, (value, color)) in slices.into_iter().enumerate() {
            let (sweep, paint) = (TAU * value / total, self.paint(color)?);
            self.add_still([area(
                arc_points(center, (radius, radius), start, sweep).into_iter().chain([center]),
                paint,
            )])?;
            let (sin, cos) = (start + sweep / 2.0).sin_cos();
            let middle = (center.0 + cos * radius * 0.6, center.1 + sin * radius * 0.6 + face.size * HALF_HEIGHT);
            labels.extend(names.get(index).map(|name| self.label(middle, name, face, BLACK, Anchor::Middle)));
            self.charts.series_colors.push(color);
            start += sweep;
        }
        self.add_still(labels.into_iter().map(Shape::Label))
    }

    fn draw_box_plot(&mut self, arguments: &mut Arguments<'_>) -> Step {
        let (is_vertical, [breadth, middle]) = (arguments.item()? == "y", arguments.numbers()?);
        let pen = self.style.pen();
        if std::mem::take(&mut self.charts.is_learners) {
            self.controls.box_plot = Some(BoxPlot { is_vertical, breadth, middle, pen: pen.into() });
            return Ok(());
        }
        let summary = five_numbers(&mut std::mem::take(&mut self.charts.sample));
        let [min, lower, median, upper, max] = summary.map_or_else(|| arguments.numbers(), Ok)?;
        let at = |value: f64, side: f64| {
            let aside = middle + side * breadth / 2.0;
            if is_vertical { (aside, value) } else { (value, aside) }
        };
        let mut shapes = Vec::new();
        let halves = [(lower, median, self.style.fill_color.unwrap_or(pen.color)), (median, upper, pen.color)];
        for (from, to, color) in halves {
            let corners = self.plane.pixels(&rectangle(at(from, -1.0), at(to, 1.0)));
            if self.style.is_filled() {
                shapes.push(area(corners.clone(), self.paint(color)?));
            }
            shapes.push(line(corners.iter().chain(corners.first()).copied(), pen));
        }
        for (end, edge) in [(min, lower), (max, upper)] {
            shapes.push(line(self.plane.pixels(&[at(end, 0.0), at(edge, 0.0)]), pen));
            shapes.push(line(self.plane.pixels(&[at(end, -0.5), at(end, 0.5)]), pen));
        }
        self.add_still(shapes)
    }

    /// In the top right corner.
    pub(super) fn draw_legend(&mut self) -> Step {
        let Data { legend, legend_colors, series_colors, .. } = std::mem::take(&mut self.charts);
        let face = Face { bold: true, ..Face::plain(self.style.font_size) };
        let entry = |(index, name): (usize, &String)| {
            let color = legend_colors.get(index).or(series_colors.get(index)).copied().unwrap_or(self.style.font_color);
            let at = (self.plane.width - face.size, (index + 1) as f64 * face.size * 1.5);
            Shape::Label(self.label(at, name, face, color, Anchor::End))
        };
        self.add_still(Vec::from_iter(legend.iter().enumerate().map(entry)))
    }
}
