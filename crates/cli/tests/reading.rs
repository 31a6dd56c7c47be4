//! Files of other tools and in other encodings, given to the command by name.

use std::path::Path;
use std::process::Command;

/// The exit status, standard output and standard error of `pslice COMMAND FILE FLAGS`.
fn pslice(call: &str, name: &str, content: impl AsRef<[u8]>) -> (i32, String, String) {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, content).unwrap();
    let mut words = call.split(' ');
    let output = Command::new(env!("CARGO_BIN_EXE_pslice"))
        .args(words.next())
        .arg(path)
        .args(words)
        .env("NO_COLOR", "1")
        .output()
        .unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    (output.status.code().unwrap(), stdout, stderr)
}

const NETWORK: &str = include_str!("../../../tests/cases/imports/odd-rows.bif");

#[test]
fn every_command_takes_a_network_with_its_query() {
    for (command, mark) in [
        ("import", "observe(Größe == \"12+\");\nreturn Wetter;\n"),
        ("import --json", r#""format":"BIF""#),
        ("fmt", "return Wetter;"),
        ("run", "5/32"),
        ("slice", "Slice: 6 of 6 nodes"),
        ("check --q 1,2,3,4,5,6", "Valid"),
        ("trace", "line 9"),
        ("graph --format dot", "digraph"),
        ("link --base https://example.org/", "#v1="),
    ] {
        let call = format!("{command} --query Wetter --evidence Größe=12+");
        let (status, stdout, stderr) = pslice(&call, "asked.txt", NETWORK);
        assert!(status == 0 && stdout.contains(mark), "{call}: {stdout}{stderr}");
    }
}

#[test]
fn a_missing_query_or_wrong_evidence_is_a_wrong_call() {
    for call in [
        "run",
        "run --query Klima",
        "run --query Wetter --evidence Größe=7",
        "run --query Wetter --evidence Größe=<5 --evidence Größe=12+",
    ] {
        assert_eq!(pslice(call, "misasked.bif", NETWORK).0, 2, "{call}");
    }
}

#[test]
fn the_extension_settles_two_meanings_and_notes_stay_out_of_the_output() {
    let source = "x :~ bernoulli(0.5);\nreturn x / 2;\n";
    let (status, stdout, stderr) = pslice("import", "both.prob", source);
    assert_eq!((status, stdout.as_str()), (0, "x ~ Binomial(1, 0.5);\nreturn floor(x / 2);\n"));
    assert!(stderr.starts_with("note: "));
    assert!(pslice("fmt", "both.pslice", source).1.contains("return x / 2;"));
    assert_eq!(pslice("fmt", "both.txt", source).0, 1);
}

#[test]
fn a_program_without_a_distribution_can_be_formatted() {
    let (status, stdout, _) = pslice("fmt", "either.pslice", "x=1; if (*) {x=2;} return x;");
    assert_eq!((status, stdout.as_str()), (0, "x = 1;\nif (*) {\n    x = 2;\n}\nreturn x;\n"));
}

#[test]
fn a_diverging_pgcl_program_gets_prodigys_figure_too() {
    let source = "nat x; { abort } [1/2] { x := bernoulli(1/2) } ?Pr[x = 1]";
    for call in ["run", "run --json"] {
        let (status, stdout, _) = pslice(call, "diverging.pgcl", source);
        assert!(status == 0 && stdout.contains("1/4 for `true`"), "{call}: {stdout}");
    }
}

#[test]
fn a_fault_is_marked_at_its_place_in_utf_16() {
    let source = "\u{feff}größe = 1\r\nx = größe & 2\r\n";
    let bytes: Vec<_> = source.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let (status, _, stderr) = pslice("run", "wide.pslice", bytes);
    assert_eq!(status, 1);
    assert!(stderr.contains(":2:11\n"), "{stderr}");
    assert!(stderr.contains("2 | x = größe & 2\n  |           ^\n"), "{stderr}");
}
