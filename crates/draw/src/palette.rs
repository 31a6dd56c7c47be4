//! The light colours, as hex digits, for the formats that cannot read the style sheet.

use pslice_cfg::Set;

pub(crate) const INK: &str = "1c2330";
pub(crate) const MUTED: &str = "5b6575";
pub(crate) const LINE: &str = "8a94a6";
pub(crate) const BORDER: &str = "dfe3ea";
pub(crate) const RAISED: &str = "f6f7f9";

pub(crate) struct Paint {
    pub outline: &'static str,
    pub fill: &'static str,
    pub text: &'static str,
}

pub(crate) fn paint(set: Option<Set>) -> Paint {
    match set {
        Some(Set::Q) => Paint { outline: "1d5fbf", fill: "e6effc", text: INK },
        Some(Set::Q0) => Paint { outline: "a85500", fill: "fdf0dd", text: INK },
        Some(Set::Out) => Paint { outline: "6b7482", fill: "f4f5f7", text: MUTED },
        None => Paint { outline: MUTED, fill: "ffffff", text: INK },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_style_sheet_falls_back_on_the_same_colours() {
        let mut colours =
            vec![("ink".to_owned(), INK), ("muted".into(), MUTED), ("line".into(), LINE)];
        colours.extend([("border".into(), BORDER), ("raised".into(), RAISED)]);
        for (name, mark) in [("q", Some(Set::Q)), ("q0", Some(Set::Q0)), ("out", Some(Set::Out))] {
            colours.push((name.into(), paint(mark).outline));
            colours.push((format!("{name}-soft"), paint(mark).fill));
        }
        for (name, hex) in colours {
            assert!(crate::STYLE.contains(&format!("var(--{name}, #{hex})")), "{name}");
        }
    }
}
