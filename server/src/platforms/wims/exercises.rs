//! A class's own exercises, which are the sources of one module.

use super::{class::WimsClass, field};
use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
    },
    content::catalog::{
        editing::{self, Files},
        versions::{self, Version},
    },
    database::{Database, Transaction},
};

/// Its files under `src/`.
pub async fn sources(transaction: &mut Transaction, class: &WimsClass) -> Result<Files> {
    let mut files = match editing::current_version(transaction, &class.module).await {
        Ok(version) => editing::files_of(transaction, version).await?,
        Err(Error::NotFound(_)) => Files::new(),
        Err(error) => return Err(error),
    };
    files.retain(|path, _| path.starts_with("src/"));
    Ok(files)
}

/// Begins a transaction during which no module changes, so that sources can be read and then replaced.
pub async fn begin_change(database: &Database, caller: &Caller) -> Result<Transaction> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(caller.school).await?;
    versions::take_turn(&mut transaction).await?;
    Ok(transaction)
}

/// Replaces them all, in a transaction from [`begin_change`].
pub async fn publish(
    transaction: &mut Transaction,
    caller: &Caller,
    class: &WimsClass,
    title: &str,
    mut files: Files,
) -> Result<()> {
    // An exercise finds its pictures beside `src`, and WIMS saves them inside it.
    let pictures = files.iter().filter(|(path, _)| path.starts_with("src/images/"));
    let pictures = Vec::from_iter(pictures.map(|(path, content)| (path.replacen("src/", "", 1), content.clone())));
    files.extend(pictures);
    let category = if files.keys().any(|path| path.ends_with(".oef")) { "exercise, oef" } else { "datamodule" };
    let index = format!("title={title}\nlanguage={}\ncategory={category}\nscoring=yes\n", field(&class.fields, "lang"));
    files.insert("INDEX".to_owned(), index.into_bytes());
    versions::publish_in(transaction, caller, &Version::prepare(&class.module, files).await?).await?;
    give_to_teacher(transaction, class, &class.module).await
}

/// Makes the class's first teacher the owner of one of its modules, unless it has one.
pub async fn give_to_teacher(transaction: &mut Transaction, class: &WimsClass, address: &str) -> Result<()> {
    sqlx::query!(
        "UPDATE modules SET owner_id = (SELECT min(account_id) FROM members WHERE class_id = $2 AND teaches)
         WHERE address = $1 AND owner_id IS NULL",
        address,
        class.id
    )
    .execute(&mut **transaction)
    .await?;
    Ok(())
}

/// Holds the address of a module that the school lacks, so that sheets can name it until it is imported.
pub async fn reserve(database: &Database, caller: &Caller, address: &str) -> Result<()> {
    let files = [("INDEX".to_owned(), b"category=datamodule\n".to_vec())].into();
    versions::publish(database, caller, &Version::prepare(address, files).await?).await.map(drop)
}
