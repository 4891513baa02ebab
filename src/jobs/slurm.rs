//! Submits the running command to Slurm.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::error::{Error, Result};
use crate::io::output::{say, write_file};

pub(super) fn submit(folder: &Path, tasks: u32, cores_per_task: usize, extra: &[String], wait: bool) -> Result<()> {
    let folder = folder.join("slurm");
    super::prepare_folder(&folder)?;
    let program = std::env::current_exe().map_err(Error::failed)?.into_os_string();
    let words: Vec<OsString> = std::iter::once(program).chain(std::env::args_os().skip(1)).collect();
    let command = shlex::bytes::try_join(words.iter().map(|word| word.as_bytes())).map_err(Error::failed)?;

    // Returns the job's id, and whether sbatch succeeded, which with --wait means that the job did.
    let sbatch = |name: &str, last_words: &str, options: &[String]| {
        let script = folder.join(format!("{name}.sh"));
        write_file(&script, &[b"#!/bin/sh\nexec ", &command[..], b" ", last_words.as_bytes(), b"\n"].concat())?;
        let log = format!("--output={}/{name}-%A_%a.log", folder.to_string_lossy().replace('%', "%%"));
        let mut sbatch = Command::new("sbatch");
        sbatch.args(["--parsable", "--requeue", "--open-mode=append", &format!("--job-name=prepack-{name}"), &log]);
        let output = sbatch.args(extra).args(options).arg(&script).stderr(Stdio::inherit()).output();
        let output = output.map_err(|error| Error::failed(format!("sbatch could not be run: {error}")))?;
        let id = String::from_utf8_lossy(&output.stdout).trim().split(';').next().unwrap_or_default().to_owned();
        if id.is_empty() { Err(Error::failed("sbatch refused the job")) } else { Ok((id, output.status.success())) }
    };
    let array_options = [format!("--array=1-{tasks}"), format!("--cpus-per-task={cores_per_task}")];
    let (array, _) = sbatch("shard", &format!("--shard \"$SLURM_ARRAY_TASK_ID/{tasks}\""), &array_options)?;
    say(format!("Submitted array {array} of {tasks} shards; its logs are in {}", folder.display()));
    let merge_options: Vec<String> =
        [format!("--dependency=afterany:{array}")].into_iter().chain(wait.then(|| "--wait".to_owned())).collect();
    match sbatch("merge", "--merge", &merge_options)? {
        (_, true) => Ok(()),
        (merge, false) => Err(Error::failed(format!(
            "the merge, job {merge}, found work missing or failed; see {}",
            folder.display()
        ))),
    }
}
