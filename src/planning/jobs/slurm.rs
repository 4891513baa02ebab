//! Submits a command to Slurm, as an array of shards and a merge.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use crate::error::{Error, Result};
use crate::io::output::{prepare_folder, write_file};
use crate::planning::control::Control;

/// sbatch refuses these beside `--threads-per-core`.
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

impl SlurmOptions {
    pub(crate) fn submit(&self, folder: &Path, cores_per_task: usize, control: &Control) -> Result<()> {
        if self.tasks == 0 || self.command.len() < 2 {
            return Err(Error::input("Slurm needs at least one task, and a program with a subcommand to run"));
        }
        // An absolute path cannot be taken for an option, and holds under --chdir.
        let folder = std::path::absolute(folder.join("slurm")).map_err(Error::failed)?;
        let gives = |option: &str| self.sbatch.iter().any(|word| word.starts_with(option));
        if folder.to_string_lossy().contains('\\') && !gives("--output") && !gives("-o") {
            return Err(Error::in_file(&folder, "Slurm cannot write logs to a path with a backslash"));
        }
        prepare_folder(&folder)?;

        // Slurm counts hardware threads as CPUs, and a run needs whole cores.
        let whole_cores = !THREAD_OPTIONS.into_iter().any(gives);
        let mut array = defaults(&folder, "shard", "%A_%a");
        array.extend([format!("--array=1-{}", self.tasks), format!("--cpus-per-task={cores_per_task}")]);
        array.extend(whole_cores.then(|| "--threads-per-core=1".to_owned()));
        array.extend(self.user_options(true));
        let shard = format!("--shard \"$SLURM_ARRAY_TASK_ID/{}\"", self.tasks);
        let (array, _) = self.sbatch(&folder.join("shard.sh"), &shard, &array, control)?;
        let (tasks, logs) = (self.tasks, folder.display());
        control.note(format!("Submitted array {array} of {tasks} shards; its logs are in {logs}"));

        // A dependency of the user's holds back the array, and so the merge too.
        let mut merge = [defaults(&folder, "merge", "%j"), self.user_options(false)].concat();
        merge.push(format!("--dependency=afterany:{array}"));
        merge.extend(self.wait.then(|| "--wait".to_owned()));
        match self.sbatch(&folder.join("merge.sh"), "--merge", &merge, control)? {
            (_, true) => Ok(()),
            (merge, false) => {
                Err(Error::failed(format!("the merge, job {merge}, found work missing or failed; see {logs}")))
            }
        }
    }

    /// Without `--quiet`, which would hide the job's id, and unless `for_array` without `--array` and its value.
    fn user_options(&self, for_array: bool) -> Vec<String> {
        let (mut kept, mut words) = (Vec::new(), self.sbatch.iter());
        while let Some(word) = words.next() {
            match word.as_str() {
                "--quiet" | "-Q" => {}
                "--array" | "-a" if !for_array => drop(words.next()),
                _ if !for_array && (word.starts_with("--array=") || word.starts_with("-a")) => {}
                _ => kept.push(word.clone()),
            }
        }
        kept
    }

    /// Returns the job's id, and whether sbatch succeeded, which with `--wait` means that the job did.
    fn sbatch(&self, script: &Path, part: &str, options: &[String], control: &Control) -> Result<(String, bool)> {
        let quoted = |words: &[OsString]| {
            shlex::bytes::try_join(words.iter().map(|word| word.as_encoded_bytes())).map_err(Error::input)
        };
        // At the end, after a `--`, the flag would be taken for a file.
        let (before, after) = (quoted(&self.command[..2])?, quoted(&self.command[2..])?);
        write_file(
            script,
            &[b"#!/bin/sh\nexec ", &before[..], b" ", part.as_bytes(), b" ", &after[..], b"\n"].concat(),
        )?;
        let output = Command::new("sbatch").arg("--parsable").args(options).arg(script).output();
        let output = output.map_err(|error| Error::failed(format!("sbatch could not be run: {error}")))?;
        String::from_utf8_lossy(&output.stderr).lines().for_each(|line| control.note(line));
        let id = String::from_utf8_lossy(&output.stdout).trim().split(';').next().unwrap_or_default().to_owned();
        if id.is_empty() { Err(Error::failed("sbatch refused the job")) } else { Ok((id, output.status.success())) }
    }
}

/// Of two options that clash sbatch takes the later, so these come first. `id` is the pattern that names the log.
fn defaults(folder: &Path, name: &str, id: &str) -> Vec<String> {
    let log = format!("--output={}/{name}-{id}.log", folder.to_string_lossy().replace('%', "%%"));
    let fixed = ["--requeue", "--open-mode=append", "--ntasks=1"].map(str::to_owned);
    [&fixed[..], &[format!("--job-name=prepack-{name}"), log]].concat()
}
