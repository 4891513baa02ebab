//! The types of options' values.
//!
//! A value has two forms: JSON, as a request and a settings file hold it, and text, as a flag takes it.
//! [`OptionKind::read`] turns either into the JSON, and [`OptionKind::spell`] turns the JSON back into text.

use serde::Serialize;
use serde_json::{Value, json};

use super::parse::{self, Parsed, text_of};
use crate::io::numbers::Real;

/// What an option's value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "type", content = "values", rename_all = "snake_case")]
#[non_exhaustive]
pub enum OptionKind {
    /// True or false. Its flag alone means true.
    Switch,
    /// True or false. Its flag needs one of them.
    YesOrNo,
    /// A whole number, with its least and its greatest allowed value.
    Whole(u64, u64),
    /// A cost or a quantity, with up to six decimal places.
    Amount,
    /// Any finite number.
    Number,
    /// A time in seconds.
    Seconds,
    /// A name.
    Text,
    /// Names, with commas between or as a JSON array.
    List,
    /// One of a few words. Each is listed with the label that a form shows for it.
    Choice(&'static [(&'static str, &'static str)]),
    /// Whole numbers and ranges of them, such as `4,6-12`.
    Sizes,
    /// Two ends, of which either may be left out, such as `900-1000`.
    Range,
    /// `poisson`, or `negative-binomial:SHAPE`.
    Distribution,
    /// A list of objects, as in an instance. It has no flag.
    Records,
    /// The path of a file.
    File,
    /// A part of a whole, as `0.3` or `30%`.
    Part,
}

impl OptionKind {
    /// Checks a flag's text or a settings file's value, and returns the JSON that a request keeps for it.
    pub(super) fn read(self, given: &Value) -> Parsed<Value> {
        let text = text_of(given);
        match (self, given) {
            (Self::Records, Value::String(_)) => crate::io::json::parse(&text),
            (Self::Records, _) => Ok(given.clone()),
            (Self::Range | Self::Distribution, Value::String(_)) if text.trim_start().starts_with('{') => {
                self.read(&crate::io::json::parse(&text)?)
            }
            (Self::Range | Self::Distribution, Value::Object(_)) => Ok(given.clone()),
            (_, Value::Object(_)) => Err("expected one value, not a table of them".to_owned()),
            (Self::Text, Value::Array(names)) => Ok(join_names(names, ",").into()),
            (Self::Text | Self::File, _) => Ok(text.into()),
            (Self::Switch | Self::YesOrNo, _) => Ok((parse::choice(&text, &["true", "false"])? == "true").into()),
            (Self::Whole(least, most), _) => parse::whole(&text, least, most).map(Value::from),
            (Self::Amount, _) => parse::amount(&text),
            (Self::Part, _) => parse::part(&text),
            (Self::Number, _) => parse::number(&text).map(|number| json!(Real(number))),
            (Self::Seconds, _) => parse::seconds(&text).map(|seconds| json!(Real(seconds))),
            (Self::List, _) => Ok(parse::list(&text).into()),
            (Self::Choice(choices), _) => {
                let words: Vec<&str> = choices.iter().map(|&(word, _label)| word).collect();
                parse::choice(&text, &words).map(Value::from)
            }
            (Self::Sizes, _) => parse::sizes(&text).map(Value::from),
            (Self::Range, _) => parse::range(&text),
            (Self::Distribution, _) => parse::distribution(&text),
        }
    }

    /// The text that [`read`](Self::read) turns into this value.
    pub(crate) fn spell(self, value: &Value) -> String {
        let field = |name: &str| value.get(name).map_or(String::new(), text_of);
        match (self, value) {
            (_, Value::Null) => "none".to_owned(),
            (Self::List, Value::Array(names)) => {
                // A name that holds a comma would be split when it is read, so such a list stays a JSON array.
                let joined = join_names(names, ", ");
                if Value::from(parse::list(&joined)) == *value { joined } else { value.to_string() }
            }
            (Self::Sizes, Value::Array(sizes)) => spell_sizes(sizes),
            (Self::Part, Value::Number(part)) => {
                let millionths = (part.as_f64().unwrap_or(0.0) * 1e6).round();
                format!("{}%", millionths / 1e4)
            }
            (Self::Range, _) if field("min") == field("max") => field("min"),
            (Self::Range, _) => format!("{}-{}", field("min"), field("max")),
            (Self::Distribution, _) if field("shape").is_empty() => field("distribution"),
            (Self::Distribution, _) => format!("{}:{}", field("distribution"), field("shape")),
            _ => text_of(value),
        }
    }
}

fn join_names(names: &[Value], separator: &str) -> String {
    names.iter().map(text_of).collect::<Vec<_>>().join(separator)
}

/// Lists pack sizes, with three or more in a row as a range: `4, 6-8`.
fn spell_sizes(sizes: &[Value]) -> String {
    let sizes: Vec<u64> = sizes.iter().filter_map(Value::as_u64).collect();
    let mut texts = Vec::new();
    for run in sizes.chunk_by(|size, next| size + 1 == *next) {
        match run {
            [first, _, .., last] => texts.push(format!("{first}-{last}")),
            _ => texts.extend(run.iter().map(u64::to_string)),
        }
    }
    texts.join(", ")
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::OptionKind::*;

    #[test]
    fn a_text_is_read_as_people_type_it_and_spelled_so_that_it_reads_the_same() {
        for (kind, typed, value, spelled) in [
            (Sizes, "[4, \"6-8\"]", json!([4, 6, 7, 8]), "4, 6-8"),
            (Range, "-1,200", json!({"max": 1200}), "-1200"),
            (Range, r#"{"min": 5, "max": 5}"#, json!({"min": 5, "max": 5}), "5"),
            (Whole(0, 9_999), "1,200", json!(1200), "1200"),
            (Amount, "0,5", json!(0.5), "0.5"),
            (Part, "0.07", json!(0.07), "7%"),
            (Part, "33,3 %", json!(0.333), "33.3%"),
            (List, r#"["a,b"]"#, json!(["a,b"]), r#"["a,b"]"#),
            (List, "a, b", json!(["a", "b"]), "a, b"),
            (
                Distribution,
                "negative-binomial:2.0",
                json!({"distribution": "negative-binomial", "shape": 2}),
                "negative-binomial:2",
            ),
        ] {
            assert_eq!(kind.read(&typed.into()).as_ref(), Ok(&value), "{typed}");
            assert_eq!((kind.spell(&value).as_str(), kind.read(&spelled.into())), (spelled, Ok(value)));
        }
        for (kind, typed) in
            [(Whole(0, 9_999), "1.200"), (Amount, "-1"), (Number, "NaN"), (Sizes, "8-6"), (Range, "-"), (Part, "30")]
        {
            assert!(kind.read(&typed.into()).is_err(), "{typed}");
        }
    }
}
