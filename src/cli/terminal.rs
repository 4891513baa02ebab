//! Writes to standard output and standard error, either of which may close at any time.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use crate::error::{Error, Note, NoteKind, Result};
use crate::planning::printable;

/// Writes to standard output. A reader that has left, as `head` does, is not an error.
pub(super) fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::failed(format!("standard output could not be written: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error, if it is open.
pub(super) fn say(line: impl Display) {
    let _ = io::stderr().write_all(format!("{}\n", printable(&line.to_string())).as_bytes());
}

/// Writes a warning to standard error.
pub(super) fn warn(warning: impl Display) {
    say(format!("warning: {warning}"));
}

/// Says in a line what was read and what was left out, and gives each warning a line of its own. Even when `quiet`,
/// nothing is left out in silence.
pub(super) fn announce(file: &Path, outline: &str, notes: &[Note], quiet: bool) {
    if quiet && notes.iter().all(|note| note.kind() == NoteKind::Detail) {
        return;
    }
    let mut line = format!("Read {}: {outline}", file.display());
    let mut warnings = Vec::new();
    for note in notes {
        match note.kind() {
            NoteKind::Detail => {}
            NoteKind::Warning => warnings.push(note),
            _ => line += &format!("; {note}"),
        }
    }
    say(line);
    warnings.into_iter().for_each(warn);
}

/// Lists the notes of a forecast from `sales` on standard error, one to a line, with the details of its method last.
pub(super) fn list_notes(sales: &Path, notes: &[Note]) {
    let (details, others): (Vec<&Note>, Vec<&Note>) = notes.iter().partition(|note| note.kind() == NoteKind::Detail);
    say(format!("Read {}:", sales.display()));
    for note in others {
        let prefix = if note.kind() == NoteKind::Warning { "warning: " } else { "" };
        say(format!("- {prefix}{note}"));
    }
    say("Details of the method:");
    for note in details {
        say(format!("- {note}"));
    }
}

/// The columns that tables must fit in, if standard output is a terminal.
pub(super) fn width() -> Option<u16> {
    console::Term::stdout().size_checked().map(|(_, columns)| columns)
}
