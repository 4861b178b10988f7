//! Students of the school `north` who keep answering, whatever happens to the server.

use std::{
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use reqwest::RequestBuilder;
use sqlx::PgConnection;
use tokio::task::JoinSet;

use super::{Client, PATIENCE, Page, School, Site, eventually};

const STUDENTS: usize = 4;
/// One answer gives a score, adds to a file of the module and one of the attempt, and flushes a record.
const LEDGER: &[(&str, &str)] = &[
    ("INDEX", "title=Ledger\nlanguage=en\nscoring=yes\n"),
    ("var.def", "reply: name\n"),
    ("var.init", "!filewrite getfile/names.txt drawn\n"),
    (
        "var.proc",
        "!if $cmd=reply\nmodule_score=10\n!fileappend ledger $name\n!fileappend getfile/names.txt $name\n\
         counted=!exec opus count.opus\n!endif\n",
    ),
    ("count.opus", "[PUT names.db $name [CONCAT [GET names.db $name] \"+\"]][FLUSH names.db]"),
    ("main.phtml", "!form reply\n!formend\n"),
];

#[derive(Default)]
struct Journal {
    acknowledged: Mutex<Vec<String>>,
    /// The status and text of each page that was not a success.
    refusals: Mutex<Vec<(u16, String)>>,
    is_over: AtomicBool,
}

pub struct Load {
    students: JoinSet<()>,
    journal: Arc<Journal>,
}

impl Load {
    /// Half of them work on a sheet, and half practise. `connect` gives a new visitor's way in.
    pub async fn start(site: &Site, school: &School, connect: impl Fn() -> Client) -> Self {
        site.import("north", "ledger.en", LEDGER);
        let sheet = school.draft(false, &[("ledger.en", "")]).await;
        school.open(&sheet).await;
        let mut load = Self { students: JoinSet::new(), journal: Arc::default() };
        let mut students = Vec::new();
        for number in 0..STUDENTS {
            let (login, exercise) = match number % 2 {
                0 => (format!("graded{number}"), Some(sheet.exercises[0].clone())),
                _ => (format!("free{number}"), None),
            };
            site.create_account("north", &login, "student");
            school.teacher.submit(&format!("classes/{}/members", school.class), &[("member", &login)]).await;
            let client = connect().signed_in(&login).await;
            let csrf = client.get("").await.field("csrf");
            students.push(Student { client, login, csrf, exercise, journal: load.journal.clone() });
        }
        for student in students {
            load.students.spawn(student.work());
        }
        load
    }

    /// Waits until so many more answers are acknowledged.
    pub async fn advance(&self, answers: usize) {
        let count = || self.journal.acknowledged.lock().unwrap().len();
        let goal = count() + answers;
        eventually("answers are taken", async || (count() >= goal).then_some(())).await;
    }

    /// Checks that each acknowledged answer is stored once and whole, and nothing else. Gives the refusals met.
    pub async fn finish(self, site: &Site) -> Vec<(u16, String)> {
        self.journal.is_over.store(true, Ordering::Relaxed);
        tokio::time::timeout(PATIENCE, self.students.join_all()).await.expect("an answer is never taken");
        let mut names = self.journal.acknowledged.lock().unwrap().clone();
        names.sort();
        let sql = &mut site.sql("postgres", "ardoise").await;

        let lines = "SELECT string_to_table(trim(convert_from(content, 'UTF8'), E'\n'), E'\n')";
        assert_eq!(sorted(sql, format!("{lines} FROM written_files WHERE path = 'writable/ledger'")).await, names);
        let mut own = sorted(sql, format!("{lines} FROM attempt_files WHERE path LIKE '%names.txt'")).await;
        let draws = own.extract_if(.., |line| line == "drawn").count() as i64;
        assert_eq!(own, names);
        let attempts =
            "SELECT count(*) FROM attempts JOIN modules ON modules.id = module_id WHERE address = 'ledger.en'";
        assert_eq!(site.count(attempts).await, draws);
        let flushed = "SELECT key || regexp_replace(convert_from(lines, 'UTF8'), '[^+]', '', 'g')
                       FROM records WHERE database LIKE '%names.db'";
        let mut once = Vec::from_iter(names.iter().map(|name| format!("{name}+")));
        once.sort();
        assert_eq!(sorted(sql, flushed.to_owned()).await, once);
        let scored = "SELECT field ->> 1 FROM attempts JOIN attempt_steps steps ON attempt_id = id,
                      jsonb_array_elements(steps.parameters) field WHERE field ->> 0 = 'name' AND attempts.score = 10";
        assert_eq!(sorted(sql, scored.to_owned()).await, names);
        println!("{} answers were acknowledged", names.len());
        names.retain(|name| name.starts_with("graded"));
        assert_eq!(sorted(sql, format!("{scored} AND counted_at IS NOT NULL")).await, names);
        self.journal.refusals.lock().unwrap().clone()
    }
}

async fn sorted(connection: &mut PgConnection, query: String) -> Vec<String> {
    let mut rows: Vec<String> = sqlx::query_scalar(sqlx::AssertSqlSafe(query)).fetch_all(connection).await.unwrap();
    rows.sort();
    rows
}

struct Student {
    client: Client,
    login: String,
    csrf: String,
    exercise: Option<String>,
    journal: Arc<Journal>,
}

impl Student {
    async fn work(self) {
        let Self { client, .. } = &self;
        for round in (0_u32..).take_while(|_| !self.journal.is_over.load(Ordering::Relaxed)) {
            let draw = match &self.exercise {
                Some(id) => {
                    client.http.post(client.url(&format!("exercises/{id}/start"))).form(&[("csrf", &self.csrf)])
                }
                None => client.http.get(client.url("wims.cgi?module=ledger.en&cmd=new")),
            };
            let (session, name) = (self.insist(draw).await.field("session"), format!("{}_{round}", self.login));
            let form = [("session", &*session), ("cmd", "reply"), ("name", &name)];
            self.insist(client.http.post(client.url("wims.cgi")).form(&form)).await;
            self.journal.acknowledged.lock().unwrap().push(name);
        }
    }

    /// Sends the request again until it succeeds, as someone who reloads the page would.
    async fn insist(&self, request: RequestBuilder) -> Page {
        loop {
            match Page::try_fetch(request.try_clone().unwrap()).await {
                Ok(page) if page.status == 200 => return page,
                Ok(page) => self.journal.refusals.lock().unwrap().push((page.status, page.text())),
                Err(_) => {}
            }
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
    }
}
