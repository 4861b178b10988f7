//! What the operator does to a school: its terms, its export and its erasure.

use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        ids::SchoolId,
        input,
        paging::Listing,
    },
    database::{Database, Transaction},
    operations::backup::{Writer, tables},
    schools::{
        self, audit,
        quotas::{self, Usage},
    },
};

/// What an export leaves out, since it would let its reader in as someone else. Whatever a module
/// made for an attempt may hold that attempt's token, and a job's output new passwords.
const UNEXPORTED_TABLES: [&str; 5] = ["jobs", "sessions", "sign_in_failures", "password_links", "attempt_files"];
const UNEXPORTED_COLUMNS: [&str; 9] =
    ["password_hash", "secret_hash", "password", "secret", "link", "page", "first_page", "state", "previous_state"];

#[derive(serde::Deserialize)]
pub struct Terms {
    pub id: i64,
    pub slug: String,
    pub name: String,
    pub public: bool,
    pub suspended: bool,
    pub most_accounts: i32,
    pub most_mebibytes: i32,
    pub mails_per_hour: i32,
}

pub async fn search(database: &Database, caller: &Caller, listing: Listing<'_>) -> Result<Vec<Terms>> {
    caller.require(Role::Operator)?;
    let mut transaction = database.enter(SchoolId::SITE).await?;
    let query = sqlx::query_as!(
        Terms,
        "SELECT id, slug, name, public, suspended, most_accounts, most_mebibytes, mails_per_hour FROM schools
         WHERE id <> 0 AND strpos(lower(slug || ' ' || name), lower($1)) > 0 ORDER BY slug LIMIT $2 OFFSET $3",
        listing.words,
        Listing::LIMIT,
        listing.offset()
    );
    Ok(query.fetch_all(&mut *transaction).await?)
}

/// Of the caller's school.
pub async fn standing(database: &Database, caller: &Caller) -> Result<(Terms, Usage)> {
    caller.require(Role::Administrator)?;
    measure(&mut database.enter(caller.school).await?).await
}

async fn measure(transaction: &mut Transaction) -> Result<(Terms, Usage)> {
    let terms = sqlx::query_as!(
        Terms,
        "SELECT id, slug, name, public, suspended, most_accounts, most_mebibytes, mails_per_hour FROM schools WHERE id = current_school() AND id <> 0"
    );
    let terms = terms.fetch_optional(&mut **transaction).await?.ok_or_else(Error::not_found)?;
    Ok((terms, quotas::usage(transaction).await?))
}

/// Sets all but the slug.
pub async fn set_terms(database: &Database, caller: &Caller, terms: &Terms) -> Result<()> {
    caller.require(Role::Operator)?;
    let name = input::name("name", &terms.name)?;
    let quotas = [
        ("most_accounts", terms.most_accounts, 1),
        ("most_mebibytes", terms.most_mebibytes, 1),
        ("mails_per_hour", terms.mails_per_hour, 0),
    ];
    if let Some((field, _, least)) = quotas.into_iter().find(|(_, value, least)| value < least) {
        return Err(Error::invalid(field, "error-at-least", least));
    }
    let mut transaction = database.enter(SchoolId::SITE).await?;
    let slug = sqlx::query_scalar!(
        "UPDATE schools SET name = $2, public = $3, suspended = $4, most_accounts = $5, most_mebibytes = $6, mails_per_hour = $7
         WHERE id = $1 AND id <> 0 RETURNING slug",
        terms.id,
        name,
        terms.public,
        terms.suspended,
        terms.most_accounts,
        terms.most_mebibytes,
        terms.mails_per_hour
    );
    let slug = slug.fetch_optional(&mut *transaction).await?.ok_or_else(Error::not_found)?;
    audit::record(&mut transaction, caller, if terms.suspended { "school-suspended" } else { "school-changed" }, &slug)
        .await?;
    Ok(transaction.commit().await?)
}

/// A zip of the caller's school, as it is at one instant: a file for each table, with a JSON object a row.
pub async fn export(database: &Database, caller: &Caller) -> Result<std::fs::File> {
    caller.require(Role::Administrator)?;
    let (terms, _) = standing(database, caller).await?;
    let mut transaction = database.enter_snapshot(caller.school).await?;
    let mut archive = Writer::new(tempfile::tempfile().map_err(Error::internal)?);
    let (_, tables) = tables::list(&mut transaction).await?;
    for table in tables.iter().filter(|table| !UNEXPORTED_TABLES.contains(&&*table.name)) {
        let name = format!("{}.jsonl", table.name);
        (archive, _) = table.save(&mut transaction, &UNEXPORTED_COLUMNS, (archive, &name)).await?;
    }
    audit::record(&mut transaction, caller, "school-exported", &terms.slug).await?;
    transaction.commit().await?;
    Ok(archive.finish()?)
}

/// Deletes the caller's school, which must be suspended. `confirmation` must be its slug.
pub async fn erase(database: &Database, caller: &Caller, confirmation: &str) -> Result<()> {
    caller.require(Role::Operator)?;
    let mut transaction = database.enter(caller.school).await?;
    let (terms, _) = measure(&mut transaction).await?;
    if !terms.suspended {
        return Err(Error::invalid("confirmation", "error-not-suspended", ""));
    }
    if confirmation.trim() != terms.slug {
        return Err(Error::invalid("confirmation", "error-confirmation", &terms.slug));
    }
    schools::delete(&mut transaction, caller.school).await?;
    audit::record(&mut transaction, caller, "school-erased", &terms.slug).await?;
    Ok(transaction.commit().await?)
}
