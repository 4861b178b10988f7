//! The geometry of the Poincaré disk.

use super::geometry::multiply;
use super::scene::Point;

const STEPS: u32 = 40;
/// Keeps a vertex on the rim just inside it, where the motions of the disk are defined.
const RIM: f64 = 0.999_999;

fn norm(point: Point) -> f64 {
    point.0.hypot(point.1)
}

/// The Klein model, where geodesics are straight.
fn to_klein(point: Point) -> Point {
    let factor = 2.0 / (1.0 + norm(point).powi(2));
    (point.0 * factor, point.1 * factor)
}

fn from_klein(point: Point) -> Point {
    let factor = 1.0 / (1.0 + (1.0 - norm(point).powi(2)).max(0.0).sqrt());
    (point.0 * factor, point.1 * factor)
}

/// Points along a geodesic, closer together near its ends, where the two models differ most.
pub(super) fn geodesic(from: Point, to: Point) -> impl Iterator<Item = Point> {
    let (from, to) = (to_klein(from), to_klein(to));
    (0..=STEPS).map(move |step| {
        let along = (1.0 - (std::f64::consts::PI * f64::from(step) / f64::from(STEPS)).cos()) / 2.0;
        from_klein((from.0 + (to.0 - from.0) * along, from.1 + (to.1 - from.1) * along))
    })
}

/// Where the ray from `start` through `through` meets the rim.
pub(super) fn ideal_point(start: Point, through: Point) -> Point {
    let inward = (RIM / norm(start)).min(1.0);
    let start = (start.0 * inward, start.1 * inward);
    let direction = shift_in_disk(through, (-start.0, -start.1));
    shift_in_disk((direction.0 / norm(direction), direction.1 / norm(direction)), start)
}

/// The complex number (z + shift) / (conj(shift) z + 1).
pub(super) fn shift_in_disk(z: Point, shift: Point) -> Point {
    let (re, im) = (shift.0 * z.0 + shift.1 * z.1 + 1.0, shift.0 * z.1 - shift.1 * z.0);
    let norm = re * re + im * im;
    multiply([re / norm, im / norm, -im / norm, re / norm], (z.0 + shift.0, z.1 + shift.1))
}

/// The ordinary centre and radius of a hyperbolic circle. Its diameter lies on the ray through its own centre.
pub(super) fn plain_circle(center: Point, radius: f64) -> (Point, f64) {
    let (sin, cos) = center.1.atan2(center.0).sin_cos();
    let radius_at_origin = (radius / 2.0).tanh();
    let [near, far] = [-radius_at_origin, radius_at_origin].map(|end| shift_in_disk((end * cos, end * sin), center));
    (((near.0 + far.0) / 2.0, (near.1 + far.1) / 2.0), norm((far.0 - near.0, far.1 - near.1)) / 2.0)
}
