//! `matrix/…`: operations on matrices, and random matrices of integers.

use super::{Script, ask, list, numbers};
use crate::error::Result;
use crate::math::random::Random;
use crate::text::brackets::declose;
use crate::text::lists::item;
use crate::wims::machine::Machine;

type Matrix = Vec<Vec<f64>>;

pub(super) fn named(name: &str) -> Option<Script> {
    Some(match name {
        "transpose" => |machine, matrix| operate(machine, "mattranspose(Mat([{}]))", matrix),
        "trace" => |machine, matrix| operate(machine, "trace(Mat([{}]))", matrix),
        "det" => |machine, matrix| operate(machine, "matdet(Mat([{}]))", matrix),
        "inverse" => |machine, matrix| operate(machine, "1/Mat([{}])", matrix),
        "random" => |machine, parameter| rectangle(machine, parameter, |sampler, _, _| sampler.any()),
        "non0" => |machine, parameter| rectangle(machine, parameter, |sampler, _, _| sampler.non_zero()),
        "triangular" => |machine, parameter| triangle(machine, parameter, |sampler| sampler.any()),
        "itriangular" => |machine, parameter| triangle(machine, parameter, |sampler| sampler.non_zero()),
        "invertible" => invertible,
        "unimodular" => |machine, parameter| {
            let [size, bound] = numbers(machine, parameter, [2.0, 2.0])?;
            Ok(of_rank(machine, [size; 3], bound))
        },
        "givenrank" => |machine, parameter| {
            let [height, width, rank, bound] = numbers(machine, parameter, [2.0, 2.0, 1.0, 2.0])?;
            Ok(of_rank(machine, [height, width, rank.min(height).min(width)], bound))
        },
        _ => return None,
    })
}

fn operate(machine: &mut Machine<'_>, operation: &str, matrix: &str) -> Result<String> {
    let matrix = declose(matrix.trim_ascii()).replace('\n', ";");
    if matrix.is_empty() { Ok(matrix) } else { ask(machine, "pari", &operation.replace("{}", &matrix)) }
}

/// Draws integers no larger than a bound.
struct Sampler<'d>(&'d mut Random, f64);

impl<'d> Sampler<'d> {
    fn new(machine: &'d mut Machine<'_>, bound: f64) -> Self {
        Self(&mut machine.runtime.random, bound.clamp(1.0, 1e6).floor())
    }

    fn any(&mut self) -> f64 {
        self.0.integer(2.0 * self.1 + 1.0) - self.1
    }

    fn sign(&mut self) -> f64 {
        2.0 * self.0.integer(2.0) - 1.0
    }

    fn non_zero(&mut self) -> f64 {
        self.sign() * (1.0 + self.0.integer(self.1))
    }

    fn matrix(&mut self, height: f64, width: f64, entry: impl Fn(&mut Self, usize, usize) -> f64) -> Matrix {
        let [height, width] = [height, width].map(|size| (size as usize).clamp(1, 30));
        (0..height).map(|row| (0..width).map(|column| entry(self, row, column)).collect()).collect()
    }

    fn shuffled(&mut self, matrix: &Matrix) -> Matrix {
        self.0.permutation(matrix.len()).0.into_iter().map(|row| matrix[row].clone()).collect()
    }
}

fn written(machine: &Machine<'_>, matrix: Matrix) -> String {
    Vec::from_iter(matrix.into_iter().map(|row| list(machine, row.into_iter().map(|entry| entry + 0.0)))).join(";")
}

/// `height, width, bound`.
fn rectangle(
    machine: &mut Machine<'_>,
    parameter: &str,
    entry: impl Fn(&mut Sampler<'_>, usize, usize) -> f64,
) -> Result<String> {
    let [height, width, bound] = numbers(machine, parameter, [2.0; 3])?;
    let matrix = Sampler::new(machine, bound).matrix(height, width, |sampler, row, column| entry(sampler, row, column));
    Ok(written(machine, matrix))
}

/// `height, width, bound`, then `u` for upper or `d` for lower.
fn triangle(machine: &mut Machine<'_>, parameter: &str, diagonal: fn(&mut Sampler<'_>) -> f64) -> Result<String> {
    let side = item(parameter, 4).to_ascii_lowercase();
    let is_upper = side.starts_with('u') || !side.starts_with('d') && machine.runtime.random.index(2) == 0;
    rectangle(machine, parameter, |sampler, row, column| match () {
        () if row == column => diagonal(sampler),
        () if (row < column) == is_upper => sampler.any(),
        () => 0.0,
    })
}

/// `size, bound`. Modulo 2 it is a triangle of ones with its rows shuffled, so its determinant is odd.
fn invertible(machine: &mut Machine<'_>, parameter: &str) -> Result<String> {
    let [size, bound] = numbers(machine, parameter, [2.0, 2.0])?;
    let mut sampler = Sampler::new(machine, bound);
    let matrix = sampler.matrix(size, size, |sampler, row, column| match () {
        () if row == column => 2.0 * sampler.any().min(sampler.1 - 1.0) + 1.0,
        () if row > column => 2.0 * sampler.any(),
        () => sampler.any(),
    });
    let matrix = sampler.shuffled(&matrix);
    Ok(written(machine, matrix))
}

/// The product of a lower and an upper triangle whose diagonals are ±1.
fn of_rank(machine: &mut Machine<'_>, [height, width, rank]: [f64; 3], bound: f64) -> String {
    let mut sampler = Sampler::new(machine, bound);
    let entry = |sampler: &mut Sampler<'_>, near: usize, far: usize| match () {
        () if near == far => sampler.sign(),
        () if near < far => sampler.any(),
        () => 0.0,
    };
    let lower = sampler.matrix(height, rank, |sampler, row, column| entry(sampler, column, row));
    let upper = sampler.matrix(rank, width, |sampler, row, column| entry(sampler, row, column));
    let times_upper = |row: &Vec<f64>| {
        (0..upper[0].len())
            .map(|column| row.iter().zip(&upper).map(|(left, right)| left * right[column]).sum())
            .collect()
    };
    let product = sampler.shuffled(&lower.iter().map(times_upper).collect());
    written(machine, product)
}
