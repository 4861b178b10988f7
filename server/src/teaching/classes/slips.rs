//! Login slips: giving students new passwords, and who has the right to.

use serde::{Deserialize, Serialize};

use super::Class;
use crate::{
    base::{
        caller::{Account, Caller, Role},
        error::{Error, Result},
        ids::SchoolId,
    },
    database::{self, Database, Transaction},
    jobs::{
        Job, Kind, Next,
        tasks::{self, Task},
    },
    schools::{
        accounts::{self, Passwords, random_password},
        audit,
    },
};

/// A password is known only when it is made.
#[derive(Serialize, Deserialize)]
pub struct Slip {
    pub student: Account,
    pub password: String,
}

/// It holds passwords, so it is shown once.
#[derive(Serialize, Deserialize)]
pub struct Slips {
    pub class: i64,
    pub slips: Vec<Slip>,
    /// The students whose password is not the caller's to renew.
    pub left: Vec<Account>,
}

#[derive(Serialize, Deserialize)]
pub struct Renewing {
    pub class: i64,
    /// One student, or else all those whose password the caller may renew.
    pub only: Option<i64>,
}

impl Task for Renewing {
    const KIND: Kind = Kind::Slips;
    type Output = Slips;
}

/// Those of the class's students whose password the caller may renew.
///
/// Any teacher can enrol any student, so that alone gives no right. A former student who now teaches keeps theirs.
async fn renewable(transaction: &mut Transaction, caller: &Caller, class: &Class) -> Result<Vec<i64>> {
    let query = sqlx::query_scalar!(
        "SELECT id FROM members JOIN accounts ON id = account_id
         WHERE class_id = $1 AND role = 'student'
           AND ($3 OR creator_id = $2 OR (SELECT teachers_renew_passwords FROM schools WHERE id = current_school()))",
        class.id,
        caller.account_id(),
        caller.role >= Role::Administrator
    );
    Ok(query.fetch_all(&mut **transaction).await?)
}

pub async fn may_renew(database: &Database, caller: &Caller, class: i64, student: i64) -> Result<bool> {
    let (mut transaction, class) = Class::teach(database, caller, class).await?;
    Ok(renewable(&mut transaction, caller, &class).await?.contains(&student))
}

/// The students who get a new password, and those who are left out.
async fn choose(
    transaction: &mut Transaction,
    caller: &Caller,
    task: &Renewing,
) -> Result<(Vec<Account>, Vec<Account>)> {
    let class = Class::open(transaction, caller, task.class).await?;
    class.require_teacher()?;
    let students = match task.only {
        Some(student) => vec![class.student(transaction, student).await?],
        None => class.students(transaction).await?,
    };
    let allowed = renewable(transaction, caller, &class).await?;
    let (chosen, left): (Vec<_>, Vec<_>) = students.into_iter().partition(|student| allowed.contains(&student.id));
    if task.only.is_some() && chosen.is_empty() {
        return Err(Error::invalid("", "error-not-creator", ""));
    }
    Ok((chosen, left))
}

pub async fn start_renewing(database: &Database, caller: &Caller, task: &Renewing) -> Result<i64> {
    let mut transaction = database.enter(caller.school).await?;
    choose(&mut transaction, caller, task).await?;
    tasks::start(transaction, caller, task).await
}

/// Gives the students new passwords, and signs them out.
pub async fn renew(database: &Database, passwords: &Passwords, caller: &Caller, job: &Job) -> Result<Next> {
    let task: Renewing = job.payload()?;
    let (students, left) = choose(&mut database.enter(caller.school).await?, caller, &task).await?;
    let (mut hashed, count) = (Vec::new(), students.len());
    for student in students {
        job.report(hashed.len(), count);
        let password = random_password();
        hashed.push((passwords.hash(&password).await?, Slip { student, password }));
    }
    let mut transaction = database.enter(caller.school).await?;
    for (hash, slip) in &hashed {
        accounts::store_password(&mut transaction, &slip.student.login, hash).await?;
        audit::record(&mut transaction, caller, "slip-renewed", &slip.student.login).await?;
    }
    let slips = hashed.into_iter().map(|(_, slip)| slip).collect();
    job.finish(transaction, &Slips { class: task.class, slips, left }).await
}

/// Whether the school lets any of a student's teachers renew their password.
pub async fn any_teacher_renews(database: &Database, caller: &Caller) -> Result<bool> {
    caller.require(Role::Administrator)?;
    let query = sqlx::query_scalar!("SELECT teachers_renew_passwords FROM schools WHERE id = current_school()");
    Ok(query.fetch_one(&mut *database.enter(caller.school).await?).await?)
}

pub async fn let_any_teacher_renew(database: &Database, caller: &Caller, allowed: bool) -> Result<()> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(SchoolId::SITE).await?;
    sqlx::query!("UPDATE schools SET teachers_renew_passwords = $2 WHERE id = $1", caller.school.0, allowed)
        .execute(&mut *transaction)
        .await?;
    database::switch_school(&mut transaction, caller.school).await?;
    audit::record(&mut transaction, caller, if allowed { "renewal-opened" } else { "renewal-restricted" }, "").await?;
    Ok(transaction.commit().await?)
}
