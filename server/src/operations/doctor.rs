//! Checks of what Ardoise relies on, each with its remedy.

use anyhow::{Result, ensure};
use ardoise_engine::{
    Module, Request,
    host::{MemoryHost, MemorySource},
};
use sqlx::{PgConnection, Row, postgres::PgConnectOptions};

use self::Verdict::{Broken, Doubtful, Sound};
use crate::{
    database::{Database, OLDEST_POSTGRES, schema},
    execution::programs::{Pools, Settings},
    schools::mail,
};

/// Each program, its Debian packages, a script that calls it, and part of what that must print.
const PROGRAMS: [(&str, &str, &str, &str); 3] = [
    ("PARI/GP", "pari-gp", "!set r=!exec pari nextprime(1000)\n[$r]", "[1009]"),
    // Marking a formula needs `trigsimp`, which Debian packages apart.
    ("Maxima", "maxima maxima-share", "!set r=!exec maxima trigsimp(diff(x^3,x))\n[$r]", "[3*x^2]"),
    ("gnuplot", "gnuplot-nox", "!insplot sin(x)", "<img"),
];

/// The same for the programs that only some modules call.
const OPTIONAL_PROGRAMS: [(&str, &str, &str, &str); 4] = [
    ("chemeq", "chemeq", "!set r=!exec chemeq_n 2H2 + O2 -> 2H2O\n[$r]", "[H2 + 1/2 O2 -> H2O]"),
    ("Graphviz", "graphviz", "!set r=!exec graphviz digraph {a -> b}\n$r", "edge a b"),
    ("Octave", "octave", "!set r=!exec octave mean([1,2,6])\n[$r]", "[3]"),
    ("Open Babel", "openbabel", "!set r=!exec obabel.sh CCO\n$r", "V2000"),
];

pub struct Finding {
    pub subject: &'static str,
    pub verdict: Verdict,
    pub text: String,
}

/// With the remedy.
pub enum Verdict {
    Sound,
    Doubtful(String),
    Broken(String),
}

fn finding(subject: &'static str, text: impl ToString, verdict: Verdict) -> Finding {
    Finding { subject, verdict, text: text.to_string() }
}

pub fn unreachable_database(error: &anyhow::Error) -> Finding {
    let remedy = "check that PostgreSQL runs, and the host, role and password in DATABASE_URL. \
                  Without that variable, check that PostgreSQL is installed and that --data can be written";
    finding("Database", format!("{error:#}"), Broken(remedy.into()))
}

/// It migrates nothing, so it is safe before an upgrade.
pub async fn database_and_mail(options: PgConnectOptions) -> Result<Vec<Finding>> {
    let (database, mut connection) = Database::connect(options).await?;
    let mut findings = vec![server(&mut connection, database.has_pooler()).await?, durability(&mut connection).await?];
    let migrations = schema::applied(&mut connection).await;
    let is_used = migrations.as_ref().is_ok_and(|versions| !versions.is_empty());
    findings.push(tables(migrations));
    let remedy = "as the operator, set the SMTP server's host, port, encryption and password at /admin/mail".to_owned();
    findings.push(match if is_used { mail::delivery::greet_server(&database).await } else { Ok(None) } {
        Ok(Some(server)) => finding("Mail", format!("{server} accepts Ardoise"), Sound),
        Ok(None) => finding("Mail", "no SMTP server is set, so messages wait", Doubtful(remedy)),
        Err(error) => finding("Mail", error, Broken(remedy)),
    });
    Ok(findings)
}

async fn server(connection: &mut PgConnection, has_pooler: bool) -> Result<Finding> {
    let facts = sqlx::raw_sql(
        "SELECT current_setting('server_version_num')::integer / 10000, current_setting('server_encoding'),
                pg_is_in_recovery(), coalesce(has_schema_privilege(current_schema(), 'CREATE'), false)",
    );
    let facts = facts.fetch_one(connection).await?;
    let (version, encoding): (i32, &str) = (facts.try_get(0)?, facts.try_get(1)?);
    let (is_standby, may_create): (bool, bool) = (facts.try_get(2)?, facts.try_get(3)?);
    let (fault, remedy) = match () {
        () if version.unsigned_abs() < OLDEST_POSTGRES => ("is too old", format!("use {OLDEST_POSTGRES} or later")),
        () if encoding != "UTF8" => {
            ("does not hold UTF-8", "create the database with: createdb --encoding UTF8 --template template0".into())
        }
        () if is_standby => ("is a standby", "point DATABASE_URL at the primary, or promote the standby".into()),
        () if !may_create => {
            ("does not let this role create tables", "as a superuser: ALTER DATABASE name OWNER TO role".into())
        }
        () => {
            let way = if has_pooler { "through a pooler" } else { "directly" };
            return Ok(finding("Database", format!("PostgreSQL {version}, reached {way}"), Sound));
        }
    };
    Ok(finding("Database", format!("PostgreSQL {version} {fault}"), Broken(remedy)))
}

async fn durability(connection: &mut PgConnection) -> Result<Finding> {
    let unsafe_settings = sqlx::raw_sql(
        "SELECT string_agg(name, ', ') FROM pg_settings
         WHERE name IN ('fsync', 'full_page_writes', 'synchronous_commit') AND setting = 'off'",
    );
    Ok(match unsafe_settings.fetch_one(connection).await?.try_get::<Option<&str>, _>(0)? {
        None => finding("Durability", "each commit reaches the disk", Sound),
        Some(names) => {
            let remedy = format!("turn on {names} in PostgreSQL's settings");
            finding("Durability", "a crash can lose recorded answers", Doubtful(remedy))
        }
    })
}

fn tables(applied: sqlx::Result<Vec<i64>>) -> Finding {
    let known = schema::migrations();
    let (text, verdict) = match applied {
        Err(error) => (error.to_string(), Broken("connect as the role that first migrated the database".into())),
        Ok(applied) if applied.iter().any(|version| !known.version_exists(*version)) => {
            ("a later release has migrated the database".into(), Broken("install that release".into()))
        }
        Ok(applied) => match known.iter().count().saturating_sub(applied.len()) {
            0 => ("up to date".into(), Sound),
            pending => (format!("migrations to apply: {pending}"), Doubtful("start `ardoise serve`".into())),
        },
    };
    finding("Tables", text, verdict)
}

/// Runs each program as a module would.
pub fn programs() -> Vec<Finding> {
    let settings = Settings::default();
    let (may_run_unconfined, pools) = (settings.allow_unconfined, Pools::new(settings));
    let remedy = "use Linux 5.13 or later, with landlock among its `lsm=`; in a container or a systemd unit, \
                  allow the system calls seccomp and landlock_*";
    let mut findings = vec![match pools.confinement_warning() {
        None => finding("Confinement", "Landlock and seccomp confine outside programs", Sound),
        Some(warning) if may_run_unconfined => finding("Confinement", warning, Doubtful(remedy.into())),
        Some(refusal) => return vec![finding("Confinement", refusal, Broken(remedy.into()))],
    }];
    findings.extend(PROGRAMS.map(|(name, package, script, expected)| match try_out(&pools, script, expected) {
        Ok(()) => finding(name, "runs", Sound),
        Err(error) => finding(name, error, Broken(format!("apt-get install {package}, and keep /usr/bin in PATH"))),
    }));
    findings.extend(OPTIONAL_PROGRAMS.map(|(name, package, script, expected)| {
        let remedy = format!("if your modules call it: apt-get install --no-install-recommends {package}");
        match try_out(&pools, script, expected) {
            Ok(()) => finding(name, "runs", Sound),
            Err(error) => finding(name, error, Doubtful(remedy)),
        }
    }));
    findings
}

fn try_out(pools: &Pools, script: &str, expected: &str) -> Result<()> {
    let module = Module::new("doctor", MemorySource::from_iter([("main.phtml", script)]))?;
    let (mut host, mut programs) = (MemoryHost::default(), pools.for_request());
    let request = Request::new(0, [("cmd", "new")]);
    let output = module.run_file("main.phtml", &request, host.host_with(&mut programs))?;
    ensure!(output.contains(expected), "it gave {:?} instead of {expected}", output.trim());
    Ok(())
}
