//! What one of a program's JSON objects says.

use prepack_race::Status;
use serde_json::Value;

use crate::family::interface::Exchanging;
use crate::io::json;
use crate::io::text::shortened;

/// The most characters of a program's reason for sitting out.
const LONGEST_REASON: usize = 500;

const NON_FINITE_NUMBERS: [&str; 3] = ["Infinity", "-Infinity", "NaN"];

pub(super) enum Offer<Plan> {
    Whole {
        plan: Plan,
        /// What the program says that the plan comes to, in the user's units.
        stated_objective: Option<f64>,
    },
    /// A plan whose allocation is still to be made.
    Packs(Plan),
}

pub(super) struct Message<Plan> {
    pub offer: Option<Offer<Plan>>,
    pub bound: Option<f64>,
    pub status: Option<Status>,
    /// Why the program sits the race out, if it does.
    pub skipped: Option<String>,
    pub asks_to_listen: bool,
}

impl<Plan> Message<Plan> {
    /// Reads the text of an object. It fails with the cause if that is meant as a plan and is none. Any other text that
    /// the protocol has no use for gives `None`, since it may be a line of a log.
    pub fn read<F: Exchanging<Plan = Plan>>(instance: &F, text: &[u8]) -> Result<Option<Self>, String> {
        let text = String::from_utf8_lossy(text);
        let object: Value = match parse(&text) {
            Ok(object) => object,
            Err(error) if text.contains(&format!("\"{}\":", F::PLAN_FIELD)) => {
                return Err(format!("malformed JSON: {error}"));
            }
            Err(_) => return Ok(None),
        };
        let status_word = object["status"].as_str().unwrap_or_default().to_lowercase();
        let reason = || shortened(object["reason"].as_str().unwrap_or("it gave no reason"), LONGEST_REASON);
        let mut message = Self {
            offer: None,
            bound: object["bound"].as_f64(),
            status: status_of(&status_word),
            skipped: (status_word == "skipped").then(reason),
            asks_to_listen: object["listen"] == true,
        };
        if !object[F::PLAN_FIELD].is_null() {
            message.offer = Some(offer_in(instance, object)?);
        }
        let says_something =
            message.offer.is_some() || message.claims() || message.skipped.is_some() || message.asks_to_listen;
        Ok(says_something.then_some(message))
    }

    pub fn claims(&self) -> bool {
        self.bound.is_some() || self.status.is_some()
    }
}

/// Reads JSON. It may hold the words that Python writes for numbers that are not finite, which are read as texts.
fn parse(text: &str) -> serde_json::Result<Value> {
    serde_json::from_str(text).or_else(|_| serde_json::from_str(&with_non_finite_numbers_quoted(text)))
}

fn with_non_finite_numbers_quoted(text: &str) -> String {
    let mut quoted = String::with_capacity(text.len());
    let mut is_in_string = false;
    let mut is_escaped = false;
    let mut rest = text;
    while let Some(character) = rest.chars().next() {
        if !is_in_string && let Some(word) = NON_FINITE_NUMBERS.iter().find(|&word| rest.starts_with(word)) {
            quoted += &format!("\"{word}\"");
            rest = &rest[word.len()..];
            continue;
        }
        if character == '"' && !is_escaped {
            is_in_string = !is_in_string;
        }
        is_escaped = character == '\\' && !is_escaped;
        quoted.push(character);
        rest = &rest[character.len_utf8()..];
    }
    quoted
}

fn status_of(word: &str) -> Option<Status> {
    match word {
        "optimal" => Some(Status::Optimal),
        "feasible" => Some(Status::Feasible),
        "infeasible" => Some(Status::Infeasible),
        "unknown" => Some(Status::Unknown),
        _ => None,
    }
}

fn offer_in<F: Exchanging>(instance: &F, mut object: Value) -> Result<Offer<F::Plan>, String> {
    let stated_objective = object["objective"].as_f64();
    F::check_spelling(&object)?;
    let lacks_allocation = F::add_empty_allocation(&mut object);
    let wire = json::from_value(object).map_err(|(field, cause)| format!("{field}: {cause}"))?;
    let plan = instance.plan_from_wire(wire);
    instance.check_packs_of(&plan).map_err(|fault| fault.to_string())?;
    Ok(if lacks_allocation { Offer::Packs(plan) } else { Offer::Whole { plan, stated_objective } })
}
