//! The processes that the server starts.

use std::fs::File;

use nix::sys::signal::{Signal, kill};

use crate::support::{Page, School, Server, Site, daemon::Process, eventually};

const DERIVATIVE: &str = r"\title{Derivative}\statement{Differentiate x^3.}\answer{Result}{3*x^2}{type=formal}";

fn maximas(site: &Site) -> Vec<Process> {
    Process::children_of(site.pid()).into_iter().filter(|child| child.name == "maxima").collect()
}

fn has_unread_input(process: &Process) -> bool {
    let input = File::open(format!("/proc/{}/fd/0", process.pid));
    input.is_ok_and(|pipe| rustix::io::ioctl_fionread(pipe).unwrap() > 0)
}

fn is_in_state(process: &Process, state: char) -> bool {
    Process::of(process.pid).is_some_and(|now| now.state == state)
}

/// Waits until every Maxima is ready for a job.
async fn idle_maximas(site: &Site) -> Vec<Process> {
    let is_idle = |maxima: &Process| !has_unread_input(maxima) && is_in_state(maxima, 'S');
    eventually("Maxima is idle", async || Some(maximas(site)).filter(|all| !all.is_empty() && all.iter().all(is_idle)))
        .await
}

async fn signal_idle_maximas(site: &Site, signal: Signal) -> Vec<Process> {
    let idle = idle_maximas(site).await;
    idle.iter().for_each(|maxima| kill(maxima.pid, signal).unwrap());
    idle
}

#[tokio::test]
async fn a_killed_or_hung_maxima_is_replaced_and_costs_no_try() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    site.import("north", "derivative.en", &[("INDEX", "title=Derivative\nlanguage=en"), ("src/d.oef", DERIVATIVE)]);
    let sheet = school.draft(false, &[("derivative.en", "exo=d&qnum=1")]).await;
    school.open(&sheet).await;
    let draw = async || school.start(&sheet.exercises[0]).await;
    let answer = async |page: &Page| school.student.play(page, &[("cmd", "reply"), ("reply1", "x*3*x")]).await;
    answer(&draw().await).await.shows("It is recorded");

    let page = draw().await;
    signal_idle_maximas(&site, Signal::SIGKILL).await;
    answer(&page).await.shows("It is recorded");

    let page = draw().await;
    let stopped = signal_idle_maximas(&site, Signal::SIGSTOP).await;
    let kill_during_the_job = async {
        eventually("Maxima has a job", async || stopped.iter().any(has_unread_input).then_some(())).await;
        stopped.iter().for_each(|maxima| kill(maxima.pid, Signal::SIGKILL).unwrap());
    };
    tokio::join!(answer(&page), kill_during_the_job).0.shows("It is recorded");

    let page = draw().await;
    let hung = signal_idle_maximas(&site, Signal::SIGSTOP).await;
    let refusal = answer(&page).await;
    answer(refusal.shows("This did not count as a try")).await.shows("It is recorded");
    assert!(hung.iter().any(|maxima| Process::of(maxima.pid).is_none()));

    assert_eq!(site.count("SELECT count(*) FROM attempts").await, 4);
    assert_eq!(site.count("SELECT count(*) FROM attempts WHERE score = 10 AND counted_at IS NOT NULL").await, 4);
}

#[tokio::test]
async fn none_outlives_the_server() {
    let mut site = Site::start();
    site.run(&["school", "create", "north", "--public"]);
    let script = "!set a=!exec pari 1+1\n!set b=!exec maxima 1+2\n!insplot x\n[$a$b]";
    site.import("north", "all.en", &[("main.phtml", script)]);
    site.import("north", "endless.en", &[("main.phtml", "!exec maxima do 1")]);
    for signal in [Signal::SIGKILL, Signal::SIGTERM] {
        site.visitor("north").get("wims.cgi?module=all.en").await.shows("[23]");
        let idle = idle_maximas(&site).await;
        if signal == Signal::SIGKILL {
            // Deep in a computation, it will not notice that its input has closed.
            let visitor = site.visitor("north");
            tokio::spawn(Page::try_fetch(visitor.http.get(visitor.url("wims.cgi?module=endless.en"))));
            eventually("Maxima is busy", async || idle.iter().any(|maxima| is_in_state(maxima, 'R')).then_some(()))
                .await;
        }
        let workers = Process::children_of(site.pid());
        for name in ["gp", "maxima", "gnuplot"] {
            assert!(workers.iter().any(|worker| worker.name.starts_with(name)), "no {name} in {workers:?}");
        }
        site.restart(signal);
        let have_ended = async || workers.iter().all(|worker| Process::of(worker.pid).is_none()).then_some(());
        eventually("the workers end", have_ended).await;
    }
}

#[tokio::test]
async fn maxima_starts_with_the_server() {
    let site = Site::migrated();
    let mut server =
        Server::start(site.command(&["serve", "--listen", "127.0.0.1:0"]).env_remove("ARDOISE_LAZY_MAXIMA"));
    let count = || Process::children_of(server.pid()).iter().filter(|child| child.name == "maxima").count();
    eventually("three workers run for each dialect", async || (count() == 6).then_some(())).await;
    assert!(server.stop(Signal::SIGTERM).success());
}
