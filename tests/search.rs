//! The ranked search of single exercises.

use serde_json::Value;

use crate::{
    lms::clients::Api,
    support::{Page, School, Site},
};

const SHAPES: &[(&str, &str)] = &[
    ("INDEX", "title=Figures planes\ntitle_it=Figure piane\nkeywords=polygon\ndescription=Révisions\nlanguage=fr\n"),
    ("src/area.oef", r"\title{Aire d'un losange}\statement{Calculez.}\answer{A}{1}"),
    ("src/sides.oef", r"\title{Côtés égaux}\statement{Ce losange est-il un carré ?}\answer{A}{1}"),
    (
        "src/garden.oef",
        r#"\title{Périmètre}\css{<style>p {color: crimson}</style>}\text{place=randitem(potager,verger)}
           \statement{<p class="boxed">Clôturez le \place.</p>}\answer{A}{1}"#,
    ),
];
const CLOCK: &[(&str, &str)] = &[("INDEX", "title=Telling the time\nlanguage=en\n"), ("main.phtml", "Noon")];

/// Each result's exercise, or the address of its script module.
async fn found(api: &Api, query: &str) -> Vec<String> {
    let reply = api.get(&format!("search?q={query}")).await;
    let name = |item: &Value| item["exercise"].as_str().or(item["module"].as_str()).unwrap().to_owned();
    reply["items"].as_array().unwrap().iter().map(name).collect()
}

async fn finish_checks(site: &Site) {
    site.execute("UPDATE jobs SET due_at = now() WHERE kind = 'check'").await;
    site.until("SELECT (count(*) = 0)::integer::bigint FROM jobs WHERE kind = 'check'").await;
}

fn exercise(title: &str) -> String {
    format!(r"\title{{{title}}}\statement{{One?}}\answer{{It}}{{1}}")
}

fn link(page: &Page, label: &str) -> String {
    page.find(&format!(r#"href="([^"]*)"[^>]*>{label}<"#)).replace("&#38;", "&").replace("&amp;", "&")
}

#[tokio::test]
async fn exercises_are_found_by_all_their_words_and_slips_are_forgiven() {
    let site = Site::start();
    site.run(&["school", "create", "north"]);
    site.import("north", "shapes.fr", SHAPES);
    site.import("north", "clock.en", CLOCK);
    let api = Api::new(&site, "north", &[]);

    for query in ["losange", "LOSANGES", "losnage", "rhombus", "rhombsu", "le losange introuvable", "losan"] {
        assert_eq!(found(&api, query).await, ["area", "sides"], "{query}");
    }
    assert_eq!(found(&api, "losange cotes").await[0], "sides");
    assert_eq!(found(&api, "verger").await, ["garden"]);
    for query in ["piane", "polygons", "revision", "shapes.fr"] {
        assert_eq!(found(&api, query).await.len(), 3, "{query}");
    }
    for query in ["crimson", "boxed", "randitem", "", "?!'%25_", "%00", &"é".repeat(2000), &"zq+".repeat(3000)] {
        assert_eq!(found(&api, query).await, [""; 0], "{query}");
    }
    let script = serde_json::json!({"items": [{"module": "clock.en", "exercise": null, "title": "Telling the time"}]});
    assert_eq!(api.get("search?q=time").await, script);
    assert_eq!(found(&api, "losange&limit=1").await, ["area"]);
    api.expect(422, "GET search?q=losange&limit=0", Value::Null).await;

    site.import("north", "shapes.fr", &[SHAPES[0], SHAPES[2]]);
    assert_eq!(found(&api, "losange").await, ["sides"]);
    site.run(&["school", "create", "south"]);
    assert_eq!(found(&Api::new(&site, "south", &[]), "losange").await, [""; 0]);
}

#[tokio::test]
async fn the_order_weighs_language_faults_and_variety() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    for language in ["en", "fr"] {
        let files = [("INDEX", format!("language={language}\n")), (&format!("src/{language}.oef"), exercise("Angles"))];
        site.import("north", &format!("one.{language}"), &files);
    }
    let api = Api::new(&site, "north", &[]);
    assert_eq!(found(&api, "angle&prefer=fr").await, ["fr", "en"]);
    assert_eq!(found(&api, "angle&prefer=en").await, ["en", "fr"]);

    let paths = Vec::from_iter((0..30).map(|number| format!("src/drill{number}.oef")));
    let mut drills = Vec::from_iter(paths.iter().map(|path| (path.as_str(), exercise("Cubes"))));
    drills.push(("src/broken.oef", r"\title{Cubes}\text{a=slib(no/such 1)}\statement{\a}\answer{It}{1}".to_owned()));
    drills.push(("INDEX", "title=Cubes\nlanguage=en\n".to_owned()));
    site.import("north", "drills.en", &drills);
    site.import("north", "dice.fr", &[("src/dice.oef", r"\title{Dés}\language{fr}\statement{Un cube}\answer{A}{1}")]);
    finish_checks(&site).await;
    let cubes = found(&api, "cube&limit=100&prefer=en").await;
    assert_eq!((cubes.len(), &*cubes[12], &*cubes[31]), (32, "dice", "broken"));

    let first = school.teacher.get("catalog?q=cube").await;
    first.shows("32 exercises").shows("Dés").hides("cannot run here");
    let second = school.teacher.get(&format!("catalog{}", link(&first, "Next page"))).await;
    second.shows("1 exercise cannot run here").hides("Dés").hides("Next page");
    school.teacher.get("catalog?q=cube&language=fr").await.shows("1 exercise").hides("drills.en");
}

#[tokio::test]
async fn modules_stored_without_an_index_get_one() {
    let mut site = Site::start();
    site.run(&["school", "create", "north"]);
    site.import("north", "shapes.fr", SHAPES);
    site.import("north", "clock.en", CLOCK);
    finish_checks(&site).await;
    let words = "SELECT count(*) FROM search_words";
    let before = site.count(words).await;
    site.execute("DELETE FROM search_listings").await;
    site.import("north", "clock.en", CLOCK);
    assert_eq!(found(&Api::new(&site, "north", &[]), "time verger").await, ["clock.en"]);

    site.restart(nix::sys::signal::Signal::SIGTERM);
    site.until("SELECT count(*) FROM jobs WHERE kind = 'check'").await;
    finish_checks(&site).await;
    assert_eq!(found(&Api::new(&site, "north", &[]), "verger").await, ["garden"]);
    assert_eq!(site.count(words).await, before);
}

#[tokio::test]
async fn a_teacher_tries_a_result_and_adds_it_to_the_sheet_in_hand() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    site.import("north", "shapes.fr", SHAPES);
    let (teacher, sheet) = (&school.teacher, school.draft(false, &[]).await);
    let id = teacher.get(&sheet.path("")).await.id();
    let results = teacher.get(&format!("catalog?q=verger&sheet={id}")).await;
    results.shows("1 exercise").shows("Périmètre");
    teacher.get(&link(&results, "Try")).await.shows("Clôturez le");
    teacher.get(&link(&results, "Figures planes")).await.shows("Côtés égaux");
    let form = teacher.get(&link(&results, "Add to a sheet")).await;
    let value = |name: &str| form.find(&format!(r#"name="{name}"[^>]*\svalue="([^"]*)""#));
    assert_eq!([value("title"), value("parameters")], ["Périmètre", "exo=garden"]);
    assert_eq!(form.find(r#"value="(\d+)" selected"#), id);
}

#[tokio::test]
async fn nobody_finds_a_private_module_and_students_do_not_search_statements() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    site.import("north", "shapes.fr", SHAPES);
    school.student.get("catalog?q=perimetre").await.shows("Périmètre").hides("Add to a sheet");
    school.student.get("catalog?q=verger").await.shows("No exercise matches");

    site.create_account("north", "other", "teacher");
    let other = site.visitor("north").signed_in("other").await;
    school.teacher.submit("module/new", &[("title", "Volcanoes")]).await.shows("This module is private");
    for query in ["catalog?q=volcanoes", "catalog?q=volcanos"] {
        school.teacher.get(query).await.shows("Volcanoes");
        other.get(query).await.shows("No exercise matches");
        school.student.get(query).await.shows("No exercise matches");
    }
}
