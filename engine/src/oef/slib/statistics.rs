//! `stat/…`: summaries of a series, and random samples.

use std::f64::consts::TAU;

use super::{Script, ask, list, numbers};
use crate::error::{Error, Result};
use crate::text::brackets::declose;
use crate::text::lists::{item, items, words};
use crate::wims::commands;
use crate::wims::machine::Machine;

const LARGEST_SAMPLE: f64 = 2048.0;

pub(super) fn named(name: &str) -> Option<Script> {
    Some(match name {
        "sum" => |machine, series| summarise(machine, series, |series| vec![series.total(|value| value)]),
        "prod" => |machine, series| {
            summarise(machine, series, |series| {
                vec![series.0.iter().map(|(value, weight)| value.powf(*weight)).product()]
            })
        },
        "arithmean" => mean,
        "geomean" => {
            |machine, series| summarise(machine, series, |series| vec![series.mean(f64::ln).exp(), series.size()])
        }
        "harmonic" => |machine, series| summarise(machine, series, |series| vec![series.mean(f64::recip).recip()]),
        "quadratic" => {
            |machine, series| summarise(machine, series, |series| vec![series.mean(|value| value * value).sqrt()])
        }
        "variance" => |machine, series| summarise(machine, series, |series| series.variances().into()),
        "deviation" => |machine, series| summarise(machine, series, |series| series.variances().map(f64::sqrt).into()),
        "median" => |machine, series| summarise(machine, series, |series| vec![series.median()]),
        "range" => |machine, series| summarise(machine, series, |series| vec![series.range()]),
        "covariance" => covariance,
        "correlation" => correlation,
        "random" => uniform_sample,
        "normal" => normal_sample,
        "binomial" => binomial_sample,
        _ => return None,
    })
}

/// Values, each with its weight, or with its partner in a series of pairs.
struct Series(Vec<(f64, f64)>);

/// The two columns of `1,2,3`, `[1,2,3],[4,5,6]`, `1,2,3;4,5,6` or `1,4;2,5;3,6`. The second may be empty.
fn columns(text: &str) -> [Vec<&str>; 2] {
    let text = declose(text.trim_ascii());
    let mut rows = Vec::from_iter(text.split([';', '\n']).filter(|row| !row.trim_ascii().is_empty()));
    if rows.len() == 1 && text.starts_with('[') {
        rows = items(text).collect();
    }
    let cells = |row| {
        let row = declose(str::trim_ascii(row));
        let cells = if row.contains(',') { Vec::from_iter(items(row)) } else { words(row).collect() };
        Vec::from_iter(cells.into_iter().filter(|cell| !cell.is_empty()))
    };
    let rows = Vec::from_iter(rows.into_iter().map(cells));
    let column = |place: usize| rows.iter().filter_map(|row| row.get(place).copied()).collect();
    [0, 1].map(|place| if rows.len() > 2 { column(place) } else { rows.get(place).cloned().unwrap_or_default() })
}

impl Series {
    fn read(machine: &mut Machine<'_>, text: &str) -> Result<Self> {
        let [values, weights] = columns(text);
        if !weights.is_empty() && weights.len() != values.len() {
            return Err(Error::script(format!("the two lists of `{text}` differ in length")));
        }
        let pairs = values.iter().zip(weights.iter().chain(std::iter::repeat(&"1")));
        pairs
            .map(|(value, weight)| Ok((machine.evaluate(value)?, machine.evaluate(weight)?)))
            .collect::<Result<_>>()
            .map(Self)
    }

    fn total(&self, of: impl Fn(f64) -> f64) -> f64 {
        self.0.iter().map(|(value, weight)| of(*value) * weight).sum()
    }

    fn size(&self) -> f64 {
        self.total(|_| 1.0)
    }

    fn mean(&self, of: impl Fn(f64) -> f64) -> f64 {
        self.total(of) / self.size()
    }

    /// That of the series, then the estimate for the population that it samples.
    fn variances(&self) -> [f64; 2] {
        let mean = self.mean(|value| value);
        [0.0, 1.0].map(|lost| self.total(|value| (value - mean).powi(2)) / (self.size() - lost).max(1.0))
    }

    fn median(mut self) -> f64 {
        self.0.sort_by(|left, right| left.0.total_cmp(&right.0));
        let at_rank = |rank: f64| {
            let mut counted = 0.0;
            let found = self.0.iter().find(|(_, weight)| {
                counted += weight;
                counted >= rank
            });
            found.map_or(f64::NAN, |(value, _)| *value)
        };
        let middle = (self.size() + 1.0) / 2.0;
        (at_rank(middle.floor()) + at_rank(middle.ceil())) / 2.0
    }

    fn range(&self) -> f64 {
        let values = || self.0.iter().map(|(value, _)| *value);
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    }

    /// For a series of pairs, the sums of the centred products `xx`, `xy` and `yy`.
    fn products(&self) -> [f64; 3] {
        let count = self.0.len() as f64;
        let centre = self.0.iter().fold((0.0, 0.0), |sum, pair| (sum.0 + pair.0 / count, sum.1 + pair.1 / count));
        let centred = self.0.iter().map(|(x, y)| (x - centre.0, y - centre.1));
        centred.fold([0.0; 3], |[xx, xy, yy], (x, y)| [xx + x * x, xy + x * y, yy + y * y])
    }
}

fn summarise(machine: &mut Machine<'_>, text: &str, summary: fn(Series) -> Vec<f64>) -> Result<String> {
    let series = Series::read(machine, text)?;
    Ok(if series.0.is_empty() { "0".to_owned() } else { list(machine, summary(series)) })
}

/// The mean, then the size. With brackets or weights, the mean of integers is an exact fraction.
fn mean(machine: &mut Machine<'_>, text: &str) -> Result<String> {
    let [values, weights] = columns(text);
    if values.is_empty() || weights.is_empty() && !text.contains('[') {
        return summarise(machine, text, |series| vec![series.mean(|value| value), series.size()]);
    }
    let size = Series::read(machine, text)?.size();
    let terms = values
        .iter()
        .zip(weights.iter().chain(std::iter::repeat(&"1")))
        .map(|(value, weight)| format!("({value})*({weight})"));
    let size = machine.format(size);
    Ok(ask(machine, "pari", &format!("vecsum([{}])/{size}", Vec::from_iter(terms).join(",")))? + "," + &size)
}

fn symmetric(machine: &Machine<'_>, [first, shared, last]: [f64; 3]) -> String {
    format!("{};{}", list(machine, [first, shared]), list(machine, [shared, last]))
}

/// The matrix of the series, then on a second line the estimate for the population.
fn covariance(machine: &mut Machine<'_>, text: &str) -> Result<String> {
    let series = Series::read(machine, text)?;
    let over = |lost: f64| symmetric(machine, series.products().map(|sum| sum / (series.0.len() as f64 - lost)));
    Ok(format!("{}\n{}", over(0.0), over(1.0)))
}

/// The coefficient stands off the diagonal; the ratios of the deviations stand on it.
fn correlation(machine: &mut Machine<'_>, text: &str) -> Result<String> {
    let [xx, xy, yy] = Series::read(machine, text)?.products();
    Ok(symmetric(machine, [(xx / yy).sqrt(), xy / (xx * yy).sqrt(), (yy / xx).sqrt()]))
}

/// `count, low, high`, then `R` for real numbers.
fn uniform_sample(machine: &mut Machine<'_>, parameter: &str) -> Result<String> {
    let [count, low, high] = numbers(machine, parameter, [1.0, 0.0, 1000.0])?;
    let command = if item(parameter, 4) == "R" { "random" } else { "randint" };
    commands::value(&format!("{command} {low},{high} repeat {count}"))(machine)
}

fn uniforms(machine: &mut Machine<'_>, count: usize) -> Vec<f64> {
    (0..count).map(|_| machine.runtime.random.real(1.0)).collect()
}

/// `count, mean, deviation`, by the method of Box and Muller.
fn normal_sample(machine: &mut Machine<'_>, parameter: &str) -> Result<String> {
    let [count, mean, deviation] = numbers(machine, parameter, [1.0, 0.0, 1.0])?;
    let count = count.min(LARGEST_SAMPLE) as usize;
    let (radii, turns) = (uniforms(machine, count / 2 + 1), uniforms(machine, count / 2 + 1));
    let pair = |(radius, turn): (&f64, f64)| {
        [(TAU * turn).cos(), (TAU * turn).sin()].map(|side| side * (-2.0 * radius.max(1e-20).ln()).sqrt())
    };
    let sample = Vec::from_iter(radii.iter().zip(turns).flat_map(pair));
    let (order, _) = machine.runtime.random.permutation(count);
    Ok(list(machine, order.into_iter().map(|place| mean + deviation * sample[place])))
}

/// `count, trials, probability`, by inverting the distribution function.
fn binomial_sample(machine: &mut Machine<'_>, parameter: &str) -> Result<String> {
    let [count, trials, chance] = numbers(machine, parameter, [1.0, 1.0, 0.5])?;
    let (trials, chance) = (trials.clamp(0.0, 1e5).floor(), chance.clamp(0.0, 1.0));
    let (mut logarithm, mut total) = (trials * (1.0 - chance).ln(), 0.0);
    let below = Vec::from_iter((0..trials as u32).map(f64::from).map(|successes| {
        total += if chance < 1.0 { logarithm.exp() } else { 0.0 };
        logarithm += ((trials - successes) / (successes + 1.0) * chance / (1.0 - chance)).ln();
        total
    }));
    let draws = uniforms(machine, count.min(LARGEST_SAMPLE) as usize);
    Ok(list(machine, draws.into_iter().map(|draw| below.partition_point(|total| *total <= draw) as f64)))
}
