//! An administrator's pages on accounts, and the pages on which anyone recovers their own.

use actix_web::HttpResponse;
use ardoise_admin_ui::pages;
use clap::ValueEnum;

use super::visit::Visit;
use crate::{
    base::{
        caller::Role,
        error::{Error, Result},
    },
    http::rendering::language_of,
    schools::accounts::{
        self, NewAccount, links, random_password,
        register::{self, Profile},
    },
};

pub async fn list(visit: Visit) -> Result<HttpResponse> {
    let all = register::list(&visit.service.database, visit.caller()?).await?;
    let (found, pager) = visit.select("/accounts", all, Profile::searchable);
    visit.page(&pages::Accounts { frame: visit.frame(), pager, accounts: found.into_iter().map(profile).collect() })
}

fn role(visit: &Visit) -> Result<Role> {
    Role::from_str(visit.field("role"), false).map_err(|_| Error::invalid("", "error-request", "role"))
}

pub async fn create(visit: Visit) -> Result<HttpResponse> {
    let (account, language) = (new_account(&visit, role(&visit)?), language_of(&visit.request));
    match links::enrol(
        &visit.service.database,
        &visit.service.passwords,
        &visit.school,
        visit.caller()?,
        account,
        visit.field("email"),
        language,
    )
    .await
    {
        Ok(account) => visit.go_to(&format!("/accounts/{}?done=created", account.id)),
        Err(error) => list(visit.refuse(error)?).await,
    }
}

pub async fn show(visit: Visit) -> Result<HttpResponse> {
    account_page(visit, None).await
}

async fn account_page(visit: Visit, new_password: Option<String>) -> Result<HttpResponse> {
    let account = profile(register::profile(&visit.service.database, visit.caller()?, visit.id()?).await?);
    visit.page(&pages::Account { frame: visit.frame(), account, new_password, done: visit.field("done").to_owned() })
}

pub async fn update(visit: Visit) -> Result<HttpResponse> {
    let [login, first_name, last_name, email] =
        ["login", "first_name", "last_name", "email"].map(|name| visit.field(name).to_owned());
    let profile = Profile { id: visit.id()?, login, first_name, last_name, email, role: role(&visit)? };
    match register::update(&visit.service.database, visit.caller()?, &profile).await {
        Ok(()) => visit.go_to(&format!("/accounts/{}?done=saved", profile.id)),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

pub async fn reset_password(visit: Visit) -> Result<HttpResponse> {
    let (service, caller) = (&visit.service, visit.caller()?);
    let account = register::profile(&service.database, caller, visit.id()?).await?;
    if visit.field("by") == "mail" {
        links::invite(&service.database, &visit.school, caller, &account.login, language_of(&visit.request)).await?;
        return visit.go_to(&format!("/accounts/{}?done=queued", account.id));
    }
    let password = random_password();
    accounts::set_password(&service.database, &service.passwords, caller, &account.login, &password).await?;
    account_page(visit, Some(password)).await
}

pub async fn erase(visit: Visit) -> Result<HttpResponse> {
    match register::erase(&visit.service.database, visit.caller()?, visit.id()?, visit.field("confirmation")).await {
        Ok(()) => visit.go_to("/accounts"),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

/// Asks for a login or, given a link, for a new password.
pub async fn recovery(visit: Visit) -> Result<HttpResponse> {
    let link = visit.field("link").to_owned();
    let login = if link.is_empty() {
        None
    } else {
        Some(links::holder(&visit.service.database, &visit.school, &link).await?.login)
    };
    visit.public_form(|visit| pages::Recovery {
        frame: visit.frame(),
        link,
        login,
        done: visit.field("done").to_owned(),
    })
}

pub async fn recover(visit: Visit) -> Result<HttpResponse> {
    let (service, school) = (&visit.service, &visit.school);
    let outcome = match visit.field("link") {
        "" => links::ask_reset(&service.database, school, visit.field("login"), language_of(&visit.request))
            .await
            .map(|()| "asked"),
        link => links::redeem(&service.database, &service.passwords, school, link, visit.field("password"))
            .await
            .map(|()| "password"),
    };
    match outcome {
        Ok(done) => visit.go_to(&format!("/password?done={done}")),
        Err(error) => recovery(visit.refuse(error)?).await,
    }
}

pub fn new_account(visit: &Visit, role: Role) -> NewAccount<'_> {
    NewAccount {
        login: visit.field("login"),
        first_name: visit.field("first_name"),
        last_name: visit.field("last_name"),
        password: visit.field("password"),
        role,
    }
}

fn profile(profile: Profile) -> pages::Profile {
    let Profile { id, login, first_name, last_name, email, role } = profile;
    pages::Profile { id, login, first_name, last_name, email, role: role.name() }
}
