//! One student's work on one sheet. Every draw and answer starts from it, so an exam's is read in one query.

use std::sync::Arc;

use sqlx::types::Json;
use uuid::Uuid;

use super::{
    Sitting, Work,
    loading::{Draws, Record},
};
use crate::{
    base::{
        caller::Caller,
        error::{Error, Result},
    },
    database::Transaction,
    teaching::classes::{
        Class, StoredClass,
        sheets::{Sheet, Status},
    },
};

pub struct OwnWork {
    pub class: Class,
    pub work: Work,
    /// Their latest registered draw in the class, which is the only one that can score.
    pub latest_attempt: Option<Uuid>,
    pub stamp: Stamp,
    /// The exams of any class in which they may have an open sitting, the one begun first being first.
    pub running_exams: Vec<i64>,
}

/// Changes with each turn that the student takes in the class, and with the sheet's status.
///
/// Suspending a sheet takes no turn. It depends on no draw, so one that it overlaps is as if made just before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Stamp {
    turn: Option<i64>,
    status: Status,
}

/// The caller's own work on a sheet that they may see. A teacher's is blank.
pub async fn own_work(transaction: &mut Transaction, caller: &Caller, sheet: i64) -> Result<OwnWork> {
    let account = caller.account_id().ok_or_else(Error::not_found)?;
    let row = sqlx::query!(
        r#"SELECT document AS "sheet!: Json<Sheet>", epoch(clock_timestamp()) AS "now!",
                  (SELECT to_json(classes) FROM classes WHERE id = sheet.class_id) AS "class!: Json<StoredClass>",
                  (SELECT time_zone FROM schools WHERE id = current_school()) AS "time_zone!",
                  ARRAY(SELECT document FROM sitting_documents WHERE sheet_id = $1 AND account_id = $2 ORDER BY id)
                      AS "sittings!: Vec<Json<Sitting>>",
                  ARRAY(SELECT sheet_id FROM running_sittings WHERE account_id = $2 ORDER BY id) AS "running_exams!",
                  teaches AS "teaches?", group_name AS "group?", extra_time AS "extra_time?", turn AS "turn?",
                  latest_attempt, epoch(extended_to) AS extended_to, suspended AS "suspended?"
           FROM sheet_documents AS sheet
           LEFT JOIN members ON members.class_id = sheet.class_id AND members.account_id = $2
           LEFT JOIN arrangements ON sheet_id = $1 AND arrangements.account_id = $2
           WHERE sheet.id = $1"#,
        sheet,
        account
    );
    let row = row.fetch_optional(&mut **transaction).await?.ok_or_else(Error::not_found)?;
    let class = row.class.0.seen_by(caller, row.teaches, &row.time_zone, row.now)?;
    let (sheet, group) = (row.sheet.0, row.group.unwrap_or_default());
    if !class.shows(&sheet) || !sheet.is_assigned_to(&group) {
        return Err(Error::not_found());
    }
    let sheet = sheet.terms_of(&group).map(|terms| sheet.under(terms)).unwrap_or(sheet);
    let mut draws = Draws::of(transaction, std::slice::from_ref(&sheet), (account, account)).await?;
    let stamp = Stamp { turn: row.turn, status: sheet.status };
    let record = Record {
        student: account,
        group: &group,
        extra_time: row.extra_time.unwrap_or(1.0),
        extended_to: row.extended_to,
        suspended: row.suspended == Some(true),
        sittings: row.sittings.into_iter().map(|sitting| sitting.0).collect(),
    };
    let work = Work::new(&class, Arc::new(sheet), &draws.pop().unwrap_or_default(), record);
    Ok(OwnWork { class, work, latest_attempt: row.latest_attempt, stamp, running_exams: row.running_exams })
}

/// Takes the caller's turn and reads their work, which stays so until the transaction ends.
pub async fn lock_work(transaction: &mut Transaction, caller: &Caller, sheet: i64) -> Result<OwnWork> {
    take_turn(transaction, caller, sheet).await?;
    own_work(transaction, caller, sheet).await
}

/// The same for work that was read before. It gives nothing, and spares the reading, if the stamp is still `seen`.
pub async fn lock_seen_work(
    transaction: &mut Transaction,
    caller: &Caller,
    sheet: i64,
    seen: Stamp,
) -> Result<Option<OwnWork>> {
    if take_turn(transaction, caller, sheet).await? == Some(seen) {
        return Ok(None);
    }
    own_work(transaction, caller, sheet).await.map(Some)
}

/// Holds back the caller's other requests in the sheet's class, on any server, until the transaction ends.
/// Returns the stamp that their work had until then, unless the sheet is gone.
async fn take_turn(transaction: &mut Transaction, caller: &Caller, sheet: i64) -> Result<Option<Stamp>> {
    let query = sqlx::query_as!(
        Stamp,
        r#"WITH taken AS (
               UPDATE members SET turn = turn + 1
               WHERE account_id = $1 AND class_id = (SELECT class_id FROM sheets WHERE id = $2) RETURNING turn
           )
           SELECT (SELECT turn - 1 FROM taken) AS turn, status AS "status: Status" FROM sheets WHERE id = $2"#,
        caller.account_id(),
        sheet
    );
    Ok(query.fetch_optional(&mut **transaction).await?)
}
