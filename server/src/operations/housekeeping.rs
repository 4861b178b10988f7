//! Deletes what has expired. Every replica may do it, at any time.

use std::time::Duration;

use crate::{
    base::{error::Result, ids::SchoolId},
    content::catalog::faults,
    database::Database,
    jobs::tasks,
    platforms,
    schools::{self, accounts::sessions, mail},
    teaching::attempts,
};

const PERIOD: Duration = Duration::from_secs(3600);

pub async fn run_for_ever(database: Database) {
    loop {
        let schools = schools::every_id(&database).await.inspect_err(|error| error.log("housekeeping"));
        for school in schools.unwrap_or_default() {
            if let Err(error) = sweep(&database, school).await {
                tracing::warn!(school = school.0, %error, "expired rows were not deleted");
            }
        }
        tokio::time::sleep(PERIOD).await;
    }
}

async fn sweep(database: &Database, school: SchoolId) -> Result<()> {
    let mut transaction = database.enter(school).await?;
    sessions::delete_expired(&mut transaction).await?;
    attempts::delete_expired(&mut transaction).await?;
    mail::delete_expired(&mut transaction).await?;
    platforms::delete_expired(&mut transaction).await?;
    tasks::delete_expired(&mut transaction).await?;
    // An upgrade or an older backup brings modules that no job has checked.
    faults::schedule(&mut transaction).await?;
    Ok(transaction.commit().await?)
}
