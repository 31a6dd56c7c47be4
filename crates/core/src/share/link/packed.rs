//! Packs and unpacks the `v1` form of a link: base64url of raw deflate of JSON.

use base64::Engine as _;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::deflate::compress_to_vec;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};
use miniz_oxide::mz_adler32_oxide;
use percent_encoding::percent_decode_str;

use super::{LinkFault, Screen};
use crate::MAX_SOURCE_BYTES;

const COMPRESSION_LEVEL: u8 = 9;

/// The most JSON that a link may unpack to. An escaped line break takes two bytes, so the JSON may
/// be longer than its source.
const MAX_JSON_BYTES: usize = 2 * MAX_SOURCE_BYTES + (1 << 16);

/// Deflate has no checksum, and a changed character may well unpack to another valid program. So
/// the JSON opens with `{"sum":N,`, where N is the Adler-32 of all that follows the comma.
const SUM_OPENING: &str = r#"{"sum":"#;

fn checksum(fields: &str) -> u32 {
    mz_adler32_oxide(1, fields.as_bytes())
}

pub fn pack(screen: &Screen) -> String {
    let json = serde_json::to_string(screen).unwrap_or_default();
    let fields = json.trim_start_matches('{');
    let sealed = format!("{SUM_OPENING}{},{fields}", checksum(fields));
    URL_SAFE_NO_PAD.encode(compress_to_vec(sealed.as_bytes(), COMPRESSION_LEVEL))
}

pub fn unpack(content: &str) -> Result<Screen, LinkFault> {
    let json =
        decompress_to_vec_with_limit(&bytes(content)?, MAX_JSON_BYTES).map_err(
            |error| match error.status {
                TINFLStatus::HasMoreOutput => LinkFault::TooLarge,
                TINFLStatus::FailedCannotMakeProgress | TINFLStatus::NeedsMoreInput => {
                    LinkFault::CutOff
                }
                _ => LinkFault::Mangled,
            },
        )?;
    let json = str::from_utf8(&json).map_err(|_| LinkFault::Mangled)?;
    let sealed = json.strip_prefix(SUM_OPENING).and_then(|rest| rest.split_once(','));
    let screen = match sealed {
        Some((sum, fields)) if sum.trim().parse() != Ok(checksum(fields)) => {
            return Err(LinkFault::Mangled);
        }
        // The link is whole, so a field or a value that is unknown here comes from a later release.
        Some((_, fields)) => {
            serde_json::from_str(&format!("{{{fields}")).map_err(|_| LinkFault::TooNew)
        }
        None => serde_json::from_str(json).map_err(|_| LinkFault::Mangled),
    };
    screen.and_then(|screen: Screen| {
        if screen.source.len() > MAX_SOURCE_BYTES { Err(LinkFault::TooLarge) } else { Ok(screen) }
    })
}

/// Decodes base64url. Forgives what printing and pasting add: padding, line breaks, and a
/// sentence's punctuation.
fn bytes(content: &str) -> Result<Vec<u8>, LinkFault> {
    let content = percent_decode_str(content).decode_utf8_lossy();
    let mut digits: String = content.chars().filter(|c| !c.is_whitespace()).collect();
    digits.truncate(digits.trim_end_matches(['=', '.', ',', ';', ')', '>', '…']).len());
    // A cut may leave bits that fill no byte. Zeros complete them, and then they are dropped.
    let length = digits.len() * 3 / 4;
    digits.extend(std::iter::repeat_n('A', digits.len().next_multiple_of(4) - digits.len()));
    let mut bytes = URL_SAFE_NO_PAD.decode(digits).map_err(|_| LinkFault::Mangled)?;
    bytes.truncate(length);
    Ok(bytes)
}
