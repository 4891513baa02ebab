//! File names for plans, which stay in their folder and apart from each other.

use std::collections::HashMap;

use prepack_platform::files::is_reserved_name;

use crate::io::fingerprint::fingerprint;

/// The most characters of a name that are kept. Each may take four bytes, and a file's name at most 255.
const LONGEST: usize = 50;

pub(super) struct JobName {
    /// What the user knows the job as. `a.csv` and `a.json` are both shown as `a`.
    pub shown: String,
    /// What tells the job from every other.
    pub key: Vec<u8>,
}

impl JobName {
    /// A name that no other job has, such as a style's.
    pub fn unique(name: &str) -> Self {
        Self { shown: name.to_owned(), key: name.into() }
    }
}

/// The name of each job's plan file.
///
/// A name is kept if it is safe, and no other is the same but for case. Any other is made safe, and gets its key's
/// fingerprint after a `~`, which no safe name has.
pub(super) fn plan_files(names: &[JobName]) -> Vec<String> {
    let mut uses = HashMap::<String, usize>::new();
    for name in names {
        *uses.entry(name.shown.to_lowercase()).or_default() += 1;
    }
    let plan_file = |name: &JobName| {
        let safe = made_safe(&name.shown);
        if safe == name.shown && !safe.is_empty() && uses[&name.shown.to_lowercase()] == 1 {
            format!("{safe}.plan.json")
        } else {
            format!("{safe}~{}.plan.json", fingerprint(&[&name.key]))
        }
    };
    names.iter().map(plan_file).collect()
}

/// The name cut short, with `_` for each character that could make it a path, a flag or a hidden file.
fn made_safe(name: &str) -> String {
    let mut safe = String::new();
    if is_reserved_name(name) {
        safe.push('_');
    }
    for (index, character) in name.chars().take(LONGEST).enumerate() {
        let is_allowed = character.is_alphanumeric() || (index > 0 && "-. +()&,".contains(character));
        safe.push(if is_allowed { character } else { '_' });
    }
    safe
}

/// The file beside a plan that holds the forecast that it is for.
pub(super) fn forecast_file(plan_file: &str) -> String {
    format!("{}.forecast.json", plan_file.strip_suffix(".plan.json").unwrap_or(plan_file))
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::{JobName, plan_files};

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]
        #[test]
        fn no_name_escapes_or_meets_another(names in prop::collection::hash_set("[aA./\\\\~_\0é-]{0,3}|\u{20000}{49,70}", 1..40)) {
            let job_names: Vec<JobName> = names.iter().map(|name| JobName::unique(name)).collect();
            let files = plan_files(&job_names);
            prop_assert!(files.iter().all(|file| file.len() <= 255 && !file.starts_with(['.', '-']) && !file.contains(['/', '\\', '\0'])));
            prop_assert_eq!(files.iter().map(|file| file.to_lowercase()).collect::<HashSet<_>>().len(), names.len());
        }
    }
}
