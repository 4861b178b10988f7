//! Moving a series on by one request: what `oef/var.proc` does.

use std::sync::Arc;
use std::time::UNIX_EPOCH;

use super::answers::{Question, Refusal};
use super::exercise::{self, Exercise};
use super::round::{Choice, Field, Round, Series};
use super::settings::Settings;
use super::{marking, order, page};
use crate::Command;
use crate::error::{Error, ErrorKind, Result};
use crate::math::random::Random;
use crate::oef::variables::{self as var, Variable};
use crate::text::latin::compare_folded;
use crate::text::lists::items;
use crate::wims::machine::Machine;

const LONGEST_DRAFT: usize = 20_000;

/// How definitions expect the engine and the algebra systems to be set up.
pub(super) const ENVIRONMENT: [(Variable, &str); 5] = [
    (var::KEPT_PROGRAMS, "pari maxima octave"),
    (var::MATH_IS_RAW, "yes"),
    (var::MATH_HAS_VARIABLES, "yes"),
    (var::INLINE_MATH, "yes"),
    (var::PARI_HEADER, "x;y;z;t;"),
];

/// The OEF side of a request.
#[derive(Default)]
pub(crate) struct Session {
    pub(super) series: Series,
    pub(super) exercise: Option<Arc<Exercise>>,
    pub(super) settings: Settings,
    /// Why the answers of this request were sent back.
    pub(super) refusal: Option<(Field, Refusal)>,
    pub(super) form: page::Form,
    /// The source of each drawing made, by the name of its picture.
    pub(super) drawings: Vec<(String, String)>,
    pub(super) report: Option<super::Report>,
}

impl Session {
    pub(super) fn exercise(&self) -> Result<Arc<Exercise>> {
        self.exercise.clone().ok_or_else(|| Error::script("no exercise is drawn: var.proc must go to `oef/var.proc`"))
    }

    /// Lays a fault that has no place yet on the line of `field`, or else on the statement's.
    pub(super) fn locate_field(&self, error: Error, field: Option<Field>) -> Error {
        let Some(exercise) = self.exercise.as_ref().filter(|_| error.kind() != ErrorKind::Request) else {
            return error;
        };
        let line = exercise.fields.iter().zip(&exercise.field_lines).find(|(known, _)| Some(**known) == field);
        error.located(Some(&exercise.file), || line.map_or(exercise.statement_line, |(_, line)| *line))
    }

    pub(super) fn round(&self) -> &Round {
        &self.series.round
    }

    pub(super) fn needs_later(&self, name: &str) -> bool {
        let Some(exercise) = &self.exercise else { return false };
        let is_read_later = |number| self.round().is_finished || exercise.kept.contains(&number);
        var::describes_round(name) || var::VALUE.number_in(name).is_some_and(is_read_later)
    }
}

pub(super) fn advance(machine: &mut Machine<'_>, _: &str) -> Result<()> {
    let command = Command::parse(&var::COMMAND.value(machine)).unwrap_or(Command::New);
    set_up(machine)?;
    let saved = machine.runtime.request.state.as_ref().and_then(|state| state.series.as_ref());
    let Some(series) = saved.filter(|_| !command.starts_attempt()) else { return start(machine) };
    machine.extension.series = series.clone();
    let round = machine.extension.round();
    if command == Command::Next && round.is_finished && machine.extension.series.score.is_none() {
        return draw(machine);
    }
    restore(machine)?;
    if machine.extension.round().is_finished || !matches!(command, Command::Reply | Command::Hint) {
        return Ok(());
    }
    let sent = machine.runtime.request.parameters.iter().map(|(name, value)| (name.trim_ascii(), value));
    let drafts = sent.filter(|(name, value)| is_field_name(name) && !value.is_empty() && value.len() <= LONGEST_DRAFT);
    machine.extension.series.round.drafts =
        drafts.take(1000).map(|(name, value)| (name.to_owned(), value.clone())).collect();
    if command == Command::Hint {
        machine.extension.series.round.shows_hint = machine.extension.settings.gives_hint;
        return Ok(());
    }
    marking::mark_step(machine)
}

fn is_field_name(name: &str) -> bool {
    matches!(name.trim_end_matches(|c: char| c.is_ascii_digit()), "reply" | "choice") && name.len() < 10
}

pub(super) fn now(machine: &Machine<'_>) -> u64 {
    machine.runtime.host.site.now().duration_since(UNIX_EPOCH).map_or(0, |elapsed| elapsed.as_secs())
}

fn set_up(machine: &mut Machine<'_>) -> Result<()> {
    machine.extension.settings = Settings::read(machine);
    ENVIRONMENT.into_iter().try_for_each(|(variable, value)| variable.set(machine, value))?;
    let language = var::LANGUAGE.value(machine).into_owned();
    let digits = Some(var::WANTED_DIGITS.fetch(machine)).filter(|digits| !digits.is_empty()).unwrap_or("8".to_owned());
    var::PRINTED_DIGITS.set(machine, &*digits)?;
    let defaults = [
        (var::PARI_PRECISION, "18"),
        (var::MAXIMA_PRECISION, &digits),
        (var::PLOT_SETTINGS, "size 0.6,0.6"),
        (var::ENVIRONMENT_LANGUAGE, &language),
        (var::ENVIRONMENT_SHOWS_EXPECTED, if machine.extension.settings.shows_expected { "1" } else { "0" }),
        (var::LEARNER_LANGUAGE, &language),
        (var::LEARNER_FIRST_NAME, "$wims_firstname"),
        (var::LEARNER_LAST_NAME, "$wims_lastname"),
        (var::LEARNER_LOGIN, if var::USER.value(machine).is_empty() { "anonymous" } else { "$wims_user" }),
        (var::NOW, "$wims_now"),
    ];
    for (variable, value) in defaults {
        if variable.value(machine).is_empty() {
            variable.define(machine, value);
        }
    }
    Ok(())
}

/// The exercises that the request or the module asks for, or else all those that can run.
fn chosen(machine: &mut Machine<'_>) -> Result<Vec<String>> {
    let module = machine.runtime.module;
    let asked = Some(var::EXERCISES.fetch(machine))
        .filter(|list| !list.is_empty())
        .unwrap_or_else(|| var::DEFAULT_EXERCISES.fetch(machine));
    let mut names: Vec<String> = Vec::new();
    for name in items(&asked).filter(|name| exercise::exists(&module.files, name)) {
        names.extend((!names.iter().any(|known| known == name)).then(|| name.to_owned()));
    }
    if !asked.trim_ascii().is_empty() {
        let missing = || Error::new(ErrorKind::Request, format!("this module has no exercise `{asked}`"));
        return if names.is_empty() { Err(missing()) } else { Ok(names) };
    }
    let mut listed = super::list(module, machine.runtime.library()?.as_deref());
    if listed.iter().any(|entry| entry.obstacle.is_none()) {
        listed.retain(|entry| entry.obstacle.is_none());
    }
    let names = Vec::from_iter(listed.into_iter().map(|entry| entry.name));
    if names.is_empty() {
        Err(Error::script("the module has no exercise: put one in `src/NAME.oef`"))
    } else {
        Ok(names)
    }
}

fn start(machine: &mut Machine<'_>) -> Result<()> {
    let mut exercises = chosen(machine)?;
    let asked_seed = machine.runtime.request.parameter("seed").and_then(|seed| seed.parse().ok());
    let seed = asked_seed.unwrap_or(machine.runtime.seed);
    if var::RANDOM_ORDER.value(machine) != "0" {
        let (order, _) = Random::new(seed.wrapping_add(1)).permutation(exercises.len());
        exercises = order.into_iter().map(|place| std::mem::take(&mut exercises[place])).collect();
    }
    exercises.truncate(machine.extension.settings.length as usize);
    machine.extension.series = Series { exercises, seed, started: now(machine), ..Series::default() };
    draw(machine)
}

/// Loads the round's exercise, and sets the variables that do not depend on the draw.
fn open(machine: &mut Machine<'_>) -> Result<Arc<Exercise>> {
    let name = machine.extension.round().name.clone();
    let exercise = Exercise::load(machine.runtime.module, &name)?;
    machine.extension.exercise = Some(exercise.clone());
    let (shared, files) = (var::COMMON_IMAGES.fetch(machine), machine.runtime.files_url());
    let own = if shared == "yes" { "images".to_owned() } else { format!("images/{name}") };
    let data = shared.strip_prefix("datamodule/");
    let url = data.map_or_else(|| format!("{files}/{own}"), |folder| format!("modules/data/{folder}"));
    var::DRAWING_FOLDERS.define(machine, format!("{own} {} scripts/data", data.map_or("", |_| &shared)));
    var::IMAGE_FOLDER.define(machine, &*url);
    var::VALUE.of(1).define(machine, url);
    var::EXERCISE.define(machine, name);
    var::PRECISION.define(machine, exercise.header.precision().to_string());
    var::MAY_COMPUTE.define(machine, exercise.header.get("computeanswer"));
    Ok(exercise)
}

fn restore(machine: &mut Machine<'_>) -> Result<()> {
    let exercise = open(machine)?;
    // Exercises count on it: once saved, a value has a tab wherever it had a line break.
    for variable in exercise.kept.iter().map(|number| var::VALUE.of(*number)) {
        if variable.value(machine).contains('\n') {
            machine.tainted = false;
            let value = variable.fetch(machine).replace('\n', "\t");
            variable.define(machine, value);
        }
    }
    marking::publish(machine);
    Ok(())
}

/// Draws the next exercise. Its seed follows from that of the series, so that a series can be repeated.
fn draw(machine: &mut Machine<'_>) -> Result<()> {
    let series = &mut machine.extension.series;
    let mut seeds = Random::new(series.seed);
    let seed = (0..series.finished).fold(series.seed, |_, _| seeds.draw());
    let name = series.exercises.iter().cycle().nth(series.finished as usize).cloned().unwrap_or_default();
    series.round = Round { name, seed, ..Round::default() };
    if series.finished > 0 {
        var::clear_round(machine);
    }

    let exercise = open(machine)?;
    for number in 1..=4 {
        machine.tainted = false;
        let value = var::MODULE_SETTING.of(number).fetch(machine);
        var::VALUE.of(number + 1).define(machine, value);
    }
    machine.tainted = false;
    (machine.runtime.seed, machine.runtime.random) = (seed, Random::new(seed));
    exercise.draw.iter().try_for_each(|program| program.run(machine))?;
    machine.tainted = false;

    let steps = Field::steps(&var::STEPS.resolved(machine)?);
    let round = &mut machine.extension.series.round;
    (round.has_steps, round.shown_step) = (!steps.is_empty(), 1);
    round.steps = if round.has_steps { steps } else { vec![exercise.fields.clone()] };
    round.offers_none = !machine.extension.settings.always_offers_right;
    for field in &exercise.fields {
        let settled = match *field {
            Field::Choice(number) => draw_options(machine, number),
            Field::Reply(number) => Question::settle(machine, number),
        };
        settled.map_err(|error| machine.extension.locate_field(error, Some(*field)))?;
    }
    marking::publish(machine);
    Ok(())
}

/// Picks the options that a `\choice` shows, and puts them in order.
fn draw_options(machine: &mut Machine<'_>, number: usize) -> Result<()> {
    let lists = [var::CHOICE_RIGHT.of(number).resolved(machine)?, var::CHOICE_WRONG.of(number).resolved(machine)?];
    let mut all: Vec<&str> = Vec::new();
    let [right_count, count] = [0, 1].map(|list| {
        for item in items(&lists[list]).take(1000) {
            all.extend((!item.is_empty() && !all.contains(&item)).then_some(item));
        }
        all.len()
    });
    let (shown, wrong_count) = (machine.extension.settings.options_shown, count - right_count);
    let keeps_right = right_count <= 1 && wrong_count > 1 && !machine.extension.round().offers_none;
    machine.extension.series.round.offers_none |= !keeps_right && shown <= wrong_count;
    // The first wrong option is the author's favourite trap, so it is kept too.
    let fixed = if keeps_right { right_count + 1 } else { 0 };
    let drawn = machine.runtime.random.permutation(count - fixed).0.into_iter().map(|place| place + fixed);
    let mut options: Vec<&str> = (0..fixed).chain(drawn).take(shown).map(|place| all[place]).collect();
    let values = options.iter().map(|option| Ok((machine.evaluate(option)?, *option))).collect::<Result<Vec<_>>>()?;
    if var::CHOICE_OPTIONS.of(number).value(machine).split(' ').any(|option| option == "shuffle") {
        options = machine.runtime.random.permutation(options.len()).0.into_iter().map(|place| options[place]).collect();
    } else if values.iter().any(|(value, _)| value.is_nan()) {
        order::sort(machine, number, &mut options, |option| option, compare_folded);
    } else {
        // Options of equal value, such as 1/2 and 2/4, must not stay as they were written.
        let mut values = values;
        order::shuffle(machine, number, &mut values, |(_, option)| option);
        values.sort_by(|left, right| left.0.total_cmp(&right.0));
        options = values.into_iter().map(|(_, option)| option).collect();
    }
    let right =
        all[..right_count].iter().filter(|right| options.contains(right)).map(|right| (*right).to_owned()).collect();
    let options = options.into_iter().map(str::to_owned).collect();
    machine.extension.series.round.choices.push(Choice { options, right, picked: None });
    Ok(())
}
