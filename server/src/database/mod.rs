//! The way into PostgreSQL.
//!
//! Queries run inside [`Database::enter`], where row-level security limits every table to one
//! school and `school_id` defaults to it. That is why queries do not name the school.

mod cluster;
mod lifeline;
mod pooler;
mod postgres;
pub mod schema;
pub mod statistics;
mod trace;

use std::time::Duration;

use anyhow::{Context, anyhow};
use sqlx::{
    AssertSqlSafe, ConnectOptions, Connection, PgConnection, PgPool, Postgres,
    postgres::{PgConnectOptions, PgPoolOptions},
};
use tokio::time::timeout;

pub use self::{cluster::Cluster, pooler::Autocommit, trace::TracedRun};
use crate::base::{ids::SchoolId, workers};

pub const OLDEST_POSTGRES: u32 = 15;
const CONNECTIONS_PER_CORE: usize = 4;
const FEWEST_CONNECTIONS: usize = 8;
const MOST_CONNECTIONS: usize = 16;
const PATIENCE: Duration = Duration::from_secs(5);
const FIRST_PATIENCE: Duration = Duration::from_secs(30);

pub type Transaction = sqlx::Transaction<'static, Postgres>;

#[derive(Clone)]
pub struct Database {
    pool: PgPool,
    has_pooler: bool,
}

impl Database {
    /// Connects, and brings the schema up to date.
    pub async fn open(options: PgConnectOptions) -> anyhow::Result<Self> {
        let (database, mut connection) = Self::connect(options).await?;
        schema::migrate(&mut connection).await.map_err(|error| anyhow!("cannot migrate the database: {error}"))?;
        connection.close().await?;
        Ok(database)
    }

    /// Changes nothing. Also gives the first connection, which is outside the pool and keeps no statement.
    pub async fn connect(options: PgConnectOptions) -> anyhow::Result<(Self, PgConnection)> {
        // PgBouncer refuses this start-up parameter, and the default is exact since PostgreSQL 12.
        let options = options.extra_float_digits(None).application_name("ardoise").disable_statement_logging();
        let uncached = options.clone().statement_cache_capacity(0);
        let greeting = async {
            let mut connection = uncached.connect().await?;
            pooler::stands_before(&mut connection).await.map(|has_pooler| (connection, has_pooler))
        };
        let greeting = timeout(FIRST_PATIENCE, greeting).await.context("PostgreSQL does not answer")?;
        let (connection, has_pooler) = greeting.map_err(|error| anyhow!("cannot connect to PostgreSQL: {error}"))?;
        // Each one plans every query for itself, so more than the cores can use only slow a rush.
        let connections = (CONNECTIONS_PER_CORE * workers::cores()).clamp(FEWEST_CONNECTIONS, MOST_CONNECTIONS);
        let pool = PgPoolOptions::new().max_connections(connections as u32).acquire_timeout(PATIENCE);
        // sqlx would log each slow wait, which in a rush is every one.
        let pool = pool.acquire_slow_threshold(Duration::MAX);
        // Testing a connection costs a round trip, so only those that have sat idle are tested.
        let pool = pool.test_before_acquire(false).before_acquire(|connection, state| {
            Box::pin(async move { Ok(state.idle_for < Duration::from_millis(500) || connection.ping().await.is_ok()) })
        });
        // A connection would otherwise keep room for the largest message that it ever carried.
        let pool = pool.after_release(|connection, _| {
            connection.shrink_buffers();
            Box::pin(async { Ok(true) })
        });
        let pool = if has_pooler {
            pool.after_connect(|connection, _| Box::pin(pooler::learn_types(connection))).connect_lazy_with(uncached)
        } else {
            pool.connect_lazy_with(options)
        };
        Ok((Self { pool, has_pooler }, connection))
    }

    /// Begins a transaction that sees one school only.
    pub async fn enter(&self, school: SchoolId) -> sqlx::Result<Transaction> {
        let start = format!("BEGIN; SELECT enter_school({}){}", school.0, trace::statement(school));
        self.pool.begin_with(AssertSqlSafe(start)).await
    }

    /// Like [`enter`](Self::enter), and every query sees the school as it was at the start.
    pub async fn enter_snapshot(&self, school: SchoolId) -> sqlx::Result<Transaction> {
        let start = format!("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT enter_school({})", school.0);
        self.pool.begin_with(AssertSqlSafe(start)).await
    }

    /// For a lone call to an SQL function that calls `enter_school` itself, saving two round trips.
    pub async fn self_scoped(&self) -> sqlx::Result<Autocommit> {
        Ok(Autocommit { connection: self.pool.acquire().await?, has_pooler: self.has_pooler })
    }

    pub fn has_pooler(&self) -> bool {
        self.has_pooler
    }

    /// How many are open, and how many of those are idle.
    pub fn connections(&self) -> (u32, u32) {
        (self.pool.size(), self.pool.num_idle() as u32)
    }

    /// Fails the queries in progress whenever the database's host vanishes.
    pub async fn watch_for_ever(self) {
        lifeline::watch(&self.pool.connect_options()).await;
    }

    pub async fn close(&self) {
        self.pool.close().await;
    }

    /// Whether it answers, and is not a standby.
    pub async fn takes_writes(&self) -> bool {
        let query = sqlx::raw_sql("SELECT WHERE NOT pg_is_in_recovery()").fetch_one(&self.pool);
        matches!(timeout(PATIENCE, query).await, Ok(Ok(_)))
    }
}

/// Has the rest of the transaction see another school.
pub async fn switch_school(transaction: &mut Transaction, school: SchoolId) -> sqlx::Result<()> {
    sqlx::query!("SELECT FROM enter_school($1)", school.0).execute(&mut **transaction).await.map(drop)
}

/// Undoes `enter_school`, for work on the schema and its sequences.
pub async fn leave_school(transaction: &mut Transaction) -> sqlx::Result<()> {
    sqlx::raw_sql("SET LOCAL role TO DEFAULT; SET LOCAL ardoise.school = ''")
        .execute(&mut **transaction)
        .await
        .map(drop)
}
