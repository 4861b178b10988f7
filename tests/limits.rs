//! The limits of `docs/limits.md`, from both sides, with the binary under a cap on memory and processor time.

use std::{
    fs,
    io::{BufRead, BufReader, Cursor, Write},
    net::TcpStream,
    process::Command,
};

use flate2::{Compression, write::GzEncoder};
use tar::{EntryType, Header};
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::support::{Client, Page, Site, write_files};

const MEMORY_CAP: usize = 300 << 20;
const SECONDS_CAP: u32 = 30;

#[track_caller]
fn assert_in_manual(figure: &str) {
    assert!(include_str!("../docs/limits.md").contains(figure), "docs/limits.md lacks {figure:?}");
}

/// Runs `ardoise COMMAND FILE`. The error is its refusal: being stopped by a cap fails the test.
fn capped(command: &str, file: &str, content: impl AsRef<[u8]>) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    write_files(folder.path(), &[(file, content)]);
    let caps = [format!("--data={MEMORY_CAP}"), format!("--cpu={SECONDS_CAP}")];
    let mut capped = Command::new("prlimit");
    let output =
        capped.args(caps).args([env!("CARGO_BIN_EXE_ardoise"), command, file]).current_dir(&folder).output().unwrap();
    let [printed, refusal] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    match output.status.code() {
        Some(0) => Ok(printed),
        Some(1) => Err(refusal),
        _ => panic!("{file} was stopped with {}: {refusal:.300}", output.status),
    }
}

#[track_caller]
fn assert_refused(entry: &str, script: &str, cause: &str) {
    let refusal = capped("run", entry, script).map(drop).expect_err(&format!("{script:.200}"));
    assert!(refusal.contains(entry) && refusal.contains(cause), "{script:.200}: {refusal:.300}");
}

#[test]
fn a_script_runs_below_each_limit_and_is_refused_above_it() {
    type Script = fn(usize) -> String;
    fn repeated(times: usize, line: &str) -> String {
        format!("!set a=!text repeat a to 40000\n!for i=1 to {times}\n{line}\n!next")
    }
    // The manual's words, the script, a size below the limit, one above it, and the refusal's words.
    let limits: [(&str, &str, Script, usize, usize, &str); 12] = [
        ("| Steps | 5,000,000", "main.phtml", |n| repeated(n, ""), 500_000, 5_000_000, "the script ran"),
        ("One value | 128 KiB", "main.phtml", |n| repeated(n, "!set b=$b$a"), 3, 4, "a value grew past 131072"),
        ("All variables | 16 MiB", "main.phtml", |n| repeated(n, "!set b$i=$a"), 410, 420, "variables grew past"),
        ("The page | 8 MiB", "main.phtml", |n| repeated(n, "$a"), 209, 210, "the page grew past 8388608"),
        ("to files | 1 MiB", "main.phtml", |n| repeated(n, "!filewrite f $a"), 26, 27, "writes grew past 1048576"),
        ("Open loops | 64", "main.phtml", |n| "!for i=1 to 1\n".repeat(n), 64, 65, "more than 64 loops"),
        ("A script file | 1 MiB", "main.phtml", |n| "a".repeat(n), 1 << 20, (1 << 20) + 1, "at most 1048576 bytes"),
        (
            "inside the other | 40",
            "main.phtml",
            |n| format!("!increase depth\n!if $depth<{n}\n!read main.phtml\n!endif"),
            40,
            41,
            "more than 40 deep",
        ),
        (
            "while running | 5,000",
            "main.opus",
            |n| format!("[FTN down \"n INT\" [IF [GT $n 0] [down [SUB $n 1]]]][down {n}]"),
            2490,
            2500,
            "more than 5000 deep",
        ),
        ("in the source | 200", "main.opus", |n| "[CONCAT ".repeat(n) + &"]".repeat(n), 200, 210, "more than 200 deep"),
        ("in the source | 200", "main.mhtml", |n| "<not ".repeat(n) + &">".repeat(n), 200, 210, "more than 200 deep"),
        (
            "in the source | 200",
            "main.wmls",
            |n| format!("extern function main() {}{}", "{".repeat(n), "}".repeat(n)),
            200,
            201,
            "more than 200 deep",
        ),
    ];
    for (figure, entry, script, below, above, cause) in limits {
        assert_in_manual(figure);
        assert_eq!(capped("run", entry, script(below)).err(), None, "{figure}");
        assert_refused(entry, &script(above), cause);
    }
}

#[test]
fn few_but_heavy_steps_meet_the_clock() {
    assert_in_manual("included | 10 seconds");
    assert_refused("main.phtml", ":again\n!set a=!sum sin(x) for x=1 to 2000\n!goto again", "ran longer than 10s");
}

#[test]
fn a_small_script_cannot_take_much_memory_before_it_is_refused() {
    let doubled = |seed: &str, times| format!("[VAR s STR \"{seed}\"]{}", "[ASSIGN s [CONCAT $s $s]]".repeat(times));
    let tags = |seed: &str, times| {
        format!("<set-var-verbatim s=\"{seed}\">{}", "<set-var s=<get-var-once s s>>".repeat(times))
    };
    let loops = "!for i in $a$a$a\n".repeat(60);
    for (entry, script, cause) in [
        ("main.phtml", format!("!set a=!text repeat , to 40000\n{loops}!read main.phtml"), "the open loops grew"),
        ("main.opus", doubled("a ", 21) + "[EXPLODE l $s]", "cannot become a LIST"),
        (
            "main.opus",
            doubled("a", 17)
                + "[VAR r STRUCT][SETPROP r $s 1][VAR l LIST [REPLACE $s a \"1 \"]][SETPROP r $s $l][PUT d k $r]",
            "a record grew",
        ),
        ("main.mhtml", tags("<b>", 20) + "<get-var s>", "unfinished calls grew"),
        (
            "main.mhtml",
            tags(" a", 20) + "<set-var t=\"\\<add<get-var-once s>\\>\"><get-var t>",
            "more than 10000 arguments",
        ),
        (
            "main.mhtml",
            tags("a", 16) + &format!("<match <get-var s> \"({}a)*\\\\1b\">", "()".repeat(3000)),
            "too many ways",
        ),
    ] {
        assert_refused(entry, &script, cause);
    }
}

#[test]
fn brackets_that_never_close_are_searched_once() {
    let commands = ["embraced delete", "htmlmath", "set r=!rowcnt", "set r=!slashsubst", "set r=!itemcnt"];
    let calls = String::from_iter(commands.map(|command| format!("!{command} $a$a\n")));
    let script = format!("!set m_a=1\n!set a=!text repeat _(,\\a[;{{ to 40000\n{calls}Items: $r");
    assert!(capped("run", "main.phtml", script).unwrap().ends_with("Items: 10001\n"));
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
}

/// A server under the cap on time, and a client of its public school `open`.
fn capped_server() -> (Site, Client) {
    let site = Site::start();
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

#[tokio::test]
async fn an_upload_is_refused_by_its_length_before_it_is_sent() {
    let (site, visitor) = capped_server();
    site.import("open", "echo.en", &[("main.phtml", "Received")]);
    visitor.post("wims.cgi", &[("module", "echo.en"), ("text", &"a".repeat((1 << 20) - 30))]).await.shows("Received");
    let token = site.run(&["token", "create", "--school", "open"]);
    for (figure, path, limit) in
        [("its file | 1 MiB", "/s/open/wims.cgi", 1 << 20), ("REST API | 64 MiB", "/api/v1/modules", 64 << 20)]
    {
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

#[tokio::test]
async fn a_small_archive_cannot_unpack_to_much() {
    assert_in_manual("64 MiB plus 100 times its size");
    let (site, visitor) = capped_server();
    let token = site.run(&["token", "create", "--school", "open"]);
    let upload = async |archive: Vec<u8>| {
        Page::fetch(visitor.http.post(site.url("/api/v1/modules")).bearer_auth(token.trim()).body(archive)).await
    };
    let copies = |count| {
        zip(|archive, _| {
            (1..count).for_each(|copy| archive.shallow_copy_file("m.en/0.gif", &format!("m.en/{copy}.gif")).unwrap())
        })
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
    assert_within_memory_cap(&site);
}

#[tokio::test]
async fn written_bytes_stop_at_their_quota_and_requests_at_their_rate() {
    assert_in_manual("1,000 files and 8 MiB");
    let (site, visitor) = capped_server();
    let page = "!set a=!text repeat a to 40000\n!for i=1 to 25\n!filewrite $(batch)_$i $a\n!next\nWritten";
    site.import("open", "hoard.en", &[("var.def", "init: batch"), ("main.phtml", page)]);
    for batch in 1..=8 {
        visitor.get(&format!("wims.cgi?module=hoard.en&batch={batch}")).await.shows("Written");
    }
    visitor.get("wims.cgi?module=hoard.en&batch=9").await.shows("quota of 1000 files and 8 MiB");

    let token = site.run(&["token", "create", "--school", "open", "--rate", "3"]);
    let mut statuses = Vec::new();
    for _ in 0..8 {
        statuses
            .push(Page::fetch(visitor.http.get(site.url("/api/v1/modules")).bearer_auth(token.trim())).await.status);
    }
    assert!(statuses.starts_with(&[200; 3]) && statuses.contains(&429), "{statuses:?}");
    assert_within_memory_cap(&site);
}
