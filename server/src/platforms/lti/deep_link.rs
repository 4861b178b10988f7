//! Deep Linking: a teacher picks a sheet or an exercise, and the platform makes a graded link to it.

use serde_json::json;

use super::{keys, platforms};
use crate::{
    base::{
        caller::Caller,
        error::{Error, Result},
        secret::Secret,
    },
    database::Database,
    platforms::passes::Pass,
    teaching::classes::sheets,
};

/// The title of what was picked, and the signed message that the browser takes back to the platform.
pub async fn respond(database: &Database, teacher: &Caller, pass: &Pass, launch_url: &str) -> Result<(String, String)> {
    let (selection, sheet) = pass.selection.as_ref().zip(pass.sheet).ok_or_else(Error::not_found)?;
    let (class, sheet) = sheets::open_to_teach(database, teacher, sheet).await?;
    let course = platforms::course(database, teacher.school, class.id).await?.filter(|_| class.id == pass.class);
    let course = course.ok_or_else(Error::not_found)?;
    let mut custom = json!({ "sheet": sheet.id.to_string() });
    let title = match pass.exercise {
        Some(id) => {
            custom["exercise"] = id.to_string().into();
            &sheet.exercise(id).filter(|_| sheet.exam.is_none()).ok_or_else(Error::not_found)?.title
        }
        None => &sheet.title,
    };
    let item = json!({
        "type": "ltiResourceLink", "title": title, "url": launch_url, "custom": custom,
        "lineItem": { "label": title, "scoreMaximum": class.scale },
    });
    let mut claims = json!({
        "iss": course.platform.client_id,
        "aud": course.platform.issuer,
        "nonce": Secret::random().reveal(),
        "https://purl.imsglobal.org/spec/lti/claim/version": "1.3.0",
        "https://purl.imsglobal.org/spec/lti/claim/message_type": "LtiDeepLinkingResponse",
        "https://purl.imsglobal.org/spec/lti/claim/deployment_id": course.deployment,
        "https://purl.imsglobal.org/spec/lti-dl/claim/content_items": [item],
    });
    if let Some(data) = &selection.data {
        claims["https://purl.imsglobal.org/spec/lti-dl/claim/data"] = data.clone();
    }
    Ok((title.clone(), keys::sign(database, teacher.school, claims).await?))
}
