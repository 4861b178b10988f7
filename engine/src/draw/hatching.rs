//! Patterns of lines and dots.

use super::scene::{Paint, Pen, Point, Shape};
use super::source::{Fault, Step};

/// The side of a cell along the lines of a hatching that is horizontal or vertical.
const ANY_LENGTH: f64 = 100.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Ruling {
    Hatch,
    Diamond,
    Grid,
    Dots,
}

/// Lines or dots, `spacing` pixels apart.
pub(super) fn ruled(ruling: Ruling, spacing: Point, pen: Pen) -> Step<Paint> {
    if spacing == (0.0, 0.0) {
        return Err(Fault::Line("the spacing is zero"));
    }
    let side = |spacing: f64| if spacing == 0.0 { ANY_LENGTH } else { spacing.abs().min(4096.0) };
    let (width, height) = (side(spacing.0), side(spacing.1));
    let (x, y) = ((width / 2.0).floor(), (height / 2.0).floor());
    let horizontal = vec![(-1.0, y), (width, y)];
    let vertical = vec![(x, -1.0), (x, height)];
    // A diagonal, with its neighbours, which show in the corners of the cell.
    let diagonals = |slope: f64| {
        let line =
            |shift: f64| [-1.0, 1.0].map(|end| (width * (0.5 + shift + end) - 0.5, height * (0.5 + end * slope) - 0.5));
        [-1.0, 0.0, 1.0].map(|shift| line(shift).to_vec())
    };
    let lines = match ruling {
        Ruling::Dots => vec![vec![(x, y)]],
        _ if spacing.0 == 0.0 => vec![horizontal],
        _ if spacing.1 == 0.0 => vec![vertical],
        Ruling::Grid => vec![horizontal, vertical],
        Ruling::Diamond => [diagonals(1.0), diagonals(-1.0)].concat(),
        _ => diagonals((spacing.0 * spacing.1).signum()).into(),
    };
    Ok(Paint::Tiled {
        cell: (width, height),
        shapes: lines.into_iter().map(|points| Shape::Line { points, pen }).collect(),
    })
}
