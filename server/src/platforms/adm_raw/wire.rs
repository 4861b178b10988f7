//! The protocol's encodings: Latin-1 in, and ASCII JSON out.

use std::fmt::Write;

use actix_web::HttpResponse;
use ardoise_messages::to_hundredths;
use serde_json::{Number, Value};

use crate::platforms::wims::{self, Fields, field};

/// The parameters of a request to `wims.cgi`, if it is one for `adm/raw`.
pub fn parse_request(query: &[u8], body: &[u8]) -> Option<Fields> {
    // Every exercise's request comes by, so most are ruled out without being parsed.
    [query, body].iter().find(|part| memchr::memmem::find(part, b"module=adm").is_some())?;
    let decode = |text: &[u8]| {
        let spaced = Vec::from_iter(text.iter().map(|byte| if *byte == b'+' { b' ' } else { *byte }));
        wims::decode(&Vec::from_iter(percent_encoding::percent_decode(&spaced)))
    };
    let pairs = [query, body].into_iter().flat_map(|part| part.split(|byte| *byte == b'&')).filter_map(|pair| {
        let equals = memchr::memchr(b'=', pair)?;
        Some((decode(&pair[..equals]).trim().to_owned(), decode(&pair[equals + 1..])))
    });
    let parameters: Fields = pairs.collect();
    (field(&parameters, "module") == "adm/raw").then_some(parameters)
}

/// Moodle reads the body as Latin-1 and wimsapi as it is labelled, so all else than ASCII is escaped.
pub fn json(reply: &Value) -> HttpResponse {
    let mut body = String::new();
    for unit in reply.to_string().encode_utf16() {
        match u8::try_from(unit).ok().filter(u8::is_ascii) {
            Some(byte) => body.push(byte.into()),
            None => write!(body, "\\u{unit:04x}").unwrap_or_default(),
        }
    }
    HttpResponse::Ok().content_type("application/json; charset=iso-8859-1").body(body)
}

/// To two decimals, and without any if it is whole.
pub fn number(figure: f64) -> Value {
    match to_hundredths(figure) {
        whole if whole.fract() == 0.0 => (whole as i64).into(),
        figure => Number::from_f64(figure).into(),
    }
}

/// WIMS writes an empty list of strings as `[""]`.
pub fn strings(items: impl IntoIterator<Item = String>) -> Value {
    let items = Vec::from_iter(items);
    if items.is_empty() { [""].into() } else { items.into() }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_figure_is_rounded_as_on_the_pages() {
        assert_eq!([1.005, 7.0, -0.0].map(|figure| super::number(figure).to_string()), ["1.01", "7", "0"]);
    }
}
