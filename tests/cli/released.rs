//! Every release's commands, flags, engine parameters and settings keys still work.
//!
//! `tests/released` has the lists of release 0.1, and a folder with the lists of each later one. None is ever remade.

use std::path::{Path, PathBuf};

use prepack::planning::{Control, ProblemKind, Request, Source};

use crate::sandbox::{Sandbox, root};

/// The list of this name from each release that has one.
fn lists(name: &str) -> Vec<PathBuf> {
    let first_release = root().join("tests/released");
    let later_releases = std::fs::read_dir(&first_release).unwrap().map(|entry| entry.unwrap().path());
    let folders = std::iter::once(first_release).chain(later_releases);
    let lists: Vec<PathBuf> = folders.map(|folder| folder.join(name)).filter(|list| list.is_file()).collect();
    assert!(!lists.is_empty(), "no release has {name}");
    lists
}

fn read(list: &Path) -> String {
    std::fs::read_to_string(list).unwrap()
}

/// Each command of a `flags.txt` alone, and with each of its flags. A command's flags are on the indented lines below
/// it, with semicolons between them.
fn command_lines(list: &str) -> Vec<String> {
    let mut command_lines = Vec::new();
    let mut command = "";
    for line in list.lines().filter(|line| !line.starts_with('#')) {
        if let Some(flags) = line.strip_prefix("  ") {
            command_lines.extend(flags.split_terminator(';').map(|flag| format!("{command} {}", flag.trim())));
        } else {
            command = line;
            command_lines.push(command.to_owned());
        }
    }
    command_lines
}

#[test]
fn every_released_flag_is_still_taken() {
    let sandbox = Sandbox::new();
    let mut of_all_releases = Vec::new();
    for list in lists("flags.txt") {
        let of_release = command_lines(&read(&list));
        assert!(of_release.len() > 500, "{}: {}", list.display(), of_release.len());
        of_all_releases.extend(of_release);
    }
    of_all_releases.sort();
    of_all_releases.dedup();
    for command_line in of_all_releases {
        // The parser gets as far as the request for help only if it takes all that comes before.
        let run = sandbox.run(&format!("{command_line} --help"));
        assert_eq!(run.code, 0, "{command_line}: {}", run.stderr);
    }
    sandbox.run("race --no-such-flag --help").fails(2, &["--no-such-flag"]);
    sandbox.run("race --threads many --help").fails(2, &["many"]);
}

/// A line of an `engines.txt` has a family, one of its engines, and any number of that engine's parameters.
#[test]
fn every_released_engine_has_its_parameters() {
    for list in lists("engines.txt") {
        for line in read(&list).lines() {
            let words: Vec<&str> = line.split(' ').collect();
            let [family, engine, parameters @ ..] = words.as_slice() else { panic!("{line}") };
            let kind = ProblemKind::ALL.iter().find(|kind| kind.name() == *family).expect(line);
            let engines = Control::new().engines(*kind);
            let engine = engines.iter().find(|known| known.name == *engine).expect(line);
            assert!(parameters.iter().all(|name| engine.parameters.iter().any(|known| known.name == *name)), "{line}");
        }
    }
}

#[test]
fn every_released_settings_key_still_sets_its_option() {
    for list in lists("settings.toml") {
        // A request in memory does not open the files that the settings name.
        let mut request = Request::in_memory();
        request.attach("settings", Source::open(&list).unwrap()).unwrap();

        let mut keys: toml::Table = toml::from_str(&read(&list)).unwrap();
        keys.remove("version");
        let reading_by_file = keys.remove("read").unwrap();
        let mut options: Vec<String> = keys.keys().cloned().collect();
        for (file, reading) in reading_by_file.as_table().unwrap() {
            options.extend(reading.as_table().unwrap().keys().map(|key| format!("{file}.{key}")));
        }
        for option in options {
            assert!(request.get(&option).is_some(), "{}: {option}", list.display());
        }
    }
}
