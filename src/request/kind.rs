//! The types of options' values. Each value is kept as a settings file holds it, and has a text as a flag takes it.

use prepack_race::Decimal;
use prepack_retail::limits;
use serde::Serialize;
use serde_json::{Value, json};

use crate::io::numbers::{Amount, Real};
use crate::io::sheet::DecimalMark;

type Parsed<T> = Result<T, String>;

/// The longest time limit that is accepted, in seconds.
pub(crate) const LONGEST: f64 = 1e9;

/// What an option's value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "type", content = "values", rename_all = "snake_case")]
#[non_exhaustive]
pub enum OptionKind {
    /// True or false. Its flag alone means true.
    Switch,
    /// True or false. Its flag needs one of them.
    YesOrNo,
    /// A whole number, from the first of these to the second.
    Whole(u64, u64),
    /// A cost or a quantity, with up to six decimal places.
    Amount,
    /// Any finite number.
    Number,
    /// A time.
    Seconds,
    /// A name.
    Text,
    /// Names, with commas between or as a JSON array.
    List,
    /// One of these values, each of which has its words for a form.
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
    /// Reads a text, or a value of a settings file.
    pub(super) fn read(self, given: &Value) -> Parsed<Value> {
        let text = text_of(given);
        let text = text.as_str();
        match (self, given) {
            (Self::Records, Value::String(_)) => crate::io::json::parse(text),
            (Self::Range | Self::Distribution, Value::String(_)) if text.trim_start().starts_with('{') => {
                self.read(&crate::io::json::parse(text)?)
            }
            (Self::Records, _) | (Self::Range | Self::Distribution, Value::Object(_)) => Ok(given.clone()),
            (Self::Text, Value::Array(names)) => Ok(names.iter().map(text_of).collect::<Vec<_>>().join(",").into()),
            (_, Value::Object(_)) => Err("expected one value, not a table of them".to_owned()),
            (Self::Switch | Self::YesOrNo, _) => choice(text, &["true", "false"]).map(|word| (word == "true").into()),
            (Self::Whole(least, most), _) => whole(text, least, most).map(Value::from),
            (Self::Amount, _) => amount(text),
            (Self::Part, _) => part(text),
            (Self::Number, _) => number(text).map(|number| json!(Real(number))),
            (Self::Seconds, _) => match number(text) {
                Ok(seconds) if (0.0..=LONGEST).contains(&seconds) => Ok(json!(Real(seconds))),
                _ => Err(format!("expected seconds, from 0 to {LONGEST}")),
            },
            (Self::Text | Self::File, _) => Ok(text.into()),
            (Self::List, _) => Ok(list(text).into()),
            (Self::Choice(choices), _) => {
                choice(text, &choices.iter().map(|choice| choice.0).collect::<Vec<_>>()).map(Value::from)
            }
            (Self::Sizes, _) => sizes(text).map(Value::from),
            (Self::Range, _) => range(text),
            (Self::Distribution, _) => match text.trim().split_once(':') {
                None if text.trim() == "poisson" => Ok(json!({ "distribution": "poisson" })),
                Some((name @ "negative-binomial", shape)) => {
                    Ok(json!({ "distribution": name, "shape": amount(shape)? }))
                }
                _ => Err(
                    "expected poisson, or negative-binomial:SHAPE, where a smaller shape such as 2 means more scatter"
                        .to_owned(),
                ),
            },
        }
    }

    /// The text that reads as the value.
    pub(crate) fn spell(self, value: &Value) -> String {
        let end = |name: &str| value.get(name).map_or(String::new(), text_of);
        match (self, value) {
            (_, Value::Null) => "none".to_owned(),
            (Self::List, Value::Array(names)) => {
                let joined = names.iter().map(text_of).collect::<Vec<_>>().join(", ");
                if Value::from(list(&joined)) == *value { joined } else { value.to_string() }
            }
            (Self::Sizes, Value::Array(sizes)) => {
                let sizes: Vec<u64> = sizes.iter().filter_map(Value::as_u64).collect();
                let run = |run: &[u64]| match run {
                    [first, _, .., last] => format!("{first}-{last}"),
                    _ => run.iter().map(u64::to_string).collect::<Vec<_>>().join(", "),
                };
                sizes.chunk_by(|a, b| a + 1 == *b).map(run).collect::<Vec<_>>().join(", ")
            }
            (Self::Part, Value::Number(part)) => format!("{}%", (part.as_f64().unwrap_or(0.0) * 1e6).round() / 1e4),
            (Self::Range, _) if end("min") == end("max") => end("min"),
            (Self::Range, _) => format!("{}-{}", end("min"), end("max")),
            (Self::Distribution, _) if end("shape").is_empty() => end("distribution"),
            (Self::Distribution, _) => format!("{}:{}", end("distribution"), end("shape")),
            _ => text_of(value),
        }
    }
}

fn text_of(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// As people type it: 1,200 is twelve hundred, and 0,5 is a half.
fn number(text: &str) -> Parsed<f64> {
    let typed = || [DecimalMark::Point, DecimalMark::Comma].iter().find_map(|mark| mark.read(text.trim()));
    let number = text.trim().parse().ok().or_else(typed);
    number.filter(|number: &f64| number.is_finite()).ok_or_else(|| format!("`{text}` is not a number"))
}

fn amount(text: &str) -> Parsed<Value> {
    Decimal::try_from(number(text)?).map(|decimal| json!(Amount(decimal))).map_err(|error| error.to_string())
}

fn part(text: &str) -> Parsed<Value> {
    let (digits, whole) = text.trim().strip_suffix('%').map_or((text, 1.0), |digits| (digits, 100.0));
    let part = number(digits).ok().map(|number| number / whole).filter(|part| (0.0..=1.0).contains(part));
    let part = part.ok_or_else(|| format!("`{text}` is not a part from 0% to 100%, such as 30% or 0.3"))?;
    amount(&format!("{part:.6}"))
}

fn whole(text: &str, least: u64, most: u64) -> Parsed<u64> {
    // Beyond this a floating-point number may not be the one that was typed.
    let exact = |number: &f64| number.fract() == 0.0 && (0.0..9e15).contains(number);
    let whole = text.trim().parse().ok().or_else(|| number(text).ok().filter(exact).map(|number| number as u64));
    whole.filter(|whole| (least..=most).contains(whole)).ok_or_else(|| match most < u32::MAX.into() {
        true => format!("`{text}` is not a whole number from {least} to {most}"),
        false if whole.is_some_and(|whole| whole > most) => format!("`{text}` is past the limit of {most}"),
        false => format!("`{text}` is not a whole number of {least} or more"),
    })
}

fn choice(text: &str, names: &[&'static str]) -> Parsed<&'static str> {
    let found = names.iter().find(|name| name.eq_ignore_ascii_case(text.trim()));
    found.copied().ok_or_else(|| format!("`{text}` is not one of {}", names.join(", ")))
}

fn list(text: &str) -> Vec<String> {
    match serde_json::from_str::<Vec<Value>>(text) {
        Ok(values) => values.iter().map(text_of).collect(),
        Err(_) => text.split(',').map(str::trim).filter(|name| !name.is_empty()).map(str::to_owned).collect(),
    }
}

fn sizes(text: &str) -> Parsed<Vec<u64>> {
    let (mut sizes, largest) = (Vec::new(), u64::from(limits::PACK_SIZE));
    for part in list(text) {
        let (first, last) = part.split_once(['-', '–']).unwrap_or((&part, &part));
        match [first, last].map(|end| whole(end, 0, u32::MAX.into())) {
            [Ok(first), Ok(last)] if first == last || (first < last && last <= largest) => sizes.extend(first..=last),
            _ => {
                return Err(format!(
                    "expected a whole number, or a rising range such as 6-12 up to {largest}, with commas between several"
                ));
            }
        }
    }
    Ok(sizes)
}

/// From `900-1000`, `900-`, `-1000` or `1000`.
fn range(text: &str) -> Parsed<Value> {
    let (least, most) = text.split_once(['-', '–']).unwrap_or((text, text));
    let given = [("min", least), ("max", most)].into_iter().filter(|end| !end.1.trim().is_empty());
    let ends: Parsed<serde_json::Map<_, _>> =
        given.map(|(name, end)| Ok((name.to_owned(), whole(end, 0, u32::MAX.into())?.into()))).collect();
    let ends = ends.ok().filter(|ends| !ends.is_empty()).map(Value::Object);
    ends.ok_or_else(|| "expected whole numbers such as 900-1000, 900- or -1000, or one for both ends".to_owned())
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
