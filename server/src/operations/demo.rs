//! The demo school: the example modules, an account of each role, and a class with one sheet.

use std::collections::BTreeMap;

use anyhow::{Result, anyhow};
use include_dir::{Dir, include_dir};

use crate::{
    base::{
        caller::{Account, Caller, Role},
        error::Error,
        ids::SchoolId,
    },
    content::catalog::{
        self, Search,
        versions::{self, Version},
    },
    operations::service::Service,
    schools::{
        self, NewSchool,
        accounts::{self, NewAccount, random_password},
    },
    teaching::classes::{
        self,
        exercises::{self, NewExercise},
        sheets::{self, Status},
    },
};

pub const SLUG: &str = "demo";
/// The module that holds several exercises, and the settings that choose one for the sheet.
const SERIES: (&str, &str) = ("algebra/lines.en", "exo=speed&qnum=1");
static MODULES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/demo-modules");

/// Returns a table of the new logins, or nothing if the school was already there.
pub async fn create(service: &Service) -> Result<Option<String>> {
    let site = Caller::command_line(SchoolId::SITE);
    let school = NewSchool { slug: SLUG, name: "Demo school", public: true, administrator: None };
    match schools::create(&service.database, &service.passwords, &site, school).await {
        Err(Error::Invalid { field: "slug", .. }) => return Ok(None),
        created => created?,
    }
    let place = service.directory.find(SLUG).await?;
    let school = Caller::command_line(place.id);
    for folder in MODULES.dirs().flat_map(Dir::dirs) {
        let address = folder.path().to_string_lossy();
        let version = Version::of_module(&address, files(folder)).map_err(|fault| anyhow!("{address}: {fault}"))?;
        versions::publish(&service.database, &school, &version).await?;
    }

    let mut logins = format!("  {:<15}Password\n", "Login");
    let student = create_account(service, &school, Role::Student, &mut logins).await?;
    let teacher = create_account(service, &school, Role::Teacher, &mut logins).await?;
    create_account(service, &school, Role::Administrator, &mut logins).await?;
    if accounts::list(&service.database, &site).await?.is_empty() {
        create_account(service, &site, Role::Operator, &mut logins).await?;
    }

    let (database, teacher) = (&service.database, &Caller::signed_in(school.school, teacher));
    let class = classes::create(database, teacher, "Demo class").await?;
    classes::members::enrol(database, teacher, class, &student.login).await?;
    let sheet = sheets::create(database, teacher, class, "First steps", false).await?;
    let everything = Search::default();
    for entry in catalog::search(database, &place, Some(teacher), everything).await?.entries {
        let parameters = if entry.address == SERIES.0 { SERIES.1 } else { "" };
        let exercise =
            NewExercise { module: &entry.address, title: &entry.title, parameters, required: 10.0, weight: 1.0 };
        exercises::add(database, teacher, sheet, exercise).await?;
    }
    sheets::set_status(database, teacher, sheet, Status::Active).await?;
    Ok(Some(logins))
}

async fn create_account(service: &Service, caller: &Caller, role: Role, logins: &mut String) -> Result<Account> {
    let (login, password) = (role.name(), &random_password());
    let place = if role == Role::Operator { "  (signs in at /admin/)" } else { "" };
    logins.push_str(&format!("  {login:<15}{password}{place}\n"));
    Ok(accounts::create(
        &service.database,
        &service.passwords,
        caller,
        NewAccount { login, first_name: "Demo", last_name: login, role, password },
    )
    .await?)
}

fn files(module: &Dir<'_>) -> BTreeMap<String, Vec<u8>> {
    let (mut files, mut folders) = (BTreeMap::new(), vec![module]);
    while let Some(folder) = folders.pop() {
        folders.extend(folder.dirs());
        for file in folder.files() {
            let path = file.path().strip_prefix(module.path()).unwrap_or(file.path());
            files.insert(path.to_string_lossy().into_owned(), file.contents().to_vec());
        }
    }
    files
}
