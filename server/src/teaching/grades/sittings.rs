//! The rules of exams. A sitting is one timed go at all of an exam's items.

use std::net::IpAddr;

use serde::Deserialize;
use uuid::Uuid;

use super::{
    Obstacle, Work,
    rules::{self, FULL_SCORE},
};
use crate::{
    base::clock::{Clock, MINUTE, Moment},
    teaching::classes::Class,
};

/// The view `sitting_documents` has the same shape.
#[derive(Debug, Deserialize)]
pub struct Sitting {
    pub id: i64,
    pub started_at: Moment,
    pub handed_in: bool,
    pub address: Option<IpAddr>,
    pub simulation: bool,
    /// One for each item that was opened.
    pub answers: Vec<Answer>,
}

#[derive(Debug, Deserialize)]
pub struct Answer {
    pub item: i64,
    pub attempt: Uuid,
    pub score: Option<f64>,
}

impl Sitting {
    pub fn answer(&self, item: i64) -> Option<&Answer> {
        self.answers.iter().find(|answer| answer.item == item)
    }
}

impl Work {
    pub fn real_sittings(&self) -> impl Iterator<Item = &Sitting> {
        self.sittings.iter().filter(|sitting| !sitting.simulation)
    }

    /// Out of 10.
    pub fn score_of(&self, sitting: &Sitting) -> f64 {
        let exam = self.sheet.exam.as_ref().filter(|exam| exam.course_threshold.is_none());
        let bonus = exam.map_or(0.0, |exam| exam.bonus);
        let score = |item| sitting.answer(item).and_then(|answer| answer.score).unwrap_or(0.0);
        let mean = rules::weighted_mean(self.sheet.items().map(|item| (item.weight, score(item.id))));
        (bonus + (1.0 - bonus / FULL_SCORE) * mean).clamp(0.0, FULL_SCORE)
    }

    pub fn best_sitting(&self) -> Option<&Sitting> {
        self.real_sittings().max_by(|a, b| self.score_of(a).total_cmp(&self.score_of(b)))
    }

    /// The duration of a sitting for this student.
    pub fn minutes(&self) -> f64 {
        self.sheet.exam.as_ref().map_or(0.0, |exam| exam.minutes * self.extra_time)
    }

    pub fn deadline(&self, sitting: &Sitting, clock: &Clock) -> Moment {
        let others = self.due(clock).into_iter().chain(self.cut_time(clock));
        others.fold(sitting.started_at + self.minutes() * MINUTE, f64::min)
    }

    fn cut_time(&self, clock: &Clock) -> Option<Moment> {
        let first_start = self.real_sittings().next().filter(|_| !self.is_extended(clock))?.started_at;
        self.sheet.exam.as_ref()?.cut_times.iter().copied().find(|cut| *cut > first_start)
    }

    pub fn open_sitting(&self, clock: &Clock) -> Option<&Sitting> {
        self.sittings.last().filter(|sitting| {
            !sitting.handed_in
                && sitting.simulation == self.sheet.schedule.window.simulation
                && clock.now < self.deadline(sitting, clock)
                && self.closure(clock).is_none()
        })
    }

    /// When the sitting of this id ends, unless it is over.
    pub fn deadline_if_open(&self, sitting: i64, clock: &Clock) -> Option<Moment> {
        self.open_sitting(clock).filter(|open| open.id == sitting).map(|open| self.deadline(open, clock))
    }

    pub fn sittings_over(&self, clock: &Clock) -> &[Sitting] {
        &self.sittings[..self.sittings.len() - usize::from(self.open_sitting(clock).is_some())]
    }

    pub fn sittings_left(&self, clock: &Clock) -> usize {
        let allowed = self.sheet.exam.as_ref().filter(|_| self.cut_time(clock).is_none_or(|cut| clock.now < cut));
        allowed.map_or(0, |exam| exam.sittings as usize).saturating_sub(self.real_sittings().count())
    }

    /// The sitting that a request from `address` continues, or `None` if it may start one.
    pub fn seat(&self, class: &Class, address: Option<IpAddr>) -> Result<Option<&Sitting>, Obstacle> {
        if let Some(obstacle) = self.obstacle(class, address) {
            return Err(obstacle);
        }
        match self.open_sitting(&class.clock) {
            Some(sitting) if class.checks_address && sitting.address != address => Err(Obstacle::OtherAddress),
            None if self.sittings_left(&class.clock) == 0 && !self.sheet.schedule.window.simulation => {
                Err(Obstacle::NoSittingLeft)
            }
            sitting => Ok(sitting),
        }
    }
}
