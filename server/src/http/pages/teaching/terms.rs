//! The forms that set up a sheet, a group's terms on it, and one of its exercises.

use std::collections::HashMap;

use actix_web::HttpResponse;
use ardoise_admin_ui::pages::{Named, teaching as pages};
use serde::Deserialize;

use crate::{
    base::{
        clock::Clock,
        error::{Error, Result},
    },
    http::pages::{forms, visit::Visit},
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

#[derive(Deserialize)]
struct DatesForm<'a> {
    opens_at: &'a str,
    closes_at: &'a str,
    access: &'a str,
}

impl<'a> From<DatesForm<'a>> for Dates<'a> {
    fn from(form: DatesForm<'a>) -> Self {
        Self { opens_at: Date::Typed(form.opens_at), closes_at: Date::Typed(form.closes_at), window: form.access }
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

#[derive(Deserialize)]
struct SettingsForm<'a> {
    title: &'a str,
    description: &'a str,
    weight: f64,
    dates: DatesForm<'a>,
    /// A sheet has these two, and an exam the rest.
    formula: i64,
    indicator: i64,
    minutes: f64,
    sittings: f64,
    bonus: f64,
    course_threshold: Option<f64>,
    cut_times: &'a str,
    shows_scores: bool,
}

pub async fn change(visit: Visit) -> Result<HttpResponse> {
    let form: SettingsForm = visit.form()?;
    let grading = match forms::one_of(&Formula::ALL, form.formula).zip(forms::one_of(&Indicator::ALL, form.indicator)) {
        Some((formula, indicator)) => Grading::Sheet { formula, indicator },
        None => Grading::Exam {
            minutes: form.minutes,
            sittings: form.sittings,
            bonus: form.bonus,
            course_threshold: form.course_threshold,
            cut_times: form.cut_times,
            shows_scores: form.shows_scores,
        },
    };
    let (title, description, weight) = (form.title, form.description, form.weight);
    let settings = Settings { title, description, weight, dates: form.dates.into(), grading };
    match terms::change(&visit.service.database, visit.caller()?, visit.id()?, settings).await {
        Ok(()) => visit.go_to(&format!("/sheets/{}", visit.id()?)),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

pub async fn delete(visit: Visit) -> Result<HttpResponse> {
    let class = sheets::delete(&visit.service.database, visit.caller()?, visit.id()?).await?;
    visit.go_to(&format!("/classes/{class}"))
}

#[derive(Deserialize)]
struct GroupForm<'a> {
    group: &'a str,
    assigned: bool,
    dates: DatesForm<'a>,
    reset: bool,
}

pub async fn group_page(visit: Visit) -> Result<HttpResponse> {
    let form: GroupForm = visit.form()?;
    let (class, sheet) = sheets::open_to_teach(&visit.service.database, visit.caller()?, visit.id()?).await?;
    let terms = sheet.terms_of(form.group);
    let own = terms.map_or_else(|| sheet.clone(), |terms| sheet.under(terms));
    let demands = own.items().map(|item| pages::DemandFields {
        exercise: Named { id: item.id, name: item.title.clone() },
        required: item.required.to_string(),
        weight: item.weight.to_string(),
    });
    visit.page(&pages::GroupTerms {
        frame: visit.frame(),
        sheet: titled(&sheet),
        group: form.group.to_owned(),
        assigned: terms.is_none_or(|terms| terms.assigned),
        dates: date_fields(&own.schedule, &class.clock),
        demands: demands.collect(),
    })
}

pub async fn set_group(visit: Visit) -> Result<HttpResponse> {
    let form: GroupForm = visit.form()?;
    let weights = HashMap::<_, _>::from_iter(forms::numbers_by_id(visit.fields(), "weight-"));
    let demand = |(exercise, required)| {
        Some(Demand {
            exercise,
            required: required?,
            weight: weights.get(&exercise).copied().flatten().unwrap_or(f64::NAN),
        })
    };
    let demands = forms::numbers_by_id(visit.fields(), "required-").into_iter().filter_map(demand).collect();
    let group = Group { assigned: form.assigned, dates: form.dates.into(), demands };
    let group = (!form.reset).then_some(group);
    match terms::set_group(&visit.service.database, visit.caller()?, visit.id()?, form.group, group).await {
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

#[derive(Deserialize)]
struct ExerciseForm<'a> {
    title: &'a str,
    required: f64,
    weight: f64,
    prerequisites: &'a str,
    /// Sent only for a draft.
    parameters: Vec<&'a str>,
    variant_of: Option<i64>,
}

pub async fn change_exercise(visit: Visit) -> Result<HttpResponse> {
    let form: ExerciseForm = visit.form()?;
    let draw = form.parameters.last().map(|parameters| Draw { parameters, variant_of: form.variant_of });
    let change = Change {
        title: form.title,
        required: form.required,
        weight: form.weight,
        prerequisites: form.prerequisites,
        draw,
    };
    match exercises::change(&visit.service.database, visit.caller()?, visit.id()?, change).await {
        Ok(sheet) => visit.go_to(&format!("/sheets/{sheet}")),
        Err(error) => exercise_page(visit.refuse(error)?).await,
    }
}
