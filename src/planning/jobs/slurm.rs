//! Submits a command to Slurm, as an array of shards and a merge.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use crate::error::{Error, Result};
use crate::io::output::{prepare_folder, write_file};
use crate::planning::control::Control;

/// The options that sbatch refuses beside `--threads-per-core`.
const THREAD_OPTIONS: [&str; 4] = ["--hint", "--ntasks-per-core", "--extra-node-info", "-B"];

/// How to submit to Slurm.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SlurmOptions {
    /// The number of shards.
    pub tasks: u32,
    /// What each task runs: a `prepack` program, its subcommand and the arguments. `--shard K/N` or `--merge` is put
    /// after the subcommand.
    pub command: Vec<OsString>,
    /// Arguments for `sbatch`, which override the defaults.
    pub sbatch: Vec<String>,
    /// Returns only when the merge has ended.
    pub wait: bool,
}

/// A job that sbatch accepted.
struct Submitted {
    id: String,
    /// Whether sbatch exited with success. With `--wait` that means that the job did.
    has_succeeded: bool,
}

impl SlurmOptions {
    /// Submits the shards and their merge. Their scripts and logs go in `slurm`, within the `output` folder.
    pub(crate) fn submit(&self, output: &Path, cores_per_task: usize, control: &Control) -> Result<()> {
        if self.tasks == 0 || self.command.len() < 2 {
            return Err(Error::input("Slurm needs at least one task, and a program with a subcommand to run"));
        }
        // An absolute path cannot be taken for an option, and holds under --chdir.
        let folder = std::path::absolute(output.join("slurm")).map_err(Error::failed)?;
        if folder.to_string_lossy().contains('\\') && !self.user_gives("--output") && !self.user_gives("-o") {
            return Err(Error::in_file(&folder, "Slurm cannot write logs to a path with a backslash"));
        }
        prepare_folder(&folder)?;
        let logs = folder.display();

        let array = self.submit_shards(&folder, cores_per_task, control)?;
        control.note(format!("Submitted array {} of {} shards; its logs are in {logs}", array.id, self.tasks));

        let merge = self.submit_merge(&folder, &array.id, control)?;
        if !merge.has_succeeded {
            let id = merge.id;
            return Err(Error::failed(format!("the merge, job {id}, found work missing or failed; see {logs}")));
        }
        Ok(())
    }

    fn submit_shards(&self, folder: &Path, cores_per_task: usize, control: &Control) -> Result<Submitted> {
        let mut options = default_options(folder, "shard", "%A_%a");
        options.push(format!("--array=1-{}", self.tasks));
        options.push(format!("--cpus-per-task={cores_per_task}"));
        // Slurm counts hardware threads as CPUs, and a run needs whole cores.
        if !THREAD_OPTIONS.iter().any(|option| self.user_gives(option)) {
            options.push("--threads-per-core=1".to_owned());
        }
        options.extend(self.user_options());

        let script = folder.join("shard.sh");
        self.write_script(&script, &format!("--shard \"$SLURM_ARRAY_TASK_ID/{}\"", self.tasks))?;
        run_sbatch(&script, &options, control)
    }

    fn submit_merge(&self, folder: &Path, array_id: &str, control: &Control) -> Result<Submitted> {
        let mut options = default_options(folder, "merge", "%j");
        options.extend(self.user_options_without_array());
        // This overrides a dependency of the user's, which holds back the array, and so the merge too.
        options.push(format!("--dependency=afterany:{array_id}"));
        if self.wait {
            options.push("--wait".to_owned());
        }

        let script = folder.join("merge.sh");
        self.write_script(&script, "--merge")?;
        run_sbatch(&script, &options, control)
    }

    fn user_gives(&self, option: &str) -> bool {
        self.sbatch.iter().any(|word| word.starts_with(option))
    }

    /// The user's arguments for sbatch, less `--quiet`, which would hide the job's id.
    fn user_options(&self) -> impl Iterator<Item = String> {
        self.sbatch.iter().filter(|&word| word != "--quiet" && word != "-Q").cloned()
    }

    /// The user's arguments for the merge, which is one job, and so takes no `--array`.
    fn user_options_without_array(&self) -> Vec<String> {
        let mut kept = Vec::new();
        let mut words = self.user_options();
        while let Some(word) = words.next() {
            if word == "--array" || word == "-a" {
                // Its value is the next word.
                words.next();
            } else if !word.starts_with("--array=") && !word.starts_with("-a") {
                kept.push(word);
            }
        }
        kept
    }

    /// Writes a shell script that runs the command with one more `flag`.
    fn write_script(&self, script: &Path, flag: &str) -> Result<()> {
        let quoted = |words: &[OsString]| {
            shlex::bytes::try_join(words.iter().map(|word| word.as_encoded_bytes())).map_err(Error::input)
        };
        // The flag follows the subcommand. At the end, after a `--`, it would be taken for a file.
        let subcommand = quoted(&self.command[..2])?;
        let arguments = quoted(&self.command[2..])?;
        let text = [b"#!/bin/sh\nexec ", &subcommand[..], b" ", flag.as_bytes(), b" ", &arguments[..], b"\n"].concat();
        write_file(script, &text)
    }
}

/// Submits a script, and passes on what sbatch has to say as notes.
fn run_sbatch(script: &Path, options: &[String], control: &Control) -> Result<Submitted> {
    let output = Command::new("sbatch").arg("--parsable").args(options).arg(script).output();
    let output = output.map_err(|error| Error::failed(format!("sbatch could not be run: {error}")))?;
    for line in String::from_utf8_lossy(&output.stderr).lines() {
        control.note(line);
    }
    // With --parsable, sbatch prints ID or ID;CLUSTER.
    let id = String::from_utf8_lossy(&output.stdout).trim().split(';').next().unwrap_or_default().to_owned();
    if id.is_empty() {
        return Err(Error::failed("sbatch refused the job"));
    }
    Ok(Submitted { id, has_succeeded: output.status.success() })
}

/// The options that go before the user's, since of two that clash sbatch takes the later.
/// Slurm fills in the `id_pattern` to name each log.
fn default_options(folder: &Path, name: &str, id_pattern: &str) -> Vec<String> {
    let escaped_folder = folder.to_string_lossy().replace('%', "%%");
    vec![
        "--requeue".to_owned(),
        "--open-mode=append".to_owned(),
        "--ntasks=1".to_owned(),
        format!("--job-name=prepack-{name}"),
        format!("--output={escaped_folder}/{name}-{id_pattern}.log"),
    ]
}
