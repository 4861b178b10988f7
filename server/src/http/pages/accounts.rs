//! An administrator's pages on accounts, and the pages on which anyone recovers their own.

use actix_web::HttpResponse;
use ardoise_admin_ui::pages;
use serde::Deserialize;

use super::{forms::Confirmation, visit::Visit};
use crate::{
    base::{caller::Role, error::Result},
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

#[derive(Deserialize)]
struct ProfileForm<'a> {
    account: AccountForm<'a>,
    email: &'a str,
    role: Role,
}

pub async fn create(visit: Visit) -> Result<HttpResponse> {
    let form: ProfileForm = visit.form()?;
    let (account, language) = (form.account.with_role(form.role), language_of(&visit.request));
    match links::enrol(
        &visit.service.database,
        &visit.service.passwords,
        &visit.school,
        visit.caller()?,
        account,
        form.email,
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
    visit.page(&pages::Account { frame: visit.frame(), account, new_password, done: visit.done() })
}

pub async fn update(visit: Visit) -> Result<HttpResponse> {
    let ProfileForm { account, email, role } = visit.form()?;
    let [login, first_name, last_name, email] =
        [account.login, account.first_name, account.last_name, email].map(str::to_owned);
    let profile = Profile { id: visit.id()?, login, first_name, last_name, email, role };
    match register::update(&visit.service.database, visit.caller()?, &profile).await {
        Ok(()) => visit.go_to(&format!("/accounts/{}?done=saved", profile.id)),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

#[derive(Deserialize)]
struct ResetForm<'a> {
    by: &'a str,
}

pub async fn reset_password(visit: Visit) -> Result<HttpResponse> {
    let form: ResetForm = visit.form()?;
    let (service, caller) = (&visit.service, visit.caller()?);
    let account = register::profile(&service.database, caller, visit.id()?).await?;
    if form.by == "mail" {
        links::invite(&service.database, &visit.school, caller, &account.login, language_of(&visit.request)).await?;
        return visit.go_to(&format!("/accounts/{}?done=queued", account.id));
    }
    let password = random_password();
    accounts::set_password(&service.database, &service.passwords, caller, &account.login, &password).await?;
    account_page(visit, Some(password)).await
}

pub async fn erase(visit: Visit) -> Result<HttpResponse> {
    let form: Confirmation = visit.form()?;
    match register::erase(&visit.service.database, visit.caller()?, visit.id()?, form.confirmation).await {
        Ok(()) => visit.go_to("/accounts"),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

#[derive(Deserialize)]
struct RecoveryForm<'a> {
    link: &'a str,
    login: &'a str,
    password: &'a str,
}

/// Asks for a login or, given a link, for a new password.
pub async fn recovery(visit: Visit) -> Result<HttpResponse> {
    let form: RecoveryForm = visit.form()?;
    let link = form.link.to_owned();
    let login = if link.is_empty() {
        None
    } else {
        Some(links::holder(&visit.service.database, &visit.school, &link).await?.login)
    };
    visit.public_form(|visit| pages::Recovery { frame: visit.frame(), link, login, done: visit.done() })
}

pub async fn recover(visit: Visit) -> Result<HttpResponse> {
    let form: RecoveryForm = visit.form()?;
    let (service, school) = (&visit.service, &visit.school);
    let outcome = match form.link {
        "" => {
            links::ask_reset(&service.database, school, form.login, language_of(&visit.request)).await.map(|()| "asked")
        }
        link => {
            links::redeem(&service.database, &service.passwords, school, link, form.password).await.map(|()| "password")
        }
    };
    match outcome {
        Ok(done) => visit.go_to(&format!("/password?done={done}")),
        Err(error) => recovery(visit.refuse(error)?).await,
    }
}

/// The fields of the template's `account_fields`.
#[derive(Deserialize)]
pub struct AccountForm<'a> {
    login: &'a str,
    first_name: &'a str,
    last_name: &'a str,
    password: &'a str,
}

impl<'a> AccountForm<'a> {
    pub fn with_role(self, role: Role) -> NewAccount<'a> {
        let Self { login, first_name, last_name, password } = self;
        NewAccount { login, first_name, last_name, password, role }
    }
}

fn profile(profile: Profile) -> pages::Profile {
    let Profile { id, login, first_name, last_name, email, role } = profile;
    pages::Profile { id, login, first_name, last_name, email, role: role.name() }
}
