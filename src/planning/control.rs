//! What a caller lends to a job: engines of its own, a way to stop, and a listener.

use std::collections::BTreeMap;
use std::sync::Arc;

use prepack_race::{Engine, Problem, Standings, StopHandle};

use super::program::ProgramCommand;
use super::roster::{EngineDescription, Roster};
use crate::error::{Note, Result};
use crate::family::dispatch::with_family;
use crate::io::source::Source;
use crate::request::Request;
use crate::schema::ProblemKind;

/// News from a running job.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Something that was left out, assumed or went wrong, which the user should always see. It names flags.
    Note(&'a str),
    /// A note as a typed value, for a client with other words. Each note is told in both ways.
    TypedNote(&'a Note),
    /// A request's files have been read, and its race begins.
    #[non_exhaustive]
    Read {
        /// The instance's size, in a few words.
        outline: &'a str,
        /// What was left out or assumed.
        notes: &'a [Note],
    },
    /// A line of progress.
    Step(&'a str),
    /// The state of a race, about fifty times a second.
    #[non_exhaustive]
    Standings {
        /// The race's figures, whose objectives are whole numbers.
        standings: &'a Standings,
        /// How many of those whole units make one unit of the user's cost or value.
        scale: u64,
    },
    /// A batch or a bench has checked its input, and begins this many jobs.
    JobsBegun(usize),
    /// A job of a batch or a bench has ended. It has a line of progress, unless its result was stored already or has had a note.
    JobEnded(Option<&'a str>),
}

type Listener = dyn Fn(Event<'_>) + Send + Sync;
type LineListener = dyn Fn(&str) + Send + Sync;

/// The caller's side of a job. The default has the built-in engines, never stops a job and ignores its events.
#[derive(Clone, Default)]
pub struct Control {
    pub(crate) roster: Roster,
    /// The fingerprint of each engine that a bench treats as it does a program, by name.
    pub(crate) guests: BTreeMap<String, String>,
    pub(crate) stop: StopHandle,
    listener: Option<Arc<Listener>>,
    pub(super) line_listener: Option<Arc<LineListener>>,
}

impl Control {
    /// A control with the built-in engines, which never stops a job and ignores its events.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an engine to its problem family, in place of any built-in one of the same name.
    pub fn with_engine<P: Problem>(mut self, engine: impl Engine<P>) -> Self {
        self.roster.add(engine);
        self
    }

    /// Has a bench and a recommendation treat the added engine of this `name` as they do a program. It is in one of their
    /// races only if that names it, and its stored runs are stale once its `fingerprint` differs.
    pub fn with_guest(mut self, name: &str, fingerprint: &str) -> Self {
        self.guests.insert(name.to_owned(), fingerprint.to_owned());
        self
    }

    /// Adds outside programs, each given as `NAME=COMMAND`, as engines of every family. It fails if one cannot be found.
    pub fn with_programs(self, commands: &[String]) -> Result<Self> {
        self.with_programs_reading(commands, None)
    }

    /// The control with the programs of the request's `command`, whose `{original}` is the request's demand.
    pub fn with_programs_of(&self, request: &Request) -> Result<Self> {
        let commands: Vec<String> = request.value("command").unwrap_or_default();
        let needs_original = ProgramCommand::parse_all(&commands)?.iter().any(|command| command.uses("original"));
        let original = if needs_original { request.open("demand")? } else { None };
        self.clone().with_programs_reading(&commands, original)
    }

    fn with_programs_reading(mut self, commands: &[String], original: Option<Source>) -> Result<Self> {
        for mut command in ProgramCommand::parse_all(commands)? {
            command.require_executable()?;
            command.original = original.clone();
            self.roster.add_program(command);
        }
        Ok(self)
    }

    /// Tells `listener` of a race's news as an outside program would: a line of JSON for each better plan or bound, and
    /// one for the result.
    pub fn on_json_line(self, listener: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { line_listener: Some(Arc::new(listener)), ..self }
    }

    /// Lets the handle stop the job. A race or a sweep then returns its best so far. A batch or a bench fails, and
    /// resumes when it is run again.
    pub fn stopped_by(self, handle: &StopHandle) -> Self {
        Self { stop: handle.clone(), ..self }
    }

    /// Whether its handle has been told to stop.
    pub fn is_stopped(&self) -> bool {
        self.stop.is_stopped()
    }

    /// Tells `listener` of every event. A batch or a bench calls it from several threads.
    pub fn on_event(self, listener: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    /// The engines that a job can choose from for this family.
    pub fn engines(&self, kind: ProblemKind) -> Vec<EngineDescription> {
        with_family!(kind, F => self.roster.all::<F>().iter().map(EngineDescription::of).collect())
    }

    /// The names of a family's engines, without the outside programs and the guests.
    pub(crate) fn own_engines(&self, kind: ProblemKind) -> Vec<String> {
        let names = self.engines(kind).into_iter().map(|engine| engine.name);
        names.filter(|name| self.roster.program(name).is_none() && !self.guests.contains_key(name)).collect()
    }

    /// Tells the listener of a note, both as text and as a typed value.
    pub(crate) fn note(&self, note: impl Into<Note>) {
        let note = note.into();
        self.tell(Event::Note(&note.to_string()));
        self.tell(Event::TypedNote(&note));
    }

    pub(crate) fn tell(&self, event: Event<'_>) {
        if let Some(listener) = &self.listener {
            listener(event);
        }
    }
}
