//! What Prometheus reads. Nothing here names a school or a person.

use std::time::Duration;

use prometheus_client::{
    encoding::{EncodeLabelSet, text::encode},
    metrics::{family::Family, gauge::ConstGauge, histogram::Histogram, info::Info},
    registry::Registry,
};

use crate::{
    base::{
        error::{Error, Result},
        ids::SchoolId,
    },
    database::Database,
};

const BUCKET_SECONDS: [f64; 11] = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.25, 1.0, 2.5, 5.0, 10.0];
const DATABASE_PATIENCE: Duration = Duration::from_secs(2);

#[derive(Clone, Debug, Hash, PartialEq, Eq, EncodeLabelSet)]
struct Kind {
    front: &'static str,
    status: u16,
}

pub struct Metrics {
    requests: Family<Kind, Histogram, fn() -> Histogram>,
}

impl Default for Metrics {
    fn default() -> Self {
        Self { requests: Family::new_with_constructor(|| Histogram::new(BUCKET_SECONDS)) }
    }
}

impl Metrics {
    pub fn note_request(&self, front: &'static str, status: u16, time: Duration) {
        self.requests.get_or_create(&Kind { front, status }).observe(time.as_secs_f64());
    }

    /// In the OpenMetrics text format.
    pub async fn report(&self, database: &Database) -> Result<String> {
        let mut registry = Registry::with_prefix("ardoise");
        registry.register("build", "This release", Info::new([("version", env!("CARGO_PKG_VERSION"))]));
        registry.register("request_duration_seconds", "The time taken to answer", self.requests.clone());
        let mut gauge = |name: &str, help: &str, value: i64| registry.register(name, help, ConstGauge::new(value));
        let (open, idle) = database.connections();
        gauge("database_connections", "This server's open connections", open.into());
        gauge("database_idle_connections", "Those not in use", idle.into());
        let backlog = tokio::time::timeout(DATABASE_PATIENCE, backlog(database)).await.ok().and_then(Result::ok);
        gauge("database_up", "Whether the database answered", backlog.is_some().into());
        if let Some((mails, grades)) = backlog {
            gauge("mails_waiting", "Messages that the site has yet to send", mails);
            gauge("grades_waiting", "Grades that the site owes to webhooks and platforms", grades);
        }
        let mut text = String::new();
        encode(&mut text, &registry).map_err(Error::internal)?;
        Ok(text)
    }
}

async fn backlog(database: &Database) -> Result<(i64, i64)> {
    let counts = sqlx::query!(
        r#"SELECT (SELECT count(*) FROM outbox WHERE status = 'waiting') AS "mails!",
                  (SELECT count(*) FROM deliveries WHERE status = 'waiting') AS "grades!""#
    );
    let counts = counts.fetch_one(&mut *database.enter(SchoolId::SITE).await?).await?;
    Ok((counts.mails, counts.grades))
}
