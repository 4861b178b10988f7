//! Starting Maxima ahead of need. Its workers take half a second of processor time, which an exam's start cannot spare.

use ardoise_engine::{
    Error, Module, Request,
    host::{MemoryHost, MemorySource},
};

use super::Pools;

/// Scripts and OEF exercises speak two dialects, and each has its own workers.
const CALLERS: [(&str, &str); 2] =
    [("src/call.oef", "\\text{sum=maxima(1+1)}\n\\statement{\\sum}"), ("main.phtml", "!exec maxima 1+1")];

impl Pools {
    /// Blocks until the first workers are ready. The spare ones go on starting.
    pub fn warm_up(&self) -> Result<(), Error> {
        for file in CALLERS {
            let module = Module::new("warm-up", MemorySource::from_iter([file]))?;
            let request = Request::new(0, [("cmd", "new"), ("exo", "call")]);
            module.run(&request, MemoryHost::default().host_with(&mut self.for_request()))?;
        }
        Ok(())
    }
}
