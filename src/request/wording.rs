//! A note in the words of one kind of user.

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
        if self == Self::Flags {
            let has_flag = |rule: &&Mention| lookup(rule.option).is_some_and(|spec| spec.kind != OptionKind::Records);
            let mut flags = Vec::new();
            for flag in note.named_as(Form::Field).filter(has_flag).map(Mention::flag) {
                flags.extend((!flags.contains(&flag)).then_some(flag));
            }
            return if flags.is_empty() { note.to_string() } else { format!("{note}; see {}", flags.join(", ")) };
        }
        let name = |part: &Part| match (self, part) {
            (_, Part::Text(text)) => text.clone(),
            (Self::Keywords, Part::Path(path)) => path.display().to_string(),
            (_, Part::Path(path)) => path.file_name().unwrap_or(path.as_os_str()).display().to_string(),
            (Self::Keywords, Part::Option(mention)) => keyword(mention),
            (Self::Report, Part::Option(mention)) => format!("{} ({})", label(mention), mention.option),
            (_, Part::Option(mention)) => label(mention),
        };
        note.spell(name, self == Self::Keywords || (self == Self::Labels && note.choices().is_empty()))
    }
}

fn keyword(Mention { option, value, form }: &Mention) -> String {
    let value = match value {
        Some("true") => "True".to_owned(),
        Some("false") => "False".to_owned(),
        Some(value) if value.parse::<u32>().is_ok() => value.to_string(),
        Some(value) if !value.starts_with(char::is_uppercase) => format!("{value:?}"),
        _ => "...".to_owned(),
    };
    match form {
        Form::Field | Form::FieldAndFlag => option.to_string(),
        Form::Flag if option.contains('.') => format!("read={{{option:?}: {value}}}"),
        Form::Flag => format!("{option}={value}"),
    }
}

fn label(mention: &Mention) -> String {
    format!("“{}”", lookup(mention.option).map_or(mention.option, |spec| spec.label))
}

/// Goes on with a field of the instance, which is named as an option if it is one.
fn field(note: Note, name: &str) -> Note {
    match lookup(name) {
        Some(spec) => note.option(spec.name, Form::Field),
        None => note.text(name),
    }
}

/// Goes on with why a plan is invalid, or why there is none.
pub(crate) fn of_fault(opening: Note, fault: &Fault) -> Note {
    fault.parts().fold(opening, |note, (text, is_field)| if is_field { field(note, text) } else { note.text(text) })
}

pub(crate) fn of_invalid(invalid: &InvalidInstance) -> Note {
    let (name, within) = invalid.place.split_at(invalid.place.find(['[', '.']).unwrap_or(invalid.place.len()));
    // A fault among the items or stores is more likely the file's than that of a rule for them.
    let opening = match lookup(name) {
        Some(spec) if spec.kind != OptionKind::Records => field(Note::fault(""), name),
        _ => Note::fault(name),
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
