//! The jobs on users.

use serde_json::{Value, json};

use super::job::{Job, refused};
use crate::{
    base::{error::Result, input},
    platforms::{
        passes::Pass,
        wims::{
            Fields,
            class::WimsClass,
            field,
            users::{self, NewUser, SUPERVISOR, WimsUser},
        },
    },
    teaching::classes::members,
};

pub async fn add(job: &Job<'_>) -> Result<Value> {
    let login = plain_login(job.get("quser"));
    create(job, &job.class_to_change().await?, &login, &job.data("data1")).await?;
    Ok(json!({ "user_id": login }))
}

pub fn plain_login(sent: &str) -> String {
    sent.replace(|c: char| !c.is_ascii_alphanumeric(), "")
}

pub async fn create(job: &Job<'_>, class: &WimsClass, login: &str, data: &Fields) -> Result<()> {
    if login == SUPERVISOR || !(4..=24).contains(&login.len()) {
        return Err(refused("login name must not be supervisor, shorter than 4 characters or longer than 24"));
    }
    match job.user_named(class, login).await? {
        Some(user) if user.is_trashed => return Err(refused("Deleted user found. Use Recuser instead.")),
        Some(_) => return Err(refused(format!("user already exists in this class ({})", class.number))),
        None => {}
    }
    if field(data, "lastname").is_empty() || field(data, "password").is_empty() {
        return Err(refused("missing data: lastname and password are required"));
    }
    let password_hash = job.passwords.hash_foreign(field(data, "password")).await?;
    let mut transaction = job.begin().await?;
    users::insert(&mut transaction, class, NewUser { login, fields: data, password_hash, signs_in: false }).await?;
    Ok(transaction.commit().await?)
}

pub async fn get(job: &Job<'_>) -> Result<Value> {
    let user = job.user(&job.class().await?).await?;
    let mut reply = job.chosen(json!(user.describe()));
    if job.options().contains(&"password") {
        // wimsapi needs the key, and sends the value back in `moduser`, where an empty one changes nothing.
        reply["password"] = "".into();
    }
    reply["queryuser"] = user.login.into();
    Ok(reply)
}

pub async fn modify(job: &Job<'_>) -> Result<Value> {
    match change(job, job.user(&job.class_to_change().await?).await?, &job.data("data1")).await? {
        0 => Err(refused("nothing done")),
        changes => Ok(json!({ "nb_modifs": changes.to_string() })),
    }
}

/// Returns how many fields changed.
pub async fn change(job: &Job<'_>, user: WimsUser, data: &Fields) -> Result<usize> {
    let password_hash = match data.get("password").filter(|password| !password.is_empty()) {
        Some(password) => Some(job.passwords.hash_foreign(password).await?),
        None => None,
    };
    let changed = user.describe().iter().filter(|(name, old)| data.get(*name).is_some_and(|new| new != *old)).count();
    let mut transaction = job.begin().await?;
    user.change(&mut transaction, data, password_hash.as_deref()).await?;
    transaction.commit().await?;
    Ok(changed + usize::from(password_hash.is_some()))
}

pub async fn delete(job: &Job<'_>) -> Result<Value> {
    let (class, from_trash) = (job.class_to_change().await?, job.options().contains(&"del_from_trash"));
    let user = job.user_named(&class, job.get("quser")).await?;
    let user =
        user.filter(|user| user.is_trashed == from_trash && user.login != SUPERVISOR).ok_or_else(|| job.no_user())?;
    if from_trash {
        user.erase(job.database, &job.caller, class.id).await?;
    } else {
        members::remove(job.database, &job.caller, class.id, user.account).await?;
    }
    Ok(json!({ "quser": user.login }))
}

pub async fn recover(job: &Job<'_>) -> Result<Value> {
    let class = job.class_to_change().await?;
    let user = job.user_named(&class, job.get("quser")).await?.ok_or_else(|| job.no_user())?;
    let mut transaction = job.begin().await?;
    members::add(&mut transaction, class.id, user.account, user.login == SUPERVISOR).await?;
    transaction.commit().await?;
    Ok(json!({ "quser": user.login }))
}

pub async fn sign_in(job: &Job<'_>) -> Result<Value> {
    let class = job.class().await?;
    let (user, password) = (job.user(&class).await?, job.get("qpasswd"));
    if !password.is_empty() && !job.passwords.verify(password, Some(user.password_hash)).await? {
        return Err(refused("bad password"));
    }
    let pass = Pass { account: user.account, class: class.id, ..Pass::default() };
    let (session, address) = pass.link(job.database, job.school, job.origin).await?;
    Ok(json!({
        "home_url": address,
        "wims_session": session,
        "user": user.login,
        "class_id": class.number,
        "remote_addr": job.get("data1"),
    }))
}

/// The address at which the user gets a module. Following it signs them in.
pub async fn popup(job: &Job<'_>) -> Result<String> {
    let class = job.class().await?;
    let pass = Pass { account: job.user(&class).await?.account, class: class.id, ..Pass::default() };
    let (module, settings) = job.get("emod").split_once('&').unwrap_or((job.get("emod"), job.get("parm")));
    let mut request =
        vec![("module".to_owned(), class.module_address(module).to_owned()), ("cmd".to_owned(), "new".to_owned())];
    request.extend(input::parse_query(settings.as_bytes())?);
    Ok(format!("{}&{}", pass.link(job.database, job.school, job.origin).await?.1, input::encode_query(&request)))
}
