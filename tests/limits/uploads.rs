//! Uploads, archives and class lists.

use std::{
    fs::File,
    io::{BufRead, BufReader, Cursor, Write},
    net::TcpStream,
};

use flate2::{Compression, write::GzEncoder};
use tar::{EntryType, Header};
use zip::{ZipWriter, write::SimpleFileOptions};

use super::{assert_in_manual, assert_within_memory_cap, capped, capped_in, capped_server};
use crate::support::{Page, write_files};

#[tokio::test]
async fn an_upload_is_refused_by_its_length_before_it_is_sent() {
    let (site, visitor) = capped_server();
    site.import("open", "echo.en", &[("main.phtml", "Received")]);
    visitor.post("wims.cgi", &[("module", "echo.en"), ("text", &"a".repeat((1 << 20) - 30))]).await.shows("Received");
    let token = site.run(&["token", "create", "--school", "open"]);
    for (figure, path, limit) in [
        ("its file | 1 MiB", "/s/open/wims.cgi", 1 << 20),
        ("REST API | 64 MiB", "/api/v1/modules", 64 << 20),
        ("64 MiB from the browser", "/s/open/platforms/import", 64 << 20),
    ] {
        assert_in_manual(figure);
        let mut stream = TcpStream::connect(site.url("").replace("http://", "")).unwrap();
        stream.set_read_timeout(Some(crate::support::PATIENCE)).unwrap();
        let headers = format!("host: test\r\nauthorization: Bearer {}\r\ncontent-length: {}", token.trim(), limit + 1);
        write!(stream, "POST {path} HTTP/1.1\r\n{headers}\r\n\r\n").unwrap();
        let status = BufReader::new(stream).lines().next().unwrap().unwrap();
        assert!(status.starts_with("HTTP/1.1 413"), "{path}: {status}");
    }
    assert_within_memory_cap(&site);
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A module with a file of 1 MiB, and whatever `add` adds.
fn zip(add: impl FnOnce(&mut ZipWriter<Cursor<Vec<u8>>>, SimpleFileOptions)) -> Vec<u8> {
    let (mut archive, options) = (ZipWriter::new(Cursor::new(Vec::new())), SimpleFileOptions::default());
    for (name, size) in [("m.en/main.phtml", 0), ("m.en/0.gif", 1 << 20)] {
        archive.start_file(name, options).unwrap();
        archive.write_all(&vec![0; size]).unwrap();
    }
    add(&mut archive, options);
    archive.finish().unwrap().into_inner()
}

/// A zip64 that lists one folder so many times. `ZipWriter` would take seconds.
fn directories(count: u64) -> Vec<u8> {
    let entry = [&b"PK\x03\x04"[..], &[0; 22], &[2, 0, 0, 0], b"a/"].concat();
    let list = [&b"PK\x01\x02"[..], &[0; 24], &[2], &[0; 17], b"a/"].concat().repeat(count as usize);
    let (start, size) = (entry.len() as u64, list.len() as u64);
    let numbers = |numbers: &[u64]| Vec::from_iter(numbers.iter().flat_map(|number| number.to_le_bytes()));
    let end64 = [&b"PK\x06\x06"[..], &numbers(&[44]), &[0; 12], &numbers(&[count, count, size, start])].concat();
    let locator = [&b"PK\x06\x07"[..], &[0; 4], &numbers(&[start + size]), &[1, 0, 0, 0]].concat();
    let end = [&b"PK\x05\x06"[..], &[0; 4], &[0xff; 12], &[0; 2]].concat();
    [entry, list, end64, locator, end].concat()
}

/// A module with so many files of 1 MiB.
fn copies(count: usize) -> Vec<u8> {
    zip(|archive, _| {
        (1..count).for_each(|copy| archive.shallow_copy_file("m.en/0.gif", &format!("m.en/{copy}.gif")).unwrap())
    })
}

#[tokio::test]
async fn a_small_archive_cannot_unpack_to_much() {
    assert_in_manual("64 MiB plus 100 times its size");
    let (site, visitor) = capped_server();
    let token = site.run(&["token", "create", "--school", "open"]);
    let upload = async |archive: Vec<u8>| {
        Page::fetch(visitor.http.post(site.url("/api/v1/modules")).bearer_auth(token.trim()).body(archive)).await
    };
    upload(copies(3)).await.has_status(200).shows("added");

    let links = zip(|archive, options| {
        (1..999).for_each(|link| archive.add_symlink(format!("m.en/{link}.gif"), "0.gif", options).unwrap());
    });
    let folders = zip(|archive, options| {
        // The files bring it near the limit, so that few folders have to be made.
        (1..63).for_each(|copy| archive.shallow_copy_file("m.en/0.gif", &format!("m.en/{copy}.gif")).unwrap());
        (0..40).for_each(|tree| archive.start_file(format!("{tree}/{}file", "a/".repeat(100)), options).unwrap());
    });
    let tar = |kind| {
        let mut header = Header::new_gnu();
        header.set_path("m.en/film").unwrap();
        header.set_entry_type(kind);
        header.set_size(1 << 30);
        header.set_cksum();
        [gzip(header.as_bytes()), gzip(&vec![b'a'; 1 << 20]).repeat(100)].concat()
    };
    for bomb in [copies(1000), links, folders, tar(EntryType::Regular)] {
        upload(bomb).await.has_status(422).shows("the archive unpacks to more than");
    }
    upload(tar(EntryType::GNULongName)).await.has_status(422).shows("more than 1 MiB of headers");

    assert_in_manual("A path of 1,024 bytes");
    let long_path = zip(|archive, options| archive.start_file("a/".repeat(512) + "a", options).unwrap());
    upload(long_path).await.has_status(422).shows("a path of more than 1024 bytes");

    assert_in_manual("300,000 files and folders");
    let links_to_a_folder = zip(|archive, options| {
        for number in 0..550 {
            archive.start_file(format!("folder/{number}"), options).unwrap();
            archive.add_symlink(format!("link{number}"), "folder", options).unwrap();
        }
    });
    for crowd in [directories(300_001), links_to_a_folder] {
        upload(crowd).await.has_status(422).shows("more than 300000 files and folders");
    }
    assert_within_memory_cap(&site);
}

#[tokio::test]
async fn a_heavy_module_or_class_is_refused_before_it_is_read() {
    let (site, _) = capped_server();
    let root = site.folder.path();
    write_files(root, &[("m.en/main.phtml", ""), ("class/.def", "")]);
    // They are holes, which take no room on disk or in the archive.
    let add_files = |start: &str, count| {
        (0..count).for_each(|n| File::create(root.join(format!("{start}{n}"))).unwrap().set_len(32 << 20).unwrap());
    };
    assert_in_manual("a library | 256 MiB");
    add_files("m.en/film", 9);
    let refusal = capped_in(&site, &["import", "m.en", "--school", "open"]).unwrap_err();
    assert!(refusal.contains("m.en: it is larger than 256 MiB"), "{refusal}");

    assert_in_manual("512 MiB once unpacked");
    add_files("class/.log", 17);
    let mut archive = tar::Builder::new(File::create(root.join("class.tar")).unwrap());
    archive.append_dir_all("class", root.join("class")).unwrap();
    // Only an archive of some size may unpack to that much.
    archive.into_inner().unwrap().set_len(6 << 20).unwrap();
    let refusal = capped_in(&site, &["class", "import", "class.tar", "--school", "open"]).unwrap_err();
    assert!(refusal.contains("the class is larger than 512 MiB"), "{refusal}");
}

#[test]
fn a_class_list_is_bounded_in_students_and_in_cells() {
    assert_in_manual("1,000 students");
    let list = |students| format!("nom\n{}", String::from_iter((0..students).map(|number| format!("N{number}\n"))));
    assert!(capped("roster", "list.csv", list(1000)).is_ok());
    for students in [1001, 120_000] {
        assert!(capped("roster", "list.csv", list(students)).unwrap_err().contains("at most 1000 students"));
    }
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    for row in 0..6000 {
        sheet.write(row, 255, 1).unwrap();
    }
    let refusal = capped("roster", "list.xlsx", book.save_to_buffer().unwrap()).unwrap_err();
    assert!(refusal.contains("its cells take more than 32 MiB"), "{refusal}");

    assert_in_manual("10,000 rows");
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet().write_column(0, 0, [1; 10_001]).unwrap();
    assert!(capped("roster", "list.xlsx", book.save_to_buffer().unwrap()).unwrap_err().contains("than 10000 rows"));
    assert!(capped("roster", "list.xlsx", copies(33)).unwrap_err().contains("unpacks to more than 32 MiB"));

    assert_in_manual("256 columns and 20 worksheets");
    for (place, is_read) in [(256, true), (257, false)] {
        let list = format!("{0}nom\n{0}Noel\n", ";".repeat(place - 1));
        assert_eq!(capped("roster", "list.csv", list).is_ok(), is_read);
    }
    for (place, is_read) in [(20, true), (21, false)] {
        let mut book = rust_xlsxwriter::Workbook::new();
        (1..place).for_each(|_| _ = book.add_worksheet());
        book.add_worksheet().write_column(0, 0, ["nom", "Noel"]).unwrap();
        assert_eq!(capped("roster", "list.xlsx", book.save_to_buffer().unwrap()).is_ok(), is_read);
    }
}
