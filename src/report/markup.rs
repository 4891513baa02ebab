//! Tables as Markdown and LaTeX, with their text escaped.

use std::ops::Range;

use super::table::Table;
use crate::io::text::printable;

/// In LaTeX, a column with a text of more characters wraps.
const LONGEST_UNWRAPPED: usize = 50;

/// The text, escaped so that Markdown shows it as it is.
pub(crate) fn markdown_text(text: &str) -> String {
    let mut escaped = String::new();
    for character in printable(text).chars() {
        if "\\`*_[]<>|&~$".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

/// The text, escaped so that LaTeX shows it as it is.
pub(crate) fn latex_text(text: &str) -> String {
    let escape = |c: char| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '±' => "$\\pm$".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        // At the start of a row, `[` and `*` would be taken as arguments of the line break before it.
        '[' | '*' => format!("{{{c}}}"),
        _ => c.to_string(),
    };
    printable(text).chars().map(escape).collect()
}

impl Table {
    pub(crate) fn to_markdown(&self) -> String {
        let line = |texts: Vec<String>| format!("| {} |\n", texts.join(" | "));
        let mut text = line(self.headers.iter().map(|header| markdown_text(header)).collect());
        text.extend((0..self.headers.len()).map(|column| if self.is_numeric(column) { "|--:" } else { "|---" }));
        text += "|\n";
        for row in 0..self.rows.len() {
            text += &line(self.row_texts(row, markdown_text, |text| format!("**{text}**")));
        }
        text
    }

    /// A `tabular` environment with the header and some of the rows. It needs the package booktabs.
    pub(crate) fn to_latex(&self, rows: Range<usize>) -> String {
        let line = |texts: Vec<String>| format!("{} \\\\\n", texts.join(" & "));
        let columns: String = (0..self.headers.len()).map(|column| self.latex_column(column)).collect();
        let mut text = format!("\\begin{{tabular}}{{{columns}}}\n\\toprule\n");
        text += &line((0..self.headers.len()).map(|column| self.latex_header(column)).collect());
        let numeric_columns: Vec<usize> = (0..self.headers.len()).filter(|&column| self.is_numeric(column)).collect();
        for row in rows.clone() {
            if row == rows.start || row + self.totals == self.rows.len() {
                text += "\\midrule\n";
            }
            let mut texts = self.row_texts(row, latex_text, |text| format!("\\textbf{{{text}}}"));
            for &column in &numeric_columns {
                texts[column] = texts[column].replace('-', "$-$");
            }
            text += &line(texts);
        }
        text + "\\bottomrule\n\\end{tabular}"
    }

    /// A column's header, on two lines if it would otherwise widen the column.
    fn latex_header(&self, column: usize) -> String {
        let header = &self.headers[column];
        let widest_cell = self.rows.iter().map(|row| row[column].to_string().chars().count()).max().unwrap_or(0);
        let breaks = header.match_indices(' ').map(|(index, _)| (&header[..index], &header[index + 1..]));
        match breaks.min_by_key(|(upper, lower)| upper.len().max(lower.len())) {
            Some((upper, lower)) if header.chars().count() > widest_cell => {
                let side = if self.is_numeric(column) { 'r' } else { 'l' };
                let [upper, lower] = [upper, lower].map(latex_text);
                format!("\\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{upper}\\\\{lower}\\end{{tabular}}")
            }
            _ => latex_text(header),
        }
    }

    fn latex_column(&self, column: usize) -> &'static str {
        if self.is_numeric(column) {
            "r"
        } else if self.rows.iter().any(|row| row[column].to_string().chars().count() > LONGEST_UNWRAPPED) {
            "p{24em}"
        } else {
            "l"
        }
    }
}
