//! Enrolling a class list.

use std::collections::HashSet;

use ardoise_messages::Message;
use serde::{Deserialize, Serialize};

use super::{
    Class, members,
    slips::{Slip, Slips},
};
use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        input,
    },
    database::Database,
    jobs::{
        Job, Kind, Next,
        tasks::{self, Task},
    },
    schools::{
        accounts::{self, NewAccount, Passwords, random_password},
        audit,
    },
    teaching::roster::{self, Entry},
};

/// What importing does with a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Created,
    /// The account of this number joins the class.
    Enrolled(i64),
    Present,
}

/// What [`import`] would do. It writes nothing.
pub async fn preview(
    database: &Database,
    caller: &Caller,
    class: i64,
    file: &[u8],
) -> Result<(Class, Vec<(Entry, Fate)>)> {
    let refusal = |message| Error::Invalid { field: "file", message };
    Class::open_to_teach(database, caller, class).await?;
    let file = file.to_vec();
    let entries =
        tokio::task::spawn_blocking(move || roster::read(&file)).await.map_err(Error::internal)?.map_err(refusal)?;

    let (mut transaction, class) = Class::teach(database, caller, class).await?;
    let mut unmatched = class.students(&mut transaction).await?;
    let logins = sqlx::query_scalar!("SELECT login FROM accounts").fetch_all(&mut *transaction).await?;
    let given =
        Vec::from_iter(entries.iter().filter(|entry| !entry.login_is_generated).map(|entry| entry.login.clone()));
    let known = sqlx::query!(
        r#"SELECT id, login, first_name, last_name, role = 'student' AS "studies!" FROM accounts WHERE login = ANY($1)"#,
        &given
    );
    let known = known.fetch_all(&mut *transaction).await?;
    let present: HashSet<i64> = unmatched.iter().map(|student| student.id).collect();
    unmatched.retain(|student| !given.contains(&student.login));
    let mut taken: HashSet<String> = logins.into_iter().chain(given).collect();

    let mut plan = Vec::new();
    for mut entry in entries {
        let name = comparable(&entry.firstname, &entry.lastname);
        let fate = if entry.login_is_generated {
            // The same list imported twice must not make every student twice.
            match unmatched.iter().position(|student| comparable(&student.first_name, &student.last_name) == name) {
                Some(place) => {
                    entry.login = unmatched.remove(place).login;
                    Fate::Present
                }
                None => {
                    entry.generate_login(&mut taken);
                    Fate::Created
                }
            }
        } else {
            match known.iter().find(|account| account.login == entry.login) {
                None => Fate::Created,
                Some(account) if !account.studies || comparable(&account.first_name, &account.last_name) != name => {
                    return Err(refusal(Message::quoting("roster-login-taken", &entry.login).in_row(entry.row)));
                }
                Some(account) if present.contains(&account.id) => Fate::Present,
                Some(account) => Fate::Enrolled(account.id),
            }
        };
        plan.push((entry, fate));
    }
    Ok((class, plan))
}

fn comparable(first_name: &str, last_name: &str) -> String {
    input::folded(&format!("{first_name}{last_name}")).replace(|c: char| !c.is_alphanumeric(), "")
}

#[derive(Serialize, Deserialize)]
pub struct Import {
    pub class: i64,
    /// As [`roster::write`] writes it.
    list: String,
}

impl Task for Import {
    const KIND: Kind = Kind::ClassList;
    type Output = Slips;
}

pub async fn start_import(database: &Database, caller: &Caller, class: i64, file: &[u8]) -> Result<i64> {
    let (_, plan) = preview(database, caller, class, file).await?;
    let list = roster::write(plan.iter().map(|(entry, _)| entry));
    tasks::start(database.enter(caller.school).await?, caller, &Import { class, list }).await
}

/// Enrols every student of the list or none, and makes the slips of the new accounts.
pub async fn import(database: &Database, passwords: &Passwords, caller: &Caller, job: &Job) -> Result<Next> {
    let Import { class, list } = job.payload()?;
    let (_, plan) = preview(database, caller, class, list.as_bytes()).await?;
    let new = plan.iter().filter(|(_, fate)| *fate == Fate::Created);
    let new = Vec::from_iter(new.map(|(entry, _)| (entry, random_password())));
    let mut checked = Vec::new();
    for (entry, password) in &new {
        job.report(checked.len(), new.len());
        let (login, first_name, last_name) = (&entry.login, &entry.firstname, &entry.lastname);
        let account = NewAccount { login, first_name, last_name, role: Role::Student, password };
        let account = account.check(passwords).await?.with_email(&entry.email)?.made_by(caller);
        checked.push((account, password.clone()));
    }
    let (mut transaction, class) = Class::teach(database, caller, class).await?;
    let mut slips = Vec::new();
    for (account, password) in checked {
        let student = accounts::insert(&mut transaction, &account).await?;
        members::add(&mut transaction, class.id, student.id, false).await?;
        slips.push(Slip { student, password });
    }
    for (_, fate) in &plan {
        if let Fate::Enrolled(student) = fate {
            members::add(&mut transaction, class.id, *student, false).await?;
        }
    }
    audit::record(&mut transaction, caller, "roster-imported", &class.name).await?;
    job.finish(transaction, &Slips { class: class.id, slips, left: Vec::new() }).await
}
