//! A class's documents, each of which becomes a module beside its exercises.

use std::collections::{BTreeMap, BTreeSet};

use ardoise_engine::Index;
use regex::regex;

use super::{backup::Backup, class::WimsClass, exercises, field};
use crate::{
    base::{caller::Caller, error::Result},
    content::catalog::{
        editing::Files,
        sharing::{self, Audience},
        versions::{self, Version},
    },
    database::Database,
};

/// Publishes them, and gives their addresses. One that students could not read in WIMS is for its owner only.
pub async fn publish(
    database: &Database,
    caller: &Caller,
    backup: &mut Backup,
    class: &WimsClass,
) -> Result<Vec<String>> {
    let folder_of = |path: &String| Some(regex!(r"^doc/(c[0-9]{1,6})/").captures(path)?[1].to_owned());
    let folders = BTreeSet::from_iter(backup.files.keys().filter_map(folder_of));
    let mut addresses = Vec::new();
    for folder in &folders {
        if !backup.files.contains_key(&format!("doc/{folder}/src/main")) {
            backup.note("note-folder", format!("doc/{folder}"));
            continue;
        }
        let settings = Index::parse(&backup.text(&format!("doc/{folder}/.def")));
        let title = Some(settings.text("tit")).filter(|title| !title.is_empty()).unwrap_or_else(|| folder.clone());
        let mut files = take_files(backup, folder);
        let index = format!(
            "title={title}\ndescription={}\nauthor={}\nlanguage={}\ncategory=document\nvardef=docu/var.def\n",
            settings.get("desc"),
            settings.get("author"),
            Some(settings.get("dlang")).filter(|code| code.len() == 2).unwrap_or(field(&class.fields, "lang"))
        );
        let added = [
            ("INDEX", index),
            ("var.proc", format!("doclist={folder}\n")),
            ("main.phtml", "!changeto docu/main.phtml\n".to_owned()),
            ("doc/aliases", aliases(backup, class, &folders, &files)),
        ];
        files.extend(added.map(|(path, text)| (path.to_owned(), text.into_bytes())));

        let (address, is_open) = (address(class, folder), matches!(settings.get("docopen"), "1" | "2" | "yes"));
        let version = Version::prepare(&address, files).await?;
        let mut transaction = exercises::begin_change(database, caller).await?;
        versions::publish_in(&mut transaction, caller, &version).await?;
        if !is_open {
            let module = sharing::Access::to_change(&mut transaction, caller, &address).await?.module;
            sharing::store_audience(&mut transaction, module, Audience::Owner).await?;
        }
        transaction.commit().await?;
        backup.note(if is_open { "note-document" } else { "note-closed-document" }, format!("{title} ({address})"));
        addresses.push(address);
    }
    Ok(addresses)
}

fn address(class: &WimsClass, folder: &str) -> String {
    format!("{}-{folder}", class.module)
}

/// Its settings, blocks and attachments. Its secret code stays behind.
fn take_files(backup: &mut Backup, folder: &str) -> Files {
    let prefix = format!("doc/{folder}/");
    let is_text = |name: &str| name.starts_with("src/") || !name.contains('/') && name.ends_with(".def");
    let texts = backup.files.keys().filter(|path| path.strip_prefix(&prefix).is_some_and(is_text));
    let mut files = Files::from_iter(texts.map(|path| (path.clone(), backup.text(path).into_bytes())));
    let attachments = prefix + "files/";
    files.extend(backup.files.extract_if(.., |path, _| path.starts_with(&attachments)));
    files
}

/// Where the class's other documents, its own exercises, and the sheets' exercises that `files` name now are.
fn aliases(backup: &Backup, class: &WimsClass, folders: &BTreeSet<String>, files: &Files) -> String {
    let mut aliases = BTreeMap::from_iter(folders.iter().map(|folder| (folder.clone(), address(class, folder))));
    aliases.insert("classes".to_owned(), class.module.clone());
    let mut sheets = BTreeMap::new();
    for source in files.values().filter_map(|content| str::from_utf8(content).ok()) {
        for link in regex!(r"\\exercise\s*\{\s*([0-9]{1,4})/([0-9]{1,4})").captures_iter(source) {
            let sheet = sheets.entry(link[1].to_owned());
            let records = sheet.or_insert_with(|| backup.records(&format!("sheets/.sheet{}", &link[1])));
            if let Some(record) = super::numbered(records, &link[2]) {
                let query = format!("{}&cmd=new&{}", class.module_address(record.get(0)), record.get(1));
                aliases.insert(format!("{}/{}", &link[1], &link[2]), query);
            }
        }
    }
    aliases.iter().map(|(name, query)| format!("{name}=module={query}\n")).collect()
}
