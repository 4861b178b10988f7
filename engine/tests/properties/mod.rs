//! Properties of the five parsers and of the evaluator, tried on inputs from a fixed seed.

mod arithmetic;
mod damage;
mod evaluator;
mod exercises;
pub mod invariants;
mod texts;
mod wims;

use proptest::test_runner::{Config, RngSeed};

fn cases(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1998), failure_persistence: None, ..Config::default() }
}

/// What a sound script prints, without the white space around it.
#[track_caller]
fn printed(path: &str, source: &str) -> String {
    invariants::script(path, source).unwrap_or_else(|error| panic!("{error} in {source}")).trim().to_owned()
}
