//! A warm PARI/GP process.
//!
//! A session made of mathematics and control flow changes only the variables that it names, the
//! precision, the random state and the history, and the reset restores those. A session with
//! anything else, such as a function with lasting effects or a meta-command, gets a process to
//! itself.

use std::{
    collections::{BTreeSet, HashSet},
    fmt::Write,
    time::Instant,
};

use ardoise_engine::host::{Job, JobOutput, ProgramError};

use super::{
    Settings, names, new_marker,
    pool::Worker,
    process::{Process, bare_command, locate},
    sandbox::{Rights, Spawning},
};

const DEFAULTS: &[&str] = &["secure=1", "breakloop=0", "histsize=1", "nbthreads=1", "debugmem=0", "parisizemax=256M"];

/// The harmless part of GP's chapter on programming. The rest of that chapter retires the process.
const HARMLESS_PROGRAMMING: &str = "Strchr Strprintf Strtex apply arity break errname error fold \
    for forcomposite fordiv fordivfactored foreach forfactored forpart forperm forprime \
    forprimestep forsquarefree forstep forsubgroup forsubset forvec if iferr listcreate listinsert \
    listkill listpop listput listsort local localbitprec localprec mapdelete mapget mapisdefined \
    mapput my next print print1 printf printp printsep printsep1 printtex return select self \
    setrand strchr strjoin strprintf strsplit strtex type until version warning while";

/// Functions of the other chapters that run arbitrary text, leave something behind or list it.
const LASTING: &str = "eval addprimes removeprimes variable variables varhigher varlower getcache";

/// Settings that the reset restores, so that a session may change them.
const RESTORED_DEFAULTS: [&str; 3] = ["default(format,", "default(realprecision,", "default(seriesprecision,"];

const INITIAL_SETTINGS: &str =
    "default(format,\"g.38\");default(realprecision,38);default(seriesprecision,16);setrand(1);";

/// GP never reuses the number of a polynomial variable, and each reset lists them all.
const MOST_VARIABLES: usize = 1000;

pub(super) struct Pari {
    process: Process,
    marker: String,
    /// Known once the process has booted.
    vocabulary: Option<Vocabulary>,
    /// The user's names met in this session.
    named: BTreeSet<String>,
    /// How many polynomial variables GP has made, counting x, y and those since killed.
    variables_made: usize,
}

struct Vocabulary {
    built_in: HashSet<String>,
    lasting: HashSet<String>,
}

impl Pari {
    /// Prints the marker in two halves, so that the echo of this command does not hold it.
    fn print_marker(&self) -> String {
        let (head, tail) = self.marker.split_at(16);
        format!("print(\"{head}\",\"{}\")", tail.trim_end())
    }

    fn read_vocabulary(&mut self, deadline: Instant) -> Result<Vocabulary, ProgramError> {
        let mut read_list = || -> Result<HashSet<String>, ProgramError> {
            Ok(names(&self.process.read_until(&self.marker, deadline)?).map(str::to_owned).collect())
        };
        let (mut built_in, aliases, mut lasting) = (read_list()?, read_list()?, read_list()?);
        built_in.extend(aliases);
        lasting.retain(|name| !names(HARMLESS_PROGRAMMING).any(|harmless| harmless == name));
        lasting.extend(names(LASTING).map(str::to_owned));
        lasting.extend(
            built_in.iter().filter(|name| name.contains("plot") || name.starts_with("ps") && *name != "psi").cloned(),
        );
        Ok(Vocabulary { built_in, lasting })
    }

    fn note_names(&mut self, source: &str) {
        let Some(vocabulary) = &self.vocabulary else { return };
        for name in names(source).filter(|name| !vocabulary.built_in.contains(*name)) {
            if !self.named.contains(name) {
                self.named.insert(name.to_owned());
            }
        }
    }
}

impl Worker for Pari {
    /// The prelude may set defaults and aliases. It must define nothing that a script can change.
    fn start(prelude: &'static str, settings: &Settings) -> Result<Self, ProgramError> {
        let mut command = bare_command(locate(settings, "gp", "pari-gp")?);
        command.args(["--fast", "--quiet"]).args(DEFAULTS.iter().flat_map(|setting| ["-D", setting]));
        // Otherwise the pager would stop in the lists read below, and swallow input.
        command.env("LINES", "100000");
        let rights = Rights { read: vec!["/usr/share/pari".into()], spawning: Spawning::Nothing };
        let mut pari = Self {
            process: Process::start(command, &rights, settings)?,
            marker: new_marker() + "\n",
            vocabulary: None,
            named: BTreeSet::new(),
            variables_made: 2,
        };
        let mark = pari.print_marker();
        let aliases: Vec<_> = prelude.lines().filter_map(|line| names(line.strip_prefix("alias(")?).next()).collect();
        let aliases = aliases.join(" ");
        pari.process.send(&format!("{prelude}\n\\c\n{mark}\nprint(\"{aliases}\")\n{mark}\n?1\n{mark}\n"));
        pari.begin_reset();
        Ok(pari)
    }

    fn is_pristine(&mut self, deadline: Instant) -> bool {
        if self.vocabulary.is_none() {
            self.vocabulary = self.read_vocabulary(deadline).ok();
        }
        let Ok(new_variables) = self.process.read_until(&self.marker, deadline) else { return false };
        // One that a function made by itself was not killed, and would keep its rank for ever.
        let killed = std::mem::take(&mut self.named);
        self.variables_made += names(&new_variables).count();
        names(&new_variables).all(|name| killed.contains(name))
            && self.process.take_errors().is_empty()
            && self.process.is_running()
    }

    fn is_undoable(&self, source: &str) -> bool {
        let source = RESTORED_DEFAULTS.iter().fold(source.to_owned(), |text, call| text.replace(call, "("));
        let is_harmless = |known: &Vocabulary| names(&source).all(|name| !known.lasting.contains(name));
        self.vocabulary.as_ref().is_some_and(is_harmless) && !has_lasting_syntax(&source)
    }

    fn run(&mut self, job: &Job<'_>, deadline: Instant) -> Result<JobOutput, ProgramError> {
        if !is_finished(job.setup) || !is_finished(job.script) {
            return Err(ProgramError::Unfinished);
        }
        self.note_names(job.setup);
        self.note_names(job.script);
        let mark = self.print_marker();
        let (setup, script) = (job.setup, job.script);
        self.process.send(&format!("{setup}\ndefault(echo,1);{mark}\n{script}\n{mark};default(echo,0);\n"));
        self.process.read_until(&self.marker, deadline)?;
        let mut stdout = self.process.read_until(&self.marker, deadline)?;
        if let Some(echo) = stdout.rfind(&format!("? {mark}")) {
            stdout.truncate(echo);
        }
        Ok(JobOutput::new(stdout, self.process.take_errors()))
    }

    fn begin_reset(&mut self) -> bool {
        let mut reset = String::new();
        for name in &self.named {
            let _ = match name.as_str() {
                // Killing these two would cost them their rank as the first polynomial variables.
                "x" | "y" => write!(reset, "{name}='{name};"),
                // GP refuses to kill a name that it has never given a value.
                _ => write!(reset, "{name}=0;kill({name});"),
            };
        }
        let (first_new, mark) = (self.variables_made + 1, self.print_marker());
        // The last value, 0, pushes the session's results out of the history.
        let _ = writeln!(reset, "\n{INITIAL_SETTINGS}print(variables()[{first_new}..#variables()]);{mark};0;");
        self.process.send(&reset);
        self.variables_made < MOST_VARIABLES
    }
}

/// Whether `source` may hold a meta-command, a member definition (`x.name = …`), or a name that
/// GP assembles from pieces: it drops comments, continuations and blanks before it reads names.
fn has_lasting_syntax(source: &str) -> bool {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let joins_words = source.split('"').step_by(2).any(|code| {
        let separate_lines = !code.contains('{') && !source.contains('{');
        code.split(|c| c == '\n' && separate_lines).any(|line| {
            let words = || line.split_ascii_whitespace();
            words().zip(words().skip(1)).any(|(left, right)| left.ends_with(is_word) && right.starts_with(is_word))
        })
    });
    let dense: String = source.split([' ', '\t', '\r']).collect();
    let is_meta =
        |command: &str| command.starts_with(['\\', '?']) || command.trim_matches('#').is_empty() && !command.is_empty();
    let defines_member = dense.split('.').skip(1).any(|member| {
        let rest = member.trim_start_matches(|c| is_word(c) || c == '\n' || c == '}');
        member.trim_start().starts_with(|c: char| c.is_ascii_alphabetic())
            && rest.starts_with('=')
            && !rest.starts_with("==")
    });
    joins_words
        || defines_member
        || ["/*", "\\\\", "\\\n", "\\\""].iter().any(|pair| dense.contains(pair))
        || dense.split(['\n', '{', '}']).any(is_meta)
}

/// Whether GP will find the end of `source`, rather than wait for more of it.
fn is_finished(source: &str) -> bool {
    let (mut in_braces, mut in_string, mut last) = (false, false, ' ');
    let mut rest = source;
    while let Some(c) = rest.chars().next() {
        let mut length = c.len_utf8();
        match c {
            '\\' if in_string => length += rest[1..].chars().next().map_or(0, char::len_utf8),
            '"' => (in_string, last) = (!in_string, c),
            '\n' if !in_braces => in_string = false,
            _ if in_string || c.is_whitespace() => {}
            '\\' if rest.starts_with("\\\\") => length = rest.find('\n').unwrap_or(rest.len()),
            '/' if rest.starts_with("/*") => match rest[2..].find("*/") {
                Some(end) => length = end + 4,
                None => return false,
            },
            '{' | '}' => (in_braces, last) = (c == '{', c),
            _ => last = c,
        }
        rest = &rest[length..];
    }
    !in_braces && last != '=' && last != '\\'
}
