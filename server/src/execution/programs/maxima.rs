//! A warm Maxima process, running the loop in `maxima.lisp`.
//!
//! Each session runs under a fresh binding of every Maxima variable, and the symbols that it names
//! get their properties back afterwards. That undoes a session which calls only the mathematical
//! functions listed here; one that names any other built-in, or could reach Lisp, gets a process
//! to itself. An unexplained entry in Maxima's own records of definitions retires the process too.

use std::{
    collections::HashSet,
    path::PathBuf,
    sync::{LazyLock, OnceLock},
    time::Instant,
};

use ardoise_engine::host::{Job, JobOutput, ProgramError};

use super::{
    Settings, names, new_marker,
    pool::Worker,
    process::{Process, bare_command, locate},
    sandbox::{Rights, Spawning},
};

/// Bounds what Maxima's caches and symbol table can accumulate.
const SESSIONS_PER_PROCESS: u32 = 5000;

/// Loads the simplifier and builds the table of primes, which each session would otherwise do again.
const PRELOAD: &str = "trigsimp(0)$ fullratsimp(sqrt(7))$";

static HARMLESS: LazyLock<HashSet<&str>> = LazyLock::new(|| {
    names(
        "abs acos acosh acot acoth acsc addcol addrow adjoint algsys allroots append apply args asec \
        asin asinh at atan atan2 atanh atom bfloat bfloatp binomial block cabs cardinality carg ceiling \
        charpoly coeff col combine conjugate cons constantp content copylist copymatrix cos cosh cot coth \
        csc csch delete demoivre denom derivative determinant diagmatrix diff disjoin divide divisors \
        divsum echelon elementp emptyp endcons entier equal erf ev evenp every exp expand exponentialize \
        factor factorial factorsum fifth first fix flatten float floatnump floor fourth fpprec \
        fpprintprec freeof fullmap fullratsimp gamma gcd gfactor hipow ident ifactors imagpart inpart \
        integerp integrate intersect intersection invert is isqrt lambda last ldegree length lhs limit linel \
        linsolve listify listofvars listp lmax lmin log logarc logcontract lopow lsum make_random_state \
        makelist map maplist matrix matrixp max member min minfactorial minor mod multthru next_prime \
        notequal nterms num numberp numer numfactor oddp op part partfrac polarform prev_prime primep \
        print product quotient radcan random rank rat ratcoef ratcoeff ratdenom ratdisrep ratexpand \
        rationalize ratnumer ratnump ratp ratsimp ratsubst realpart realroots rectform remainder rest \
        resultant return reverse rhs rootscontract round row sec sech second set set_random_state \
        setdifference setequalp setify setp sign signum sin sinh solve some sort sqfr sqrt string \
        sublis sublist submatrix subsetp subst substitute sum symbolp tan tanh taylor tex1 third totient \
        totaldisrep transpose triangularize trigexpand trigreduce trigsimp truncate union unique \
        xthru zeromatrix",
    )
    .collect()
});

pub(super) struct Maxima {
    process: Process,
    marker: String,
    prelude: &'static str,
    /// The built-in names that retire the process, known once it has booted.
    lasting: Option<HashSet<String>>,
    sessions: u32,
}

/// Maxima's launcher is a shell script that forks, so the Lisp image is started directly.
struct Installation {
    image: PathBuf,
    share: PathBuf,
}

fn installation(settings: &Settings) -> Result<&'static Installation, ProgramError> {
    static FOUND: OnceLock<Installation> = OnceLock::new();
    let launcher = locate(settings, "maxima", "maxima")?;
    if let Some(found) = FOUND.get() {
        return Ok(found);
    }
    let listing = bare_command(launcher).arg("--directories").output();
    let listing = listing.map(|output| String::from_utf8_lossy(&output.stdout).into_owned()).unwrap_or_default();
    let folder = |key| listing.lines().find_map(|line| line.strip_prefix(key)).map(PathBuf::from);
    match (folder("maxima-imagesdir="), folder("maxima-topdir=")) {
        (Some(images), Some(share)) if images.ends_with("binary-gcl") => {
            Ok(FOUND.get_or_init(|| Installation { image: images.join("maxima"), share }))
        }
        _ => Err(ProgramError::Unavailable("Maxima must be built with GCL, as Debian's package is".to_owned())),
    }
}

impl Maxima {
    fn read_lasting_names(&mut self, deadline: Instant) -> Result<HashSet<String>, ProgramError> {
        let listing = self.process.read_until(&self.marker, deadline)?;
        // What GCL said as it started is no script's error.
        self.process.take_errors();
        let from_prelude: HashSet<_> = names(self.prelude).collect();
        let powerful = listing.lines().filter_map(|line| line.strip_prefix('$'));
        let lasting = powerful.filter(|name| !HARMLESS.contains(name) && !from_prelude.contains(name));
        Ok(lasting.map(str::to_owned).collect())
    }
}

impl Worker for Maxima {
    /// Scripts may use whatever the prelude names, so it must name nothing with lasting effects.
    fn start(prelude: &'static str, settings: &Settings) -> Result<Self, ProgramError> {
        let Installation { image, share } = installation(settings)?;
        let mut command = bare_command(image);
        // Left alone, GCL fills a share of the machine's memory before it collects garbage.
        command.envs([("GCL_GC_PAGE_THRESH", "0.05"), ("GCL_GC_ALLOC_MIN", "0.01"), ("GCL_GC_PAGE_MAX", "0.1")]);
        let rights = Rights { read: vec![share.clone()], spawning: Spawning::Nothing };
        let mut process = Process::start(command, &rights, settings)?;
        let (marker, serving_loop) = (new_marker(), include_str!("maxima.lisp"));
        // GCL first looks for a C compiler. Unable to fork, it fails to, and reads Lisp all the same.
        let boot = quote(&format!("{PRELOAD}\n{prelude}"));
        process.send(&format!("{serving_loop}\n(ardoise-serve {boot} \"{marker}\")\n"));
        let marker = format!("\n{marker}\n");
        Ok(Self { process, marker, prelude, lasting: None, sessions: 0 })
    }

    fn is_pristine(&mut self, deadline: Instant) -> bool {
        if self.lasting.is_none() {
            self.lasting = self.read_lasting_names(deadline).ok();
        }
        self.process.read_until(&self.marker, deadline).is_ok_and(|state| state == "clean") && self.process.is_running()
    }

    fn is_undoable(&self, source: &str) -> bool {
        // A backslash before a letter changes nothing, and an exercise's undefined variable leaves one.
        let is_idle = |at: usize| {
            source[at..].strip_prefix('\\').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_alphabetic()))
        };
        let source = &String::from_iter(source.char_indices().filter(|(at, _)| !is_idle(*at)).map(|(_, c)| c));
        // `?` and `\` spell Lisp's symbols; `::` and `''` assign to a computed name; a string can
        // name an operator.
        !source.contains(['?', '\\', '"'])
            && !source.contains("::")
            && !source.contains("''")
            && self.lasting.as_ref().is_some_and(|lasting| names(source).all(|name| !lasting.contains(name)))
    }

    fn run(&mut self, job: &Job<'_>, deadline: Instant) -> Result<JobOutput, ProgramError> {
        self.process.send(&format!("({} {})\n", quote(job.setup), quote(job.script)));
        let stdout = self.process.read_until(&self.marker, deadline)?;
        if stdout == "?" {
            return Err(ProgramError::Unfinished);
        }
        Ok(JobOutput::new(stdout, self.process.take_errors()))
    }

    fn begin_reset(&mut self) -> bool {
        self.sessions += 1;
        self.process.send("()\n");
        self.sessions < SESSIONS_PER_PROCESS
    }
}

/// `text` as a Lisp string.
fn quote(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}
