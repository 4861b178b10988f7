//! `ardoise doctor`

use crate::support::{
    Site,
    daemon::Port,
    postgres::{DATABASE_PASSWORD, Postgres},
    smtp::{self, SMTP_PASSWORD, Smtp},
};

#[track_caller]
fn says(report: &str, parts: &[&str]) {
    let report = report.split_whitespace().collect::<Vec<_>>().join(" ");
    for part in parts {
        assert!(report.contains(part), "no {part:?} in: {report}");
    }
    assert!(!report.contains(DATABASE_PASSWORD) && !report.contains(SMTP_PASSWORD));
}

#[tokio::test]
async fn it_finds_each_fault_and_says_how_to_mend_it() {
    let (mut postgres, mut site, port) = (Postgres::create().await, Site::stopped(), Port::reserve());
    postgres.serve(&mut site);
    let certificate = smtp::certificate(site.folder.path());
    site.environment.push(("SSL_CERT_FILE", certificate.clone().into()));
    says(&site.run(&["doctor"]), &["warning Tables: migrations to apply", "warning Mail: no SMTP server"]);
    assert_eq!(site.count("SELECT count(*) FROM pg_tables WHERE schemaname = 'public'").await, 0);

    site.serve(&[]);
    let (operator, _smtp) = (site.operator().await, Smtp::start(port.number(), "starttls", &certificate));
    smtp::use_server(&operator, port.number(), SMTP_PASSWORD).await;
    let report = site.run(&["doctor"]);
    assert!(report.lines().all(|line| line.starts_with("ok ")), "{report}");
    says(&report, &["reached directly", "Confinement", "PARI/GP", "Maxima", "gnuplot", "accepts Ardoise"]);

    smtp::use_server(&operator, port.number(), "wrong").await;
    postgres.execute("ALTER ROLE ardoise SET synchronous_commit = off").await;
    site.execute("INSERT INTO _sqlx_migrations VALUES (999999, 'later', now(), true, '', 0)").await;
    site.environment.push(("PATH", "/nonexistent".into()));
    let report = site.fail(1, &["doctor"]);
    says(
        &report,
        &["FAILED Mail", "535", "at /admin/mail", "turn on synchronous_commit", "FAILED Tables: a later release"],
    );
    says(
        &report,
        &["FAILED Maxima", "apt-get install maxima", "install pari-gp", "install gnuplot-nox", "5 of 12 checks"],
    );
    says(&report, &["warning chemeq", "warning Graphviz", "warning Octave", "warning Open Babel"]);
    for package in ["chemeq", "graphviz", "octave", "openbabel"] {
        says(&report, &[&format!("apt-get install --no-install-recommends {package}")]);
    }

    postgres.stop();
    says(&site.fail(1, &["doctor"]), &["FAILED Database: cannot connect", "DATABASE_URL", "ok Confinement"]);
}
