//! A module's files, versions and data, and the editor.

use actix_web::{
    HttpResponse,
    http::header::ContentDisposition,
    web::{self, ServiceConfig, get, post},
};
use ardoise_admin_ui::pages;
use serde::Deserialize;

use super::{classes::person, files::SANDBOX, forms::Title, visit::Visit};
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

/// What the editor's forms send. Each has only some of these.
#[derive(Deserialize)]
struct FileForm<'a> {
    module: &'a str,
    path: &'a str,
    content: &'a str,
    /// The fingerprint of what the form was filled with.
    seen: &'a str,
    delete: bool,
    check: bool,
    seed: i64,
    /// Sent for a record, and not for a file.
    key: Vec<&'a str>,
}

impl FileForm<'_> {
    /// A form sends its line ends as CRLF.
    fn text(&self) -> String {
        self.content.replace("\r\n", "\n")
    }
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

#[derive(Deserialize)]
struct SharingForm<'a> {
    module: &'a str,
    audience: Option<Audience>,
    /// Sent only by an administrator.
    owner: Vec<&'a str>,
}

async fn share(visit: Visit) -> Result<HttpResponse> {
    let form: SharingForm = visit.form()?;
    let (address, audience, owner) = (form.module, form.audience, form.owner.last().copied());
    match sharing::change(&visit.service.database, visit.caller()?, address, sharing::Change { audience, owner }).await
    {
        Ok(()) => go_to(&visit, "", address, ""),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

async fn copy(visit: Visit) -> Result<HttpResponse> {
    let form: FileForm = visit.form()?;
    match editing::copy(&visit.service.database, visit.caller()?, form.module).await {
        Ok(own) if form.path.is_empty() => go_to(&visit, "", &own, ""),
        Ok(own) => go_to(&visit, "/file", &own, form.path),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

async fn show(visit: Visit) -> Result<HttpResponse> {
    let form: FileForm = visit.form()?;
    let address = form.module.to_owned();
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
        done: visit.done(),
    })
}

#[derive(Deserialize)]
struct VersionForm<'a> {
    module: &'a str,
    version: i64,
}

async fn roll_back(visit: Visit) -> Result<HttpResponse> {
    let form: VersionForm = visit.form()?;
    let (address, version) = (form.module, form.version);
    editing::roll_back(&visit.service.database, visit.caller()?, address, version).await?;
    go_to(&visit, "", address, "")
}

async fn ask_title(visit: Visit) -> Result<HttpResponse> {
    visit.caller()?.require(Role::Teacher)?;
    visit.page(&pages::NewModule { frame: visit.frame() })
}

async fn create(visit: Visit) -> Result<HttpResponse> {
    let form: Title = visit.form()?;
    match editing::create(&visit.service.database, visit.caller()?, form.title, language_of(&visit.request).code())
        .await
    {
        Ok((address, path)) => go_to(&visit, "/file", &address, path),
        Err(error) => ask_title(visit.refuse(error)?).await,
    }
}

async fn edit(visit: Visit) -> Result<HttpResponse> {
    let form: FileForm = visit.form()?;
    let (address, path) = (form.module.to_owned(), editing::check_path(form.path)?.to_owned());
    let content = editing::read(&visit.service.database, visit.caller()?, &address, &path).await?;
    visit.page(&pages::Editor {
        frame: visit.frame(),
        sharing: sharing_of(&visit, &address).await?,
        is_exercise: exercise_at(&path).is_some(),
        exists: content.is_some(),
        // After a refusal this is the other person's text, so that saving again replaces it knowingly.
        seen: editing::fingerprint(content.as_deref()),
        content: editable(&content.unwrap_or_default()),
        done: visit.done(),
        address,
        path,
    })
}

async fn save(visit: Visit) -> Result<HttpResponse> {
    let form: FileForm = visit.form()?;
    let (address, path, deletes) = (form.module, form.path, form.delete);
    let content = (!deletes).then(|| form.text().into_bytes());
    match editing::write(&visit.service.database, visit.caller()?, address, path, content, Some(form.seen)).await {
        Ok(()) => go_to(&visit, if deletes { "" } else { "/file" }, address, path),
        Err(error) => edit(visit.refuse(error)?).await,
    }
}

/// With no file, it opens the editor on the path.
async fn upload(visit: Visit) -> Result<HttpResponse> {
    let form: FileForm = visit.form()?;
    let (address, path) = (form.module, form.path);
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
    let form: FileForm = visit.form()?;
    let content = form.text();
    let (draft, caller) = (Draft { address: form.module, path: form.path, content: &content }, visit.caller()?);
    let mut page = pages::Preview { language: language_of(&visit.request), ..pages::Preview::default() };
    if !form.check {
        match draft
            .preview(
                &visit.service.modules,
                &visit.service.executor,
                &visit.school,
                caller,
                form.seed.try_into().unwrap_or(1),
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
    let form: FileForm = visit.form()?;
    let address = form.module;
    let archive = editing::export(&visit.service.database, visit.caller()?, address).await?;
    let name = ContentDisposition::attachment(format!("{}.zip", address.replace('/', "~")));
    Ok(HttpResponse::Ok().content_type("application/zip").insert_header(name).body(archive))
}

async fn show_data(visit: Visit) -> Result<HttpResponse> {
    let form: FileForm = visit.form()?;
    let address = form.module.to_owned();
    let mut data = stored::list(&visit.service.database, visit.caller()?, &address, visit.listing()).await?;
    let pager = visit.pager("/module/data", &mut data);
    let row = |Datum { path, key, content }| pages::Datum {
        path,
        key,
        seen: editing::fingerprint(Some(&content)),
        text: editable(&content),
    };
    let (data, done) = (data.into_iter().map(row).collect(), visit.done());
    let sharing = sharing_of(&visit, &address).await?;
    visit.page(&pages::ModuleData { frame: visit.frame(), pager, sharing, address, data, done })
}

async fn change_data(visit: Visit) -> Result<HttpResponse> {
    let form: FileForm = visit.form()?;
    let (address, key) = (form.module, form.key.last().map(|key| (*key).to_owned()));
    let datum = Datum { path: form.path.to_owned(), key, content: form.text().into_bytes() };
    match stored::change(&visit.service.database, visit.caller()?, address, &datum, form.seen).await {
        Ok(()) => go_to(&visit, "/data", address, ""),
        Err(error) => show_data(visit.refuse(error)?).await,
    }
}
