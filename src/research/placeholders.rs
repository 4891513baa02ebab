//! Fills in the placeholders, such as `{seed}`, in an outside solver's command.

use crate::error::{Error, Result};

/// The placeholders that a command may use. Each is a field of [`Values`].
const NAMES: [&str; 5] = ["instance", "original", "seconds", "seed", "threads"];

/// What the placeholders stand for in one run.
#[derive(Default)]
pub(super) struct Values {
    /// The path of the bench's copy of the instance, as JSON.
    pub instance: String,
    /// The path of the file that the user gave.
    pub original: String,
    pub seconds: String,
    pub seed: String,
    pub threads: String,
}

impl Values {
    fn get(&self, name: &str) -> Option<&str> {
        match name {
            "instance" => Some(&self.instance),
            "original" => Some(&self.original),
            "seconds" => Some(&self.seconds),
            "seed" => Some(&self.seed),
            "threads" => Some(&self.threads),
            _ => None,
        }
    }
}

/// A name in braces, and the text after the closing brace.
struct Braced<'a> {
    name: &'a str,
    after: &'a str,
}

/// The `{name}` that `text` begins with, if it does.
fn leading_name(text: &str) -> Option<Braced<'_>> {
    let (name, after) = text.strip_prefix('{')?.split_once('}')?;
    let is_word =
        name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c));
    is_word.then_some(Braced { name, after })
}

/// The `{{name}}` that `text` begins with, if it does.
fn leading_escaped_name(text: &str) -> Option<Braced<'_>> {
    let Braced { name, after } = leading_name(text.strip_prefix('{')?)?;
    Some(Braced { name, after: after.strip_prefix('}')? })
}

/// Replaces each placeholder with its value, and `{{name}}` with `{name}`. A shell's `${name}` is left as it is.
pub(super) fn expand(word: &str, values: &Values) -> Result<String> {
    let mut expanded = String::new();
    let mut rest = word;
    while let Some(brace) = rest.find('{') {
        let (before, from_brace) = rest.split_at(brace);
        expanded += before;
        if let Some(Braced { name, after }) = leading_escaped_name(from_brace) {
            expanded += &format!("{{{name}}}");
            rest = after;
            continue;
        }
        if let Some(Braced { name, after }) = leading_name(from_brace) {
            if let Some(value) = values.get(name) {
                expanded += value;
                rest = after;
                continue;
            }
            if !before.ends_with('$') {
                return Err(unknown_placeholder(name));
            }
        }
        expanded.push('{');
        rest = &from_brace[1..];
    }
    Ok(expanded + rest)
}

fn unknown_placeholder(name: &str) -> Error {
    let nearest = prepack_race::nearest(name, NAMES).unwrap_or_default();
    let known = NAMES.join("}, {");
    Error::input(format!(
        "unknown placeholder {{{name}}}; did you mean {{{nearest}}}? There are {{{known}}}; write {{{{{name}}}}} for the braces themselves"
    ))
}

/// Doubles the braces around every name, so that [`expand`] gives `text` back.
pub(super) fn escape(text: &str) -> String {
    let mut escaped = String::new();
    let mut rest = text;
    while let Some(character) = rest.chars().next() {
        if let Some(Braced { name, after }) = leading_name(rest) {
            escaped += &format!("{{{{{name}}}}}");
            rest = after;
        } else {
            escaped.push(character);
            rest = &rest[character.len_utf8()..];
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_names_in_braces_are_placeholders() {
        let values = Values { instance: "{seed}.json".into(), seed: "7".into(), ..Values::default() };
        let expanded = |word: &str| expand(word, &values).map_err(|error| error.to_string());
        assert_eq!(expanded("-s{seed}:{instance}").as_deref(), Ok("-s7:{seed}.json"));
        assert_eq!(expanded("{{print}}").as_deref(), Ok("{print}"));
        for word in ["${HOME}", r#"{"a":{"b":1}}"#, "{print $1}", "{}", "{", "x{2}", "é{é"] {
            assert_eq!(expanded(word).as_deref(), Ok(word));
        }
        for text in ["/a/{b}/{seed}", "{{b}}"] {
            assert_eq!(expanded(&escape(text)).as_deref(), Ok(text));
        }
        assert!(expanded("{second}").unwrap_err().starts_with("unknown placeholder {second}; did you mean {seconds}?"));
    }
}
