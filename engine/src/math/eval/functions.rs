//! The names that the evaluator knows.

use std::f64::consts;

use crate::math::random::Random;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Builtin {
    Constant(f64),
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    Drawn(fn(&mut Random, f64) -> f64),
}

pub(crate) fn builtin(name: &[u8]) -> Option<Builtin> {
    use Builtin::{Binary, Constant, Drawn, Unary};
    Some(match name {
        b"pi" | b"Pi" | b"PI" => Constant(consts::PI),
        b"e" | b"E" => Constant(consts::E),
        b"euler" | b"Euler" | b"EULER" => Constant(consts::EULER_GAMMA),
        b"Inf" => Constant(f64::INFINITY),
        b"NaN" => Constant(f64::NAN),

        b"abs" => Unary(f64::abs),
        b"sign" | b"sgn" => Unary(|x| {
            if x == 0.0 {
                0.0
            } else if x < 0.0 {
                -1.0
            } else {
                1.0
            }
        }),
        b"floor" => Unary(f64::floor),
        b"ceil" => Unary(f64::ceil),
        b"rint" | b"round" => Unary(round),
        b"min" => Binary(|a, b| finite_pair(a, b, f64::min)),
        b"max" => Binary(|a, b| finite_pair(a, b, f64::max)),

        b"sqrt" => Unary(f64::sqrt),
        b"pow" => Binary(power),
        b"exp" => Unary(f64::exp),
        b"ln" | b"log" => Unary(f64::ln),
        b"lg" | b"log10" => Unary(f64::log10),
        b"log2" => Unary(|x| x.ln() / consts::LN_2),

        b"sin" => Unary(f64::sin),
        b"cos" => Unary(f64::cos),
        b"tan" | b"tg" => Unary(f64::tan),
        b"cot" | b"cotan" | b"ctg" => Unary(|x| x.tan().recip()),
        b"sec" => Unary(|x| x.cos().recip()),
        b"csc" => Unary(|x| x.sin().recip()),
        b"asin" | b"arcsin" => Unary(f64::asin),
        b"acos" | b"arccos" => Unary(f64::acos),
        b"atan" | b"arctan" | b"arctg" => Unary(f64::atan),

        b"sinh" | b"sh" => Unary(f64::sinh),
        b"cosh" | b"ch" => Unary(f64::cosh),
        b"tanh" | b"th" => Unary(f64::tanh),
        b"coth" | b"cotanh" | b"cth" => Unary(|x| x.tanh().recip()),
        b"asinh" | b"argsh" | b"Argsh" => Unary(libm::asinh),
        b"acosh" | b"argch" | b"Argch" => Unary(libm::acosh),
        b"atanh" | b"argth" | b"Argth" => Unary(libm::atanh),

        b"erf" => Unary(libm::erf),
        b"erfc" => Unary(libm::erfc),
        b"lgamma" => Unary(libm::lgamma),
        b"factorial" => Unary(factorial),
        b"binomial" => Binary(|n, k| factorial(n) / (factorial(k) * factorial(n - k))),
        b"gcd" => Binary(gcd),
        b"lcm" => Binary(|a, b| a * b / gcd(a, b)),

        b"randint" | b"irand" => Drawn(Random::integer),
        b"rand" | b"random" | b"drand" | b"randdouble" | b"randfloat" | b"randreal" => Drawn(Random::real),
        _ => return None,
    })
}

/// Halves go away from zero. What overflows a 64-bit integer, NaN included, gives its lowest
/// value in WIMS, and exercises test for that.
fn round(x: f64) -> f64 {
    let rounded = if x < 0.0 { x - 0.5 } else { x + 0.5 }.trunc();
    let lowest = i64::MIN as f64;
    if rounded.abs() < -lowest { rounded + 0.0 } else { lowest }
}

/// The square of a small integer is exact, so it needs no slower way.
pub(super) fn power(base: f64, exponent: f64) -> f64 {
    let is_small_integer = base.abs() < 6e7 && f64::from(base as i32) == base;
    if exponent == 2.0 && is_small_integer { base * base } else { base.powf(exponent) }
}

fn finite_pair(a: f64, b: f64, choose: fn(f64, f64) -> f64) -> f64 {
    if a.is_finite() && b.is_finite() { choose(a, b) } else { f64::NAN }
}

pub(super) fn factorial(n: f64) -> f64 {
    if n < 0.0 || n.fract() != 0.0 {
        return f64::NAN;
    }
    // 171! is already infinite.
    (1..=n.min(171.0) as u32).map(f64::from).product()
}

pub(crate) fn gcd(a: f64, b: f64) -> f64 {
    if !(a.abs() <= 1e18 && b.abs() <= 1e18) {
        return f64::NAN;
    }
    let (mut a, mut b) = (a.abs() as u64, b.abs() as u64);
    while b != 0 {
        (a, b) = (b, a % b);
    }
    if a == 0 { f64::NAN } else { a as f64 }
}
