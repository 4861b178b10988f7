//! Names and Role Provisioning Services: making a class's members those of the platform's course.

use anyhow::{Context, bail, ensure};
use reqwest::{Method, header::HeaderMap};
use serde::Deserialize;

use super::{
    members::{self, Names},
    platforms::{self, Platform},
    refusal,
};
use crate::{
    base::{
        caller::Caller,
        error::{Error, Result},
        ids::SchoolId,
    },
    database::Database,
    platforms::outgoing,
    schools::audit,
    teaching::classes::Class,
};

const SCOPE: &str = "https://purl.imsglobal.org/spec/lti-nrps/scope/contextmembership.readonly";
const MOST_PAGES: usize = 200;

#[derive(Deserialize)]
struct Page {
    members: Vec<Member>,
}

#[derive(Deserialize)]
struct Member {
    user_id: String,
    roles: Vec<String>,
    status: Option<String>,
    #[serde(flatten)]
    names: Names,
}

/// Nothing changes unless every page was read. Those who left keep their work, and members added in Ardoise stay.
pub async fn synchronise(database: &Database, caller: &Caller, class: i64) -> Result<()> {
    let class = Class::open_to_teach(database, caller, class).await?;
    let course = platforms::course(database, caller.school, class.id).await?.ok_or_else(Error::not_found)?;
    let (platform, url) = (course.platform, course.roster_url.ok_or_else(Error::not_found)?);
    let listed = fetch(database, caller.school, &platform, &url).await.map_err(refusal)?;
    let mut transaction = database.enter(caller.school).await?;
    members::take_turn(&mut transaction, platform.id).await?;
    let mut present = Vec::from_iter(caller.account_id());
    for Member { user_id, roles, status, names } in &listed {
        if status.as_ref().is_none_or(|status| status == "Active") {
            present.push(
                members::admit(&mut transaction, platform.id, class.id, user_id, names, members::teaches(roles))
                    .await?,
            );
        }
    }
    sqlx::query!(
        "DELETE FROM members WHERE class_id = $1 AND account_id <> ALL ($3)
           AND account_id IN (SELECT account_id FROM lti_users WHERE platform_id = $2)",
        class.id,
        platform.id,
        &present
    )
    .execute(&mut *transaction)
    .await?;
    audit::record(&mut transaction, caller, "roster-synchronised", &class.name).await?;
    Ok(transaction.commit().await?)
}

async fn fetch(database: &Database, school: SchoolId, platform: &Platform, url: &str) -> anyhow::Result<Vec<Member>> {
    let token = platform.access_token(database, school, SCOPE).await?;
    let (mut url, mut members) = (outgoing::web_address("", url)?, Vec::new());
    for _ in 0..MOST_PAGES {
        let request = outgoing::request(Method::GET, url.as_str())?.bearer_auth(&token);
        let (headers, body) =
            outgoing::send(request.header("accept", "application/vnd.ims.lti-nrps.v2.membershipcontainer+json"))
                .await?;
        members.extend(serde_json::from_slice::<Page>(&body).context("its list of members cannot be read")?.members);
        let Some(next) = next_page(&headers).map(|next| url.join(next)).transpose()? else { return Ok(members) };
        ensure!(next.origin() == url.origin(), "its list of members goes on at another site");
        url = next;
    }
    bail!("its list of members has more than {MOST_PAGES} pages")
}

fn next_page(headers: &HeaderMap) -> Option<&str> {
    let links =
        headers.get_all("link").iter().filter_map(|value| value.to_str().ok()).flat_map(|value| value.split('<'));
    let is_next = |attributes: &str| {
        attributes.split([';', ',']).any(|attribute| attribute.replace([' ', '"'], "").eq_ignore_ascii_case("rel=next"))
    };
    links.filter_map(|link| link.split_once('>')).find(|(_, attributes)| is_next(attributes)).map(|(url, _)| url)
}
