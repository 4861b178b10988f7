//! `ardoise import`

use std::{
    fs::{self, File},
    io::{Read, Write},
    os::unix::fs::symlink,
};

use flate2::{Compression, write::GzEncoder};
use tar::{EntryType, Header};
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::support::{Site, write_files};

fn site() -> Site {
    let site = Site::start();
    site.run(&["school", "create", "open", "--public"]);
    site
}

fn import(path: &str) -> [&str; 4] {
    ["import", path, "--school", "open"]
}

fn write_zip(site: &Site, name: &str, files: &[(&str, &str)]) {
    let mut archive = ZipWriter::new(File::create(site.folder.path().join(name)).unwrap());
    for (path, content) in files {
        archive.start_file(*path, SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap();
}

/// A content that starts with `-> ` makes a link. Names are written as they are, unchecked.
fn write_tar(site: &Site, name: &str, files: &[(&str, &str)]) {
    let file = File::create(site.folder.path().join(name)).unwrap();
    let mut archive = tar::Builder::new(GzEncoder::new(file, Compression::fast()));
    for (path, content) in files {
        let mut header = Header::new_gnu();
        header.as_old_mut().name[..path.len()].copy_from_slice(path.as_bytes());
        header.set_size(content.len() as u64);
        if let Some(target) = content.strip_prefix("-> ") {
            header.set_entry_type(EntryType::Symlink);
            header.set_link_name(target).unwrap();
            header.set_size(0);
        }
        header.set_cksum();
        archive.append(&header, content.as_bytes().take(header.size().unwrap())).unwrap();
    }
    archive.into_inner().unwrap().finish().unwrap();
}

#[tokio::test]
async fn a_version_is_made_only_when_something_changed() {
    let site = site();
    let files = [("H1/one.en/main.phtml", "first\n"), ("H1/two.en/main.phtml", "second\n")];
    write_files(&site.folder.path().join("modules"), &files);
    assert_eq!(site.run(&import("modules")), "2 added, 0 updated, 0 unchanged, 0 refused\n");
    write_tar(&site, "same.tgz", &files);
    write_zip(
        &site,
        "same.zip",
        &[files[0], (r"H1\two.en\main.phtml", "\u{feff}second\r\n"), ("H1/one.en/.DS_Store", "x")],
    );
    for same in ["modules", "same.tgz", "same.zip"] {
        assert_eq!(site.run(&import(same)), "0 added, 0 updated, 2 unchanged, 0 refused\n");
    }
    write_zip(&site, "edited.zip", &[files[0], ("H1/two.en/main.phtml", "edited")]);
    for (source, text) in [("edited.zip", "edited"), ("modules", "second")] {
        assert_eq!(site.run(&import(source)), "0 added, 1 updated, 1 unchanged, 0 refused\n");
        site.visitor("open").get("wims.cgi?module=H1/two.en").await.shows(text);
    }
    assert_eq!(site.count("SELECT count(*) FROM versions").await, 3);

    write_zip(&site, "lone.en.zip", &[("main.phtml", "lone")]);
    site.run(&import("lone.en.zip"));
    site.visitor("open").get("wims.cgi?module=lone.en").await.shows("lone");
}

#[tokio::test]
async fn legacy_encodings_become_utf_8_and_pictures_stay_as_they_are() {
    let site = site();
    let visitor = site.visitor("open");
    let saved: [(&str, &[u8], &str); 5] = [
        ("latin2.si", b"title=Va\xb9a\n", "Vaša"),
        ("windows.fr", b"title=\xc9t\xe9 \x80\r\n", "Été €"),
        ("marked.fr", "\u{feff}title=Cœur\n".as_bytes(), "Cœur"),
        ("wide.fr", b"\xff\xfet\0i\0t\0l\0e\0=\0\xe0\0!\0", "à!"),
        ("gbk.cn", b"title=\xb7\xd6\xca\xfd\n", "分数"),
    ];
    for (address, text, title) in saved {
        site.import("open", address, &[("INDEX", text), ("main.phtml", text), ("dot.gif", b"GIF\xe9\r\n")]);
        visitor.get("catalog").await.shows(title);
        visitor.get(&format!("wims.cgi?module={address}")).await.shows(&format!("title={title}"));
    }
    visitor.get("catalog?q=ETE").await.shows("1 exercise").shows("Été");
    assert_eq!(site.count(r"SELECT count(*) FROM blobs WHERE content = '\x474946e90d0a'").await, 1);
}

#[tokio::test]
async fn a_bad_module_is_reported_and_the_rest_go_in() {
    let site = site();
    let root = site.folder.path().join("modules");
    let files = ["empty.en/INDEX", "good.en/main.phtml", "heavy.en/main.phtml"];
    write_files(&root, &files.map(|path| (path, "title=A module")));
    File::create(root.join("heavy.en/film.mp4")).unwrap().set_len(33 << 20).unwrap();
    let report = site.fail(1, &import("modules"));
    for line in ["1 added", "empty.en: it has no main.phtml", "heavy.en: film.mp4: the file is larger"] {
        assert!(report.contains(line), "{report}");
    }
    site.visitor("open").get("catalog").await.shows("1 module").shows("good.en");

    write_files(site.folder.path(), &[("notes.txt", "text"), ("cut.zip", "PK\x03\x04")]);
    for (path, cause) in [
        ("absent", "No such file"),
        ("notes.txt", "not a folder"),
        ("cut.zip", "Zip"),
        ("modules/heavy.en/film.mp4", "not a folder"),
    ] {
        let report = site.fail(1, &import(path));
        assert!(report.contains(&format!("{path}: ")) && report.contains(cause), "{report}");
    }
    assert!(site.fail(1, &[&import("modules")[..], &["--library"]].concat()).contains("holds slib"));
}

#[tokio::test]
async fn nothing_is_read_or_written_outside_the_upload() {
    let site = site();
    let outside = site.folder.path().join("outside");
    write_files(&outside, &[("canary", "canary")]);
    let planted = outside.join("planted").display().to_string();
    for path in [&planted, &format!("../..{planted}")] {
        write_zip(&site, "escape.zip", &[("m.en/main.phtml", "page"), (path, "planted")]);
        write_tar(&site, "escape.tgz", &[("m.en/main.phtml", "page"), (path, "planted")]);
        for archive in ["escape.zip", "escape.tgz"] {
            assert!(site.fail(1, &import(archive)).contains("leads outside the archive"));
        }
    }
    let door = format!("-> {}", outside.display());
    for through_the_door in ["planted", "-> elsewhere"] {
        write_tar(
            &site,
            "door.tgz",
            &[("m.en/main.phtml", "page"), ("m.en/door", &door), ("m.en/door/planted", through_the_door)],
        );
        assert!(site.fail(1, &import("door.tgz")).contains("m.en/door: this link"));
    }
    assert_eq!(fs::read_dir(&outside).unwrap().count(), 1);

    let page = "!read door/canary\n!read shared\n";
    write_tar(
        &site,
        "links.tgz",
        &[("a.en/main.phtml", page), ("a.en/door", &door), ("a.en/shared", "-> ../text"), ("text", "inside")],
    );
    let root = site.folder.path().join("modules");
    write_files(&root, &[("b.en/main.phtml", page), ("text", "inside")]);
    for (target, link) in [(&*outside, "b.en/door"), ("../text".as_ref(), "b.en/shared"), ("..".as_ref(), "b.en/loop")]
    {
        symlink(target, root.join(link)).unwrap();
    }
    for (source, address) in [("links.tgz", "a.en"), ("modules", "b.en")] {
        site.run(&import(source));
        site.visitor("open").get(&format!("wims.cgi?module={address}")).await.shows("inside").hides("canary");
    }
}

#[tokio::test]
async fn archives_as_people_make_them_go_in_with_their_pictures() {
    let site = site();
    let visitor = site.visitor("open");
    for (archive, said, addresses) in [
        ("case-png.zip", "", &["cpng.en"][..]),
        ("cp850-cap.zip", "", &["cpcap.fr"]),
        ("mac-nfd-image.zip", "", &["nfd.fr"]),
        ("upper-oef.zip", "", &["up.en"]),
        ("upper-oef2.zip", "", &["up2.en&exo=B"]),
        ("sums (1).zip", "“sums (1)” gets the address sums\n", &["sums"]),
        ("wrapped.zip", "“Nouveau dossier/wrap.en” gets the address wrap.en\n", &["wrap.en"]),
        (
            "spaces.zip",
            "3 added",
            &["Mes-exercices/Theoreme-de-Thales", "Mes-exercices/somme-1", "Mes-exercices/plain"],
        ),
    ] {
        let report = site.run(&import(&format!("{}/../tests/archives/{archive}", env!("CARGO_MANIFEST_DIR"))));
        assert!(report.contains(said), "{report}");
        for address in addresses {
            let page = visitor.get(&format!("wims.cgi?module={address}&cmd=new")).await;
            page.shows("2+3?");
            if ["cpng.en", "cpcap.fr", "nfd.fr"].contains(address) {
                let picture = page.find(r#"(?s)<article.*<img[^>]* src="([^"]*)"#).replace("&amp;", "&");
                assert_eq!(visitor.get(&picture).await.has_status(200).header("content-type"), "image/png");
            }
        }
    }
}

#[tokio::test]
async fn derived_addresses_take_no_other_s_place() {
    let site = site();
    let files = [("a b.fr/main.phtml", "spaced"), ("a-b.fr/main.phtml", "plain"), ("H4~x~y.fr/main.phtml", "exported")];
    write_zip(&site, "many.ZIP", &files);
    site.run(&import("many.ZIP"));
    write_tar(&site, "U1~x~z.fr.tgz", &[("main.phtml", "named")]);
    site.run(&import("U1~x~z.fr.tgz"));
    for (address, text) in
        [("a-b.fr", "plain"), ("a-b-2.fr", "spaced"), ("H4/x/y.fr", "exported"), ("U1/x/z.fr", "named")]
    {
        site.visitor("open").get(&format!("wims.cgi?module={address}")).await.shows(text);
    }
}

#[tokio::test]
async fn a_picture_whose_name_is_computed_is_found_in_any_case() {
    let site = site();
    let exercise = r"\title{T}\integer{n=1}\statement{\img{\imagedir/Carte\n.jpg}}\answer{}{1}";
    site.import(
        "open",
        "maps.fr",
        &[("INDEX", "title=Maps"), ("src/map.oef", exercise), ("images/Map/Carte1.JPG", "picture")],
    );
    let visitor = site.visitor("open");
    let picture = visitor.get("wims.cgi?module=maps.fr&cmd=new").await.find(r#"(?s)<article.*<img[^>]* src="([^"]*)"#);
    assert_eq!(visitor.get(&picture.replace("&amp;", "&")).await.body, "picture");
}
