//! Clocks, which the learner may have to set or to pick.

use std::f64::consts::TAU;

use super::Painter;
use super::arguments::{Arguments, color};
use super::controls::Clock;
use super::objects::{area, circle, line};
use super::style::Handling;
use super::texts::HALF_HEIGHT;
use crate::draw::geometry::within_reach;
use crate::draw::label::{Anchor, Face};
use crate::draw::scene::{BLACK, Paint, Pen, Point, Shape, WHITE};
use crate::draw::source::Step;

/// For the hours, minutes and seconds: how long a turn takes, the hand's length over the radius, and its width.
const HANDS: [(f64, f64, u8); 3] = [(43_200.0, 0.5, 5), (3600.0, 0.75, 3), (60.0, 0.85, 1)];

fn on_dial(center: Point, distance: f64, turns: f64) -> Point {
    let (sin, cos) = (turns * TAU).sin_cos();
    (center.0 + distance * sin, center.1 - distance * cos)
}

impl Painter<'_, '_> {
    pub(super) fn draw_clock(&mut self, arguments: &mut Arguments<'_>) -> Step {
        let (at, radius) = (arguments.point()?, arguments.number()?.clamp(4.0, 2048.0) - 2.0);
        let ([hours, minutes, seconds], [dial, usage]) = (arguments.numbers()?, arguments.numbers()?.map(|n| n as u8));
        let time = (hours * 3600.0 + minutes * 60.0 + seconds).rem_euclid(HANDS[0].0) as u32;
        let colors = arguments.items();
        let color = |index: usize| colors.get(index).and_then(|name| color(name).ok());
        let (center, ink) = (within_reach(self.plane.place(at)), color(4).unwrap_or(BLACK));
        let paper = Paint::new(color(3).unwrap_or(WHITE), self.style.fill_opacity);
        let mut shapes = vec![area(circle(center, radius), paper), line(circle(center, radius), Pen::new(ink, 2))];
        if dial != 1 {
            shapes.extend((0..60).map(|minute| {
                let (inner, width) = if minute % 5 == 0 { (0.9, 2) } else { (0.95, 1) };
                line(
                    [inner, 1.0].map(|end| on_dial(center, end * radius, f64::from(minute) / 60.0)),
                    Pen::new(ink, width),
                )
            }));
        }
        if dial != 0 {
            let face = Face::plain((radius / 6.0).max(9.0));
            shapes.extend((1..=12).map(|hour| {
                let (x, y) = on_dial(center, 0.77 * radius, f64::from(hour) / 12.0);
                Shape::Label(self.label((x, y + face.size * HALF_HEIGHT), &hour.to_string(), face, ink, Anchor::Middle))
            }));
        }
        let hand = |index: usize| {
            let (period, length, width) = HANDS[index];
            let tip = on_dial(center, length * radius, f64::from(time) / period);
            line([center, tip], Pen::new(color(index).unwrap_or(BLACK), width))
        };
        if !matches!(usage, 1 | 3) {
            shapes.extend((0..HANDS.len()).map(hand));
            self.style.next.handling = (usage == 2).then_some(Handling::Pick);
            self.controls.picks_clock |= usage == 2;
            return self.add(at, shapes);
        }
        self.add_still(shapes)?;
        let number = self.controls.clocks.len();
        self.controls.clocks.push(Clock { center, time, has_buttons: usage == 1 });
        (0..HANDS.len()).try_for_each(|index| self.add_movable(&format!(r#"data-clock="{number}""#), vec![hand(index)]))
    }
}
