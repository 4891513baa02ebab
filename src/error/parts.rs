//! The pieces of a note's text. Paths and options are kept apart from the words, so that each client can spell them.

use std::path::PathBuf;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Text(String),
    Path(PathBuf),
    Option(Mention),
}

/// An option that a note names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Mention {
    /// Such as `capacities`, or `stock.sheet` for another file than the demand.
    pub option: &'static str,
    /// The value that the note suggests for the option.
    pub value: Option<&'static str>,
    pub form: Form,
}

/// How the command line names an option.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// As something to give, such as `--total-units`.
    Flag,
    /// As a rule that holds, wherever it came from, such as `total_units`.
    Field,
    /// As a rule with the flag that changes it, such as `total_units (--total-units)`.
    FieldAndFlag,
}

impl Part {
    /// The part as the command line spells it.
    pub(super) fn for_command_line(&self) -> String {
        match self {
            Part::Text(text) => text.clone(),
            Part::Path(path) => path.display().to_string(),
            Part::Option(mention) => match mention.form {
                Form::Flag => mention.flag(),
                Form::Field => mention.option.to_owned(),
                Form::FieldAndFlag => format!("{} ({})", mention.option, mention.flag()),
            },
        }
    }
}

impl Mention {
    /// The flag that gives the option, such as `--decimal point` or `--read stock.decimal=point`.
    pub fn flag(&self) -> String {
        let name = self.option.replace('_', "-");
        if name.contains('.') {
            return format!("--read {name}={}", self.value.unwrap_or("..."));
        }
        match self.value {
            None | Some("true") => format!("--{name}"),
            Some(value) => format!("--{name} {value}"),
        }
    }
}

/// Splits a template into text, and a mention for each `{option}` or `{option=value}`.
///
/// The template is static, so that braces in a user's text can never be taken for an option.
pub(super) fn parse_template(template: &'static str, form: Form) -> impl Iterator<Item = Part> {
    template.split(['{', '}']).enumerate().map(move |(index, piece)| {
        let is_in_braces = index % 2 == 1;
        if !is_in_braces {
            return Part::Text(piece.to_owned());
        }
        match piece.split_once('=') {
            Some((option, value)) => Part::Option(Mention { option, value: Some(value), form }),
            None => Part::Option(Mention { option: piece, value: None, form }),
        }
    })
}

pub(super) fn mentions(parts: &[Part]) -> impl Iterator<Item = &Mention> {
    parts.iter().filter_map(|part| if let Part::Option(mention) = part { Some(mention) } else { None })
}
