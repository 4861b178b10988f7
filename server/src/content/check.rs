//! Playing an OEF exercise with no learner and no database.

use std::sync::Arc;

use ardoise_engine::{Error, Library, Module, Request, Response, State, host::MemoryHost, oef::Report};
use serde::Serialize;

use crate::execution::{programs::Pools, throttle};

/// An exercise that goes on longer than this with right answers is taken to have no end.
const MOST_STEPS: usize = 100;

/// What exercises run on.
#[derive(Clone)]
pub struct Checker {
    pub programs: Pools,
    pub library: Option<Arc<Library>>,
}

/// One draw of an exercise, at the usual severity.
pub struct Draw<'t> {
    checker: &'t Checker,
    module: &'t Module,
    host: MemoryHost,
    state: Option<State>,
    seed: u32,
    /// The exercise after the last request.
    pub report: Report,
    pub score: Option<f64>,
}

/// Something wrong with an exercise.
#[derive(Serialize)]
pub struct Fault {
    pub message: String,
    /// The first seed that shows it.
    pub seed: u32,
    /// How many of the seeds do.
    pub draws: u32,
}

/// What [`Checker::check`] found.
#[derive(Default, Serialize)]
pub struct Findings {
    pub faults: Vec<Fault>,
    pub draws: u32,
    /// How many draws were answered to the end with the exercise's own expected answers.
    pub answered: u32,
    pub formulas: usize,
    pub broken_formulas: usize,
}

impl Checker {
    pub fn host(&self) -> MemoryHost {
        let mut host = MemoryHost::default();
        host.site.library.clone_from(&self.library);
        host
    }

    /// Runs one request, and asks for the exercise's report.
    pub fn run(&self, module: &Module, mut request: Request, host: &mut MemoryHost) -> Result<Response, Error> {
        request.inspect = true;
        request.heartbeat = Some(throttle::heartbeat);
        module.run(&request, host.host_with(&mut self.programs.for_request()))
    }

    pub fn draw<'t>(&'t self, module: &'t Module, exercise: &str, seed: u32) -> Result<Draw<'t>, Error> {
        let host = self.host();
        let mut draw = Draw { checker: self, module, host, state: None, seed, report: Report::default(), score: None };
        draw.send("new", [("exo", exercise), ("qnum", "1")].map(|(name, value)| (name.into(), value.into())).into())?;
        Ok(draw)
    }

    /// Draws an exercise with each seed, and gives it its own expected answers.
    pub fn check(&self, module: &Module, exercise: &str, seeds: impl IntoIterator<Item = u32>) -> Findings {
        let mut findings = Findings::default();
        for seed in seeds {
            findings.draws += 1;
            let mut messages = Vec::new();
            if let Err(error) = self.play(module, exercise, seed, &mut findings, &mut messages) {
                messages.push(error.to_string());
            }
            let mut counted = Vec::new();
            for message in messages {
                let known = findings.faults.iter().position(|fault| gist(&fault.message) == gist(&message));
                let place = known.unwrap_or(findings.faults.len());
                findings.faults.extend(known.is_none().then_some(Fault { message, seed, draws: 0 }));
                findings.faults[place].draws += u32::from(!counted.contains(&place));
                counted.push(place);
            }
        }
        findings
    }

    fn play(
        &self,
        module: &Module,
        exercise: &str,
        seed: u32,
        findings: &mut Findings,
        messages: &mut Vec<String>,
    ) -> Result<(), Error> {
        let mut draw = self.draw(module, exercise, seed)?;
        findings.formulas += draw.report.formulas;
        findings.broken_formulas += draw.report.broken_formulas;
        let (mut given, mut place) = (Vec::new(), String::new());
        for _ in 0..MOST_STEPS {
            messages.append(&mut draw.report.faults);
            let Some(answer) = draw.report.model_answer.take() else { break };
            given.extend(answer.iter().map(|(name, value)| format!("{name}={value}")));
            place = draw.report.location.as_ref().map_or(place, |location| format!("{location}: "));
            draw.answer(answer)?;
            if let Some(reason) = &draw.report.rejected {
                messages.push(format!("{place}its expected answer is sent back: `{}`: {reason}", given.join(", ")));
                return Ok(());
            }
        }
        findings.answered += u32::from(draw.report.is_finished);
        let short = draw.score.filter(|score| *score < 10.0);
        messages.extend(
            short.map(|score| format!("{place}its expected answer scores {score} out of 10: `{}`", given.join(", "))),
        );
        Ok(())
    }
}

/// What two reports of one fault share: all but the values of the draw.
fn gist(message: &str) -> String {
    let outside_quotes = message.split('`').step_by(2).collect::<String>();
    outside_quotes.replace(|c: char| c.is_ascii_digit() || c == '.', "")
}

impl Draw<'_> {
    /// Answers the step in hand.
    pub fn answer(&mut self, fields: Vec<(String, String)>) -> Result<(), Error> {
        self.send("reply", fields)
    }

    fn send(&mut self, command: &str, mut parameters: Vec<(String, String)>) -> Result<(), Error> {
        parameters.push(("cmd".to_owned(), command.to_owned()));
        let mut request = Request::new(self.seed, parameters);
        request.state = self.state.take();
        let response = self.checker.run(self.module, request, &mut self.host)?;
        (self.state, self.score) = (response.state, response.score);
        self.report = response.exercise.unwrap_or_default();
        Ok(())
    }
}
