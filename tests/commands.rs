//! What all commands have in common.

use crate::support::Site;

#[test]
fn commands_name_their_faults() {
    let site = Site::start();
    site.run(&["school", "create", "north"]);
    assert!(site.fail(1, &["school", "create", "north"]).contains("“north” already exists"));
    assert!(site.fail(1, &["account", "create", "a b", "--school", "north", "--role", "student"]).contains("login:"));
    assert!(site.fail(1, &["account", "password", "a", "--school", "south"]).contains("no school “south”"));
    assert!(site.fail(2, &["account", "create", "a", "--role", "student"]).contains("--school"));
    assert!(site.fail(1, &["serve", "--listen", &site.url("").replace("http://", "")]).contains("cannot listen"));
}

#[test]
fn a_closed_output_stops_no_command() {
    let (site, (reader, writer)) = (Site::migrated(), std::io::pipe().unwrap());
    drop(reader);
    for arguments in [&["school", "create", "north"][..], &["completions", "bash"]] {
        let output = site.command(arguments).stdout(writer.try_clone().unwrap()).output().unwrap();
        assert!(output.status.success(), "{arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
    }
}
