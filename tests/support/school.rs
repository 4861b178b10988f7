//! A school with a teacher, a student and an open sheet, made through the pages.

use super::{Client, Page, Site};

/// A module that gives whatever mark it is sent, and writes a file of each kind as it does.
pub const MARKER: &[(&str, &str)] = &[
    ("INDEX", "title=Marker\nlanguage=en\nscoring=yes\n"),
    ("var.def", "init: level\ndeny: replies, drawn\nreply: mark\n"),
    ("var.init", "replies=0\ndrawn=!randint 1,1000000000\n"),
    (
        "var.proc",
        "!if $cmd=reply\n!increase replies\nmodule_score=$mark\n\
         !filewrite marks $mark\n!filewrite getfile/mark.txt $mark\n!endif\n",
    ),
    ("main.phtml", "!header\nlevel [$level] replies [$replies] drawn [$drawn]\n!form reply\n!formend\n!tail\n"),
];

pub struct School {
    pub teacher: Client,
    pub student: Client,
    pub class: String,
    pub sheet: String,
    pub exercise: String,
}

impl School {
    /// Its class, sheet and accounts have the slug in their names.
    pub async fn create(site: &Site, slug: &str) -> Self {
        site.run(&["school", "create", slug]);
        site.import(slug, "marker.en", MARKER);
        let (teacher, student) = (format!("{slug}-teacher"), format!("{slug}-student"));
        site.create_account(slug, &teacher, "teacher");
        site.create_account(slug, &student, "student");
        let teacher = site.visitor(slug).signed_in(&teacher).await;
        let class = teacher.submit("classes", &[("name", &format!("{slug}-class"))]).await.id();
        teacher.submit(&format!("classes/{class}/members"), &[("member", &student)]).await.has_status(200);
        let sheet =
            teacher.submit(&format!("classes/{class}/sheets"), &[("title", &format!("{slug}-sheet"))]).await.id();
        let exercise = teacher.submit("assign", &Self::assignment(&sheet)).await.find(r"exercises/(\d+)/start");
        let school = Self { teacher, student: site.visitor(slug).signed_in(&student).await, class, sheet, exercise };
        school.set_status("active").await.has_status(200);
        school
    }

    /// Makes the teacher the owner of an imported module.
    pub async fn give_module(&self, site: &Site, address: &str) {
        let giving =
            "UPDATE modules SET owner_id = (SELECT account_id FROM members WHERE class_id = $1::bigint AND teaches)
                      WHERE address = $2";
        let mut sql = site.sql("postgres", "ardoise").await;
        sqlx::query(giving).bind(&self.class).bind(address).execute(&mut sql).await.unwrap();
    }

    pub fn assignment(sheet: &str) -> [(&str, &str); 6] {
        let settings = ("parameters", "level=3");
        [("sheet", sheet), ("module", "marker.en"), ("title", "Marker"), ("required", "10"), ("weight", "1"), settings]
    }

    pub async fn set_status(&self, status: &str) -> Page {
        self.teacher.submit(&format!("sheets/{}/status", self.sheet), &[("status", status)]).await
    }

    pub async fn draw(&self) -> Page {
        self.start(&self.exercise).await
    }

    pub async fn mark(&self, from: &Page, mark: &str) -> Page {
        self.student.play(from, &[("cmd", "reply"), ("mark", mark)]).await
    }

    pub async fn student_sheet(&self) -> Page {
        self.student.get(&format!("sheets/{}", self.sheet)).await
    }
}

/// A school with rows in every table, but for those of learning platforms.
pub async fn full_school(site: &Site, slug: &str) -> School {
    let school = School::create(site, slug).await;
    school.mark(&school.draw().await, "8").await.shows("It is recorded");
    school.use_everything().await;
    site.import(slug, "notes.en", &[("main.opus", "[PUT notes.db key 1][FLUSH notes.db]")]);
    school.student.get("wims.cgi?module=notes.en").await.has_status(200);
    site.import(slug, "broken.en", &[("main.phtml", "!exec nosuch")]);
    let broken = school.draft(false, &[("broken.en", "")]).await;
    school.open(&broken).await;
    school.start(&broken.exercises[0]).await.has_status(500);
    school.teacher.submit(&broken.path("/status"), &[("status", "hidden")]).await.has_status(200);
    site.visitor(slug).try_sign_in("nobody", "wrong").await.has_status(422);
    site.create_account(slug, "keeper", "administrator");
    let keeper = site.visitor(slug).signed_in("keeper").await;
    let invited = [("login", "invited"), ("last_name", "Invited"), ("role", "student"), ("email", "a@example.org")];
    keeper.submit("accounts", &invited).await.has_status(200);
    keeper.submit("mail", &[("sender_name", slug)]).await.has_status(200);
    keeper.trust("", "marker.en", &["listfile"]).await.has_status(200);
    school
}
