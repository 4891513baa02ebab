//! An analysis as text for a terminal, which leaves the long tables of details to the reports.

use super::section::{Prominence, Section};
use super::warnings::Warning;
use crate::io::text::printable;

/// A table of details is shown if it has at most so many rows.
const SHORT_TABLE: usize = 12;
/// The rows that are shown of an abridged table.
const FIRST_ROWS: usize = 24;
/// Sentences are wrapped at this column, or at the terminal's width if that is less.
const WIDEST_LINE: usize = 120;

pub(super) fn text(method: &str, warnings: &[Warning], sections: &[Section], width: Option<u16>) -> String {
    let line_width = width.map_or(WIDEST_LINE, |width| WIDEST_LINE.min(width.into()));
    let mut text = printable(method) + "\n";
    for warning in warnings {
        text += &format!("{}\n", printable(&warning.to_string()));
    }
    let mut left_out = Vec::new();
    for section in sections {
        let Section { table, caption, prominence, .. } = section;
        let panels = match prominence {
            Prominence::Data => continue,
            Prominence::Detail if table.rows.len() > SHORT_TABLE => {
                left_out.push(table.title.as_str());
                continue;
            }
            Prominence::Abridged => vec![table.clone().first_rows(FIRST_ROWS)],
            Prominence::Main | Prominence::Detail => section.panels(width.map_or(usize::MAX, usize::from)),
        };
        for panel in panels {
            text += &format!("\n{}", panel.to_text(width));
        }
        let key = if table.bold.is_empty() { "" } else { " A star stands for bold." };
        text += &wrapped(&format!("{caption}{key}"), line_width);
    }
    if !left_out.is_empty() {
        let pointer = format!("A report also has the plots, and these tables: {}.", left_out.join("; "));
        text += &format!("\n{}", wrapped(&pointer, line_width));
    }
    text
}

/// The text in lines of at most `width` characters, but for longer words.
fn wrapped(text: &str, width: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in printable(text).split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < width => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join("\n") + "\n"
}
