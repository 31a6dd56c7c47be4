//! Links open for ever, and a damaged one says how it is damaged.

use base64::Engine as _;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use pslice_core::MAX_SOURCE_BYTES;
use pslice_core::link::{LinkFault, Overlay, Screen, Theme, View};
use serde_json::Value;

use crate::support::{example, in_repository};

fn open(fragment: &str) -> Result<Screen, LinkFault> {
    Screen::from_fragment(fragment).unwrap().map(|(screen, _)| screen)
}

fn packed(json: &str) -> String {
    format!(
        "#v1={}",
        URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec(json.as_bytes(), 1))
    )
}

fn busy_screen() -> Screen {
    Screen {
        view: View::Try,
        node: Some(3),
        step: 12,
        q: vec![1, 2, 10],
        q0: vec![3],
        overlays: vec![Overlay::Data],
        ..Screen::of(example("hur-5"))
    }
}

#[test]
fn the_golden_links_open_what_they_always_did() {
    let golden = std::fs::read_to_string(in_repository("tests/golden-links.json")).unwrap();
    let golden: Vec<Value> = serde_json::from_str(&golden).unwrap();
    assert!(!golden.is_empty());
    for link in golden {
        let screen = open(link["fragment"].as_str().unwrap()).unwrap();
        assert_eq!(serde_json::to_value(screen).unwrap(), link["screen"]);
    }
}

#[test]
fn a_link_of_a_23_line_program_is_short_and_opens_whole() {
    let fragment = busy_screen().to_fragment();
    assert!(fragment.len() < 400, "{}", fragment.len());
    assert_eq!(open(&fragment), Ok(busy_screen()));
    let (head, tail) = fragment.split_at(50);
    assert_eq!(open(&format!("{head}%0A {tail}).")), Ok(busy_screen()));
}

#[test]
fn a_link_cut_anywhere_says_that_it_is_cut_off() {
    let fragment = busy_screen().to_fragment();
    for length in "v1".len()..fragment.len() {
        assert_eq!(open(&fragment[..length]), Err(LinkFault::CutOff), "cut to {length}");
    }
}

#[test]
fn a_changed_character_never_opens_another_screen() {
    let fragment = busy_screen().to_fragment();
    let mut mangled = 0;
    for at in "v1=".len()..fragment.len() {
        for other in ["A", "z", "7", "!"] {
            let opened = open(&format!("{}{other}{}", &fragment[..at], &fragment[at + 1..]));
            mangled += usize::from(opened == Err(LinkFault::Mangled));
            assert!(
                matches!(&opened, Err(LinkFault::Mangled | LinkFault::CutOff))
                    || opened == Ok(busy_screen()),
                "{opened:?}"
            );
        }
    }
    assert!(mangled > 3 * fragment.len());
}

#[test]
fn what_a_later_release_adds_is_too_new() {
    let sealed = |fields: &str| {
        packed(&format!(
            r#"{{"sum":{},{fields}"#,
            miniz_oxide::mz_adler32_oxide(1, fields.as_bytes())
        ))
    };
    for fragment in [
        "#v2=abc",
        &sealed(r#""source":"skip","view":"hologram"}"#),
        &sealed(r#""source":"skip","zoom":2}"#),
    ] {
        assert_eq!(open(fragment), Err(LinkFault::TooNew));
    }
}

#[test]
fn a_link_that_inflates_past_the_limit_is_refused() {
    assert_eq!(
        open(&packed(&format!(r#"{{"source":"{}"}}"#, " ".repeat(3 * MAX_SOURCE_BYTES)))),
        Err(LinkFault::TooLarge)
    );
}

#[test]
fn options_follow_a_plain_program_that_has_ampersands_of_its_own() {
    let (screen, presentation) = Screen::from_fragment(
        "#src=observe(a&&b+1)&&readonly&view=step&step=2&theme=dark&exercise",
    )
    .unwrap()
    .unwrap();
    assert_eq!(
        screen,
        Screen { view: View::Step, step: 2, ..Screen::of("observe(a&&b+1)&&readonly") }
    );
    assert_eq!(
        (presentation.theme, presentation.exercise, presentation.readonly),
        (Some(Theme::Dark), true, false)
    );
    assert_eq!(open("#example=nope"), Err(LinkFault::NoSuchExample("nope".into())));
    assert!(Screen::from_fragment("#a-heading").is_none());
}
