//! Plays a small module from start to score, with no server and no database.
//!
//! Run it with `cargo run -p ardoise-engine --example embed`.

use ardoise_engine::host::{MemoryHost, MemorySource};
use ardoise_engine::{Content, Error, Module, Request};

const PAGE: &str = "\
!if $cmd = reply
  You scored $module_score.
!else
  What is $a times $b?
!endif
";

const MARKING: &str = "\
!ifval $answer = $a*$b
  module_score=10
!else
  module_score=0
!endif
";

fn main() -> Result<(), Error> {
    let files = MemorySource::from_iter([
        ("INDEX", "title=Times tables"),
        ("var.def", "deny: a, b\nreply: answer"),
        ("var.init", "a=!randint 2,9\nb=!randint 2,9"),
        ("var.proc", MARKING),
        ("main.phtml", PAGE),
    ]);
    let module = Module::new("examples/tables.en", files)?;
    let mut host = MemoryHost::default();

    // Each request is given the state that the one before it saved.
    let mut state = None;
    for parameters in [vec![("cmd", "new")], vec![("cmd", "reply"), ("answer", "6")]] {
        let mut request = Request::new(7, parameters);
        request.state = state;
        let response = module.run(&request, host.host())?;
        if let Content::Page(page) = response.content {
            println!("{}: {}", page.title, page.body.trim());
        }
        state = response.state;
    }
    Ok(())
}
