//! The OpenAPI document, and the page that shows it.

use std::sync::LazyLock;

use actix_web::{
    HttpRequest, HttpResponse,
    http::{Method, StatusCode},
};
use ardoise_admin_ui::pages::{ApiField, ApiOperation, ApiReference};
use serde_json::{Value, json};
use utoipa::OpenApi;

use super::{BASE, Operations, idempotency, problem::MEDIA_TYPE};
use crate::{
    base::error::Result,
    http::rendering::{bare_frame, html},
    platforms::tokens::Scope,
};

const FAILURES: [(&str, &str); 10] = [
    ("400", "The request cannot be read"),
    ("401", "The token is missing, unknown or revoked"),
    ("403", "The token lacks the scope, or the user is an administrator"),
    ("404", "This school has no such thing"),
    ("409", "The external id or the idempotency key is in use"),
    ("410", "The first request with this idempotency key took effect, but its reply was lost"),
    ("413", "The body is too large"),
    ("415", "The body is not JSON"),
    ("422", "A value or a rule refuses the request"),
    ("429", "Too many requests: wait for `Retry-After` seconds"),
];

/// The handlers' annotations, with what all operations have in common.
static DOCUMENT: LazyLock<Value> = LazyLock::new(|| {
    let mut document = json!(Operations::openapi());
    document["info"] = json!({ "title": "Ardoise", "version": "1" });
    document["servers"] = json!([{ "url": BASE }]);
    document["components"]["securitySchemes"] = json!({ "token": { "type": "http", "scheme": "bearer" } });
    for (path, operations) in document["paths"].as_object_mut().into_iter().flatten() {
        for (method, operation) in operations.as_object_mut().into_iter().flatten() {
            operation["security"] = json!([{ "token": [scope(method == "get", path).name()] }]);
            for (status, response) in operation["responses"].as_object_mut().into_iter().flatten() {
                let status = StatusCode::from_bytes(status.as_bytes()).unwrap_or_default();
                response["description"] = status.canonical_reason().into();
            }
            for (status, description) in FAILURES {
                let content = json!({ MEDIA_TYPE: { "schema": { "$ref": "#/components/schemas/Problem" } } });
                operation["responses"][status] = json!({ "description": description, "content": content });
            }
            let key = json!({
                "name": idempotency::HEADER, "in": "header", "schema": { "type": "string", "minLength": 1, "maxLength": 255 },
                "description": "Makes the request safe to send again for a day.",
            });
            operation["parameters"] =
                items(&operation["parameters"]).cloned().chain((method != "get").then_some(key)).collect();
        }
    }
    document
});

/// The scope that an operation needs.
pub fn scope(only_reads: bool, path: &str) -> Scope {
    match path.split('/').nth(1) {
        _ if only_reads => Scope::Read,
        Some("attempts" | "hand-ins" | "launch-links") => Scope::Play,
        _ => Scope::Write,
    }
}

pub fn has(method: &Method, path: &str) -> bool {
    DOCUMENT["paths"][path][method.as_str().to_lowercase()].is_object()
}

/// Each path, with its operations by method.
pub fn paths() -> impl Iterator<Item = (&'static String, Vec<(&'static String, &'static Value)>)> {
    entries(&DOCUMENT["paths"]).map(|(path, operations)| (path, entries(operations).collect()))
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}

pub async fn document() -> HttpResponse {
    HttpResponse::Ok().json(&*DOCUMENT)
}

pub async fn page(request: HttpRequest) -> Result<HttpResponse> {
    let operations = paths().flat_map(|(path, operations)| {
        operations.into_iter().map(move |(method, operation)| {
            let parameters = items(&operation["parameters"]).map(|parameter| ApiField {
                name: text(&parameter["name"]).to_owned(),
                kind: format!("{} ({})", kind(&parameter["schema"]), text(&parameter["in"])),
                is_required: parameter["required"] == true,
                description: text(&parameter["description"]).to_owned(),
            });
            let body = |holder: &Value| fields(&holder["content"]["application/json"]["schema"], "");
            let success = entries(&operation["responses"]).find(|(status, _)| status.starts_with('2'));
            ApiOperation {
                method: method.to_uppercase(),
                path: path.clone(),
                summary: format!("{} {}", text(&operation["summary"]), text(&operation["description"])),
                scope: scope(method == "get", path).name(),
                request: parameters.chain(body(&operation["requestBody"])).collect(),
                status: success.map(|(status, _)| status.clone()).unwrap_or_default(),
                reply: success.map(|(_, reply)| body(reply)).unwrap_or_default(),
            }
        })
    });
    html(
        StatusCode::OK,
        &ApiReference { frame: bare_frame(&request), operations: operations.collect(), failures: &FAILURES },
    )
}

/// What a reference leads to, leaving aside that it may be null.
fn resolved(schema: &Value) -> &Value {
    let schema = items(&schema["oneOf"]).find(|choice| choice["type"] != "null").unwrap_or(schema);
    schema["$ref"].as_str().and_then(|place| DOCUMENT.pointer(place.trim_start_matches('#'))).unwrap_or(schema)
}

fn kind(schema: &Value) -> String {
    let schema = resolved(schema);
    let words = Vec::from_iter(items(&schema["enum"]).chain(items(&schema["type"])).map(text));
    if words.is_empty() { text(&schema["type"]).to_owned() } else { words.join(" | ") }
}

/// The fields of an object, and those nested in them.
fn fields(schema: &Value, prefix: &str) -> Vec<ApiField> {
    let schema = resolved(schema);
    if schema["items"].is_object() {
        return fields(&schema["items"], &format!("{}[].", prefix.trim_end_matches('.')));
    }
    let own = entries(&schema["properties"]).flat_map(|(name, property)| {
        let field = ApiField {
            name: format!("{prefix}{name}"),
            kind: kind(property),
            is_required: items(&schema["required"]).any(|required| required == name),
            description: text(&property["description"]).to_owned(),
        };
        [field].into_iter().chain(fields(property, &format!("{prefix}{name}.")))
    });
    own.collect()
}
