//! The operator's pages on schools. An administrator sees their own school's, and changes only who renews passwords.

use std::io::Read;

use actix_web::{HttpResponse, http::header::ContentDisposition, web::Bytes};
use ardoise_admin_ui::pages;
use serde::Deserialize;

use super::{accounts::AccountForm, forms::Confirmation, visit::Visit};
use crate::{
    base::{caller::Role, error::Result},
    http::rendering::redirect,
    operations::hosting::{self, Terms},
    schools::{self, NewSchool, School},
    teaching::classes::slips,
};

pub async fn list(visit: Visit) -> Result<HttpResponse> {
    let mut found = hosting::search(&visit.service.database, visit.caller()?, visit.listing()).await?;
    let pager = visit.pager("/", &mut found);
    visit.page(&pages::Schools { frame: visit.frame(), pager, schools: found.into_iter().map(shown).collect() })
}

#[derive(Deserialize)]
struct NewSchoolForm<'a> {
    slug: &'a str,
    name: &'a str,
    public: bool,
    administrator: AccountForm<'a>,
}

pub async fn create(visit: Visit) -> Result<HttpResponse> {
    let form: NewSchoolForm = visit.form()?;
    let school = NewSchool {
        slug: form.slug,
        name: form.name,
        public: form.public,
        administrator: Some(form.administrator.with_role(Role::Administrator)),
    };
    match schools::create(&visit.service.database, &visit.service.passwords, visit.caller()?, school).await {
        Ok(()) => visit.go_to("/"),
        Err(error) => list(visit.refuse(error)?).await,
    }
}

pub async fn show(visit: Visit) -> Result<HttpResponse> {
    let (caller, root) = visit.managing()?;
    let (terms, usage) = hosting::standing(&visit.service.database, &caller).await?;
    visit.page(&pages::School {
        frame: visit.frame(),
        root,
        terms: shown(terms),
        accounts: usage.accounts,
        mebibytes: usage.mebibytes,
        teachers_renew: slips::any_teacher_renews(&visit.service.database, &caller).await?,
        is_operator: caller.role == Role::Operator,
        done: visit.done(),
    })
}

pub async fn update(visit: Visit) -> Result<HttpResponse> {
    let (caller, _) = visit.managing()?;
    let id = caller.school.0;
    let terms = Terms { id, ..visit.form()? };
    match hosting::set_terms(&visit.service.database, &caller, &terms).await {
        Ok(()) => visit.go_to(&format!("/schools/{id}/school?done=saved")),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

#[derive(Deserialize)]
struct RenewalForm {
    teachers_renew: bool,
}

pub async fn set_renewal(visit: Visit) -> Result<HttpResponse> {
    let form: RenewalForm = visit.form()?;
    let (caller, root) = visit.managing()?;
    slips::let_any_teacher_renew(&visit.service.database, &caller, form.teachers_renew).await?;
    Ok(redirect(&format!("{root}/school?done=saved")))
}

pub async fn export(visit: Visit) -> Result<HttpResponse> {
    let mut file = hosting::export(&visit.service.database, &visit.managing()?.0).await?;
    let next_piece = move || {
        let mut piece = Vec::new();
        file.by_ref()
            .take(1 << 16)
            .read_to_end(&mut piece)
            .map(|size| (size > 0).then(|| Bytes::from(piece)))
            .transpose()
    };
    let mut response = HttpResponse::Ok();
    response.content_type("application/zip").insert_header(ContentDisposition::attachment("school.zip"));
    Ok(response.streaming(futures_util::stream::iter(std::iter::from_fn(next_piece))))
}

pub async fn erase(visit: Visit) -> Result<HttpResponse> {
    let form: Confirmation = visit.form()?;
    match hosting::erase(&visit.service.database, &visit.managing()?.0, form.confirmation).await {
        Ok(()) => visit.go_to("/"),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

pub fn row(school: School) -> pages::SchoolRow {
    pages::SchoolRow { slug: school.slug, name: school.name }
}

fn shown(terms: Terms) -> pages::Terms {
    let Terms { id, slug, name, public, suspended, most_accounts, most_mebibytes, mails_per_hour } = terms;
    pages::Terms { id, slug, name, public, suspended, most_accounts, most_mebibytes, mails_per_hour }
}
