//! Sets an option from its name and its value as text, for clients that get both from their user.

use std::fmt::Display;
use std::str::FromStr;

use prepack_race::nearest;
use prepack_retail::{Uncertainty, limits};

use super::kind::ProblemKind;
use super::options::ReadOptions;
use crate::error::{Error, Result};
use crate::io::sheet::{DateOrder, DecimalMark, Hidden};

type Parsed<T> = std::result::Result<T, String>;
type Setter = fn(&mut ReadOptions, &str) -> Parsed<()>;

/// An entry for each option whose field has its name, with the function that parses it.
macro_rules! setters {
    ($($($part:ident).* : $($name:ident),+ => $parse:expr;)+) => {
        &[$(setters!(@fields [$($part)*] $parse; $($name),+)),+]
    };
    (@fields [] $parse:expr; $($name:ident),+) => {
        &[$((stringify!($name), |options, text| $parse(text).map(|value| options.$name = value))),+]
    };
    (@fields [$part:ident] $parse:expr; $($name:ident),+) => {
        &[$((stringify!($name), |options, text| $parse(text).map(|value| options.$part.$name = value))),+]
    };
}

const SETTERS: &[&[(&str, Setter)]] = setters! {
    : settings, containers, item_list, stock, packs => value;
    : understock_cost, overstock_cost, overstock_limit, handling_cost, pack_type_cost, loose_cost, weight_limit => value;
    : max_pack_types, max_types_per_store, max_copies, width, height => |text| whole(text).map(Some);
    : mix_groups, ship_without_demand => |text| yes_or_no(text).map(Some);
    : centre_on_length => yes_or_no;
    : problem => |text| choice(text, ProblemKind::ALL.iter().map(|&kind| (kind.name(), kind)));
    : capacities => capacities;
    : uncertainty => uncertainty;
    sheet: sheet, style, store_column, style_column, colour_column, size_column, quantity_column, encoding => value;
    sheet: item_columns, ignore_columns => list;
    sheet: round => |text| whole(text).map(Some);
    sheet: sum_repeats, stores_across => yes_or_no;
    sheet: decimal => |text| choice(text, [("point", DecimalMark::Point), ("comma", DecimalMark::Comma)]);
    sheet: hidden => |text| choice(text, [("include", Hidden::Include), ("skip", Hidden::Skip)]);
    sheet: date_order => |text| choice(text, [("day-first", DateOrder::DayFirst), ("month-first", DateOrder::MonthFirst)]);
};

/// The fields of a settings file whose values may be given as JSON.
const STRUCTURED: [&str; 6] = ["items", "stores", "fixed_packs", "uncertainty", "total_units", "name"];

impl ReadOptions {
    /// Sets an option by its flag's name, such as `capacities`, to a value as the flag takes it, such as `4,6-8`.
    ///
    /// A list may be a JSON array. So may `items`, `stores` and `fixed_packs`, which are as in a settings file, and
    /// `uncertainty` and `total_units` may be JSON objects.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let name = name.replace('-', "_").replace("color", "colour");
        let setters = || SETTERS.iter().copied().flatten();
        let done = match setters().find(|setter| setter.0 == name) {
            _ if name == "name" => self.set_field(&name, Ok(value.into())),
            _ if STRUCTURED[..3].contains(&name.as_str())
                || (STRUCTURED.contains(&name.as_str()) && value.starts_with('{')) =>
            {
                self.set_field(&name, serde_json::from_str(value))
            }
            _ if name == "total_units" => window(value).map(|ends| [self.min_total_units, self.max_total_units] = ends),
            Some((_, set)) => set(self, value),
            None => {
                let hint = nearest(&name, setters().map(|setter| setter.0).chain(STRUCTURED)).unwrap_or_default();
                Err(format!("there is no such option; did you mean `{hint}`?"))
            }
        };
        done.map_err(|cause| Error::input(format!("{name}: {cause}")))
    }

    fn set_field(&mut self, name: &str, value: serde_json::Result<serde_json::Value>) -> Parsed<()> {
        self.structured.insert(name.to_owned(), value.map_err(|error| error.to_string())?);
        Ok(())
    }
}

fn value<T: FromStr<Err: Display>>(text: &str) -> Parsed<Option<T>> {
    text.parse().map(Some).map_err(|error: T::Err| error.to_string())
}

fn whole(text: &str) -> Parsed<u32> {
    let digits = text.trim().strip_suffix(".0").unwrap_or(text.trim());
    digits.parse().map_err(|_| format!("`{text}` is not a whole number from 0 to {}", u32::MAX))
}

fn yes_or_no(text: &str) -> Parsed<bool> {
    choice(text, [("true", true), ("false", false)]).map(|chosen| chosen == Some(true))
}

fn choice<T>(text: &str, choices: impl IntoIterator<Item = (&'static str, T)>) -> Parsed<Option<T>> {
    let (names, values): (Vec<&str>, Vec<T>) = choices.into_iter().unzip();
    let place = names.iter().position(|name| name.eq_ignore_ascii_case(text.trim()));
    Ok(values.into_iter().nth(place.ok_or_else(|| format!("`{text}` is not one of {}", names.join(", ")))?))
}

fn list(text: &str) -> Parsed<Vec<String>> {
    let entry = |value: serde_json::Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    Ok(match serde_json::from_str::<Vec<serde_json::Value>>(text) {
        Ok(values) => values.into_iter().map(entry).collect(),
        Err(_) => text.split(',').map(str::to_owned).collect(),
    })
}

/// From such as `4,6-12`.
fn capacities(text: &str) -> Parsed<Option<Vec<u32>>> {
    let mut sizes = Vec::new();
    for part in list(text)? {
        let (first, last) = part.split_once(['-', '–']).unwrap_or((&part, &part));
        match (whole(first), whole(last)) {
            (Ok(first), Ok(last)) if first == last || (first < last && last <= limits::PACK_SIZE) => {
                sizes.extend(first..=last)
            }
            _ => {
                return Err(format!(
                    "expected a whole number, or a rising range such as 6-12 up to {}",
                    limits::PACK_SIZE
                ));
            }
        }
    }
    Ok(Some(sizes))
}

/// From `900-1000`, `900-`, `-1000` or `1000`.
fn window(text: &str) -> Parsed<[Option<u64>; 2]> {
    let (least, most) = text.split_once(['-', '–']).unwrap_or((text, text));
    match [least, most].map(|end| Some(end).filter(|end| !end.trim().is_empty()).map(whole).transpose()) {
        [Ok(least), Ok(most)] if least.or(most).is_some() => Ok([least, most].map(|end| end.map(u64::from))),
        _ => Err("expected whole numbers as MIN-MAX, MIN-, -MAX, or one for both".to_owned()),
    }
}

fn uncertainty(text: &str) -> Parsed<Option<Uncertainty>> {
    match text.trim().split_once(':') {
        None if text.trim() == "poisson" => Ok(Some(Uncertainty::Poisson)),
        Some(("negative-binomial", shape)) => Ok(value(shape)?.map(Uncertainty::NegativeBinomial)),
        _ => Err("expected poisson, or negative-binomial:SHAPE".to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_read_as_flags_or_as_json() {
        let mut options = ReadOptions::default();
        for (name, value) in [
            ("capacities", "[4, \"6-8\"]"),
            ("total-units", "-90"),
            ("ignore_columns", r#"["a,b"]"#),
            ("uncertainty", "negative-binomial:2"),
        ] {
            options.set(name, value).unwrap();
        }
        assert_eq!(options.capacities, Some(vec![4, 6, 7, 8]));
        assert_eq!((options.min_total_units, options.max_total_units), (None, Some(90)));
        assert_eq!(options.sheet.ignore_columns, ["a,b"]);
        assert_eq!(options.uncertainty, Some(Uncertainty::NegativeBinomial(2.into())));
    }

    #[test]
    fn a_refusal_names_the_option() {
        let refusal = |name, value| ReadOptions::default().set(name, value).unwrap_err().to_string();
        assert!(refusal("capacity", "4").contains("did you mean `capacities`"));
        assert_eq!(refusal("understock_cost", "-1"), "understock_cost: -1 is negative");
    }
}
