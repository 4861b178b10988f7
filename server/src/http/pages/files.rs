//! Static files: Ardoise's own, the modules', the data modules' and the script library's.

use actix_web::{
    HttpRequest, HttpResponse, HttpResponseBuilder,
    http::{StatusCode, header},
    web::{Data, Path},
};
use ardoise_admin_ui::assets;

use super::visit::school_of;
use crate::{
    base::error::{Error, Result},
    content::catalog::files,
    operations::service::Service,
};

/// Puts a document in an origin of its own, where it has no cookie and can read no other page.
pub const SANDBOX: (header::HeaderName, &str) =
    (header::CONTENT_SECURITY_POLICY, "sandbox allow-downloads allow-forms allow-modals allow-popups allow-scripts");
const FOR_EVER: &str = "public, max-age=31536000, immutable";

pub async fn asset(request: HttpRequest) -> Result<HttpResponse> {
    let asset = assets::find(request.match_info().query("name")).ok_or_else(Error::not_found)?;
    // During an upgrade, a page from another replica may ask for another version.
    let caching = if request.path().starts_with(assets::folder()) { FOR_EVER } else { "no-store" };
    let mut response = readable_from_sandbox(asset.content_type, caching);
    if asset.gzipped {
        response.insert_header((header::CONTENT_ENCODING, "gzip"));
    }
    Ok(response.body(asset.content))
}

pub async fn of_module(
    service: Data<Service>,
    request: HttpRequest,
    route: Path<(String, String, String)>,
) -> Result<HttpResponse> {
    let (_, digest, path) = route.into_inner();
    let digest = hex::decode(digest).map_err(|_| Error::not_found())?;
    stored(&service, &request, Some(&digest), &path).await
}

/// Also of a data module, which pages name in the same way.
pub async fn of_library(
    service: Data<Service>,
    request: HttpRequest,
    route: Path<(String, String)>,
) -> Result<HttpResponse> {
    stored(&service, &request, None, &route.1).await
}

async fn stored(service: &Service, request: &HttpRequest, version: Option<&[u8]>, path: &str) -> Result<HttpResponse> {
    let school = school_of(service, request).await?;
    // Scripts join paths carelessly.
    let path = path.split('/').filter(|part| !part.is_empty()).collect::<Vec<_>>().join("/");
    let content_type = files::content_type(&path).ok_or_else(Error::not_found)?;
    let data = path.strip_prefix("modules/").filter(|path| path.starts_with("data/"));
    let file = match data {
        Some(path) => files::serve_data(&service.database, &school, version, path).await?,
        None => files::serve(&service.database, school.id, version, &path).await?,
    };
    let caching = if version.is_some() && data.is_none() { FOR_EVER } else { "max-age=300" };
    let tag = format!("\"{}\"", hex::encode(file.digest));
    let mut response = readable_from_sandbox(content_type, caching);
    response.insert_header(SANDBOX).insert_header((header::ETAG, &*tag));
    if request.headers().get(header::IF_NONE_MATCH).is_some_and(|known| *known == tag) {
        return Ok(response.status(StatusCode::NOT_MODIFIED).finish());
    }
    Ok(response.body(file.content))
}

/// Fonts and script modules are fetched under CORS, and a sandboxed page is always another origin.
fn readable_from_sandbox(content_type: &str, caching: &str) -> HttpResponseBuilder {
    let mut response = HttpResponse::Ok();
    response.content_type(content_type);
    response.insert_header((header::CACHE_CONTROL, caching)).insert_header((header::ACCESS_CONTROL_ALLOW_ORIGIN, "*"));
    response
}
