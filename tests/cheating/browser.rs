//! In Chromium, with a second tab.

use fantoccini::wd::WindowHandle;

use super::{ANSWER, SOLUTION, assign, school_with_quiz};
use crate::support::{Browser, PASSWORD, Site};

struct Student {
    browser: Browser,
    home: String,
    tabs: [WindowHandle; 2],
}

impl Student {
    async fn sign_in(site: &Site) -> Self {
        let (browser, home) = (Browser::start().await, site.url("/s/north/"));
        browser.sign_in(&home, "north-student", PASSWORD).await;
        let tabs = [browser.page.window().await.unwrap(), browser.page.new_window(true).await.unwrap().handle];
        Self { browser, home, tabs }
    }

    async fn tab(&self, place: usize) -> &Self {
        self.browser.page.switch_to_window(self.tabs[place].clone()).await.unwrap();
        self
    }

    async fn open(&self, path: &str) -> &Self {
        self.browser.open(&format!("{}{}", self.home, path.trim_start_matches(&self.home))).await;
        self
    }

    async fn follow(&self, text: &str) -> &Self {
        self.browser.follow(text).await;
        self
    }

    async fn answer(&self, text: &str, button: &str) -> &Self {
        self.browser.fill("reply1", text).await;
        self.follow(button).await
    }

    async fn address(&self) -> String {
        self.browser.page.current_url().await.unwrap().into()
    }

    async fn sees(&self, text: &str) -> &Self {
        let page = self.browser.text("//body").await;
        assert!(page.contains(text), "no {text:?} in: {page}");
        self
    }

    async fn source_lacks(&self, texts: &[&str]) -> &Self {
        let source = self.browser.page.source().await.unwrap();
        texts.iter().for_each(|text| assert!(!source.contains(text), "{text:?} is in: {source}"));
        self
    }

    async fn number(&self) -> u64 {
        self.browser
            .text("//*[@class='oefstatement']")
            .await
            .trim_matches(|c: char| !c.is_ascii_digit())
            .parse()
            .unwrap()
    }
}

#[tokio::test]
async fn an_exam_tells_no_answer_in_any_tab_until_it_closes() {
    let site = Site::start();
    let school = school_with_quiz(&site).await;
    let sheet = assign(&school, false, &["exo=fixed"]).await;
    let student = Student::sign_in(&site).await;
    let practice = "wims.cgi?module=quiz.en&cmd=new&exo=fixed";

    // The day before, the student leaves a practice draw open and fails the sheet's exercise.
    student.tab(1).await.open(&sheet.path("")).await.follow("Start").await;
    let homework = student.address().await;
    student.answer("0", "Check my answer").await.sees(ANSWER).await;
    let review = format!("attempts/{}/pages/1", &homework.split("session=").nth(1).unwrap()[..32]);
    student.open(practice).await.sees("Double 135914").await;

    let exam = assign(&school, true, &["exo=fixed"]).await;
    student.answer("0", "Check my answer").await.sees("part of an exam").await.source_lacks(&[ANSWER]).await;
    student.open(practice).await.sees("part of an exam").await;
    student.open("wims.cgi?module=quiz.en&cmd=new&exo=spare").await.sees("Halve 8").await;
    student.open(&sheet.path("")).await.follow("Do it again").await.sees("Double 135914").await;

    student.tab(0).await.open(&exam.path("")).await.follow("Open").await.sees("Double 135914").await;
    student.source_lacks(&["Hint", "New exercise", "cmd=renew", ANSWER]).await;
    let item = student.address().await;
    let paper = format!("attempts/{}", &item.split("session=").nth(1).unwrap()[..32]);
    student.tab(1).await.answer("0", "Check my answer").await.sees("You are sitting the exam").await;
    for elsewhere in [practice, "wims.cgi?module=marker.en", &homework, &review, &format!("{item}&cmd=intro")] {
        student.open(elsewhere).await.sees("You are sitting the exam").await.source_lacks(&[ANSWER]).await;
    }
    student.open(&sheet.path("")).await.follow("Do it again").await.sees("You are sitting the exam").await;
    student.open(&format!("{item}&cmd=hint")).await.sees("Double 135914").await.source_lacks(&["Think twice"]).await;

    let secrets = [ANSWER, SOLUTION, "oef-verdict", "/ 10", "/10", "[done]"];
    student.tab(0).await.answer("0", "Send my answer").await.sees("has been received").await;
    student.source_lacks(&secrets).await;
    for again in ["", "&cmd=resume", "&cmd=help", "&cmd=next", "&cmd=renew", "&cmd=reply&reply1=1"] {
        student.open(&format!("{item}{again}")).await.sees("has been received").await.source_lacks(&secrets).await;
    }
    school.hand_in(&exam).await;
    for afterwards in [&item, &exam.path(""), &paper, &format!("{paper}/pages/1")] {
        student.open(afterwards).await.sees("when the exam closes").await.source_lacks(&secrets).await;
    }
    student.open("").await.follow("Sign out").await.open(practice).await.sees("part of an exam").await;

    school.teacher.submit(&exam.path("/status"), &[("status", "expired")]).await;
    student.open(practice).await.sees("Double 135914").await;
    student.browser.sign_in(&student.home, "north-student", PASSWORD).await;
    student.open(&exam.path("")).await.sees("Grade 0 / 10").await.follow("Marker").await;
    student.browser.page.enter_frame(0).await.unwrap();
    student.sees(ANSWER).await.sees(SOLUTION).await;
}

#[tokio::test]
async fn a_draw_that_does_not_count_never_has_the_statement_of_one_that_does() {
    let site = Site::start();
    let school = school_with_quiz(&site).await;
    let sheet = assign(&school, false, &["exo=random&seedrepeat=3"]).await;
    let student = Student::sign_in(&site).await;
    let counted = student.tab(0).await.open(&sheet.path("")).await.follow("Start").await.number().await;

    student.tab(1).await.open(&sheet.path("")).await.follow("Practise without scores").await;
    let practised = student.follow("Another one").await.sees("This is practice").await.number().await;
    assert_ne!(practised, counted);
    assert_eq!(student.answer("0", "Check my answer").await.follow("Try again").await.number().await, practised);

    // A draw that counts takes over the statement, so the first tab would be a free try at it.
    student.open(&sheet.path("")).await.follow("Record my scores again").await;
    assert_eq!(student.follow("Another one").await.number().await, counted);
    student.tab(0).await.answer("0", "Check my answer").await.sees("opened this exercise again").await;
    student.tab(1).await.answer(&(2 * counted).to_string(), "Check my answer").await.sees("Score: 10 / 10").await;
}

#[tokio::test]
async fn a_teacher_s_own_question_is_met_only_in_her_exam_and_as_it_was_when_that_opened() {
    let site = Site::start();
    let school = school_with_quiz(&site).await;
    let (teacher, own) = (&school.teacher, "local/by-north-teacher/secret.en");
    teacher.submit("module/new", &[("title", "Secret")]).await;
    let write = async |answer: &str| {
        let file = [("module", own), ("path", "src/first.oef")];
        let seen = teacher.get(&format!("module/file?module={own}&path=src/first.oef")).await.field("seen");
        let source = format!(r"\title{{Secret}}\statement{{Guess.}}\answer{{It}}{{{answer}}}{{type=numexp}}");
        teacher.submit("module/file", &[&file[..], &[("seen", &seen), ("content", &source)]].concat()).await
    };
    write(ANSWER).await.shows("It is saved");
    let student = Student::sign_in(&site).await;
    student.open("catalog").await.sees("Quiz").await.source_lacks(&["Secret"]).await;
    student.open(&format!("wims.cgi?module={own}")).await.sees("has no module").await;

    let exam = school.draft(true, &[(own, "")]).await;
    school.set_exam(&exam, &[]).await;
    school.open(&exam).await;
    write("1").await.shows("an exam, which keeps its version");
    student.open(&exam.path("")).await.follow("Open").await.answer(ANSWER, "Send my answer").await;
    student.sees("Score: 10 / 10").await.source_lacks(&[ANSWER]).await;
}

#[tokio::test]
async fn neither_a_refusal_nor_a_page_s_source_tells_the_answer() {
    let site = Site::start();
    let school = school_with_quiz(&site).await;
    let fractions = r"\statement{Two numbers.}\answer{A}{7/3}{type=numexp}\answer{B}{1}{type=numexp}";
    let order = r"\statement{Order them.}\answer{}{first,second}{type=reorder}";
    let pictures = "\\text{drawing=draw(40,40\ntext black,500,500,small,offstage\ntext black,2,2,small,under\n\
                    frect 0,0,39,39,red)}\\statement{<img src=\"\\drawing\" id=\"drawing\">}\
                    \\choice{Flag}{<img src=\"\\imagedir/right.png\">}{<img src=\"\\imagedir/wrong.png\">}";
    let files = [
        ("src/fractions.oef", fractions),
        ("src/order.oef", order),
        ("src/pictures.oef", pictures),
        ("images/pictures/right.png", "one"),
        ("images/pictures/wrong.png", "two"),
        ("INDEX", "title=Leaks\nlanguage=en\n"),
    ];
    site.import("north", "leaks.en", &files);
    let sheet = school.draft(false, &[("leaks.en", "exo=fractions")]).await;
    school.open(&sheet).await;
    let student = Student::sign_in(&site).await;

    student.open(&sheet.path("")).await.follow("Start").await;
    let mut refusals = Vec::new();
    for guess in ["14/6", "10/6"] {
        student.browser.fill("reply2", "abc").await;
        refusals.push(student.answer(guess, "Check my answer").await.browser.text("//*[@id='oef-refusal']").await);
    }
    assert_eq!(refusals[0], refusals[1]);

    let mut first_labels = std::collections::BTreeSet::new();
    for seed in 1..=12 {
        student.open(&format!("wims.cgi?module=leaks.en&cmd=new&exo=order&seed={seed}")).await;
        first_labels.insert(student.browser.text("//*[@class='oef-label']").await);
    }
    assert_eq!(first_labels.len(), 2);

    student.open("wims.cgi?module=leaks.en&cmd=new&exo=pictures").await.source_lacks(&["right.png", "wrong.png"]).await;
    let drawing = student.browser.script("return document.getElementById('drawing').src").await;
    school.student.get(drawing.as_str().unwrap()).await.has_status(200).hides("offstage").hides("under");
}
