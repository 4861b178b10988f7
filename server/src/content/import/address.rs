//! The address that a folder or a file gives to its module.

use std::collections::BTreeSet;

use regex::regex;

use crate::content::catalog::versions::is_address;

/// For a module's folder. WIMS writes `~` for `/` in the name of an exported one.
pub fn of_folder(path: &str) -> String {
    let parts = Vec::from_iter(path.split('/'));
    let (name, above) = parts.split_last().unwrap_or((&"", &[]));
    // The folders above a whole address, or one such as "New folder", only wrap the module.
    let wrappers = match regex!(r"^\w+~.").is_match(name) {
        true => above.len(),
        false => above.iter().rposition(|part| !is_address(part)).map_or(0, |place| place + 1),
    };
    // A browser numbers a file that is downloaded again.
    let name = regex!(r" ?\(\d+\)$").replace(name, "");
    of_file(&[&above[wrappers..], &[&name]].concat().join("/"))
}

/// For an exercise outside any module, whose folders tell it from others of the same name.
pub fn of_file(path: &str) -> String {
    if is_address(path) {
        return path.to_owned();
    }
    Vec::from_iter(path.split(['/', '~']).map(plain_name)).join("/")
}

/// Without accents, and with a hyphen for each run of what an address cannot hold.
pub fn plain_name(name: &str) -> String {
    let unaccented = deunicode::deunicode(name);
    let hyphenated = regex!(r"[^._a-zA-Z0-9]+").replace_all(&unaccented, "-").replace("-.", ".");
    match hyphenated.trim_matches(['-', '.']) {
        _ if is_address(name) => name.to_owned(),
        "" => "module".to_owned(),
        plain => plain.to_owned(),
    }
}

/// `address`, or the same with a number before its language if it is taken. It is taken afterwards.
pub fn claim(address: &str, taken: &mut BTreeSet<String>) -> String {
    let (stem, language) =
        address.split_at(regex!(r"\.[a-z]{2}$").find(address).map_or(address.len(), |end| end.start()));
    let mut numbered = (2..).map(|number| format!("{stem}-{number}{language}"));
    let mut free = address.to_owned();
    while !taken.insert(free.clone()) {
        free = numbered.next().unwrap_or_default();
    }
    free
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_gives_an_address() {
        for (path, address) in [
            ("modules/H4/algebra/sums.fr", "modules/H4/algebra/sums.fr"),
            ("H4~algebra~sums.fr", "H4/algebra/sums.fr"),
            ("exports/H4~algebra~sums.fr (2)", "H4/algebra/sums.fr"),
            ("Nouveau dossier/H4/sums.fr", "H4/sums.fr"),
            ("Théorème de Thalès (copie).fr", "Theoreme-de-Thales-copie.fr"),
            ("the\u{301}ore\u{300}me", "theoreme"),
            ("a½b", "a1-2b"),
            ("…", "module"),
        ] {
            assert_eq!(of_folder(path), address);
        }
        assert_eq!(of_file("Mes exercices/somme (1)"), "Mes-exercices/somme-1");
    }
}
