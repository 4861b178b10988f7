//! Classes, with their members and sheets.

pub mod enrolment;
pub mod exams;
pub mod exercises;
pub mod grading;
pub mod members;
pub mod model;
pub mod prerequisites;
pub mod revision;
pub mod settings;
pub mod sheets;
pub mod slips;
pub mod terms;
pub mod window;

use serde::Deserialize;
use sqlx::types::Json;

use self::{
    sheets::{Sheet, Status},
    window::Window,
};
use crate::{
    base::{
        caller::{Account, Caller, Role},
        clock::{Clock, Moment},
        error::{Error, Result},
        input,
    },
    database::{Database, Transaction},
};

pub struct Class {
    pub id: i64,
    pub name: String,
    /// Whether the caller teaches it, or administers the school, rather than studies in it.
    pub taught: bool,
    pub join_code: Option<String>,
    /// What grades are out of.
    pub scale: f64,
    /// The share of the teacher's own marks in the overall grade.
    pub manual_percent: f64,
    pub allows_suspension: bool,
    pub checks_address: bool,
    pub allowed: Window,
    pub excepted: Window,
    /// Stopped at the moment when the class was read.
    pub clock: Clock,
}

/// A row of `classes`, as JSON.
#[derive(Debug, Deserialize)]
pub struct StoredClass {
    id: i64,
    name: String,
    join_code: Option<String>,
    scale: f64,
    manual_percent: f64,
    allows_suspension: bool,
    checks_address: bool,
    allowed: Window,
    excepted: Window,
}

impl StoredClass {
    /// The class, if the caller has anything to do with it. `teaches` is from their row of `members`.
    pub fn seen_by(self, caller: &Caller, teaches: Option<bool>, time_zone: &str, now: Moment) -> Result<Class> {
        let taught = caller.role >= Role::Administrator || teaches.ok_or_else(Error::not_found)?;
        Ok(Class {
            id: self.id,
            name: self.name,
            taught,
            join_code: self.join_code.filter(|_| taught),
            scale: self.scale,
            manual_percent: self.manual_percent,
            allows_suspension: self.allows_suspension,
            checks_address: self.checks_address,
            allowed: self.allowed,
            excepted: self.excepted,
            clock: Clock::new(time_zone, now),
        })
    }
}

impl Class {
    /// The class, if the caller has anything to do with it.
    pub async fn open(transaction: &mut Transaction, caller: &Caller, id: i64) -> Result<Self> {
        let row = sqlx::query!(
            r#"SELECT to_json(classes) AS "class!: Json<StoredClass>", time_zone, epoch(clock_timestamp()) AS "now!",
                      (SELECT teaches FROM members WHERE class_id = $1 AND account_id = $2) AS teaches
               FROM classes JOIN schools ON schools.id = school_id WHERE classes.id = $1"#,
            id,
            caller.account_id()
        );
        let row = row.fetch_optional(&mut **transaction).await?.ok_or_else(Error::not_found)?;
        row.class.0.seen_by(caller, row.teaches, &row.time_zone, row.now)
    }

    /// Whether the status of one of its sheets lets the caller see it.
    pub fn shows(&self, sheet: &Sheet) -> bool {
        self.taught || matches!(sheet.status, Status::Active | Status::Expired)
    }

    pub fn require_teacher(&self) -> Result<()> {
        if self.taught { Ok(()) } else { Err(Error::Forbidden) }
    }

    /// Begins a transaction for one of the class's teachers.
    pub async fn teach(database: &Database, caller: &Caller, id: i64) -> Result<(Transaction, Self)> {
        let mut transaction = database.enter(caller.school).await?;
        let class = Self::open(&mut transaction, caller, id).await?;
        class.require_teacher()?;
        Ok((transaction, class))
    }

    pub async fn open_to_teach(database: &Database, caller: &Caller, id: i64) -> Result<Self> {
        Ok(Self::teach(database, caller, id).await?.1)
    }

    pub async fn student(&self, transaction: &mut Transaction, id: i64) -> Result<Account> {
        self.students(transaction).await?.into_iter().find(|student| student.id == id).ok_or_else(Error::not_found)
    }

    pub async fn students(&self, transaction: &mut Transaction) -> Result<Vec<Account>> {
        self.members(transaction, false).await
    }

    async fn members(&self, transaction: &mut Transaction, teaching: bool) -> Result<Vec<Account>> {
        let mut members = sqlx::query_as!(
            Account,
            r#"SELECT id, login, first_name, last_name, role AS "role: Role"
               FROM members JOIN accounts ON id = account_id WHERE class_id = $1 AND teaches = $2"#,
            self.id,
            teaching
        )
        .fetch_all(&mut **transaction)
        .await?;
        Account::sort(&mut members);
        Ok(members)
    }
}

pub struct ClassSummary {
    pub id: i64,
    pub name: String,
    pub students: i64,
    pub sheets: i64,
}

pub struct Overview {
    pub class: Class,
    pub sheets: Vec<Sheet>,
    pub students: Vec<Account>,
}

/// The caller becomes its teacher.
pub async fn create(database: &Database, caller: &Caller, name: &str) -> Result<i64> {
    caller.require(Role::Teacher)?;
    let mut transaction = database.enter(caller.school).await?;
    let id = insert(&mut transaction, input::name("name", name)?, None).await?;
    if let Some(teacher) = caller.account_id() {
        members::add(&mut transaction, id, teacher, true).await?;
    }
    transaction.commit().await?;
    Ok(id)
}

/// For a name that has been checked. `external_id` is a platform's own id for the class.
pub async fn insert(transaction: &mut Transaction, name: &str, external_id: Option<&str>) -> Result<i64> {
    let insert =
        sqlx::query_scalar!("INSERT INTO classes (name, external_id) VALUES ($1, $2) RETURNING id", name, external_id);
    Ok(insert.fetch_one(&mut **transaction).await?)
}

/// Holds back other changes to a class until the transaction ends. It gives no right to the class.
pub async fn lock(transaction: &mut Transaction, class: i64) -> Result<()> {
    sqlx::query!("SELECT FROM classes WHERE id = $1 FOR NO KEY UPDATE", class).execute(&mut **transaction).await?;
    Ok(())
}

/// The classes that the caller teaches: all of them for an administrator.
pub async fn taught(database: &Database, caller: &Caller) -> Result<Vec<ClassSummary>> {
    caller.require(Role::Teacher)?;
    let mut transaction = database.enter(caller.school).await?;
    let query = sqlx::query_as!(
        ClassSummary,
        r#"SELECT id, name,
                  (SELECT count(*) FROM members WHERE class_id = classes.id AND NOT teaches) AS "students!",
                  (SELECT count(*) FROM sheets WHERE class_id = classes.id) AS "sheets!"
           FROM classes
           WHERE $2 OR id IN (SELECT class_id FROM members WHERE account_id = $1 AND teaches)
           ORDER BY name, id"#,
        caller.account_id(),
        caller.role >= Role::Administrator
    );
    Ok(query.fetch_all(&mut *transaction).await?)
}

/// The classes that the caller studies in.
pub async fn attended(transaction: &mut Transaction, caller: &Caller) -> Result<Vec<Class>> {
    let ids = sqlx::query_scalar!(
        "SELECT id FROM classes JOIN members ON class_id = id WHERE account_id = $1 AND NOT teaches ORDER BY name, id",
        caller.account_id()
    );
    let mut classes = Vec::new();
    for id in ids.fetch_all(&mut **transaction).await? {
        classes.push(Class::open(transaction, caller, id).await?);
    }
    Ok(classes)
}

pub async fn overview(database: &Database, caller: &Caller, id: i64) -> Result<Overview> {
    let (mut transaction, class) = Class::teach(database, caller, id).await?;
    let sheets = sheets::of_class(&mut transaction, &class).await?;
    let students = class.students(&mut transaction).await?;
    Ok(Overview { class, sheets, students })
}
