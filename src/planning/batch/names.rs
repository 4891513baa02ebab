//! File names for plans, which stay in their folder and apart from each other.

use std::collections::HashMap;

use prepack_platform::files::is_reserved_name;

use crate::io::fingerprint::fingerprint;

/// In characters, of up to four bytes each.
const LONGEST: usize = 50;

/// A file name for each pair of a name and a key that no other pair has.
///
/// A plain name is kept. Any other gets a mark made from its key, after a `~`, which no plain name has.
pub(super) fn plan_files(names: &[(String, Vec<u8>)]) -> Vec<String> {
    let mut uses = HashMap::<String, usize>::new();
    names.iter().for_each(|(name, _)| *uses.entry(name.to_lowercase()).or_default() += 1);
    let file = |(name, key): &(String, Vec<u8>)| {
        let tame =
            |(at, c): (usize, char)| if c.is_alphanumeric() || (at > 0 && "-. +()&,".contains(c)) { c } else { '_' };
        let guard = is_reserved_name(name).then_some('_');
        let plain: String = guard.into_iter().chain(name.char_indices().take(LONGEST).map(tame)).collect();
        if plain == *name && !name.is_empty() && uses[&name.to_lowercase()] == 1 {
            format!("{plain}.plan.json")
        } else {
            format!("{plain}~{}.plan.json", fingerprint(&[key]))
        }
    };
    names.iter().map(file).collect()
}

/// The file beside a plan that holds the forecast that it is for.
pub(super) fn instance_file(plan_file: &str) -> String {
    format!("{}.forecast.json", plan_file.strip_suffix(".plan.json").unwrap_or(plan_file))
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]
        #[test]
        fn no_name_escapes_or_meets_another(names in prop::collection::hash_set("[aA./\\\\~_\0é-]{0,3}|\u{20000}{49,70}", 1..40)) {
            let pairs: Vec<(String, Vec<u8>)> = names.iter().map(|name| (name.clone(), name.clone().into_bytes())).collect();
            let files = super::plan_files(&pairs);
            prop_assert!(files.iter().all(|file| file.len() <= 255 && !file.starts_with(['.', '-']) && !file.contains(['/', '\\', '\0'])));
            prop_assert_eq!(files.iter().map(|file| file.to_lowercase()).collect::<HashSet<_>>().len(), names.len());
        }
    }
}
