//! The way into PostgreSQL.
//!
//! Queries run inside [`Database::enter`], where row-level security limits every table to one
//! school and `school_id` defaults to it. That is why queries do not name the school.

mod cluster;

use std::time::Duration;

use anyhow::anyhow;
use sqlx::{
    AssertSqlSafe, ConnectOptions, Connection, PgPool, Postgres,
    postgres::{PgConnectOptions, PgPoolOptions},
};

pub use self::cluster::Cluster;
use crate::schools::SchoolId;

const CONNECTIONS: u32 = 16;
const PATIENCE: Duration = Duration::from_secs(5);

pub type Transaction = sqlx::Transaction<'static, Postgres>;

#[derive(Clone)]
pub struct Database(PgPool);

impl Database {
    /// Connects, and brings the schema up to date.
    pub async fn open(options: PgConnectOptions) -> anyhow::Result<Self> {
        // PgBouncer refuses this start-up parameter, and the default is exact since PostgreSQL 12.
        let options = options.extra_float_digits(None).application_name("ardoise").disable_statement_logging();
        let mut connection =
            options.connect().await.map_err(|error| anyhow!("cannot connect to PostgreSQL: {error}"))?;
        migrate(&mut connection).await.map_err(|error| anyhow!("cannot migrate the database: {error}"))?;
        connection.close().await?;
        let pool = PgPoolOptions::new().max_connections(CONNECTIONS).acquire_timeout(PATIENCE);
        // Testing a connection costs a round trip, so only those that have sat idle are tested.
        let pool = pool.test_before_acquire(false).before_acquire(|connection, state| {
            Box::pin(async move { Ok(state.idle_for < Duration::from_millis(500) || connection.ping().await.is_ok()) })
        });
        Ok(Self(pool.connect_lazy_with(options)))
    }

    /// Begins a transaction that sees one school only.
    pub async fn enter(&self, school: SchoolId) -> sqlx::Result<Transaction> {
        self.0.begin_with(AssertSqlSafe(format!("BEGIN; SELECT enter_school({})", school.0))).await
    }

    /// Like [`enter`](Self::enter), and every query sees the school as it was at the start.
    pub async fn enter_snapshot(&self, school: SchoolId) -> sqlx::Result<Transaction> {
        let start = format!("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT enter_school({})", school.0);
        self.0.begin_with(AssertSqlSafe(start)).await
    }

    /// For a lone call to an SQL function that calls `enter_school` itself, saving two round trips.
    pub fn self_scoped(&self) -> &PgPool {
        &self.0
    }

    pub async fn close(&self) {
        self.0.close().await;
    }

    pub async fn is_reachable(&self) -> bool {
        sqlx::raw_sql("SELECT 1").execute(&self.0).await.is_ok()
    }
}

/// sqlx's own lock belongs to the session, which a pooler does not keep. This one belongs to a transaction.
async fn migrate(connection: &mut sqlx::PgConnection) -> anyhow::Result<()> {
    let mut migrator = sqlx::migrate!();
    migrator.set_locking(false);
    let mut transaction = connection.begin().await?;
    sqlx::raw_sql("SELECT pg_advisory_xact_lock(hashtext('ardoise migrations'))").execute(&mut *transaction).await?;
    migrator.run(&mut *transaction).await?;
    Ok(transaction.commit().await?)
}
