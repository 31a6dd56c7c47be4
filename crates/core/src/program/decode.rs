//! From a file's bytes to text, however an editor saved it.

use pslice_syntax::{Diagnostic, LineIndex, Span, check_size};

use crate::{Fault, MAX_SOURCE_BYTES};

/// Files that get mistaken for text, by their first bytes.
const OTHER_FILES: &[(&[u8], &str, &str)] = &[
    (b"\x1f\x8b", "compressed with gzip", "unpack it first"),
    (b"PK\x03\x04", "a zip archive or an office document", "save the program as plain text"),
    (b"%PDF-", "a PDF", "copy the program's text out of it"),
    (b"{\\rtf", "rich text", "save it as plain text"),
];

/// The characters of Windows-1252 from 0x80 to 0x9F. The others have their byte as their code.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// The number of bytes after which a reader may stop: no file this long is within the size limit as
/// UTF-8 or UTF-16.
pub const ENOUGH_BYTES: u64 = 2 * MAX_SOURCE_BYTES as u64 + 3;

/// Reads UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, and Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<String, Fault> {
    if bytes.len() as u64 >= ENOUGH_BYTES {
        check_size(bytes.len()).map_err(|fault| Fault::at("", &LineIndex::new(""), fault))?;
    }
    if let Some((_, kind, hint)) = OTHER_FILES.iter().find(|(mark, ..)| bytes.starts_with(mark)) {
        return Err(Fault::new(format!("this file is {kind}")).hint(*hint));
    }
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] => utf16(bytes, u16::from_be_bytes),
        // Without a mark, the zero bytes of ASCII characters tell the order.
        _ => match bytes.iter().take(64).position(|&byte| byte == 0) {
            Some(zero) if zero % 2 == 1 => {
                utf16(bytes, u16::from_le_bytes).filter(|it| has_ascii(it))
            }
            Some(_) => utf16(bytes, u16::from_be_bytes).filter(|it| has_ascii(it)),
            None => Some(narrow(bytes)?),
        },
    };
    match text.filter(|text| !text.contains('\0')) {
        Some(text) if text.starts_with('\u{feff}') => {
            Ok(text.trim_start_matches('\u{feff}').into())
        }
        Some(text) => Ok(text),
        None => Err(Fault::new("this file is not text, or is damaged").hint("save it as UTF-8")),
    }
}

/// Whether over a quarter of the characters are ASCII. 8-bit text with a stray zero byte decodes as
/// UTF-16 too, but then has next to no ASCII.
fn has_ascii(text: &str) -> bool {
    4 * text.bytes().filter(u8::is_ascii).count() > text.chars().count()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    units.iter().copied().map(unit).map(char::from_u32).collect()
}

/// Decodes UTF-8, or else Windows-1252. Fails on a file that is only partly UTF-8, which is
/// damaged.
fn narrow(bytes: &[u8]) -> Result<String, Fault> {
    let Some(first) = bytes.utf8_chunks().next() else { return Ok(String::new()) };
    let valid = first.valid();
    if first.invalid().is_empty() {
        return Ok(valid.to_owned());
    }
    if bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii()) {
        let special = |byte: u8| WINDOWS_1252.chars().nth(usize::from(byte.checked_sub(0x80)?));
        return Ok(bytes.iter().map(|&byte| special(byte).unwrap_or(byte.into())).collect());
    }
    let lines = LineIndex::new(valid);
    let span = Span::new(valid.len(), valid.len());
    let message =
        format!("this file mixes UTF-8 with other bytes, first on line {}", lines.line(span.start));
    let fault = Fault::at(valid, &lines, Diagnostic::new(span, message).hint("save it as UTF-8"));
    Err(Fault { bytes: None, ..fault })
}
