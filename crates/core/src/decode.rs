//! From a file's bytes to text.

use crate::Fault;

/// Reads UTF-8, with or without a byte-order mark.
pub fn decode(bytes: &[u8]) -> Result<String, Fault> {
    let text = str::from_utf8(bytes).map_err(|_| Fault::new("this file is not UTF-8 text"))?;
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}
