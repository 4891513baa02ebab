//! Something to tell the user: what it is about, and the options that would settle it.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use serde::Serialize;

const MOST_CHOICES: usize = 40;

/// An assumption, a warning, a doubt or a fault. It displays with the command line's flags, and
/// [`Wording`](crate::planning::Wording) words it for other users.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub(crate) kind: NoteKind,
    pub(crate) place: Box<Place>,
    pub(crate) parts: Vec<Part>,
    /// Each is a clause that names an option, such as "--round rounds it".
    pub(crate) advice: Vec<Vec<Part>>,
    pub(crate) choices: Vec<Choice>,
}

/// How much a note matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum NoteKind {
    /// How a method worked. A planner need not see it.
    Detail,
    /// Something was left out or assumed.
    Assumption,
    /// The result may not be what the user meant.
    Warning,
    /// The work cannot go on until one of the choices is taken.
    Doubt,
    /// The work cannot go on.
    Fault,
}

/// Where in its files a note belongs, as far as that is known.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Place {
    /// The option that gave the file, such as `demand` or `stock`.
    pub file: Option<&'static str>,
    /// The workbook's sheet.
    pub sheet: Option<String>,
    /// The cell's row and column, both counted from 1.
    pub cell: Option<(u32, u32)>,
}

/// One way to settle a doubt about a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Choice {
    /// What it says of the file, in plain words.
    pub label: String,
    /// The option that says so, for [`Request::set`](crate::planning::Request::set).
    pub option: &'static str,
    /// That option's value.
    pub value: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Text(String),
    Path(PathBuf),
    Option(Mention),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Mention {
    /// Such as `capacities`, or `stock.sheet` for another file than the demand.
    pub option: &'static str,
    pub value: Option<&'static str>,
    pub form: Form,
}

/// How the command line names an option.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// As something to give.
    Flag,
    /// As a rule that holds, wherever it came from.
    Field,
    /// As a rule, with the flag that changes it.
    FieldAndFlag,
}

/// The text with a mention for each `{option}` or `{option=value}`. Being static, it holds nothing of the user's.
fn parse(template: &'static str, form: Form) -> impl Iterator<Item = Part> {
    template.split(['{', '}']).enumerate().map(move |(index, text)| match (index % 2, text.split_once('=')) {
        (0, _) => Part::Text(text.to_owned()),
        (_, Some((option, value))) => Part::Option(Mention { option, value: Some(value), form }),
        (_, None) => Part::Option(Mention { option: text, value: None, form }),
    })
}

impl Note {
    /// How much it matters.
    pub fn kind(&self) -> NoteKind {
        if self.kind == NoteKind::Fault && !self.choices.is_empty() { NoteKind::Doubt } else { self.kind }
    }

    /// Where in its files it belongs.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// The options that it blames, or that would settle it.
    pub fn options(&self) -> Vec<&'static str> {
        let mut options = Vec::new();
        let mentioned = mentions(&self.parts).chain(self.advice.iter().flat_map(|clause| mentions(clause)));
        for option in mentioned.map(|mention| mention.option).chain(self.choices.iter().map(|choice| choice.option)) {
            options.extend((!options.contains(&option)).then_some(option));
        }
        options
    }

    /// The answers that the user can choose among.
    pub fn choices(&self) -> &[Choice] {
        &self.choices
    }

    pub(crate) fn new(kind: NoteKind, text: impl Display) -> Self {
        let parts = vec![Part::Text(text.to_string())];
        Self { kind, place: Box::default(), parts, advice: Vec::new(), choices: Vec::new() }
    }

    pub(crate) fn detail(text: impl Display) -> Self {
        Self::new(NoteKind::Detail, text)
    }

    pub(crate) fn assumption(text: impl Display) -> Self {
        Self::new(NoteKind::Assumption, text)
    }

    pub(crate) fn warning(text: impl Display) -> Self {
        Self::new(NoteKind::Warning, text)
    }

    pub(crate) fn fault(text: impl Display) -> Self {
        Self::new(NoteKind::Fault, text)
    }

    /// A fault in an option's value.
    pub(crate) fn in_option(option: &'static str, cause: impl Display) -> Self {
        Self::fault("").option(option, Form::Field).text(format!(": {cause}"))
    }

    /// Asks by name for every setting that is not given.
    pub(crate) fn missing_settings(settings: &[(&'static str, bool)]) -> Option<Self> {
        let missing: Vec<&str> = settings.iter().filter(|setting| !setting.1).map(|setting| setting.0).collect();
        let (first, others) = missing.split_first()?;
        let opening = Self::fault(if others.is_empty() { "missing setting: " } else { "missing settings: " });
        let add = |note: Self, option: &&'static str| note.text(", ").option(option, Form::FieldAndFlag);
        Some(others.iter().fold(opening.option(first, Form::FieldAndFlag), add))
    }

    pub(crate) fn text(mut self, text: impl Display) -> Self {
        self.parts.push(Part::Text(text.to_string()));
        self
    }

    pub(crate) fn option(mut self, option: &'static str, form: Form) -> Self {
        self.parts.push(Part::Option(Mention { option, value: None, form }));
        self
    }

    /// Goes on with words that name options in braces, as in `"the most that {total_units} allows"`.
    pub(crate) fn naming(mut self, form: Form, template: &'static str) -> Self {
        self.parts.extend(parse(template, form));
        self
    }

    /// Adds a clause that names the options to give, as in `"say which with {decimal=point}"`.
    pub(crate) fn advise(mut self, template: &'static str) -> Self {
        self.advice.push(parse(template, Form::Flag).collect());
        self
    }

    pub(crate) fn or_choose(mut self, label: impl Display, option: &'static str, value: impl Display) -> Self {
        self.choices.push(Choice { label: label.to_string(), option, value: value.to_string() });
        self
    }

    /// A choice for each of the first few `values`.
    pub(crate) fn or_choose_among<'a>(
        self,
        option: &'static str,
        values: impl IntoIterator<Item = &'a str>,
        label: impl Fn(&str) -> String,
    ) -> Self {
        values.into_iter().take(MOST_CHOICES).fold(self, |note, value| note.or_choose(label(value), option, value))
    }

    /// Goes on with another note, and with its advice in brackets.
    pub(crate) fn followed_by(mut self, other: &Note) -> Self {
        self.parts.extend_from_slice(&other.parts);
        for (place, clause) in other.advice.iter().enumerate() {
            self = self.text(if place == 0 { " (" } else { ", or " });
            self.parts.extend_from_slice(clause);
        }
        if other.advice.is_empty() { self } else { self.text(")") }
    }

    pub(crate) fn after(mut self, text: impl Display) -> Self {
        self.parts.insert(0, Part::Text(text.to_string()));
        self
    }

    /// Begins it with the file's name and the `separator`.
    pub(crate) fn after_path(self, path: &Path, separator: &str) -> Self {
        let mut note = self.after(separator);
        note.parts.insert(0, Part::Path(path.to_owned()));
        note
    }

    /// Its words. `name` spells each part that is not plain text.
    pub(crate) fn spell(&self, name: impl Fn(&Part) -> String, with_advice: bool) -> String {
        let join = |parts: &[Part]| -> String {
            parts.iter().map(|part| if let Part::Text(text) = part { text.clone() } else { name(part) }).collect()
        };
        let advice: Vec<String> = self.advice.iter().filter(|_| with_advice).map(|clause| join(clause)).collect();
        match (join(&self.parts), advice.join(", or ")) {
            (text, advice) if advice.is_empty() => text,
            (text, advice) if matches!(self.kind, NoteKind::Fault | NoteKind::Doubt) => format!("{text}; {advice}"),
            (text, advice) => format!("{text} ({advice})"),
        }
    }

    pub(crate) fn mentions_mut(&mut self) -> impl Iterator<Item = &mut Mention> {
        let parts = self.parts.iter_mut().chain(self.advice.iter_mut().flatten());
        parts.filter_map(|part| if let Part::Option(mention) = part { Some(mention) } else { None })
    }

    /// Drops the choices that do not `work`, and the advice about options that have none left.
    pub(crate) fn retain_choices(&mut self, mut works: impl FnMut(&Choice) -> bool) {
        let (kept, dropped): (Vec<Choice>, Vec<Choice>) = self.choices.drain(..).partition(|choice| works(choice));
        let is_among = |choices: &[Choice], option: &str| choices.iter().any(|choice| choice.option == option);
        self.retain_advice(|option| is_among(&kept, option) || !is_among(&dropped, option));
        self.choices = kept;
    }

    pub(crate) fn retain_advice(&mut self, is_of_use: impl Fn(&'static str) -> bool) {
        self.advice.retain(|clause| mentions(clause).all(|mention| is_of_use(mention.option)));
    }

    /// The options that its text names in this form.
    pub(crate) fn named_as(&self, form: Form) -> impl Iterator<Item = &Mention> {
        mentions(&self.parts).filter(move |mention| mention.form == form)
    }
}

fn mentions(parts: &[Part]) -> impl Iterator<Item = &Mention> {
    parts.iter().filter_map(|part| if let Part::Option(mention) = part { Some(mention) } else { None })
}

impl Mention {
    /// Such as `--decimal point`, or `--read stock.decimal=point`.
    pub fn flag(&self) -> String {
        match (self.option.replace('_', "-"), self.value) {
            (name, value) if name.contains('.') => format!("--read {name}={}", value.unwrap_or("...")),
            (name, None | Some("true")) => format!("--{name}"),
            (name, Some(value)) => format!("--{name} {value}"),
        }
    }
}

impl Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Path(path) => path.display().to_string(),
            Part::Option(mention) => match mention.form {
                Form::Flag => mention.flag(),
                Form::Field => mention.option.to_owned(),
                Form::FieldAndFlag => format!("{} ({})", mention.option, mention.flag()),
            },
        };
        f.write_str(&self.spell(name, true))
    }
}

impl From<String> for Note {
    fn from(text: String) -> Self {
        Self::assumption(text)
    }
}

impl From<&str> for Note {
    fn from(text: &str) -> Self {
        Self::assumption(text)
    }
}
