//! What is wrong with modules: the report on the catalog, and what students met on a sheet.

use actix_web::HttpResponse;
use ardoise_admin_ui::pages;

use super::{sheets::back_to_sheet, visit::Visit};
use crate::{
    base::{caller::Role, error::Result, input},
    content::catalog::faults::{self, Fault},
    http::rendering::language_of,
    teaching::{
        attempts::met_faults,
        classes::{Class, sheets::Sheet},
    },
};

pub async fn report(visit: Visit) -> Result<HttpResponse> {
    let caller = visit.caller()?;
    let report = faults::report(&visit.service.database, caller).await?;
    let modules = report.modules.into_iter().map(|module| pages::FaultyModule {
        faults: module.faults.into_iter().map(|fault| row(&module.address, fault)).collect(),
        address: module.address,
        title: module.title,
    });
    visit.page(&pages::FaultReport {
        frame: visit.frame(),
        waiting: report.waiting,
        modules: modules.collect(),
        may_check: caller.role >= Role::Administrator,
    })
}

pub async fn check_again(visit: Visit) -> Result<HttpResponse> {
    faults::check_again(&visit.service.database, visit.caller()?).await?;
    visit.go_to("/catalog/faults")
}

pub async fn dismiss(visit: Visit) -> Result<HttpResponse> {
    let outcome = met_faults::dismiss(&visit.service.database, visit.caller()?, visit.id()?).await;
    back_to_sheet(visit, outcome).await
}

pub fn row(address: &str, fault: Fault) -> pages::Fault {
    let settings = fault.exercise.map(|name| input::encode_query(&[("exo", &name)]));
    let draw = fault.seed.zip(settings).map(|(seed, settings)| draw(address, &settings, seed.into()));
    pages::Fault { title: fault.title, cause: fault.cause, draw }
}

fn draw(address: &str, settings: &str, seed: i64) -> pages::FaultyDraw {
    let module = input::encode_query(&[("module", address)]);
    pages::FaultyDraw { seed, query: format!("{module}&cmd=new&{settings}&seed={seed}") }
}

pub async fn met(visit: &Visit, class: &Class, sheet: &Sheet) -> Result<Vec<pages::MetFault>> {
    let met = met_faults::of_sheet(&visit.service.database, visit.caller()?, sheet.id).await?;
    let rows = met.into_iter().filter_map(|met| {
        let exercise = sheet.exercise(met.exercise)?;
        let draw = Some(draw(&exercise.module, &exercise.parameters, met.seed));
        Some(pages::MetFault {
            fault: pages::Fault { title: exercise.title.clone(), cause: met.cause, draw },
            student: met.name,
            times: met.times.into(),
            when: class.clock.display(met.met_at, language_of(&visit.request)),
        })
    });
    Ok(rows.collect())
}
