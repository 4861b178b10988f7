//! `ardoise serve`

use std::{
    fs::{self, OpenOptions},
    io::Write,
    net::TcpListener,
    os::unix::fs::OpenOptionsExt,
    sync::Arc,
    time::Duration,
};

use anyhow::{Context, Result};
use clap::builder::BoolishValueParser;
use tokio::signal::unix::{SignalKind, signal};

use super::{output::print_line, store::Store};
use crate::{
    base::logging,
    database::{Cluster, statistics},
    operations::{demo, housekeeping, service::Service},
};

const WATCH_PERIOD: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
pub struct Args {
    /// The address and port to listen on
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:8080")]
    listen: String,
    /// How many reverse proxies stand in front, each adding to X-Forwarded-For
    #[arg(long, env = "ARDOISE_PROXIES", value_name = "N", default_value_t = 0)]
    proxies: usize,
    /// How to write the log
    #[arg(long, env = "ARDOISE_LOG_FORMAT", value_name = "FORMAT", default_value = "text")]
    log_format: logging::Format,
    /// Start Maxima only when a module first needs it, to save memory
    #[arg(long, env = "ARDOISE_LAZY_MAXIMA", value_parser = BoolishValueParser::new())]
    lazy_maxima: bool,
    /// Create the school "demo" unless it exists, and print its logins
    #[arg(long)]
    demo: bool,
    #[command(flatten)]
    store: Store,
}

pub fn run(args: Args) -> Result<()> {
    logging::start(args.log_format);
    let listener = TcpListener::bind(&args.listen)
        .with_context(|| format!("cannot listen on {}; choose another address with --listen", args.listen))?;
    let address = format!("http://{}", listener.local_addr()?);

    args.store.open(async |service, cluster| {
        let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
        if let Some(warning) = service.executor.programs.confinement_warning() {
            tracing::warn!("{warning}");
        }
        if !args.lazy_maxima {
            let programs = service.executor.programs.clone();
            tokio::task::spawn_blocking(move || {
                if let Err(error) = programs.warm_up() {
                    tracing::warn!("Maxima did not start: {error}");
                }
            });
        }
        let logins = if args.demo { Some(demo_logins(service, &args.store).await?) } else { None };
        tokio::spawn(housekeeping::run_for_ever(service.database.clone()));
        tokio::spawn(statistics::refresh_for_ever(service.database.clone()));
        tokio::spawn(service.worker.clone().run_for_ever(service.clone()));
        tokio::spawn(service.database.clone().watch_for_ever());
        if let Some(cluster) = cluster {
            tokio::spawn(watch(cluster));
        }
        print_line(format_args!("Ardoise is listening on {address}"))?;
        if let Some(logins) = logins {
            print_line(format_args!("\nThe demo school is at {address}/s/{}/\n\n{logins}", demo::SLUG))?;
        }
        let stop = async {
            tokio::select! { _ = terminate.recv() => {}, _ = interrupt.recv() => {} }
        };
        Ok(crate::http::serve(service.clone(), listener, args.proxies, stop).await?)
    })
}

/// The database keeps only hashes, so the logins are noted in the data folder for later starts.
async fn demo_logins(service: &Service, store: &Store) -> Result<String> {
    let folder = store.folder()?;
    let note = folder.join("demo-logins.txt");
    let Some(logins) = demo::create(service).await? else {
        let reset = || format!("To set a new password: ardoise account password LOGIN --school {}", demo::SLUG);
        return Ok(fs::read_to_string(note).unwrap_or_else(|_| reset()));
    };
    let saved = fs::create_dir_all(folder).and_then(|()| {
        OpenOptions::new().write(true).create(true).truncate(true).mode(0o600).open(&note)?.write_all(logins.as_bytes())
    });
    if let Err(error) = saved {
        tracing::warn!("the demo's logins will not be shown again: {}: {error}", note.display());
    }
    Ok(logins)
}

async fn watch(cluster: Arc<Cluster>) {
    loop {
        tokio::time::sleep(WATCH_PERIOD).await;
        let cluster = cluster.clone();
        if let Ok(Err(error)) = tokio::task::spawn_blocking(move || cluster.revive()).await {
            tracing::error!("{error:#}");
        }
    }
}
