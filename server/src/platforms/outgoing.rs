//! Requests to addresses that a school chose. They must not reach the operator's own network.

use std::{
    env,
    net::{IpAddr, Ipv4Addr, SocketAddr},
    sync::{Arc, LazyLock},
    time::Duration,
};

use anyhow::{Context, anyhow, ensure};
use reqwest::{
    Client, Method, RequestBuilder,
    dns::{Addrs, Name, Resolve, Resolving},
    header::HeaderMap,
};
use url::{Host, Url};

use crate::base::{
    error::{Error, Result},
    input,
};

/// Host names and addresses, between commas, that may be called although they are private.
const ALLOWED: &str = "ARDOISE_ALLOW_HOSTS";
const PATIENCE: Duration = Duration::from_secs(10);
const LARGEST_REPLY: usize = 8 << 20;
const LONGEST_URL: usize = 2000;

static CLIENT: LazyLock<reqwest::Result<Client>> = LazyLock::new(|| {
    // It fails only if a provider is installed already.
    #[expect(deprecated, reason = "the database and mail use this provider too")]
    rustls::crypto::ring::default_provider().install_default().ok();
    // A redirect or a proxy would lead to an address that was not checked.
    let client = Client::builder().redirect(reqwest::redirect::Policy::none()).no_proxy();
    client.dns_resolver(Arc::new(PublicResolver)).timeout(PATIENCE).user_agent("Ardoise").build()
});

/// Checks names as they are resolved, so that the address checked is the one connected to.
struct PublicResolver;

impl Resolve for PublicResolver {
    fn resolve(&self, name: Name) -> Resolving {
        Box::pin(async move {
            let host = name.as_str();
            let found = tokio::net::lookup_host((host, 0)).await?;
            let usable: Vec<SocketAddr> = found.filter(|found| is_allowed(host) || may_call(found.ip())).collect();
            if usable.is_empty() {
                return Err(refusal("", host).to_string().into());
            }
            Ok(Box::new(usable.into_iter()) as Addrs)
        })
    }
}

fn refusal(field: &'static str, host: &str) -> Error {
    Error::invalid(field, "error-private-address", host)
}

fn is_allowed(host: &str) -> bool {
    env::var(ALLOWED).is_ok_and(|hosts| hosts.split(',').any(|allowed| allowed.trim().eq_ignore_ascii_case(host)))
}

fn may_call(address: IpAddr) -> bool {
    is_public(address) || is_allowed(&address.to_string())
}

fn is_public(address: IpAddr) -> bool {
    match address.to_canonical() {
        IpAddr::V4(address) => {
            let is_reserved =
                matches!(address.octets(), [0 | 224.., ..] | [100, 64..=127, ..] | [192, 0, 0, _] | [198, 18 | 19, ..]);
            !(is_reserved || address.is_private() || address.is_loopback() || address.is_link_local())
        }
        IpAddr::V6(address) => match address.segments() {
            // NAT64 and 6to4 carry an IPv4 address.
            [0x64, 0xff9b, 0, 0, 0, 0, high, low] | [0x2002, high, low, ..] => {
                is_public(Ipv4Addr::from(u32::from(high) << 16 | u32::from(low)).into())
            }
            [0x2001, 0, ..] => false,
            [first, ..] => (0x2000..0x4000).contains(&first),
        },
    }
}

/// An `http` or `https` address.
pub fn web_address(field: &'static str, text: &str) -> Result<Url> {
    let url = Url::parse(input::optional_line(field, text, LONGEST_URL)?).ok();
    url.filter(|url| matches!(url.scheme(), "http" | "https"))
        .ok_or_else(|| Error::invalid(field, "error-web-address", text))
}

/// An address that may be called, as far as can be told without resolving its name.
pub fn callable(field: &'static str, text: &str) -> Result<Url> {
    let url = web_address(field, text)?;
    let address: IpAddr = match url.host() {
        Some(Host::Ipv4(address)) => address.into(),
        Some(Host::Ipv6(address)) => address.into(),
        _ => return Ok(url),
    };
    if may_call(address) { Ok(url) } else { Err(refusal(field, &address.to_string())) }
}

pub fn request(method: Method, url: &str) -> anyhow::Result<RequestBuilder> {
    let client = CLIENT.as_ref().map_err(|error| anyhow!("cannot make an HTTP client: {error}"))?;
    Ok(client.request(method, callable("", url)?))
}

/// The headers and body of a successful reply.
pub async fn send(request: RequestBuilder) -> anyhow::Result<(HeaderMap, Vec<u8>)> {
    let mut reply = request.send().await.map_err(reqwest::Error::without_url)?;
    ensure!(reply.status().is_success(), "{} answered {}", reply.url().host_str().unwrap_or_default(), reply.status());
    let mut body = Vec::new();
    while let Some(chunk) = reply.chunk().await.context("the reply was cut short")? {
        ensure!(body.len() + chunk.len() <= LARGEST_REPLY, "the reply is larger than {} MiB", LARGEST_REPLY >> 20);
        body.extend_from_slice(&chunk);
    }
    Ok((reply.headers().clone(), body))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_public_addresses_are_callable() {
        let private = "127.0.0.1 2130706433 0x7f.1 0.0.0.0 10.1.2.3 172.16.0.1 192.168.1.1 169.254.1.1 100.64.0.1 224.0.0.1 \
                       [::1] [::] [fe80::1] [fd00::1] [::ffff:10.0.0.1] [64:ff9b::a00:1] [2002:c0a8:101::]";
        for host in private.split(' ') {
            let refusal = callable("url", &format!("http://{host}/")).unwrap_err();
            assert!(refusal.to_string().contains("private"), "{host}: {refusal}");
        }
        for host in ["203.0.113.7", "172.32.0.1", "[2001:db8::1]", "[64:ff9b::cb00:7107]", "lms.example.org"] {
            assert!(callable("url", &format!("https://{host}/")).is_ok(), "{host}");
        }
        assert!(callable("url", "file:///notes").is_err());
    }
}
