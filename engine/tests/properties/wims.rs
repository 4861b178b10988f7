//! WIMS's lists and control flow against models.

use proptest::collection::vec;
use proptest::prelude::*;

use super::{cases, printed};

#[derive(Clone, Debug)]
enum Statement {
    Add(i32),
    Print,
    IfAbove(i32, Vec<Statement>, Vec<Statement>),
    Repeat(u8, Vec<Statement>),
}

fn statements() -> impl Strategy<Value = Vec<Statement>> {
    let simple = prop_oneof![(-9..9).prop_map(Statement::Add), Just(Statement::Print)];
    let statement = simple.prop_recursive(3, 12, 3, |inner| {
        let block = || vec(inner.clone(), 0..3);
        prop_oneof![
            (-9..9, block(), block()).prop_map(|(bound, then, otherwise)| Statement::IfAbove(bound, then, otherwise)),
            (0..3_u8, block()).prop_map(|(times, body)| Statement::Repeat(times, body)),
        ]
    });
    vec(statement, 1..5)
}

fn written(block: &[Statement]) -> String {
    let write = |statement: &Statement| match statement {
        Statement::Add(amount) => format!("!set n=$[$n+{amount}]\n"),
        Statement::Print => "$n\n".to_owned(),
        Statement::IfAbove(bound, then, otherwise) => {
            format!("!if $n > {bound}\n{}!else\n{}!endif\n", written(then), written(otherwise))
        }
        Statement::Repeat(times, body) => format!("!for k=1 to {times}\n{}!next\n", written(body)),
    };
    block.iter().map(write).collect()
}

fn follow(block: &[Statement], n: &mut i32, lines: &mut Vec<String>) {
    for statement in block {
        match statement {
            Statement::Add(amount) => *n += amount,
            Statement::Print => lines.push(n.to_string()),
            Statement::IfAbove(bound, then, otherwise) => follow(if *n > *bound { then } else { otherwise }, n, lines),
            Statement::Repeat(times, body) => (0..*times).for_each(|_| follow(body, n, lines)),
        }
    }
}

fn with_list(list: &str, script: &str) -> String {
    printed("main.phtml", &format!("!set list={list}\n{script}"))
}

/// Mostly plain, since a bracket ends the quick way through a list.
fn items() -> impl Strategy<Value = Vec<String>> {
    vec(prop_oneof![30 => "[a-cé]{1,4}", 1 => r"\([a,]{0,3}\)|\[a,\{b,\}\]"], 1..60)
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn blocks_run_as_they_nest(program in statements()) {
        let mut lines = Vec::new();
        follow(&program, &mut 0, &mut lines);
        prop_assert_eq!(printed("main.phtml", &format!("!set n=0\n{}", written(&program))), lines.join("\n"));
    }

    #[test]
    fn a_list_is_cut_at_the_commas_outside_brackets(items in items(), number in -65..65_isize) {
        let list = items.join(", ");
        let place = if number < 0 { items.len().checked_add_signed(number) } else { (number as usize).checked_sub(1) };
        let item = place.and_then(|place| items.get(place)).map_or("", String::as_str);
        prop_assert_eq!(with_list(&list, &format!("$(list[{number}])")), item);
        prop_assert_eq!(with_list(&list, &format!("!item {number} of $list")), item);
        prop_assert_eq!(with_list(&list, "!set count=!itemcnt $list\n$count"), items.len().to_string());
        prop_assert_eq!(with_list(&list, "!for item in $list\n$item\n!next"), items.join("\n"));
        prop_assert_eq!(with_list(&items.join(" \t"), "!words2items $list"), items.join(","));
        prop_assert_eq!(with_list(&list, "!replace internal a by é in $list"), list.replace('a', "é"));
        let choices = String::from_iter(items.iter().map(|item| format!("{{{{{}}}}}-", item.replace([',', '{', '}'], ""))));
        prop_assert_eq!(with_list(&choices, "!embraced randitem $list"), choices.replace(['{', '}'], ""));
    }

    #[test]
    fn numbers_are_sorted_by_value(mut numbers in vec(-99..99, 1..60)) {
        let list = |numbers: &[i32]| Vec::from_iter(numbers.iter().map(|number| format!("{number}/4"))).join(",");
        let sorted = with_list(&list(&numbers), "!sort numeric items $list");
        numbers.sort_unstable();
        prop_assert_eq!(sorted, list(&numbers));
    }
}
