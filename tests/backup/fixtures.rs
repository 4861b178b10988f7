//! Each folder of `tests/fixtures` holds one site as an earlier schema had it: a dump of its
//! database, its backup, and its keys. Every later release must read them.

use std::{
    fs::{self, File},
    io::{Write, read_to_string},
    path::Path,
    process::Command,
};

use flate2::{Compression, read::GzDecoder, write::GzEncoder};
use nix::sys::signal::Signal;
use serde_json::Value;
use sqlx::AssertSqlSafe;
use zip::ZipArchive;

use super::sample;
use crate::support::{
    Site,
    postgres::{self, Postgres},
};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/fixtures");

fn last_migration() -> String {
    let migrations = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/migrations")).unwrap();
    migrations.map(|entry| entry.unwrap().file_name().to_str().unwrap()[..4].to_owned()).max().unwrap()
}

#[tokio::test]
#[ignore = "it writes the fixture of the present schema"]
async fn write() {
    let (course, keys) = sample::create().await;
    let site = &course.site;
    let folder = Path::new(FIXTURES).join(last_migration());
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("keys.json"), serde_json::to_string_pretty(&keys).unwrap() + "\n").unwrap();
    site.run(&["backup", folder.join("backup.zip").to_str().unwrap()]);
    let options = "--inserts --no-owner --no-privileges --username postgres ardoise --host".split(' ');
    let dump = Command::new("pg_dump").args(options).arg(site.cluster()).output().unwrap();
    assert!(dump.status.success(), "{}", String::from_utf8_lossy(&dump.stderr));
    let mut file = GzEncoder::new(File::create(folder.join("database.sql.gz")).unwrap(), Compression::best());
    // Only psql, or only some versions of PostgreSQL, would understand these.
    let is_portable = |line: &&str| {
        !["\\restrict", "\\unrestrict", "SET transaction_timeout"].iter().any(|start| line.starts_with(start))
    };
    for line in str::from_utf8(&dump.stdout).unwrap().split_inclusive('\n').filter(is_portable) {
        file.write_all(line.as_bytes()).unwrap();
    }
    file.finish().unwrap();
}

#[tokio::test]
async fn earlier_databases_and_backups_are_migrated_and_read_back() {
    let (postgres, mut site) = (Postgres::create().await, Site::stopped());
    postgres.serve(&mut site);
    let entries = fs::read_dir(FIXTURES).unwrap().map(|entry| entry.unwrap().path());
    let folders = Vec::from_iter(entries.filter(|path| path.is_dir()));
    assert!(folders.iter().any(|folder| folder.ends_with(last_migration())), "the last migration has no fixture");
    for folder in folders {
        let keys = serde_json::from_slice(&fs::read(folder.join("keys.json")).unwrap()).unwrap();
        let backup = folder.join("backup.zip");
        for way in ["dump", "backup", "one school, as a superuser"] {
            println!("{}: {way}", folder.display());
            postgres.execute("DROP DATABASE ardoise WITH (FORCE)").await;
            postgres.execute("CREATE DATABASE ardoise OWNER ardoise").await;
            site.database_url = Some(postgres::url(postgres.sockets()));
            let mut only = None;
            match way {
                "dump" => {
                    let dump = read_to_string(GzDecoder::new(File::open(folder.join("database.sql.gz")).unwrap()));
                    let mut owner = postgres.connect_as_owner().await;
                    sqlx::raw_sql(AssertSqlSafe(dump.unwrap())).execute(&mut owner).await.unwrap();
                    // This migrates, and unlike a server deletes nothing that has expired.
                    assert!(site.fail(1, &["school", "create", "south"]).contains("already exists"));
                }
                "backup" => drop(site.run(&["restore", backup.to_str().unwrap()])),
                _ => {
                    (site.database_url, only) = (Some(postgres.superuser_url()), Some("south"));
                    site.run(&["restore", backup.to_str().unwrap(), "--school", "south"]);
                }
            }
            check_rows(&site, &backup, only).await;
            let queued = "SELECT count(*) FROM outbox JOIN jobs USING (school_id)
                          WHERE outbox.status = 'waiting' AND kind = 'mail' AND payload = to_jsonb(outbox.id)";
            assert_eq!(site.count(queued).await, 1, "the invitation still waits to be sent");
            site.serve(&[]);
            sample::read_back(&site, &keys).await;
            site.stop(Signal::SIGKILL);
        }
    }
}

/// Each table has the rows that were saved, with the same values, and no others. A migration that
/// reshapes data on purpose does the same to `saved` here.
async fn check_rows(site: &Site, backup: &Path, only: Option<&str>) {
    let mut zip = ZipArchive::new(File::open(backup).unwrap()).unwrap();
    let manifest: Value = serde_json::from_reader(zip.by_name("manifest.json").unwrap()).unwrap();
    let mut sql = site.sql("postgres", "ardoise").await;
    sqlx::raw_sql("SET jit = off").execute(&mut sql).await.unwrap();
    for school in manifest["schools"].as_array().unwrap() {
        let id = &school["id"];
        let tables = school["tables"].as_object().unwrap();
        for (table, count) in tables.iter().filter(|_| only.is_none_or(|slug| school["slug"] == slug)) {
            let lines = read_to_string(zip.by_name(&format!("{id}/{table}.jsonl")).unwrap()).unwrap();
            let query = format!(
                "WITH stored AS (SELECT to_jsonb(t) AS fields FROM {table} t WHERE school_id = {id})
                 SELECT (SELECT count(*) FROM stored), count(*) FROM unnest($1::jsonb[]) AS saved
                 WHERE EXISTS (SELECT FROM stored WHERE fields @> saved - $2::text[])"
            );
            let reshaped: &[&str] = match table.as_str() {
                // Their jobs say when to send them.
                "outbox" | "deliveries" => &["due_at", "claimed_until"],
                // It goes up when an open exam is pinned to the module.
                "modules" => &["revision"],
                _ => &[],
            };
            let counts = sqlx::query_as(AssertSqlSafe(query)).bind(Vec::from_iter(lines.lines())).bind(reshaped);
            let (stored, found): (i64, i64) = counts.fetch_one(&mut sql).await.unwrap();
            assert_eq!([stored, found], [count.as_i64().unwrap(); 2], "{table} of school {id}");
        }
    }
}
