//! The documents say what the product does.

use pslice_syntax::builtins::{Family, Function};

use crate::support::{files, in_repository, run};

fn document(path: &str) -> String {
    std::fs::read_to_string(in_repository(path)).unwrap()
}

#[test]
fn every_program_in_the_documents_runs() {
    let documents = {
        let readme =
            std::fs::read_to_string(in_repository("README.md")).map(|text| ("README".into(), text));
        files("docs", "md").into_iter().chain(readme)
    };
    let mut programs = 0;
    for (name, text) in documents {
        for block in text.split("```pslice\n").skip(1) {
            let (program, _) = block.split_once("```").unwrap();
            assert!(!run(program).outcomes.is_empty(), "{name}: {program}");
            programs += 1;
        }
    }
    assert!(programs >= 3);
}

#[test]
fn the_reference_names_every_built_in() {
    let reference = document("docs/language.md");
    let families = Family::ALL.iter().map(|family| family.builtin());
    for builtin in families.chain(Function::ALL.iter().map(|function| function.builtin())) {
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
            MAX_NUMERAL_BITS;
        pslice_import::limits: MAX_NETWORK_ENTRIES MAX_PARENTS MAX_PROBABILITY_BITS MAX_COPIED_TERMS;
        pslice_eval::limits: MAX_VALUE_SIZE MAX_VALUE_DEPTH MAX_DRAW_WIDTH;
        pslice_core: DEFAULT_BUDGET;
        pslice_cfg::limits: MAX_INLINED_NODES MAX_INLINED_DEPTH;
        pslice_slice: PROOF_STEPS;
        pslice_slice::abstraction: ABSTRACTION_STEPS;
        pslice_slice::abstraction::domains: MAX_MODULUS;
        pslice_slice::abstraction: MAX_SLOTS;
        pslice_density::limits: MAX_PARAMETER MAX_RUN_LENGTH MAX_RUN_STEPS START_STEPS MAX_UNROLLED
            MAX_OUTCOMES MAX_PARTS;
        pslice_core::sample: MAX_SAMPLES;
        pslice_core::trace: MAX_STEPS;
        pslice_core::algorithm: MAX_NODES;
    };
    let page = document("docs/limits.md").replace(',', "");
    let listed = page.lines().filter_map(|line| {
        let (name, rest) = line.strip_prefix("| `")?.split_once("` | ")?;
        Some((name, rest.split(' ').next()?.parse().ok()?))
    });
    assert_eq!(listed.collect::<Vec<_>>(), constants);
}

#[test]
fn every_crates_limits_are_listed() {
    let page = document("docs/limits.md");
    for entry in std::fs::read_dir(in_repository("crates")).unwrap() {
        let limits = std::fs::read_to_string(entry.unwrap().path().join("src/limits.rs"));
        for constant in limits.unwrap_or_default().split("pub const ").skip(1) {
            let (name, _) = constant.split_once(':').unwrap();
            assert!(page.contains(&format!("`{name}`")), "docs/limits.md lacks {name}");
        }
    }
}
