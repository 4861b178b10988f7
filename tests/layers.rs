//! The layers of the server and of the engine, each of which uses only those below it.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
};

use syn::{UseTree, visit::Visit};

const SERVER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src");
const ENGINE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../engine/src");
const LANGUAGES: [&str; 4] = ["metahtml", "opus", "wims", "wmlscript"];

type ModulePath = Vec<String>;

/// The paths that one file names. Those of its own crate start at the crate's root, without `crate`.
#[derive(Default)]
struct Paths {
    module: ModulePath,
    own: BTreeSet<ModulePath>,
    crates: BTreeSet<String>,
}

impl Paths {
    fn read(module: ModulePath, source: &str) -> Self {
        let mut paths = Self { module, ..Self::default() };
        paths.visit_file(&syn::parse_file(source).unwrap());
        paths
    }

    fn note(&mut self, path: ModulePath) {
        let ups = path.iter().take_while(|part| *part == "super").count();
        match path[0].as_str() {
            "crate" => self.own.insert(path[1..].to_vec()),
            "self" => self.own.insert([&self.module, &path[1..]].concat()),
            "super" => self.own.insert([&self.module[..self.module.len() - ups], &path[ups..]].concat()),
            _ => self.crates.insert(path[0].clone()),
        };
    }

    fn note_tree(&mut self, prefix: &[String], tree: &UseTree) {
        let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        match tree {
            UseTree::Path(path) => self.note_tree(&with(&path.ident), &path.tree),
            UseTree::Name(syn::UseName { ident }) | UseTree::Rename(syn::UseRename { ident, .. }) => {
                self.note(with(ident))
            }
            UseTree::Glob(_) => self.note(prefix.to_vec()),
            UseTree::Group(group) => group.items.iter().for_each(|item| self.note_tree(prefix, item)),
        }
    }
}

impl Visit<'_> for Paths {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.note_tree(&[], &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.note(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        syn::visit::visit_path(self, path);
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        self.module.push(item.ident.to_string());
        syn::visit::visit_item_mod(self, item);
        self.module.pop();
    }
}

fn files(sources: &str) -> Vec<Paths> {
    let entries = walkdir::WalkDir::new(sources).into_iter().map(|entry| entry.unwrap().into_path());
    let read = |file: std::path::PathBuf| {
        let name = file.strip_prefix(sources).unwrap().with_extension("");
        let module = name.iter().map(|part| part.to_str().unwrap().to_owned()).filter(|part| part != "mod").collect();
        Paths::read(module, &fs::read_to_string(file).unwrap())
    };
    entries.filter(|file| file.extension().is_some_and(|extension| extension == "rs")).map(read).collect()
}

/// From the highest, as `lib.rs` declares them.
fn layers(sources: &str) -> Vec<String> {
    let root = fs::read_to_string(format!("{sources}/lib.rs")).unwrap();
    root.lines()
        .filter_map(|line| Some(line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';')?.to_owned()))
        .collect()
}

fn upward_uses(layers: &[String], file: &Paths) -> Vec<String> {
    let depth = |path: &ModulePath| layers.iter().position(|layer| Some(layer) == path.first());
    let is_higher = |path: &&ModulePath| depth(path).zip(depth(&file.module)).is_some_and(|(used, own)| used < own);
    file.own
        .iter()
        .filter(is_higher)
        .map(|path| format!("{} uses {}", file.module.join("::"), path.join("::")))
        .collect()
}

#[test]
fn no_layer_uses_a_higher_one() {
    let layers = layers(SERVER);
    let found = Vec::from_iter(files(SERVER).iter().flat_map(|file| upward_uses(&layers, file)));
    assert!(found.is_empty(), "{found:#?}");
    let planted = Paths::read(vec!["base".into()], "use crate::{http::{self}}; fn f() { super::teaching::g() }");
    assert_eq!(upward_uses(&layers, &planted).len(), 2);
}

#[test]
fn the_parts_of_a_layer_form_no_circle() {
    let files = files(SERVER);
    let parts = files.iter().filter_map(|file| Some((file.module.get(..2)?, BTreeSet::new())));
    let mut uses = BTreeMap::from_iter(parts);
    for file in files.iter().filter(|file| file.module.len() > 1) {
        let used = file.own.iter().filter_map(|path| path.get(..2)).filter(|part| *part != &file.module[..2]);
        uses.get_mut(&file.module[..2]).unwrap().extend(used);
    }
    while let Some((&lowest, _)) = uses.iter().find(|(_, used)| !used.iter().any(|part| uses.contains_key(part))) {
        uses.remove(lowest);
    }
    assert!(uses.is_empty(), "these are in a circle, or above one: {:?}", uses.keys());
}

#[test]
fn only_the_fronts_know_the_pages_and_they_hold_no_query() {
    for Paths { module, crates, .. } in files(SERVER) {
        let (place, is_http) = (module.join("::"), module[0] == "http");
        assert!(is_http || !crates.contains("ardoise_admin_ui"), "{place} uses the pages' crate");
        if is_http || module[0] == "cli" {
            let file = format!("{SERVER}/{}", module.join("/"));
            let source =
                fs::read_to_string(format!("{file}.rs")).or_else(|_| fs::read_to_string(format!("{file}/mod.rs")));
            assert!(!source.unwrap().contains("sqlx::query"), "{place} holds a query");
        }
    }
}

/// What a file of the engine may not use. A name that `lib.rs` re-exports counts where it is defined.
fn forbidden_in_engine(mut file: Paths) -> Vec<String> {
    let exported = Paths::read(Vec::new(), &fs::read_to_string(format!("{ENGINE}/lib.rs")).unwrap()).own;
    let defined = |path: ModulePath| exported.iter().find(|own| own.last() == path.first()).cloned().unwrap_or(path);
    file.own = file.own.into_iter().map(defined).collect();
    let mut layers = layers(ENGINE);
    // With its own language put last among the four, the others count as higher.
    if let Some(own) = layers.iter().position(|layer| *layer == file.module[0] && LANGUAGES.contains(&&**layer)) {
        let last = layers.iter().rposition(|layer| LANGUAGES.contains(&&**layer)).unwrap();
        layers.swap(own, last);
    }
    upward_uses(&layers, &file)
}

#[test]
fn no_layer_of_the_engine_uses_a_higher_one_and_no_language_another() {
    let (files, layers) = (files(ENGINE), layers(ENGINE));
    assert!(files.iter().all(|file| file.module[0] == "lib" || layers.contains(&file.module[0])));
    let found = Vec::from_iter(files.into_iter().flat_map(forbidden_in_engine));
    assert!(found.is_empty(), "{found:#?}");
    for (layer, planted) in [
        ("runtime", "use crate::opus::Opus;"),
        ("wims", "fn f() { crate::oef::list() }"),
        ("wims", "use crate::opus;"),
        ("opus", "use super::wims::machine;"),
        ("host", "use crate::Request;"),
        ("text", "use crate::host::Source;"),
    ] {
        assert_eq!(forbidden_in_engine(Paths::read(vec![layer.into()], planted)).len(), 1, "{layer}: {planted}");
    }
}
