//! Everything that the five original manuals name exists, and Ardoise's own manual is true of each WIMS command.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{fs, iter};

use ardoise_engine::host::{
    Host, HostError, Job, JobOutput, Mail, MemorySource, MemoryStorage, Program, ProgramError, Programs, Site, Standing,
};
use ardoise_engine::{Content, Module, Privilege, Request};

use crate::support::{play, run};

const COMMANDS_PAGE: &str = include_str!("../../docs/author/wims-commands.md");

const WIMS_COMMANDS: &str = "\
    append bound changeto char charcnt checkdata column date deaccent debug declosing default defof detag distribute \
    embraced eval evalsubst exchange exec exit fileappend filewrite for form formbar formcheckbox formradio \
    formselect getopt goto header headmenu hex homeref href htmlmath if increase item itemcnt items2lines \
    items2words let leveldata line linecnt lines2items lines2words listcomplement listfile listintersect listunion \
    listuniq lookup lower mailto mailurl makelist mathsubst mexec module msg nonempty nospace nosubst pedia \
    positionof product randchar randfile randint randitem randline random randword rawmath rawmatrix reaccent read \
    readproc record recordcnt recursion reinput rename replace reset restart select setdef shuffle singlespace solve \
    sort sum tail texmath text title translate trim upper values varlist warn while whileval word wordcnt \
    words2items words2lines";
/// Aliases, and the commands that only appear within the entry of another.
const WIMS_OTHERS: &str = "\
    TeXmath add advance appendfile break call charcount charno charnum chars checkdatamodule columns def define \
    definitionof dir encyclo encyclopedia endif endwhile evalsubstit evalsubstitute evalue evaluesubst evaluesubstit \
    evaluesubstitute execute filelist formradiobar getdef htmlbar htmlcheckbox htmlheader htmlradio htmlradiobar \
    htmlselect htmltitle include input insdraw insmath inspaint insplot insplot3d instex instexst instexstatic \
    itemcount itemno itemnum items itemstolines itemstowords lengthof levelpoints linecount lineno linenum lines \
    lines2list linestoitems linestolist linestowords list2lines list2words listfiles listintersection listtolines \
    listtowords listunique listvar lowercase ls mathsubstit mathsubstitute multiply next non_empty position \
    positions prod randdouble randfloat randperm randpermute randrecord recordcount recordno recordnum records \
    return rootof run set staticinstex stinstex tohex tolower toupper uppercase warning wimsheader wimsref wimstitle \
    wordcount wordno wordnum words words2list wordstoitems wordstolines wordstolist writefile";
const OPUS_FUNCTIONS: &str = "\
    ADD AND APPEND APPENDPROP ASSIGN BITAND BITLEFT BITNOT BITOR BITRIGHT CGIHEADER COM CONCAT DATEARITH DATEDIF DEC \
    DELETE DELPROP DIRDELETE DIRDIR DIRFILES DIRMAKE DIV EQ ERRCT ERRDETECT EVAL EXEC EXPLODE FCOPY FDELETE FEXISTS \
    FIND FIRST FIRSTPROP FLUSH FOR FREAD FTN FWRITE GET GETDATEPART GETDATESTAMP GETENV GETPROP GETVAR GT IF IMPLODE \
    INC INSERT INSTR ISFTN ISVAR LAST LASTPROP LEFT LENGTH LOAD LOADVARS LT MID MOD MULT NE NOT NTH NTHPROP OR PUT \
    PUTVAR RAND REMOVE REMOVEFTN REPLACE RESETERR RIGHT SCRIPTPARAM SETDATEPART SETPROP SIDE SORT STRLEN SUB SWITCH \
    TIME TOLOWER TOUPPER VAR VERSION WHILE";
const METAHTML_OPERATORS: &str = "\
    base64decode base64encode capitalize char-offsets downcase encrypted-password match pad plain-text \
    string-compare string-eq string-length string-neq string-to-array strings::collapse strings::left-trim \
    strings::right-trim strings::trim subst-in-string subst-in-var substring unix::crypt upcase word-wrap";
const METAHTML_CORE: &str = "\
    add and array-append array-member array-size break comment concat decrement define-tag defmacro defun div eq \
    foreach get-var get-var-eval get-var-once gt if ifeq ifneq include increment lt mod mul not or prog return set-var \
    set-var-verbatim sub unset-var var-exists when while";
const WMLSCRIPT_LIBRARIES: [(&str, &str); 4] = [
    ("Lang", "abs min max parseInt parseFloat isInt isFloat maxInt minInt float exit abort random seed characterSet"),
    ("Float", "int floor ceil pow round sqrt maxFloat minFloat"),
    (
        "String",
        "length isEmpty charAt subString find replace elements elementAt removeAt replaceAt insertAt squeeze trim \
         compare toString format",
    ),
    ("WMLBrowser", "getVar setVar"),
];
const INDEX_FIELDS: &str = "\
    title description author address maintainer maintainer_address copyright version wims_version language category \
    level domain keywords scoring data";

/// Checks that `exists` holds for each name, and that it can tell an invented one.
#[track_caller]
fn assert_all(names: &str, exists: impl Fn(&str) -> bool) {
    assert!(!exists("invented"));
    let missing: Vec<_> = names.split_whitespace().filter(|name| !exists(name)).collect();
    assert!(missing.is_empty(), "missing: {missing:?}");
}

/// A call with no arguments may fail, but not for being unknown.
fn is_known(path: &str, source: &str, complaint: &str) -> bool {
    !run(path, source, &[]).is_err_and(|error| error.message().contains(complaint))
}

#[test]
fn wims_commands() {
    for names in [WIMS_COMMANDS, WIMS_OTHERS] {
        assert_all(names, |name| is_known("main.phtml", &format!("!{name}\n"), "is not a command"));
    }
}

#[test]
fn wims_variables() {
    let shows = |files: &[(&str, &str)], name: &str, wanted: &str| {
        let page = format!("[$module_{name}]");
        play(&[files, &[("main.phtml", &page)]].concat(), &["cmd=new"]).0.contains(&format!("[{wanted}]"))
    };
    assert_all(INDEX_FIELDS, |field| shows(&[("INDEX", &format!("{field}=fr"))], field, "fr"));
    assert_all("intro help about", |page| shows(&[(&format!("{page}.phtml"), "")], &format!("has_{page}"), "yes"));
    assert!(shows(&[], "dir", "modules/test/module.en"));
    let sent = [("special_parm", "a"), ("worksheet", "2"), ("3,4", "")];
    let page = run("main.phtml", "$cmd $module $lang $special_parm $worksheet $no_name", &sent);
    assert_eq!(page.unwrap(), "new test/module.en en a 2 3,4\n");
}

#[test]
fn opus_functions() {
    assert_all(OPUS_FUNCTIONS, |name| run("main.opus", &format!("[ISFTN {name}]"), &[]).unwrap() == "t");
}

#[test]
fn metahtml_tags() {
    for names in [METAHTML_OPERATORS, METAHTML_CORE] {
        assert_all(names, |name| {
            !run("main.mhtml", &format!(r#"<{name} "" ""></{name}>"#), &[]).unwrap().contains(&format!("<{name} "))
        });
    }
}

#[test]
fn wmlscript_functions() {
    for (library, names) in WMLSCRIPT_LIBRARIES {
        let unit = |name: &str| format!("extern function main() {{ {library}.{name}(); }}");
        assert_all(names, |name| is_known("main.wmls", &unit(name), "no library function"));
    }
}

/// A script of the page of commands, and what the page says that it gives.
#[derive(Clone)]
struct Example {
    path: &'static str,
    source: String,
    /// `output`, `error`, `mail` or `restart`.
    kind: &'static str,
    result: String,
}

/// The label and the text of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// The first two cells of each row that starts with a command.
fn rows(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.lines().filter(|line| line.starts_with("| `!")).map(|line| {
        let mut cells = line.split('|').skip(1).map(|cell| cell.trim().trim_matches('`'));
        (cells.next().unwrap(), cells.next().unwrap())
    })
}

/// The page before its table of other names, and that table.
fn halves() -> (&'static str, &'static str) {
    COMMANDS_PAGE.split_once("\n## Other names\n").unwrap()
}

fn examples() -> Vec<Example> {
    let blocks = Vec::from_iter(blocks(COMMANDS_PAGE));
    let in_blocks = blocks.iter().enumerate().filter_map(|(place, &(label, source))| {
        let path = match label {
            "phtml" => "main.phtml",
            "proc" => "var.proc",
            _ => return None,
        };
        let (kind, result) = blocks[place + 1];
        Some(Example { path, source: source.to_owned(), kind, result: result.to_owned() })
    });
    let in_tables = rows(halves().0).map(|(command, result)| Example {
        path: "main.phtml",
        source: format!("!set result={}\n$result", command.replace('⏎', "\\\n")),
        kind: "output",
        result: result.replace('⏎', "\n"),
    });
    in_blocks.chain(in_tables).collect()
}

/// The example of each command that has other names, written with each of them.
fn examples_with_other_names() -> Vec<Example> {
    let (examples, mut renamed) = (examples(), Vec::new());
    for (command, others) in rows(halves().1) {
        let example = examples.iter().find(|example| example.commands().any(|name| name == &command[1..]));
        let example = example.unwrap_or_else(|| panic!("{command} has no example"));
        for other in others.split("`, `") {
            let rename = |source: String, end| source.replace(&format!("{command}{end}"), &format!("{other}{end}"));
            renamed.push(Example {
                source: [' ', '\n'].into_iter().fold(example.source.clone(), rename),
                ..example.clone()
            });
        }
    }
    renamed
}

impl Example {
    fn commands(&self) -> impl Iterator<Item = &str> {
        self.source.split('!').skip(1).filter_map(|rest| rest.split([' ', '\n']).next())
    }

    /// Runs it in a trusted module that holds the page's files, and gives the kind of its result and the result.
    fn run(&self) -> (&'static str, String) {
        let files = blocks(COMMANDS_PAGE).filter_map(|(label, text)| Some((label.strip_prefix("text ")?, text)));
        let files = MemorySource::from_iter(files.chain([("main.phtml", ""), (self.path, &*self.source)]));
        let mut request = Request::new(1, [("cmd", "new")]);
        request.grants =
            [Privilege::Mail, Privilege::ListFiles, Privilege::SetDefinitions, Privilege::Restart, Privilege::Shell]
                .into_iter()
                .collect();
        let (mut storage, mut programs, mut site) = (MemoryStorage::default(), Installed, ExampleSite::default());
        let host = Host::new(&mut storage, &mut programs, &mut site);
        let content =
            Module::new("test/module.en", files).unwrap().run(&request, host).map(|response| response.content);
        match (content, site.mail) {
            (Err(error), _) => ("error", error.message().to_owned()),
            (_, Some(Mail { to, subject, body, .. })) => ("mail", format!("To: {to}\nSubject: {subject}\n{body}")),
            (Ok(Content::Restart(query)), _) => ("restart", query),
            (Ok(Content::Page(page)), _) => ("output", page.body),
            (Ok(other), _) => panic!("{other:?}"),
        }
    }
}

/// The site of the learner that the page describes under "Scores".
#[derive(Default)]
struct ExampleSite {
    mail: Option<Mail>,
}

impl Site for ExampleSite {
    fn standings(&mut self) -> Result<Vec<Vec<Standing>>, HostError> {
        let mut standing = Standing::default();
        (standing.required, standing.weight, standing.tries, standing.draws) = (20.0, 1.0, 2, 3);
        (standing.points, standing.best, standing.level, standing.last) = (15.0, 15.0, 5.0, 10.0);
        standing.quality = (0.85 * 5.0 + 10.0) / 1.85;
        Ok(vec![vec![standing]])
    }

    fn send_mail(&mut self, mail: Mail) -> Result<(), HostError> {
        self.mail = Some(mail);
        Ok(())
    }
}

/// The machine's gnuplot, `sh` and Perl. PARI/GP and Maxima need the server's workers.
struct Installed;

impl Programs for Installed {
    fn run(&mut self, job: &Job<'_>) -> Result<JobOutput, ProgramError> {
        assert!(matches!(job.program, Program::Gnuplot | Program::Shell | Program::Perl), "{}", job.program);
        let mut command = Command::new(job.program.to_string());
        command.envs(job.environment.iter().cloned());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        writeln!(child.stdin.take().unwrap(), "{}\n{}\n{}", job.prelude, job.setup, job.script).unwrap();
        let output = child.wait_with_output().unwrap();
        Ok(JobOutput::new(String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap()))
    }
}

/// Whether a result reads as the page shows it, where `…` stands for any text. Indents and blank lines do not count.
fn reads_as(result: &str, shown: &str) -> bool {
    let tidy = |text: &str| Vec::from_iter(text.lines().map(str::trim).filter(|line| !line.is_empty())).join("\n");
    let (result, shown) = (tidy(result), tidy(shown));
    let mut pieces = shown.split('…');
    let (first, Some(last)) = (pieces.next().unwrap(), pieces.next_back()) else { return result == shown };
    let middle = result.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
    middle.and_then(|middle| pieces.try_fold(middle, |rest, piece| Some(rest.split_once(piece)?.1))).is_some()
}

fn files_under(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(path) else { return vec![path.to_owned()] };
    entries.flat_map(|entry| files_under(&entry.unwrap().path())).collect()
}

/// The engine finds a command by `match`, and has no list. So each word that its source quotes is tried as one.
fn commands_of_the_engine() -> BTreeSet<String> {
    let files = files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/wims"));
    let source = String::from_iter(files.iter().map(|file| fs::read_to_string(file).unwrap()));
    let is_name = |word: &&str| {
        word.starts_with(|c: char| c.is_ascii_alphabetic())
            && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    let words = BTreeSet::from_iter(source.split('"').filter(is_name));
    let names = words.iter().flat_map(|word| ["", "cnt", "count", "no", "num"].map(|ending| format!("{word}{ending}")));
    names.filter(|name| is_known("main.phtml", &format!("!{name}\n"), "is not a command")).collect()
}

#[test]
fn each_example_of_a_command_gives_what_the_manual_says() {
    assert!(reads_as("a b c", "a…c") && !reads_as("a b c", "a…b") && !reads_as("a b c", "…c…b…"));
    let mut wrong = String::new();
    for example in iter::chain(examples(), examples_with_other_names()) {
        let (kind, result) = example.run();
        if kind != example.kind || !reads_as(&result, &example.result) {
            wrong += &format!("{}\ngives the {kind}: {result:.1000}\n\n", example.source);
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn each_command_has_an_example() {
    let known = commands_of_the_engine();
    for names in [WIMS_COMMANDS, WIMS_OTHERS] {
        assert_all(names, |name| known.contains(name));
    }
    let examples = Vec::from_iter(iter::chain(examples(), examples_with_other_names()));
    let shown = BTreeSet::from_iter(examples.iter().flat_map(Example::commands));
    let missing = Vec::from_iter(known.iter().filter(|name| !shown.contains(name.as_str())));
    assert!(missing.is_empty(), "docs/author/wims-commands.md has no example of {missing:?}");
}

#[test]
fn the_manual_s_first_script_module_marks_its_answer() {
    let blocks = blocks(include_str!("../../docs/author/wims-scripts.md"));
    let files = Vec::from_iter(blocks.filter_map(|(label, text)| Some((label.strip_prefix("text ")?, text))));
    let (page, score) = play(&files, &["cmd=new", "cmd=reply&guess=0"]);
    let double = page.split_once(" is ").and_then(|(_, rest)| rest.split_once('.')).unwrap().0;
    assert_eq!(score, Some(0.0));
    assert_eq!(play(&files, &["cmd=new", &format!("cmd=reply&guess={double}")]).1, Some(10.0));
}

/// The anchor that GitHub gives to each heading.
fn anchors(page: &str) -> Vec<String> {
    let headings = page.split("```").step_by(2).flat_map(str::lines).filter(|line| line.starts_with('#'));
    let is_dropped = |c: char| !c.is_alphanumeric() && !" -_".contains(c);
    headings.map(|line| line.replace(is_dropped, "").trim().to_lowercase().replace(' ', "-")).collect()
}

#[test]
fn each_link_of_the_manual_leads_somewhere() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let files = iter::chain(files_under(&root.join("docs")), [root.join("README.md")]);
    let mut broken = Vec::new();
    for page in files.filter(|file| file.extension().is_some_and(|extension| extension == "md")) {
        let prose = String::from_iter(fs::read_to_string(&page).unwrap().split('`').step_by(2));
        let links = prose.split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0);
        for link in links.filter(|link| !link.contains("://")) {
            let (path, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if path.is_empty() { page.clone() } else { page.with_file_name(path) };
            let has_anchor = || anchors(&fs::read_to_string(&target).unwrap()).iter().any(|found| found == anchor);
            if !target.exists() || !(anchor.is_empty() || has_anchor()) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
