//! Where the commands that need the database find it.

use std::{env, path::PathBuf, sync::Arc};

use anyhow::{Context, Result, anyhow};
use sqlx::postgres::PgConnectOptions;

use crate::{
    base::workers::STACK_BYTES,
    database::{Cluster, Database},
    operations::service::Service,
};

#[derive(clap::Args)]
pub struct Store {
    /// The folder of the private PostgreSQL cluster, used unless DATABASE_URL is set
    /// [default: ~/.local/share/ardoise]
    #[arg(long, env = "ARDOISE_DATA", value_name = "DIR", global = true)]
    data: Option<PathBuf>,
}

impl Store {
    pub fn folder(&self) -> Result<PathBuf> {
        let shared = env::var_os("XDG_DATA_HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from);
        let default = || Some(shared.or_else(|| Some(env::home_dir()?.join(".local/share")))?.join("ardoise"));
        self.data.clone().or_else(default).context("there is no home folder: give --data")
    }

    /// Does `work` with a migrated database, and with the private cluster if there is one.
    pub fn open<T>(&self, work: impl AsyncFnOnce(&Service, Option<Arc<Cluster>>) -> Result<T>) -> Result<T> {
        self.locate(async |options, cluster| work(&Service::new(Database::open(options).await?), cluster).await)
    }

    /// Does `work` with the way to the database, which it leaves as it is.
    pub fn locate<T>(&self, work: impl AsyncFnOnce(PgConnectOptions, Option<Arc<Cluster>>) -> Result<T>) -> Result<T> {
        let (options, cluster) = match env::var("DATABASE_URL").ok().filter(|url| !url.is_empty()) {
            Some(url) => (url.parse::<PgConnectOptions>().map_err(|error| anyhow!("DATABASE_URL: {error}"))?, None),
            None => {
                let cluster = Cluster::join(&self.folder()?)?;
                (cluster.connect_options(), Some(Arc::new(cluster)))
            }
        };
        let runtime =
            tokio::runtime::Builder::new_multi_thread().enable_all().thread_stack_size(STACK_BYTES).build()?;
        let outcome = runtime.block_on(work(options, cluster.clone()));
        drop(runtime);
        let left = cluster.map_or(Ok(()), |cluster| cluster.leave());
        outcome.and_then(|value| left.map(|()| value))
    }
}
