//! The operator's list of schools.

use actix_web::HttpResponse;
use ardoise_admin_ui::pages;

use super::{accounts::new_account, visit::Visit};
use crate::{
    accounts::Role,
    error::Result,
    schools::{self, NewSchool, School},
};

pub async fn list(visit: Visit) -> Result<HttpResponse> {
    let schools = schools::list(&visit.service.database, Some(visit.caller()?)).await?;
    visit.page(&pages::Schools { frame: visit.frame(), schools: schools.into_iter().map(row).collect() })
}

pub async fn create(visit: Visit) -> Result<HttpResponse> {
    let school = NewSchool {
        slug: visit.field("slug"),
        name: visit.field("name"),
        public: !visit.field("public").is_empty(),
        administrator: Some(new_account(&visit, Role::Administrator)),
    };
    match schools::create(&visit.service, visit.caller()?, school).await {
        Ok(()) => visit.go_to("/"),
        Err(error) => list(visit.refuse(error)?).await,
    }
}

pub fn row(school: School) -> pages::SchoolRow {
    pages::SchoolRow { slug: school.slug, name: school.name, public: school.public }
}
