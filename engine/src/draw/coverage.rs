//! Where a shape paints, and what it paints at one point.

use super::geometry::{Bounds, is_near_segment, transformed, untransformed};
use super::scene::{Font, Paint, Point, Rgb, Shape};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Coat {
    Solid(Rgb),
    /// It hides what is under it, in a colour that is not known.
    Opaque,
    /// Letters, dashes, a tint or a pattern, through which what is under may show.
    Broken,
}

impl Shape {
    pub(super) fn bounds(&self) -> Bounds {
        match self {
            Self::Line { points, pen } => Bounds::around(points.iter().copied()).grown(pen.reach()),
            Self::Polygon { points, .. } => Bounds::around(points.iter().copied()).grown(0.5),
            Self::Ellipse { center: (x, y), radii: (rx, ry), pen, .. } => {
                Bounds::around([(x - rx, y - ry), (x + rx, y + ry)]).grown(pen.reach())
            }
            Self::Text { corner, text, font, upward, .. } => {
                let length = letters(text, *font).last().map_or(0.0, |(_, cell)| cell.right);
                on_canvas(Bounds::around([(0.0, 0.0), (length, font.height)]), *corner, *upward).grown(0.5)
            }
            Self::Label(label) => Bounds::around(label.corners()),
            Self::Picture { part: [_, _, width, height], matrix, .. } => Bounds::around(
                [(0.0, 0.0), (*width, 0.0), (0.0, *height), (*width, *height)].map(|end| transformed(*matrix, end)),
            ),
            Self::Region { runs, .. } => {
                let ends = runs.iter().flat_map(|&(y, left, right)| [left, right].map(|x| (x.into(), y.into())));
                Bounds::around(ends).grown(1.5)
            }
        }
    }

    /// The one colour that it paints in. A picture has none.
    pub(super) fn color(&self) -> Option<Rgb> {
        match self {
            Self::Line { pen, .. } | Self::Ellipse { pen, .. } => Some(pen.color),
            Self::Text { color, .. } => Some(*color),
            Self::Label(label) => Some(label.color),
            Self::Polygon { paint, .. } | Self::Region { paint, .. } => paint.color(),
            Self::Picture { .. } => None,
        }
    }

    pub(super) fn is_text(&self) -> bool {
        matches!(self, Self::Text { .. } | Self::Label(_))
    }

    /// Whether it paints strokes too fine to hold a letter.
    pub(super) fn is_fine(&self) -> bool {
        match self {
            Self::Line { pen, .. } | Self::Ellipse { pen, filled: false, .. } => pen.width < 4,
            _ => self.is_text(),
        }
    }

    /// What it paints at a point within its bounds. Of a line, only the segment that starts at its point
    /// `segment` counts. A picture's own pixels are looked at only if it `reads_pixels`.
    pub(super) fn coat_at(&self, point: Point, segment: usize, reads_pixels: bool) -> Option<Coat> {
        match self {
            Self::Line { points, pen } => {
                let from = *points.get(segment)?;
                let is_painted = is_near_segment(point, from, *points.get(segment + 1).unwrap_or(&from), pen.reach());
                is_painted.then_some(if pen.covers() { Coat::Solid(pen.color) } else { Coat::Broken })
            }
            Self::Polygon { points, paint } => is_in_polygon(point, points).then_some(match paint {
                Paint::Solid(color) => Coat::Solid(*color),
                _ => Coat::Broken,
            }),
            Self::Label(label) => is_in_polygon(point, &label.corners()).then_some(Coat::Broken),
            Self::Ellipse { center, radii, pen, filled } => {
                let is_within = |margin: f64| {
                    let (rx, ry) = (radii.0 + margin, radii.1 + margin);
                    rx.min(ry) > 0.0 && ((point.0 - center.0) / rx).powi(2) + ((point.1 - center.1) / ry).powi(2) <= 1.0
                };
                let is_painted = is_within(pen.reach()) && (*filled || !is_within(-pen.reach()));
                is_painted.then_some(if pen.covers() { Coat::Solid(pen.color) } else { Coat::Broken })
            }
            Self::Text { .. } => Some(Coat::Broken),
            Self::Picture { picture, part: [left, top, width, height], matrix } => {
                let (u, v) = untransformed(*matrix, point);
                let (x, y) = (left + u, top + v);
                let is_inside = [(u, *width), (v, *height), (x, picture.size().0), (y, picture.size().1)]
                    .iter()
                    .all(|(value, end)| (0.0..*end).contains(value));
                let pixels = if reads_pixels && is_inside { picture.pixels() } else { None };
                match pixels.and_then(|pixels| pixels.get_pixel_checked(x as u32, y as u32)) {
                    Some(&image::Rgba([red, green, blue, 255])) => Some(Coat::Solid([red, green, blue])),
                    Some(image::Rgba([.., 0])) => None,
                    _ => is_inside.then(|| if picture.is_opaque { Coat::Opaque } else { Coat::Broken }),
                }
            }
            Self::Region { runs, paint, .. } => {
                let (x, y) = (point.0.round() as i32, point.1.round() as i32);
                let holds = |(x, y): (i32, i32)| {
                    let next = runs.partition_point(|&(row, _, right)| (row, right) < (y, x));
                    runs.get(next).is_some_and(|&(row, left, _)| row == y && left <= x)
                };
                match paint {
                    Paint::Solid(color) if holds((x, y)) => Some(Coat::Solid(*color)),
                    // A region reaches a pixel under what bounds it.
                    _ => [(x, y), (x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)]
                        .into_iter()
                        .any(holds)
                        .then_some(Coat::Broken),
                }
            }
        }
    }
}

fn is_in_polygon(point @ (x, y): Point, corners: &[Point]) -> bool {
    let sides = || corners.iter().zip(corners.iter().cycle().skip(1));
    let crossed = sides().filter(|(a, b)| (a.1 > y) != (b.1 > y) && x < a.0 + (y - a.1) * (b.0 - a.0) / (b.1 - a.1));
    crossed.count() % 2 == 1 || sides().any(|(from, to)| is_near_segment(point, *from, *to, 0.5))
}

/// Each character with the box that its ink may touch, measured from the text's corner.
pub(super) fn letters(text: &str, font: Font) -> impl Iterator<Item = (char, Bounds)> {
    let (size, baseline) = (font.size(), font.baseline());
    let (mut left, mut right) = (0.0, 0.0);
    text.chars().map(move |letter| {
        // Beyond the alphabets of the font, a character may have no width or a double one.
        let is_regular = letter < '\u{300}' || ('\u{370}'..'\u{480}').contains(&letter);
        let descends = !letter.is_ascii_alphanumeric() || "gjpqyQ".contains(letter);
        right += font.width * if is_regular { 1.0 } else { 2.0 };
        let cell = Bounds {
            left: if is_regular { left } else { left - font.width },
            top: (baseline - size * if letter.is_ascii() { 0.8 } else { 1.0 }).max(0.0),
            right: right - 1.0,
            bottom: (baseline + if descends { size * 0.25 } else { 0.0 }).min(font.height - 1.0),
        };
        left += if is_regular { font.width } else { 0.0 };
        (letter, cell)
    })
}

/// Where a box measured from a text's corner lies on the canvas.
pub(super) fn on_canvas(cell: Bounds, (x, y): Point, upward: bool) -> Bounds {
    let place = |(along, down): Point| if upward { (x + down, y - along) } else { (x + along, y + down) };
    Bounds::around([(cell.left, cell.top), (cell.right, cell.bottom)].map(place))
}
