//! A class's settings and teachers, and the school's time zone.

use actix_web::HttpResponse;
use ardoise_admin_ui::pages::teaching as pages;
use serde::Deserialize;

use crate::{
    base::{caller::Role, error::Result},
    http::pages::{
        classes::{named, person},
        forms::Confirmation,
        visit::Visit,
    },
    schools::time_zone,
    teaching::classes::{
        members,
        settings::{self, Settings},
    },
};

pub async fn show(visit: Visit) -> Result<HttpResponse> {
    let (class, teachers) = members::teachers(&visit.service.database, visit.caller()?, visit.id()?).await?;
    visit.page(&pages::ClassSettings {
        frame: visit.frame(),
        class: named(&class),
        scale: class.scale.to_string(),
        manual_percent: class.manual_percent.to_string(),
        allows_suspension: class.allows_suspension,
        checks_address: class.checks_address,
        allowed: class.allowed.text().to_owned(),
        excepted: class.excepted.text().to_owned(),
        zone: class.clock.zone_name().to_owned(),
        teachers: teachers.iter().map(person).collect(),
    })
}

pub async fn change(visit: Visit) -> Result<HttpResponse> {
    let settings: Settings = visit.form()?;
    match settings::change(&visit.service.database, visit.caller()?, visit.id()?, settings).await {
        Ok(()) => visit.go_to(&format!("/classes/{}", visit.id()?)),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

#[derive(Deserialize)]
struct TeacherForm<'a> {
    teacher: &'a str,
}

pub async fn add_teacher(visit: Visit) -> Result<HttpResponse> {
    let form: TeacherForm = visit.form()?;
    match members::add_teacher(&visit.service.database, visit.caller()?, visit.id()?, form.teacher).await {
        Ok(()) => visit.go_to(&format!("/classes/{}/settings", visit.id()?)),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

pub async fn delete(visit: Visit) -> Result<HttpResponse> {
    let form: Confirmation = visit.form()?;
    match settings::delete(&visit.service.database, visit.caller()?, visit.id()?, form.confirmation).await {
        Ok(()) => visit.go_to("/"),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

pub async fn zone_page(visit: Visit) -> Result<HttpResponse> {
    visit.caller()?.require(Role::Administrator)?;
    visit.page(&pages::Zone {
        frame: visit.frame(),
        current: visit.school.time_zone.clone(),
        names: time_zone::names(),
    })
}

#[derive(Deserialize)]
struct ZoneForm<'a> {
    zone: &'a str,
}

pub async fn set_zone(visit: Visit) -> Result<HttpResponse> {
    let form: ZoneForm = visit.form()?;
    match time_zone::set(&visit.service.database, visit.caller()?, form.zone).await {
        Ok(()) => visit.go_to("/"),
        Err(error) => zone_page(visit.refuse(error)?).await,
    }
}
