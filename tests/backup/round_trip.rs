//! What is saved comes back equal, and what is damaged changes nothing.

use std::{
    fs::{self, File},
    io::{Read, Write},
    os::unix::fs::PermissionsExt,
    path::Path,
};

use zip::{ZipArchive, ZipWriter, write::SimpleFileOptions};

use super::sample::{self, rows};
use crate::support::{Client, School, Server, Site, eventually, postgres::Postgres};

#[tokio::test]
async fn the_site_and_a_school_come_back_equal() {
    let (course, mut keys) = sample::create().await;
    let source = &course.site;
    let large = ["a", "b", "c"].map(|name| (name, name.repeat(400_000)));
    source.import("north", "large.en", &[&large[..], &[("main.phtml", String::new())]].concat());
    let [whole, one] = ["site.zip", "south.zip"].map(|name| source.folder.path().join(name).display().to_string());
    source.run(&["backup", &whole]);
    source.run(&["backup", &one, "--school", "south"]);
    assert_eq!(fs::metadata(&whole).unwrap().permissions().mode() & 0o777, 0o600);
    let (everything, south) = (rows(source, None).await, rows(source, Some("south")).await);

    let mut copy = Site::stopped();
    copy.run(&["restore", &whole]);
    copy.serve(&[]);
    assert_eq!(rows(&copy, None).await, everything);
    sample::read_back(&copy, &keys).await;
    copy.run(&["school", "create", "west"]);
    assert!(copy.fail(1, &["restore", &whole]).contains("--replace erases them all"));
    copy.run(&["restore", &whole, "--replace"]);
    assert_eq!(rows(&copy, None).await, everything);

    // Another site, whose role is a superuser, and where the school's id is taken.
    let (postgres, mut other) = (Postgres::create().await, Site::stopped());
    postgres.serve(&mut other);
    other.database_url = Some(postgres.superuser_url());
    other.serve(&[]);
    other.run(&["school", "create", "east"]);
    School::create(&other, "west").await;
    let west = rows(&other, Some("west")).await;
    assert!(other.run(&["restore", &one]).contains("now start with ardoise_3_ instead of ardoise_2_"));
    assert_eq!(rows(&other, Some("south")).await, south);
    keys.api_token = keys.api_token.replace("ardoise_2_", "ardoise_3_");
    sample::read_back(&other, &keys).await;
    assert!(other.fail(1, &["restore", &one]).contains("--replace erases it first"));
    assert_ne!(rows(&other, Some("south")).await, south);
    other.run(&["restore", &whole, "--school", "south", "--replace"]);
    assert_eq!((rows(&other, Some("south")).await, rows(&other, Some("west")).await), (south, west));
    other.run(&["backup", "again.zip"]);
}

#[tokio::test]
async fn a_running_server_forgets_what_a_restore_has_undone() {
    let site = Site::start();
    site.run(&["school", "create", "north", "--public"]);
    let script = "!if $word!=$empty\n!filewrite note $word\n!endif\n!set note=!record 0 of writable/note\n[$note]";
    site.import("north", "note.en", &[("var.def", "init: word"), ("main.phtml", script)]);
    site.run(&["backup", "north.zip", "--school", "north"]);
    let (visitor, read) = (site.visitor("north"), "wims.cgi?module=note.en&cmd=new");
    visitor.get(&format!("{read}&word=undone")).await;
    eventually("it is read", async || visitor.get(read).await.text().contains("[undone]").then_some(())).await;

    site.run(&["restore", "north.zip", "--replace"]);
    // Through another server, the module comes to the same revision with another text.
    let second = Server::start(&mut site.command(&["serve", "--listen", "127.0.0.1:0"]));
    Client::new(format!("{}/s/north/", second.origin)).get(&format!("{read}&word=fresh")).await.has_status(200);
    eventually("it forgets", async || visitor.get(read).await.text().contains("[fresh]").then_some(())).await;
}

/// Copies a zip, with one file changed, or left out.
fn rewrite(from: &Path, to: &Path, name: &str, change: impl Fn(String) -> Option<String>) {
    let (mut old, mut new) =
        (ZipArchive::new(File::open(from).unwrap()).unwrap(), ZipWriter::new(File::create(to).unwrap()));
    for index in 0..old.len() {
        let (mut file, mut text) = (old.by_index(index).unwrap(), String::new());
        file.read_to_string(&mut text).unwrap();
        let own_name = file.name().unwrap().into_owned();
        if let Some(text) = if own_name == name { change(text) } else { Some(text) } {
            let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
            new.start_file(own_name, stored).unwrap();
            new.write_all(text.as_bytes()).unwrap();
        }
    }
    new.finish().unwrap();
}

#[tokio::test]
async fn a_damaged_or_foreign_file_is_refused_and_changes_nothing() {
    let site = Site::start();
    School::create(&site, "north").await;
    site.run(&["backup", "good.zip"]);
    site.run(&["school", "create", "south"]);
    let [good, bad] = ["good.zip", "bad.zip"].map(|name| site.folder.path().join(name));
    let (before, bytes) = (rows(&site, None).await, fs::read(&good).unwrap());
    let refused = |cause: &str| {
        let said = site.fail(1, &["restore", "bad.zip", "--replace"]);
        assert!(said.contains("bad.zip") && said.contains(cause), "{said}");
    };
    for content in [&bytes[..bytes.len() / 2], &bytes[..bytes.len() - 30], b"", b"-- PostgreSQL database dump"] {
        fs::write(&bad, content).unwrap();
        refused("not a backup made by `ardoise backup`, or it is cut short");
    }
    for (name, old, new, cause) in [
        ("manifest.json", "\"format\": 1", "\"format\": 2", "needs a later Ardoise"),
        ("manifest.json", "\"migrations\": [", "\"migrations\": [999999,", "needs a later Ardoise"),
        ("manifest.json", "\"schools\"", "\"files\"", "manifest.json is damaged"),
        ("manifest.json", "\"sheets\": 1", "\"sheets\": 2", "1/sheets.jsonl has 1 rows, and should have 2"),
        ("1/sheets.jsonl", "\"active\"", "\"open\"", "cannot restore 1/sheets.jsonl"),
        ("1/exercises.jsonl", "\"module_id\": ", "\"module_id\": 9", "violates foreign key"),
    ] {
        rewrite(&good, &bad, name, |text| Some(text.replace(old, new)));
        refused(cause);
    }
    for (name, cause) in [("manifest.json", "no manifest.json"), ("1/members.jsonl", "cannot restore 1/members.jsonl")]
    {
        rewrite(&good, &bad, name, |_| None);
        refused(cause);
    }
    rewrite(&good, &bad, "", Some);
    let mut rotten = fs::read(&bad).unwrap();
    let letter = memchr::memmem::find(&rotten, b"north-sheet").unwrap();
    rotten[letter] = b'N';
    fs::write(&bad, rotten).unwrap();
    refused("checksum");
    assert!(site.fail(1, &["restore", "good.zip", "--school", "south"]).contains("only: north"));
    assert_eq!(rows(&site, None).await, before);

    assert!(site.fail(1, &["backup", "good.zip", "--school", "west"]).contains("west"));
    assert!(site.fail(1, &["backup", "data"]).contains("not an ordinary file"));
    assert_eq!(fs::read(&good).unwrap(), bytes);
}
