//! A module's files, versions and data, and the editor.

use actix_web::{
    HttpResponse,
    http::header::ContentDisposition,
    web::{self, ServiceConfig, get, post},
};
use ardoise_admin_ui::pages;

use super::{classes::person, files::SANDBOX, visit::Visit};
use crate::{
    base::{
        caller::Role,
        error::{Error, Result},
        input,
    },
    content::{
        catalog::{
            editing,
            sharing::{self, Audience},
        },
        draft::{Draft, exercise_at},
        stored::{self, Datum},
    },
    http::rendering::language_of,
};

/// Larger files do not fit in a form.
const LARGEST_EDITED: usize = 300 << 10;

pub fn routes(school: &mut ServiceConfig) {
    school
        .service(web::resource("/module").get(show).post(roll_back))
        .service(web::resource("/module/new").get(ask_title).post(create))
        .service(web::resource("/module/file").get(edit).post(save))
        .service(web::resource("/module/data").get(show_data).post(change_data))
        .route("/module/sharing", post().to(share))
        .route("/module/copy", post().to(copy))
        .route("/module/upload", post().to(upload))
        .route("/module/preview", post().to(preview))
        .route("/module/export", get().to(export));
}

fn go_to(visit: &Visit, page: &str, address: &str, path: &str) -> Result<HttpResponse> {
    visit.go_to(&format!(
        "/module{page}?{}",
        input::encode_query(&[("module", address), ("path", path), ("done", "saved")])
    ))
}

/// A form sends its line ends as CRLF.
fn text_of(visit: &Visit) -> String {
    visit.field("content").replace("\r\n", "\n")
}

fn editable(content: &[u8]) -> Option<String> {
    str::from_utf8(content).ok().filter(|text| text.len() <= LARGEST_EDITED && !text.contains('\0')).map(str::to_owned)
}

async fn sharing_of(visit: &Visit, address: &str) -> Result<pages::Sharing> {
    let (access, open_work) = sharing::show(&visit.service.database, visit.caller()?, address).await?;
    let row = |sharing::OpenWork { sheet, title, class, is_exam, is_taught }| pages::OpenWork {
        sheet: is_taught.then_some(sheet),
        title,
        class,
        is_exam,
    };
    Ok(pages::Sharing {
        audience: access.audience.name(),
        owner: access.owner.as_ref().map(person),
        may_change: access.may_change,
        open_work: open_work.into_iter().map(row).collect(),
    })
}

async fn share(visit: Visit) -> Result<HttpResponse> {
    let (address, owner) = (visit.field("module"), visit.values("owner").pop());
    let audience = Audience::ALL.into_iter().find(|audience| audience.name() == visit.field("audience"));
    match sharing::change(&visit.service.database, visit.caller()?, address, sharing::Change { audience, owner }).await
    {
        Ok(()) => go_to(&visit, "", address, ""),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

async fn copy(visit: Visit) -> Result<HttpResponse> {
    match editing::copy(&visit.service.database, visit.caller()?, visit.field("module")).await {
        Ok(own) if visit.field("path").is_empty() => go_to(&visit, "", &own, ""),
        Ok(own) => go_to(&visit, "/file", &own, visit.field("path")),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

async fn show(visit: Visit) -> Result<HttpResponse> {
    let address = visit.field("module").to_owned();
    let editing::Contents { version, mut files, history } =
        editing::contents(&visit.service.database, visit.caller()?, &address).await?;
    // Exercises first: they are what teachers come for.
    files.sort_by_key(|(path, _)| exercise_at(path).is_none());
    let (files, pager) = visit.select("/module", files, |(path, _)| path.clone());
    let history = history
        .into_iter()
        .map(|editing::Past { id, time, author, changed }| pages::Past { id, time, author, changed })
        .collect();
    visit.page(&pages::ModuleFiles {
        frame: visit.frame(),
        pager,
        sharing: sharing_of(&visit, &address).await?,
        address,
        version,
        files,
        history,
        done: visit.field("done").to_owned(),
    })
}

async fn roll_back(visit: Visit) -> Result<HttpResponse> {
    let (address, version) = (visit.field("module"), visit.id_in("version")?);
    editing::roll_back(&visit.service.database, visit.caller()?, address, version).await?;
    go_to(&visit, "", address, "")
}

async fn ask_title(visit: Visit) -> Result<HttpResponse> {
    visit.caller()?.require(Role::Teacher)?;
    visit.page(&pages::NewModule { frame: visit.frame() })
}

async fn create(visit: Visit) -> Result<HttpResponse> {
    match editing::create(
        &visit.service.database,
        visit.caller()?,
        visit.field("title"),
        language_of(&visit.request).code(),
    )
    .await
    {
        Ok((address, path)) => go_to(&visit, "/file", &address, path),
        Err(error) => ask_title(visit.refuse(error)?).await,
    }
}

async fn edit(visit: Visit) -> Result<HttpResponse> {
    let (address, path) = (visit.field("module").to_owned(), editing::check_path(visit.field("path"))?.to_owned());
    let content = editing::read(&visit.service.database, visit.caller()?, &address, &path).await?;
    visit.page(&pages::Editor {
        frame: visit.frame(),
        sharing: sharing_of(&visit, &address).await?,
        is_exercise: exercise_at(&path).is_some(),
        exists: content.is_some(),
        // After a refusal this is the other person's text, so that saving again replaces it knowingly.
        seen: editing::fingerprint(content.as_deref()),
        content: editable(&content.unwrap_or_default()),
        done: visit.field("done").to_owned(),
        address,
        path,
    })
}

async fn save(visit: Visit) -> Result<HttpResponse> {
    let (address, path, deletes) = (visit.field("module"), visit.field("path"), visit.is_checked("delete"));
    let content = (!deletes).then(|| text_of(&visit).into_bytes());
    match editing::write(&visit.service.database, visit.caller()?, address, path, content, Some(visit.field("seen")))
        .await
    {
        Ok(()) => go_to(&visit, if deletes { "" } else { "/file" }, address, path),
        Err(error) => edit(visit.refuse(error)?).await,
    }
}

/// With no file, it opens the editor on the path.
async fn upload(visit: Visit) -> Result<HttpResponse> {
    let (address, path) = (visit.field("module"), visit.field("path"));
    if !sharing_of(&visit, address).await?.may_change {
        return Err(Error::Forbidden);
    }
    if visit.upload.is_empty() && editing::check_path(path).is_ok() {
        return visit.go_to(&format!("/module/file?{}", input::encode_query(&[("module", address), ("path", path)])));
    }
    match editing::write(&visit.service.database, visit.caller()?, address, path, Some(visit.upload.clone()), None)
        .await
    {
        Ok(()) => go_to(&visit, "", address, ""),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

/// The editor's frame: the draft's page, its error, or what checking it found.
async fn preview(visit: Visit) -> Result<HttpResponse> {
    let content = text_of(&visit);
    let (draft, caller) =
        (Draft { address: visit.field("module"), path: visit.field("path"), content: &content }, visit.caller()?);
    let mut page = pages::Preview { language: language_of(&visit.request), ..pages::Preview::default() };
    if visit.field("check").is_empty() {
        match draft
            .preview(
                &visit.service.modules,
                &visit.service.executor,
                &visit.school,
                caller,
                visit.field("seed").parse().unwrap_or(1),
            )
            .await?
        {
            Ok((shown, exercise)) => {
                let exercise = exercise.unwrap_or_default();
                (page.head, page.body, page.faults) = (shown.head, shown.body, exercise.faults);
                page.expected = exercise
                    .replies
                    .into_iter()
                    .map(|reply| reply.good)
                    .chain(exercise.choices.iter().map(|choice| choice.good.join(", ")))
                    .collect();
            }
            Err(error) => {
                page.line = error.trace().iter().find(|place| place.file == draft.path).map_or(0, |place| place.line);
                page.faults.push(error.to_string());
            }
        }
    } else {
        let findings = draft.check(&visit.service.modules, &visit.service.executor, caller).await?;
        page.draws = Some((findings.draws.into(), findings.answered.into()));
        let described = |fault: crate::content::check::Fault| {
            format!("{} {}", page.language.quote("check-seed", &fault.seed.to_string()), fault.message)
        };
        page.faults = findings.faults.into_iter().map(described).collect();
    }
    let mut response = visit.page(&page)?;
    response.headers_mut().insert(SANDBOX.0, SANDBOX.1.parse().map_err(Error::internal)?);
    Ok(response)
}

async fn export(visit: Visit) -> Result<HttpResponse> {
    let address = visit.field("module");
    let archive = editing::export(&visit.service.database, visit.caller()?, address).await?;
    let name = ContentDisposition::attachment(format!("{}.zip", address.replace('/', "~")));
    Ok(HttpResponse::Ok().content_type("application/zip").insert_header(name).body(archive))
}

async fn show_data(visit: Visit) -> Result<HttpResponse> {
    let address = visit.field("module").to_owned();
    let mut data = stored::list(&visit.service.database, visit.caller()?, &address, visit.listing()).await?;
    let pager = visit.pager("/module/data", &mut data);
    let row = |Datum { path, key, content }| pages::Datum {
        path,
        key,
        seen: editing::fingerprint(Some(&content)),
        text: editable(&content),
    };
    let (data, done) = (data.into_iter().map(row).collect(), visit.field("done").to_owned());
    let sharing = sharing_of(&visit, &address).await?;
    visit.page(&pages::ModuleData { frame: visit.frame(), pager, sharing, address, data, done })
}

async fn change_data(visit: Visit) -> Result<HttpResponse> {
    let (address, key) = (visit.field("module"), visit.values("key").pop().map(str::to_owned));
    let datum = Datum { path: visit.field("path").to_owned(), key, content: text_of(&visit).into_bytes() };
    match stored::change(&visit.service.database, visit.caller()?, address, &datum, visit.field("seen")).await {
        Ok(()) => go_to(&visit, "/data", address, ""),
        Err(error) => show_data(visit.refuse(error)?).await,
    }
}
