//! The limits on all stores together, each as one constraint of MiniZinc under the name of its rule.

use super::file::{File, fitting};
use crate::chain::{Limit, Row};

pub(super) fn add_row(file: &mut File, row: &Row) -> Result<(), String> {
    let rule = rule_of(row.limit);
    let mut terms = Vec::new();
    for (array, row_terms) in [("units", &row.units), ("copies", &row.copies)] {
        for term in row_terms {
            let variable = format!("{array}[s, {}]", term.index + 1);
            terms.push(match fitting(&rule, term.coefficient)? {
                1 => variable,
                coefficient => format!("{coefficient} * {variable}"),
            });
        }
    }
    let sum = format!("sum(s in STORES)({})", terms.join(" + "));

    file.line(&format!("% {rule}"));
    let least = fitting(&rule, row.least)?;
    if row.allows_zero {
        file.line(&format!("constraint {sum} = 0 \\/ {sum} >= {least};"));
    } else if least > 0 {
        file.line(&format!("constraint {sum} >= {least};"));
    }
    if row.most < i64::MAX {
        file.line(&format!("constraint {sum} <= {};", fitting(&rule, row.most)?));
    }
    file.line("");
    Ok(())
}

/// Items and packs go by their numbers, so that no user's text gets into a comment.
fn rule_of(limit: Limit) -> String {
    match limit {
        Limit::Supply(item) => format!("the supply of item {}", item + 1),
        Limit::TotalUnits => "total_units".to_owned(),
        Limit::Budget => "the budget".to_owned(),
        Limit::Available(pack) => format!("the available cartons of pack {}", pack + 1),
        Limit::Reserve => "the stock beyond the reserve".to_owned(),
        Limit::MinOrder(pack) => format!("the min_order of pack {}", pack + 1),
        Limit::MinGroupUnits(item) => format!("the min_group_units of the group of item {}", item + 1),
    }
}
