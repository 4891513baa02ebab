//! Standard output and standard error, which may close at any time.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use crate::error::{Error, Note, NoteKind, Result};
use crate::planning::{printable, write_file};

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

/// Writes to the file if there is one, and to standard output if not.
pub(super) fn write_or_print(path: Option<&Path>, bytes: &[u8]) -> Result<()> {
    path.map_or_else(|| print(bytes), |path| write_file(path, bytes))
}

/// Writes a line to standard error, if it is open.
pub(super) fn say(line: impl Display) {
    let _ = io::stderr().write_all(format!("{}\n", printable(&line.to_string())).as_bytes());
}

/// Says in a line what was read and what was left out, and gives each warning a line of its own. Even when `quiet`,
/// nothing is left out in silence.
pub(super) fn announce(file: &Path, outline: &str, notes: &[Note], quiet: bool) {
    let shown = notes.iter().filter(|note| note.kind() != NoteKind::Detail);
    let (warnings, others): (Vec<&Note>, Vec<&Note>) = shown.partition(|note| note.kind() == NoteKind::Warning);
    if !quiet || !others.is_empty() || !warnings.is_empty() {
        say(others.iter().fold(format!("Read {}: {outline}", file.display()), |line, note| format!("{line}; {note}")));
    }
    warnings.iter().for_each(|note| say(format!("warning: {note}")));
}

/// Says the same of a forecast, with a line for each note.
pub(super) fn list_notes(sales: &Path, notes: &[Note]) {
    let (details, others): (Vec<&Note>, Vec<&Note>) = notes.iter().partition(|note| note.kind() == NoteKind::Detail);
    for (heading, notes) in
        [(format!("Read {}:", sales.display()), others), ("Details of the method:".to_owned(), details)]
    {
        say(heading);
        let mark = |note: &Note| if note.kind() == NoteKind::Warning { "warning: " } else { "" };
        notes.iter().for_each(|note| say(format!("- {}{note}", mark(note))));
    }
}

/// The columns that tables must fit in, if standard output is a terminal.
pub(super) fn width() -> Option<u16> {
    console::Term::stdout().size_checked().map(|(_, columns)| columns)
}
