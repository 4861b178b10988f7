//! Indexing the modules that an earlier release stored.

use crate::{
    base::{
        error::{Error, Result},
        ids::SchoolId,
    },
    content::catalog::versions,
    database::{Database, Transaction},
};

/// The address and version of a module that is not in the index.
pub async fn next(transaction: &mut Transaction) -> Result<Option<(String, i64)>> {
    let query = sqlx::query!(
        "SELECT address, version_id FROM modules WHERE playable
         AND NOT EXISTS (SELECT FROM search_listings WHERE module_id = modules.id AND version_id = modules.version_id)
         LIMIT 1"
    );
    Ok(query.fetch_optional(&mut **transaction).await?.map(|row| (row.address, row.version_id)))
}

/// Indexes one module. False if none was waiting.
pub async fn index_next(database: &Database, school: SchoolId) -> Result<bool> {
    let mut transaction = database.enter(school).await?;
    let Some((address, version)) = next(&mut transaction).await? else { return Ok(false) };
    let files = sqlx::query!(
        "SELECT path, content FROM version_files JOIN blobs USING (digest)
         WHERE version_id = $1 AND path ~ '^(src/|def/|INDEX$)'",
        version
    );
    let files = files.fetch_all(&mut *transaction).await?.into_iter().map(|file| (file.path, file.content)).collect();
    transaction.commit().await?;
    let read = tokio::task::spawn_blocking(move || (versions::listing_of(&address, &files), address));
    let (listing, address) = read.await.map_err(Error::internal)?;
    let mut transaction = database.enter(school).await?;
    versions::take_turn(&mut transaction).await?;
    listing.store(&mut transaction, &address, version).await?;
    transaction.commit().await?;
    Ok(true)
}
