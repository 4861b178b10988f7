//! `adm/raw`, the protocol that Moodle's mod_wims, wims-lti and wimsapi speak to WIMS.
//!
//! Clients match some of the error messages word for word.

mod classes;
mod exams;
mod exercises;
mod job;
mod scores;
mod server;
mod sheets;
mod table;
mod users;
mod wire;

use actix_web::HttpResponse;
use serde_json::json;

use self::job::{Job, Reply, refused};
pub use self::wire::parse_request;
use crate::{
    base::error::{Error, Result},
    database::Database,
    platforms::{
        self, connections,
        wims::{Fields, field},
    },
    schools::{School, accounts::Passwords},
};

/// The parameters that a reply repeats, and under which name.
const ECHOES: [(&str, &str); 5] = [
    ("qclass", "qclass"),
    ("qclass", "query_class"),
    ("quser", "query_user"),
    ("qsheet", "query_sheet"),
    ("qexam", "query_exam"),
];

/// Failures too have the status 200, as the clients expect.
pub async fn answer(
    database: &Database,
    passwords: &Passwords,
    school: &School,
    origin: &str,
    parameters: Fields,
) -> HttpResponse {
    let caller = platforms::platform(school.id, Some(format!("adm/raw: {}", field(&parameters, "ident").trim())));
    let job = Job { database, passwords, school, caller, origin, parameters };
    let (code, name) = (job.get("code"), job.get("job"));
    let failure = |message: String| wire::json(&json!({ "status": "ERROR", "code": code, "message": message }));
    match Box::pin(run(&job)).await {
        Ok(Reply::File(content)) => HttpResponse::Ok().content_type("application/octet-stream").body(content),
        Ok(Reply::Redirect(address)) => HttpResponse::SeeOther().insert_header(("location", address)).finish(),
        Ok(Reply::Json(mut reply)) => {
            (reply["status"], reply["code"], reply["job"]) = ("OK".into(), code.into(), name.into());
            if reply["message"].is_null() {
                reply["message"] = format!("{name} done").into();
            }
            for (parameter, echo) in ECHOES {
                if let Some(value) = job.parameters.get(parameter).filter(|_| reply[echo].is_null()) {
                    reply[echo] = value.as_str().into();
                }
            }
            wire::json(&reply)
        }
        Err(error @ (Error::Database(_) | Error::Internal(_))) => {
            error.log(&format!("adm/raw {name}"));
            failure("the server failed; its log says why".to_owned())
        }
        Err(refusal) => failure(refusal.to_string()),
    }
}

async fn run(job: &Job<'_>) -> Result<Reply> {
    if job.get("code").is_empty() {
        return Err(refused("random code not defined"));
    }
    if !connections::accepts(job.database, job.school.id, job.get("ident"), field(&job.parameters, "passwd")).await? {
        return Err(refused("Identification Failure : bad login/pwd"));
    }
    let reply = match job.get("job") {
        "checkident" => json!({ "message": "Connection accepted" }),
        "gettime" => server::time(job),
        "getinfoserver" => server::information(job),
        "getmodule" => server::module(job).await?,
        "listmodules" => server::modules(job).await?,

        "addclass" => classes::add(job).await?,
        "checkclass" => job.class().await.map(|_| json!({}))?,
        "getclass" => classes::get(job).await?,
        "modclass" => classes::modify(job).await?,
        "delclass" => classes::delete(job).await?,
        "copyclass" => classes::copy(job).await?,
        "cleanclass" => classes::clean(job).await?,
        "listclasses" => classes::list(job, None).await?,
        "getclassesuser" => classes::list(job, Some(job.get("quser"))).await?,
        "repairclass" => classes::check(job).await?,
        "getclassmodif" => classes::modified(job).await?,
        "getclasstgz" => return classes::archive(job).await.map(Reply::File),
        "getclassfile" => return classes::file(job).await.map(Reply::File),
        // WIMS puts expired classes away, and Moodle asks for them back. Here a class stays until it is deleted.
        "listclassbackups" => json!({ "total": 0, "restorable": {} }),
        "restoreclassbackup" => return Err(refused("no backup found: this server does not put classes away")),

        "adduser" => users::add(job).await?,
        "checkuser" => job.user(&job.class().await?).await.map(|_| json!({}))?,
        "getuser" => users::get(job).await?,
        "moduser" => users::modify(job).await?,
        "deluser" => users::delete(job).await?,
        "recuser" => users::recover(job).await?,
        "authuser" => users::sign_in(job).await?,
        "lightpopup" => return users::popup(job).await.map(Reply::Redirect),
        "putcsv" => table::load(job).await?,

        "addsheet" => sheets::add(job).await?,
        "checksheet" => job.course().await?.sheet(job).map(|_| json!({}))?,
        "listsheets" => sheets::list(job, false).await?,
        "getsheet" => sheets::get(job).await?,
        "modsheet" => sheets::modify(job).await?,
        "delsheet" => sheets::delete(job).await?,
        "putexo" => sheets::put_exercise(job).await?,
        "getexo" | "getexosheet" => sheets::get_exercise(job).await?,

        "addexo" => exercises::add(job).await?,
        "testexo" => exercises::test(job)?,
        "buildexos" => exercises::build(job).await?,
        "delexo" => exercises::delete(job).await?,
        "listexos" => exercises::list(job).await?,
        "getexofile" => return exercises::source(job).await.map(Reply::File),
        "sharecontent" => exercises::share(job).await?,
        "movexo" => exercises::transfer(job, false).await?,
        "movexos" => exercises::transfer(job, true).await?,

        "addexam" => exams::add(job).await?,
        "checkexam" => job.course().await?.exam(job).map(|_| json!({}))?,
        "listexams" => sheets::list(job, true).await?,
        "getexam" => exams::get(job).await?,
        "modexam" => exams::modify(job).await?,
        "delexam" => exams::delete(job).await?,
        "linkexo" => exams::link(job, false).await?,
        "linksheet" => exams::link(job, true).await?,
        "listlinks" => exams::links(job).await?,

        "getsheetscores" => scores::of_sheet(job).await?,
        "getsheetstats" => scores::statistics(job).await?,
        "getexamscores" => scores::of_exam(job).await?,
        "getscore" => scores::of_user(job).await?,
        "getlog" => scores::log(job, false).await?,
        "getexamlog" => scores::log(job, true).await?,
        "getcsv" => return table::write(job).await.map(Reply::File),
        _ => return Err(refused("wrong request: no job")),
    };
    Ok(Reply::Json(reply))
}
