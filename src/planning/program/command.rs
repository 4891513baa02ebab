//! An outside program's command line, as the user gives it.

use std::collections::BTreeMap;

use prepack_platform::files::find_executable;
use prepack_race::{Parameter, nearest};

use super::placeholders::{self, NAMES, Piece};
use crate::error::{Error, Result};
use crate::io::source::Source;

/// A command whose placeholders are all known.
#[derive(Clone, Debug)]
pub(crate) struct ProgramCommand {
    /// The name of the engine that it is.
    pub name: String,
    /// The pieces of each word. The first word names the executable.
    words: Vec<Vec<Piece>>,
    /// The parameters that the command declares.
    pub parameters: Vec<Parameter>,
    /// The file that `{original}` stands for. Without one it stands for the same as `{instance}`.
    pub original: Option<Source>,
}

impl ProgramCommand {
    /// Reads `NAME=COMMAND`.
    pub fn parse(text: &str) -> Result<Self> {
        let (name, line) = Self::name_and_line(text)?;
        Self::from_line(name, line)
    }

    /// Reads several commands, which must have different names.
    pub fn parse_all(texts: &[String]) -> Result<Vec<Self>> {
        let mut commands: Vec<Self> = Vec::new();
        for text in texts {
            let command = Self::parse(text)?;
            if commands.iter().any(|earlier| earlier.name == command.name) {
                return Err(Error::input(format!("two programs are named `{}`", command.name)));
            }
            commands.push(command);
        }
        Ok(commands)
    }

    /// The two parts of `NAME=COMMAND`.
    pub fn name_and_line(text: &str) -> Result<(&str, &str)> {
        match text.split_once('=') {
            // In `python3 x.py --depth=3` the name has been forgotten.
            Some((name, line)) if !name.trim().is_empty() && !name.contains(" -") && !name.contains('{') => {
                Ok((name.trim(), line))
            }
            _ => Err(Error::input(format!("`{text}` is not NAME=COMMAND"))),
        }
    }

    /// Splits the `line` into words as a shell would, but expands nothing.
    pub fn from_line(name: &str, line: &str) -> Result<Self> {
        match shlex::split(line) {
            Some(words) if !words.is_empty() => Self::from_words(name, &words),
            _ => Err(Error::input(format!("{name}: `{line}` is empty or has an open quote"))),
        }
    }

    pub fn from_words(name: &str, words: &[String]) -> Result<Self> {
        let words = words.iter().map(|word| placeholders::pieces(word)).collect();
        let mut command = Self { name: name.to_owned(), words, parameters: Vec::new(), original: None };
        let refusal = |cause: String| Error::input(format!("{name}: {cause}"));
        command.parameters = command.declared_parameters().map_err(refusal)?;
        command.check_names().map_err(refusal)?;
        Ok(command)
    }

    /// Each placeholder's name, with its declaration if it has one.
    fn placeholders(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        self.words.iter().flatten().filter_map(|piece| match piece {
            Piece::Placeholder { name, declaration } => Some((name.as_str(), declaration.as_deref())),
            Piece::Text(_) => None,
        })
    }

    fn declared_parameters(&self) -> std::result::Result<Vec<Parameter>, String> {
        let mut parameters: Vec<Parameter> = Vec::new();
        for (name, declaration) in self.placeholders() {
            let Some(declaration) = declaration else { continue };
            if parameters.iter().any(|earlier| earlier.name == name) {
                return Err(format!("`{name}` is declared twice; write {{{name}}} to use it again"));
            }
            parameters.push(placeholders::parameter(name, declaration)?);
        }
        Ok(parameters)
    }

    fn check_names(&self) -> std::result::Result<(), String> {
        let mut known = NAMES.to_vec();
        known.extend(self.parameters.iter().map(|parameter| parameter.name.as_str()));
        let Some((name, _)) = self.placeholders().find(|(name, _)| !known.contains(name)) else { return Ok(()) };
        let hint = nearest(name, known.iter().copied()).unwrap_or_default();
        let known = known.join("}, {");
        Err(format!(
            "unknown placeholder {{{name}}}; did you mean {{{hint}}}? There are {{{known}}}; write {{{{{name}}}}} for the braces themselves"
        ))
    }

    pub fn uses(&self, placeholder: &str) -> bool {
        self.placeholders().any(|(name, _)| name == placeholder)
    }

    /// The command with `text` in place of one placeholder.
    pub fn with_text_for(mut self, placeholder: &str, text: &str) -> Self {
        for piece in self.words.iter_mut().flatten() {
            if matches!(piece, Piece::Placeholder { name, .. } if name == placeholder) {
                *piece = Piece::Text(text.to_owned());
            }
        }
        self
    }

    /// The words with the `values` of the placeholders. One without a value becomes empty.
    pub fn expand(&self, values: &BTreeMap<&str, String>) -> Vec<String> {
        let text_of = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Placeholder { name, .. } => values.get(name.as_str()).cloned().unwrap_or_default(),
        };
        self.words.iter().map(|word| word.iter().map(text_of).collect()).collect()
    }

    /// The words as [`from_words`](Self::from_words) takes them.
    pub fn words(&self) -> Vec<String> {
        self.words.iter().map(|word| word.iter().map(Piece::spelling).collect()).collect()
    }

    /// The command as [`parse`](Self::parse) takes it.
    pub fn spelling(&self) -> Result<String> {
        let line = shlex::try_join(self.words().iter().map(String::as_str));
        Ok(format!("{}={}", self.name, line.map_err(|error| Error::input(format!("{}: {error}", self.name)))?))
    }

    /// Fails if the first word names no executable. One that depends on a placeholder can only be tried.
    pub fn require_executable(&self) -> Result<()> {
        let Some([Piece::Text(executable)]) = self.words.first().map(Vec::as_slice) else { return Ok(()) };
        if find_executable(executable).is_some() {
            return Ok(());
        }
        let cause = if std::path::Path::new(executable).is_file() {
            format!(
                "a file `{executable}` is here, but to run it needs permission and a path such as ./NAME, or an interpreter"
            )
        } else {
            format!("the program `{executable}` was not found")
        };
        Err(Error::input(format!("{}: {cause}", self.name)))
    }
}
