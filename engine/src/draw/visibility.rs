//! Takes out of a scene what its picture does not show, since a learner can read an SVG's source.
//!
//! Shapes are judged from the bottom up, each against what is left of the others. So of two that repeat
//! each other, one stays.

use std::collections::HashMap;
use std::f64::consts::{FRAC_1_SQRT_2, TAU};
use std::rc::Rc;

use super::coverage::{letters, on_canvas};
use super::geometry::{Bounds, Polyline, Stretch, push_stretch, transformed};
use super::picture::Picture;
use super::scene::{Pen, Point, Rgb, Scene, Shape, WHITE, arc_points};
use super::stack::{Allowance, Remains, Sight, Stack, cost_of_test};

/// In pixels. A smaller shape is a mark, such as a dot or an arrowhead: lines and pictures are not cut around it.
const SMALLEST_MASK: f64 = 10.0;
/// How far a line goes on where it is hidden, so that its end does not show.
const OVERLAP: f64 = 2.0;

/// The shapes that show, from bottom to top. Copied pictures lose their hidden parts too if the scene `is_still`:
/// the frames of an animation share theirs.
pub(super) fn visible_shapes(scene: &mut Scene, is_still: bool, allowance: &Allowance) -> Vec<Shape> {
    let shapes = scene.take_bottom_to_top();
    let canvas = Bounds::around([(0.0, 0.0), (f64::from(scene.width) - 1.0, f64::from(scene.height) - 1.0)]).grown(0.5);
    let stack = Stack::new(&shapes, canvas, scene.transparent, allowance);
    let is_mask = |place: &usize| !shapes[*place].is_fine() && stack.bounds[*place].shorter_side() >= SMALLEST_MASK;
    let masks = (0..shapes.len()).filter(is_mask).collect();
    let last_colors = shapes.iter().filter_map(|shape| Some((TextKey::of(shape)?, shape.color()?))).collect();
    let mut judge = Judge { stack, masks, last_colors };
    for place in 0..shapes.len() {
        let remains = judge.remains(place);
        judge.stack.remains.push(remains);
    }
    let erased = if is_still { judge.erased_pictures() } else { HashMap::new() };
    let (remains, mut visible) = (judge.stack.remains, Vec::with_capacity(shapes.len()));
    for (mut shape, remains) in shapes.into_iter().zip(remains) {
        if let Shape::Picture { picture, .. } = &mut shape
            && let Some(replacement) = erased.get(&Rc::as_ptr(picture))
        {
            *picture = Rc::clone(replacement);
        }
        match remains {
            Remains::Whole => visible.push(shape),
            Remains::Pieces(pieces) => visible.extend(pieces),
            Remains::Nothing => {}
        }
    }
    visible
}

/// What two texts share if one paints exactly over the other.
#[derive(PartialEq, Eq, Hash)]
struct TextKey<'s>(&'s str, [i32; 3], bool);

impl<'s> TextKey<'s> {
    fn of(shape: &'s Shape) -> Option<Self> {
        let Shape::Text { corner, text, font, upward, .. } = shape else { return None };
        Some(Self(text, [corner.0, corner.1, font.width].map(|value| value as i32), *upward))
    }
}

struct Judge<'s> {
    stack: Stack<'s>,
    /// The places of the shapes that are large enough to hide a part of another.
    masks: Vec<usize>,
    /// The colour in which each text is written last.
    last_colors: HashMap<TextKey<'s>, Rgb>,
}

impl Judge<'_> {
    fn remains(&self, place: usize) -> Remains {
        let shape = &self.stack.shapes[place];
        // The last line of a grid often just touches the canvas from outside.
        if !self.stack.bounds[place].meets(self.stack.canvas.grown(-0.01)) {
            return Remains::Nothing;
        }
        let is_seen = match shape {
            Shape::Text { .. } => return self.remains_of_text(place),
            Shape::Line { points, pen } => return self.remains_of_line(place, points, *pen),
            Shape::Ellipse { center, radii, pen, filled: false } => {
                !self.stack.allowance.spend(100, shape)
                    || self.pen_shows(place, (center.0 + radii.0, center.1), *pen)
                    || !matches!(
                        self.remains_of_line(place, &arc_points(*center, *radii, 0.0, TAU), *pen),
                        Remains::Nothing
                    )
            }
            Shape::Polygon { points, .. } => {
                points.iter().any(|corner| self.stack.shows(place, *corner)) || self.area_shows(place)
            }
            _ => self.area_shows(place),
        };
        if is_seen { Remains::Whole } else { Remains::Nothing }
    }

    /// Hidden letters become spaces, so that the others keep their places.
    fn remains_of_text(&self, place: usize) -> Remains {
        let shape = &self.stack.shapes[place];
        let &Shape::Text { corner, ref text, font, color, upward } = shape else { return Remains::Whole };
        if TextKey::of(shape).and_then(|key| self.last_colors.get(&key)).is_some_and(|last| *last != color) {
            return Remains::Nothing;
        }
        let seen =
            |(letter, cell)| if self.letter_shows(place, on_canvas(cell, corner, upward)) { letter } else { ' ' };
        let seen: String = letters(text, font).map(seen).collect();
        match seen.trim_end() {
            "" => Remains::Nothing,
            seen if seen == text.trim_end() => Remains::Whole,
            seen => Remains::Pieces(vec![Shape::Text { corner, text: seen.to_owned(), font, color, upward }]),
        }
    }

    /// A letter that only nicks a few lines of a grid cannot be read.
    fn letter_shows(&self, place: usize, cell: Bounds) -> bool {
        let (mut over_strokes, mut blended) = (0, 0);
        for pixel in cell.pixels(self.stack.canvas, 1) {
            match self.stack.sight(place, pixel) {
                Sight::Seen => return true,
                Sight::OverStroke => over_strokes += 1,
                Sight::Blended => blended += 1,
                Sight::Hidden => {}
            }
        }
        over_strokes > blended
    }

    fn area_shows(&self, place: usize) -> bool {
        let stack = &self.stack;
        let (shape, bounds) = (&stack.shapes[place], stack.bounds[place]);
        // A white background is common, and too large to go through pixel by pixel.
        let is_under =
            |(remains, other): (&Remains, &Bounds)| !matches!(remains, Remains::Nothing) && other.meets(bounds);
        if stack.blends(shape, WHITE)
            && stack.allowance.spend(place / 4, shape)
            && !stack.remains.iter().zip(&stack.bounds).any(is_under)
        {
            return false;
        }
        let shows = |point| {
            !stack.allowance.spend(cost_of_test(shape), shape)
                || shape.coat_at(point, 0, false).is_some() && stack.shows(place, point)
        };
        shows(bounds.center()) || [16, 1].into_iter().any(|step| bounds.pixels(stack.canvas, step).any(shows))
    }

    fn pen_shows(&self, place: usize, (x, y): Point, pen: Pen) -> bool {
        const D: f64 = FRAC_1_SQRT_2;
        const AROUND: [Point; 8] =
            [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0), (D, D), (-D, D), (D, -D), (-D, -D)];
        let ring =
            |radius: f64| AROUND.iter().any(|to| self.stack.shows(place, (x + to.0 * radius, y + to.1 * radius)));
        self.stack.shows(place, (x, y)) || ring(pen.reach() - 0.1) || pen.width > 3 && ring(pen.reach() / 2.0)
    }

    /// The boxes of the masks that may hide a part of a shape, from above or by their colour.
    fn masks_of(&self, place: usize) -> impl Iterator<Item = Bounds> {
        let (stack, shape) = (&self.stack, &self.stack.shapes[place]);
        let masks = if stack.allowance.spend(self.masks.len() / 4, shape) { &self.masks[..] } else { &[] };
        let may_hide = move |&&mask: &&usize| {
            stack.bounds[mask].meets(stack.bounds[place])
                && (mask > place
                    || mask < place && stack.shapes[mask].color().is_some_and(|color| stack.blends(shape, color)))
        };
        masks.iter().filter(may_hide).map(|&mask| stack.bounds[mask])
    }

    fn remains_of_line(&self, place: usize, points: &[Point], pen: Pen) -> Remains {
        let (stack, shape) = (&self.stack, &self.stack.shapes[place]);
        let window = stack.canvas.grown(pen.reach() + OVERLAP);
        let is_masked = stack.blends(shape, WHITE) || self.masks_of(place).next().is_some();
        let is_inside = window.grown(pen.reach()).encloses(stack.bounds[place]);
        if !is_masked && is_inside && points.iter().take(2).any(|point| stack.shows(place, *point)) {
            return Remains::Whole;
        }
        let Some(line) = Polyline::new(points) else { return Remains::Nothing };
        let mut stretches = line.stretches_within(window);
        let is_straight = points.len() == 2 && stack.allowance.spend(1 + stack.shapes.len() / 256, shape);
        let retraced = if is_straight { stack.retraced(place, &line, pen) } else { None };
        let is_retraced = |distance| retraced.is_some_and(|(from, to)| from <= distance && distance <= to);
        if stretches.iter().all(|&(from, to)| is_retraced(from) && is_retraced(to)) {
            return Remains::Nothing;
        }
        let shows = |distance| {
            !stack.allowance.spend(2, shape) || !is_retraced(distance) && self.pen_shows(place, line.at(distance), pen)
        };
        if is_masked && stack.allowance.spend(2, shape) {
            stretches = stretches.into_iter().flat_map(|stretch| seen_parts(stretch, shows)).collect();
        } else if !stretches
            .iter()
            .any(|&(from, to)| (0..=(to - from) as u32).any(|step| shows(from + f64::from(step))))
        {
            stretches.clear();
        }
        let mut kept = Vec::new();
        for (from, to) in stretches {
            // Dashes stay where they were.
            let from = if pen.dashed { from - from % f64::from(pen.dash() + pen.gap()) } else { from };
            push_stretch(&mut kept, (from, to), 0.0);
        }
        match kept[..] {
            [] => Remains::Nothing,
            [(from, to)] if to - from >= line.length() - 0.01 => Remains::Whole,
            _ => Remains::Pieces(kept.iter().map(|part| Shape::Line { points: line.points_of(*part), pen }).collect()),
        }
    }

    /// A copy of each picture file that is partly hidden, with those parts erased.
    fn erased_pictures(&self) -> HashMap<*const Picture, Rc<Picture>> {
        let mut uses = Vec::<(&Rc<Picture>, Vec<usize>)>::new();
        for (place, (shape, remains)) in self.stack.shapes.iter().zip(&self.stack.remains).enumerate() {
            if let (Shape::Picture { picture, .. }, Remains::Whole) = (shape, remains) {
                match uses.iter_mut().find(|(known, _)| Rc::ptr_eq(known, picture)) {
                    Some((_, places)) => places.push(place),
                    None => uses.push((picture, vec![place])),
                }
            }
        }
        let erased = |(picture, places): (&Rc<Picture>, Vec<usize>)| {
            let mut seen = Vec::new();
            places.into_iter().try_for_each(|place| self.note_seen_pixels(place, &mut seen))?;
            Some((Rc::as_ptr(picture), Rc::new(picture.keeping(&seen)?)))
        };
        uses.into_iter().filter_map(erased).collect()
    }

    /// Sets, row by row, the pixels of its file that a copy shows. Gives nothing if they must all be kept.
    fn note_seen_pixels(&self, place: usize, seen: &mut Vec<bool>) -> Option<()> {
        let (stack, shape) = (&self.stack, &self.stack.shapes[place]);
        let &Shape::Picture { ref picture, part: [left, top, width, height], matrix } = shape else { return None };
        let file = Bounds::around([(0.0, 0.0), picture.size()]).grown(-0.5);
        // A browser blends each pixel with its neighbours.
        let part = Bounds::around([(left, top), (left + width, top + height)]).grown(OVERLAP);
        let reach = 1.0 + matrix[..4].iter().fold(0.0_f64, |most, factor| most.max(factor.abs()));
        let masks = Vec::from_iter(self.masks_of(place));
        if masks.is_empty()
            && part.encloses(file)
            && stack.canvas.grown(SMALLEST_MASK / 2.0).encloses(stack.bounds[place])
        {
            return None;
        }
        let area = picture.width as usize * picture.height as usize;
        stack.allowance.spend(area * (1 + masks.len() / 4), shape).then_some(())?;
        seen.resize(area, false);
        let shows = |point| {
            stack.canvas.contains(point)
                && (!masks.iter().any(|mask| mask.contains(point)) || stack.shows(place, point))
        };
        for (x, y) in part.pixels(Bounds { left: 0.0, top: 0.0, ..file }, 1) {
            let at = transformed(matrix, (x + 0.5 - left, y + 0.5 - top));
            let around = [(0.0, 0.0), (-reach, -reach), (reach, -reach), (-reach, reach), (reach, reach)];
            *seen.get_mut(y as usize * picture.width as usize + x as usize)? |=
                around.iter().any(|(dx, dy)| shows((at.0 + dx, at.1 + dy)));
        }
        Some(())
    }
}

/// The parts of a stretch at which a line `shows`. It strides while the line shows, and creeps where it does not.
fn seen_parts((from, to): Stretch, shows: impl Fn(f64) -> bool) -> Vec<Stretch> {
    const STRIDE: u32 = SMALLEST_MASK as u32;
    let (last, distance) = ((to - from).ceil() as u32, |step: u32| (from + f64::from(step)).min(to));
    let shows = |step: &u32| shows(distance(*step));
    let (mut parts, mut next) = (Vec::new(), 0);
    while let Some(start) = (next..=last).find(shows) {
        let mut end = start;
        while end < last && shows(&(end + STRIDE)) {
            end += STRIDE;
        }
        next = end + STRIDE + 1;
        let end = (end + 1..(end + STRIDE).min(last)).rfind(shows).unwrap_or(end);
        let part = ((distance(start) - OVERLAP).max(from), (distance(end) + OVERLAP).min(to));
        push_stretch(&mut parts, part, OVERLAP);
    }
    parts
}
