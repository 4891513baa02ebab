//! The placeholders in a program's command, such as `{seed}`, and the parameters that it declares, such as
//! `{tabu=7:1..50}`.

use prepack_race::Parameter;

/// The placeholders that every command may use.
pub(super) const NAMES: [&str; 5] = ["instance", "original", "seconds", "seed", "threads"];

const PARAMETER_HELP: &str = "a parameter of its command";

/// A part of one word of a command.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Piece {
    Text(String),
    /// `{name}`, or a declaration such as `{name=a|b}`.
    Placeholder {
        name: String,
        /// What follows the `=`.
        declaration: Option<String>,
    },
}

impl Piece {
    /// The piece as it is written in a command.
    pub fn spelling(&self) -> String {
        match self {
            Piece::Text(text) => escape(text),
            Piece::Placeholder { name, declaration: None } => format!("{{{name}}}"),
            Piece::Placeholder { name, declaration: Some(declaration) } => format!("{{{name}={declaration}}}"),
        }
    }
}

/// A placeholder, and the text after its closing brace.
struct Braced<'a> {
    /// All that is between the braces.
    inside: &'a str,
    name: &'a str,
    declaration: Option<&'a str>,
    after: &'a str,
}

/// The placeholder that `text` begins with, if it does. Other text in braces, such as JSON or awk, is none.
fn leading_placeholder(text: &str) -> Option<Braced<'_>> {
    let (inside, after) = text.strip_prefix('{')?.split_once('}')?;
    let (name, declaration) = match inside.split_once('=') {
        Some((name, declaration)) => (name, Some(declaration)),
        None => (inside, None),
    };
    let has_only = |text: &str, marks: &str| text.chars().all(|c| c.is_alphanumeric() || marks.contains(c));
    let is_name = name.starts_with(char::is_alphabetic) && has_only(name, "_-");
    let is_domain = |text: &str| (text.contains("..") || text.contains('|')) && has_only(text, "_-+.:|");
    (is_name && declaration.is_none_or(is_domain)).then_some(Braced { inside, name, declaration, after })
}

/// The placeholder in double braces that `text` begins with, if it does.
fn leading_escape(text: &str) -> Option<Braced<'_>> {
    let braced = leading_placeholder(text.strip_prefix('{')?)?;
    Some(Braced { after: braced.after.strip_prefix('}')?, ..braced })
}

/// Splits a word at its placeholders. `{{name}}` is the text `{name}`, and a shell's `${name}` is text too.
pub(super) fn pieces(word: &str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut text = String::new();
    let mut rest = word;
    while let Some(brace) = rest.find('{') {
        let (before, from_brace) = rest.split_at(brace);
        text += before;
        if let Some(Braced { inside, after, .. }) = leading_escape(from_brace) {
            text += &format!("{{{inside}}}");
            rest = after;
        } else if let Some(Braced { inside, name, declaration, after }) = leading_placeholder(from_brace)
            && (!before.ends_with('$') || NAMES.contains(&inside))
        {
            pieces.push(Piece::Text(std::mem::take(&mut text)));
            pieces.push(Piece::Placeholder { name: name.to_owned(), declaration: declaration.map(str::to_owned) });
            rest = after;
        } else {
            text.push('{');
            rest = &from_brace[1..];
        }
    }
    pieces.push(Piece::Text(text + rest));
    pieces
}

/// Doubles the braces around all that looks like a placeholder, so that it stays text.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::new();
    let mut rest = text;
    while let Some(character) = rest.chars().next() {
        if let Some(Braced { inside, after, .. }) = leading_placeholder(rest) {
            escaped += &format!("{{{{{inside}}}}}");
            rest = after;
        } else {
            escaped.push(character);
            rest = &rest[character.len_utf8()..];
        }
    }
    escaped
}

/// The parameter of a `declaration`: `DEFAULT:LEAST..MOST`, or words between bars of which the first is the default.
pub(super) fn parameter(name: &str, declaration: &str) -> Result<Parameter, String> {
    if NAMES.contains(&name) || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
        return Err(format!("a parameter cannot be named `{name}`; choose another name of letters, digits and _"));
    }
    let parameter = if declaration.contains('|') { choice(name, declaration) } else { number(name, declaration) };
    parameter.ok_or_else(|| {
        format!(
            "{{{name}={declaration}}} declares no parameter; write a default within a range, as in \
             {{{name}=7:1..50}}, or choices, as in {{{name}=fast|slow}}"
        )
    })
}

fn choice(name: &str, declaration: &str) -> Option<Parameter> {
    let words: Vec<&str> = declaration.split('|').collect();
    (!words.contains(&"")).then(|| Parameter::choice(name, words[0], &words, PARAMETER_HELP))
}

/// A whole number if the default and both ends are written as such, and otherwise a real one.
fn number(name: &str, declaration: &str) -> Option<Parameter> {
    let (default, range) = declaration.split_once(':')?;
    let (least, most) = range.split_once("..")?;
    let texts = [default, least, most];
    if let [Ok(default), Ok(least), Ok(most)] = texts.map(str::parse::<u64>) {
        let is_sound = least < most && (least..=most).contains(&default);
        return is_sound.then(|| Parameter::integer(name, default, least..=most, PARAMETER_HELP));
    }
    let [Ok(default), Ok(least), Ok(most)] = texts.map(str::parse::<f64>) else { return None };
    let is_sound = least < most && (most - least).is_finite() && (least..=most).contains(&default);
    is_sound.then(|| Parameter::real(name, default, least..=most, PARAMETER_HELP))
}

#[cfg(test)]
mod tests {
    use prepack_race::Domain;

    use super::*;

    /// The word with each placeholder's name in angle brackets.
    fn marked(word: &str) -> String {
        let mark = |piece: Piece| match piece {
            Piece::Text(text) => text,
            Piece::Placeholder { name, .. } => format!("<{name}>"),
        };
        pieces(word).into_iter().map(mark).collect()
    }

    #[test]
    fn only_names_and_declarations_in_braces_are_placeholders() {
        assert_eq!(marked("-s{seed}:{instance}${seed}{a=1:0..2}{b=x|y}"), "-s<seed>:<instance>$<seed><a><b>");
        assert_eq!(marked("{{print}}"), "{print}");
        for word in ["${HOME}", r#"{"a":{"b":1}}"#, "{print $1}", "{}", "{", "x{2}", "é{é", "{x=1}", "{1..5}"] {
            assert_eq!(marked(word), word);
        }
        for text in ["/a/{b}/{seed}", "{{b}}", "{b=x|y}", "${HOME}"] {
            assert_eq!(marked(&escape(text)), text);
        }
    }

    #[test]
    fn a_declaration_gives_a_parameter_or_says_what_is_expected() {
        let declared = |text: &str| parameter("p", text).map(|parameter| (parameter.default, parameter.domain));
        assert_eq!(declared("7:1..50"), Ok(("7".into(), Domain::Integer(1..=50))));
        assert_eq!(declared("0.5:-1..1"), Ok(("0.5".into(), Domain::Real(-1.0..=1.0))));
        assert_eq!(declared("b|a"), Ok(("b".into(), Domain::Choice(vec!["b".into(), "a".into()]))));
        for text in ["1..50", "0:1..50", "1:1..1", "1:0..inf", "a|", "x:y..z"] {
            assert!(declared(text).unwrap_err().contains("{p=7:1..50}"), "{text}");
        }
        assert!(parameter("seed", "a|b").is_err());
    }
}
