//! A crafty student, who has a browser and their own account, and wants a score without solving.

mod browser;
mod requests;

use crate::support::{School, Site, Work, eventually};

const SOLUTION: &str = "Add the number to itself";
const ANSWER: &str = "271828";

/// A public school whose module `quiz.en` has a fixed question, a random one, one in two steps and a spare one.
async fn school_with_quiz(site: &Site) -> School {
    let school = School::create(site, "north").await;
    site.execute("UPDATE schools SET public = true WHERE slug = 'north'").await;
    eventually("the school is public", async || site.visitor("north").get("catalog").await.body.find("marker.en"))
        .await;
    let helped = format!(r"\hint{{Think twice}}\solution{{{SOLUTION}}}\help{{Status [\status]}}");
    let fixed = format!(r"\title{{Fixed}}\statement{{Double 135914.}}\answer{{It}}{{{ANSWER}}}{{type=numexp}}{helped}");
    let random = format!(
        r"\title{{Random}}\integer{{n=randint(100000..9999999)}}\statement{{Double \n.}}\answer{{It}}{{2*\n}}{{type=numexp}}{helped}"
    );
    let steps = "\\title{Steps}\\steps{reply1\nreply2}\\statement{First \\embed{reply1}, then \\embed{reply2}}\
                 \\answer{}{1}{type=numeric}{option=nonstop}\\answer{}{2}{type=numeric}";
    let spare = r"\title{Spare}\statement{Halve 8.}\answer{It}{4}{type=numeric}";
    let files = [
        ("INDEX", "title=Quiz\nlanguage=en\n"),
        ("src/fixed.oef", &fixed),
        ("src/random.oef", &random),
        ("src/steps.oef", steps),
        ("src/spare.oef", spare),
    ];
    site.import("north", "quiz.en", &files);
    school
}

/// Opens work on the quiz, with an exercise for each of these settings. An exam has the pages' defaults.
async fn assign(school: &School, is_exam: bool, settings: &[&str]) -> Work {
    let work = school.draft(is_exam, &Vec::from_iter(settings.iter().map(|settings| ("quiz.en", *settings)))).await;
    school.open(&work).await;
    work
}
