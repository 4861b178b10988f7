//! Past attempts, as their student saw them, and the changes that teachers make to their scores.

use sqlx::types::Json;
use uuid::Uuid;

use super::{Token, answers, from_json, reply::Page, restrictions};
use crate::{
    base::{
        caller::{Account, Caller},
        clock::Moment,
        error::{Error, Result},
        ids::SchoolId,
        input::{self, Parameters},
        secret::Secret,
    },
    database::{Database, Transaction},
    schools::{accounts, audit},
    teaching::{
        classes::{
            Class,
            model::Disclosure,
            sheets::{self, Sheet},
        },
        grades::FULL_SCORE,
    },
};

const MOST_LISTED: i64 = 5000;
const LONGEST_COMMENT: usize = 1000;

/// Which of a class's attempts to list.
#[derive(Default)]
pub struct Filter {
    pub student: Option<i64>,
    pub sheet: Option<i64>,
    pub exercise: Option<i64>,
}

pub struct Summary {
    pub id: Uuid,
    pub student: String,
    pub sheet: String,
    pub exercise: String,
    pub started_at: Moment,
    pub score: Option<f64>,
    pub counted: bool,
    /// The teacher's latest.
    pub comment: Option<String>,
}

/// The latest first. A student gets only their own, and of an exam only once its answers are due.
pub async fn list(database: &Database, caller: &Caller, class: i64, filter: Filter) -> Result<Vec<Summary>> {
    let mut transaction = database.enter(caller.school).await?;
    let class = Class::open(&mut transaction, caller, class).await?;
    let mut due = if class.taught { Vec::new() } else { sheets::of_class(&mut transaction, &class).await? };
    due.retain(|sheet| sheet.disclosure(&class.clock) == Disclosure::Everything);
    let query = sqlx::query_as!(
        Summary,
        r#"SELECT attempts.id, trim(first_name || ' ' || last_name) AS "student!", sheets.title AS sheet,
                  exercises.title AS exercise, epoch(started_at) AS "started_at!", score, counted_at IS NOT NULL AS "counted!",
                  (SELECT comment FROM score_changes WHERE attempt_id = attempts.id AND comment <> ''
                   ORDER BY score_changes.id DESC LIMIT 1) AS comment
           FROM sheets JOIN exercises ON sheet_id = sheets.id JOIN attempts ON exercise_id = exercises.id
           JOIN members USING (class_id, account_id) JOIN accounts ON accounts.id = account_id
           WHERE class_id = $1 AND NOT teaches AND account_id = coalesce($2, account_id) AND sheets.id = coalesce($3, sheets.id)
             AND exercises.id = coalesce($4, exercises.id) AND ($5 OR sheets.id = ANY($7))
           ORDER BY attempts.id DESC LIMIT $6"#,
        class.id,
        if class.taught { filter.student } else { caller.account_id() },
        filter.sheet,
        filter.exercise,
        class.taught,
        MOST_LISTED,
        &Vec::from_iter(due.iter().map(|sheet| sheet.id))
    );
    Ok(query.fetch_all(&mut *transaction).await?)
}

pub struct Review {
    pub subject: Subject,
    pub steps: Vec<Step>,
    pub changes: Vec<Change>,
}

pub struct Subject {
    pub class: Class,
    pub sheet: Sheet,
    pub exercise: i64,
    pub student: Account,
    pub started_at: Moment,
    pub score: Option<f64>,
    pub counted: bool,
    secret: Option<Secret>,
}

/// A request that followed the draw, and gave a page.
pub struct Step {
    pub number: i32,
    pub sent_at: Moment,
    pub command: String,
    pub typed: Parameters,
}

pub struct Change {
    pub old_score: Option<f64>,
    pub new_score: f64,
    pub by_hand: bool,
    pub comment: String,
    pub author: String,
    pub changed_at: Moment,
}

/// The attempt, for a teacher of its class, or for its own student once its answers are due and outside any sitting.
async fn subject(transaction: &mut Transaction, caller: &Caller, id: Uuid) -> Result<Subject> {
    let row = sqlx::query!(
        r#"SELECT sheet_id, exercises.id AS exercise, account_id AS "student!", epoch(started_at) AS "started_at!", score,
                  counted_at IS NOT NULL AS "counted!", secret
           FROM attempts JOIN exercises ON exercises.id = exercise_id WHERE attempts.id = $1 AND account_id IS NOT NULL"#,
        id
    );
    let row = row.fetch_optional(&mut **transaction).await?.ok_or_else(Error::not_found)?;
    let (class, sheet) = sheets::open(transaction, caller, row.sheet_id).await?;
    if !class.taught {
        if caller.account_id() != Some(row.student) {
            return Err(Error::not_found());
        }
        restrictions::require_no_sitting(transaction, caller).await?;
        if sheet.disclosure(&class.clock) < Disclosure::Everything {
            return Err(Error::invalid("", "error-answers-withheld", ""));
        }
    }
    Ok(Subject {
        class,
        sheet,
        exercise: row.exercise,
        student: accounts::load(transaction, row.student).await?,
        started_at: row.started_at,
        score: row.score,
        counted: row.counted,
        secret: row.secret.as_deref().and_then(Secret::parse),
    })
}

pub async fn open(database: &Database, caller: &Caller, id: Uuid) -> Result<Review> {
    let mut transaction = database.enter(caller.school).await?;
    let subject = subject(&mut transaction, caller, id).await?;
    let steps = sqlx::query!(
        r#"SELECT number, epoch(sent_at) AS "sent_at!", parameters AS "parameters: Json<Parameters>"
           FROM attempt_steps WHERE attempt_id = $1 AND page IS NOT NULL ORDER BY number"#,
        id
    );
    let steps = steps.map(|row| Step {
        number: row.number,
        sent_at: row.sent_at,
        command: input::parameter(&row.parameters, "cmd").to_owned(),
        typed: answers::typed(&row.parameters).cloned().collect(),
    });
    let steps = steps.fetch_all(&mut *transaction).await?;
    let changes = sqlx::query_as!(
        Change,
        r#"SELECT old_score, new_score, by_hand, comment, epoch(changed_at) AS "changed_at!",
                  coalesce((SELECT trim(first_name || ' ' || last_name) FROM accounts WHERE accounts.id = author_id), '…') AS "author!"
           FROM score_changes WHERE attempt_id = $1 ORDER BY id"#,
        id
    );
    Ok(Review { changes: changes.fetch_all(&mut *transaction).await?, subject, steps })
}

/// The page that request `number` gave, 0 being the draw, and what the student then typed into it.
pub async fn page(database: &Database, caller: &Caller, id: Uuid, number: i32) -> Result<(Page, Parameters)> {
    let mut transaction = database.enter(caller.school).await?;
    let secret = subject(&mut transaction, caller, id).await?.secret.ok_or_else(Error::not_found)?;
    let row = sqlx::query!(
        r#"SELECT CASE WHEN $2 = 0 THEN first_page
                       ELSE (SELECT page FROM attempt_steps WHERE attempt_id = $1 AND number = $2) END AS page,
                  (SELECT parameters FROM attempt_steps WHERE attempt_id = $1 AND number > $2 AND page IS NOT NULL
                   ORDER BY number LIMIT 1) AS "next: Json<Parameters>"
           FROM attempts WHERE id = $1"#,
        id,
        number
    );
    let row = row.fetch_one(&mut *transaction).await?;
    let mut page: Page = from_json(&row.page.ok_or_else(Error::not_found)?)?;
    // The reader must be able to fetch the page's pictures, but not to play as the student.
    for markup in [&mut page.head, &mut page.body] {
        *markup = markup.replace(&secret.reveal(), &secret.for_viewing().reveal());
    }
    page.menu.clear();
    Ok((page, row.next.iter().flat_map(|next| answers::typed(next)).cloned().collect()))
}

/// A file of an attempt, for the token that [`page`] puts in its links.
pub(super) async fn file(database: &Database, school: SchoolId, token: &Token, name: &str) -> Result<Option<Vec<u8>>> {
    let mut transaction = database.enter(school).await?;
    let row = sqlx::query!(
        r#"SELECT secret, content AS "content!" FROM attempts JOIN attempt_contents ON attempt_id = id
           WHERE id = $1 AND path = 'getfile/' || $2"#,
        token.attempt,
        name
    );
    let Some(row) = row.fetch_optional(&mut *transaction).await? else { return Ok(None) };
    let secret = row.secret.as_deref().and_then(Secret::parse);
    Ok(secret.filter(|secret| secret.for_viewing().hash() == token.secret.hash()).map(|_| row.content))
}

/// Gives a student's attempt a score that counts, whatever it had. The student sees the comment.
pub async fn override_score(database: &Database, caller: &Caller, id: Uuid, score: f64, comment: &str) -> Result<()> {
    let mut transaction = database.enter(caller.school).await?;
    let subject = subject(&mut transaction, caller, id).await?;
    subject.class.require_teacher()?;
    let student = subject.class.student(&mut transaction, subject.student.id).await?;
    let score = input::number("score", score, FULL_SCORE)?;
    change_score(&mut transaction, caller, id, score, Some(input::optional_line("comment", comment, LONGEST_COMMENT)?))
        .await?;
    let subject = format!("{} · {} · {score}", student.login, subject.sheet.title);
    audit::record(&mut transaction, caller, "mark-overridden", &subject).await?;
    Ok(transaction.commit().await?)
}

/// A change by hand has a comment, which may be empty. A regrade has none, and undoes no change by hand.
pub(super) async fn change_score(
    transaction: &mut Transaction,
    caller: &Caller,
    id: Uuid,
    score: f64,
    comment: Option<&str>,
) -> Result<()> {
    sqlx::query!("SELECT FROM attempts WHERE id = $1 FOR NO KEY UPDATE", id).execute(&mut **transaction).await?;
    sqlx::query!(
        "WITH logged AS (
             INSERT INTO score_changes (attempt_id, old_score, new_score, by_hand, comment, author_id)
             SELECT id, CASE WHEN counted_at IS NOT NULL THEN score END, $2, $3::text IS NOT NULL, coalesce($3, ''), $4
             FROM attempts
             WHERE id = $1 AND ($3 IS NOT NULL OR score <> $2 AND NOT EXISTS (SELECT FROM score_changes WHERE attempt_id = $1 AND by_hand))
             RETURNING attempt_id
         )
         UPDATE attempts SET score = $2, registered = true, counted_at = coalesce(counted_at, now())
         FROM logged WHERE id = attempt_id",
        id,
        score,
        comment,
        caller.account_id()
    )
    .execute(&mut **transaction)
    .await?;
    Ok(())
}
