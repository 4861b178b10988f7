//! The limits of `docs/limits.md`, from both sides, with the binary under a cap on memory and processor time.

mod quotas;
mod scripts;
mod uploads;

use std::{fs, process::Command};

use crate::support::{Client, Site, write_files};

const MEMORY_CAP: usize = 300 << 20;
const SECONDS_CAP: u32 = 30;

#[track_caller]
fn assert_in_manual(figure: &str) {
    assert!(include_str!("../../docs/limits.md").contains(figure), "docs/limits.md lacks {figure:?}");
}

/// Runs the command in the site's folder. The error is both outputs of a refusal: being stopped by a cap fails the test.
fn capped_in(site: &Site, arguments: &[&str]) -> Result<String, String> {
    let mut capped = Command::new("prlimit");
    capped.args([format!("--data={MEMORY_CAP}"), format!("--cpu={SECONDS_CAP}")]).arg(env!("CARGO_BIN_EXE_ardoise"));
    capped.args(arguments).current_dir(&site.folder).env("ARDOISE_DATA", "data").env_remove("DATABASE_URL");
    if let Ok(input) = fs::File::open(site.folder.path().join("input")) {
        capped.stdin(input);
    }
    let output = capped.output().unwrap();
    let [printed, refusal] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    match output.status.code() {
        Some(0) => Ok(printed),
        Some(1) => Err(refusal + &printed),
        _ => panic!("{arguments:?} was stopped with {}: {refusal:.300}", output.status),
    }
}

/// Runs `ardoise COMMAND FILE`, where `command` may hold options.
fn capped(command: &str, file: &str, content: impl AsRef<[u8]>) -> Result<String, String> {
    let site = Site::stopped();
    write_files(site.folder.path(), &[(file, content)]);
    capped_in(&site, &Vec::from_iter(command.split(' ').chain([file])))
}

/// A server under the cap on time, and a client of its public school `open`.
fn capped_server() -> (Site, Client) {
    let mut site = Site::migrated();
    site.environment.push(("ARDOISE_ALLOW_HOSTS", "127.0.0.1".into()));
    site.serve(&[]);
    let cap = [format!("--pid={}", site.pid()), format!("--cpu={SECONDS_CAP}")];
    assert!(Command::new("prlimit").args(cap).status().unwrap().success());
    site.run(&["school", "create", "open", "--public"]);
    let visitor = site.visitor("open");
    (site, visitor)
}

/// The allocator has reserved its address space by the time a server runs, so its peak is read instead of capped.
#[track_caller]
fn assert_within_memory_cap(site: &Site) {
    let status = fs::read_to_string(format!("/proc/{}/status", site.pid())).unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")).unwrap();
    assert!(peak.parse::<usize>().unwrap() << 10 < MEMORY_CAP, "the server took {peak} kB");
}
