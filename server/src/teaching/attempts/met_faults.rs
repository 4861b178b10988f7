//! Faults that students meet on a sheet or an exam: they are kept for the teacher, and cost no try.

use ardoise_engine::ErrorKind;
use uuid::Uuid;

use super::run_options::Placement;
use crate::{
    base::{
        caller::Caller,
        clock::Moment,
        error::{Error, Result, StudentFault},
    },
    content::catalog::faults::cause_of,
    database::Database,
    teaching::classes::sheets,
};

/// Where a request stood when its module failed.
pub(super) struct Circumstances<'a> {
    pub player: &'a Caller,
    /// False for a teacher of the class, who gets the fault itself.
    pub is_student: bool,
    pub placement: Placement,
    pub exercise: i64,
    pub seed: u32,
    pub stage: Stage,
    pub withholds_answers: bool,
}

pub(super) enum Stage {
    /// Nothing was stored.
    Drawing,
    /// `has_verdicts` if the request holds an answer, and an earlier one of this attempt may have been marked.
    Playing { attempt: Uuid, has_answer: bool, has_verdicts: bool },
}

impl Circumstances<'_> {
    /// Gives the error to show. Any but a module's fault is given back as it is.
    pub async fn report(self, database: &Database, error: Error) -> Result<Error> {
        let is_outage = error.is_outage();
        let fault = match error {
            Error::Module(fault) if fault.kind() != ErrorKind::Request && !is_outage && self.is_student => fault,
            other => return Ok(other),
        };
        let (excused, is_free) = match self.stage {
            Stage::Drawing => (None, true),
            // An answer can be chosen so as to fail, which must not wipe out a series that is going badly.
            Stage::Playing { has_answer: true, has_verdicts, .. }
                if has_verdicts || fault.kind() == ErrorKind::Limit =>
            {
                (None, false)
            }
            Stage::Playing { attempt, .. } => (Some(attempt), true),
        };
        let mut transaction = database.enter(self.player.school).await?;
        sqlx::query!(
            "WITH excused AS (UPDATE attempts SET is_excused = true WHERE id = $5 AND score IS NULL)
             INSERT INTO met_faults (exercise_id, account_id, seed, cause) VALUES ($1, $2, $3, $4)
             ON CONFLICT (school_id, exercise_id, account_id)
             DO UPDATE SET seed = $3, cause = $4, times = met_faults.times + 1, met_at = now()",
            self.exercise,
            self.player.account_id(),
            i64::from(self.seed),
            cause_of(&fault),
            excused
        )
        .execute(&mut *transaction)
        .await?;
        transaction.commit().await?;
        let is_concealed = self.withholds_answers && fault.kind() != ErrorKind::Host;
        Ok(Error::StudentFault(Box::new(StudentFault { fault, sheet: self.placement.sheet_id, is_free, is_concealed })))
    }
}

pub struct MetFault {
    pub exercise: i64,
    pub student: i64,
    pub name: String,
    pub seed: i64,
    pub cause: String,
    /// How many faults the student has met in this exercise. The other fields describe the latest.
    pub times: i32,
    pub met_at: Moment,
}

/// The latest first.
pub async fn of_sheet(database: &Database, caller: &Caller, sheet: i64) -> Result<Vec<MetFault>> {
    let mut transaction = database.enter(caller.school).await?;
    sheets::teach(&mut transaction, caller, sheet).await?;
    let query = sqlx::query_as!(
        MetFault,
        r#"SELECT exercise_id AS exercise, account_id AS student, seed, cause, times, epoch(met_at) AS "met_at!",
                  coalesce(nullif(trim(first_name || ' ' || last_name), ''), login) AS "name!"
           FROM met_faults JOIN exercises ON exercises.id = exercise_id JOIN accounts ON accounts.id = account_id
           WHERE sheet_id = $1 ORDER BY met_at DESC LIMIT 200"#,
        sheet
    );
    Ok(query.fetch_all(&mut *transaction).await?)
}

/// For a teacher who has dealt with them.
pub async fn dismiss(database: &Database, caller: &Caller, sheet: i64) -> Result<()> {
    let mut transaction = database.enter(caller.school).await?;
    sheets::teach(&mut transaction, caller, sheet).await?;
    sqlx::query!("DELETE FROM met_faults WHERE exercise_id IN (SELECT id FROM exercises WHERE sheet_id = $1)", sheet)
        .execute(&mut *transaction)
        .await?;
    Ok(transaction.commit().await?)
}
