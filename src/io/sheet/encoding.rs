//! Tells a text file's encoding, or says that it cannot be told.

use std::collections::BTreeSet;
use std::io::BufRead;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::error::{Error, Note, Notes, Result};

/// The encoding is judged on at most this many lines that are not UTF-8.
const SAMPLED_LINES: usize = 2_000;

/// The detector is trusted once the distinct words have this many bytes beyond ASCII.
const CONVINCING_BYTES: usize = 150;

/// The encodings that are offered when a file's encoding is in doubt.
pub(crate) const USUAL_ENCODINGS: &str =
    "utf-8 windows-1252 windows-1250 windows-1251 windows-1253 windows-1254 gbk shift_jis euc-kr big5";

/// The encoding that a user names. The names that Windows and Python use are understood too.
pub(super) fn named(name: &str) -> Result<&'static Encoding> {
    let label = name.trim().to_lowercase();
    let label = match label.replace('_', "-").as_str() {
        "cp932" => "shift_jis".to_owned(),
        "cp936" => "gbk".to_owned(),
        "cp950" => "big5".to_owned(),
        "utf-8-sig" => "utf-8".to_owned(),
        _ => label,
    };
    let spellings =
        [label.clone(), label.replace('_', "-"), label.replace("cp", "windows-").replace("latin-", "latin")];
    spellings.iter().find_map(|spelling| Encoding::for_label_no_replacement(spelling.as_bytes())).ok_or_else(|| {
        Note::in_option("encoding", format!("{name:?} is unknown; give one such as utf-8, windows-1251 or gbk")).into()
    })
}

/// The encoding of text that has no byte-order mark and is not UTF-16.
pub(super) fn detect(path: &Path, text: impl BufRead, notes: &mut Notes) -> Result<&'static Encoding> {
    let sample = Sample::of(text).map_err(|error| Error::in_file(path, error))?;
    let Some(first_invalid) = sample.first_invalid_line else { return Ok(UTF_8) };
    if sample.is_mostly_utf8() {
        notes.push(format!("the text is UTF-8 but for stray bytes from line {first_invalid}, read as Windows-1252"));
        return Ok(UTF_8);
    }
    detect_legacy(path, &sample.invalid_text, notes)
}

/// What a file's lines say about whether it is UTF-8.
#[derive(Default)]
struct Sample {
    /// The lines that are not valid UTF-8, one after another.
    invalid_text: Vec<u8>,
    first_invalid_line: Option<usize>,
    /// The number of lines that are valid UTF-8 and go beyond ASCII.
    valid_lines: usize,
}

impl Sample {
    fn of(mut text: impl BufRead) -> std::io::Result<Self> {
        let mut sample = Self::default();
        let mut line = Vec::new();
        let mut line_number = 0;
        let mut invalid_lines = 0;
        while invalid_lines < SAMPLED_LINES && text.read_until(b'\n', &mut line)? > 0 {
            line_number += 1;
            if std::str::from_utf8(&line).is_err() {
                invalid_lines += 1;
                sample.first_invalid_line.get_or_insert(line_number);
                sample.invalid_text.extend_from_slice(&line);
            } else if !line.is_ascii() {
                sample.valid_lines += 1;
            }
            line.clear();
        }
        Ok(sample)
    }

    /// Whether valid lines and characters beyond ASCII are at least as many as the bytes that are not UTF-8.
    fn is_mostly_utf8(&self) -> bool {
        let mut valid = self.valid_lines;
        let mut invalid = 0;
        for chunk in self.invalid_text.utf8_chunks() {
            valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
            invalid += chunk.invalid().len();
        }
        valid >= invalid
    }
}

/// The encoding of text that is not UTF-8: Windows-1252 if it looks Western, or the detector's guess given enough text.
fn detect_legacy(path: &Path, sample: &[u8], notes: &mut Notes) -> Result<&'static Encoding> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, true);
    let guess = detector.guess(None, Utf8Detection::Deny);

    let words: BTreeSet<&[u8]> =
        sample.split(|byte| b",;\t\r\n\" ".contains(byte)).filter(|word| !word.is_ascii()).collect();
    let disputed_words: Vec<&[u8]> =
        words.iter().copied().filter(|word| decode(guess, word) != decode(WINDOWS_1252, word)).collect();
    let is_western = words.iter().all(|word| looks_western(&decode(WINDOWS_1252, word)));
    let bytes_beyond_ascii = words.iter().flat_map(|word| word.iter()).filter(|byte| !byte.is_ascii()).count();
    let is_convincing = bytes_beyond_ascii >= CONVINCING_BYTES;

    let both_readings = |word: &[u8]| {
        format!("{:?} in Windows-1252 is {:?} in {}", decode(WINDOWS_1252, word), decode(guess, word), guess.name())
    };
    let assumption = |text: String| Note::assumption(text).advise("{encoding} changes that");
    match disputed_words[..] {
        [] if is_western || is_convincing => {
            notes.push("the text was read as Windows-1252");
            Ok(WINDOWS_1252)
        }
        // One odd word does not outweigh the commonest encoding.
        [word] if is_western => {
            notes.push(assumption(format!("the text was read as Windows-1252, but {}", both_readings(word))));
            Ok(WINDOWS_1252)
        }
        [_, ..] if is_convincing => {
            notes.push(assumption(format!("the text was read as {}", guess.name())));
            Ok(guess)
        }
        [word, ..] => Err(doubt(path, &format!("its encoding is in doubt: {}", both_readings(word)), word, guess)),
        [] => {
            let word = words.first().copied().unwrap_or_default();
            Err(doubt(path, "it is not UTF-8, and its encoding is in doubt", word, guess))
        }
    }
}

/// An error that offers a choice for each distinct way to read `word`, with the detector's `guess` first.
fn doubt(path: &Path, cause: &str, word: &[u8], guess: &'static Encoding) -> Error {
    // The list begins with UTF-8, which is ruled out, and Windows-1252.
    let others = USUAL_ENCODINGS.split(' ').skip(2).filter_map(|label| Encoding::for_label(label.as_bytes()));
    let mut error = Error::in_file(path, cause).advise("say which with {encoding}");
    let mut offered = BTreeSet::new();
    for encoding in [guess, WINDOWS_1252].into_iter().chain(others) {
        let reading = decode(encoding, word);
        if !reading.contains(char::REPLACEMENT_CHARACTER) && offered.insert(reading.clone()) {
            error = error.or_choose(format!("It reads {reading:?}"), "encoding", encoding.name());
        }
    }
    error
}

fn decode(encoding: &'static Encoding, bytes: &[u8]) -> String {
    let (text, _) = encoding.decode_without_bom_handling(bytes);
    text.into_owned()
}

/// Western words have few accents in a row, and no signs among their letters.
fn looks_western(word: &str) -> bool {
    let letters: Vec<char> = word.chars().collect();
    let is_sign = |c: char| !c.is_ascii() && !c.is_alphabetic() && !"\u{a0}’‘“”„–—…´·«»®™°".contains(c);
    !letters.iter().any(|c| c.is_control())
        && !letters.windows(4).any(|run| run.iter().all(|c| !c.is_ascii()))
        && !letters.windows(2).any(|pair| is_sign(pair[0]) && pair[1].is_alphabetic())
}

#[cfg(test)]
mod tests {
    use encoding_rs::{GBK, WINDOWS_1250, WINDOWS_1251};

    use super::*;

    fn detected(text: &str, encoding: &'static Encoding) -> std::result::Result<&'static Encoding, String> {
        let (bytes, ..) = encoding.encode(text);
        detect(Path::new("a.csv"), &*bytes, &mut Notes::default()).map_err(|error| error.to_string())
    }

    #[test]
    fn a_short_text_is_western_or_in_doubt_and_a_long_one_is_told() {
        assert_eq!(detected("Liège,7½,12 €\nSão João,£4", WINDOWS_1252), Ok(WINDOWS_1252));
        for (text, encoding) in [("Łódź\nKraków", WINDOWS_1250), ("Тверь", WINDOWS_1251), ("上海,北京", GBK)]
        {
            assert!(detected(text, encoding).unwrap_err().contains("--encoding"), "{text}");
        }
        let towns = "Магазин Москва Тверь Казань Самара Воронеж Новосибирск Екатеринбург Краснодар Владивосток \
            Челябинск Саратов Тюмень Ижевск Барнаул Ульяновск Иркутск Хабаровск Ярославль Оренбург";
        assert_eq!(detected(towns, WINDOWS_1251), Ok(WINDOWS_1251));
    }
}
