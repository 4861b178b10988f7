//! Who is in a class: its teachers, the students who are enrolled or join by code, and those who leave.

use super::Class;
use crate::{
    base::{
        caller::{Account, Caller, Role},
        error::{Error, Result},
        ids::SchoolId,
        input,
    },
    database::{Database, Transaction},
    schools::{
        accounts::{self, NewAccount, Passwords, random_password},
        audit,
    },
};

const MOST_EXTRA_TIME: f64 = 10.0;

/// Puts an account in a class. `teaches` promotes one of its students; its absence demotes no teacher.
pub async fn add(transaction: &mut Transaction, class: i64, account: i64, teaches: bool) -> Result<()> {
    sqlx::query!(
        "INSERT INTO members (class_id, account_id, teaches) VALUES ($1, $2, $3)
         ON CONFLICT (school_id, class_id, account_id) DO UPDATE SET teaches = true WHERE $3",
        class,
        account,
        teaches
    )
    .execute(&mut **transaction)
    .await?;
    Ok(())
}

pub async fn teachers(database: &Database, caller: &Caller, class: i64) -> Result<(Class, Vec<Account>)> {
    let (mut transaction, class) = Class::teach(database, caller, class).await?;
    let teachers = class.members(&mut transaction, true).await?;
    Ok((class, teachers))
}

pub async fn add_teacher(database: &Database, caller: &Caller, class: i64, login: &str) -> Result<()> {
    let (mut transaction, class) = Class::teach(database, caller, class).await?;
    let login = accounts::normal_login(login);
    let teacher = sqlx::query_scalar!("SELECT id FROM accounts WHERE login = $1 AND role <> 'student'", login)
        .fetch_optional(&mut *transaction)
        .await?
        .ok_or_else(|| Error::invalid("teacher", "error-no-teacher", &login))?;
    add(&mut transaction, class.id, teacher, true).await?;
    audit::record(&mut transaction, caller, "teacher-added", &format!("{login} · {}", class.name)).await?;
    Ok(transaction.commit().await?)
}

/// Creates a student's account and enrols it.
pub async fn add_student(
    database: &Database,
    passwords: &Passwords,
    caller: &Caller,
    class: i64,
    student: NewAccount<'_>,
) -> Result<()> {
    caller.require(Role::Teacher)?;
    let student = NewAccount { role: Role::Student, ..student }.check(passwords).await?.made_by(caller);
    let (mut transaction, class) = Class::teach(database, caller, class).await?;
    let student = accounts::insert(&mut transaction, &student).await?;
    add(&mut transaction, class.id, student.id, false).await?;
    Ok(transaction.commit().await?)
}

/// Enrols a student who has an account.
pub async fn enrol(database: &Database, caller: &Caller, class: i64, login: &str) -> Result<()> {
    let (mut transaction, class) = Class::teach(database, caller, class).await?;
    let login = accounts::normal_login(login);
    let student = sqlx::query_scalar!("SELECT id FROM accounts WHERE login = $1 AND role = 'student'", login)
        .fetch_optional(&mut *transaction)
        .await?
        .ok_or_else(|| Error::invalid("member", "error-no-student", &login))?;
    add(&mut transaction, class.id, student, false).await?;
    Ok(transaction.commit().await?)
}

/// A student's work is kept, and comes back if they are enrolled again.
pub async fn remove(database: &Database, caller: &Caller, class: i64, account: i64) -> Result<()> {
    let (mut transaction, class) = Class::teach(database, caller, class).await?;
    // So that two teachers cannot remove each other at once.
    super::lock(&mut transaction, class.id).await?;
    let removed = sqlx::query!(
        "DELETE FROM members USING accounts WHERE class_id = $1 AND account_id = $2 AND id = $2 RETURNING login, teaches",
        class.id,
        account
    );
    let removed = removed.fetch_optional(&mut *transaction).await?.ok_or_else(Error::not_found)?;
    if removed.teaches && class.members(&mut transaction, true).await?.is_empty() {
        return Err(Error::invalid("", "error-last-teacher", ""));
    }
    audit::record(&mut transaction, caller, "member-removed", &format!("{} · {}", removed.login, class.name)).await?;
    Ok(transaction.commit().await?)
}

#[derive(serde::Deserialize)]
pub struct Accommodation<'a> {
    /// Multiplies the duration of the student's exams, those in progress included.
    pub extra_time: f64,
    /// Empty for none.
    pub group: &'a str,
}

pub async fn accommodate(
    database: &Database,
    caller: &Caller,
    class: i64,
    student: i64,
    terms: Accommodation<'_>,
) -> Result<()> {
    let (mut transaction, class) = Class::teach(database, caller, class).await?;
    let student = class.student(&mut transaction, student).await?;
    sqlx::query!(
        "UPDATE members SET extra_time = $3, group_name = $4 WHERE class_id = $1 AND account_id = $2",
        class.id,
        student.id,
        input::from_one("extra_time", terms.extra_time, MOST_EXTRA_TIME)?,
        input::optional_line("group", terms.group, input::LONGEST_NAME)?
    )
    .execute(&mut *transaction)
    .await?;
    let subject = format!("{} · {} · × {}", student.login, class.name, terms.extra_time);
    audit::record(&mut transaction, caller, "extra-time", &subject).await?;
    Ok(transaction.commit().await?)
}

/// Gives the class a new code, or none. The old one stops working.
pub async fn set_join_code(database: &Database, caller: &Caller, class: i64, open: bool) -> Result<()> {
    let (mut transaction, class) = Class::teach(database, caller, class).await?;
    sqlx::query!("UPDATE classes SET join_code = $2 WHERE id = $1", class.id, open.then(random_password))
        .execute(&mut *transaction)
        .await?;
    Ok(transaction.commit().await?)
}

pub async fn join(database: &Database, caller: &Caller, code: &str) -> Result<()> {
    let student = caller.account_id().filter(|_| caller.role == Role::Student).ok_or(Error::Forbidden)?;
    let mut transaction = database.enter(caller.school).await?;
    let class = with_code(&mut transaction, code).await?;
    add(&mut transaction, class, student, false).await?;
    Ok(transaction.commit().await?)
}

/// Creates a student's account in a class. Knowing its code is the right to.
pub async fn sign_up(
    database: &Database,
    passwords: &Passwords,
    school: SchoolId,
    code: &str,
    student: NewAccount<'_>,
) -> Result<()> {
    // Before the hash, which a wrong code must not cost.
    with_code(&mut database.enter(school).await?, code).await?;
    let student = NewAccount { role: Role::Student, ..student }.check(passwords).await?;
    let mut transaction = database.enter(school).await?;
    let class = with_code(&mut transaction, code).await?;
    let student = accounts::insert(&mut transaction, &student).await?;
    add(&mut transaction, class, student.id, false).await?;
    Ok(transaction.commit().await?)
}

async fn with_code(transaction: &mut Transaction, typed: &str) -> Result<i64> {
    let code = typed.to_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "");
    sqlx::query_scalar!("SELECT id FROM classes WHERE replace(join_code, '-', '') = $1", code)
        .fetch_optional(&mut **transaction)
        .await?
        .ok_or_else(|| Error::invalid("code", "error-join-code", ""))
}
