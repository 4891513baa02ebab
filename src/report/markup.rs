//! Tables as Markdown and LaTeX, with their text escaped.

use super::table::Table;
use crate::io::text::printable;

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
        '^' => "\\textasciicircum{}".to_owned(),
        // At the start of a row, `[` and `*` would be taken as arguments of the line break before it.
        '[' | '*' => format!("{{{c}}}"),
        _ => c.to_string(),
    };
    printable(text).chars().map(escape).collect()
}

impl Table {
    /// The header and then each row, with escaped cells joined by `separator`.
    fn lines(&self, escape: fn(&str) -> String, separator: &str) -> Vec<String> {
        let rows = self.rows.iter().map(|row| row.iter().map(ToString::to_string).collect());
        let join = |texts: Vec<String>| texts.iter().map(|text| escape(text)).collect::<Vec<_>>().join(separator);
        std::iter::once(self.headers.clone()).chain(rows).map(join).collect()
    }

    /// The mark for each column's alignment, one after another: `number` for a numeric column, and `text` for others.
    fn alignments(&self, text: &'static str, number: &'static str) -> String {
        (0..self.headers.len()).map(|column| if self.is_numeric(column) { number } else { text }).collect()
    }

    pub(crate) fn to_markdown(&self) -> String {
        let mut lines: Vec<String> =
            self.lines(markdown_text, " | ").iter().map(|line| format!("| {line} |\n")).collect();
        lines.insert(1, format!("|{}\n", self.alignments("---|", "--:|")));
        lines.concat()
    }

    pub(crate) fn to_latex(&self) -> String {
        let mut lines: Vec<String> =
            self.lines(latex_text, " & ").iter().map(|line| format!("{line} \\\\\n")).collect();
        lines.insert(1, "\\midrule\n\\endhead\n".to_owned());
        let columns = self.alignments("l", "r");
        let title = latex_text(&self.title);
        format!(
            "\\begin{{longtable}}{{{columns}}}\n\\caption{{{title}}} \\\\\n\\toprule\n{}\\bottomrule\n\\end{{longtable}}\n",
            lines.concat()
        )
    }
}
