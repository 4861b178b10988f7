//! A scene as hard-edged pixels. Flood fills are defined on these, so thin lines must have no gap.

use std::f64::consts::TAU;
use std::fmt::Write;
use std::ops::Range;

use super::geometry::untransformed;
use super::picture::Picture;
use super::scene::{Effort, Pen, Point, Rgb, Shape, WHITE, arc_points};
use crate::error::{Error, Result};

const MOST_PIXELS: usize = 4 << 20;
const FRAME: Rgb = [254; 3];

type Pixel = (i32, i32);
/// Pixels side by side: their row, first column and last column.
pub(super) type Run = (i32, i32, i32);

pub(super) struct Raster {
    width: i32,
    height: i32,
    colors: Vec<Rgb>,
    /// The layer of the shape that each pixel shows.
    layers: Vec<u32>,
}

impl Raster {
    pub(super) fn new(width: u32, height: u32, framed: bool, effort: &mut Effort) -> Result<Self> {
        let area = width as usize * height as usize;
        if area > MOST_PIXELS {
            return Err(Error::limit(format!("a drawing with a flood fill may have {MOST_PIXELS} pixels at most")));
        }
        effort.spend(area)?;
        let mut raster =
            Self { width: width as i32, height: height as i32, colors: vec![WHITE; area], layers: vec![0; area] };
        if framed {
            let (right, bottom) = (f64::from(width) - 1.0, f64::from(height) - 1.0);
            let corners = [(0.0, 0.0), (right, 0.0), (right, bottom), (0.0, bottom), (0.0, 0.0)];
            raster.stroke(&corners, Pen::new(FRAME, 1), 0, effort)?;
        }
        Ok(raster)
    }

    pub(super) fn area(&self) -> usize {
        self.colors.len()
    }

    fn index(&self, (x, y): Pixel) -> Option<usize> {
        ((0..self.width).contains(&x) && (0..self.height).contains(&y)).then(|| (y * self.width + x) as usize)
    }

    pub(super) fn color_at(&self, pixel: Pixel) -> Option<Rgb> {
        self.index(pixel).map(|index| self.colors[index])
    }

    /// The indexes of the pixels of a row, from `left` to `right`, that lie in the picture.
    fn span(&self, y: i32, left: i32, right: i32) -> Range<usize> {
        let ends = self.index((left.max(0), y)).zip(self.index((right.min(self.width - 1), y)));
        ends.filter(|(first, last)| first <= last).map_or(0..0, |(first, last)| first..last + 1)
    }

    fn paint_row(&mut self, y: i32, left: i32, right: i32, color: Rgb, layer: u32) {
        let span = self.span(y, left, right);
        self.colors[span.clone()].fill(color);
        self.layers[span].fill(layer);
    }

    /// Text is left out: it stays on top of the fills that would have gone around it.
    pub(super) fn paint(&mut self, shape: &Shape, layer: u32, effort: &mut Effort) -> Result<()> {
        match shape {
            Shape::Line { points, pen } => self.stroke(points, *pen, layer, effort),
            Shape::Polygon { points, paint } => self.fill(points, paint.color().unwrap_or(FRAME), layer, effort),
            Shape::Ellipse { center, radii, pen, filled } => {
                let points = arc_points(*center, *radii, 0.0, TAU);
                effort.spend(points.len() * Effort::POINT)?;
                if *filled {
                    self.fill(&points, pen.color, layer, effort)?;
                }
                self.stroke(&points, *pen, layer, effort)
            }
            Shape::Picture { picture, part, matrix } => {
                effort.spend(self.area() * 2 + picture.width as usize * picture.height as usize)?;
                self.copy(picture, *part, *matrix, layer);
                Ok(())
            }
            Shape::Text { .. } | Shape::Label(_) | Shape::Region { .. } => Ok(()),
        }
    }

    fn stroke(&mut self, points: &[Point], pen: Pen, layer: u32, effort: &mut Effort) -> Result<()> {
        let width = i32::from(pen.width);
        // For each row of the round brush, how many pixels it leaves out at either end.
        let radius = f64::from(width) / 2.0;
        let inset = |row| (radius - (radius.powi(2) - (f64::from(row) + 0.5 - radius).powi(2)).sqrt()).round() as i32;
        let brush: Vec<i32> = (0..width).map(inset).collect();
        let mut travelled = 0_u32;
        let ends = points.iter().skip(usize::from(points.len() > 1));
        for (from, to) in points.iter().zip(ends) {
            let (x, y) = (from.0.round(), from.1.round());
            let (dx, dy) = (to.0.round() - x, to.1.round() - y);
            let steps = dx.abs().max(dy.abs()).max(1.0);
            effort.spend(steps as usize * brush.len() * (4 + brush.len() / 4))?;
            for step in 0..=steps as u32 {
                travelled = travelled.wrapping_add(1);
                if pen.dashed && travelled % 8 > 3 {
                    continue;
                }
                let along = f64::from(step) / steps;
                let left = (x + dx * along).round() as i32 - width / 2;
                let top = (y + dy * along).round() as i32 - width / 2;
                for (y, inset) in (top..).zip(&brush) {
                    self.paint_row(y, left + inset, left + width - 1 - inset, pen.color, layer);
                }
            }
        }
        Ok(())
    }

    fn fill(&mut self, points: &[Point], color: Rgb, layer: u32, effort: &mut Effort) -> Result<()> {
        let closed: Vec<Point> = points.iter().chain(points.first()).copied().collect();
        let top = points.iter().map(|point| point.1 as i32).min().unwrap_or(0).max(0);
        let bottom = points.iter().map(|point| point.1 as i32).max().unwrap_or(0).min(self.height - 1);
        let mut crossings = Vec::new();
        for row in top..=bottom {
            effort.spend(points.len() + self.width as usize / 4)?;
            let y = f64::from(row);
            let crossed = closed.windows(2).filter(|edge| (edge[0].1 <= y) != (edge[1].1 <= y));
            let crossing = |from: Point, to: Point| from.0 + (to.0 - from.0) * (y - from.1) / (to.1 - from.1);
            crossings.clear();
            crossings.extend(crossed.map(|edge| crossing(edge[0], edge[1]).round() as i32));
            crossings.sort_unstable();
            for span in crossings.chunks_exact(2) {
                self.paint_row(row, span[0], span[1], color, layer);
            }
        }
        self.stroke(&closed, Pen::new(color, 1), layer, effort)
    }

    fn copy(&mut self, picture: &Picture, [left, top, width, height]: [f64; 4], matrix: [f64; 6], layer: u32) {
        let Some(pixels) = picture.pixels() else { return };
        for (y, x) in (0..self.height).flat_map({
            let columns = 0..self.width;
            move |y| columns.clone().map(move |x| (y, x))
        }) {
            let (u, v) = untransformed(matrix, (x.into(), y.into()));
            if (0.0..width).contains(&u)
                && (0.0..height).contains(&v)
                && let Some(&image::Rgba([red, green, blue, 128..=255])) =
                    pixels.get_pixel_checked((left + u) as u32, (top + v) as u32)
            {
                self.paint_row(y, x, x, [red, green, blue], layer);
            }
        }
    }

    /// The pixels connected to `seed` that have its colour, or else that do not have `border`'s.
    pub(super) fn region(&self, seed: Pixel, border: Option<Rgb>) -> Option<Region> {
        let seed_color = self.color_at(seed)?;
        let belongs = |color: &Rgb| border.map_or(*color == seed_color, |border| *color != border);
        let mut region = Region { width: self.width, inside: vec![false; self.area()], rows: Vec::new() };
        let width = self.width as usize;
        let mut pending = vec![(seed.0 as usize, seed.1 as usize)];
        while let Some((x, y)) = pending.pop() {
            let row = &self.colors[y * width..][..width];
            if region.inside[y * width + x] || !belongs(&row[x]) {
                continue;
            }
            let left = row[..x].iter().rposition(|color| !belongs(color)).map_or(0, |wall| wall + 1);
            let end = row[x..].iter().position(|color| !belongs(color)).map_or(width, |wall| x + wall);
            region.inside[y * width..][left..end].fill(true);
            region.rows.push((y as i32, left as i32, end as i32 - 1));
            for next in [y.wrapping_sub(1), y + 1].into_iter().filter(|next| *next < self.height as usize) {
                let mut in_run = false;
                for (x, color) in (left..end).zip(&self.colors[next * width + left..]) {
                    if !std::mem::replace(&mut in_run, belongs(color)) && in_run {
                        pending.push((x, next));
                    }
                }
            }
        }
        (!region.rows.is_empty()).then_some(region)
    }

    /// Paints `region` and returns its layer, the highest of those that it covers. The region
    /// then grows by a pixel under higher layers, so that no seam shows along them.
    pub(super) fn paint_region(&mut self, region: &mut Region, color: Rgb) -> u32 {
        let highest = |&(y, left, right): &(i32, i32, i32)| {
            self.layers[self.span(y, left, right)].iter().fold(0, |highest, &layer| layer.max(highest))
        };
        let layer = region.rows.iter().map(highest).max().unwrap_or(0);
        for &(y, left, right) in &region.rows {
            self.paint_row(y, left, right, color, layer);
            for span in
                [self.span(y - 1, left, right), self.span(y, left - 1, right + 1), self.span(y + 1, left, right)]
            {
                for (inside, &other) in region.inside[span.clone()].iter_mut().zip(&self.layers[span]) {
                    *inside |= other > layer;
                }
            }
        }
        layer
    }
}

pub(super) struct Region {
    width: i32,
    inside: Vec<bool>,
    rows: Vec<Run>,
}

impl Region {
    pub(super) fn area(&self) -> usize {
        self.rows.iter().map(|(_, left, right)| (right - left + 1) as usize).sum()
    }

    pub(super) fn into_runs(mut self) -> Vec<Run> {
        self.rows.sort_unstable();
        self.rows
    }

    pub(super) fn contains(&self, (x, y): Pixel) -> bool {
        let index = i64::from(y) * i64::from(self.width) + i64::from(x);
        (0..self.width).contains(&x) && usize::try_from(index).is_ok_and(|index| self.inside.get(index) == Some(&true))
    }

    /// SVG path data for its outer edge and its holes.
    pub(super) fn outline(&self) -> String {
        let mut path = String::new();
        let mut traced = vec![false; self.inside.len()];
        let width = self.width as usize;
        // It may have grown by a row on either side.
        let rows = || self.rows.iter().map(|(y, ..)| *y as usize);
        let (top, bottom) = (rows().min().unwrap_or(0).saturating_sub(1), rows().max().unwrap_or(0) + 2);
        for index in top * width..self.inside.len().min(bottom * width) {
            if self.inside[index] && (index < width || !self.inside[index - width]) && !traced[index] {
                self.trace(((index % width) as i32, (index / width) as i32), &mut traced, &mut path);
            }
        }
        path
    }

    /// Follows pixel edges from the top of `start`, with the region on the right, until it is back.
    /// `traced` records the pixels whose top edge has been followed.
    fn trace(&self, start: Pixel, traced: &mut [bool], path: &mut String) {
        const EAST: Pixel = (1, 0);
        let _ = write!(path, "M{} {}", f64::from(start.0) - 0.5, f64::from(start.1) - 0.5);
        let (mut pixel, mut heading, mut run) = (start, EAST, 0);
        loop {
            if heading == EAST {
                traced[(pixel.1 * self.width + pixel.0) as usize] = true;
            }
            run += heading.0 + heading.1;
            let (left, right) = ((heading.1, -heading.0), (-heading.1, heading.0));
            let ahead = (pixel.0 + heading.0, pixel.1 + heading.1);
            let ahead_left = (ahead.0 + left.0, ahead.1 + left.1);
            let previous = heading;
            (pixel, heading) = match (self.contains(ahead), self.contains(ahead_left)) {
                (false, _) => (pixel, right),
                (true, false) => (ahead, heading),
                (true, true) => (ahead_left, left),
            };
            if (pixel, heading) == (start, EAST) {
                return path.push('z');
            }
            if heading != previous {
                path.push(if previous.1 == 0 { 'h' } else { 'v' });
                path.push_str(itoa::Buffer::new().format(std::mem::take(&mut run)));
            }
        }
    }
}
