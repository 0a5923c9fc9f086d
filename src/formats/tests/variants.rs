//! A file opens the same however it was encoded, named or pasted.

use std::fs;
use std::path::Path;

use super::samples::{self, CDPP, CPN, GPENSIM, NATIVE, PIPE, PNML, SYMMETRIC, TINA, TPN};
use crate::engine::tests::model;
use crate::formats::test_util::{assert_mentions, assert_refused, omissions_text, opened};
use crate::formats::version::VERSION;
use crate::formats::{self, Format, part, run, to_ron};
use crate::lesson::grading::{self, Plan};
use crate::task::Progress;

/// Returns the text in each encoding and style of line end, under a file name of its own.
fn encodings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let windows = text.replace('\n', "\r\n");
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        mark.encode_utf16().chain(windows.encode_utf16()).flat_map(bytes).collect()
    };
    let mut all = vec![
        ("marked.TXT", format!("\u{feff}{text}").into()),
        ("little endian.RON", utf16("\u{feff}", u16::to_le_bytes)),
        ("big endian.pnml", utf16("\u{feff}", u16::to_be_bytes)),
        ("unmarked (1).net", utf16("", u16::to_le_bytes)),
        ("Übung 待ち.m", windows.clone().into()),
        ("old Mac", text.replace('\n', "\r").into()),
        ("blank lines.ron.txt", format!("\n \t\n{text}\n\n").into()),
        ("no last line end.cpn", text.trim_end().into()),
    ];
    if let (bytes, _, false) = encoding_rs::WINDOWS_1252.encode(&windows) {
        all.push(("Notepad.tpn", bytes.into()));
    }
    all
}

/// Returns all that a file holds, opened as the kind of file that `clean` is.
fn contents(path: &Path, clean: &str) -> String {
    let (net, rest) = if part::recognises(clean) {
        part::open(path).map(|part| (part.net, format!("{:?}", part.study)))
    } else if run::recognises(clean) {
        run::open(path).unwrap().map(|(net, saved)| (net, format!("{saved:?}")))
    } else {
        formats::open(path).map(|mut opened| {
            opened.omissions.retain(|omission| !omission.what.contains("Windows-1252"));
            (opened.net, omissions_text(&opened.omissions))
        })
    }
    .unwrap_or_else(|error| panic!("{error}\n{clean}"));
    model(&net);
    to_ron(&net) + &rest
}

#[test]
fn every_format_opens_however_it_was_saved() {
    let folder = tempfile::Builder::new().prefix("my nets ").tempdir().unwrap();
    for name in ["Wärme", "Wa\u{308}rme", "Очередь", "待ち", "प्रतीक्षा"]
    {
        for clean in samples::all(name) {
            let open = |file: &str, bytes: &[u8]| {
                let path = folder.path().join(file);
                fs::write(&path, bytes).unwrap();
                contents(&path, &clean)
            };
            let expected = open("clean", clean.as_bytes());
            assert_mentions(&expected, &[&format!("(name: \"{name}\"")]);
            for (file, bytes) in encodings(&clean) {
                assert_eq!(open(file, &bytes), expected, "{file}");
            }
        }
    }
}

#[test]
fn there_is_a_sample_of_every_format() {
    let samples = samples::all("P");
    let found = Vec::from_iter(samples.iter().flat_map(|text| formats::read(text.as_bytes())));
    assert!(Format::all().all(|format| found.iter().any(|opened| opened.format == format)));
}

#[test]
fn submissions_earn_the_same_however_they_were_saved() {
    let folder = tempfile::tempdir().unwrap();
    let encodings = encodings(NATIVE);
    encodings.iter().for_each(|(file, bytes)| fs::write(folder.path().join(file), bytes).unwrap());
    let submissions = grading::submissions(&[folder.path().into()], &[]);
    let mut teacher = opened(NATIVE).0;
    teacher.worksheet.answers.clear();
    let marks = grading::grade(&teacher, &submissions, Plan::default(), &Progress::default());
    assert_eq!(Vec::from_iter(marks.rows.iter().map(|row| row.total())), vec![1; encodings.len()]);
}

/// Curls quotes as a word processor does, opening and closing in turn.
fn curled(text: &str, straight: char, curly: [char; 2]) -> String {
    let line = |line: &str| {
        let mut turns = curly.into_iter().cycle();
        line.chars().map(|c| if c == straight { turns.next().unwrap() } else { c }).collect()
    };
    text.split_inclusive('\n').map(line).collect::<Vec<String>>().concat()
}

#[test]
fn pasted_signs_with_one_meaning_are_understood() {
    let mut pairs = vec![(GPENSIM, curled(GPENSIM, '\'', ['‘', '’']))];
    for clean in [NATIVE, PNML, PIPE, SYMMETRIC, CPN] {
        pairs.extend([['“', '”'], ['„', '“']].map(|curly| (clean, curled(clean, '"', curly))));
    }
    for (clean, plain, pasted) in [
        (NATIVE, ": ", ":\u{a0}"),
        (NATIVE, "\n  ", "\n\u{a0}\u{200b}"),
        (NATIVE, "-2", "−2"),
        (NATIVE, "(-40", "(–40"),
        (PNML, "\" ", "\"\u{a0}"),
        (PNML, ">3<", ">\u{a0}3<"),
        (PNML, "-40", "−40"),
        (PNML, "e-1", "e−1"),
        (PNML, "-2", "−2"),
        (PIPE, "9 - ", "9\u{a0}− "),
        (PIPE, "E-1", "E−1"),
        (PIPE, "-2", "–2"),
        (SYMMETRIC, "-1", "−1"),
        (CPN, "-40", "−40"),
        (TINA, " ->", "\u{a0}→"),
        (TINA, "?-1 ->", "?−1 –>"),
        (TINA, "t'", "t’"),
        (TPN, "-", "−"),
        (TPN, " ", "\u{a0}"),
        (CDPP, " ", "\u{a0}"),
        (GPENSIM, ", ", ",\u{a0}"),
        (GPENSIM, "-2", "−2"),
        (GPENSIM, "...", "…"),
    ] {
        pairs.push((clean, clean.replace(plain, pasted)));
    }
    for (clean, pasted) in pairs {
        assert_ne!(clean, pasted);
        assert_eq!(opened(&pasted), opened(clean), "{pasted}");
    }
    let saved = samples::all("P").into_iter().find(|text| run::recognises(text)).unwrap();
    assert_eq!(run::read(&saved.replace("seed: ", "seed:\u{a0}")), run::read(&saved));
}

#[test]
fn pasted_signs_without_one_meaning_are_named() {
    assert_refused(&NATIVE.replacen("\"Wärme\"", "\"Wärme”", 1), &["line 5,", "curly quote"]);
    assert_refused(&PNML.replace("id=\"p\"", "id=\"p”"), &["line 3,", "curly quote (U+201D)"]);
    assert_refused(&PNML.replace(">3<", ">1,5<"), &["line 3,", "`1,5`", "a whole number"]);
    assert_mentions(&opened(&PNML.replace(">-2<", ">0,5<")).1, &["not plain numbers"]);
}

#[test]
fn a_file_that_another_names_may_differ_in_case_and_encoding() {
    let folder = tempfile::tempdir().unwrap();
    let main = folder.path().join("MAIN.M");
    fs::write(&main, "pns = pnstruct('kiln');").unwrap();
    for (_, bytes) in encodings(&curled(GPENSIM, '\'', ['‘', '’'])) {
        fs::write(folder.path().join("Kiln.M"), bytes).unwrap();
        assert_eq!(formats::open(&main).unwrap().net, opened(GPENSIM).0);
    }
}

#[test]
fn a_newer_format_says_so() {
    let [native, .., exported, saved, part] = &samples::all("P")[..] else { unreachable!() };
    let newer = |text: &str, before: &str| {
        text.replacen(&format!("{before}{VERSION}"), &format!("{before}12"), 1)
    };
    for message in [
        formats::read(newer(native, "format: ").as_bytes()).unwrap_err().to_string(),
        opened(&newer(exported, "format: ")).1,
        opened(&newer(exported, "Tokenplay\" version=\"").replace("<source m", "<source n")).1,
        run::read(&newer(saved, "format: ")).unwrap_err().to_string(),
        run::read(&newer(saved, "Net(\n    format: ")).unwrap_err().to_string(),
        part::read(&newer(part, "format ")).err().unwrap().to_string(),
    ] {
        assert_mentions(&message, &["format 12, from a newer Tokenplay", "Update"]);
    }
    assert_refused(part, &["tokenplay merge"]);
}
