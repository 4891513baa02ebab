//! Reads a crate's source as tokens, and finds which of its files import which.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// A module, or a path that is written in one, such as `["io", "json", "read"]`. The crate's root is empty.
pub type Name = Vec<String>;

pub struct File {
    pub path: PathBuf,
    /// Every path and lone name in the file, outside its unit tests.
    pub mentions: Vec<Name>,
}

pub struct Crate {
    pub files: BTreeMap<Name, File>,
}

impl Crate {
    /// The crate whose `lib.rs` is in this folder.
    pub fn read(folder: &Path) -> Self {
        let mut files = BTreeMap::new();
        read_module(&folder.join("lib.rs"), Name::new(), &mut files);
        Self { files }
    }

    /// The crate `prepack`.
    pub fn main() -> Self {
        Self::read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"))
    }

    /// The main crate, and each one under `engines`.
    pub fn all() -> Vec<Self> {
        let engines = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("engines")).unwrap();
        let engines = engines.map(|folder| Self::read(&folder.unwrap().path().join("src")));
        std::iter::once(Self::main()).chain(engines).collect()
    }

    /// The other modules of the crate that this one's paths lead to.
    pub fn imports(&self, module: &Name) -> BTreeSet<Name> {
        let paths = self.files[module].mentions.iter().filter(|path| path.len() > 1);
        paths.map(|path| self.follow(module, path)).filter(|other| other != module).collect()
    }

    /// The last module on a path that is written in the module `from`.
    fn follow(&self, from: &Name, path: &Name) -> Name {
        let mut reached = from.clone();
        for word in path {
            match word.as_str() {
                "crate" => reached.clear(),
                "super" => drop(reached.pop()),
                "self" => {}
                _ => {
                    reached.push(word.clone());
                    if !self.files.contains_key(&reached) {
                        reached.pop();
                        break;
                    }
                }
            }
        }
        reached
    }
}

/// Adds the module in the file at `path`, and all modules below it.
fn read_module(path: &Path, module: Name, files: &mut BTreeMap<Name, File>) {
    let tokens = without_tests(std::fs::read_to_string(path).unwrap().parse().unwrap());
    for child in declared_modules(&tokens) {
        let places = [format!("{child}.rs"), format!("{child}/mod.rs")].map(|place| path.with_file_name(place));
        if let Some(child_path) = places.iter().find(|place| place.exists()) {
            read_module(child_path, [module.clone(), vec![child]].concat(), files);
        }
    }
    let mut mentions = Vec::new();
    collect_paths(&tokens, &[], &mut mentions);
    files.insert(module, File { path: path.to_owned(), mentions });
}

/// The names that may be those of modules in files of their own: each in a `mod NAME;`, and each that stands first in an
/// entry of a macro call, since a macro may declare modules.
fn declared_modules(tokens: &[TokenTree]) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for window in tokens.windows(3) {
        match window {
            [keyword, name, end] if keyword.to_string() == "mod" && end.to_string() == ";" => {
                names.insert(name.to_string());
            }
            [TokenTree::Ident(_), TokenTree::Punct(mark), TokenTree::Group(entries)] if mark.as_char() == '!' => {
                let words = entries.stream().into_iter().filter(|token| matches!(token, TokenTree::Ident(_)));
                names.extend(words.map(|word| word.to_string()).filter(|word| word != "mod" && word != "lib"));
            }
            _ => {}
        }
    }
    names
}

/// The file's top-level tokens, less each item that is marked `#[cfg(test)]`.
fn without_tests(stream: TokenStream) -> Vec<TokenTree> {
    let mut kept = Vec::new();
    let mut tokens = stream.into_iter();
    while let Some(token) = tokens.next() {
        if token.to_string().replace(' ', "") == "[cfg(test)]" {
            tokens.find(|token| token.to_string().ends_with([';', '}']));
        } else {
            kept.push(token);
        }
    }
    kept
}

/// Adds every path among the tokens to those `found`. `prefix` is what stands before the braces of a `use`.
fn collect_paths(tokens: &[TokenTree], prefix: &[String], found: &mut Vec<Name>) {
    let mut path = Name::new();
    let mut colons = 0;
    for token in tokens {
        let continues_path = colons == 2;
        match token {
            TokenTree::Punct(mark) if mark.as_char() == ':' => {
                colons += 1;
                continue;
            }
            TokenTree::Ident(word) if continues_path => path.push(word.to_string()),
            TokenTree::Ident(word) => found.push(std::mem::replace(&mut path, [prefix, &[word.to_string()]].concat())),
            TokenTree::Group(group) => {
                let is_import_list = continues_path && group.delimiter() == Delimiter::Brace;
                let inner_prefix = if is_import_list { std::mem::take(&mut path) } else { Name::new() };
                collect_paths(&group.stream().into_iter().collect::<Vec<_>>(), &inner_prefix, found);
            }
            _ => found.push(std::mem::take(&mut path)),
        }
        colons = 0;
    }
    found.push(path);
}
