//! Reads and writes the OPL data files of Olesen and Svensson, which are assignments such as `x = 5;` and `p = [1 2];`.
//!
//! The fields are `x` (height), `y` (width), `c` (weight limit), `n` (items), `p` (prices), `w` (weights) and `s`
//! (sides).

use std::collections::BTreeMap;

use prepack_race::Decimal;
use prepack_suitcase::{Definition, Item};

use super::wire::{WireInstance, WireItem};
use crate::io::numbers::{Amount, Count};
use crate::io::source::Source;

const SCALARS: [&str; 4] = ["x", "y", "c", "n"];
const LISTS: [&str; 3] = ["p", "w", "s"];

/// The mark with which old DOS programs end a file.
const END_OF_FILE: char = '\u{1a}';

/// A word or a single mark, with the line that it is on.
#[derive(Clone, Copy)]
struct Token<'a> {
    text: &'a str,
    line: usize,
}

struct Number {
    value: Decimal,
    line: usize,
}

/// What is assigned to one name. A scalar has exactly one number.
struct Field {
    numbers: Vec<Number>,
    line: usize,
}

/// Whether the file starts with a comment or an assignment, as OPL data does.
pub(crate) fn is_opl(source: &Source) -> bool {
    let visible = source.bytes.iter().take(400).filter(|byte| byte.is_ascii_graphic());
    let start: String = visible.take(2).map(|&byte| char::from(byte)).collect();
    let starts_with_comment = ["//", "/*"].contains(&start.as_str());
    let starts_with_assignment = start.strip_suffix('=').is_some_and(is_field_name);
    starts_with_assignment || (starts_with_comment && crate::io::paths::extension(&source.path) != "json")
}

fn is_field_name(name: &str) -> bool {
    SCALARS.contains(&name) || LISTS.contains(&name)
}

/// Splits the text into words and single marks, without comments and white space.
fn tokens(text: &str) -> Result<Vec<Token<'_>>, String> {
    let is_in_word = |character: char| character.is_alphanumeric() || "._+-".contains(character);
    let mut tokens = Vec::new();
    let mut rest = text;
    let mut line = 1;
    while let Some(first) = rest.chars().next() {
        let length = if rest.starts_with("//") {
            rest.find(['\n', '\r']).unwrap_or(rest.len())
        } else if let Some(comment) = rest.strip_prefix("/*") {
            comment.find("*/").ok_or_else(|| format!("line {line}: a comment is never closed"))? + "/**/".len()
        } else if rest.starts_with("\r\n") {
            2
        } else if is_in_word(first) {
            rest.find(|character| !is_in_word(character)).unwrap_or(rest.len())
        } else {
            first.len_utf8()
        };
        let (text, after) = rest.split_at(length);
        let is_comment = text.starts_with("//") || text.starts_with("/*");
        if !is_comment && !first.is_whitespace() && first != END_OF_FILE {
            tokens.push(Token { text, line });
        }
        // A line may end with either mark, or with both.
        line += text.matches('\n').count().max(text.matches('\r').count());
        rest = after;
    }
    Ok(tokens)
}

/// Parses every assignment, by the name of its field.
fn fields(text: &str) -> Result<BTreeMap<&str, Field>, String> {
    let tokens = tokens(text)?;
    let mut fields = BTreeMap::new();
    for statement in tokens.split(|token| token.text == ";").filter(|statement| !statement.is_empty()) {
        let Token { text: name, line } = statement[0];
        let values = assigned_tokens(statement).map_err(|cause| format!("line {line}: {cause}"))?;
        if let Some(earlier) = fields.insert(name, Field { numbers: numbers(name, values)?, line }) {
            return Err(format!("line {line}: `{name}` is repeated from line {}", earlier.line));
        }
    }
    Ok(fields)
}

/// Checks a statement's form, and returns the tokens after its `=`, without a list's brackets.
fn assigned_tokens<'s, 'a>(statement: &'s [Token<'a>]) -> Result<&'s [Token<'a>], String> {
    let texts: Vec<&str> = statement.iter().map(|token| token.text).collect();
    let name = texts[0];
    if SCALARS.contains(&name) {
        match texts.as_slice() {
            [_, "=", _] => Ok(&statement[2..]),
            _ => Err(format!("expected `{name} = NUMBER;`")),
        }
    } else if LISTS.contains(&name) {
        match texts.as_slice() {
            [_, "=", "[", inside @ .., "]"] if !inside.contains(&"=") => Ok(&statement[3..statement.len() - 1]),
            _ => Err(format!("expected `{name} = [NUMBERS];`")),
        }
    } else {
        Err(format!("unknown field `{name}`; the fields are x, y, c, n, p, w and s"))
    }
}

/// Parses the numbers of the field `name`, which may have commas between them.
fn numbers(name: &str, tokens: &[Token<'_>]) -> Result<Vec<Number>, String> {
    if let Some(pair) = tokens.windows(2).find(|pair| pair[0].text == "," && pair[1].text == ",") {
        return Err(format!("line {}: {name}: a number is missing between two commas", pair[1].line));
    }
    let mut numbers = Vec::new();
    for &Token { text, line } in tokens {
        // A lone comma separates nothing, so it is reported as a bad number.
        if text == "," && tokens.len() > 1 {
            continue;
        }
        let value = text.parse().map_err(|cause| format!("line {line}: {name}: {cause}"))?;
        numbers.push(Number { value, line });
    }
    Ok(numbers)
}

/// A number of the field `name` as a length, which must be whole and at least 1.
fn length(name: &str, &Number { value, line }: &Number) -> Result<Count, String> {
    match Count::of(value.to_f64()) {
        Ok(Count(0)) => Err(format!("line {line}: {name}: a length must be at least 1")),
        Ok(count) => Ok(count),
        Err(cause) => Err(format!("line {line}: {name}: {cause}")),
    }
}

/// Parses a data file. The three lists are required. The scalars may be absent, since options can give them.
pub(crate) fn parse(text: &str) -> Result<WireInstance, String> {
    let fields = fields(text)?;
    let scalar = |name: &str| fields.get(name).map(|field| &field.numbers[0]);
    let required = |name: &str| fields.get(name).ok_or_else(|| format!("missing field `{name}`"));
    let price_count = required("p")?.numbers.len();
    let item_count = scalar("n").map_or(price_count as f64, |number| number.value.to_f64());
    let list = |name: &str| {
        let Field { numbers, line } = required(name)?;
        if numbers.len() as f64 != item_count {
            return Err(format!("line {line}: `{name}` has {} entries for {item_count} items", numbers.len()));
        }
        Ok(numbers)
    };
    let height = scalar("x").map(|number| length("x", number)).transpose()?;
    let width = scalar("y").map(|number| length("y", number)).transpose()?;
    let weight_limit = scalar("c").map(|number| Amount(number.value));
    let prices = list("p")?;
    let weights = list("w")?;
    let sides = list("s")?;
    let mut items = Vec::new();
    for ((price, weight), side) in prices.iter().zip(weights).zip(sides) {
        let side = Some(length("s", side)?);
        items.push(WireItem { side, price: Amount(price.value), weight: Amount(weight.value), ..WireItem::default() });
    }
    Ok(WireInstance { height, width, weight_limit, items, ..WireInstance::default() })
}

/// Writes a data file. Fails unless every item is a single square.
pub(crate) fn write(definition: &Definition) -> Result<String, String> {
    if let Some(item) = definition.items.iter().find(|item| item.width != item.height || item.copies != 1) {
        return Err(format!("a .dat file holds single squares only, and {:?} is not one", item.name));
    }
    let list = |value: fn(&Item) -> String| definition.items.iter().map(value).collect::<Vec<_>>().join(" ");
    let prices = list(|item| item.price.to_string());
    let weights = list(|item| item.weight.to_string());
    let sides = list(|item| item.width.to_string());
    let Definition { height, width, weight_limit, items, .. } = definition;
    Ok(format!(
        "x = {height};\ny = {width};\nc = {weight_limit};\nn = {};\np = [{prices}];\nw = [{weights}];\ns = [{sides}];\n",
        items.len()
    ))
}
