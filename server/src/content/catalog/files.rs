//! Which of a module's files are text, and which a browser may fetch.

use std::collections::BTreeMap;

use base64::{Engine, engine::general_purpose::STANDARD};
use percent_encoding::percent_decode_str;
use regex::{Captures, regex};

use super::LIBRARY;
use crate::{
    base::{
        error::{Error, Result},
        ids::SchoolId,
    },
    database::Database,
    schools::School,
};

/// The only kinds of file that are served. Anything else may be a script or a datafile.
const SERVED: [(&str, &str); 30] = [
    ("avif", "image/avif"),
    ("bmp", "image/bmp"),
    ("cml", "chemical/x-cml"),
    ("css", "text/css; charset=utf-8"),
    ("ggb", "application/vnd.geogebra.file"),
    ("gif", "image/gif"),
    ("htm", "text/html; charset=utf-8"),
    ("html", "text/html; charset=utf-8"),
    ("ico", "image/x-icon"),
    ("jpeg", "image/jpeg"),
    ("jpg", "image/jpeg"),
    ("js", "text/javascript; charset=utf-8"),
    ("m4a", "audio/mp4"),
    ("mjs", "text/javascript; charset=utf-8"),
    ("mp3", "audio/mpeg"),
    ("mp4", "video/mp4"),
    ("ods", "application/vnd.oasis.opendocument.spreadsheet"),
    ("odt", "application/vnd.oasis.opendocument.text"),
    ("ogg", "audio/ogg"),
    ("otf", "font/otf"),
    ("pdf", "application/pdf"),
    ("png", "image/png"),
    ("svg", "image/svg+xml"),
    ("ttf", "font/ttf"),
    ("wasm", "application/wasm"),
    ("wav", "audio/wav"),
    ("webm", "video/webm"),
    ("webp", "image/webp"),
    ("woff", "font/woff"),
    ("woff2", "font/woff2"),
];

/// Bytes. A page may link to one file any number of times.
const MOST_EMBEDDED: usize = 8 << 20;
/// The most parts in a data module's address.
const DEEPEST_ADDRESS: usize = 7;
/// WIMS writes the source of an OEF module's statements there.
const STATEMENT_LISTING: &str = "content.html";
const COMMON_COMMANDS: [&str; 9] = ["set", "let", "if", "for", "read", "readproc", "default", "exit", "goto"];

pub fn content_type(path: &str) -> Option<&'static str> {
    let (_, extension) = path.rsplit_once('.')?;
    SERVED.iter().find(|(known, _)| known.eq_ignore_ascii_case(extension)).map(|(_, content_type)| *content_type)
}

/// Replaces each link to a file of the attempt by the file, for a page that has no stored attempt behind it.
///
/// Links are left as they are once the files have passed [`MOST_EMBEDDED`].
pub fn embed(markup: &str, mut read: impl FnMut(&str) -> Option<Vec<u8>>) -> String {
    let mut size = 0;
    let mut embedded = |link: &Captures| {
        let name = Some(&link["name"]).filter(|_| size < MOST_EMBEDDED)?;
        let content = read(&format!("getfile/{}", percent_decode_str(name).decode_utf8().ok()?))?;
        size += content.len();
        Some(format!("data:{};base64,{}{}", content_type(name)?, STANDARD.encode(content), &link["quote"]))
    };
    let links = regex!(r#"[^"']*cmd=getfile[^"']*special_parm=(?<name>[^"']*)(?<quote>["'])"#);
    links.replace_all(markup, |link: &Captures| embedded(link).unwrap_or_else(|| link[0].to_owned())).into_owned()
}

pub fn is_text(path: &str, content: &[u8]) -> bool {
    let is_utf16 = content.starts_with(b"\xff\xfe") || content.starts_with(b"\xfe\xff");
    content_type(path).is_none_or(|known| known.starts_with("text/")) && (is_utf16 || !content.contains(&0))
}

/// Whether a browser may fetch the file at `path`, among the `files` of its module.
pub(super) fn is_served(path: &str, content: &[u8], files: &BTreeMap<String, Vec<u8>>) -> bool {
    let Some(content_type) = content_type(path) else { return false };
    let mut folders = std::iter::once("").chain(path.match_indices('/').map(|(end, _)| &path[..=end]));
    let is_denied =
        folders.any(|folder| files.get(&format!("{folder}.htaccess")).is_some_and(|rules| denies_all(rules)));
    let is_source = content_type.starts_with("text/") && {
        let text = String::from_utf8_lossy(content);
        let has_records = content_type.starts_with("text/html") && text.lines().any(|line| line.starts_with(':'));
        has_records || text.lines().any(is_command)
    };
    !is_denied && !is_source && path != STATEMENT_LISTING
}

fn denies_all(rules: &[u8]) -> bool {
    let rules = String::from_utf8_lossy(rules).to_lowercase();
    !rules.contains("<files") && (rules.contains("deny from all") || rules.contains("require all denied"))
}

fn is_command(line: &str) -> bool {
    let first_word = line.split_whitespace().next().and_then(|word| word.strip_prefix('!'));
    first_word.is_some_and(|word| COMMON_COMMANDS.contains(&word))
}

pub struct ServedFile {
    pub digest: Vec<u8>,
    pub content: Vec<u8>,
}

/// A static file of the version with this digest, or of the script library if there is none.
///
/// A sandboxed page sends no cookie: knowing the digest, which its page gave it, is the right to read.
pub async fn serve(database: &Database, school: SchoolId, version: Option<&[u8]>, path: &str) -> Result<ServedFile> {
    if path.contains('\0') {
        return Err(Error::not_found());
    }
    let mut transaction = database.enter(school).await?;
    sqlx::query_as!(
        ServedFile,
        "SELECT digest, content FROM version_files JOIN blobs USING (school_id, digest)
         WHERE served AND path = $2 AND version_id = CASE
             WHEN $1::bytea IS NULL THEN (SELECT version_id FROM modules WHERE address = $3)
             ELSE (SELECT id FROM versions WHERE digest = $1) END",
        version,
        path,
        LIBRARY
    )
    .fetch_optional(&mut *transaction)
    .await?
    .ok_or_else(Error::not_found)
}

/// A static file of a data module that is shared with the whole school. `path` is its address, then the file's name.
///
/// Anyone can guess an address, so a school that is not public also asks for the digest of a `version` that it holds.
pub async fn serve_data(
    database: &Database,
    school: &School,
    version: Option<&[u8]>,
    path: &str,
) -> Result<ServedFile> {
    if path.contains('\0') || !path.starts_with("data/") {
        return Err(Error::not_found());
    }
    let addresses = Vec::from_iter(path.match_indices('/').take(DEEPEST_ADDRESS).map(|(end, _)| &path[..end]));
    let mut transaction = database.enter(school.id).await?;
    sqlx::query_as!(
        ServedFile,
        "SELECT digest, content FROM modules JOIN version_files USING (school_id, version_id) JOIN blobs USING (school_id, digest)
         WHERE address = ANY($1) AND path = substr($2, length(address) + 2) AND served AND NOT is_guarded(modules)
           AND ($3 OR EXISTS (SELECT FROM versions WHERE digest = $4))
         ORDER BY address LIMIT 1",
        addresses as _,
        path,
        school.public,
        version
    )
    .fetch_optional(&mut *transaction)
    .await?
    .ok_or_else(Error::not_found)
}
