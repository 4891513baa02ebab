//! Notes about single styles of a season, gathered so that a hundred styles with one fault make one note.

use crate::error::{Error, Note, NoteKind};
use crate::report::words::{counted, first_few};

/// At most this many different notes are given in full.
const MOST_SHOWN: usize = 8;

/// The styles about which the same thing is said.
struct Group {
    note: Note,
    quoted_styles: Vec<String>,
}

#[derive(Default)]
pub(super) struct StyleNotes {
    groups: Vec<Group>,
    /// The notes that came after [`MOST_SHOWN`] different ones, and are only counted.
    unshown: usize,
}

impl StyleNotes {
    pub fn add(&mut self, style: &str, note: Note) {
        let quoted = format!("{style:?}");
        if let Some(group) = self.groups.iter_mut().find(|group| group.note == note) {
            group.quoted_styles.push(quoted);
        } else if self.groups.len() < MOST_SHOWN {
            self.groups.push(Group { note, quoted_styles: vec![quoted] });
        } else {
            self.unshown += 1;
        }
    }

    /// A note for each group. It begins with the styles' names, unless it holds for all `style_count` styles.
    pub fn into_notes(self, style_count: usize) -> Vec<Note> {
        let mut notes = Vec::new();
        let has_warnings = self.groups.iter().any(|group| group.note.kind() == NoteKind::Warning);
        for Group { note, quoted_styles } in self.groups {
            if quoted_styles.len() == style_count {
                notes.push(note);
            } else {
                notes.push(note.after(format!("for {}, ", first_few(&quoted_styles))));
            }
        }
        if self.unshown > 0 {
            let text = format!("{} about single styles went unlisted", counted(self.unshown, "more notes"));
            notes.push(if has_warnings { Note::warning(text) } else { Note::assumption(text) });
        }
        notes
    }

    /// Takes each note for the reason why its styles cannot be planned, and fails with one error for all of them.
    pub fn refuse(self) -> Result<(), Error> {
        let mut refusal: Option<Note> = None;
        for Group { note, quoted_styles } in self.groups {
            let subject = if quoted_styles.len() > 1 { "the styles" } else { "the style" };
            let reason = note.after(format!("{subject} {} cannot be planned: ", first_few(&quoted_styles)));
            refusal = Some(match refusal {
                Some(earlier) => earlier.text("; ").followed_by(&reason),
                None => reason,
            });
        }
        let Some(mut refusal) = refusal else { return Ok(()) };
        if self.unshown > 0 {
            refusal = refusal.text(format!("; and {} cannot be planned", counted(self.unshown, "more styles")));
        }
        Err(refusal.into())
    }
}
