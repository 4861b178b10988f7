//! The terms on which a sheet is worked: its dates and grading, and how they differ for a group or a student.

use sqlx::types::Json;

use super::{
    Class,
    model::{Demand, Schedule},
    sheets::{self, HEAVIEST, MOST_POINTS, Sheet},
    window::{self, Window},
};
use crate::{
    base::{
        caller::Caller,
        clock::{Clock, Moment},
        error::{Error, Result},
        input,
    },
    database::{Database, Transaction},
    schools::audit,
    teaching::classes::grading::{Formula, Indicator},
};

pub const LONGEST_DESCRIPTION: usize = 2000;
/// A week.
const MOST_MINUTES: f64 = 10_080.0;
const MOST_SITTINGS: f64 = 99.0;

pub struct Settings<'a> {
    pub title: &'a str,
    pub description: &'a str,
    pub weight: f64,
    pub dates: Dates<'a>,
    pub grading: Grading<'a>,
}

pub struct Dates<'a> {
    pub opens_at: Date<'a>,
    pub closes_at: Date<'a>,
    pub window: &'a str,
}

#[derive(Clone, Copy)]
pub enum Date<'a> {
    /// A form's field, in the school's time zone. It may be empty.
    Typed(&'a str),
    Exact(Option<Moment>),
}

pub enum Grading<'a> {
    Sheet {
        formula: Formula,
        indicator: Indicator,
    },
    Exam {
        minutes: f64,
        sittings: f64,
        bonus: f64,
        course_threshold: Option<f64>,
        cut_times: &'a str,
        shows_scores: bool,
    },
}

pub struct Group<'a> {
    pub assigned: bool,
    pub dates: Dates<'a>,
    pub demands: Vec<Demand>,
}

impl Grading<'_> {
    fn is_of_exam(&self) -> bool {
        matches!(self, Self::Exam { .. })
    }
}

impl Date<'_> {
    fn resolve(self, field: &'static str, old: Option<Moment>, clock: &Clock) -> Result<Option<Moment>> {
        match self {
            // A field shows no seconds, nor which of two equal hours in autumn is meant.
            Self::Typed(text) if text == clock.field_value(old) => Ok(old),
            Self::Typed(text) => clock.parse(field, text),
            Self::Exact(moment) => Ok(moment),
        }
    }
}

impl Dates<'_> {
    /// `old` is what the form was filled with.
    fn check(&self, old: Option<&Schedule>, clock: &Clock) -> Result<Schedule> {
        let opens_at = self.opens_at.resolve("opens_at", old.and_then(|old| old.opens_at), clock)?;
        let closes_at = self.closes_at.resolve("closes_at", old.and_then(|old| old.closes_at), clock)?;
        if opens_at.zip(closes_at).is_some_and(|(opens_at, closes_at)| closes_at <= opens_at) {
            return Err(Error::invalid("closes_at", "error-closes-first", ""));
        }
        Ok(Schedule { opens_at, closes_at, window: Window::parse("access", self.window)? })
    }
}

/// The sheet, for one of its teachers, with the names of the class's groups.
pub async fn show(database: &Database, caller: &Caller, sheet: i64) -> Result<(Class, Sheet, Vec<String>)> {
    let mut transaction = database.enter(caller.school).await?;
    let (class, sheet) = sheets::teach(&mut transaction, caller, sheet).await?;
    let groups = sqlx::query_scalar!(
        "SELECT DISTINCT group_name FROM members WHERE class_id = $1 AND group_name <> '' ORDER BY group_name",
        class.id
    );
    let groups = groups.fetch_all(&mut *transaction).await?;
    Ok((class, sheet, groups))
}

pub async fn change(database: &Database, caller: &Caller, sheet: i64, settings: Settings<'_>) -> Result<()> {
    let mut transaction = database.enter(caller.school).await?;
    let (class, sheet) = sheets::edit(&mut transaction, caller, sheet).await?;
    store(&mut transaction, &class, &sheet, settings).await?;
    Ok(transaction.commit().await?)
}

/// Adds a draft that has these settings.
pub async fn insert(transaction: &mut Transaction, class: &Class, settings: Settings<'_>) -> Result<i64> {
    let id = sheets::insert(transaction, class, settings.title, settings.grading.is_of_exam()).await?;
    write(transaction, class, id, None, settings).await?;
    Ok(id)
}

/// For a sheet that [`sheets::edit`] has locked.
pub(super) async fn store(
    transaction: &mut Transaction,
    class: &Class,
    sheet: &Sheet,
    settings: Settings<'_>,
) -> Result<()> {
    if settings.grading.is_of_exam() != sheet.exam.is_some() {
        return Err(Error::invalid("", "error-request", "grading"));
    }
    write(transaction, class, sheet.id, Some(&sheet.schedule), settings).await
}

async fn write(
    transaction: &mut Transaction,
    class: &Class,
    sheet: i64,
    old: Option<&Schedule>,
    settings: Settings<'_>,
) -> Result<()> {
    let schedule = settings.dates.check(old, &class.clock)?;
    sqlx::query!(
        "UPDATE sheets SET title = $2, description = $3, weight = $4, opens_at = to_timestamp($5),
                           closes_at = to_timestamp($6), access = $7
         WHERE id = $1",
        sheet,
        input::name("title", settings.title)?,
        input::optional_line("description", settings.description, LONGEST_DESCRIPTION)?,
        input::number("weight", settings.weight, HEAVIEST)?,
        schedule.opens_at,
        schedule.closes_at,
        schedule.window.text()
    )
    .execute(&mut **transaction)
    .await?;
    let grading = match settings.grading {
        Grading::Sheet { formula, indicator } => sqlx::query!(
            "UPDATE sheets SET formula = $2, indicator = $3 WHERE id = $1",
            sheet,
            formula as Formula,
            indicator as Indicator
        ),
        Grading::Exam { minutes, sittings, bonus, course_threshold, cut_times, shows_scores } => {
            let cut = |word| {
                window::parse_time(word, &class.clock)
                    .ok_or_else(|| Error::invalid("cut_times", "error-cut-time", word))
            };
            let cut_times = input::optional_line("cut_times", cut_times, LONGEST_DESCRIPTION)?;
            sqlx::query!(
                "UPDATE sheets SET minutes = $2, sittings = $3, bonus = $4, course_threshold = $5, shows_scores = $7,
                                   cut_times = ARRAY(SELECT to_timestamp(cut) FROM unnest($6::float8[]) AS cut)
                 WHERE id = $1",
                sheet,
                input::from_one("minutes", minutes, MOST_MINUTES)?,
                input::from_one("sittings", sittings, MOST_SITTINGS)? as i32,
                input::number("bonus", bonus, 10.0)?,
                course_threshold.map(|percent| input::number("course_threshold", percent, 100.0)).transpose()?,
                &cut_times.split_whitespace().map(cut).collect::<Result<Vec<_>>>()?,
                shows_scores
            )
        }
    };
    grading.execute(&mut **transaction).await?;
    Ok(())
}

/// Gives a group its own terms, or with `None` those of the class again.
pub async fn set_group(
    database: &Database,
    caller: &Caller,
    sheet: i64,
    name: &str,
    group: Option<Group<'_>>,
) -> Result<()> {
    let mut transaction = database.enter(caller.school).await?;
    let (class, sheet) = sheets::edit(&mut transaction, caller, sheet).await?;
    let name = input::name("", name)?;
    sqlx::query!("DELETE FROM group_terms WHERE sheet_id = $1 AND group_name = $2", sheet.id, name)
        .execute(&mut *transaction)
        .await?;
    if let Some(Group { assigned, dates, mut demands }) = group {
        let old = sheet.terms_of(name).map_or(&sheet.schedule, |terms| &terms.schedule);
        let schedule = dates.check(Some(old), &class.clock)?;
        for demand in &mut demands {
            input::number("", demand.weight, HEAVIEST)?;
            if input::number("", demand.required, MOST_POINTS)? == 0.0 {
                demand.weight = 0.0;
            }
        }
        sqlx::query!(
            "INSERT INTO group_terms (sheet_id, group_name, assigned, opens_at, closes_at, access, demands)
             VALUES ($1, $2, $3, to_timestamp($4), to_timestamp($5), $6, $7)",
            sheet.id,
            name,
            assigned,
            schedule.opens_at,
            schedule.closes_at,
            schedule.window.text(),
            Json(demands) as _
        )
        .execute(&mut *transaction)
        .await?;
    }
    Ok(transaction.commit().await?)
}

/// Keeps a sheet open for one student `until` a date, even once it is closed. An empty date withdraws that.
pub async fn extend(database: &Database, caller: &Caller, sheet: i64, student: i64, until: &str) -> Result<()> {
    let mut transaction = database.enter(caller.school).await?;
    let (class, sheet) = sheets::edit(&mut transaction, caller, sheet).await?;
    let student = class.student(&mut transaction, student).await?;
    sqlx::query!(
        "INSERT INTO arrangements (sheet_id, account_id, extended_to) VALUES ($1, $2, to_timestamp($3))
         ON CONFLICT (school_id, sheet_id, account_id) DO UPDATE SET extended_to = excluded.extended_to",
        sheet.id,
        student.id,
        class.clock.parse("until", until)?
    )
    .execute(&mut *transaction)
    .await?;
    let subject = format!("{} · {} · {}", student.login, sheet.title, until.trim());
    audit::record(&mut transaction, caller, "extension", &subject).await?;
    Ok(transaction.commit().await?)
}

/// Stops or restarts the recording of the caller's own scores on a sheet.
pub async fn suspend(database: &Database, caller: &Caller, sheet: i64, suspended: bool) -> Result<()> {
    let mut transaction = database.enter(caller.school).await?;
    let (class, sheet) = sheets::open(&mut transaction, caller, sheet).await?;
    if class.taught || sheet.exam.is_some() || !class.allows_suspension {
        return Err(Error::Forbidden);
    }
    sqlx::query!(
        "INSERT INTO arrangements (sheet_id, account_id, suspended) VALUES ($1, $2, $3)
         ON CONFLICT (school_id, sheet_id, account_id) DO UPDATE SET suspended = $3",
        sheet.id,
        caller.account_id(),
        suspended
    )
    .execute(&mut *transaction)
    .await?;
    Ok(transaction.commit().await?)
}
