//! What is shipped beside the binary. `scripts/check-install` tries `cargo install` itself.

use std::{fs, process::Command};

use crate::support::Site;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// Gives both outputs.
fn succeed(command: &mut Command) -> String {
    let output = command.current_dir(ROOT).output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(output.status.success(), "{command:?}: {said}");
    said
}

#[test]
fn each_package_holds_what_its_build_reads_and_its_licences() {
    for (package, own) in [
        ("ardoise", &["migrations/0001_schools.sql", "demo-modules/algebra/lines.en/INDEX", ".sqlx/query-"][..]),
        ("ardoise-admin-ui", &["templates/", "assets/"]),
        ("ardoise-messages", &["locales/fr.ftl"]),
        ("ardoise-engine", &["src/wims/site/labels.txt"]),
    ] {
        let files = succeed(Command::new(env!("CARGO")).args([
            "package",
            "--list",
            "--allow-dirty",
            "--offline",
            "-p",
            package,
        ]));
        for start in own.iter().chain(&["README.md", "LICENSE-MIT", "LICENSE-APACHE"]) {
            assert!(files.lines().any(|file| file.starts_with(start)), "{package} lacks {start}");
        }
    }
}

#[test]
fn systemd_accepts_the_unit() {
    let folder = tempfile::tempdir().unwrap();
    let unit = folder.path().join("ardoise.service");
    let shipped = include_str!("../deploy/ardoise.service");
    fs::write(&unit, shipped.replace("/usr/local/bin/ardoise", env!("CARGO_BIN_EXE_ardoise"))).unwrap();
    // A setting that it does not know is only a warning.
    let said = succeed(Command::new("systemd-analyze").arg("verify").arg(unit));
    assert!(!said.contains("ardoise.service"), "{said}");
}

#[test]
fn bash_completes_commands_and_options() {
    let script = Site::stopped().run(&["completions", "bash"]);
    for (words, completion) in [("ardoise rest", "restore\n"), ("ardoise restore --rep", "--replace\n")] {
        let press_tab = format!(
            r#"{script}
            COMP_WORDS=({words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _ardoise ardoise "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"; echo "${{COMPREPLY[@]}}""#
        );
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, press_tab).unwrap();
        assert_eq!(succeed(Command::new("bash").arg(file.path())), completion);
    }
}
