//! The operator's pages on schools. An administrator sees their own school's, and changes only who renews passwords.

use std::io::Read;

use actix_web::{HttpResponse, http::header::ContentDisposition, web::Bytes};
use ardoise_admin_ui::pages;

use super::{accounts::new_account, visit::Visit};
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

pub async fn create(visit: Visit) -> Result<HttpResponse> {
    let school = NewSchool {
        slug: visit.field("slug"),
        name: visit.field("name"),
        public: visit.is_checked("public"),
        administrator: Some(new_account(&visit, Role::Administrator)),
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
        done: visit.field("done").to_owned(),
    })
}

pub async fn update(visit: Visit) -> Result<HttpResponse> {
    let (caller, _) = visit.managing()?;
    let [most_accounts, most_mebibytes, mails_per_hour] = ["most_accounts", "most_mebibytes", "mails_per_hour"]
        .map(|name| visit.field(name).trim().parse().unwrap_or(-1));
    let [public, suspended] = ["public", "suspended"].map(|name| visit.is_checked(name));
    let (id, name) = (caller.school.0, visit.field("name").to_owned());
    let terms =
        Terms { id, slug: String::new(), name, public, suspended, most_accounts, most_mebibytes, mails_per_hour };
    match hosting::set_terms(&visit.service.database, &caller, &terms).await {
        Ok(()) => visit.go_to(&format!("/schools/{id}/school?done=saved")),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

pub async fn set_renewal(visit: Visit) -> Result<HttpResponse> {
    let (caller, root) = visit.managing()?;
    slips::let_any_teacher_renew(&visit.service.database, &caller, visit.is_checked("teachers_renew")).await?;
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
    match hosting::erase(&visit.service.database, &visit.managing()?.0, visit.field("confirmation")).await {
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
