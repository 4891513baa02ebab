//! The library's messages without their flags, which mean nothing on a page.

use std::sync::LazyLock;

use regex_lite::{Captures, Regex};
use serde_json::{Value, json};

use crate::error::Error;

/// A quoted name, which is kept whatever it holds; or else a bracket, an option or a last clause that names a flag.
static FLAGS: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r#"("(?:[^"\\]|\\.)*")| \([^()"]*--[a-z][^()"]*\)| with --encoding [\w-]+|; [^;"()]*--[a-z].*"#;
    Regex::new(pattern).expect("the pattern is valid")
});

pub(super) fn plain(message: &str) -> String {
    FLAGS
        .replace_all(message, |found: &Captures<'_>| found.get(1).map_or("", |name| name.as_str()).to_owned())
        .into_owned()
}

pub(super) fn problem(error: &Error) -> Value {
    json!({ "message": plain(&error.to_string()), "choices": error.choices() })
}

#[cfg(test)]
mod tests {
    #[test]
    fn flags_go_and_names_stay() {
        for (message, wanted) in [
            ("store \"A; --b (--c)\" is repeated; --sum-repeats adds them up", "store \"A; --b (--c)\" is repeated"),
            ("cell A2 (row 2); it was 1 (--decimal changes that), so", "cell A2 (row 2); it was 1, so"),
        ] {
            assert_eq!(super::plain(message), wanted);
        }
    }
}
