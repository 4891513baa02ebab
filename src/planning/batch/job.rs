//! The jobs of a batch: one for each style, or for each file.

use std::path::PathBuf;

use super::names::{JobName, plan_files};
use crate::family::retail::Styles;
use crate::io::paths::stem;
use crate::planning::jobs::Distribution;

/// One instance to plan.
pub(super) struct Job<'a> {
    pub name: String,
    pub origin: Origin<'a>,
    /// The name of its plan's file, within the batch's folder.
    pub plan_file: String,
    /// Whether this process is to solve it. If not, it is another shard's, and its plan is only read.
    pub is_for_this_process: bool,
}

/// Where a job's instance comes from.
pub(super) enum Origin<'a> {
    File(PathBuf),
    Style { styles: &'a Styles, index: usize },
}

pub(super) fn of_styles<'a>(styles: &'a Styles, distribution: &Distribution) -> Vec<Job<'a>> {
    let names: Vec<JobName> = styles.names().into_iter().map(JobName::unique).collect();
    let origins = (0..names.len()).map(|index| Origin::Style { styles, index });
    jobs(&names, origins, distribution)
}

pub(super) fn of_files<'a>(files: Vec<PathBuf>, distribution: &Distribution) -> Vec<Job<'a>> {
    let name_of = |file: &PathBuf| JobName {
        shown: stem(file),
        key: file.file_name().unwrap_or_default().as_encoded_bytes().to_vec(),
    };
    let names: Vec<JobName> = files.iter().map(name_of).collect();
    jobs(&names, files.into_iter().map(Origin::File), distribution)
}

fn jobs<'a>(names: &[JobName], origins: impl Iterator<Item = Origin<'a>>, distribution: &Distribution) -> Vec<Job<'a>> {
    let plan_files = plan_files(names);
    let job = |(index, origin): (usize, Origin<'a>)| Job {
        name: names[index].shown.clone(),
        origin,
        plan_file: plan_files[index].clone(),
        is_for_this_process: distribution.owns(index),
    };
    origins.enumerate().map(job).collect()
}
