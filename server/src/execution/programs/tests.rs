//! The workers, with the real programs. `tests/confinement.rs` has what they must not reach.

use std::{
    io::{BufRead, BufReader},
    path::Path,
    process::{Command, Stdio},
};

use rustix::process::{Pid, Signal, kill_process};

use super::*;

fn one_worker(adjust: impl FnOnce(&mut Settings)) -> Pools {
    let mut settings = Settings { workers: NonZeroUsize::MIN, ..Settings::default() };
    adjust(&mut settings);
    Pools::new(settings)
}

fn job(program: Program, script: &str) -> Job<'_> {
    let mut job = Job::new(program, script, Instant::now() + Duration::from_secs(60));
    if program == Program::Maxima {
        job.prelude = "display2d:false$ nolabels:true$";
    }
    job
}

/// Runs a request of one job, and returns its output without the prompts and echoes.
fn run(pools: &Pools, program: Program, script: &str) -> Result<String, ProgramError> {
    let output = pools.for_request().run(&job(program, script))?.stdout;
    let results = output.lines().filter(|line| !line.starts_with("? ") && !line.starts_with("(%i"));
    Ok(results.map(|line| line.trim_start_matches("(%o2) ")).collect::<Vec<_>>().join("\n"))
}

fn run_kept(request: &mut RequestPrograms, script: &str) -> String {
    let mut job = job(Program::Pari, script);
    job.keep_state = true;
    request.run(&job).unwrap().stdout
}

#[test]
fn a_request_asks_the_same_thing_only_once() {
    let (pools, clock) = (Pools::default(), job(Program::Pari, "getwalltime()"));
    let mut request = pools.for_request();
    let first = request.run(&clock).unwrap();
    std::thread::sleep(Duration::from_millis(5));
    assert_eq!(request.run(&clock).unwrap(), first);
    assert_ne!(pools.for_request().run(&clock).unwrap(), first);
}

/// The processes that this thread started and has not reaped.
fn children() -> Vec<i32> {
    let list = std::fs::read_to_string("/proc/thread-self/children").unwrap();
    list.split_whitespace().map(|pid| pid.parse().unwrap()).collect()
}

fn is_alive(pid: i32) -> bool {
    std::fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| !stat.contains(") Z "))
}

fn wait_for_end(pid: i32) {
    let patience = Instant::now() + Duration::from_secs(30);
    while is_alive(pid) {
        assert!(Instant::now() < patience, "process {pid} is still running");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// After each script, its probe must print what it prints in a new process.
fn assert_forgotten(program: Program, cases: &[(&str, &str)], keeps_worker: bool) {
    let pools = one_worker(|_| {});
    for (script, probe) in cases {
        let fresh = run(&one_worker(|_| {}), program, probe).unwrap();
        let changed = run(&one_worker(|_| {}), program, &format!("{script}\n{probe}")).unwrap();
        assert_ne!(
            changed.lines().last().map(|line| line.trim_start_matches("(%o3) ")),
            fresh.lines().last(),
            "{script}"
        );
        run(&pools, program, "1;").unwrap();
        let workers = children();
        run(&pools, program, script).unwrap();
        run(&pools, program, "1;").unwrap();
        assert_eq!(children() == workers, keeps_worker, "{script}");
        assert_eq!(run(&pools, program, probe).unwrap(), fresh, "{script}");
    }
}

#[test]
fn maxima_undoes_ordinary_sessions_in_place() {
    let cases = [
        ("a:5$", "a;"),
        ("\\x1:5$", "x1;"),
        ("f(x):=x+1$", "f(1);"),
        ("t[1]:4$", "t[1];"),
        ("limit(log(x-80),x,80,plus)+integrate(abs(x),x,3,79)$", "%;"),
        ("fpprec:50$", "bfloat(1/3);"),
        ("logexpand:all$", "log(a*b);"),
        ("integrate(1/(1+x^2),x,0,1)+limit(sin(x)/x,x,0)+trigsimp(tan(x)^2)$", "%;"),
        ("solve([u+v=1],[u,v])$", "solve([u+v=1],[u,v]);"),
    ];
    assert_forgotten(Program::Maxima, &cases, true);
}

#[test]
fn maxima_is_replaced_after_anything_else() {
    let cases = [
        ("assume(a>0)$", "abs(a);"),
        ("as\\sume(a>0)$", "abs(a);"),
        ("ordergreat(a)$", "a+b;"),
        ("infix(\"@@\")$", "a @@ b;"),
        ("?set(?intern(\"$HIDDEN\"),3)$", "hidden;"),
        ("apply(op('(g:1)),[part(solve([u+v=1],[u,v]),1,2,2),5])$", "%r1;"),
        ("expand(x):=7$", "expand(1);"),
    ];
    assert_forgotten(Program::Maxima, &cases, false);
}

#[test]
fn pari_undoes_ordinary_sessions_in_place() {
    let cases = [
        ("x=5;", "x+y"),
        ("b+a;", "a+b"),
        ("f(n)=n+1;", "type(f)"),
        ("default(realprecision,50);", "Pi"),
        ("default(format,\"f0.2\");", "Pi"),
        ("setrand(9);", "random()"),
        ("1234", "%"),
    ];
    assert_forgotten(Program::Pari, &cases, true);
}

#[test]
fn pari_is_replaced_after_anything_else() {
    let cases = [
        ("quadgen(5);", "a+w"),
        ("default(factor_proven,1);", "default(factor_proven)"),
        ("def ault(output,0);", "x+1"),
        ("def/**/ault(output,0);", "x+1"),
        ("\\o 0", "x+1"),
        ("eval(Strchr([107,61,49]));", "k"),
        ("addprimes(nextprime(10^20));", "addprimes()"),
        ("v.half=v/2;", "[1].half"),
    ];
    assert_forgotten(Program::Pari, &cases, false);
}

#[test]
fn a_kept_session_lasts_for_its_request_and_holds_its_worker() {
    let pools = one_worker(|settings| settings.wait_limit = Duration::from_millis(10));
    let mut request = pools.for_request();
    run_kept(&mut request, "u=5");
    assert_eq!(run_kept(&mut request, "u+1"), "? u+1\n6\n");
    assert_eq!(run(&pools, Program::Pari, "u"), Err(ProgramError::Busy));
    drop(request);
    assert_eq!(run(&pools, Program::Pari, "u").unwrap(), "u");
}

#[test]
fn a_script_that_can_look_around_moves_to_a_new_process_with_its_session() {
    let pools = one_worker(|_| {});
    run(&pools, Program::Pari, "earlier+1").unwrap();
    let mut request = pools.for_request();
    assert_eq!(run_kept(&mut request, "u=5;"), "? u=5;\n");
    assert!(run_kept(&mut request, "[u,variables()]").ends_with("[5, [x, y]]\n"));
}

#[test]
fn questions_and_unfinished_input_do_not_hang() {
    let pools = one_worker(|_| {});
    assert_eq!(run(&pools, Program::Maxima, "integrate(x^n,x);"), Err(ProgramError::Unfinished));
    assert!(run(&pools, Program::Maxima, "integrate(x^n,x);no;").unwrap().ends_with("x^(n+1)/(n+1)"));
    assert!(run(&pools, Program::Maxima, "2+*3; 4;\n5;").unwrap().ends_with("\n(%o3) 5"));
    for unfinished in ["(1+", "\"open;", "/* open"] {
        assert!(!run(&pools, Program::Maxima, unfinished).unwrap().contains("(%o"));
    }
    for unfinished in ["{1+", "1 /* open", "a=", "1+\\"] {
        assert_eq!(run(&pools, Program::Pari, unfinished), Err(ProgramError::Unfinished));
    }
    assert_eq!(run(&pools, Program::Pari, "{1+\n2} \\\\ {\n\"{\"").unwrap(), "3\n\"{\"");
}

#[test]
fn runaway_and_killed_workers_are_replaced() {
    let pools = one_worker(|settings| settings.time_limit = Duration::from_secs(2));
    assert_eq!(run(&pools, Program::Maxima, "do 1;"), Err(ProgramError::TimedOut));
    assert_eq!(run(&pools, Program::Maxima, "1+1;").unwrap(), "2");
    assert_eq!(run(&pools, Program::Pari, "s=Str(10^9999);while(1,print(s))"), Err(ProgramError::TooMuchOutput));
    assert_eq!(run(&pools, Program::Pari, "quit"), Err(ProgramError::Stopped));
    for pid in children() {
        kill_process(Pid::from_raw(pid).unwrap(), Signal::KILL).unwrap();
        wait_for_end(pid);
    }
    assert_eq!(run(&pools, Program::Maxima, "1+1;").unwrap(), "2");
    assert_eq!(run(&pools, Program::Pari, "1+1").unwrap(), "2");
}

#[test]
fn a_missing_program_names_its_package() {
    let pools = one_worker(|settings| settings.search_path = OsString::new());
    let error = run(&pools, Program::Pari, "1").unwrap_err().to_string();
    assert!(error.contains("`gp` is not installed") && error.contains("pari-gp"), "{error}");
}

/// Runs this same test again as the server to be killed.
#[test]
fn no_worker_outlives_a_killed_server() {
    const AS_SERVER: &str = "ARDOISE_TEST_AS_SERVER";
    if std::env::var_os(AS_SERVER).is_some() {
        let pools = one_worker(|settings| settings.time_limit = Duration::from_secs(60));
        run(&pools, Program::Pari, "1").unwrap();
        println!("\nworkers {}", children().iter().map(i32::to_string).collect::<Vec<_>>().join(" "));
        run(&pools, Program::Pari, "while(1,)").unwrap();
    }
    let mut server = Command::new(std::env::current_exe().unwrap())
        .args(["--nocapture", "no_worker_outlives_a_killed_server"])
        .env(AS_SERVER, "1")
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(server.stdout.take().unwrap()).lines().map(Result::unwrap);
    let listed = lines.find(|line| line.starts_with("workers ")).unwrap();
    let workers: Vec<i32> = listed.split(' ').skip(1).map(|pid| pid.parse().unwrap()).collect();
    assert!(!workers.is_empty() && workers.iter().all(|pid| Path::new(&format!("/proc/{pid}")).exists()));
    // Lets the worker get into its loop, where it would not notice its input closing.
    std::thread::sleep(Duration::from_millis(200));
    server.kill().unwrap();
    server.wait().unwrap();
    workers.into_iter().for_each(wait_for_end);
}
