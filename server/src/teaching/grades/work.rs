//! One student's standing on one sheet or exam, and whether they can add to it now.

use std::{net::IpAddr, sync::Arc};

use super::{
    Sitting,
    rules::{self, FULL_SCORE, SheetFigures},
};
use crate::{
    base::{
        clock::{Clock, Moment},
        error::Error,
    },
    teaching::classes::{
        Class,
        model::{Disclosure, Exercise},
        prerequisites::Prerequisite,
        sheets::{Sheet, Status},
    },
};

pub struct Work {
    /// On the terms of the student's group.
    pub sheet: Arc<Sheet>,
    /// False if that group does not have the sheet.
    pub assigned: bool,
    /// Empty for an exam.
    pub figures: SheetFigures,
    pub sittings: Vec<Sitting>,
    pub extended_to: Option<Moment>,
    pub suspended: bool,
    pub extra_time: f64,
}

/// Why work does not count on a sheet, or is refused in an exam.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    NotYet,
    Closed,
    Elsewhere,
    Suspended,
    Prerequisite,
    NoSittingLeft,
    SittingOver,
    OtherAddress,
}

impl Obstacle {
    /// The translation key of its explanation.
    pub fn key(self) -> &'static str {
        match self {
            Self::NotYet => "obstacle-not-yet",
            Self::Closed => "obstacle-closed",
            Self::Elsewhere => "obstacle-elsewhere",
            Self::Suspended => "obstacle-suspended",
            Self::Prerequisite => "obstacle-prerequisite",
            Self::NoSittingLeft => "obstacle-no-sitting-left",
            Self::SittingOver => "obstacle-sitting-over",
            Self::OtherAddress => "obstacle-other-address",
        }
    }
}

impl From<Obstacle> for Error {
    fn from(obstacle: Obstacle) -> Self {
        Self::invalid("", obstacle.key(), "")
    }
}

impl Work {
    /// The grade, from 0 to 1 and not rounded.
    pub fn share(&self) -> f64 {
        match self.sheet.exam {
            Some(_) => self.best_sitting().map_or(0.0, |sitting| self.score_of(sitting) / FULL_SCORE),
            None => self.figures.share(self.sheet.formula, self.sheet.indicator),
        }
    }

    pub fn has_score(&self) -> bool {
        self.figures.has_score() || self.real_sittings().next().is_some()
    }

    /// Whether whoever the class was read for may see its scores.
    pub fn shows_scores(&self, class: &Class) -> bool {
        class.taught || self.sheet.disclosure(&class.clock) >= Disclosure::Scores
    }

    pub(super) fn is_extended(&self, clock: &Clock) -> bool {
        self.extended_to.is_some_and(|end| clock.now < end)
    }

    /// When the sheet closes for this student.
    pub fn due(&self, clock: &Clock) -> Option<Moment> {
        let schedule = &self.sheet.schedule;
        let usual = schedule.closes_at.into_iter().chain(schedule.window.end(clock)).reduce(f64::min);
        match self.extended_to {
            Some(extended) if self.sheet.status == Status::Expired => Some(extended),
            Some(extended) => usual.map(|usual| usual.max(extended)),
            None => usual,
        }
    }

    /// What the status and the dates put in the way.
    pub fn closure(&self, clock: &Clock) -> Option<Obstacle> {
        let schedule = &self.sheet.schedule;
        let is_past = schedule.has_ended(clock);
        match self.sheet.status {
            Status::Draft | Status::Hidden => Some(Obstacle::Closed),
            status if (status == Status::Expired || is_past) && !self.is_extended(clock) => Some(Obstacle::Closed),
            _ => (!schedule.has_begun(clock)).then_some(Obstacle::NotYet),
        }
    }

    /// What keeps any work from counting, now and from this address.
    pub fn obstacle(&self, class: &Class, address: Option<IpAddr>) -> Option<Obstacle> {
        let is_excepted = !class.excepted.text().is_empty() && class.excepted.admits(&class.clock, address);
        let is_allowed =
            class.allowed.admits(&class.clock, address) && self.sheet.schedule.window.admits_address(address);
        self.closure(&class.clock).or((is_excepted || !is_allowed).then_some(Obstacle::Elsewhere))
    }

    /// What keeps a new draw of a sheet's exercise from being registered.
    pub fn obstacle_to(&self, exercise: &Exercise, class: &Class, address: Option<IpAddr>) -> Option<Obstacle> {
        self.obstacle(class, address)
            .or(self.suspended.then_some(Obstacle::Suspended))
            .or_else(|| self.unmet(exercise, None).first().map(|_| Obstacle::Prerequisite))
    }

    /// The prerequisites that are still to meet. In an exam, they bear on the scores of `sitting`.
    pub fn unmet(&self, exercise: &Exercise, sitting: Option<&Sitting>) -> Vec<Prerequisite> {
        let previous = self.sheet.items().take_while(|item| item.id != exercise.id).last();
        let course = self.sheet.exam.as_ref().and_then(|exam| exam.course_threshold).zip(previous);
        let course = course.map(|(percent, previous)| Prerequisite { exercises: vec![previous.id], percent });
        let is_unmet = |prerequisite: &Prerequisite| {
            let named = self.sheet.items().enumerate().filter(|(_, item)| prerequisite.exercises.contains(&item.id));
            let parts = named.map(|(place, item)| match self.figures.exercises.get(place) {
                Some(figures) => (figures.points, figures.required, figures.quality),
                None => {
                    (sitting.and_then(|sitting| sitting.answer(item.id)?.score).unwrap_or(0.0), FULL_SCORE, FULL_SCORE)
                }
            });
            !rules::reaches(parts, prerequisite.percent)
        };
        exercise.prerequisites.iter().cloned().chain(course).filter(is_unmet).collect()
    }
}
