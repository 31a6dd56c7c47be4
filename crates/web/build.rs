//! Renders the language reference for the page, so that the docs and the help are one text.

use std::path::Path;
use std::{env, fs};

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd, html};

const REFERENCE: &str = "../../docs/guide/language.md";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed={REFERENCE}");
    let markdown = fs::read_to_string(REFERENCE)?;
    // The dialog has its own title, and the other docs are not on the site to link to.
    let events = Parser::new_ext(&markdown, Options::ENABLE_TABLES)
        .skip_while(|event| !matches!(event, Event::End(TagEnd::Heading(_))))
        .skip(1)
        .filter(|event| {
            !matches!(event, Event::Start(Tag::Link { .. }) | Event::End(TagEnd::Link))
        });
    let mut rendered = String::new();
    html::push_html(&mut rendered, events);
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("reference.html"), rendered)?)
}
