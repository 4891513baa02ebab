//! Tells a text file's encoding, or says that it cannot be told.

use std::collections::BTreeSet;
use std::io::BufRead;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::error::{Error, Note, Notes, Result};

/// The encoding is judged on this many lines that are not UTF-8, and as many that are.
const SAMPLED_LINES: usize = 2_000;

/// The detector is trusted once the distinct words have this many bytes beyond ASCII.
const CONVINCING_BYTES: usize = 150;

/// The encodings that are offered when it is in doubt.
pub(crate) const USUAL_ENCODINGS: &str =
    "utf-8 windows-1252 windows-1250 windows-1251 windows-1253 windows-1254 gbk shift_jis euc-kr big5";

/// The encoding of text that has no byte-order mark and is not UTF-16.
pub(super) fn detect(path: &Path, mut text: impl BufRead, notes: &mut Notes) -> Result<&'static Encoding> {
    let (mut valid, mut invalid, mut first_invalid) = (0, Vec::new(), 0);
    let (mut line, mut number) = (Vec::new(), 0);
    while invalid.len() < SAMPLED_LINES
        && text.read_until(b'\n', &mut line).map_err(|error| Error::in_file(path, error))? > 0
    {
        number += 1;
        match std::str::from_utf8(&line) {
            Ok(line) => valid += usize::from(!line.is_ascii()),
            Err(_) => {
                first_invalid = if invalid.is_empty() { number } else { first_invalid };
                invalid.push(line.clone());
            }
        }
        line.clear();
    }
    if invalid.is_empty() {
        return Ok(UTF_8);
    }
    let sample = invalid.concat();
    let count = |bytes: std::str::Utf8Chunk<'_>| {
        bytes.valid().chars().filter(|c| !c.is_ascii()).count() as i64 - bytes.invalid().len() as i64
    };
    if sample.utf8_chunks().map(count).sum::<i64>() + valid as i64 >= 0 {
        notes.push(format!("the text is UTF-8 but for stray bytes from line {first_invalid}, read as Windows-1252"));
        return Ok(UTF_8);
    }
    legacy(path, &sample, notes)
}

fn legacy(path: &Path, sample: &[u8], notes: &mut Notes) -> Result<&'static Encoding> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let read = |encoding: &'static Encoding, bytes: &[u8]| encoding.decode_without_bom_handling(bytes).0.into_owned();
    let words: BTreeSet<&[u8]> =
        sample.split(|byte| b",;\t\r\n\" ".contains(byte)).filter(|word| !word.is_ascii()).collect();
    let differing: Vec<&[u8]> =
        words.iter().copied().filter(|word| read(guess, word) != read(WINDOWS_1252, word)).collect();
    let is_western = words.iter().all(|word| looks_western(&read(WINDOWS_1252, word)));
    let evidence = words.iter().flat_map(|word| word.iter()).filter(|byte| !byte.is_ascii()).count();
    let choice = |word: &[u8]| {
        format!("{:?} in Windows-1252 is {:?} in {}", read(WINDOWS_1252, word), read(guess, word), guess.name())
    };
    let assumed = |text: String| Note::assumption(text).advise("{encoding} changes that");
    let doubt = |cause: String, word: Option<&[u8]>| {
        let mut seen = BTreeSet::new();
        let usual = USUAL_ENCODINGS.split(' ').skip(2).filter_map(|label| Encoding::for_label(label.as_bytes()));
        let readings = [guess, WINDOWS_1252]
            .into_iter()
            .chain(usual)
            .map(|encoding| (read(encoding, word.unwrap_or_default()), encoding));
        let sound = readings.filter(|(text, _)| !text.contains('\u{fffd}') && seen.insert(text.clone()));
        sound.fold(Error::in_file(path, cause).advise("say which with {encoding}"), |error, (text, encoding)| {
            error.or_choose(format!("It reads {text:?}"), "encoding", encoding.name())
        })
    };
    match differing[..] {
        [] if is_western || evidence >= CONVINCING_BYTES => notes.push("the text was read as Windows-1252".to_owned()),
        // One odd word does not outweigh the commonest encoding.
        [word] if is_western => notes.push(assumed(format!("the text was read as Windows-1252, but {}", choice(word)))),
        [_, ..] if evidence >= CONVINCING_BYTES => {
            notes.push(assumed(format!("the text was read as {}", guess.name())));
            return Ok(guess);
        }
        [word, ..] => {
            return Err(doubt(format!("its encoding is in doubt: {}", choice(word)), Some(word)));
        }
        [] => {
            return Err(doubt("it is not UTF-8, and its encoding is in doubt".to_owned(), words.first().copied()));
        }
    }
    Ok(WINDOWS_1252)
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
        detect(Path::new("a.csv"), &*encoding.encode(text).0, &mut Notes::default()).map_err(|error| error.to_string())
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
