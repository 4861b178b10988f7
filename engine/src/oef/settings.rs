//! The teacher's settings for a series: its severity, length and time limit.

use crate::oef::variables::{self as var, Variable};
use crate::wims::machine::Machine;

pub(super) const LONGEST_SERIES: u32 = 9;

/// The columns are the severities 1 to 9.
const OPTIONS_SHOWN: [f64; 9] = [3.0, 3.0, 4.0, 5.0, 5.0, 6.0, 7.0, 8.0, 8.0];
const SERIES_POWER: [f64; 9] = [1.0, 1.0, 1.0, 1.1, 1.3, 1.5, 1.7, 2.0, 2.6];
const CLOSE_CREDIT: [f64; 9] = [0.9, 0.8, 0.7, 0.55, 0.4, 0.25, 0.1, 0.0, 0.0];

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Settings {
    /// How many exercises make the series.
    pub(super) length: u32,
    /// How many options a `\choice` shows.
    pub(super) options_shown: usize,
    pub(super) always_offers_right: bool,
    /// Whether a wrong choice takes points away.
    pub(super) has_penalty: bool,
    pub(super) shows_expected: bool,
    pub(super) shows_solution: bool,
    pub(super) shows_feedback: bool,
    pub(super) gives_hint: bool,
    /// The share of an exercise that is right is raised to this power, and so is that of the series.
    pub(super) exercise_power: f64,
    pub(super) series_power: f64,
    /// What a number earns when it is right but for its precision.
    pub(super) close_credit: f64,
    /// The seconds after which the score starts to fall, and reaches zero.
    pub(super) delay: Option<(f64, f64)>,
}

impl Settings {
    pub(super) fn read(machine: &Machine<'_>) -> Self {
        let number = |variable: Variable| {
            variable.value(machine).trim_ascii().parse::<f64>().ok().filter(|value| value.is_finite())
        };
        let within = |variable, low, high| number(variable).filter(|value| (low..=high).contains(value));
        let length = within(var::SERIES_LENGTH, 1.0, LONGEST_SERIES.into()).unwrap_or(1.0) as u32;
        let level = within(var::SEVERITY, 1.0, 9.0).unwrap_or(3.0) as usize;
        // A module may set any of these itself.
        let switch = |variable, usual: bool| number(variable).map_or(usual, |value| value > 0.0);
        let mut settings = Self {
            length,
            options_shown: number(var::OPTIONS_SHOWN).unwrap_or(OPTIONS_SHOWN[level - 1]) as usize,
            always_offers_right: switch(var::OFFERS_RIGHT, level <= 4),
            has_penalty: switch(var::PENALTY, level >= 6),
            shows_expected: level <= 6,
            shows_solution: switch(var::GIVES_SOLUTION, level <= 3),
            shows_feedback: switch(var::GIVES_FEEDBACK, true),
            gives_hint: switch(var::GIVES_HINT, level <= 5),
            exercise_power: number(var::EXERCISE_POWER).unwrap_or(0.5 + level as f64 / 2.0),
            series_power: number(var::SERIES_POWER).unwrap_or(SERIES_POWER[level - 1]),
            close_credit: number(var::CLOSE_CREDIT).unwrap_or(CLOSE_CREDIT[level - 1]),
            delay: delay(&var::SCORE_DELAY.value(machine)),
        };
        if var::EXPERT.value(machine) == "yes" {
            let is_ticked = |box_number| var::EXPERT_BOXES.value(machine).contains(box_number);
            settings = Self {
                options_shown: within(var::EXPERT_OPTIONS_SHOWN, 2.0, 8.0).unwrap_or(4.0) as usize,
                always_offers_right: is_ticked('1'),
                has_penalty: is_ticked('2'),
                shows_expected: is_ticked('3') || switch(var::EXPERT_EXPECTED, true),
                shows_solution: switch(var::EXPERT_SOLUTION, true),
                shows_feedback: switch(var::EXPERT_FEEDBACK, true) || number(var::EXPERT_FEEDBACK) == Some(-1.0),
                gives_hint: is_ticked('4') || switch(var::EXPERT_HINT, true) || number(var::EXPERT_HINT) == Some(-1.0),
                exercise_power: within(var::EXPERT_EXERCISE_POWER, 1.0, 6.0).unwrap_or(1.0),
                series_power: within(var::EXPERT_SERIES_POWER, 1.0, 6.0).filter(|_| length > 1).unwrap_or(1.0),
                close_credit: within(var::EXPERT_CLOSE_CREDIT, 0.0, 1.0).unwrap_or(0.9),
                ..settings
            };
        }
        settings.gives_hint &= !machine.runtime.request.is_exam;
        settings
    }

    /// What is left of `score` after this many seconds. The first four are free, for the page to load.
    pub(super) fn after_delay(&self, score: f64, seconds: f64) -> f64 {
        match (self.delay, seconds - 4.0) {
            (Some((_, end)), spent) if spent > end => 0.0,
            (Some((start, end)), spent) if spent > start => {
                (10.0 * score * (end - spent) / (end - start)).round() / 10.0
            }
            _ => score,
        }
    }
}

fn delay(text: &str) -> Option<(f64, f64)> {
    let mut limits = text.split([',', ' ']).filter_map(|seconds| seconds.parse::<u32>().ok());
    let start = limits.next()?.min(2000);
    let end = limits.next().unwrap_or(start).clamp(start, 2000);
    (end > 0).then_some((start.into(), end.into()))
}
