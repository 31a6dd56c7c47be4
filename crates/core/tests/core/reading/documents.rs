//! The documents say what the product does.

use std::fs;
use std::path::{Path, PathBuf};

use pslice_syntax::builtins::{Function, distributions};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use crate::support::{in_repository, run};

fn document(path: &str) -> String {
    fs::read_to_string(in_repository(path)).unwrap()
}

/// The path and text of each of the project's files that has one of these extensions.
fn project_files(extensions: &[&str]) -> Vec<(PathBuf, String)> {
    let (mut found, mut folders) = (Vec::new(), vec![in_repository("")]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let name = path.file_name().unwrap().to_str().unwrap();
            if name.starts_with('.') || ["target", "dist", "node_modules"].contains(&name) {
                continue;
            }
            if path.is_dir() {
                folders.push(path);
            } else if name.rsplit_once('.').is_some_and(|(_, end)| extensions.contains(&end)) {
                found.push((path.clone(), fs::read_to_string(path).unwrap()));
            }
        }
    }
    assert!(!found.is_empty());
    found
}

/// The anchor that GitHub gives each heading: `## The four masses` has `the-four-masses`.
fn anchors(markdown: &str) -> Vec<String> {
    let (mut anchors, mut heading) = (Vec::new(), String::new());
    for event in Parser::new(markdown) {
        match event {
            Event::Start(Tag::Heading { .. }) => heading.clear(),
            Event::Text(text) | Event::Code(text) => heading += &text,
            Event::End(TagEnd::Heading(_)) => {
                heading.retain(|c| c.is_alphanumeric() || " -_".contains(c));
                anchors.push(heading.to_lowercase().replace(' ', "-"));
            }
            _ => {}
        }
    }
    anchors
}

/// Whether a relative link on this page leads to a file, and to a heading if it names one.
fn resolves(page: &Path, link: &str) -> bool {
    let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() { page.into() } else { page.with_file_name(file) };
    if anchor.is_empty() {
        return target.exists();
    }
    fs::read_to_string(target).is_ok_and(|text| anchors(&text).contains(&anchor.into()))
}

#[test]
fn every_relative_link_resolves() {
    let mut broken = Vec::new();
    for (page, text) in project_files(&["md"]) {
        for event in Parser::new_ext(&text, Options::ENABLE_TABLES) {
            if let Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) = event
                && !dest_url.contains(':')
                && !resolves(&page, &dest_url)
            {
                broken.push(format!("{}: {dest_url}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn every_page_that_the_code_names_exists() {
    let mut missing = Vec::new();
    for (file, text) in project_files(&["rs", "ts", "toml"]) {
        for word in text.split(|c: char| !c.is_alphanumeric() && !"/.-_".contains(c)) {
            let path = word.trim_matches(['.', '/']);
            if path.starts_with("docs/") && path.ends_with(".md") && !in_repository(path).exists() {
                missing.push(format!("{}: {path}", file.display()));
            }
        }
    }
    assert!(missing.is_empty(), "{missing:#?}");
}

#[test]
fn every_program_in_the_documents_runs() {
    let mut programs = 0;
    for (page, text) in project_files(&["md"]) {
        for block in text.split("```pslice\n").skip(1) {
            let (program, _) = block.split_once("```").unwrap();
            assert!(!run(program).outcomes.is_empty(), "{}: {program}", page.display());
            programs += 1;
        }
    }
    assert!(programs >= 3);
}

#[test]
fn the_reference_names_every_built_in() {
    let reference = document("docs/guide/language.md");
    for builtin in distributions().chain(Function::ALL.iter().map(|function| function.builtin())) {
        assert!(reference.contains(&format!("`{}", builtin.name)), "{}", builtin.name);
    }
}

macro_rules! constants {
    ($($module:path: $($name:ident)+;)+) => {
        [$($((stringify!($name), { use $module as module; module::$name as u64 })),+),+]
    };
}

#[test]
fn the_listed_limits_are_the_constants() {
    let constants = constants! {
        pslice_syntax::limits: MAX_SOURCE_BYTES MAX_NESTING MAX_OPERATOR_DEPTH MAX_NUMBER_BITS
            MAX_NUMERAL_BITS MAX_IMPLICIT_ARGUMENTS;
        pslice_import::limits: MAX_NETWORK_ENTRIES MAX_PARENTS MAX_PROBABILITY_BITS MAX_COPIED_TERMS;
        pslice_eval::limits: MAX_VALUE_SIZE MAX_VALUE_DEPTH MAX_DRAW_WIDTH;
        pslice_core: DEFAULT_BUDGET;
        pslice_cfg::limits: FREE_INLINED_NODES MAX_INLINING_GROWTH MAX_INLINED_NODES MAX_INLINED_DEPTH;
        pslice_slice: PROOF_STEPS;
        pslice_slice::abstraction: ABSTRACTION_STEPS;
        pslice_slice::abstraction::domains: MAX_MODULUS;
        pslice_slice::abstraction: MAX_SLOTS;
        pslice_eval::limits: MAX_PARAMETER;
        pslice_density::limits: MAX_RUN_LENGTH MAX_RUN_STEPS START_STEPS MAX_UNROLLED
            MAX_OUTCOMES MAX_PARTS;
        pslice_core::sample: MAX_SAMPLES;
        pslice_core::trace: MAX_STEPS;
        pslice_core::algorithm: MAX_NODES;
    };
    let page = document("docs/guide/limits.md").replace(',', "");
    let listed = page.lines().filter_map(|line| {
        let (name, rest) = line.strip_prefix("| `")?.split_once("` | ")?;
        Some((name, rest.split(' ').next()?.parse().ok()?))
    });
    assert_eq!(listed.collect::<Vec<_>>(), constants);
}

#[test]
fn every_crates_limits_are_listed() {
    let page = document("docs/guide/limits.md");
    for entry in fs::read_dir(in_repository("crates")).unwrap() {
        let limits = fs::read_to_string(entry.unwrap().path().join("src/limits.rs"));
        for constant in limits.unwrap_or_default().split("pub const ").skip(1) {
            let (name, _) = constant.split_once(':').unwrap();
            assert!(page.contains(&format!("`{name}`")), "docs/guide/limits.md lacks {name}");
        }
    }
}
