//! Looking at and mending what a module's scripts have stored: written files and name-value records.

use super::catalog::editing;
use crate::{
    base::{
        caller::Caller,
        error::{Error, Result},
        paging::Listing,
    },
    database::{Database, Transaction},
    schools::audit,
};

/// The engine writes an empty file here for each database that it keeps as records.
pub const DATABASE_MARKS: &str = ".ardoise/database/";

/// A written file, or one record of a database.
pub struct Datum {
    pub path: String,
    /// `None` for a file.
    pub key: Option<String>,
    pub content: Vec<u8>,
}

pub async fn list(database: &Database, caller: &Caller, address: &str, listing: Listing<'_>) -> Result<Vec<Datum>> {
    let (mut transaction, _) = editing::open(database, caller, address).await?;
    let query = sqlx::query_as!(
        Datum,
        r#"SELECT path AS "path!", key, content AS "content!"
           FROM (SELECT module_id, path, NULL AS key, content FROM written_files
                 UNION ALL SELECT module_id, database, key, lines FROM records) AS data
           WHERE module_id = (SELECT id FROM modules WHERE address = $1) AND strpos(lower(concat(path, ' ', key)), lower($2)) > 0
           ORDER BY path, key LIMIT $3 OFFSET $4"#,
        address,
        listing.words,
        Listing::LIMIT,
        listing.offset()
    );
    Ok(query.fetch_all(&mut *transaction).await?)
}

/// Has requests in progress run again, on what is stored now. Gives the module's id.
async fn revise(transaction: &mut Transaction, address: &str) -> Result<i64> {
    let query =
        sqlx::query_scalar!("UPDATE modules SET revision = revision + 1 WHERE address = $1 RETURNING id", address);
    Ok(query.fetch_one(&mut **transaction).await?)
}

/// Replaces what exists, or deletes it if the content is empty. `seen` is the fingerprint of what it held.
pub async fn change(database: &Database, caller: &Caller, address: &str, datum: &Datum, seen: &str) -> Result<()> {
    let mut transaction = editing::open_to_change(database, caller, address).await?;
    let (module, Datum { path, key, content }) = (revise(&mut transaction, address).await?, datum);
    let changed = match key {
        None => sqlx::query!(
            "UPDATE written_files SET content = $3 WHERE module_id = $1 AND path = $2 AND encode(sha256(content), 'hex') = $4",
            module,
            path,
            content,
            seen
        ),
        Some(key) => sqlx::query!(
            "UPDATE records SET lines = $3, size = size - length(lines) + length($3::bytea)
             WHERE module_id = $1 AND database = $2 AND encode(sha256(lines), 'hex') = $4 AND key = $5",
            module,
            path,
            content,
            seen,
            key
        ),
    };
    if changed.execute(&mut *transaction).await?.rows_affected() == 0 {
        return Err(Error::invalid("", "error-file-changed", ""));
    }
    sqlx::query!(
        "WITH files AS (DELETE FROM written_files WHERE module_id = $1 AND path = $2 AND content = ''),
              emptied AS (DELETE FROM records WHERE module_id = $1 AND lines = '')
         UPDATE modules SET record_bytes = (SELECT coalesce(sum(size), 0) FROM records WHERE module_id = $1 AND lines <> '') WHERE id = $1",
        module,
        path
    )
    .execute(&mut *transaction)
    .await?;
    audit::record(&mut transaction, caller, "data-changed", &format!("{address}: {path}")).await?;
    Ok(transaction.commit().await?)
}

/// Creates or replaces a record, as a script would.
pub async fn put_record(
    database: &Database,
    caller: &Caller,
    address: &str,
    path: &str,
    key: &str,
    lines: &str,
) -> Result<()> {
    let (mut changes, record) = (
        crate::content::name_value::Changes::default(),
        ardoise_engine::host::Record { key: key.to_owned(), lines: format!("{}\n", lines.trim_end_matches('\n')) },
    );
    changes
        .put(editing::check_path(path)?, vec![record])
        .map_err(|fault| Error::invalid("key", "error-verbatim", fault))?;
    let mut transaction = editing::open_to_change(database, caller, address).await?;
    let module = revise(&mut transaction, address).await?;
    let mark = sqlx::query!(
        "SELECT path FROM written_files WHERE module_id = $1 AND path = $2",
        module,
        format!("{DATABASE_MARKS}{path}")
    );
    mark.fetch_optional(&mut *transaction).await?.ok_or_else(|| Error::missing("error-no-records", path))?;
    changes.save(&mut transaction, module).await?;
    audit::record(&mut transaction, caller, "data-changed", &format!("{address}: {path}")).await?;
    Ok(transaction.commit().await?)
}

/// Deletes a record, or without a key a written file, whatever it holds.
pub async fn delete(
    database: &Database,
    caller: &Caller,
    address: &str,
    path: String,
    key: Option<String>,
) -> Result<()> {
    let mut transaction = editing::open_to_change(database, caller, address).await?;
    let content = sqlx::query_scalar!(
        "SELECT content FROM modules JOIN written_files ON module_id = id WHERE address = $1 AND path = $2 AND $3::text IS NULL
         UNION ALL SELECT lines FROM modules JOIN records ON module_id = id WHERE address = $1 AND database = $2 AND key = $3",
        address,
        path,
        key
    );
    let content = content.fetch_optional(&mut *transaction).await?.flatten().ok_or_else(Error::not_found)?;
    drop(transaction);
    change(database, caller, address, &Datum { path, key, content: Vec::new() }, &editing::fingerprint(Some(&content)))
        .await
}
