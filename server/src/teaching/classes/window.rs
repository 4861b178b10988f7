//! WIMS's notation for when and from where work counts, such as `>20270104.08:00 <20270104.10:00 10.0.3.*`.

use std::net::IpAddr;

use jiff::civil::DateTime;

use crate::base::{
    clock::{Clock, MINUTE, Moment},
    error::{Error, Result},
    input,
};

const LONGEST: usize = 1000;
const FORMAT: &str = "%Y%m%d.%H:%M";
const SHAPE: &str = "00000000.00:00";

#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(from = "String")]
pub struct Window {
    text: String,
    closed: bool,
    /// An exam in such a window records no score.
    pub simulation: bool,
    after: Vec<Bound>,
    before: Vec<Bound>,
    networks: Vec<Network>,
}

/// A local time in [`FORMAT`], in which `*` stands for the present's own digit.
#[derive(Clone, Debug)]
struct Bound(String);

#[derive(Clone, Debug)]
struct Network {
    address: IpAddr,
    bits: u32,
}

impl Window {
    pub fn parse(field: &'static str, text: &str) -> Result<Self> {
        let text = input::optional_line(field, text, LONGEST)?;
        let mut window = Self { text: text.to_owned(), ..Self::default() };
        for word in text.split_whitespace() {
            let unreadable = || Error::invalid(field, "error-window", word);
            match (word, word.split_at_checked(1)) {
                ("all", _) => {}
                ("none", _) => window.closed = true,
                ("#", _) => window.simulation = true,
                (_, Some((">", time))) => window.after.push(Bound::parse(time).ok_or_else(unreadable)?),
                (_, Some(("<", time))) => window.before.push(Bound::parse(time).ok_or_else(unreadable)?),
                _ => window.networks.push(Network::parse(word).ok_or_else(unreadable)?),
            }
        }
        Ok(window)
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn admits(&self, clock: &Clock, address: Option<IpAddr>) -> bool {
        self.has_begun(clock) && !self.has_ended(clock) && self.admits_address(address)
    }

    pub fn has_begun(&self, clock: &Clock) -> bool {
        !self.closed && self.after.iter().all(|bound| bound.compared_to(clock).is_le())
    }

    pub fn has_ended(&self, clock: &Clock) -> bool {
        self.before.iter().any(|bound| bound.compared_to(clock).is_lt())
    }

    pub fn admits_address(&self, address: Option<IpAddr>) -> bool {
        self.networks.is_empty() || self.networks.iter().any(|network| address.is_some_and(|ip| network.contains(ip)))
    }

    /// When the window closes. A bound includes its own minute.
    pub fn end(&self, clock: &Clock) -> Option<Moment> {
        let now = write_time(clock.now, clock);
        let ends = self.before.iter().filter_map(|bound| parse_time(&bound.filled(&now), clock));
        ends.map(|end| end + MINUTE).reduce(f64::min)
    }
}

/// What was stored has been checked. Should it still be unreadable, nothing counts.
impl From<String> for Window {
    fn from(text: String) -> Self {
        Self::parse("", &text).unwrap_or(Self { text, closed: true, ..Self::default() })
    }
}

/// Reads `YYYYMMDD.hh:mm` in the school's time zone.
pub fn parse_time(text: &str, clock: &Clock) -> Option<Moment> {
    clock.moment(DateTime::strptime(FORMAT, text).ok()?)
}

pub fn write_time(moment: Moment, clock: &Clock) -> String {
    clock.local(moment).strftime(FORMAT).to_string()
}

/// Between spaces.
pub fn write_times(moments: &[Moment], clock: &Clock) -> String {
    Vec::from_iter(moments.iter().map(|moment| write_time(*moment, clock))).join(" ")
}

impl Bound {
    fn parse(text: &str) -> Option<Self> {
        let has_shape = text.replace(|c: char| c.is_ascii_digit() || c == '*', "0") == SHAPE;
        (has_shape && (text.contains('*') || DateTime::strptime(FORMAT, text).is_ok())).then(|| Self(text.to_owned()))
    }

    fn filled(&self, now: &str) -> String {
        self.0.chars().zip(now.chars()).map(|(own, now)| if own == '*' { now } else { own }).collect()
    }

    fn compared_to(&self, clock: &Clock) -> std::cmp::Ordering {
        let now = write_time(clock.now, clock);
        self.filled(&now).cmp(&now)
    }
}

impl Network {
    /// Reads an address, `10.0.0.0/8`, or the start of an IPv4 address such as `10.0.` or `10.0.*`.
    fn parse(text: &str) -> Option<Self> {
        let (address, bits) = text.split_once('/').map_or((text, None), |(address, bits)| (address, Some(bits)));
        if let Ok(address) = address.parse::<IpAddr>() {
            let width = if address.is_ipv4() { 32 } else { 128 };
            let bits = bits.map_or(Some(width), |bits| bits.parse().ok().filter(|bits| *bits <= width))?;
            return Some(Self { address, bits });
        }
        let start = text.trim_end_matches(['.', '*']).split('.').map(|part| part.parse().ok());
        let start = start.collect::<Option<Vec<u8>>>().filter(|_| text.contains('.'))?;
        let mut octets = [0; 4];
        octets.get_mut(..start.len())?.copy_from_slice(&start);
        Some(Self { address: octets.into(), bits: 8 * start.len() as u32 })
    }

    fn contains(&self, address: IpAddr) -> bool {
        match (self.address, address.to_canonical()) {
            (IpAddr::V4(own), IpAddr::V4(other)) => (own.to_bits() ^ other.to_bits()).leading_zeros() >= self.bits,
            (IpAddr::V6(own), IpAddr::V6(other)) => (own.to_bits() ^ other.to_bits()).leading_zeros() >= self.bits,
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 1 July 2026, 10:30:30 in Paris.
    fn admits(text: &str, address: &str) -> bool {
        let now = "2026-07-01T08:30:30Z".parse::<jiff::Timestamp>().unwrap().as_second() as f64;
        Window::parse("", text).unwrap().admits(&Clock::new("Europe/Paris", now), address.parse().ok())
    }

    #[test]
    fn bounds_are_local_and_include_their_minute() {
        for open in ["", "all", ">20260701.10:30 <20260701.10:30", ">********.08:00 <********.17:00"] {
            assert!(admits(open, ""), "{open}");
        }
        for closed in ["none", "<20260701.10:29", ">20260701.10:31", "<********.09:00"] {
            assert!(!admits(closed, ""), "{closed}");
        }
    }

    #[test]
    fn one_address_must_match() {
        for network in ["10.1.2.3", "10.1.", "10.1.*.*", "10.0.0.0/15", "::1 10.1.2.*"] {
            assert!(admits(network, "10.1.2.3") && admits(network, "::ffff:10.1.2.3"), "{network}");
            assert!(!admits(network, "10.12.2.3") && !admits(network, ""), "{network}");
        }
    }

    #[test]
    fn a_slip_is_refused() {
        for text in ["<2026", ">20261301.10:00", "school.example", "10.0.0.0/33", "1.2.3.4.5", "é", "8"] {
            assert!(Window::parse("", text).is_err(), "{text}");
        }
    }
}
