//! No file, and no folder, imports one that leads back to it.

use std::collections::{BTreeMap, BTreeSet};

use crate::source::{Crate, Name};

/// For each file or folder, those that it imports.
type Graph = BTreeMap<Name, BTreeSet<Name>>;

fn graph_of_files(source: &Crate) -> Graph {
    source.files.keys().map(|module| (module.clone(), source.imports(module))).collect()
}

/// The imports between siblings, where a folder stands for everything in it.
///
/// An import of `a::c::d` in `a::b::e` counts as one of `a::c` in `a::b`. One between a folder's `mod.rs` and a file in
/// that folder has no siblings, and is left to the graph of files.
fn graph_of_siblings(source: &Crate) -> Graph {
    let mut graph = Graph::new();
    for (module, imports) in graph_of_files(source) {
        for imported in imports {
            let shared = module.iter().zip(&imported).take_while(|(a, b)| a == b).count();
            if shared < module.len() && shared < imported.len() {
                graph.entry(module[..=shared].to_vec()).or_default().insert(imported[..=shared].to_vec());
            }
        }
    }
    graph
}

fn leads_to(graph: &Graph, start: &Name, goal: &Name) -> bool {
    let mut open = vec![start];
    let mut seen = BTreeSet::new();
    while let Some(module) = open.pop() {
        open.extend(graph.get(module).into_iter().flatten().filter(|&next| seen.insert(next)));
    }
    seen.contains(goal)
}

/// Each import from which other imports lead back, as "a::b -> a::c".
fn circular_imports(graph: &Graph) -> Vec<String> {
    let mut circular = Vec::new();
    for (module, imports) in graph {
        for imported in imports.iter().filter(|imported| leads_to(graph, imported, module)) {
            circular.push(format!("{} -> {}", module.join("::"), imported.join("::")));
        }
    }
    circular
}

#[test]
fn no_file_imports_one_that_leads_back_to_it() {
    for source in Crate::all() {
        assert_eq!(circular_imports(&graph_of_files(&source)), [""; 0], "in {:?}", source.files[&Name::new()].path);
    }
}

#[test]
fn no_folder_imports_one_that_leads_back_to_it() {
    for source in Crate::all() {
        assert_eq!(circular_imports(&graph_of_siblings(&source)), [""; 0], "in {:?}", source.files[&Name::new()].path);
    }
}

/// A crate of these files, each with its text.
fn crate_of(files: &[(&str, &str)]) -> Crate {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    Crate::read(folder.path())
}

#[test]
fn the_check_finds_a_circle_of_files() {
    let source = crate_of(&[
        ("lib.rs", "mod a; declare! { b } mod c;"),
        ("a.rs", "use crate::{b::{X, Y}};"),
        ("b.rs", "fn f() { super::a::g() }"),
        ("c.rs", "use crate::a::Z;"),
    ]);
    assert_eq!(circular_imports(&graph_of_files(&source)), ["a -> b", "b -> a"]);
}

#[test]
fn the_check_finds_a_circle_of_folders_whose_files_have_none() {
    let source = crate_of(&[
        ("lib.rs", "mod a; mod b;"),
        ("a/mod.rs", "mod high; mod low;"),
        ("a/high.rs", "use crate::b::middle::X;"),
        ("a/low.rs", ""),
        ("b/mod.rs", "mod middle;"),
        ("b/middle.rs", "use crate::a::low::Y;"),
    ]);
    assert_eq!(circular_imports(&graph_of_files(&source)), [""; 0]);
    assert_eq!(circular_imports(&graph_of_siblings(&source)), ["a -> b", "b -> a"]);
}
