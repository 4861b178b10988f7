//! Filling a class: its list, its code and its login slips.

use actix_web::HttpResponse;
use ardoise_admin_ui::pages::teaching as pages;
use serde::Deserialize;

use super::settings;
use crate::{
    base::{
        caller::{Account, Role},
        error::{Error, Result},
    },
    http::pages::{accounts::AccountForm, classes::named, entrance, jobs, visit::Visit},
    jobs::tasks::{self, Summary},
    teaching::{
        classes::{
            Class,
            enrolment::{self, Fate},
            members,
            slips::{self, Renewing, Slip, Slips},
        },
        roster,
    },
};

pub async fn roster_page(visit: Visit) -> Result<HttpResponse> {
    let class = Class::open_to_teach(&visit.service.database, visit.caller()?, visit.id()?).await?;
    visit.page(&pages::Roster { frame: visit.frame(), class: named(&class), rows: Vec::new(), file: String::new() })
}

#[derive(Deserialize)]
struct RosterForm<'a> {
    pasted: &'a str,
    /// The list that was previewed, in hexadecimal.
    file: &'a str,
}

pub async fn preview(visit: Visit) -> Result<HttpResponse> {
    let form: RosterForm = visit.form()?;
    let file = if visit.upload.is_empty() { form.pasted.as_bytes() } else { &visit.upload };
    let (class, plan) = match enrolment::preview(&visit.service.database, visit.caller()?, visit.id()?, file).await {
        Ok(preview) => preview,
        Err(error) => return roster_page(visit.refuse(error)?).await,
    };
    // The server keeps nothing between the preview and the import, so the form carries the list.
    let file = hex::encode(roster::write(plan.iter().map(|(entry, _)| entry)));
    let rows = plan.into_iter().map(|(entry, fate)| pages::RosterRow {
        row: entry.row,
        login: entry.login,
        first_name: entry.firstname,
        last_name: entry.lastname,
        email: entry.email,
        fate: match fate {
            Fate::Created => "created",
            Fate::Enrolled(_) => "enrolled",
            Fate::Present => "present",
        },
    });
    visit.page(&pages::Roster { frame: visit.frame(), class: named(&class), rows: rows.collect(), file })
}

pub async fn import(visit: Visit) -> Result<HttpResponse> {
    let form: RosterForm = visit.form()?;
    let file = hex::decode(form.file).map_err(|_| Error::invalid("", "error-request", "file"))?;
    match enrolment::start_import(&visit.service.database, visit.caller()?, visit.id()?, &file).await {
        Ok(task) => jobs::await_briefly(visit, task, "").await,
        Err(error) => roster_page(visit.refuse(error)?).await,
    }
}

#[derive(Deserialize)]
struct SlipsForm<'a> {
    /// An id, or `all`.
    student: &'a str,
}

pub async fn renew_slips(visit: Visit) -> Result<HttpResponse> {
    let form: SlipsForm = visit.form()?;
    let only = match form.student {
        "all" => None,
        student => Some(student.parse().map_err(|_| Error::not_found())?),
    };
    let task = Renewing { class: visit.id()?, only };
    let task = slips::start_renewing(&visit.service.database, visit.caller()?, &task).await?;
    jobs::await_briefly(visit, task, "").await
}

pub async fn show_slips(visit: &Visit, task: &Summary) -> Result<HttpResponse> {
    let (database, caller) = (&visit.service.database, visit.caller()?);
    let Slips { class, slips, left } = tasks::output(database, caller, task, true).await?;
    let class = Class::open_to_teach(database, caller, class).await?;
    if slips.is_empty() && left.is_empty() {
        return visit.go_to(&format!("/classes/{}", class.id));
    }
    let slips = slips.into_iter().map(|Slip { student, password }| pages::Slip {
        name: student.name(),
        login: student.login,
        password,
    });
    visit.page(&pages::Slips {
        frame: visit.frame(),
        class: named(&class),
        left: left.iter().map(Account::name).collect(),
        address: visit.absolute("/"),
        slips: slips.collect(),
    })
}

pub async fn remove(visit: Visit) -> Result<HttpResponse> {
    let (caller, class, member) = (visit.caller()?, visit.id()?, visit.segment("member")?);
    match members::remove(&visit.service.database, caller, class, member).await {
        Ok(()) if caller.account_id() == Some(member) => visit.go_to("/"),
        Ok(()) => visit.go_to(&format!("/classes/{class}")),
        Err(error) => settings::show(visit.refuse(error)?).await,
    }
}

#[derive(Deserialize)]
struct CodeForm {
    open: bool,
}

pub async fn set_join_code(visit: Visit) -> Result<HttpResponse> {
    let form: CodeForm = visit.form()?;
    members::set_join_code(&visit.service.database, visit.caller()?, visit.id()?, form.open).await?;
    visit.go_to(&format!("/classes/{}", visit.id()?))
}

#[derive(Deserialize)]
struct JoinForm<'a> {
    code: &'a str,
    account: AccountForm<'a>,
}

pub async fn join_page(visit: Visit) -> Result<HttpResponse> {
    let code = visit.form::<JoinForm>()?.code.to_owned();
    visit.public_form(|visit| pages::Join { frame: visit.frame(), code })
}

pub async fn join(visit: Visit) -> Result<HttpResponse> {
    let JoinForm { code, account } = visit.form()?;
    let outcome = match &visit.caller {
        Some(student) => members::join(&visit.service.database, student, code).await,
        None => {
            members::sign_up(
                &visit.service.database,
                &visit.service.passwords,
                visit.school.id,
                code,
                account.with_role(Role::Student),
            )
            .await
        }
    };
    match outcome {
        Ok(()) if visit.caller.is_some() => visit.go_to("/"),
        Ok(()) => entrance::sign_in(visit).await,
        Err(error) => join_page(visit.refuse(error)?).await,
    }
}
