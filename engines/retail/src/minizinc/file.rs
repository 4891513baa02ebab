//! The text of a MiniZinc file: sections of the model, and assignments whose numbers all fit Gecode's integers.

use std::fmt::Display;

/// The largest integer that Gecode has.
pub(super) const LARGEST: i64 = i32::MAX as i64 - 1;

/// The sections of the model. Each begins with a line such as `%% weight`.
const SECTIONS: &str = include_str!("model.mzn");

#[derive(Default)]
pub(super) struct File {
    model: String,
    data: String,
}

impl File {
    /// Adds the section of `model.mzn` that has this name.
    pub fn section(&mut self, name: &str) {
        let mut lines = SECTIONS.lines().skip_while(|line| line.strip_prefix("%% ") != Some(name));
        lines.next().expect("the model has the section");
        for line in lines.take_while(|line| !line.starts_with("%% ")) {
            self.line(line);
        }
    }

    /// Adds a line to the model.
    pub fn line(&mut self, line: &str) {
        self.model += line;
        self.model.push('\n');
    }

    /// Assigns a value that is MiniZinc already.
    pub fn assign(&mut self, name: &str, value: impl Display) {
        self.data += &format!("{name} = {value};\n");
    }

    pub fn number(&mut self, name: &str, number: i64) -> Result<(), String> {
        self.assign(name, fitting(name, number)?);
        Ok(())
    }

    pub fn list(&mut self, name: &str, numbers: impl IntoIterator<Item = i64>) -> Result<(), String> {
        self.assign(name, format!("[{}]", joined(name, numbers)?));
        Ok(())
    }

    /// Assigns an array with these index `sets`. It has one of the `rows` for each value of all but the last set.
    pub fn table(&mut self, name: &str, sets: &[&str], rows: impl IntoIterator<Item = Vec<i64>>) -> Result<(), String> {
        let mut lines = Vec::new();
        for row in rows {
            lines.push(format!("\n  {}", joined(name, row)?));
        }
        self.assign(name, format!("array{}d({}, [{}])", sets.len(), sets.join(", "), lines.join(",")));
        Ok(())
    }

    pub fn texts<'a>(&mut self, name: &str, texts: impl Iterator<Item = &'a String>) {
        let literals: Vec<String> = texts.map(|text| literal(text)).collect();
        self.assign(name, format!("[{}]", literals.join(", ")));
    }

    pub fn into_text(self) -> String {
        format!("{}% The data.\n\n{}", self.model, self.data)
    }
}

/// The number, unless it is too large. The error calls it `name`.
pub(super) fn fitting(name: &str, number: i64) -> Result<i64, String> {
    if number.abs() > LARGEST {
        return Err(format!(
            "in whole numbers, {name} comes to {number}, which is past the {LARGEST} that Gecode counts to; \
             use fewer decimals or larger units"
        ));
    }
    Ok(number)
}

fn joined(name: &str, numbers: impl IntoIterator<Item = i64>) -> Result<String, String> {
    let mut texts = Vec::new();
    for number in numbers {
        texts.push(fitting(name, number)?.to_string());
    }
    Ok(texts.join(", "))
}

/// The text as a string of MiniZinc. Control characters are spelt out, and a backslash cannot start an expression.
pub(super) fn literal(text: &str) -> String {
    let mut spelt_out = String::new();
    for character in text.chars() {
        if character.is_control() {
            spelt_out.extend(character.escape_debug());
        } else {
            spelt_out.push(character);
        }
    }
    format!("\"{}\"", spelt_out.replace('\\', "\\\\").replace('"', "\\\""))
}
