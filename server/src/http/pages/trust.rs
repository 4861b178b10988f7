//! Reviewing the modules that ask for privileges.

use actix_web::HttpResponse;
use ardoise_admin_ui::pages;
use serde::Deserialize;

use super::visit::Visit;
use crate::{
    base::{error::Result, input},
    content::trust,
    http::rendering::redirect,
};

pub async fn list(visit: Visit) -> Result<HttpResponse> {
    let (caller, root) = visit.managing()?;
    let mut found = trust::candidates(&visit.service.database, &caller, visit.listing()).await?;
    let pager =
        visit.pager(&format!("{}/trust", root.strip_prefix(&visit.school.base()).unwrap_or_default()), &mut found);
    let row = |trust::Candidate { address, title, wanted, granted }| pages::Candidate {
        address,
        title,
        lacking: wanted.into_iter().filter(|name| !granted.contains(name)).collect(),
        granted,
    };
    visit.page(&pages::Trust { frame: visit.frame(), root, pager, modules: found.into_iter().map(row).collect() })
}

#[derive(Deserialize)]
struct ReviewForm<'a> {
    module: &'a str,
    version: i64,
    privilege: Vec<&'a str>,
}

pub async fn review(visit: Visit) -> Result<HttpResponse> {
    let form: ReviewForm = visit.form()?;
    let ((caller, root), address) = (visit.managing()?, form.module.to_owned());
    let trust::Review { version, uses, privileges, changes } =
        trust::review(&visit.service.database, &caller, &address).await?;
    let uses =
        uses.into_iter().map(|found| (found.privilege, format!("{}:{}", found.path, found.line), found.text)).collect();
    let done = visit.done();
    visit.page(&pages::Review { frame: visit.frame(), root, address, version, uses, privileges, changes, done })
}

pub async fn decide(visit: Visit) -> Result<HttpResponse> {
    let form: ReviewForm = visit.form()?;
    let ((caller, root), address) = (visit.managing()?, form.module);
    match trust::decide(&visit.service.database, &caller, address, form.version, &form.privilege).await {
        Ok(()) => Ok(redirect(&format!(
            "{root}/trust/review?{}",
            input::encode_query(&[("module", address), ("done", "saved")])
        ))),
        Err(error) => review(visit.refuse(error)?).await,
    }
}
