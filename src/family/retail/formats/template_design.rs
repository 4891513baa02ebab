//! The data of CSPLib's problem 2, template design: MiniZinc's `.dzn` and Essence's `.param`.
//!
//! Both give the slots of a template, the numbers of templates and of variations, and the demand for each variation.

use std::collections::BTreeMap;

use regex_lite::Regex;

use super::order::{Token, single_order};
use crate::io::numbers::Count;
use crate::io::text::shortened;
use crate::schema::WireInstance;

type Parsed<T> = Result<T, String>;

/// What a format calls the problem's four parameters.
struct Names {
    slots: &'static str,
    templates: &'static str,
    variations: &'static str,
    demand: &'static str,
}

const DZN: Names = Names { slots: "S", templates: "t", variations: "n", demand: "d" };
const ESSENCE: Names =
    Names { slots: "n_slots", templates: "n_templates", variations: "n_variations", demand: "demand" };

/// The tokens that are assigned to a name. There is at least one.
struct Assignment<'a> {
    name: Token<'a>,
    value: &'a [Token<'a>],
}

/// Parses assignments such as `S = 9;` and `d = [250, 255];`.
pub(super) fn parse_dzn(text: &str) -> Parsed<WireInstance> {
    let tokens = tokens(text, r"%[^\r\n]*|(?s:/\*.*?\*/)");
    let statements = tokens.split(|token| token.text == ";");
    instance_of(&assignments(statements, "=")?, &DZN, demand_in_list)
}

/// Parses statements such as `letting n_slots be 9` and `letting demand be function (1 --> 250, 2 --> 255)`.
pub(super) fn parse_essence(text: &str) -> Parsed<WireInstance> {
    let tokens = tokens(text, r"\$[^\r\n]*|language [^\r\n]*");
    let statements = tokens.split(|token| token.text == "letting");
    instance_of(&assignments(statements, "be")?, &ESSENCE, demand_in_function)
}

/// Splits the text into words, arrows and single marks. What matches the pattern `comments` is left out.
fn tokens<'a>(text: &'a str, comments: &str) -> Vec<Token<'a>> {
    let pattern = Regex::new(&format!(r"(?P<comment>{comments})|-->|-?[\w.]+|\S")).expect("the pattern is valid");
    let mut tokens = Vec::new();
    let mut line = 1;
    let mut counted_up_to = 0;
    for found in pattern.captures_iter(text).filter(|found| found.name("comment").is_none()) {
        let word = found.get(0).expect("a match has a whole");
        let passed = &text[counted_up_to..word.start()];
        // A line may end with either mark, or with both.
        line += passed.matches('\n').count().max(passed.matches('\r').count());
        counted_up_to = word.start();
        tokens.push(Token { text: word.as_str(), line });
    }
    tokens
}

/// Parses statements that each have a name, the word `verb` and a value.
fn assignments<'a>(statements: impl Iterator<Item = &'a [Token<'a>]>, verb: &str) -> Parsed<Vec<Assignment<'a>>> {
    let mut assignments = Vec::new();
    for statement in statements {
        match statement {
            [] => {}
            [name, word, value @ ..] if word.text == verb && !value.is_empty() => {
                if let Some(pair) = value.windows(2).find(|pair| pair[1].text == verb) {
                    return Err(pair[0].unexpected(&format!("the end of `{}`", shortened(name.text, 40))));
                }
                assignments.push(Assignment { name: *name, value });
            }
            [first, ..] => return Err(first.unexpected(&format!("`NAME {verb} VALUE`"))),
        }
    }
    Ok(assignments)
}

fn instance_of(
    assignments: &[Assignment<'_>],
    names: &Names,
    parse_demand: fn(&[Token<'_>]) -> Parsed<Vec<Count>>,
) -> Parsed<WireInstance> {
    let known = [names.slots, names.templates, names.variations, names.demand];
    let mut values = BTreeMap::new();
    for Assignment { name, value } in assignments {
        if !known.contains(&name.text) {
            return Err(format!(
                "line {}: {:?} is not among {}, the parameters of CSPLib's template design problem",
                name.line,
                shortened(name.text, 40),
                known.join(", ")
            ));
        }
        if values.insert(name.text, *value).is_some() {
            return Err(format!("line {}: `{}` is given twice", name.line, name.text));
        }
    }
    let value_of = |name: &str| values.get(name).copied().ok_or_else(|| format!("it lacks the parameter `{name}`"));
    let count_of = |name: &str| {
        let value = value_of(name)?;
        match value.get(1) {
            Some(extra) => Err(extra.unexpected(&format!("the end of `{name}`"))),
            None => value[0].count(&format!("a number for `{name}`")),
        }
    };

    let variations = count_of(names.variations)?.0 as usize;
    let demand = parse_demand(value_of(names.demand)?)?;
    if demand.len() != variations {
        return Err(format!("`{}` has {} entries for {variations} variations", names.demand, demand.len()));
    }
    Ok(single_order(&demand, count_of(names.slots)?, count_of(names.templates)?))
}

fn demand_in_list(value: &[Token<'_>]) -> Parsed<Vec<Count>> {
    let entries = match value {
        [open, entries @ .., close] if open.text == "[" && close.text == "]" => entries,
        _ => return Err(format!("line {}: the demand must be a list such as [250, 300]", value[0].line)),
    };
    let mut demand = Vec::new();
    for entry in entries.chunks(2) {
        demand.push(entry[0].count("a demand")?);
        require_comma(entry.get(1))?;
    }
    Ok(demand)
}

/// The variations may be listed in any order.
fn demand_in_function(value: &[Token<'_>]) -> Parsed<Vec<Count>> {
    let entries = match value {
        [word, open, entries @ .., close] if [word.text, open.text, close.text] == ["function", "(", ")"] => entries,
        _ => return Err(format!("line {}: the demand must be such as function (1 --> 250, 2 --> 300)", value[0].line)),
    };
    let mut demand = BTreeMap::new();
    for entry in entries.chunks(4) {
        let (variation, copies) = match entry {
            [variation, arrow, copies, ..] if arrow.text == "-->" => (variation.count("a variation")?, copies),
            _ => return Err(entry[0].unexpected("`VARIATION --> DEMAND`")),
        };
        if demand.insert(variation.0, copies.count("a demand")?).is_some() {
            return Err(format!("line {}: variation {} is given twice", copies.line, variation.0));
        }
        require_comma(entry.get(3))?;
    }
    if let Some(missing) = (1..=demand.len() as u32).find(|variation| !demand.contains_key(variation)) {
        return Err(format!("the demand lacks variation {missing}"));
    }
    Ok(demand.into_values().collect())
}

/// Fails unless what follows an entry of a list is a comma, or nothing.
fn require_comma(next: Option<&Token<'_>>) -> Parsed<()> {
    match next {
        Some(token) if token.text != "," => Err(token.unexpected("a comma")),
        _ => Ok(()),
    }
}
