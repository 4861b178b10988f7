//! A teacher's classes.

use actix_web::HttpResponse;
use ardoise_admin_ui::pages::{self, Named, teaching::Person};
use serde::Deserialize;

use super::{accounts::AccountForm, jobs, sheets::sheet_row, visit::Visit};
use crate::{
    base::{
        caller::{Account, Role},
        error::Result,
    },
    jobs::tasks,
    teaching::classes::{self, Class, members, sheets},
};

pub async fn list(visit: Visit) -> Result<HttpResponse> {
    let classes = classes::taught(&visit.service.database, visit.caller()?).await?;
    let (classes, pager) = visit.select("/", classes, |class| class.name.clone());
    let classes = classes.into_iter().map(|class| pages::ClassRow {
        id: class.id,
        name: class.name,
        students: class.students,
        sheets: class.sheets,
    });
    visit.page(&pages::Classes {
        frame: visit.frame(),
        classes: classes.collect(),
        pager,
        jobs: tasks::unseen(&visit.service.database, visit.caller()?).await?.iter().map(jobs::row).collect(),
        zone: visit.school.time_zone.clone(),
    })
}

#[derive(Deserialize)]
struct ClassForm<'a> {
    name: &'a str,
}

pub async fn create(visit: Visit) -> Result<HttpResponse> {
    let form: ClassForm = visit.form()?;
    match classes::create(&visit.service.database, visit.caller()?, form.name).await {
        Ok(id) => visit.go_to(&format!("/classes/{id}")),
        Err(error) => list(visit.refuse(error)?).await,
    }
}

pub async fn show(visit: Visit) -> Result<HttpResponse> {
    let overview = classes::overview(&visit.service.database, visit.caller()?, visit.id()?).await?;
    let path = format!("/classes/{}", overview.class.id);
    let (students, pager) = visit.select(&path, overview.students, searchable);
    let (sheets, sheet_pager) = visit.select_under(&path, "sheet_", overview.sheets, |sheet| sheet.title.clone());
    visit.page(&pages::Class {
        frame: visit.frame(),
        class: named(&overview.class),
        sheet_pager,
        sheets: sheets.iter().map(|sheet| sheet_row(&visit, &overview.class, sheet)).collect(),
        students: students.iter().map(person).collect(),
        pager,
        join_code: overview.class.join_code,
        join_address: visit.absolute("/join"),
    })
}

pub async fn add_student(visit: Visit) -> Result<HttpResponse> {
    let student = visit.form::<AccountForm>()?.with_role(Role::Student);
    let outcome =
        members::add_student(&visit.service.database, &visit.service.passwords, visit.caller()?, visit.id()?, student)
            .await;
    back_to_class(visit, outcome).await
}

#[derive(Deserialize)]
struct EnrolmentForm<'a> {
    member: &'a str,
}

pub async fn enrol(visit: Visit) -> Result<HttpResponse> {
    let form: EnrolmentForm = visit.form()?;
    let outcome = members::enrol(&visit.service.database, visit.caller()?, visit.id()?, form.member).await;
    back_to_class(visit, outcome).await
}

async fn back_to_class(visit: Visit, outcome: Result<()>) -> Result<HttpResponse> {
    match outcome {
        Ok(()) => visit.go_to(&format!("/classes/{}", visit.id()?)),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

#[derive(Deserialize)]
struct SheetForm<'a> {
    title: &'a str,
    exam: bool,
}

pub async fn add_sheet(visit: Visit) -> Result<HttpResponse> {
    let form: SheetForm = visit.form()?;
    let (database, caller, class, title) = (&visit.service.database, visit.caller()?, visit.id()?, form.title);
    match sheets::create(database, caller, class, title, form.exam).await {
        Ok(id) => visit.go_to(&format!("/sheets/{id}")),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

pub fn named(class: &Class) -> Named {
    Named { id: class.id, name: class.name.clone() }
}

pub fn person(account: &Account) -> Person {
    Person { id: account.id, name: account.name(), login: account.login.clone() }
}

pub fn searchable(account: &Account) -> String {
    format!("{} {}", account.name(), account.login)
}
