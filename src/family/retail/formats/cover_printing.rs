//! The files of David Romero's library for the cover printing problem.
//!
//! A file lists the number of covers, the covers on a plate, the demand for each cover, the cost of printing a sheet and
//! the cost of a plate.

use super::order::{Token, single_order};
use crate::io::numbers::Amount;
use crate::io::text::numbered_lines;
use crate::schema::WireInstance;

/// Any number of plates may be made, but no plan needs more than one for each cover. Excess costs only its sheets.
pub(super) fn parse(text: &str) -> Result<WireInstance, String> {
    let mut tokens = Vec::new();
    for (line, words) in numbered_lines(text) {
        tokens.extend(words.split_whitespace().map(|text| Token { text, line }));
    }
    let [covers, slots, demands @ .., sheet_cost, plate_cost] = &tokens[..] else {
        return Err(
            "a cover printing file has the numbers of covers and of slots, each demand, and two costs".to_owned()
        );
    };
    let covers = covers.count("the number of covers")?;
    if demands.len() != covers.0 as usize {
        return Err(format!(
            "it has {} demands for {} covers, if its last two numbers are the costs",
            demands.len(),
            covers.0
        ));
    }
    let demand = demands.iter().map(|token| token.count("a cover's demand")).collect::<Result<Vec<_>, _>>()?;
    Ok(WireInstance {
        overstock_cost: Some(Amount::default()),
        handling_cost: Some(sheet_cost.amount("the cost of a sheet")?),
        pack_type_cost: Some(plate_cost.amount("the cost of a plate")?),
        ..single_order(&demand, slots.count("the number of covers on a plate")?, covers)
    })
}
