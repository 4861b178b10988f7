//! The programs of `!exec` that a server may lack: chemeq, Graphviz, Octave and Open Babel.

use super::helpers::Helper;
use crate::cas::{octave, settle};
use crate::error::{Error, ErrorKind, Result};
use crate::host::{Job, JobOutput, Program};
use crate::runtime::pictures::Picture;
use crate::utilities::chemeq;
use crate::utilities::graphviz::{self, Drawing};
use crate::wims::machine::Machine;
use crate::wims::variables::Name;

pub(super) fn named(name: &str) -> Option<Helper> {
    Some(match name {
        "chemeq" => |machine, text| analyse_equation(machine, "", text),
        "chemeq_error" => |machine, text| Ok(chemeq::imbalance(&ask_chemeq(machine, "c", text)?).to_owned()),
        "chemeq_l" => |machine, text| analyse_equation(machine, "l", text),
        "chemeq_n" => |machine, text| analyse_equation(machine, "n", text),
        "graphviz" => draw_graph,
        "obabel.sh" => build_molecule,
        "octave" => run_octave,
        _ => return None,
    })
}

fn run(machine: &mut Machine<'_>, program: Program, arguments: &[&str], input: &str) -> Result<JobOutput> {
    let job = Job { arguments, ..Job::new(program, input, machine.runtime.budget.deadline()) };
    settle(program, machine.runtime.host.programs.run(&job))
}

fn analyse_equation(machine: &mut Machine<'_>, own_letter: &str, equation: &str) -> Result<String> {
    let letters = format!("{own_letter}{}", machine.value("chemeq_option"));
    let analysis = ask_chemeq(machine, &letters, equation)?;
    let wants_coefficients = letters.contains(chemeq::COEFFICIENTS);
    Ok(wants_coefficients.then(|| chemeq::coefficients(&analysis)).flatten().unwrap_or(analysis))
}

fn ask_chemeq(machine: &mut Machine<'_>, letters: &str, equation: &str) -> Result<String> {
    let option = chemeq::option(letters);
    let output = run(machine, Program::Chemeq, option.as_deref().as_slice(), equation.trim())?;
    Ok(machine.take_output("chemeq", output)?.trim_end().to_owned())
}

/// Gives the picture's address and size, or the picture itself, and then where its nodes and edges lie.
fn draw_graph(machine: &mut Machine<'_>, graph: &str) -> Result<String> {
    let options = graphviz::options(&machine.value("graphviz_format"));
    let output = run(machine, Program::Graphviz, &options, graph)?;
    let mut answer = String::new();
    if let Some(Drawing { svg, size: [width, height], positions }) = Drawing::read(&output.stdout) {
        let name = machine.runtime.add_picture("svg", Picture::Made(svg.into()))?;
        let url = machine.runtime.attempt_file_url(&name);
        answer = match machine.value("graphviz_output").trim() {
            // Scripts print what comes before `plain`. In an image, the graph's links and labels are inert.
            "svg" => format!("<img src=\"{url}\" width=\"{width}\" height=\"{height}\" alt=\"\">\nplain\n{positions}"),
            "plain" => format!("{url}\n{positions}"),
            _ => format!("{url}\n{width},{height}\n{positions}"),
        };
    }
    machine.take_output("graphviz", JobOutput::new(answer, output.stderr))
}

/// From a SMILES formula to a molfile in three dimensions.
fn build_molecule(machine: &mut Machine<'_>, smiles: &str) -> Result<String> {
    let mut output = run(machine, Program::OpenBabel, &["-ismi", "-omol", "--gen3d"], smiles.trim())?;
    // It reports its success among its errors, where scripts would take it for one.
    if output.stderr.trim() == "1 molecule converted" {
        output.stderr.clear();
    }
    machine.take_output("obabel.sh", output)
}

fn run_octave(machine: &mut Machine<'_>, script: &str) -> Result<String> {
    let typed = &machine.runtime.typed;
    if machine.tainted && typed.has_code_in(script) || typed.has_octave_command_in(script) {
        return Err(Error::new(ErrorKind::Request, "an answer would run as code in octave"));
    }
    let keep_state = machine.keeps_state("octave");
    let variables = &machine.variables;
    let variable = &|name: &str| variables.get(Name::new(name)).map(|found| found.value.clone()).unwrap_or_default();
    let (seed, deadline) = (machine.runtime.seed, machine.runtime.budget.deadline());
    let call = octave::Call { script, variable, keep_state, seed, deadline };
    let output = machine.sessions.octave.run(&call, machine.runtime.host.programs)?;
    machine.take_output("octave", output)
}
