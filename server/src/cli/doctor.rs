//! `ardoise doctor`

use std::io::Write;

use anyhow::{Result, ensure};

use super::store::Store;
use crate::doctor::{self, Finding, Verdict};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    store: Store,
}

pub fn run(args: Args) -> Result<()> {
    let of_database = args.store.locate(async |options, _| doctor::database_and_mail(options).await);
    let mut findings = of_database.unwrap_or_else(|error| vec![doctor::unreachable_database(&error)]);
    findings.extend(doctor::programs());
    let mut output = std::io::stdout();
    for Finding { subject, verdict, text } in &findings {
        let (word, remedy) = match verdict {
            Verdict::Sound => ("ok", None),
            Verdict::Doubtful(remedy) => ("warning", Some(remedy)),
            Verdict::Broken(remedy) => ("FAILED", Some(remedy)),
        };
        writeln!(output, "{word:<8} {subject}: {text}")?;
        if let Some(remedy) = remedy {
            writeln!(output, "{:<8} To mend it: {remedy}", "")?;
        }
    }
    let failures = findings.iter().filter(|finding| matches!(finding.verdict, Verdict::Broken(_))).count();
    ensure!(failures == 0, "{failures} of {} checks failed", findings.len());
    Ok(())
}
