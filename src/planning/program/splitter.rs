//! Finds the JSON objects in a program's standard output. One may span many lines, and lines of a log may lie between.

/// Only this many bytes of a line of the log are kept.
const LONGEST_LOG_LINE: usize = 500;

/// Keeps the last line of a stream that is not blank, in bounded memory.
#[derive(Default)]
pub(super) struct LastLine {
    line: Vec<u8>,
    is_complete: bool,
}

impl LastLine {
    pub fn push(&mut self, byte: u8) {
        if byte == b'\n' || byte == b'\r' {
            self.is_complete = true;
            return;
        }
        if self.is_complete {
            if byte.is_ascii_whitespace() {
                return;
            }
            self.line.clear();
            self.is_complete = false;
        }
        if self.line.len() < LONGEST_LOG_LINE {
            self.line.push(byte);
        }
    }

    pub fn extend(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.push(byte));
    }

    pub fn text(&self) -> Option<String> {
        Some(String::from_utf8_lossy(&self.line).trim().to_owned()).filter(|text| !text.is_empty())
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Place {
    /// Where an object may begin: at the start of a line, or after another object.
    #[default]
    Start,
    InLogLine,
    InObject,
    InString,
    AfterBackslash,
}

#[derive(Default)]
pub(super) struct Splitter {
    place: Place,
    /// The text of the object that is open.
    object: Vec<u8>,
    open_braces: usize,
    /// The open object's last byte that is neither blank nor in a string.
    last_mark: u8,
    pub log: LastLine,
}

impl Splitter {
    /// Takes the next bytes, and returns the text of each object that they complete. It need not be valid JSON.
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<Vec<u8>> {
        let mut objects = Vec::new();
        for &byte in bytes {
            match self.place {
                Place::Start if byte == b'{' => self.open(),
                // The last three are those of a byte-order mark.
                Place::Start if matches!(byte, b' ' | b'\t' | b'\r' | b'\n' | 0xEF | 0xBB | 0xBF) => {}
                Place::Start | Place::InLogLine => {
                    self.log.push(byte);
                    self.place = if byte == b'\n' { Place::Start } else { Place::InLogLine };
                }
                Place::InObject => objects.extend(self.continue_object(byte)),
                Place::InString | Place::AfterBackslash => objects.extend(self.continue_string(byte)),
            }
        }
        objects
    }

    /// The text of an object that has begun and not ended.
    pub fn unfinished(&self) -> &[u8] {
        &self.object
    }

    fn open(&mut self) {
        self.object.push(b'{');
        self.open_braces = 1;
        self.last_mark = b'{';
        self.place = Place::InObject;
    }

    fn close(&mut self) -> Option<Vec<u8>> {
        self.place = Place::Start;
        Some(std::mem::take(&mut self.object))
    }

    fn continue_object(&mut self, byte: u8) -> Option<Vec<u8>> {
        if byte.is_ascii_whitespace() {
            self.object.push(byte);
            return None;
        }
        // Where JSON allows no object, one at the start of a line shows that the open one was cut short.
        if byte == b'{' && self.object.ends_with(b"\n") && !matches!(self.last_mark, b'[' | b',' | b':') {
            let cut_short = self.close();
            self.open();
            return cut_short;
        }
        self.object.push(byte);
        let is_first_mark = self.open_braces == 1 && self.last_mark == b'{';
        self.last_mark = byte;
        match byte {
            b'"' => self.place = Place::InString,
            b'}' if self.open_braces == 1 => return self.close(),
            // No key follows the brace, as in a log line such as `{worker 2} started`.
            _ if is_first_mark => {
                self.log.extend(&std::mem::take(&mut self.object));
                self.place = Place::InLogLine;
            }
            b'}' => self.open_braces -= 1,
            b'{' => self.open_braces += 1,
            _ => {}
        }
        None
    }

    fn continue_string(&mut self, byte: u8) -> Option<Vec<u8>> {
        // A string of JSON holds no line break.
        if byte == b'\n' {
            return self.close();
        }
        self.object.push(byte);
        self.place = match (self.place, byte) {
            (Place::InString, b'"') => Place::InObject,
            (Place::InString, b'\\') => Place::AfterBackslash,
            _ => Place::InString,
        };
        None
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_json::{Value, json};

    use super::*;

    const LOG_LINES: [&str; 8] =
        ["", "started", "{worker 2} up", "{'a': 1}", "a {\"b\": 1}", "{\"open", "{\"cut\": [1", "\"}"];

    proptest! {
        #[test]
        fn every_object_is_found_among_any_log_however_the_bytes_arrive(
            parts in prop::collection::vec((0..LOG_LINES.len(), r#"[{}"\\\n a-zé]{0,8}"#, any::<bool>()), 1..8),
            chunk in 1..40_usize,
        ) {
            let mut output = String::new();
            let mut printed = Vec::new();
            for (log_line, text, is_pretty) in parts {
                let object = json!({"text": text, "rows": [{"a": {}}, {"b": [1, 2]}]});
                let spelling = if is_pretty { format!("{object:#}") } else { object.to_string() };
                output += &format!("{}\n{spelling}\r\n", LOG_LINES[log_line]);
                printed.push(object);
            }
            let mut splitter = Splitter::default();
            let texts = output.as_bytes().chunks(chunk).flat_map(|bytes| splitter.feed(bytes));
            let found: Vec<Value> = texts.filter_map(|text| serde_json::from_slice(&text).ok()).collect();
            prop_assert_eq!(found, printed);
        }
    }

    #[test]
    fn the_log_keeps_the_start_of_its_last_line() {
        let mut splitter = Splitter::default();
        splitter.feed(format!("first\n{{'packs'{}\n  \n", "x".repeat(9_000)).as_bytes());
        let line = splitter.log.text().unwrap();
        assert!(line.starts_with("{'packs'x") && line.len() == LONGEST_LOG_LINE, "{line}");
    }
}
