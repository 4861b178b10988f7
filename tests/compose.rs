//! The proxy of `compose.yaml`, with a stand-in for Docker's name server.

use std::net::{Ipv4Addr, SocketAddr};

use nix::sys::signal::Signal;
use tokio::net::UdpSocket;

use crate::support::{MARKER, Server, Site, daemon::Port, nginx::Nginx};

const REPLICAS: [Ipv4Addr; 2] = [Ipv4Addr::new(127, 0, 0, 2), Ipv4Addr::new(127, 0, 0, 3)];

/// Answers any question with the address of each replica.
async fn name_server() -> SocketAddr {
    let socket = UdpSocket::bind("127.0.0.1:0").await.unwrap();
    let address = socket.local_addr().unwrap();
    tokio::spawn(async move {
        let mut query = [0; 512];
        while let Ok((length, client)) = socket.recv_from(&mut query).await {
            // The query's id, the flags of a reply, one question and two answers; then the question.
            let mut reply = [&query[..2], &[0x81, 0x80, 0, 1, 0, 2, 0, 0, 0, 0], &query[12..length]].concat();
            for replica in REPLICAS {
                // The question's name, type A, class IN, a lifetime of one second, and four bytes.
                reply.extend([0xc0, 12, 0, 1, 0, 1, 0, 0, 0, 1, 0, 4].into_iter().chain(replica.octets()));
            }
            socket.send_to(&reply, client).await.unwrap();
        }
    });
    address
}

#[tokio::test]
async fn an_attempt_goes_on_whichever_replica_of_the_service_is_left() {
    let (site, port) = (Site::start(), Port::reserve());
    site.run(&["school", "create", "open", "--public"]);
    site.import("open", "marker.en", MARKER);
    let serve =
        |replica| Server::start(&mut site.command(&["serve", "--listen", &format!("{replica}:{}", port.number())]));
    let shipped = include_str!("../deploy/compose-nginx.conf")
        .replace("127.0.0.11", &name_server().await.to_string())
        .replace("service:8080", &format!("service:{}", port.number()))
        .replace("/dev/stdout", "access.log");
    let (nginx, mut visitor) = (Nginx::with(&shipped, "listen 8080").await, site.visitor("open"));
    visitor.home = format!("http://{}/s/open/", nginx.address()).parse().unwrap();

    let mut first = serve(REPLICAS[0]);
    let page = visitor.get("wims.cgi?module=marker.en&cmd=new").await;
    let _second = serve(REPLICAS[1]);
    first.stop(Signal::SIGKILL);
    visitor.play(&page, &[("cmd", "reply")]).await.shows("replies [1]");
}
