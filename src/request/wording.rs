//! Words a note for one kind of user, who knows each option as a flag, a Python keyword or a label on a form.

use prepack_race::{Fault, InvalidInstance};

use super::kind::OptionKind;
use super::table::lookup;
use crate::error::{Form, Mention, Note, Part};

/// How a client names an option to its user.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wording {
    /// As on the command line: `--decimal comma`.
    Flags,
    /// As in Python: `decimal="comma"`.
    Keywords,
    /// By its label on a form. A note's choices stand in for its advice.
    Labels,
    /// For a document, whose reader can change nothing: by its label and its name, and without advice.
    Report,
}

impl Wording {
    /// The note's text.
    pub fn say(self, note: &Note) -> String {
        let with_advice = match self {
            Self::Flags => return with_flags(note),
            Self::Keywords => true,
            Self::Labels => note.choices().is_empty(),
            Self::Report => false,
        };
        note.spell(|part| self.spell_part(part), with_advice)
    }

    /// One part of a note, for any wording but `Flags`, which is how a note displays itself.
    fn spell_part(self, part: &Part) -> String {
        match (self, part) {
            (_, Part::Text(text)) => text.clone(),
            (Self::Keywords, Part::Path(path)) => path.display().to_string(),
            (_, Part::Path(path)) => path.file_name().unwrap_or(path.as_os_str()).display().to_string(),
            (Self::Keywords, Part::Option(mention)) => keyword(mention),
            (Self::Report, Part::Option(mention)) => format!("{} ({})", label(mention), mention.option),
            (_, Part::Option(mention)) => label(mention),
        }
    }
}

/// The note as it displays, followed by the flags that change the rules which it names.
fn with_flags(note: &Note) -> String {
    let mut flags = Vec::new();
    for rule in note.named_as(Form::Field) {
        let has_flag = lookup(rule.option).is_some_and(|spec| spec.kind != OptionKind::Records);
        if has_flag && !flags.contains(&rule.flag()) {
            flags.push(rule.flag());
        }
    }
    if flags.is_empty() { note.to_string() } else { format!("{note}; see {}", flags.join(", ")) }
}

/// An option as a Python caller gives it, such as `decimal="comma"`. A rule that already holds is only named.
fn keyword(Mention { option, value, form }: &Mention) -> String {
    let value = python_literal(*value);
    match form {
        Form::Field | Form::FieldAndFlag => option.to_string(),
        Form::Flag if option.contains('.') => format!("read={{{option:?}: {value}}}"),
        Form::Flag => format!("{option}={value}"),
    }
}

/// A flag's value in Python. No value, or a placeholder in capitals such as `HEADER`, becomes `...`.
fn python_literal(value: Option<&str>) -> String {
    match value {
        Some("true") => "True".to_owned(),
        Some("false") => "False".to_owned(),
        Some(value) if value.parse::<u32>().is_ok() => value.to_owned(),
        Some(value) if !value.starts_with(char::is_uppercase) => format!("{value:?}"),
        _ => "...".to_owned(),
    }
}

fn label(mention: &Mention) -> String {
    format!("“{}”", lookup(mention.option).map_or(mention.option, |spec| spec.label))
}

/// Appends the name of an instance's field: as an option if there is one of that name, and else as plain text.
fn append_field(note: Note, name: &str) -> Note {
    match lookup(name) {
        Some(spec) => note.option(spec.name, Form::Field),
        None => note.text(name),
    }
}

/// The `opening`, followed by why a plan is invalid or why there is none. Each rule that the fault names is an option.
pub(crate) fn of_fault(opening: Note, fault: &Fault) -> Note {
    let mut note = opening;
    for (text, is_field) in fault.parts() {
        note = if is_field { append_field(note, text) } else { note.text(text) };
    }
    note
}

/// Why an instance is invalid, as a note that names the field at fault as an option.
pub(crate) fn of_invalid(invalid: &InvalidInstance) -> Note {
    // A place such as `items[2].supply` is a top-level field, and then a path within it.
    let field_end = invalid.place.find(['[', '.']).unwrap_or(invalid.place.len());
    let (field, within) = invalid.place.split_at(field_end);
    // A fault among the items or stores is more likely the file's than that of a rule for them.
    let opening = match lookup(field) {
        Some(spec) if spec.kind != OptionKind::Records => append_field(Note::fault(""), field),
        _ => Note::fault(field),
    };
    opening.text(format!("{within}: {}", invalid.cause))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_client_names_an_option_in_its_own_way_and_a_users_text_stays_as_it_is() {
        let note =
            Note::fault("\"--a {sheet}\" is in doubt").advise("give {stock.decimal=comma} or {sum_repeats=true}");
        let said =
            [Wording::Flags, Wording::Keywords, Wording::Labels, Wording::Report].map(|wording| wording.say(&note));
        let advice = said.each_ref().map(|text| text.strip_prefix("\"--a {sheet}\" is in doubt").unwrap());
        assert_eq!(advice[0], "; give --read stock.decimal=comma or --sum-repeats");
        assert_eq!(advice[1], r#"; give read={"stock.decimal": "comma"} or sum_repeats=True"#);
        assert_eq!(advice[2..], ["; give “Numbers are written” or “Add up repeated rows”", ""]);
    }
}
