//! A migrated, empty data folder. Copying it is several times faster than creating a cluster.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
    sync::LazyLock,
    time::UNIX_EPOCH,
};

use nix::sys::signal::Signal;

use super::Site;

/// One for each build of the binary, which makes it.
static TEMPLATE: LazyLock<PathBuf> = LazyLock::new(|| {
    let built = fs::metadata(env!("CARGO_BIN_EXE_ardoise")).unwrap().modified().unwrap();
    let home = Path::new(env!("CARGO_TARGET_TMPDIR")).join("template");
    let template = home.join(built.duration_since(UNIX_EPOCH).unwrap().as_nanos().to_string());
    let lock = fs::File::create(home.with_extension("lock")).unwrap();
    lock.lock().unwrap();
    if !template.exists() {
        fs::remove_dir_all(&home).ok();
        fs::create_dir(&home).unwrap();
        let mut site = Site::stopped();
        site.serve(&[]);
        assert!(site.stop(Signal::SIGTERM).success());
        copy(&site.folder.path().join("data"), &home.join("unfinished"));
        fs::rename(home.join("unfinished"), &template).unwrap();
    }
    template
});

fn copy(from: &Path, to: &Path) {
    assert!(Command::new("cp").arg("-a").args([from, to]).status().unwrap().success());
}

pub fn copy_to(data: &Path) {
    copy(&TEMPLATE, data);
}
