//! The forms that set up a sheet, a group's terms on it, and one of its exercises.

use actix_web::HttpResponse;
use ardoise_admin_ui::pages::{Named, teaching as pages};

use crate::{
    base::{
        clock::Clock,
        error::{Error, Result},
    },
    http::pages::visit::Visit,
    teaching::classes::{
        exercises::{self, Change, Draw},
        grading::{Formula, Indicator},
        model::{Demand, Schedule},
        prerequisites,
        sheets::{self, Sheet, Status},
        terms::{self, Date, Dates, Grading, Group, Settings},
        window,
    },
};

pub fn titled(sheet: &Sheet) -> Named {
    Named { id: sheet.id, name: sheet.title.clone() }
}

fn date_fields(schedule: &Schedule, clock: &Clock) -> pages::DateFields {
    pages::DateFields {
        opens_at: clock.field_value(schedule.opens_at),
        closes_at: clock.field_value(schedule.closes_at),
        access: schedule.window.text().to_owned(),
        zone: clock.zone_name().to_owned(),
    }
}

fn dates(visit: &Visit) -> Dates<'_> {
    Dates {
        opens_at: Date::Typed(visit.field("opens_at")),
        closes_at: Date::Typed(visit.field("closes_at")),
        window: visit.field("access"),
    }
}

pub async fn show(visit: Visit) -> Result<HttpResponse> {
    let (class, sheet, groups) = terms::show(&visit.service.database, visit.caller()?, visit.id()?).await?;
    visit.page(&pages::SheetSettings {
        frame: visit.frame(),
        sheet: titled(&sheet),
        description: sheet.description.clone(),
        weight: sheet.weight.to_string(),
        dates: date_fields(&sheet.schedule, &class.clock),
        formula: (sheet.formula as usize).to_string(),
        indicator: (sheet.indicator as usize).to_string(),
        exam: sheet.exam.as_ref().map(|exam| pages::ExamFields {
            minutes: exam.minutes.to_string(),
            sittings: exam.sittings.to_string(),
            bonus: exam.bonus.to_string(),
            course_threshold: exam.course_threshold.map(|percent| percent.to_string()).unwrap_or_default(),
            shows_scores: exam.shows_scores,
            cut_times: window::write_times(&exam.cut_times, &class.clock),
        }),
        groups: groups.iter().map(|name| (name.clone(), sheet.terms_of(name).is_some())).collect(),
    })
}

pub async fn change(visit: Visit) -> Result<HttpResponse> {
    let grading = match visit.one_of("formula", &Formula::ALL).zip(visit.one_of("indicator", &Indicator::ALL)) {
        Some((formula, indicator)) => Grading::Sheet { formula, indicator },
        None => Grading::Exam {
            minutes: visit.number("minutes"),
            sittings: visit.number("sittings"),
            bonus: visit.number("bonus"),
            course_threshold: visit.optional_number("course_threshold"),
            cut_times: visit.field("cut_times"),
            shows_scores: visit.is_checked("shows_scores"),
        },
    };
    let (title, description, weight) = (visit.field("title"), visit.field("description"), visit.number("weight"));
    let settings = Settings { title, description, weight, dates: dates(&visit), grading };
    match terms::change(&visit.service.database, visit.caller()?, visit.id()?, settings).await {
        Ok(()) => visit.go_to(&format!("/sheets/{}", visit.id()?)),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

pub async fn delete(visit: Visit) -> Result<HttpResponse> {
    let class = sheets::delete(&visit.service.database, visit.caller()?, visit.id()?).await?;
    visit.go_to(&format!("/classes/{class}"))
}

pub async fn group_page(visit: Visit) -> Result<HttpResponse> {
    let (class, sheet) = sheets::open_to_teach(&visit.service.database, visit.caller()?, visit.id()?).await?;
    let terms = sheet.terms_of(visit.field("group"));
    let own = terms.map_or_else(|| sheet.clone(), |terms| sheet.under(terms));
    let demands = own.items().map(|item| pages::DemandFields {
        exercise: Named { id: item.id, name: item.title.clone() },
        required: item.required.to_string(),
        weight: item.weight.to_string(),
    });
    visit.page(&pages::GroupTerms {
        frame: visit.frame(),
        sheet: titled(&sheet),
        group: visit.field("group").to_owned(),
        assigned: terms.is_none_or(|terms| terms.assigned),
        dates: date_fields(&own.schedule, &class.clock),
        demands: demands.collect(),
    })
}

pub async fn set_group(visit: Visit) -> Result<HttpResponse> {
    let demand = |(exercise, required)| {
        Some(Demand { exercise, required: required?, weight: visit.number(&format!("weight-{exercise}")) })
    };
    let demands = visit.numbers_by_id("required-").into_iter().filter_map(demand).collect();
    let group = Group { assigned: visit.is_checked("assigned"), dates: dates(&visit), demands };
    let group = (!visit.is_checked("reset")).then_some(group);
    match terms::set_group(&visit.service.database, visit.caller()?, visit.id()?, visit.field("group"), group).await {
        Ok(()) => visit.go_to(&format!("/sheets/{}/settings", visit.id()?)),
        Err(error) => group_page(visit.refuse(error)?).await,
    }
}

pub async fn exercise_page(visit: Visit) -> Result<HttpResponse> {
    let sheet = exercises::sheet_of(&visit.service.database, visit.caller()?, visit.id()?).await?;
    let exercise = sheet.exercise(visit.id()?).ok_or_else(Error::not_found)?;
    let others = (1..).zip(sheet.items()).filter(|(_, item)| item.id != exercise.id);
    visit.page(&pages::ExerciseSettings {
        frame: visit.frame(),
        sheet: titled(&sheet),
        is_exam: sheet.exam.is_some(),
        is_draft: sheet.status == Status::Draft,
        id: exercise.id,
        title: exercise.title.clone(),
        required: exercise.required.to_string(),
        weight: exercise.weight.to_string(),
        prerequisites: prerequisites::write(&exercise.prerequisites, &sheet),
        parameters: exercise.parameters.clone(),
        variant_of: exercise.variant_of.map(|item| item.to_string()).unwrap_or_default(),
        others: others
            .map(|(number, item): (u32, _)| Named { id: item.id, name: format!("{number}. {}", item.title) })
            .collect(),
    })
}

pub async fn change_exercise(visit: Visit) -> Result<HttpResponse> {
    let draw = Draw { parameters: visit.field("parameters"), variant_of: visit.field("variant_of").parse().ok() };
    let change = Change {
        title: visit.field("title"),
        required: visit.number("required"),
        weight: visit.number("weight"),
        prerequisites: visit.field("prerequisites"),
        draw: visit.fields().iter().any(|(name, _)| name == "parameters").then_some(draw),
    };
    match exercises::change(&visit.service.database, visit.caller()?, visit.id()?, change).await {
        Ok(sheet) => visit.go_to(&format!("/sheets/{sheet}")),
        Err(error) => exercise_page(visit.refuse(error)?).await,
    }
}
