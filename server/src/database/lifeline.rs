//! Notices a PostgreSQL host that has vanished without closing its connections.
//!
//! Their users would wait for ever, and the pool would never get them back. sqlx sets no TCP keepalive
//! and does not lend its sockets, so they are found among the process's own, and shut.

use std::{
    fs,
    net::{Shutdown, TcpStream},
    os::fd::BorrowedFd,
    path::Path,
    time::Duration,
};

use sqlx::{ConnectOptions, Connection, PgConnection, postgres::PgConnectOptions};
use tokio::time::{sleep, timeout};

const PERIOD: Duration = Duration::from_secs(1);
/// A pooler with no free connection holds up even a ping. It must have time to say so itself.
const LONGEST_SILENCE: Duration = Duration::from_secs(10);

/// It keeps a connection of its own, which no lock can hold up, and which shares the fate of the others.
pub async fn watch(options: &PgConnectOptions) {
    if options.get_socket().is_some() || options.get_host().starts_with('/') {
        return;
    }
    let mut line = None;
    loop {
        let was_connected = line.is_some();
        let is_lost = match timeout(LONGEST_SILENCE, ping(line.take(), options)).await {
            Ok(Ok(connection)) => {
                line = Some(connection);
                false
            }
            // A host that has taken over the address resets only the connections that write to it.
            Ok(Err(error)) => was_connected && matches!(error, sqlx::Error::Io(_)),
            Err(_) => true,
        };
        if is_lost {
            tracing::error!("PostgreSQL has stopped answering, so its connections are closed");
            shut_connections_to(options.get_port());
        }
        sleep(PERIOD).await;
    }
}

async fn ping(line: Option<PgConnection>, options: &PgConnectOptions) -> sqlx::Result<PgConnection> {
    match line {
        Some(mut connection) => connection.ping().await.map(|()| connection),
        None => options.connect().await,
    }
}

/// It goes by the port alone, since the host's name may lead elsewhere by now.
fn shut_connections_to(port: u16) {
    let descriptors = fs::read_dir("/proc/self/fd").into_iter().flatten().flatten();
    for socket in descriptors.filter_map(|entry| copy_of_socket(&entry.path())) {
        if socket.peer_addr().is_ok_and(|peer| peer.port() == port) {
            socket.shutdown(Shutdown::Both).ok();
        }
    }
}

fn copy_of_socket(descriptor: &Path) -> Option<TcpStream> {
    fs::read_link(descriptor).ok().filter(|target| target.to_string_lossy().starts_with("socket:"))?;
    let number = descriptor.file_name()?.to_str()?.parse().ok()?;
    // SAFETY: it is only duplicated. If it was closed meanwhile, that fails or copies its successor,
    // and it is the copy that is then examined.
    #[allow(unsafe_code)]
    let borrowed = unsafe { BorrowedFd::borrow_raw(number) };
    borrowed.try_clone_to_owned().ok().map(TcpStream::from)
}
