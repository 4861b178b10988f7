//! An attempt held in memory.

use ardoise_engine::host::{MemoryHost, MemorySource};
use ardoise_engine::{Content, Error, Module, Request, Response, State};

pub struct Attempt {
    pub module: Module,
    pub host: MemoryHost,
    /// What every request starts from.
    pub request: Request,
    pub last: Option<Response>,
}

impl Attempt {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let module = Module::new("test/module.en", files.iter().copied().collect::<MemorySource>()).unwrap();
        Self { module, host: MemoryHost::default(), request: Request::new(1, [("", ""); 0]), last: None }
    }

    /// Sends a query whose values are not escaped, and gives the page with single spaces.
    pub fn try_send(&mut self, query: &str) -> Result<String, Error> {
        let fields = query.split('&').filter_map(|field| field.split_once('='));
        self.request.parameters = fields.map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
        self.request.seed += 1;
        let response = self.module.run(&self.request, self.host.host())?;
        if let Some(state) = &response.state {
            // As a host would store it.
            self.request.state = Some(serde_json::from_str::<State>(&serde_json::to_string(state).unwrap()).unwrap());
        }
        let text = match &self.last.insert(response).content {
            Content::Page(page) => page.body.clone(),
            Content::File { bytes, .. } => String::from_utf8_lossy(bytes).into_owned(),
            other => format!("{other:?}"),
        };
        Ok(text.split_whitespace().collect::<Vec<_>>().join(" "))
    }

    pub fn send(&mut self, query: &str) -> String {
        self.try_send(query).unwrap()
    }

    pub fn score(&self) -> Option<f64> {
        self.last.as_ref().unwrap().score
    }
}

/// Runs one file alone, as `ardoise run` does.
pub fn run(path: &str, source: &str, parameters: &[(&str, &str)]) -> Result<String, Error> {
    let Attempt { module, mut host, .. } = Attempt::new(&[(path, source)]);
    module.run_file(path, &Request::new(1, parameters.iter().copied()), host.host())
}

/// Sends each query to one attempt, and gives the last page and score.
pub fn play(files: &[(&str, &str)], queries: &[&str]) -> (String, Option<f64>) {
    let mut attempt = Attempt::new(files);
    let mut pages: Vec<_> = queries.iter().map(|query| attempt.send(query)).collect();
    (pages.pop().unwrap(), attempt.score())
}
