//! Changing some of a sheet's settings, as platforms do, where a page sends them all.

use super::{
    Class, exams,
    sheets::{self, Status},
    terms::{self, Date, Dates, Grading, Settings},
    window,
};
use crate::{
    base::{caller::Caller, clock::Moment, error::Result},
    database::{Database, Transaction},
    teaching::classes::grading::{Formula, Indicator},
};

/// What is `None` stays as it is.
#[derive(Default)]
pub struct Revision {
    pub title: Option<String>,
    pub description: Option<String>,
    pub weight: Option<f64>,
    pub opens_at: Option<Option<Moment>>,
    pub closes_at: Option<Option<Moment>>,
    pub formula: Option<Formula>,
    pub indicator: Option<Indicator>,
    pub minutes: Option<f64>,
    pub sittings: Option<f64>,
    pub cut_times: Option<String>,
    pub shows_scores: Option<bool>,
    pub answers_released: Option<bool>,
    pub status: Option<Status>,
}

impl Revision {
    pub async fn apply(&self, database: &Database, caller: &Caller, id: i64) -> Result<()> {
        let mut transaction = database.enter(caller.school).await?;
        self.store(&mut transaction, caller, id).await?;
        Ok(transaction.commit().await?)
    }

    pub async fn store(&self, transaction: &mut Transaction, caller: &Caller, id: i64) -> Result<()> {
        let (class, sheet) = sheets::edit(transaction, caller, id).await?;
        let old_cuts =
            sheet.exam.as_ref().map(|exam| window::write_times(&exam.cut_times, &class.clock)).unwrap_or_default();
        let grading = match &sheet.exam {
            None => Grading::Sheet {
                formula: self.formula.unwrap_or(sheet.formula),
                indicator: self.indicator.unwrap_or(sheet.indicator),
            },
            Some(exam) => Grading::Exam {
                minutes: self.minutes.unwrap_or(exam.minutes),
                sittings: self.sittings.unwrap_or(exam.sittings.into()),
                bonus: exam.bonus,
                course_threshold: exam.course_threshold,
                cut_times: self.cut_times.as_ref().unwrap_or(&old_cuts),
                shows_scores: self.shows_scores.unwrap_or(exam.shows_scores),
            },
        };
        let settings = Settings {
            title: self.title.as_ref().unwrap_or(&sheet.title),
            description: self.description.as_ref().unwrap_or(&sheet.description),
            weight: self.weight.unwrap_or(sheet.weight),
            dates: Dates {
                opens_at: Date::Exact(self.opens_at.unwrap_or(sheet.schedule.opens_at)),
                closes_at: Date::Exact(self.closes_at.unwrap_or(sheet.schedule.closes_at)),
                window: sheet.schedule.window.text(),
            },
            grading,
        };
        terms::store(transaction, &class, &sheet, settings).await?;
        if let Some(released) = self.answers_released {
            exams::store_release(transaction, caller, &sheet, released).await?;
        }
        match self.status.filter(|status| *status != sheet.status) {
            Some(status) => sheets::store_status(transaction, &sheet, status).await,
            None => Ok(()),
        }
    }

    /// Adds a sheet or an exam with these settings.
    pub async fn create(&self, database: &Database, caller: &Caller, class: i64, is_exam: bool) -> Result<i64> {
        let mut transaction = database.enter(caller.school).await?;
        let id = self.insert(&mut transaction, caller, class, is_exam).await?;
        transaction.commit().await?;
        Ok(id)
    }

    pub async fn insert(
        &self,
        transaction: &mut Transaction,
        caller: &Caller,
        class: i64,
        is_exam: bool,
    ) -> Result<i64> {
        let class = Class::open(transaction, caller, class).await?;
        let id = sheets::insert(transaction, &class, self.title.as_deref().unwrap_or_default(), is_exam).await?;
        self.store(transaction, caller, id).await?;
        Ok(id)
    }
}
