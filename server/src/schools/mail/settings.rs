//! How mail leaves the site, which only the operator sets, and how each school signs it.

use super::optional_address;
use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        ids::SchoolId,
        input,
    },
    database::{self, Database, Transaction},
    jobs::{self, Kind},
    schools::audit,
};

pub const SECURITIES: [&str; 3] = ["starttls", "tls", "none"];

#[derive(serde::Deserialize)]
pub struct Settings {
    pub sender_name: String,
    /// For the site, the sender. For a school, where replies go.
    pub address: String,
    pub host: String,
    pub port: i32,
    pub security: String,
    pub username: String,
    pub password: String,
    pub site_url: String,
}

impl Default for Settings {
    fn default() -> Self {
        let [sender_name, address, host, username, password, site_url] = Default::default();
        Self { sender_name, address, host, port: 587, security: SECURITIES[0].to_owned(), username, password, site_url }
    }
}

pub(super) async fn load(transaction: &mut Transaction) -> Result<Settings> {
    let query = sqlx::query_as!(
        Settings,
        "SELECT sender_name, address, host, port, security, username, password, site_url FROM mail_settings"
    );
    Ok(query.fetch_optional(&mut **transaction).await?.unwrap_or_default())
}

/// The caller's own settings, less the password, and whether the site can send at all.
pub async fn show(database: &Database, caller: &Caller) -> Result<(Settings, bool)> {
    caller.require(Role::Administrator)?;
    let is_set_up = !load(&mut database.enter(SchoolId::SITE).await?).await?.host.is_empty();
    Ok((Settings { password: String::new(), ..load(&mut database.enter(caller.school).await?).await? }, is_set_up))
}

fn check_server(settings: &Settings) -> Result<()> {
    let is_host_character = |c: char| c.is_ascii_alphanumeric() || ".-:_".contains(c);
    let after_scheme = settings.site_url.strip_prefix("https://").or(settings.site_url.strip_prefix("http://"));
    let fault = match () {
        () if settings.host.is_empty() => return Ok(()),
        () if !settings.host.chars().all(is_host_character) => ("host", "error-host"),
        () if !(1..=65535).contains(&settings.port) => ("port", "error-port"),
        () if !SECURITIES.contains(&&*settings.security) => ("", "error-required"),
        () if settings.security == "none" && !settings.username.is_empty() => ("username", "error-clear-password"),
        () if settings.address.is_empty() => ("address", "error-required"),
        () if after_scheme.is_none_or(|rest| rest.is_empty() || rest.contains(|c: char| !c.is_ascii_graphic())) => {
            ("site_url", "error-url")
        }
        () => return Ok(()),
    };
    Err(Error::invalid(fault.0, fault.1, ""))
}

/// An empty password keeps the stored one, unless the server or the user changes.
pub async fn save(database: &Database, caller: &Caller, settings: Settings) -> Result<()> {
    caller.require(Role::Administrator)?;
    let sender_name = input::optional_line("sender_name", &settings.sender_name, input::LONGEST_NAME)?.to_owned();
    let address = optional_address("address", &settings.address)?.to_owned();
    let has_server = caller.school == SchoolId::SITE && !settings.host.is_empty();
    let settings = Settings { sender_name, address, ..if has_server { settings } else { Settings::default() } };
    check_server(&settings)?;
    let mut transaction = database.enter(caller.school).await?;
    sqlx::query!(
        "INSERT INTO mail_settings AS old (sender_name, address, host, port, security, username, password, site_url)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8)
         ON CONFLICT (school_id) DO UPDATE
         SET sender_name = $1, address = $2, host = $3, port = $4, security = $5, username = $6, site_url = $8,
             password = CASE WHEN $7 = '' AND (old.host, old.username) = ($3, $6) THEN old.password ELSE $7 END",
        settings.sender_name,
        settings.address,
        settings.host,
        settings.port,
        settings.security,
        settings.username,
        settings.password,
        settings.site_url.trim_end_matches('/')
    )
    .execute(&mut *transaction)
    .await?;
    audit::record(&mut transaction, caller, "mail-settings", &settings.host).await?;
    if has_server {
        let waiting = sqlx::query_scalar!("SELECT DISTINCT school_id FROM outbox WHERE status = 'waiting'");
        for school in waiting.fetch_all(&mut *transaction).await? {
            database::switch_school(&mut transaction, SchoolId(school)).await?;
            jobs::hasten(&mut transaction, Kind::Mail).await?;
        }
    }
    Ok(transaction.commit().await?)
}
