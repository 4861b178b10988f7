//! The server's log, on standard error.

use std::{
    io::{self, IsTerminal, Write},
    sync::{Mutex, PoisonError},
    time::{Duration, Instant},
};

use tracing_subscriber::{
    EnvFilter,
    filter::{LevelFilter, Targets},
    fmt,
    prelude::*,
};

use crate::base::secret;

const REPEAT_PERIOD: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    /// For people
    Text,
    /// One object a line
    Json,
}

pub fn start(format: Format) {
    let wanted = EnvFilter::try_from_env("ARDOISE_LOG").unwrap_or_else(|_| EnvFilter::new("warn,ardoise=info"));
    // Libraries quote their traffic when verbose, and sqlx quotes what it cannot read in a URL or a password file.
    let allowed = Targets::new()
        .with_default(LevelFilter::INFO)
        .with_target("ardoise", LevelFilter::TRACE)
        .with_target("sqlx_postgres::options", LevelFilter::OFF);
    let lines = fmt::layer().with_writer(|| Masking);
    let lines = match format {
        Format::Text => lines.with_ansi(io::stderr().is_terminal()).boxed(),
        Format::Json => lines.json().flatten_event(true).with_span_list(false).boxed(),
    };
    tracing_subscriber::registry().with(lines).with(wanted).with(allowed).init();
}

/// Keeps an event that comes in floods to one entry in each period.
pub struct Repeats(Mutex<(Option<Instant>, u64)>);

impl Repeats {
    pub const fn new() -> Self {
        Self(Mutex::new((None, 0)))
    }

    /// Counts the event. If an entry is due, gives the count since the last one.
    pub fn count(&self) -> Option<u64> {
        let (last_entry, times) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        *times += 1;
        last_entry.is_none_or(|last| last.elapsed() >= REPEAT_PERIOD).then(|| {
            *last_entry = Some(Instant::now());
            std::mem::take(times)
        })
    }
}

/// Hides whatever looks like a secret, since a module's fault or debug report may quote its token.
/// It is given a whole entry at a time.
struct Masking;

impl Write for Masking {
    fn write(&mut self, entry: &[u8]) -> io::Result<usize> {
        let runs = entry.chunk_by(|left, right| left.is_ascii_hexdigit() && right.is_ascii_hexdigit());
        let masked = runs.flat_map(|run| if run.len() < secret::DIGITS { run } else { b"[hidden]" });
        io::stderr().write_all(&Vec::from_iter(masked.copied())).map(|()| entry.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stderr().flush()
    }
}
