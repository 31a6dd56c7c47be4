//! The command, run as a user runs it.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

const P2: &str = "x ~ UniformInt(0, 3);\ny ~ UniformInt(0, 3);\nobserve(x + y >= 5);\nreturn x;\n";
const P1: &str = "x ~ UniformInt(0, 3);\ny ~ UniformInt(0, 3);\nobserve(y >= 2);\nreturn x;\n";

struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

fn spawn(arguments: &str, program: &str) -> std::process::Child {
    let mut child = Command::new(env!("CARGO_BIN_EXE_pslice"))
        .args(arguments.split(' '))
        .env("NO_COLOR", "1")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A wrong call ends before it reads.
    let _ = child.stdin.take().unwrap().write_all(program.as_bytes());
    child
}

fn pslice(arguments: &str, program: &str) -> Outcome {
    let output = spawn(arguments, program).wait_with_output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome { status: output.status.code().unwrap(), stdout, stderr }
}

fn answer(arguments: &str, program: &str) -> Value {
    let outcome = pslice(&format!("{arguments} --json"), program);
    assert_eq!(outcome.status, 0, "{}{}", outcome.stdout, outcome.stderr);
    serde_json::from_str(&outcome.stdout).unwrap()
}

#[test]
fn run_gives_masses_and_probabilities() {
    let run = answer("run -", P2);
    assert_eq!(run["exact"], true);
    assert_eq!(
        run["outcomes"],
        json!([{"value": "2", "mass": "1/16", "probability": "1/3"}, {"value": "3", "mass": "1/8", "probability": "2/3"}])
    );
    assert_eq!(
        run["mass"],
        json!({"returned": "3/16", "rejected": "13/16", "diverged": "0", "unexplored": "0"})
    );
    assert_eq!(answer("run - --float", P2)["outcomes"][0]["mass"], "0.0625");
    assert_eq!(
        answer("run - --no-slice --input n=4", "input n; return n / 8;")["outcomes"][0]["value"],
        "1/2"
    );
    assert_eq!(answer("run - --budget 0", P2)["mass"]["unexplored"], "1");
}

#[test]
fn slice_gives_each_nodes_set_and_a_program() {
    let slice = answer("slice -", P1);
    assert_eq!(
        (&slice["method"], &slice["program"]),
        (&json!("pair"), &json!("x ~ UniformInt(0, 3);\nreturn x;\n"))
    );
    assert_eq!(
        slice["nodes"][1],
        json!({"id": 2, "line": 2, "text": "y ~ UniformInt(0, 3)", "set": "q0"})
    );
    assert_eq!(answer("slice - --method weak --at 3 --vars y", P2)["nodes"][0]["set"], "out");
}

#[test]
fn a_failed_check_is_an_answer() {
    assert_eq!(answer("check - --q 1,4 --q0 2,3", P1)["verdict"], "valid");
    assert_eq!(answer("check - --q 1,4", P1)["condition"], 3);
}

#[test]
fn a_link_opens_the_program_with_its_options() {
    let link = pslice("link - --base https://example.org/p/#old --method weak --at 3", P1).stdout;
    let fragment = link.trim_end().strip_prefix("https://example.org/p/#").unwrap();
    let (screen, _) = pslice_core::link::Screen::from_fragment(fragment).unwrap().unwrap();
    assert_eq!(
        (screen.source.as_str(), screen.method, screen.at),
        (P1, pslice_core::Method::Weak, Some(3))
    );
}

#[test]
fn each_graph_format_is_that_format() {
    for (format, mark) in [("svg", "<svg"), ("dot", "digraph"), ("tikz", "\\begin{tikzpicture}")] {
        assert!(pslice(&format!("graph - --format {format}"), P1).stdout.contains(mark));
    }
}

#[test]
fn a_fault_in_the_input_is_status_1_and_a_wrong_call_is_status_2() {
    let fault = pslice("run - --json", "x = 1;\ny = größe + ;\n");
    let error = &serde_json::from_str::<Value>(&fault.stdout).unwrap()["errors"][0];
    assert_eq!((fault.status, &error["line"], &error["column"]), (1, &json!(2), &json!(13)));
    assert_eq!(pslice("run no-such-file.pslice", "").status, 1);
    for call in [
        "run",
        "run - --frobnicate",
        "slice - --method best",
        "check - --q 9",
        "run - --input n=1",
        "slice - --at 9",
    ] {
        assert_eq!(pslice(call, P1).status, 2, "{call}");
    }
}

#[test]
fn a_closed_pipe_is_no_fault() {
    let mut child = spawn("run -", "x ~ UniformInt(1, 5000); return x;");
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
}

#[test]
fn output_for_people() {
    let calls = [
        ("run -", P2),
        ("run -", "n ~ Geometric(1/2); return n > 0;"),
        ("slice -", P1),
        ("check - --q 1,4 --q0 2,3", P2),
        ("trace -", "x ~ Bernoulli(1/3); observe(x); return x;"),
        ("fmt -", "x := Random(ψ4)\nReturn(x ≥ 2)"),
        ("run -", "x ~ Bernouli(1/2);\nreturn x;"),
    ];
    let told = calls.map(|(arguments, program)| {
        let outcome = pslice(arguments, program);
        format!("$ pslice {arguments}\n{}{}", outcome.stdout, outcome.stderr)
    });
    insta::assert_snapshot!(told.join("\n"));
}
