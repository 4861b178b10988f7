//! Reading a command's arguments from left to right.

use crate::draw::color;
use crate::draw::scene::{OPAQUE, Point, Rgb};
use crate::draw::source::{Fault, Step, take_item};
use crate::math::eval::evaluate;
use crate::math::random::Random;
use crate::text::html::unescape;

pub(super) struct Arguments<'s> {
    rest: &'s str,
}

impl<'s> Arguments<'s> {
    pub(super) fn new(rest: &'s str) -> Self {
        Self { rest }
    }

    pub(super) fn item(&mut self) -> Step<&'s str> {
        take_item(&mut self.rest).ok_or(Fault::Line("too few arguments"))
    }

    pub(super) fn items(&mut self) -> Vec<&'s str> {
        std::iter::from_fn(|| take_item(&mut self.rest)).collect()
    }

    /// Takes nothing if the next item is not a number.
    pub(super) fn number(&mut self) -> Step<f64> {
        let mut after = Self::new(self.rest);
        let number = number(after.item()?)?;
        self.rest = after.rest;
        Ok(number)
    }

    pub(super) fn numbers<const N: usize>(&mut self) -> Step<[f64; N]> {
        let mut numbers = [0.0; N];
        for number in &mut numbers {
            *number = self.number()?;
        }
        Ok(numbers)
    }

    /// As many numbers as follow.
    pub(super) fn list(&mut self) -> Vec<f64> {
        std::iter::from_fn(|| self.number().ok()).collect()
    }

    pub(super) fn point(&mut self) -> Step<Point> {
        self.numbers().map(Point::from)
    }

    pub(super) fn color(&mut self) -> Step<Rgb> {
        color(self.item()?)
    }

    /// All that is left, as it was written.
    pub(super) fn rest(&self) -> &'s str {
        self.rest.trim()
    }

    /// All that is left, as text to show.
    pub(super) fn text(&self) -> String {
        decoded(self.rest())
    }

    /// All that is left, as a list that is separated by colons.
    pub(super) fn fields(&self) -> Vec<&'s str> {
        self.rest().split(':').map(str::trim).collect()
    }
}

pub(super) fn number(formula: &str) -> Step<f64> {
    let value = formula.parse().unwrap_or_else(|_| evaluate(formula, &mut Random::new(1)));
    Some(value).filter(|value| value.is_finite() && !formula.is_empty()).ok_or(Fault::Line("not a number"))
}

pub(super) fn color(name: &str) -> Step<Rgb> {
    let css = csscolorparser::parse(name).ok().map(|color| color.to_rgba8());
    let css = css.filter(|[.., opacity]| *opacity > 0).map(|[channels @ .., _]| channels);
    css.or_else(|| color::named(name)).ok_or(Fault::Line("unknown colour"))
}

/// An opacity is written from 0 to 1, or from 0 to 255.
pub(super) fn opacity(value: f64) -> u8 {
    if value <= 1.0 { (value * f64::from(OPAQUE)).round() as u8 } else { value as u8 }
}

pub(super) fn points(numbers: &[f64]) -> Vec<Point> {
    numbers.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect()
}

/// Replaces entities, and escapes such as `\u03c0`, by their characters.
pub(super) fn decoded(text: &str) -> String {
    let text = unescape(text);
    let mut pieces = text.split("\\u");
    let first = pieces.next().unwrap_or("").to_owned();
    pieces.fold(first, |mut out, piece| {
        let code = piece.get(..4).and_then(|digits| u32::from_str_radix(digits, 16).ok());
        match code.and_then(char::from_u32) {
            Some(character) => out.extend([character.encode_utf8(&mut [0; 4]), &piece[4..]]),
            None => out.extend(["\\u", piece]),
        }
        out
    })
}
