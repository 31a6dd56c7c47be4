//! Reads the forms of link that people and scripts write: `src=…`, `example=…`, and options after
//! `&`.

use percent_encoding::percent_decode_str;
use serde::de::value::{Error, StrDeserializer};
use serde::de::{Deserialize, IntoDeserializer};

use super::{LinkFault, Presentation, Screen};
use crate::{MAX_SOURCE_BYTES, gallery};

const WITH_VALUE: &[&str] = &["view", "method", "loops", "node", "step", "theme"];
/// The options whose values are percent-encoded text.
const WITH_TEXT: &[&str] = &["property", "assume"];
const SWITCHES: &[&str] = &["simplify", "readonly", "exercise"];

/// Splits a fragment into its body and its options. Options are taken from the end, so that an
/// unescaped `&&` in a program stays in the program.
pub fn split_options(mut fragment: &str) -> (&str, Vec<&str>) {
    let is_option = |option: &str| match option.split_once('=') {
        Some((name, value)) => {
            WITH_TEXT.contains(&name)
                || WITH_VALUE.contains(&name) && value.bytes().all(|b| b.is_ascii_alphanumeric())
        }
        None => SWITCHES.contains(&option),
    };
    let mut options = Vec::new();
    while let Some((rest, option)) =
        fragment.rsplit_once('&').filter(|(rest, last)| is_option(last) && !rest.ends_with('&'))
    {
        options.push(option);
        fragment = rest;
    }
    options.reverse();
    (fragment, options)
}

pub fn source(content: &str) -> Result<Screen, LinkFault> {
    match percent_decode_str(content).decode_utf8() {
        Ok(source) if source.len() > MAX_SOURCE_BYTES => Err(LinkFault::TooLarge),
        Ok(source) => Ok(Screen::of(source)),
        Err(error) if error.error_len().is_none() => Err(LinkFault::CutOff),
        Err(_) => Err(LinkFault::Mangled),
    }
}

pub fn example(name: &str) -> Result<Screen, LinkFault> {
    const LONGEST_QUOTED: usize = 60;
    let missing = || {
        LinkFault::NoSuchExample(
            percent_decode_str(name).decode_utf8_lossy().chars().take(LONGEST_QUOTED).collect(),
        )
    };
    gallery::find(name).map(|example| example.screen()).ok_or_else(missing)
}

pub fn apply(mut screen: Screen, options: &[&str]) -> Result<(Screen, Presentation), LinkFault> {
    let mut presentation = Presentation::default();
    for option in options {
        let (name, value) = option.split_once('=').unwrap_or((option, ""));
        let number = || value.parse::<u32>().map_err(|_| LinkFault::Mangled);
        let text = || percent_decode_str(value).decode_utf8().map_err(|_| LinkFault::Mangled);
        match name {
            "property" => screen.properties = text()?.split(',').map(String::from).collect(),
            "assume" => screen.assume = vec![text()?.into()],
            "view" => screen.view = word(value)?,
            "method" => screen.method = word(value)?,
            "loops" => screen.loops = word(value)?,
            "node" => screen.node = Some(number()?),
            "step" => screen.step = number()?,
            "theme" => presentation.theme = Some(word(value)?),
            "simplify" => screen.simplify = true,
            "readonly" => presentation.readonly = true,
            "exercise" => presentation.exercise = true,
            _ => return Err(LinkFault::TooNew),
        }
    }
    Ok((screen, presentation))
}

fn word<'a, T: Deserialize<'a>>(value: &'a str) -> Result<T, LinkFault> {
    let reader: StrDeserializer<Error> = value.into_deserializer();
    T::deserialize(reader).map_err(|_| LinkFault::TooNew)
}
