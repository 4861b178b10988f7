//! Searching the catalog, and putting a module on a sheet.

use std::collections::HashMap;

use actix_web::HttpResponse;
use ardoise_admin_ui::pages::{self, Named};
use serde::Deserialize;

use super::{faults, visit::Visit};
use crate::{
    base::{caller::Role, error::Result, input},
    content::catalog::{
        self, Entry, PAGE_SIZE, Search,
        faults::Fault,
        search::{self, Hit},
    },
    http::rendering::language_of,
    teaching::{
        attempts::opening,
        classes::{
            exercises::{self, NewExercise},
            sheets,
        },
    },
};

#[derive(Deserialize)]
struct SearchForm<'a> {
    q: &'a str,
    language: &'a str,
    level: &'a str,
    subject: &'a str,
    sheet: Option<i64>,
}

pub async fn search(visit: Visit) -> Result<HttpResponse> {
    let form: SearchForm = visit.form()?;
    let database = &visit.service.database;
    let page = visit.listing().page;
    let SearchForm { q: words, language, level, subject, .. } = form;
    let search = Search { words, language, level, subject, page };
    let filters = catalog::filters(database, &visit.school, visit.caller.as_ref()).await?;
    let sheet = match form.sheet {
        Some(id) => sheets::drafts(database, visit.caller()?).await?.into_iter().find(|draft| draft.id == id),
        None => None,
    };
    let (mut modules, mut exercises) = (Vec::new(), Vec::new());
    let total = if words.trim().is_empty() {
        let found = catalog::search(database, &visit.school, visit.caller.as_ref(), search).await?;
        for entry in found.entries {
            modules.push(card(&visit, entry, "").await?);
        }
        found.total
    } else {
        let (caller, preferred) = (visit.caller.as_ref(), language_of(&visit.request).code());
        let hits = search::exercises(database, &visit.school, caller, &search, preferred, PAGE_SIZE as usize).await?;
        exercises = exercise_cards(&visit, hits.page).await?;
        hits.total
    };
    visit.page(&pages::Catalog {
        frame: visit.frame(),
        words: form.q.to_owned(),
        language: form.language.to_owned(),
        languages: filters.languages,
        level: level.to_owned(),
        levels: filters.levels,
        subject: subject.to_owned(),
        subjects: filters.subjects,
        sheet: sheet.map(|draft| Named { id: draft.id, name: draft.title }),
        total,
        modules,
        exercises,
        previous_page: (page > 1).then(|| page - 1),
        next_page: (i64::from(page) * PAGE_SIZE < total).then(|| page + 1),
    })
}

#[derive(Deserialize)]
struct AssignForm<'a> {
    sheet: i64,
    #[serde(borrow)]
    exercise: NewExercise<'a>,
}

pub async fn choose_sheet(visit: Visit) -> Result<HttpResponse> {
    let AssignForm { sheet, exercise } = visit.form()?;
    let (database, caller) = (&visit.service.database, visit.caller()?);
    let drafts = sheets::drafts(database, caller).await?;
    let sheets =
        drafts.into_iter().map(|draft| Named { id: draft.id, name: format!("{} · {}", draft.class, draft.title) });
    let parameters = match exercise.parameters {
        "" => opening::default_settings(&visit.service.runner, &visit.school, caller, exercise.module).await?,
        given => given.to_owned(),
    };
    let module = card(&visit, catalog::entry(database, caller, exercise.module).await?, &parameters).await?;
    visit.page(&pages::Assign {
        frame: visit.frame(),
        title: if exercise.title.is_empty() { &module.title } else { exercise.title }.to_owned(),
        module,
        parameters,
        sheets: sheets.collect(),
        chosen_sheet: sheet.to_string(),
    })
}

pub async fn assign(visit: Visit) -> Result<HttpResponse> {
    let AssignForm { sheet, exercise } = visit.form()?;
    match exercises::add(&visit.service.database, visit.caller()?, sheet, exercise).await {
        Ok(_) => visit.go_to(&format!("/sheets/{sheet}")),
        Err(error) => choose_sheet(visit.refuse(error)?).await,
    }
}

async fn exercise_cards(visit: &Visit, hits: Vec<Hit>) -> Result<Vec<pages::ExerciseCard>> {
    let (modules, executor, school) = (&visit.service.modules, &visit.service.executor, visit.school.id);
    let (mut cards, mut known) = (Vec::new(), HashMap::new());
    for Hit { module, exercise, title } in hits {
        if !known.contains_key(&module.address) {
            let faults = catalog::known_faults(modules, executor, school, &module.address).await?;
            known.insert(module.address.clone(), faults);
        }
        let settings = exercise.map(|name| input::encode_query(&[("exo", name)])).unwrap_or_default();
        let faults = &known[&module.address];
        cards.push(pages::ExerciseCard { title, module: describe(visit, module, faults, &settings), settings });
    }
    Ok(cards)
}

async fn card(visit: &Visit, entry: Entry, settings: &str) -> Result<pages::ModuleCard> {
    let (modules, executor, school) = (&visit.service.modules, &visit.service.executor, visit.school.id);
    let exercises = catalog::exercises(modules, executor, school, &entry.address).await?;
    let known = catalog::known_faults(modules, executor, school, &entry.address).await?;
    Ok(pages::ModuleCard { exercise_count: exercises.len() as i64, ..describe(visit, entry, &known, settings) })
}

/// It lists the faults that a draw with these settings may meet, and counts no exercises.
fn describe(visit: &Visit, entry: Entry, known: &[Fault], settings: &str) -> pages::ModuleCard {
    let teaches = visit.caller.as_ref().is_some_and(|caller| caller.role >= Role::Teacher);
    let blocked = known.iter().filter(|fault| fault.concerns(settings)).cloned().map(|fault| match fault.seed {
        // The fault of a draw may quote an expected answer.
        Some(_) if !teaches => pages::Fault { title: fault.title, cause: String::new(), draw: None },
        _ => faults::row(&entry.address, fault),
    });
    let blocked = blocked.collect();
    pages::ModuleCard {
        address: entry.address,
        title: entry.title,
        description: entry.description,
        language: entry.language,
        audience: entry.audience.name(),
        exercise_count: 0,
        blocked,
    }
}
