//! The shape that docs/architecture.md describes, checked on the source.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// A module, or a path written in one, such as `["io", "json", "read"]`.
type Name = Vec<String>;

struct File {
    path: PathBuf,
    /// Every path and lone name in it, outside its unit tests.
    mentions: Vec<Name>,
}

/// Each crate's files, by module.
fn crates() -> Vec<BTreeMap<Name, File>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let engines = std::fs::read_dir(root.join("engines")).unwrap().map(|entry| entry.unwrap().path());
    let read = |folder: PathBuf| {
        let mut files = BTreeMap::new();
        read_module(&folder.join("src/lib.rs"), Name::new(), &mut files);
        files
    };
    std::iter::once(root.to_owned()).chain(engines).map(read).collect()
}

fn read_module(path: &Path, module: Name, files: &mut BTreeMap<Name, File>) {
    let tokens = without_tests(std::fs::read_to_string(path).unwrap().parse().unwrap());
    for words in tokens.windows(3).map(|three| three.iter().map(ToString::to_string).collect::<Name>()) {
        if words[0] == "mod" && words[2] == ";" {
            let places = [format!("{}.rs", words[1]), format!("{}/mod.rs", words[1])];
            let child = places.iter().map(|place| path.with_file_name(place)).find(|path| path.exists()).unwrap();
            read_module(&child, [&module[..], &words[1..2]].concat(), files);
        }
    }
    let mut mentions = Vec::new();
    collect_paths(&tokens, &[], &mut mentions);
    files.insert(module, File { path: path.to_owned(), mentions });
}

fn without_tests(stream: TokenStream) -> Vec<TokenTree> {
    let (mut kept, mut tokens) = (Vec::new(), stream.into_iter());
    while let Some(token) = tokens.next() {
        if token.to_string().replace(' ', "") == "[cfg(test)]" {
            tokens.find(|token| token.to_string().ends_with([';', '}']));
        } else {
            kept.push(token);
        }
    }
    kept
}

/// `prefix` is what stands before the braces of a `use`.
fn collect_paths(tokens: &[TokenTree], prefix: &[String], found: &mut Vec<Name>) {
    let (mut path, mut colons) = (Name::new(), 0);
    for token in tokens {
        let continues = colons == 2;
        match token {
            TokenTree::Punct(mark) if mark.as_char() == ':' => {
                colons += 1;
                continue;
            }
            TokenTree::Ident(word) if continues => path.push(word.to_string()),
            TokenTree::Ident(word) => found.push(std::mem::replace(&mut path, [prefix, &[word.to_string()]].concat())),
            TokenTree::Group(group) => {
                let is_list = continues && group.delimiter() == Delimiter::Brace;
                let before = if is_list { std::mem::take(&mut path) } else { Name::new() };
                collect_paths(&group.stream().into_iter().collect::<Vec<_>>(), &before, found);
            }
            _ => found.push(std::mem::take(&mut path)),
        }
        colons = 0;
    }
    found.push(path);
}

/// The other files of its crate that a module's paths lead to.
fn imports(module: &Name, files: &BTreeMap<Name, File>) -> BTreeSet<Name> {
    let target = |path: &Name| {
        let mut reached = module.clone();
        for word in path {
            match word.as_str() {
                "crate" => reached.clear(),
                "super" => drop(reached.pop()),
                "self" => {}
                _ if files.contains_key(&[&reached[..], std::slice::from_ref(word)].concat()) => {
                    reached.push(word.clone())
                }
                _ => break,
            }
        }
        reached
    };
    files[module].mentions.iter().filter(|path| path.len() > 1).map(target).filter(|other| other != module).collect()
}

/// Each import from which other imports lead back to the file.
fn circular_imports(files: &BTreeMap<Name, File>) -> Vec<String> {
    let graph: BTreeMap<&Name, BTreeSet<Name>> = files.keys().map(|module| (module, imports(module, files))).collect();
    let leads_to = |from: &Name, goal: &Name| {
        let (mut open, mut seen) = (vec![from], BTreeSet::new());
        while let Some(module) = open.pop() {
            open.extend(graph[module].iter().filter(|&next| seen.insert(next)));
        }
        seen.contains(goal)
    };
    let edges = graph.iter().flat_map(|(&module, others)| others.iter().map(move |other| (module, other)));
    let describe =
        |(module, other): (&Name, &Name)| format!("{} -> {}", files[module].path.display(), other.join("::"));
    edges.filter(|(module, other)| leads_to(other, module)).map(describe).collect()
}

#[test]
fn no_file_imports_one_that_leads_back_to_it() {
    let circular: Vec<String> = crates().iter().flat_map(circular_imports).collect();
    assert!(circular.is_empty(), "{circular:#?}");
}

#[test]
fn the_check_finds_a_circle() {
    let folder = tempfile::tempdir().unwrap();
    let sources =
        [("lib", "mod a; mod b; mod c;"), ("a", "use crate::{b::{X, Y}};"), ("b", "fn f() { super::a::g() }")];
    for (name, text) in sources.into_iter().chain([("c", "use crate::a::Z;")]) {
        std::fs::write(folder.path().join(format!("{name}.rs")), text).unwrap();
    }
    let mut files = BTreeMap::new();
    read_module(&folder.path().join("lib.rs"), Name::new(), &mut files);
    assert_eq!(circular_imports(&files).len(), 2);
}

#[test]
fn each_layer_uses_only_those_below_it() {
    const LAYERS: [&str; 12] = [
        "error", "io", "report", "forecast", "schema", "request", "reader", "family", "planning", "research", "web",
        "cli",
    ];
    let (files, layer) =
        (crates().remove(0), |module: &Name| LAYERS.iter().position(|name| module[0] == *name).unwrap());
    for module in files.keys().filter(|module| !module.is_empty()) {
        for other in imports(module, &files) {
            assert!(layer(&other) <= layer(module), "{module:?} uses {other:?}");
            // These modules export the public API and nothing else.
            let is_public = other.len() == 1 && ["error", "planning", "research", "web"].contains(&other[0].as_str());
            assert!(
                !["cli", "web"].contains(&module[0].as_str()) || other[0] == module[0] || is_public,
                "{module:?} goes past the API to {other:?}"
            );
        }
    }
}

/// The files that mention any of these names or endings of paths.
fn users_of(names: &[&str]) -> Vec<String> {
    let uses = |path: &Name| {
        names.iter().any(|&name| {
            path.first().is_some_and(|first| first == name)
                || format!("::{}", path.join("::")).ends_with(&format!("::{name}"))
        })
    };
    let files = crates().into_iter().flat_map(BTreeMap::into_values).filter(|file| file.mentions.iter().any(uses));
    let relative = |file: File| file.path.strip_prefix(env!("CARGO_MANIFEST_DIR")).unwrap().display().to_string();
    files.map(|file| relative(file).replace('\\', "/")).collect()
}

#[test]
fn only_the_command_line_parses_arguments_prints_or_handles_signals() {
    let crates = ["clap", "clap_complete", "console", "ctrlc", "indicatif", "signal_hook"];
    let calls =
        ["env::args", "env::args_os", "io::stdout", "io::stderr", "process::exit", "println", "eprintln", "dbg"];
    let mut users = users_of(&[&crates[..], &calls].concat());
    assert!(users.contains(&"src/cli/mod.rs".to_owned()));
    users.retain(|path| !path.starts_with("src/cli/") && !path.starts_with("engines/platform/"));
    assert_eq!(users, [""; 0]);
}

#[test]
fn only_the_platform_crate_knows_the_operating_system() {
    let (inside, outside): (Vec<String>, _) = users_of(&["nix", "libc", "unix", "windows_sys", "target_os"])
        .into_iter()
        .partition(|path| path.starts_with("engines/platform/"));
    assert!(!inside.is_empty() && outside.is_empty(), "{outside:?}");
}
