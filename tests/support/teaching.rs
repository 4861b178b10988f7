//! What a teacher does to a class, through the pages.

use super::{Page, School, Site};

type Fields<'a> = &'a [(&'a str, &'a str)];

/// A sheet or an exam, with the ids of its exercises.
pub struct Work {
    pub id: String,
    pub exercises: Vec<String>,
}

impl Work {
    pub fn path(&self, rest: &str) -> String {
        format!("sheets/{}{rest}", self.id)
    }
}

impl School {
    /// A draft with an exercise for each module and settings.
    pub async fn draft(&self, is_exam: bool, exercises: Fields<'_>) -> Work {
        let form = [("title", if is_exam { "Test" } else { "Homework" }), ("exam", if is_exam { "yes" } else { "" })];
        let id = self.teacher.submit(&format!("classes/{}/sheets", self.class), &form).await.id();
        let mut ids = Vec::new();
        for (module, parameters) in exercises {
            let form = [&Self::assignment(&id)[..], &[("module", module), ("parameters", parameters)]].concat();
            ids.push(self.teacher.submit("assign", &form).await.find(r"(?s).*exercises/(\d+)/start"));
        }
        Work { id, exercises: ids }
    }

    pub async fn open(&self, work: &Work) {
        self.teacher.submit(&work.path("/status"), &[("status", "active")]).await.has_status(200);
    }

    /// An open exam of marker items.
    pub async fn exam(&self, items: usize, settings: Fields<'_>) -> Work {
        let exam = self.draft(true, &vec![("marker.en", ""); items]).await;
        self.set_exam(&exam, settings).await.has_status(200);
        self.open(&exam).await;
        exam
    }

    /// What `settings` leaves out takes its usual value, here and below.
    pub async fn set_exam(&self, exam: &Work, settings: Fields<'_>) -> Page {
        let usual = [("title", "Test"), ("weight", "1"), ("minutes", "30"), ("sittings", "1"), ("bonus", "0")];
        let usual = [&usual[..], &[("shows_scores", "yes")]].concat();
        self.teacher.submit(&exam.path("/settings"), &[&usual, settings].concat()).await
    }

    pub async fn set_sheet(&self, sheet: &str, settings: Fields<'_>) -> Page {
        let usual = [("title", "Homework"), ("weight", "1"), ("formula", "2"), ("indicator", "1")];
        self.teacher.submit(&format!("sheets/{sheet}/settings"), &[&usual, settings].concat()).await
    }

    pub async fn set_exercise(&self, exercise: &str, settings: Fields<'_>) -> Page {
        let usual = [("title", "Marker"), ("required", "10"), ("weight", "1")];
        self.teacher.submit(&format!("exercises/{exercise}/settings"), &[&usual, settings].concat()).await
    }

    pub async fn set_class(&self, settings: Fields<'_>) -> Page {
        let usual = [("name", "Class"), ("scale", "10"), ("manual_percent", "0"), ("allows_suspension", "yes")];
        self.teacher.submit(&format!("classes/{}/settings", self.class), &[&usual, settings].concat()).await
    }

    /// The teacher's page about the class's first student.
    pub async fn record(&self) -> String {
        self.teacher.get(&format!("classes/{}", self.class)).await.find(r#"(classes/\d+/members/\d+)""#)
    }

    /// Gives that student a mark by hand, and returns the path of its column.
    pub async fn mark_by_hand(&self, weight: &str, mark: &str) -> String {
        let column = self.teacher.submit(&format!("classes/{}/assessments", self.class), &[("title", "Oral")]).await;
        let (path, field) = (format!("assessments/{}", column.id()), column.find(r#"name="(mark-\d+)""#));
        self.teacher.submit(&path, &[("title", "Oral"), ("weight", weight), (&field, mark)]).await.has_status(200);
        path
    }

    /// Gives the first page that comes, without waiting for the job.
    pub async fn start_import(&self, list: &str) -> Page {
        let form = [("csrf", self.teacher.get("").await.field("csrf")), ("file", hex::encode(list))];
        let address = self.teacher.url(&format!("classes/{}/roster/import", self.class));
        Page::fetch(self.teacher.http.post(address).form(&form)).await
    }

    pub async fn start(&self, exercise: &str) -> Page {
        self.student.submit(&format!("exercises/{exercise}/start"), &[]).await
    }

    pub async fn hand_in(&self, exam: &Work) -> Page {
        self.student.submit(&exam.path("/hand-in"), &[]).await
    }

    /// Uses every table that teaching has, and changes no figure of the first sheet. Its student must have scored 8.
    pub async fn use_everything(&self) {
        let exam = self.exam(1, &[]).await;
        self.start(&exam.exercises[0]).await.shows("Time left");
        self.teacher.submit(&exam.path("/status"), &[("status", "expired")]).await.has_status(200);
        self.teacher.submit(&exam.path("/group"), &[("group", "A")]).await.has_status(200);
        self.student.submit(&format!("sheets/{}/suspension", self.sheet), &[]).await.has_status(200);
        let attempt = self.student_sheet().await.find(r#"(attempts/[-\w]+)""#);
        self.teacher.submit(&format!("{attempt}/score"), &[("score", "8")]).await.has_status(200);
        self.mark_by_hand("1", "5").await;
        self.teacher.get(&format!("sheets/{}/print", self.sheet)).await.has_status(200);
    }
}

impl Site {
    /// Makes time pass for every exam in progress.
    pub async fn age_sittings(&self, seconds: f64) {
        let aging = sqlx::query("UPDATE sittings SET started_at = started_at - make_interval(secs => $1)");
        aging.bind(seconds).execute(&mut self.sql("postgres", "ardoise").await).await.unwrap();
    }
}
