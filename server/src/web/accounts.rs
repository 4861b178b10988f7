//! A school administrator's list of accounts.

use actix_web::HttpResponse;
use ardoise_admin_ui::pages;
use clap::ValueEnum;

use super::visit::Visit;
use crate::{
    accounts::{self, Account, NewAccount, Role},
    error::{Error, Result},
};

pub async fn list(visit: Visit) -> Result<HttpResponse> {
    let accounts = accounts::list(&visit.service.database, visit.caller()?).await?;
    visit.page(&pages::Accounts { frame: visit.frame(), accounts: accounts.into_iter().map(row).collect() })
}

pub async fn create(visit: Visit) -> Result<HttpResponse> {
    let role = Role::from_str(visit.field("role"), false).map_err(|_| Error::invalid("", "error-request", "role"))?;
    match accounts::create(&visit.service, visit.caller()?, new_account(&visit, role)).await {
        Ok(_) => visit.go_to("/accounts"),
        Err(error) => list(visit.refuse(error)?).await,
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

pub fn row(account: Account) -> pages::AccountRow {
    pages::AccountRow { name: account.name(), login: account.login, role: account.role.name() }
}
