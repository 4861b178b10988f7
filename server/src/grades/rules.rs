//! WIMS's arithmetic from scores to grades. It touches nothing else.

/// The best score of one try.
const FULL_SCORE: f64 = 10.0;
/// In the quality, each score weighs this much of the next one.
const FADING: f64 = 0.85;
/// Draws that may be abandoned before the quality suffers.
const FREE_DRAWS: f64 = 4.0;
const QUALITY_EXPONENT: f64 = 0.3;

/// What a student did on one exercise of a sheet.
#[derive(Clone, Debug, Default)]
pub struct History {
    /// The scores that count, oldest first.
    pub scores: Vec<f64>,
    pub draws: i64,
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
}

impl ExerciseFigures {
    pub fn new(required: f64, weight: f64, history: &History) -> Self {
        let Some(&last) = history.scores.last() else {
            return Self { required, weight, ..Self::default() };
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
        }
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

    /// Out of 10 and not rounded, by WIMS's default formula. Unlike WIMS's, it never passes 10.
    pub fn grade(&self) -> f64 {
        let quality = (self.quality / FULL_SCORE).max(0.0);
        FULL_SCORE * (self.best / 100.0 * quality.powf(QUALITY_EXPONENT)).min(1.0)
    }

    pub fn has_score(&self) -> bool {
        self.exercises.iter().any(|exercise| exercise.tries > 0)
    }
}

/// The mean of the sheets' grades.
pub fn class_grade(sheets: &[SheetFigures]) -> f64 {
    ratio(sheets.iter().map(SheetFigures::grade).sum(), sheets.len() as f64)
}

fn ratio(part: f64, whole: f64) -> f64 {
    if whole == 0.0 || part == 0.0 { 0.0 } else { part / whole }
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;

    fn items(value: &Value) -> &[Value] {
        value.as_array().unwrap()
    }

    fn histories(case: &Value) -> Vec<History> {
        let mut histories = vec![History::default(); items(&case["sheets"][0]["exercises"]).len()];
        let mut current = 0;
        for event in items(&case["events"]) {
            if event[0] == "new" {
                current = event[2].as_u64().unwrap() as usize - 1;
            }
            let history = &mut histories[current];
            match event[0].as_str().unwrap() {
                "new" | "renew" => history.draws += 1,
                "hint" => history.hinted = true,
                "score" => history.scores.push(event[1].as_f64().unwrap()),
                other => panic!("unknown event {other}"),
            }
        }
        histories
    }

    #[test]
    fn figures_are_those_recorded_from_wims() {
        let cases: Vec<&str> = include_str!("recorded.jsonl").lines().collect();
        assert_eq!(cases.len(), 10);
        for line in cases {
            let case: Value = serde_json::from_str(line).unwrap();
            let check = |expected: &Value, figures: &[(&str, f64)]| {
                for (name, found) in figures {
                    let expected = expected[name].as_f64().unwrap();
                    let expected = if name.ends_with("grade") { expected.min(10.0) } else { expected };
                    assert!((found - expected).abs() < 0.0051, "{}: {name} is {found}, not {expected}", case["name"]);
                }
            };
            let exercises =
                items(&case["sheets"][0]["exercises"]).iter().zip(histories(&case)).map(|(set, history)| {
                    ExerciseFigures::new(set["required"].as_f64().unwrap(), set["weight"].as_f64().unwrap(), &history)
                });
            let sheet = SheetFigures::new(exercises.collect());
            let expected = &case["expect"]["sheets"][0];
            for (found, expected) in sheet.exercises.iter().zip(items(&expected["exercises"])) {
                check(expected, &[("points", found.points), ("quality", found.quality), ("best", found.best)]);
                check(expected, &[("level", found.level), ("last", found.last), ("tries", found.tries as f64)]);
            }
            check(expected, &[("cumulative", sheet.cumulative), ("best", sheet.best), ("level", sheet.level)]);
            check(expected, &[("quality", sheet.quality), ("grade", sheet.grade())]);
            check(&case["expect"], &[("class_grade", class_grade(&[sheet]))]);
        }
    }
}
