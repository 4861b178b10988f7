//! Working through a pooler such as PgBouncer, which lends another connection for each transaction.
//!
//! A named statement would not be there next time, so statements are unnamed. An unnamed one lasts
//! only until the transaction ends or another statement is sent, which takes the two precautions here.

use futures_util::{
    FutureExt, StreamExt, TryStreamExt,
    future::BoxFuture,
    stream::{self, BoxStream},
};
use sqlx::{
    AssertSqlSafe, Connection, Describe, Either, Execute, Executor, PgConnection, Postgres, Row, SqlStr,
    pool::PoolConnection,
    postgres::{PgQueryResult, PgRow, PgStatement, PgTypeInfo},
};

/// PostgreSQL gets the application's name with the request to connect, unless a pooler sets it afterwards.
pub async fn stands_before(connection: &mut PgConnection) -> sqlx::Result<bool> {
    let query = sqlx::raw_sql("SELECT source <> 'client' FROM pg_settings WHERE name = 'application_name'");
    query.fetch_one(connection).await?.try_get(0)
}

/// Shows sqlx every enumeration. It would otherwise look one up between preparing a statement and running it.
pub async fn learn_types(connection: &mut PgConnection) -> sqlx::Result<()> {
    let mut transaction = connection.begin().await?;
    let sample = sqlx::query_scalar::<_, String>(
        "SELECT concat('SELECT ', string_agg(format('NULL::%1$I, NULL::%1$I[]', typname), ', '))
         FROM pg_type WHERE typtype = 'e' AND typnamespace = current_schema()::regnamespace",
    );
    let sample = sample.fetch_one(&mut *transaction).await?;
    sqlx::query(AssertSqlSafe(sample)).persistent(false).execute(&mut *transaction).await?;
    transaction.commit().await
}

/// A connection on which each statement is a transaction of its own.
///
/// Behind a pooler that transaction is spelt out, or the statement might be prepared on one
/// connection and run on another.
#[derive(Debug)]
pub struct Autocommit {
    pub(super) connection: PoolConnection<Postgres>,
    pub(super) has_pooler: bool,
}

impl<'c> Executor<'c> for &'c mut Autocommit {
    type Database = Postgres;

    fn fetch_many<'e, 'q: 'e, E>(self, query: E) -> BoxStream<'e, sqlx::Result<Either<PgQueryResult, PgRow>>>
    where
        'c: 'e,
        E: 'q + Execute<'q, Postgres>,
    {
        if !self.has_pooler {
            return self.connection.fetch_many(query);
        }
        let results = async move {
            let mut transaction = self.connection.begin().await?;
            let results: Vec<_> = transaction.fetch_many(query).try_collect().await?;
            transaction.commit().await.map(|()| stream::iter(results).map(Ok))
        };
        stream::once(results).try_flatten().boxed()
    }

    fn fetch_optional<'e, 'q: 'e, E>(self, query: E) -> BoxFuture<'e, sqlx::Result<Option<PgRow>>>
    where
        'c: 'e,
        E: 'q + Execute<'q, Postgres>,
    {
        if !self.has_pooler {
            return self.connection.fetch_optional(query);
        }
        self.fetch_all(query).map(|rows| Ok(rows?.into_iter().next())).boxed()
    }

    fn prepare_with<'e>(self, sql: SqlStr, parameters: &'e [PgTypeInfo]) -> BoxFuture<'e, sqlx::Result<PgStatement>>
    where
        'c: 'e,
    {
        self.connection.prepare_with(sql, parameters)
    }

    fn describe<'e>(self, sql: SqlStr) -> BoxFuture<'e, sqlx::Result<Describe<Postgres>>>
    where
        'c: 'e,
    {
        self.connection.describe(sql)
    }
}
