//! A loopback proxy that stands for the network between Ardoise and PostgreSQL.

use std::path::PathBuf;

use tokio::{
    io::copy_bidirectional,
    net::{TcpListener, UnixStream},
    sync::watch,
};

use super::postgres::{DATABASE_PASSWORD, Postgres};

pub struct Link {
    pub url: String,
    is_up: watch::Sender<bool>,
}

impl Link {
    pub async fn to(postgres: &Postgres) -> Self {
        let (listener, (is_up, state)) = (TcpListener::bind("127.0.0.1:0").await.unwrap(), watch::channel(true));
        let url = format!("postgres://ardoise:{DATABASE_PASSWORD}@{}/ardoise", listener.local_addr().unwrap());
        tokio::spawn(forward(listener, postgres.sockets().join(".s.PGSQL.5432"), state));
        Self { url, is_up }
    }

    /// A connection that has once been down stays open and silent, as if its host had vanished.
    pub fn set_up(&self, is_up: bool) {
        self.is_up.send_replace(is_up);
    }
}

async fn forward(listener: TcpListener, socket: PathBuf, state: watch::Receiver<bool>) {
    while let Ok((mut client, _)) = listener.accept().await {
        let (mut server, mut state) = (UnixStream::connect(&socket).await.unwrap(), state.clone());
        tokio::spawn(async move {
            tokio::select! {
                biased;
                _ = state.wait_for(|is_up| !is_up) => {}
                _ = copy_bidirectional(&mut client, &mut server) => return,
            }
            drop(server);
            std::future::pending::<()>().await;
        });
    }
}
