//! No broken exercise reaches a student unannounced.

use serde_json::{Value, json};

use crate::{
    lms::clients::Api,
    support::{School, Site, write_files},
};

const MIXED: &[(&str, &str)] = &[
    ("INDEX", "title=Mixed\nlanguage=en\n"),
    ("src/sound.oef", r"\title{Sound}\statement{One?}\answer{It}{1}{type=numeric}"),
    ("src/drawn.oef", r"\title{Drawn}\text{p=nosuch}\text{a=wims(exec \p 1)}\statement{\a}\answer{It}{1}"),
    ("src/lacking.oef", r"\title{Lacking}\text{a=slib(no/such 1)}\statement{\a}\answer{It}{1}"),
];

/// It fails at the draw or at an answer, as it is told, and otherwise gives the mark that it is sent.
const FRAGILE: &[(&str, &str)] = &[
    ("INDEX", "title=Fragile\nlanguage=en\n"),
    ("var.def", "init: fails\nreply: mark\n"),
    (
        "var.proc",
        "!if $fails=draw or $mark=break\n!exec nosuch\n!endif\n!if $mark!=later\nmodule_score=$mark\n!endif\n",
    ),
    ("main.phtml", "seed [$wims_seed]\n!form reply\n!formend\n"),
];

const SETTINGS: &str = r#"name="parameters"[^>]*\svalue="([^"]*)""#;

async fn finish_checks(site: &Site) {
    site.execute("UPDATE jobs SET due_at = now() WHERE kind = 'check'").await;
    site.until("SELECT (count(*) = 0)::integer::bigint FROM jobs WHERE kind = 'check'").await;
}

fn names(report: &Value) -> Vec<&str> {
    let faults = report["modules"].as_array().unwrap().iter().flat_map(|module| module["faults"].as_array().unwrap());
    faults.map(|fault| fault["exercise"].as_str().unwrap_or("")).collect()
}

#[tokio::test]
async fn a_job_finds_what_fails_and_teachers_are_warned_until_it_is_mended() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    site.import("north", "mixed.en", MIXED);
    school.teacher.get("catalog/faults").await.shows("2 modules are still being checked");
    school.teacher.get("catalog?q=mixed").await.shows("1 exercise cannot run here");
    finish_checks(&site).await;

    let api = Api::new(&site, "north", &[]);
    assert_eq!(names(&api.get("faults").await), ["lacking", "drawn"]);
    let report = school.teacher.get("catalog/faults").await;
    report.shows("`nosuch` is not a program").shows("`slib/no/such` is in neither").hides("Sound");
    let draw =
        report.find(r#"(wims\.cgi\?[^"]*)">See the draw of seed 1<"#).replace("&#38;", "&").replace("&amp;", "&");
    school.teacher.get(&draw).await.has_status(500).shows("`nosuch` is not a program");
    school.teacher.get("catalog?q=drawn").await.shows("1 exercise cannot run here").shows("nosuch");
    school.teacher.get("catalog").await.shows("2 exercises cannot run here");
    school.student.get("catalog?q=mixed").await.shows("Drawn").hides("nosuch");
    school.student.get("catalog/faults").await.has_status(403);

    school.teacher.get("assign?module=mixed.en&parameters=exo%3Dsound").await.hides("cannot run");
    school.teacher.get("assign?module=mixed.en&parameters=exo%3Dsound,drawn").await.shows("1 exercise cannot run");
    let sheet = school.draft(false, &[("mixed.en", "exo=drawn")]).await;
    school.teacher.get(&sheet.path("")).await.shows("1 exercise cannot run").hides("Lacking");

    // A library is a change to every module.
    write_files(&site.folder.path().join("scripts"), &[("slib/no/such", "slib_out=1")]);
    let printed = site.run(&["import", "scripts", "--library", "--school", "north", "--check"]);
    assert!(printed.contains("mixed.en/drawn (seed 1): ") && printed.ends_with("\n1 faulty\n"), "{printed}");
    api.expect(204, "POST faults/checks", Value::Null).await;
    finish_checks(&site).await;
    assert_eq!(names(&api.get("faults").await), ["drawn"]);
    site.import("north", "mixed.en", &[MIXED[0], ("src/drawn.oef", MIXED[1].1)]);
    finish_checks(&site).await;
    school.teacher.get("catalog/faults").await.shows("No fault was found");
}

#[tokio::test]
async fn a_fault_that_a_student_meets_costs_no_try_and_reaches_the_teacher_with_its_seed() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    site.import("north", "fragile.en", FRAGILE);
    let sheet = school.draft(false, &[("fragile.en", "fails=draw"), ("fragile.en", "")]).await;
    school.open(&sheet).await;
    let (teacher, student) = (&school.teacher, &school.student);

    school.start(&sheet.exercises[0]).await.has_status(500).shows("It costs you no try").hides("nosuch");
    student.get("/language/fr").await;
    let page = school.start(&sheet.exercises[1]).await;
    student.get("/language/en").await;
    let failed = school.mark(&page, "break").await;
    failed.shows("Cela ne vous coûte aucun essai").hides("nosuch");
    assert_eq!(failed.find(r#"href="([^"]*)">Retour à mon travail"#), format!("/s/north/{}", sheet.path("")));
    school.mark(&school.start(&sheet.exercises[1]).await, "10").await.shows("It is recorded");

    let seed = page.find(r"seed \[(\d+)\]");
    let shown = teacher.get(&sheet.path("")).await;
    shown.shows("Faults that students met").shows("north-student").shows("`nosuch` is not a program");
    let draw = shown.find(&format!(r#"(wims\.cgi\?[^"]*)">See the draw of seed {seed}<"#));
    teacher.get(&draw.replace("&#38;", "&").replace("&amp;", "&")).await.shows(&format!("seed [{seed}]"));
    let met = Api::new(&site, "north", &[]).get(&sheet.path("/faults")).await;
    assert_eq!((met[0]["seed"].to_string(), &met[1]["times"]), (seed, &json!(1)));

    // So many draws that are left unfinished lower the quality.
    let quality = async || teacher.get(&sheet.path("")).await.find(r#"(?s).*%</td>\s*<td class="figure">([\d.]+)<"#);
    for _ in 0..7 {
        school.mark(&school.start(&sheet.exercises[1]).await, "break").await.shows("It costs you no try");
    }
    assert_eq!(quality().await, "10");
    // Breaking a draw on purpose, once it has marked an answer, does not wipe it out.
    for _ in 0..7 {
        let begun = school.mark(&school.start(&sheet.exercises[1]).await, "later").await;
        school.mark(&begun, "break").await.shows("you can go back and answer again");
    }
    assert_ne!(quality().await, "10");
    teacher.get(&sheet.path("")).await.shows("15 times");

    student.submit(&sheet.path("/faults"), &[]).await.has_status(403);
    teacher.submit(&sheet.path("/faults"), &[]).await.has_status(200).hides("Faults that students met");
}

#[tokio::test]
async fn a_script_module_is_assigned_and_checked_with_the_defaults_of_its_opening_form() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let files = [
        ("intro.phtml", "!form new\n!formradio size list 3,4\n<input name=shape value=ring>\n!formend"),
        ("var.def", "init: size, shape"),
        ("main.phtml", "!if $shape=\n!exec nosuch\n!endif\n$shape"),
    ];
    site.import("north", "shapes.en", &files);
    school.draft(false, &[]).await;
    assert_eq!(school.teacher.get("assign?module=shapes.en").await.find(SETTINGS), "shape=ring");
    assert_eq!(school.teacher.get("assign?module=shapes.en&parameters=size%3D4").await.find(SETTINGS), "size=4");
    finish_checks(&site).await;
    let module = Api::new(&site, "north", &[]).get("module?module=shapes.en").await;
    assert_eq!((&module["default_parameters"], &module["faults"]), (&json!("shape=ring"), &json!([])));

    site.import("north", "java.en", &[("main.phtml", "<APPLET code=Old></APPLET>")]);
    finish_checks(&site).await;
    school.teacher.get("assign?module=java.en").await.shows("This module cannot run here").shows("a Java applet");
}

#[tokio::test]
async fn geogebra_and_jmol_come_from_the_library_or_are_said_to_be_missing() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let figure = "!read js/geogebra/test\nslib_out=GeoGebra is not installed\n!if $geogebra_exists=yes\nslib_out=Figure\nslib_geogebra_exists=yes\n\
                  slib_geogebrawindow1=place()\nslib_geogebrawindow2=arrange()\n!endif\n";
    let scripts =
        [("slib/figure", figure), ("slib/molecule", r#"slib_out=<script src="java/jmol/JSmol.min.js"></script>"#)];
    let exercise = |name| format!(r"\title{{{name}}}\text{{a=slib({name})}}\statement{{\a}}\answer{{It}}{{1}}");
    site.import(
        "north",
        "kit.en",
        &[
            ("INDEX", "title=Kit".to_owned()),
            ("src/figure.oef", exercise("figure")),
            ("src/molecule.oef", exercise("molecule")),
        ],
    );
    let import = |files: &[(&str, &str)]| {
        write_files(&site.folder.path().join("scripts"), files);
        site.run(&["import", "scripts", "--library", "--school", "north", "--check"])
    };
    let printed = import(&scripts);
    assert!(printed.contains("it needs GeoGebra") && printed.contains("it needs Jmol"), "{printed}");
    let draw = async |name| school.student.get(&format!("wims.cgi?module=kit.en&cmd=new&exo={name}")).await;
    draw("figure").await.has_status(500).shows("it needs GeoGebra");

    let printed = import(&[("js/geogebra/test", "geogebra_exists=yes"), ("java/jmol/JSmol.min.js", "let Jmol;")]);
    assert!(printed.ends_with("\n0 faulty\n"), "{printed}");
    let page = draw("figure").await;
    assert_eq!(
        [r"(?s)ggbOnInit = .*?(\w+)\(\)", r"(?s)'load', .*?(\w+)\(\)"].map(|call| page.find(call)),
        ["arrange", "place"]
    );
    draw("molecule").await.has_status(200);
    assert_eq!(school.student.get("java/jmol/JSmol.min.js").await.body, "let Jmol;");
}
