//! `ardoise doctor`

use anyhow::{Result, ensure};

use super::{output::print_line, store::Store};
use crate::operations::doctor::{self, Finding, Verdict};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    store: Store,
}

pub fn run(args: Args) -> Result<()> {
    let of_database = args.store.locate(async |options, _| doctor::database_and_mail(options).await);
    let mut findings = of_database.unwrap_or_else(|error| vec![doctor::unreachable_database(&error)]);
    findings.extend(doctor::programs());
    for Finding { subject, verdict, text } in &findings {
        let (word, remedy) = match verdict {
            Verdict::Sound => ("ok", None),
            Verdict::Doubtful(remedy) => ("warning", Some(remedy)),
            Verdict::Broken(remedy) => ("FAILED", Some(remedy)),
        };
        print_line(format_args!("{word:<8} {subject}: {text}"))?;
        if let Some(remedy) = remedy {
            print_line(format_args!("{:<8} To mend it: {remedy}", ""))?;
        }
    }
    let failures = findings.iter().filter(|finding| matches!(finding.verdict, Verdict::Broken(_))).count();
    ensure!(failures == 0, "{failures} of {} checks failed", findings.len());
    Ok(())
}
