//! Runs the binary in a scratch folder.

#![allow(dead_code, reason = "each test program uses a part of it")]

pub mod samples;
pub mod tiny;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub struct Sandbox(TempDir);

pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { code: output.status.code().unwrap_or(-1), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.code, 0, "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.ok().stdout).unwrap()
    }

    #[track_caller]
    pub fn first_line(self) -> String {
        self.ok().stdout.lines().next().unwrap_or_default().to_owned()
    }

    /// Asserts the exit code, and that the message has each of the `phrases`.
    #[track_caller]
    pub fn fails(self, code: i32, phrases: &[&str]) -> Self {
        assert_eq!(self.code, code, "{}", self.stderr);
        for phrase in phrases {
            assert!(self.stderr.contains(phrase), "no `{phrase}` in: {}", self.stderr);
        }
        self
    }
}

impl Sandbox {
    /// A folder with a copy of every example instance.
    pub fn new() -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        for entry in std::fs::read_dir(root().join("instances")).unwrap().map(Result::unwrap) {
            if entry.path().is_file() {
                std::fs::copy(entry.path(), sandbox.0.path().join(entry.file_name())).unwrap();
            }
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names in a folder, in order; none if it is not there.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).into_iter().flatten().flatten();
        let mut names: Vec<String> = entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
        names.sort();
        names
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// Writes a changed copy of a JSON file.
    pub fn edit(&self, from: &str, to: &str, change: impl FnOnce(&mut Value)) {
        let mut value = self.json(from);
        change(&mut value);
        self.write(to, value.to_string());
    }

    /// Copies all that is in the folder `from` to the sandbox's folder `to`.
    pub fn copy_folder(&self, from: &Path, to: &str) {
        for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
            let name = format!("{to}/{}", entry.file_name().display());
            if entry.path().is_dir() {
                self.copy_folder(&entry.path(), &name);
            } else {
                self.write(&name, std::fs::read(entry.path()).unwrap());
            }
        }
    }

    /// Copies a file of the public data in.
    pub fn borrow(&self, shared_file: &str, name: &str) {
        self.write(name, std::fs::read(public_data().join(shared_file)).unwrap());
    }

    /// The binary, to be run in the sandbox with `arguments` that are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_prepack"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        Run::of(self.command(arguments).output().unwrap())
    }

    /// The plan of a repeatable run with this many million work units.
    #[track_caller]
    pub fn plan(&self, arguments: &str, work: f64) -> Value {
        self.run(&format!("{arguments} --json --threads 1 --work-limit {}", work * 1e6)).json()
    }
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn public_data() -> PathBuf {
    root().join("../shared")
}

/// Waits for something that must happen soon. The limit only keeps a broken build from hanging.
pub fn eventually<T>(mut probe: impl FnMut() -> Option<T>) -> T {
    for _ in 0..12_000 {
        match probe() {
            Some(found) => return found,
            None => std::thread::sleep(std::time::Duration::from_millis(10)),
        }
    }
    panic!("it never happened")
}
