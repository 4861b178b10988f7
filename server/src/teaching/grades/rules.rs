//! WIMS's arithmetic from scores to grades. It touches nothing else.

use ardoise_engine::host::Standing;

use crate::teaching::classes::grading::{Formula, Indicator};

/// The best score of one try.
pub const FULL_SCORE: f64 = 10.0;
/// In the quality, each score weighs this much of the next one.
const FADING: f64 = 0.85;
/// Draws that may be abandoned before the quality suffers.
const FREE_DRAWS: f64 = 4.0;

/// What a student did on one exercise of a sheet.
pub struct History<'a> {
    /// The scores that count, oldest first.
    pub scores: &'a [f64],
    pub draws: usize,
    pub hinted: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct ExerciseFigures {
    pub required: f64,
    pub weight: f64,
    pub points: f64,
    pub quality: f64,
    /// The sum of the best scores, over as many tries as the required points need.
    pub best: f64,
    /// The lowest of those scores.
    pub level: f64,
    pub last: f64,
    pub tries: usize,
    pub draws: usize,
}

impl ExerciseFigures {
    pub fn new(required: f64, weight: f64, history: &History<'_>) -> Self {
        let Some(&last) = history.scores.last() else {
            return Self { required, weight, draws: history.draws, ..Self::default() };
        };
        let tries = history.scores.len();
        let (sum, weights) = history
            .scores
            .iter()
            .fold((0.0, 0.0), |(sum, weights), score| (sum * FADING + score, weights * FADING + 1.0));
        let draws = history.draws as f64 + f64::from(history.hinted);
        let abandonment = ((draws - FREE_DRAWS) / (2.0 * tries as f64)).max(1.0);

        let mut highest: Vec<f64> = history.scores.iter().map(|score| score.max(0.0)).collect();
        highest.sort_by(|a, b| b.total_cmp(a));
        highest.resize((required / FULL_SCORE).ceil() as usize, 0.0);
        Self {
            required,
            weight,
            points: history.scores.iter().sum::<f64>().min(required),
            quality: sum / weights / abandonment,
            best: highest.iter().sum(),
            level: highest.last().copied().unwrap_or(0.0),
            last,
            tries,
            draws: history.draws,
        }
    }

    pub fn standing(&self) -> Standing {
        let mut standing = Standing::default();
        (standing.required, standing.weight, standing.points) = (self.required, self.weight, self.points);
        (standing.quality, standing.best, standing.level, standing.last) =
            (self.quality, self.best, self.level, self.last);
        (standing.tries, standing.draws) = (self.tries as u32, self.draws as u32);
        standing
    }

    /// Work of very low quality counts for half, or not at all.
    fn share(&self) -> f64 {
        match self.quality {
            ..1.0 => 0.0,
            ..2.0 => 0.5,
            _ => 1.0,
        }
    }
}

#[derive(Clone, Debug)]
pub struct SheetFigures {
    pub exercises: Vec<ExerciseFigures>,
    /// Percentages, rounded.
    pub cumulative: f64,
    pub best: f64,
    pub level: f64,
    /// Out of 10.
    pub quality: f64,
}

impl SheetFigures {
    pub fn new(exercises: Vec<ExerciseFigures>) -> Self {
        let total = |figure: fn(&ExerciseFigures) -> f64| -> f64 {
            exercises.iter().map(|exercise| exercise.weight * exercise.share() * figure(exercise)).sum()
        };
        let required: f64 = exercises.iter().map(|exercise| exercise.weight * exercise.required).sum();
        let kept_weight: f64 = exercises.iter().filter(|kept| kept.share() > 0.0).map(|kept| kept.weight).sum();
        let points = total(|exercise| exercise.points);
        Self {
            cumulative: ratio(100.0 * points, required).round_ties_even(),
            best: ratio(100.0 * total(|exercise| exercise.best), required).round_ties_even(),
            level: ratio(10.0 * total(|exercise| exercise.level), kept_weight).round_ties_even(),
            quality: (100.0 * ratio(total(|exercise| exercise.points * exercise.quality), points)).round() / 100.0,
            exercises,
        }
    }

    /// The grade, from 0 to 1 and not rounded. Unlike WIMS's, it never passes its maximum.
    pub fn share(&self, formula: Formula, indicator: Indicator) -> f64 {
        let percent = match indicator {
            Indicator::Cumulative => self.cumulative,
            Indicator::Best => self.best,
            Indicator::Level => self.level,
        };
        formula.apply((percent / 100.0).max(0.0), (self.quality / FULL_SCORE).max(0.0)).min(1.0)
    }

    pub fn has_score(&self) -> bool {
        self.exercises.iter().any(|exercise| exercise.tries > 0)
    }
}

/// Of pairs of a weight and a value.
pub fn weighted_mean(parts: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (sum, weights) =
        parts.fold((0.0, 0.0), |(sum, weights), (weight, value)| (sum + weight * value, weights + weight));
    ratio(sum, weights)
}

/// Whether exercises, given as their points, required points and quality, together meet a prerequisite.
pub fn reaches(exercises: impl Iterator<Item = (f64, f64, f64)>, percent: f64) -> bool {
    const ROUNDING: f64 = 1e-9;
    let (mut points, mut required, mut quality, mut count) = (0.0, 0.0, 0.0, 0.0);
    for exercise in exercises {
        (points, required, quality, count) =
            (points + exercise.0, required + exercise.1, quality + exercise.2, count + 1.0);
    }
    required == 0.0 || 100.0 * points / required * (quality / count / FULL_SCORE).max(0.0).sqrt() + ROUNDING >= percent
}

fn ratio(part: f64, whole: f64) -> f64 {
    if whole == 0.0 || part == 0.0 { 0.0 } else { part / whole }
}
