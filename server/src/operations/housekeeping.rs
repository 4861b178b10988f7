//! Deletes what has expired. Every replica may do it, at any time.

use std::time::Duration;

use crate::{
    base::error::Result,
    database::Database,
    schools::{self, accounts::sessions, mail},
    teaching::attempts,
};

const PERIOD: Duration = Duration::from_secs(3600);

pub async fn run_for_ever(database: Database) {
    loop {
        if let Err(error) = sweep(&database).await {
            tracing::warn!(%error, "expired rows were not deleted");
        }
        tokio::time::sleep(PERIOD).await;
    }
}

async fn sweep(database: &Database) -> Result<()> {
    for school in schools::every_id(database).await? {
        let mut transaction = database.enter(school).await?;
        sessions::delete_expired(&mut transaction).await?;
        attempts::delete_expired(&mut transaction).await?;
        mail::delete_expired(&mut transaction).await?;
        crate::platforms::delete_expired(&mut transaction).await?;
        transaction.commit().await?;
    }
    Ok(())
}
