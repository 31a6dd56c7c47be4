//! A file gives the clean file's result, however it was saved or pasted.

use pslice_core::{Settings, decode};

use super::networks::asking;
use super::{case, result_with};
use crate::support::try_run;

const PROGRAM: &str = "größe ~ UniformInt(0, 3)\nx = \"a\"\nif größe > 1:\n    x = \"b\"\n    observe(größe == 3)\nreturn x\n";

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let mut files = Vec::new();
    for text in [text.to_owned(), format!("\u{feff}{text}")] {
        files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        files.push(text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect());
        files.push(text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect());
        files.push(text.into_bytes());
    }
    files.extend(text.chars().map(|c| u8::try_from(c).ok()).collect::<Option<_>>());
    files
}

fn pastings(text: &str) -> Vec<String> {
    vec![
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace("    ", "\t"),
        text.replace(' ', "\u{a0}"),
        text.replace(' ', " \u{200b}"),
        text.replace("= \"", "= “").replace("\"\n", "”\n"),
        text.lines().map(|line| format!("      {line}  \n\n")).collect(),
        text.trim_end().to_owned(),
        format!("\u{feff}{text}"),
        format!("```text\n{text}```\n"),
        format!("~~~\n{text}~~~"),
    ]
}

#[test]
fn every_form_of_every_format_gives_one_result() {
    let files = [
        (PROGRAM.to_owned(), Settings::default()),
        (case("imports/halves.prob"), Settings::default()),
        (case("imports/duel.pgcl"), Settings::default()),
        (case("imports/odd-rows.bif"), asking(&["Größe"], &[])),
    ];
    for (clean, settings) in files {
        let expected = result_with(&clean, &settings);
        for file in encodings(&clean) {
            assert_eq!(decode(&file).unwrap(), clean);
        }
        for pasted in pastings(&clean) {
            assert_eq!(result_with(&pasted, &settings), expected, "{pasted}");
        }
    }
}

#[test]
fn windows_1252_has_its_own_quotes_and_dashes() {
    assert_eq!(decode(b"\x93\x80\x94 \x96 \x9f\xa0\xff").unwrap(), "“€” – Ÿ\u{a0}ÿ");
}

#[test]
fn what_is_not_text_is_named() {
    let message = |bytes: &[u8]| decode(bytes).unwrap_err().message;
    assert_eq!(message(b"\x1f\x8b\x08\0"), "this file is compressed with gzip");
    assert_eq!(message(b"x = 1;\0return x;"), "this file is not text, or is damaged");
    assert_eq!(message(b"\xff\xfex\0y"), "this file is not text, or is damaged");
    assert_eq!(
        message(b"// \xc3\xb6\n\xf6"),
        "this file mixes UTF-8 with other bytes, first on line 2"
    );
}

#[test]
fn text_of_another_kind_is_named() {
    for (source, cause) in
        [("\u{1b}[1mx\u{1b}[0m = 1", "colour codes"), ("<BIF VERSION=\"0.3\">", "XMLBIF")]
    {
        assert!(try_run(source, &Settings::default()).unwrap_err().message.contains(cause));
    }
}

#[test]
fn places_count_characters_in_every_form() {
    for source in ["// ≥ 🎲\r\nδ = \"🎲\" + ;", "\u{feff}// ≥\rδ\u{a0}= “é” + ;"] {
        let fault = try_run(source, &Settings::default()).unwrap_err();
        assert_eq!((fault.line, fault.column), (2, 11), "{source}");
    }
}
