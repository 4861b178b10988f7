//! The public interface of release 0597f15. This file stops compiling if a part of it goes or changes.
//!
//! Nothing here runs. Add to it at a release, and never edit it to make it compile.

#![allow(dead_code, clippy::extra_unused_lifetimes, clippy::needless_lifetimes, clippy::type_complexity)]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use ardoise_engine::host::{
    Host, HostError, Job, JobOutput, Mail, MemoryHost, MemorySite, MemorySource, MemoryStorage, NoPrograms, Owner,
    Program, ProgramError, Programs, Record, Records, Site, Source, Standing, Storage,
};
use ardoise_engine::oef::{Choice, Entry, Reply, Report};
use ardoise_engine::{
    Command, Content, Error, ErrorKind, Grants, Index, Library, Limits, Location, MenuKind, MenuLink, Module, Page,
    Privilege, Request, Response, State, decode_text,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {{
        fn check<T: $($bounds)+>() {}
        check::<$type>();
    }};
}

fn error_kind() {
    implements!(ErrorKind: Debug + Clone + Copy + PartialEq + Eq + Send + Sync);
    let _ = [ErrorKind::Script, ErrorKind::Request, ErrorKind::Limit, ErrorKind::Untrusted, ErrorKind::Host];
}

fn location() {
    implements!(Location: Debug + Clone + PartialEq + Eq + Display + Send + Sync);
    let _: fn(Location) -> String = |value| value.file;
    let _: fn(Location) -> u32 = |value| value.line;
}

fn error() {
    implements!(Error: Debug + Clone + Display + std::error::Error + From<HostError> + Send + Sync);
    fn kind(value: &Error) -> ErrorKind {
        Error::kind(value)
    }
    fn message<'a>(value: &'a Error) -> &'a str {
        Error::message(value)
    }
    fn trace<'a>(value: &'a Error) -> &'a [Location] {
        Error::trace(value)
    }
}

fn memory_source() {
    implements!(MemorySource: Debug + Clone + Default + FromIterator<(String, Vec<u8>)> + Source + Send + Sync);
}

fn memory_storage() {
    implements!(MemoryStorage: Debug + Clone + Default + Storage + Send + Sync);
}

fn memory_site() {
    implements!(MemorySite: Debug + Clone + Default + Site + Send + Sync);
    let _: fn(MemorySite) -> Option<Arc<Library>> = |value| value.library;
    let _: fn(MemorySite) -> Vec<Arc<Module>> = |value| value.modules;
    let _: fn(MemorySite) -> Vec<Mail> = |value| value.outbox;
    let _: fn(MemorySite) -> Vec<String> = |value| value.reports;
}

fn memory_host() {
    implements!(MemoryHost: Debug + Clone + Default + Send + Sync);
    let _: fn(MemoryHost) -> MemoryStorage = |value| value.storage;
    let _: fn(MemoryHost) -> MemorySite = |value| value.site;
    fn host<'a>(value: &'a mut MemoryHost) -> Host<'a> {
        MemoryHost::host(value)
    }
    fn host_with<'a>(value: &'a mut MemoryHost, programs: &'a mut dyn Programs) -> Host<'a> {
        MemoryHost::host_with(value, programs)
    }
}

fn host_error() {
    implements!(HostError: Debug + Clone + Display + std::error::Error + Send + Sync);
    fn new(message: impl Into<String>) -> HostError {
        HostError::new(message)
    }
}

fn owner() {
    implements!(Owner: Debug + Clone + Copy + PartialEq + Eq + PartialOrd + Ord + Hash + Send + Sync);
    let _ = [Owner::Module, Owner::Attempt];
    let _ = |value| match value {
        Owner::Module | Owner::Attempt => (),
    };
}

fn mail() {
    implements!(Mail: Debug + Clone + PartialEq + Eq + Send + Sync);
    let _: fn(Mail) -> String = |value| value.to;
    let _: fn(Mail) -> String = |value| value.subject;
    let _: fn(Mail) -> String = |value| value.body;
}

fn standing() {
    implements!(Standing: Debug + Clone + Copy + Default + PartialEq + Send + Sync);
    let _: fn(Standing) -> f64 = |value| value.required;
    let _: fn(Standing) -> f64 = |value| value.weight;
    let _: fn(Standing) -> f64 = |value| value.points;
    let _: fn(Standing) -> f64 = |value| value.quality;
    let _: fn(Standing) -> f64 = |value| value.best;
    let _: fn(Standing) -> f64 = |value| value.level;
    let _: fn(Standing) -> f64 = |value| value.last;
    let _: fn(Standing) -> u32 = |value| value.tries;
    let _: fn(Standing) -> u32 = |value| value.draws;
}

fn host<'a>() {
    implements!(Host<'a>: Debug);
    fn new<'a>(storage: &'a mut dyn Storage, programs: &'a mut dyn Programs, site: &'a mut dyn Site) -> Host<'a> {
        Host::new(storage, programs, site)
    }
}

fn program() {
    implements!(Program: Debug + Clone + Copy + PartialEq + Eq + Hash + Display + Send + Sync);
    let _ = [Program::Pari, Program::Maxima, Program::Gnuplot, Program::Shell, Program::Perl];
}

fn job<'a>() {
    implements!(Job<'a>: Debug + Clone + Copy + Send + Sync);
    let _: fn(Job<'a>) -> Program = |value| value.program;
    let _: fn(Job<'a>) -> &'static str = |value| value.prelude;
    let _: fn(Job<'a>) -> &'a str = |value| value.setup;
    let _: fn(Job<'a>) -> &'a str = |value| value.script;
    let _: fn(Job<'a>) -> &'a [(String, String)] = |value| value.environment;
    let _: fn(Job<'a>) -> bool = |value| value.keep_state;
    let _: fn(Job<'a>) -> Instant = |value| value.deadline;
    fn new<'a>(program: Program, script: &'a str, deadline: Instant) -> Job<'a> {
        Job::new(program, script, deadline)
    }
}

fn job_output() {
    implements!(JobOutput: Debug + Clone + Default + PartialEq + Eq + Send + Sync);
    let _: fn(JobOutput) -> String = |value| value.stdout;
    let _: fn(JobOutput) -> String = |value| value.stderr;
    fn new(stdout: String, stderr: String) -> JobOutput {
        JobOutput::new(stdout, stderr)
    }
}

fn program_error() {
    implements!(ProgramError: Debug + Clone + PartialEq + Eq + Display + std::error::Error + Send + Sync);
    let _: fn(String) -> ProgramError = ProgramError::Unavailable;
    let _ = [
        ProgramError::Busy,
        ProgramError::TimedOut,
        ProgramError::TooMuchOutput,
        ProgramError::Stopped,
        ProgramError::Unfinished,
    ];
}

fn no_programs() {
    implements!(NoPrograms: Debug + Clone + Copy + Default + Programs + Send + Sync);
}

fn record() {
    implements!(Record: Debug + Clone + PartialEq + Eq + Send + Sync);
    let _: fn(Record) -> String = |value| value.key;
    let _: fn(Record) -> String = |value| value.lines;
    let _ = |key, lines| Record { key, lines };
}

fn records() {
    implements!(Records: Debug + Clone + Default + Extend<Record> + FromIterator<Record> + Send + Sync);
    fn get<'a>(value: &'a Records, key: &str) -> Option<&'a str> {
        Records::get(value, key)
    }
    fn all<'a>(value: &'a Records) -> &'a [Record] {
        Records::all(value)
    }
}

fn index() {
    implements!(Index: Debug + Clone + Default + PartialEq + Eq + Send + Sync);
    fn parse(text: &str) -> Index {
        Index::parse(text)
    }
    fn get<'a>(value: &'a Index, name: &str) -> &'a str {
        Index::get(value, name)
    }
    fn text(value: &Index, name: &str) -> String {
        Index::text(value, name)
    }
}

fn limits() {
    implements!(Limits: Debug + Clone + Copy + PartialEq + Eq + Default + Send + Sync);
    let _: fn(Limits) -> u64 = |value| value.steps;
    let _: fn(Limits) -> usize = |value| value.depth;
    let _: fn(Limits) -> usize = |value| value.nesting;
    let _: fn(Limits) -> Duration = |value| value.time;
    let _: fn(Limits) -> usize = |value| value.value_size;
    let _: fn(Limits) -> usize = |value| value.memory;
    let _: fn(Limits) -> usize = |value| value.output;
    let _: fn(Limits) -> usize = |value| value.written;
}

fn module() {
    implements!(Module: Debug + Send + Sync);
    fn new(address: &str, source: impl Source + 'static) -> Result<Module, Error> {
        Module::new(address, source)
    }
    fn address<'a>(value: &'a Module) -> &'a str {
        Module::address(value)
    }
    fn index<'a>(value: &'a Module) -> &'a Index {
        Module::index(value)
    }
    fn run(value: &Module, request: &Request, host: Host<'_>) -> Result<Response, Error> {
        Module::run(value, request, host)
    }
    fn exercises(value: &Module, library: Option<&Library>) -> Vec<Entry> {
        Module::exercises(value, library)
    }
    fn run_file(value: &Module, path: &str, request: &Request, host: Host<'_>) -> Result<String, Error> {
        Module::run_file(value, path, request, host)
    }
}

fn entry() {
    implements!(Entry: Debug + Clone + Send + Sync);
    let _: fn(Entry) -> String = |value| value.name;
    let _: fn(Entry) -> String = |value| value.title;
    let _: fn(Entry) -> String = |value| value.language;
    let _: fn(Entry) -> Option<Error> = |value| value.obstacle;
    let _: fn(Entry) -> bool = |value| value.is_well_formed;
}

fn report() {
    implements!(Report: Debug + Clone + Default + Send + Sync);
    let _: fn(Report) -> String = |value| value.statement;
    let _: fn(Report) -> Vec<Reply> = |value| value.replies;
    let _: fn(Report) -> Vec<Choice> = |value| value.choices;
    let _: fn(Report) -> Option<String> = |value| value.rejected;
    let _: fn(Report) -> Option<Vec<(String, String)>> = |value| value.model_answer;
    let _: fn(Report) -> bool = |value| value.is_finished;
    let _: fn(Report) -> usize = |value| value.formulas;
    let _: fn(Report) -> usize = |value| value.broken_formulas;
    let _: fn(Report) -> Vec<String> = |value| value.faults;
}

fn reply() {
    implements!(Reply: Debug + Clone + Send + Sync);
    let _: fn(Reply) -> String = |value| value.kind;
    let _: fn(Reply) -> String = |value| value.good;
}

fn choice() {
    implements!(Choice: Debug + Clone + Send + Sync);
    let _: fn(Choice) -> Vec<String> = |value| value.options;
    let _: fn(Choice) -> Vec<String> = |value| value.good;
}

fn library() {
    implements!(Library: Debug + Send + Sync);
    fn new(source: impl Source + 'static) -> Result<Library, Error> {
        Library::new(source)
    }
}

fn privilege() {
    implements!(Privilege: Debug + Clone + Copy + PartialEq + Eq + Send + Sync);
    let _ = [Privilege::Mail, Privilege::ListFiles, Privilege::SetDefinitions, Privilege::Restart, Privilege::Shell];
    fn in_line(line: &str) -> Vec<Privilege> {
        Privilege::in_line(line)
    }
}

fn grants() {
    implements!(Grants: Debug + Clone + Copy + Default + PartialEq + Eq + FromIterator<Privilege> + Send + Sync);
    fn contains(value: Grants, privilege: Privilege) -> bool {
        Grants::contains(value, privilege)
    }
}

fn command() {
    implements!(Command: Debug + Clone + Copy + PartialEq + Eq + Hash + Send + Sync);
    let _ = [
        Command::Intro,
        Command::New,
        Command::Renew,
        Command::Reply,
        Command::Config,
        Command::Next,
        Command::Hint,
        Command::Resume,
        Command::Help,
        Command::GetFile,
    ];
    fn parse(name: &str) -> Option<Command> {
        Command::parse(name)
    }
    fn starts_attempt(value: Command) -> bool {
        Command::starts_attempt(value)
    }
}

fn request() {
    implements!(Request: Debug + Clone + Default + Send + Sync);
    let _: fn(Request) -> Vec<(String, String)> = |value| value.parameters;
    let _: fn(Request) -> Option<State> = |value| value.state;
    let _: fn(Request) -> u32 = |value| value.seed;
    let _: fn(Request) -> String = |value| value.endpoint;
    let _: fn(Request) -> String = |value| value.session;
    let _: fn(Request) -> Option<String> = |value| value.files_url;
    let _: fn(Request) -> Vec<(String, String)> = |value| value.variables;
    let _: fn(Request) -> Grants = |value| value.grants;
    let _: fn(Request) -> Limits = |value| value.limits;
    let _: fn(Request) -> Option<fn()> = |value| value.heartbeat;
    let _: fn(Request) -> bool = |value| value.inspect;
    let _: fn(Request) -> bool = |value| value.debug;
    fn new<N: Into<String>, V: Into<String>>(seed: u32, parameters: impl IntoIterator<Item = (N, V)>) -> Request {
        Request::new(seed, parameters)
    }
}

fn state() {
    implements!(State: Debug + Clone + Default + PartialEq + Serialize + DeserializeOwned + Send + Sync);
}

fn response() {
    implements!(Response: Debug + Clone + Send + Sync);
    let _: fn(Response) -> Command = |value| value.command;
    let _: fn(Response) -> Content = |value| value.content;
    let _: fn(Response) -> Option<State> = |value| value.state;
    let _: fn(Response) -> Option<f64> = |value| value.score;
    let _: fn(Response) -> Option<Report> = |value| value.exercise;
}

fn content() {
    implements!(Content: Debug + Clone + Send + Sync);
    let _: fn(Page) -> Content = Content::Page;
    let _ = |name: String, bytes: Vec<u8>| Content::File { name, bytes };
    let _: fn(String) -> Content = Content::Restart;
    let _: fn(String) -> Content = Content::Text;
    let _: fn(String) -> Content = Content::Redirect;
}

fn page() {
    implements!(Page: Debug + Clone + Default + Send + Sync);
    let _: fn(Page) -> String = |value| value.title;
    let _: fn(Page) -> String = |value| value.language;
    let _: fn(Page) -> String = |value| value.head;
    let _: fn(Page) -> String = |value| value.body;
    let _: fn(Page) -> Vec<MenuLink> = |value| value.menu;
}

fn menu_link() {
    implements!(MenuLink: Debug + Clone + PartialEq + Eq + Send + Sync);
    let _: fn(MenuLink) -> MenuKind = |value| value.kind;
    let _: fn(MenuLink) -> String = |value| value.url;
}

fn menu_kind() {
    implements!(MenuKind: Debug + Clone + Copy + PartialEq + Eq + Send + Sync);
    let _ = [MenuKind::Intro, MenuKind::Help, MenuKind::About, MenuKind::Resume];
}

fn functions() {
    let _: fn(&[u8], &str) -> String = decode_text;
    let _: fn(Records) -> Vec<Record> = Vec::from;
}

/// Has every method of each trait.
struct Full;
/// Has only those with no default.
struct Minimal;

impl Source for Full {
    fn read(&self, _: &str) -> Result<Option<Vec<u8>>, HostError> {
        unreachable!()
    }
    fn paths(&self) -> Result<Vec<String>, HostError> {
        unreachable!()
    }
}

impl Source for Minimal {
    fn read(&self, _: &str) -> Result<Option<Vec<u8>>, HostError> {
        unreachable!()
    }
    fn paths(&self) -> Result<Vec<String>, HostError> {
        unreachable!()
    }
}

impl Storage for Full {
    fn read(&mut self, _: Owner, _: &str) -> Result<Option<Vec<u8>>, HostError> {
        unreachable!()
    }
    fn write(&mut self, _: Owner, _: &str, _: Vec<u8>) -> Result<(), HostError> {
        unreachable!()
    }
    fn link(&mut self, _: &str, _: &str) -> Result<bool, HostError> {
        unreachable!()
    }
    fn list(&mut self, _: Owner, _: &str) -> Result<Vec<String>, HostError> {
        unreachable!()
    }
    fn remove(&mut self, _: Owner, _: &str) -> Result<(), HostError> {
        unreachable!()
    }
    fn record(&mut self, _: &str, _: &str) -> Result<Option<String>, HostError> {
        unreachable!()
    }
    fn records(&mut self, _: &str) -> Result<Vec<Record>, HostError> {
        unreachable!()
    }
    fn put_records(&mut self, _: &str, _: Vec<Record>) -> Result<(), HostError> {
        unreachable!()
    }
    fn remove_records(&mut self, _: &str) -> Result<(), HostError> {
        unreachable!()
    }
}

impl Storage for Minimal {
    fn read(&mut self, _: Owner, _: &str) -> Result<Option<Vec<u8>>, HostError> {
        unreachable!()
    }
    fn write(&mut self, _: Owner, _: &str, _: Vec<u8>) -> Result<(), HostError> {
        unreachable!()
    }
    fn list(&mut self, _: Owner, _: &str) -> Result<Vec<String>, HostError> {
        unreachable!()
    }
    fn remove(&mut self, _: Owner, _: &str) -> Result<(), HostError> {
        unreachable!()
    }
    fn record(&mut self, _: &str, _: &str) -> Result<Option<String>, HostError> {
        unreachable!()
    }
    fn records(&mut self, _: &str) -> Result<Vec<Record>, HostError> {
        unreachable!()
    }
    fn put_records(&mut self, _: &str, _: Vec<Record>) -> Result<(), HostError> {
        unreachable!()
    }
    fn remove_records(&mut self, _: &str) -> Result<(), HostError> {
        unreachable!()
    }
}

impl Site for Full {
    fn library(&mut self) -> Result<Option<Arc<Library>>, HostError> {
        unreachable!()
    }
    fn module(&mut self, _: &str) -> Result<Option<Arc<Module>>, HostError> {
        unreachable!()
    }
    fn now(&self) -> SystemTime {
        unreachable!()
    }
    fn utc_offset(&self) -> i32 {
        unreachable!()
    }
    fn standings(&mut self) -> Result<Vec<Vec<Standing>>, HostError> {
        unreachable!()
    }
    fn debug(&mut self, _: &str) {
        unreachable!()
    }
    fn send_mail(&mut self, _: Mail) -> Result<(), HostError> {
        unreachable!()
    }
}

impl Site for Minimal {}

impl Programs for Full {
    fn run(&mut self, _: &Job<'_>) -> Result<JobOutput, ProgramError> {
        unreachable!()
    }
}

impl Programs for Minimal {
    fn run(&mut self, _: &Job<'_>) -> Result<JobOutput, ProgramError> {
        unreachable!()
    }
}

fn trait_objects() {
    let _: (&dyn Programs, &dyn Site, &dyn Storage) = (&Minimal, &Minimal, &Minimal);
    implements!(Box<dyn Source>: Send + Sync);
}
