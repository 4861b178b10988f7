//! Where a request comes from.

use std::net::IpAddr;

use actix_web::{HttpRequest, http::header::X_FORWARDED_FOR};

/// How many reverse proxies every request passes through.
#[derive(Clone, Copy)]
pub struct Proxies(pub usize);

/// Each proxy adds to `X-Forwarded-For` the address that it saw. What stands before those, the client wrote.
pub fn address_of(request: &HttpRequest) -> Option<IpAddr> {
    let Some(nearer) = request.app_data().and_then(|Proxies(count)| count.checked_sub(1)) else {
        return request.peer_addr().map(|peer| peer.ip());
    };
    let lines = request.headers().get_all(X_FORWARDED_FOR);
    let addresses = Vec::from_iter(lines.flat_map(|line| line.as_bytes().split(|byte| *byte == b',')));
    str::from_utf8(addresses.iter().rev().nth(nearer)?).ok()?.trim().parse().ok()
}

#[cfg(test)]
mod tests {
    use actix_web::test::TestRequest;

    use super::*;

    #[test]
    fn only_what_the_proxies_added_is_believed() {
        let seen_through = |count| {
            let request = TestRequest::default().peer_addr("127.0.0.1:9".parse().unwrap()).app_data(Proxies(count));
            let request = request.append_header((X_FORWARDED_FOR, "192.0.2.1, 192.0.2.2"));
            let request = request.append_header((X_FORWARDED_FOR, "2001:db8::3")).to_http_request();
            address_of(&request).map(|address| address.to_string()).unwrap_or_default()
        };
        assert_eq!([0, 1, 2, 4].map(seen_through), ["127.0.0.1", "2001:db8::3", "192.0.2.2", ""]);
    }
}
