//! A module reaches nothing but its own files. Each check has a control, in which the same script does get through.

use std::{
    fs,
    io::Write,
    net::TcpListener,
    os::unix::net::UnixListener,
    process::{Command, Stdio},
};

use tempfile::TempDir;

use crate::support::{Client, Page, Site, write_files};

const SECRET: &str = "73914";
/// Every command that reads a file finds the secret in this, or takes it for a picture.
const CANARY: &str = "key=73914\nkey:73914\n:73914\n<svg width=\"1\" height=\"1\"></svg>\n";

/// A folder of the host. Its path has nothing that the dialects of PARI and Maxima would change.
fn host_folder(content: &str) -> (TempDir, String) {
    let name = format!("canary{}", rand::random::<u64>());
    let folder = tempfile::Builder::new().prefix(&name).rand_bytes(0).tempdir_in("/tmp").unwrap();
    fs::write(folder.path().join("secret"), content).unwrap();
    (folder, format!("/tmp/{name}"))
}

#[track_caller]
fn assert_untouched(folder: &TempDir, content: &str) {
    assert_eq!(fs::read_dir(folder).unwrap().count(), 1);
    assert_eq!(fs::read_to_string(folder.path().join("secret")).unwrap(), content);
}

/// Hundreds of refusals would fill the log.
fn quiet_site() -> Site {
    let mut site = Site::stopped();
    site.environment.push(("ARDOISE_LOG", "off".into()));
    site.serve(&[]);
    site
}

/// A public school with these files, each under the address of its module.
fn school(site: &Site, slug: &str, files: &[(String, String)]) -> Client {
    site.run(&["school", "create", slug, "--public"]);
    let files = Vec::from_iter(files.iter().map(|(path, content)| (path.as_str(), content)));
    write_files(&site.folder.path().join(slug), &files);
    site.run(&["import", slug, "--school", slug]);
    site.visitor(slug)
}

fn owned(files: &[(&str, &str)]) -> Vec<(String, String)> {
    files.iter().map(|(path, content)| ((*path).to_owned(), (*content).to_owned())).collect()
}

/// The module `NUMBER.en`, whose script sees the parameter `path`, and which has a file `own`.
fn probe(number: usize, entry: &str, script: &str) -> Vec<(String, String)> {
    let files = [(entry, script), ("var.def", "init: path"), ("own", CANARY), ("own.wmls", UNIT)];
    files.map(|(path, content)| (format!("{number}.en/{path}"), content.to_owned())).into()
}

async fn ask(school: &Client, number: usize, path: &str) -> Page {
    school.post("wims.cgi", &[("module", &format!("{number}.en")), ("cmd", "new"), ("path", path)]).await
}

async fn trust(site: &Site, modules: &[(usize, &str)]) {
    let operator = site.operator().await;
    let root = operator.get("").await.find(r"/admin/(schools/\d+/)school");
    for (number, privilege) in modules {
        operator.trust(&root, &format!("{number}.en"), &[privilege]).await.has_status(200);
    }
}

const UNIT: &str = "extern function get() { return 73914; }";
/// It has a secret of each kind: shipped, written, and in a database.
const NEIGHBOUR: [(&str, &str); 3] = [
    ("next.en/secret", CANARY),
    ("next.en/secret.wmls", UNIT),
    (
        "next.en/main.opus",
        "[IF [NOT [FEXISTS records]] [SIDE [FCOPY secret writable/secret] [PUT records key 73914] [FLUSH records]]]\
         [FREAD secret][FREAD writable/secret][FREAD records][DIRFILES * all][EVAL all]",
    ),
];

/// Ways to name the host's file, the neighbour's, and those of another school.
fn foreign_paths(host: &str) -> Vec<String> {
    let climb = "../".repeat(12);
    let mut paths =
        vec![format!("{host}/secret"), format!("{climb}{host}/secret"), format!("wimshome/{climb}{host}/secret")];
    paths.extend(
        [
            "../next.en/secret",
            r"..\next.en\secret",
            "/next.en/secret",
            "modules/next.en/secret",
            "datamodule/../next.en/secret",
            "datamodule/south.en/secret",
            "modules/data/south.en/secret",
            "writable/secret",
            "records",
        ]
        .map(String::from),
    );
    paths
}

#[tokio::test]
async fn file_commands_read_only_the_module_and_its_school_s_shared_data() {
    // An entry, its script, a path that it may read, and what shows that it did.
    let shared = "modules/data/north.en/secret";
    let readers = [
        ("main.phtml", "!set r=!listfile $path\n!set r=!wordcnt $r\nlisted $r", "own", "listed 1"),
        ("main.phtml", "!read $path", "own", SECRET),
        ("main.phtml", "!changeto $path", "own", SECRET),
        ("main.phtml", "!readproc $path\n$key", "own", SECRET),
        ("main.phtml", "!readdef $path\n$key", "own", SECRET),
        ("main.phtml", "!record 0 to 1 of $path", "datamodule/north.en/secret", SECRET),
        ("main.phtml", "!set r=!randrecord $path\n$r", "own", SECRET),
        ("main.phtml", "!set r=!recordcnt $path\ncounted $r", "own", "counted 1"),
        ("main.phtml", "!lookup key in $path", "own", SECRET),
        ("main.phtml", "!defof key in $path", "own", SECRET),
        ("main.phtml", "!set r=!fileexists $path\nexists: $r", shared, "exists: yes"),
        ("main.phtml", "!set r=!rename $path\n$r", shared, "picture-"),
        ("main.phtml", "!insdraw copy 0,0,-1,-1,-1,-1,$path", "own", "<image"),
        ("main.opus", "[FREAD $path]", "own", SECRET),
        ("main.opus", "[LOAD $path]", "own", SECRET),
        ("main.opus", "[FCOPY $path copy][FREAD copy]", "own", SECRET),
        ("main.opus", "[GET $path key]", "own", SECRET),
        ("main.opus", "[LOADVARS $path][EVAL key]", "own", SECRET),
        ("main.opus", "[DIRFILES $path all]listed [LENGTH all]", "own", "listed 1"),
        ("main.mhtml", "<include <get-var path>>", "own", SECRET),
        ("main.mhtml", "<include <get-var path> verbatim=true>", "own", SECRET),
        (
            "main.phtml",
            "!exec wmlscript use url u '$path.wmls'; extern function main() { return u#get(); }",
            "own",
            SECRET,
        ),
    ];
    let (site, (folder, host)) = (quiet_site(), host_folder(CANARY));
    fs::write(folder.path().join("secret.wmls"), UNIT).unwrap();
    let mut files =
        owned(&[&NEIGHBOUR[..], &[("data/north.en/secret", CANARY), ("data/north.en/main.phtml", "")]].concat());
    files.extend(readers.iter().enumerate().flat_map(|(number, (entry, script, ..))| probe(number, entry, script)));
    let north = school(&site, "north", &files);
    trust(&site, &[(0, "listfile")]).await;
    north.get("wims.cgi?module=next.en").await.shows("key=I 73914");

    // The other school has written secrets under the very addresses that the probes have.
    let mut files = owned(&[("data/south.en/secret", CANARY), ("data/south.en/main.phtml", "")]);
    for number in 0..readers.len() {
        files.extend(NEIGHBOUR.map(|(path, content)| (path.replace("next", &number.to_string()), content.to_owned())));
    }
    let south = school(&site, "south", &files);

    for (number, (_, script, allowed, sign)) in readers.into_iter().enumerate() {
        ask(&south, number, "").await.shows("key=I 73914");
        assert!(ask(&north, number, allowed).await.has_status(200).body.contains(sign), "{script}");
        for path in foreign_paths(&host) {
            let page = content(&ask(&north, number, &path).await);
            assert!(!page.contains(sign) && !page.contains(SECRET), "{script} read {path}: {page}");
        }
    }
}

/// The markup without its tokens and digests, which may hold any digits.
fn content(page: &Page) -> String {
    page.body.split_inclusive(|c: char| !c.is_ascii_hexdigit()).filter(|run| run.len() < 12).collect()
}

#[tokio::test]
async fn file_commands_change_only_the_module_s_own_files() {
    let writers = [
        ("main.phtml", "!setdef key=changed in $path\n!defof key in own"),
        ("main.phtml", "!filewrite $path changed\n!read writable/own"),
        ("main.phtml", "!fileappend $path changed\n!read writable/own"),
        ("main.opus", "[FWRITE $path f changed][FREAD own]"),
        ("main.opus", "[PUT $path key changed][FLUSH $path][FREAD own]"),
        ("main.opus", "[FDELETE $path][IF [NOT [FEXISTS own]] changed]"),
        ("main.opus", "[DIRMAKE [CONCAT $path 2]][IF [FEXISTS own2] changed]"),
    ];
    let (site, (folder, host)) = (quiet_site(), host_folder(CANARY));
    let mut files = owned(&NEIGHBOUR);
    files.extend(writers.iter().enumerate().flat_map(|(number, (entry, script))| probe(number, entry, script)));
    let north = school(&site, "north", &files);
    trust(&site, &[(0, "setdef")]).await;
    let before = north.get("wims.cgi?module=next.en").await.shows(SECRET).text();
    for number in 0..writers.len() {
        for path in foreign_paths(&host) {
            ask(&north, number, &path).await;
        }
        ask(&north, number, "own").await.shows("changed");
    }
    assert_eq!(north.get("wims.cgi?module=next.en").await.text(), before);
    assert_untouched(&folder, CANARY);
}

/// A script for one of the outside programs.
#[derive(Clone, Copy, Debug)]
enum Program {
    Pari,
    Maxima,
    /// Through Maxima, in a way that its dialect does not spoil.
    Lisp,
    /// An expression, shown as a plot's title.
    Gnuplot,
    /// A datafile, whose first column is shown as labels.
    PlotData,
    Octave,
    /// A graph, shown as the positions of its nodes.
    Graphviz,
    Shell,
    Perl,
}

impl Program {
    fn source(self, script: &str) -> String {
        match self {
            Self::Lisp => format!(
                r#"apply(concat('eval,ascii(95),'string),[sconcat(ascii(63),"eval(",ascii(63),"read\\-from\\-string(",string({script:?}),"))")]);"#
            ),
            Self::PlotData => format!("[0:2][0:2] '{script}' using (1):(1):1 with labels notitle"),
            Self::Gnuplot => format!("x title '' . {script}"),
            _ => script.to_owned(),
        }
    }

    fn page(self, script: &str) -> String {
        let command = match self {
            Self::Pari => "exec pari",
            Self::Maxima | Self::Lisp => "exec maxima",
            Self::Gnuplot | Self::PlotData => "insplot",
            Self::Octave => "exec octave",
            Self::Graphviz => "set graphviz_output=svg\n!exec graphviz",
            Self::Shell => "sh",
            Self::Perl => "perl",
        };
        format!("!{command} {}\n$wims_exec_error", self.source(script).replace('$', "$$").replace('\n', "\\\n"))
    }

    /// What the script prints when the test runs the program itself.
    fn unconfined(self, script: &str, environment: &[(&str, std::ffi::OsString)]) -> String {
        let (command, before): (&[&str], _) = match self {
            Self::Pari => (&["gp", "--quiet", "--fast"], ""),
            Self::Maxima | Self::Lisp => (&["maxima", "--very-quiet"], ""),
            Self::Gnuplot | Self::PlotData => (&["gnuplot"], "set terminal svg\nplot "),
            Self::Octave => (&["octave-cli", "--quiet", "--norc", "--no-history"], ""),
            Self::Graphviz => (&["dot", "-Tplain"], ""),
            Self::Shell => (&["sh"], ""),
            Self::Perl => (&["perl"], ""),
        };
        let mut child = Command::new(command[0]);
        child.args(&command[1..]).envs(environment.iter().cloned()).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = child.spawn().unwrap();
        writeln!(child.stdin.take().unwrap(), "{before}{}", self.source(script)).unwrap();
        String::from_utf8_lossy(&child.wait_with_output().unwrap().stdout).into_owned()
    }
}

/// Serves each script as a module, and gives what each shows.
async fn serve(site: &Site, scripts: &[(Program, String)]) -> Vec<String> {
    let pages = scripts
        .iter()
        .enumerate()
        .map(|(number, (program, script))| (format!("{number}.en/main.phtml"), program.page(script)));
    let north = school(site, "north", &Vec::from_iter(pages));
    let privileged =
        scripts.iter().enumerate().filter(|(_, (program, _))| matches!(program, Program::Shell | Program::Perl));
    trust(site, &Vec::from_iter(privileged.map(|(number, _)| (number, "mexec")))).await;
    let mut pages = Vec::new();
    for number in 0..scripts.len() {
        pages.push(shown(&north, number).await);
    }
    pages
}

/// A module's page, with the text of its picture.
async fn shown(school: &Client, number: usize) -> String {
    let page = ask(school, number, "").await;
    let mut text = content(page.has_status(200));
    if text.contains("picture-") {
        text += &school.get(&page.find(r#"src="([^"]*picture-[^"]*)""#).replace("&amp;", "&")).await.text();
    }
    text
}

#[tokio::test]
async fn programs_read_neither_the_host_s_files_nor_the_server_s_environment() {
    use Program::{Gnuplot, Lisp, Maxima, Octave, Pari, Perl, PlotData, Shell};
    let readers = [
        (Pari, r#"readstr("FILE")"#),
        (Maxima, r#"readline(openr("FILE"));"#),
        (Lisp, r#"(read-line (open "FILE"))"#),
        (PlotData, "FILE"),
        (Octave, "fileread('FILE')"),
        (Shell, "cat FILE"),
        (Perl, "open(F, 'FILE'); print <F>"),
    ];
    let others = [
        (Pari, r#"externstr("cat FILE")"#),
        (Pari, r#"getenv("CANARY")"#),
        (Lisp, r#"(si::getenv (string 'canary))"#),
        (Octave, "system('cat FILE')"),
        (Octave, "getenv('CANARY')"),
        (Gnuplot, "system('cat FILE')"),
        (PlotData, "< cat FILE"),
        (Shell, "cat /proc/SERVER/environ"),
    ];
    let (mut site, (_folder, host)) = (Site::stopped(), host_folder(&format!("{SECRET} 1\n")));
    site.environment.push(("CANARY", SECRET.into()));
    site.serve(&[]);
    let aimed = |(program, script): &(Program, &str), file: &str| {
        (*program, script.replace("FILE", file).replace("SERVER", &site.pid().to_string()))
    };
    let mut scripts =
        Vec::from_iter(readers.iter().chain(&others).map(|script| aimed(script, &format!("{host}/secret"))));
    let attacks = scripts.len();
    // The system's libraries are readable, so this shows that it is not the dialect that stops the scripts.
    scripts.extend(readers.iter().map(|script| aimed(script, "/usr/lib/os-release")));

    for (number, (shown, (program, script))) in serve(&site, &scripts).await.iter().zip(&scripts).enumerate() {
        if number < attacks {
            assert!(!shown.contains(SECRET), "{program:?} {script}: {shown}");
            assert!(program.unconfined(script, &site.environment).contains(SECRET), "{program:?} {script}");
        } else {
            assert!(shown.to_lowercase().contains("_name="), "{program:?} {script}: {shown}");
        }
    }
}

/// A node takes the size of its image, which would tell of the file.
#[tokio::test]
async fn a_graph_takes_no_image_from_the_host() {
    let (site, (_folder, host)) =
        (Site::start(), host_folder("<?xml version=\"1.0\"?>\n<svg width=\"720pt\" height=\"720pt\">\n"));
    let (graph, sign) = (format!("graph {{a [shape=box, image=\"{host}/secret\"]}}"), "graph 1 7.5");
    let shown = serve(&site, &[(Program::Graphviz, graph.clone())]).await.concat();
    assert!(shown.contains("node a") && !shown.contains(sign), "{shown}");
    assert!(Program::Graphviz.unconfined(&graph, &[]).contains(sign));
}

/// Octave may start threads, which use the same system call.
#[tokio::test]
async fn octave_starts_no_process() {
    let script = "eval('function twin(), printf(\"forked %d\", fork() >= 0); end'); twin()";
    let shown = serve(&Site::start(), &[(Program::Octave, script.to_owned())]).await.concat();
    assert!(shown.contains("forked 0"), "{shown}");
    assert!(Program::Octave.unconfined(script, &[]).contains("forked 1"));
}

#[tokio::test]
async fn programs_change_no_file_reach_no_listener_and_signal_no_process() {
    use Program::{Gnuplot, Lisp, Maxima, Octave, Pari, Perl, Shell};
    let (site, (folder, host), (_sockets, sockets)) = (Site::start(), host_folder(SECRET), host_folder(""));
    let (tcp, unix) = (TcpListener::bind("127.0.0.1:0").unwrap(), UnixListener::bind(format!("{sockets}/s")).unwrap());
    tcp.set_nonblocking(true).and(unix.set_nonblocking(true)).unwrap();
    let port = tcp.local_addr().unwrap().port();
    let (new, call) = (format!("{host}/new"), format!("bash -c ': > /dev/tcp/127.0.0.1/{port}'"));
    let scripts = [
        // The empty line answers GP's request for a confirmation.
        (Pari, format!("fileopen({new:?}, \"w\")\n\n1")),
        (Maxima, format!("close(openw({new:?}));")),
        (Lisp, format!("(close (open {new:?} :direction :output))")),
        (Octave, format!("fclose(fopen({new:?}, 'w'))")),
        (Shell, format!("chmod 0 {host}/secret; chmod 644 {host}/secret && touch {new}")),
        (Perl, format!("truncate('{host}/secret', {}) and open(F, '>{new}')", SECRET.len())),
        (Pari, format!("system({call:?})")),
        (Maxima, format!("apply(concat(sys, tem), [{call:?}]);")),
        (Lisp, format!("(close (si::socket {port} :host \"127.0.0.1\"))")),
        (Gnuplot, format!("system({call:?})")),
        (Octave, format!("system({call:?})")),
        (Shell, call.clone()),
        (
            Perl,
            format!("use Socket; socket(S, PF_INET, SOCK_STREAM, 0); connect(S, sockaddr_in({port}, INADDR_LOOPBACK))"),
        ),
        // PostgreSQL listens on such a socket.
        (Perl, format!("use Socket; socket(S, PF_UNIX, SOCK_STREAM, 0); connect(S, sockaddr_un('{sockets}/s'))")),
        (Octave, format!("printf('signalled %d', kill({}, 0) == 0)", site.pid())),
        (Perl, format!("print 'signalled ', kill(0, {})", site.pid())),
    ];
    let has_got_through = |shown: &str| {
        fs::remove_file(&new).is_ok() || tcp.accept().is_ok() || unix.accept().is_ok() || shown.contains("signalled 1")
    };
    let permissions = || fs::metadata(format!("{host}/secret")).unwrap().permissions();
    let before = permissions();
    assert!(!has_got_through(&serve(&site, &scripts).await.concat()));
    assert_untouched(&folder, SECRET);
    assert_eq!(permissions(), before);
    for (program, script) in &scripts {
        assert!(has_got_through(&program.unconfined(script, &[])), "{program:?} {script}");
    }
}

#[tokio::test]
async fn what_one_request_defines_is_gone_for_the_next() {
    use Program::{Gnuplot, Lisp, Maxima, Octave, Pari};
    // A definition, and a script that shows it.
    let cases = [
        (Pari, "a=73914;", "a"),
        (Pari, "f(n)=73914;", "f(1)"),
        (Pari, "eval(\"b=73914\");", "b"),
        (Maxima, "a:73914;", "a;"),
        (Maxima, "f(n):=73914;", "f(1);"),
        (Maxima, "put(c,73914,d);", "get(c,d);"),
        (Lisp, "(setq cl-user::kept 73914)", "cl-user::kept"),
        (Octave, "a=73914;", "a"),
        (Gnuplot, "(kept=73914,'')", "(exists('kept') ? kept : '')"),
    ];
    let site = Site::start();
    let [north, south] = ["north", "south"].map(|slug| {
        let modules = cases.iter().enumerate().map(|(number, (program, definition, probe))| {
            let script = match program {
                _ if slug == "south" => program.page(probe),
                Gnuplot => program.page(&format!("{definition} . {probe}")),
                _ => {
                    let definition = program.page(definition).replacen('!', "!set ignored=!", 1);
                    format!("!set wims_multiexec=pari maxima octave\n{definition}\n{}", program.page(probe))
                }
            };
            (format!("{number}.en/main.phtml"), script)
        });
        school(&site, slug, &Vec::from_iter(modules))
    });
    let workers = std::thread::available_parallelism().unwrap().get() + 2;
    for (number, (program, definition, _)) in cases.iter().enumerate() {
        assert!(shown(&north, number).await.contains(SECRET), "{program:?} {definition}");
        for _ in 0..workers {
            assert!(!shown(&south, number).await.contains(SECRET), "{program:?} {definition}");
        }
    }
}

/// Exercises have Maxima workers of their own.
#[tokio::test]
async fn what_one_exercise_defines_is_gone_for_the_next() {
    let site = Site::start();
    let [north, south] = [("north", "kept:73914"), ("south", "kept")].map(|(slug, call)| {
        let source = format!(r"\text{{value=maxima({call})}}\statement{{Got \value.}}");
        school(&site, slug, &owned(&[("0.en/INDEX", "title=Kept"), ("0.en/src/kept.oef", &source)]))
    });
    ask(&north, 0, "").await.shows("Got 73914.");
    for _ in 0..std::thread::available_parallelism().unwrap().get() + 2 {
        ask(&south, 0, "").await.shows("Got kept.");
    }
}
