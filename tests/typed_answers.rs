//! Answers as learners type them, and what a refusal may tell. These use real PARI/GP and Maxima.

use serde_json::{Value, json};

use crate::exercises::{play, rows};

/// Each type with an expected answer, then right values and wrong ones, written in the same ways.
const GUESSES: [(&str, &str, &[&str], &[&str]); 27] = [
    ("default", "7", &["7", "3+4"], &["8", "4+4"]),
    ("default", "x+1", &["1+x", "1+x+0q"], &["2+x", "2+x+0q"]),
    ("numeric", "1500", &["1500", "1,500", "3*500"], &["1600", "1,600", "3*600"]),
    ("numexp", "7/3", &["7/3", "14/6"], &["5/3", "10/6"]),
    ("range", "1,2", &["1.5", "1+0.5"], &["3.5", "3+0.5"]),
    ("complex", "2*i", &["2i", "(1+i)^2"], &["3i", "(2+i)^2"]),
    ("function", "5", &["5", "5+0x"], &["6", "5+1x"]),
    ("equation", "y=x", &["y=x", "y=x+0q"], &["y=2x", "y=2x+0q"]),
    ("formal", "x", &["x", "x+1/0"], &["2x", "2x+1/0"]),
    ("algexp", "(x+1)^2", &["(x+1)^2", "x^2+2x+1"], &["(x+2)^2", "x^2+2x+2"]),
    ("litexp", "x+1", &["x+1", "1+x"], &["x+2", "2+x"]),
    ("litexp}{option=polfactor", "x^2-1", &["(x-1)(x+1)", "x^2-1"], &["(x-2)(x+2)", "x^2-4"]),
    ("set", "1,2", &["1,2"], &["1,3"]),
    ("fset", "1,2", &["1,2", "1,1/0", "1,?"], &["1,3", "1,3,1/0", "1,3,?"]),
    ("fset", "1500", &["1 500", "1,500"], &["1 600", "1,600"]),
    ("aset", "1,2", &["1,2", "1,q"], &["1,3", "1,3,q"]),
    ("vector", "1,2", &["1,2", "1,q"], &["1,3", "1,3,q"]),
    ("matrix", "1,2;3,4", &["1,2;3,4", "1,2;3,q"], &["1,2;3,5", "1,q"]),
    ("units", "20 °C", &["20 °C", "20", "20 K"], &["30 °C", "30", "30 K"]),
    ("sigunits", "1234 g#2", &["1.2 kg", "1.2"], &["1.3 kg", "1.3"]),
    ("raw", "red", &["red"], &["blue"]),
    ("case", "red;blue", &["red", "red qq"], &["green", "green qq"]),
    ("atext", "red;blue", &["red", "red qq"], &["green", "green qq"]),
    ("wlist", "red;blue", &["red", "red qq"], &["green", "green qq"]),
    ("radio", "1;a,b", &["a"], &["b"]),
    ("reorder", "a,b,c", &["a,b,c", "a,b"], &["b,a,c", "b,a"]),
    ("coord", "p.png;circle,9,9,9;circle,50,50,9", &["9,9"], &["90,90"]),
];

/// Other fields, each with what a learner could put there to have the whole step sent back.
const SHIELDS: [(&str, &str); 6] = [
    (r"\answer{}{1}{type=numeric}", "1"),
    (r"\answer{}{1}{type=numeric}", "abc"),
    (r"\answer{}{1/2}{type=numexp}", "2/4"),
    (r"\answer{}{x+1}{type=litexp}", "1+x"),
    (r"\answer{}{x}{type=formal}", "1/0"),
    (r"\answer{}{\given}{type=raw}", "vecsum([6])"),
];

fn verdict(result: &Value) -> &str {
    match (result["error"].as_str(), result["rejected"].as_str()) {
        (Some(error), _) => error,
        (_, Some(_)) => "back",
        _ if result["score"] == 10.0 => "right",
        _ => "wrong",
    }
}

#[test]
fn the_shared_cases_get_a_fair_verdict() {
    let lines = include_str!("oef/typed.jsonl").lines();
    let cases = Vec::from_iter(lines.map(|line| serde_json::from_str::<Value>(line).unwrap()));
    let results = play(cases.iter().map(|case| {
        let [language, before, good, kind] =
            ["language", "before", "good", "type"].map(|key| case[key].as_str().unwrap_or(""));
        let source = format!(r"\language{{{language}}}{before}\statement{{Q}}\answer{{A}}{{{good}}}{{type={kind}}}");
        (source, json!([{"reply1": case["typed"]}]))
    }));
    assert_eq!(results.len(), cases.len());
    for (case, result) in cases.iter().zip(&results) {
        assert!(case["fair"].as_array().unwrap().contains(&json!(verdict(result))), "{case}: {}", verdict(result));
    }
}

#[test]
fn answers_are_read_as_a_teacher_would_read_them() {
    let rows = rows(include_str!("oef/readings.txt"));
    let results = play(rows.iter().map(|row| {
        let mut words = row[0].split(' ');
        let [language, kind, option] = std::array::from_fn(|_| words.next().unwrap_or(""));
        let computes = if option == "computeanswer" { "yes" } else { "no" };
        let header = format!(r"\language{{{language}}}\computeanswer{{{computes}}}\statement{{Go.}}");
        let source = format!(r"{header}\answer{{It}}{{{}}}{{type={kind}}}{{option={option}}}", row[1]);
        (source, json!([{"reply1": row[2].replace('↵', "\n")}]))
    }));
    assert_eq!(results.len(), rows.len());
    let faults = Vec::from_iter(rows.iter().zip(&results).filter_map(|(row, result)| {
        let seen = result["rejected"].as_str().unwrap_or(verdict(result));
        (!seen.contains(row[3])).then(|| format!("{row:?}: {seen}"))
    }));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// A wrong value either costs the try, or is sent back exactly as the right value is.
#[test]
fn a_free_refusal_never_tells_a_wrong_value_from_a_right_one() {
    let mut cases = Vec::new();
    for (kind, good, right, wrong) in GUESSES {
        let guessed = format!(r"\answer{{}}{{{good}}}{{type={kind}}}");
        for (shield, typed) in SHIELDS {
            let analysis = if shield.contains("given") { r"\text{a=pari(\given)}\condition{Six}{\a=6}" } else { "" };
            for guess in right.iter().zip(wrong).flat_map(|(right, wrong)| [right, wrong]) {
                let source = |fields: [&str; 2]| format!(r"\statement{{In x.}}{}{analysis}", fields.concat());
                cases.push((source([&guessed, shield]), json!([{"reply1": guess, "reply2": typed}])));
                cases.push((source([shield, &guessed]), json!([{"reply1": typed, "reply2": guess}])));
            }
        }
    }
    let results = play(cases.clone());
    assert_eq!(results.len(), cases.len());
    for (cases, results) in cases.chunks(4).zip(results.chunks(4)) {
        for (right, wrong) in [(0, 2), (1, 3)] {
            let is_scored = results[wrong]["score"].as_f64().is_some_and(|score| score < 10.0);
            // A message may quote the number that was typed.
            let reason =
                |place: usize| results[place]["rejected"].as_str().map(|text| text.replace(char::is_numeric, ""));
            let is_alike = reason(wrong).is_some() && reason(wrong) == reason(right);
            assert!(is_scored || is_alike, "{:?}: {} but {}", cases[wrong], results[wrong], results[right]);
        }
    }
}

#[test]
fn a_wrong_step_is_scored_even_if_the_analysis_cannot_run() {
    let source = r"\steps{r1,r2;r3}\statement{Go.}\answer{}{7}\answer{}{\given}{type=raw}\answer{}{1}
        \text{gap=pari(\given-6)}\condition{Six}{\gap=0}";
    let results = play([(source.to_owned(), json!([{"reply1": "8", "reply2": "vecsum([6])"}]))]);
    assert_eq!(results[0]["score"], 0.0, "{}", results[0]);
}

#[test]
fn a_wrong_step_is_scored_even_if_a_typed_text_breaks_the_authors_script() {
    let source = r"\steps{r1,r2;r3}\statement{Go.}\answer{}{7}\answer{}{\given}{type=raw}\answer{}{1}
        \if{\given=a}{\text{gap=wims(nosuch 1)}}\condition{Any}{1=1}";
    let results = play([(source.to_owned(), json!([{"reply1": "8", "reply2": "a"}]))]);
    assert_eq!(results[0]["score"], 0.0, "{}", results[0]);
}
