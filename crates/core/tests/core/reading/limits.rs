//! Up to each limit everything works, and past it the refusal names the limit.

use pslice_core::import::import;
use pslice_core::{Analysis, MAX_SOURCE_BYTES, Settings, decode};
use pslice_syntax::limits::{MAX_NESTING, MAX_OPERATOR_DEPTH};

use super::networks::asking;
use super::result;
use crate::support::{analyse, slice, try_run};

/// As much as wasm has.
fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(1 << 20).spawn(work).unwrap().join().unwrap();
}

/// Texts that nest, as an opening, what opens a level, the middle, what closes one, and an ending.
const NESTINGS: &[[&str; 5]] = &[
    ["x = 1; return ", "(", "x", ")", ""],
    ["x = 1; return ", "abs(", "x", ")", ""],
    ["x = 1; return ", "[", "x", "]", ""],
    ["x = 1; return ", "x * (x - ", "x", ")", ""],
    ["x = 1; return ", "(", "x", " ^ 1 * 1 + 0 < 2 && x)", ""],
    ["x = [0]; return ", "x[", "0", "]", ""],
    ["x = 1; return ", "x ? ", "x", " : 0", ""],
    ["x = 1; return ", "if x then ", "x", " else 0", ""],
    ["x = 1; return ", "not x == ", "x", "", ""],
    ["x = 1; return ", "- ", "x", "", ""],
    ["x = 1; return ", "x ^ ", "x", "", ""],
    ["x = 1; return ", "flip(1) && (", "x", ")", ""],
    ["return ", "flip(", "1", ")", ""],
    ["x = [flip(1/2)]; return 0 * (", "x[0] || (", "x[0]", ")", ")"],
    ["x = [flip(1/2)]; return 0 * (", "x[0] ? (", "1", ") : 0", ")"],
    ["x = [flip(1/2)]; return 0 * (", "max([x[0], ", "1", "])", ")"],
    ["x = [flip(1/2)]; y = 0; ", "if (x[0]) {", "y++", "} y--;", " return 0 * y"],
    ["proc f(x) { return x; } return ", "f(", "1", ")", ""],
    ["return ", "new A(f = ", "1", ").f", ""],
    ["x = new A(); x.f = x; return x == x", "", "", ".f", ""],
    ["x = 1; if (!x) x = ", "sample('a', flip(1), obs = ", "1", ")", "; return x"],
    ["proc f(x) { ", "if (x) {", "return x", "}", " return 2; } return f(1)"],
    ["x = 1; ", "if (x) {", "x = 2", "} else { skip }", " return x"],
    ["x = 1; ", "if (x) ", "x = 2", "", "; return x"],
    ["x = 1; ", "{", "x = 2", "} [1] { skip }", " return x"],
    ["x = 1; ", "{", "x = 2", "}", " return x"],
    ["x :~ unif[1, 1]; return ", "(", "x", ")", ";"],
    ["x :~ unif[1, 1]; return ", "-", "x", "", ";"],
    ["x :~ unif[1, 1]; ", "if x = 1 then ", "x := 2;", " else skip; end", " return x;"],
    ["x :~ unif[1, 1]; ", "if x = 0 then skip; else ", "x := 2;", " end skip;", " return x;"],
    ["nat x; x := ", "(", "x", ")", ""],
    ["nat x; x := ", "x ^ ", "x", "", ""],
    ["nat x; ", "{", "x := 2", "} [1] {skip}", ""],
];

fn nested([opening, open, middle, close, ending]: [&str; 5], depth: usize) -> String {
    [opening, &open.repeat(depth), middle, &close.repeat(depth), ending].concat()
}

fn is_read(source: &str) -> bool {
    import(source, &Settings::default()).is_ok()
}

#[test]
fn the_deepest_nesting_fits_a_small_stack_and_reads_back() {
    on_small_stack(|| {
        for &shape in NESTINGS {
            let depths: Vec<_> = (1..2 * MAX_OPERATOR_DEPTH).collect();
            let deepest = depths.partition_point(|&depth| is_read(&nested(shape, depth)));
            assert!(deepest >= 128, "{deepest} of {shape:?}");
            let source = nested(shape, deepest);
            assert!(result(&source).ends_with("→ 1"));
            assert!(is_read(&slice(&source).program), "{shape:?}");
        }
    });
}

#[test]
fn brackets_blocks_and_loops_nest_256_deep() {
    on_small_stack(|| {
        assert_eq!(result(&nested(NESTINGS[0], 256)), "1 → 1");
        assert_eq!(result(&nested(["x = 1; ", "if (x) {", "x = 2", "}", ""], 256)), "2 → 1");
        let loops = nested(["x = 1; ", "while (x) {", "x = 0", "}", ""], MAX_NESTING - 1);
        assert_eq!(result(&loops), "0 → 1");
        assert_eq!(slice(&loops).nodes.len(), MAX_NESTING + 2);
    });
}

#[test]
fn comprehensions_and_loops_of_every_form_nest() {
    on_small_stack(|| {
        for shape in [
            ["x = [1]; return ", "[x for x in ", "x", "]", "[0]"],
            ["x = 1; return ", "[", "x", " for i in 0..1][0]", ""],
            ["x = 1; return [x for i in [0]", " if x", "", "", "][0]"],
            ["x = 1; ", "do { ", "x = 1", " } while (!x);", " return x"],
            ["x = 1; ", "for (i in [0]) ", "x = 1", "", "; return x"],
            ["x = 1; ", "for (x = 0; x < 1; x = 1) ", "skip", "", "; return x"],
        ] {
            let depths: Vec<_> = (1..2 * MAX_NESTING).collect();
            let deepest = depths.partition_point(|&depth| is_read(&nested(shape, depth)));
            assert!((64..=MAX_NESTING).contains(&deepest), "{deepest} of {shape:?}");
            assert!(is_read(&slice(&nested(shape, deepest)).program), "{shape:?}");
            assert_eq!(result(&nested(shape, 20)), "1 → 1", "{shape:?}");
            let fault = try_run(&nested(shape, 20_000), &Settings::default()).unwrap_err();
            assert!(fault.message.contains("nesting limit"), "{fault:?} for {shape:?}");
        }
    });
}

#[test]
fn blocks_and_operators_share_the_stack() {
    on_small_stack(|| {
        let blocks = format!("x = 1; {}x = ", "if (x) ".repeat(MAX_NESTING - 1));
        let negated = |count| format!("{blocks}{}x", "!".repeat(count));
        assert_eq!(result(&negated(MAX_OPERATOR_DEPTH - 2 * MAX_NESTING)), "1 → 1");
        assert!(!is_read(&negated(MAX_OPERATOR_DEPTH - MAX_NESTING)));
    });
}

#[test]
fn deeper_nesting_is_refused() {
    on_small_stack(|| {
        let sideways = format!("x{}", "[0]".repeat(700));
        let indices = nested(["x = [0]; return ", "(", "x", &(sideways.replace('x', ")")), ""], 20);
        let exponents = nested(["x = 1; return ", "x ? 1e−5 + ", "x", " : 0", ""], 20_000);
        let shapes = NESTINGS.iter().map(|&shape| nested(shape, 20_000));
        for source in shapes.chain([indices, exponents, nested(NESTINGS[0], 200_000)]) {
            let fault = try_run(&source, &Settings::default()).unwrap_err();
            assert!(fault.message.contains("nesting limit"), "{fault:?} for {}", &source[..40]);
        }
    });
}

#[test]
fn chains_are_flat() {
    on_small_stack(|| {
        let sum = format!("return 0{};", " + 1".repeat(300_000));
        assert_eq!(analyse(&sum, |it| it.run(&mut |_| {})).unwrap().outcomes[0].value, "300000");
        for link in [
            "else if (x == 0) x = 1\n",
            "elif flip(0): x = 1\n",
            "elif flip(0): x = 1\nelif !x: x = 2\n",
        ] {
            let chain = format!("x = 7\nif (!x) x = 1\n{}else x = 8\nreturn x", link.repeat(400));
            assert_eq!(result(&chain), "8 → 1");
            assert!(is_read(&slice(&chain).program), "{link}");
        }
        assert_eq!(result(&format!("x = 0; return {}5", "x ? 1 : ".repeat(2000))), "5 → 1");
        let heads = "while x:\n  if x:\n    x = 0\n".repeat(400);
        assert_eq!(result(&format!("x = 1\n{heads}return x")), "0 → 1");
    });
}

#[test]
fn a_long_chain_with_draws_takes_one_arm_once_it_is_printed() {
    let arms = "else if (flip(0)) x = 9; else if (x == 1) x = 2; ".repeat(40);
    let source =
        format!("x ~ ψ4; if (x == 0) x = 7; {arms} else if (x == 3) x = 1; {arms} return x");
    assert_eq!(result(&source), "1 → 1/4; 2 → 1/2; 7 → 1/4");
}

#[test]
fn a_program_of_8_mb_is_read_and_a_longer_one_is_refused() {
    let line = format!("x = x + 1; // {}\n", "-".repeat(8000));
    let source = format!("x = 0;\n{}return x;", line.repeat(1050));
    assert!(source.len() > 8 << 20);
    assert_eq!(try_run(&source, &Settings::default()).unwrap().outcomes[0].value, "1050");
    let too_long = " ".repeat(MAX_SOURCE_BYTES + 1);
    assert!(try_run(&too_long, &Settings::default()).unwrap_err().message.contains("size limit"));
    let cut_off = b" \0\0\0".repeat(MAX_SOURCE_BYTES / 2 + 2);
    assert!(decode(&cut_off).unwrap_err().message.contains("size limit"));
}

#[test]
fn slicing_works_where_evaluation_gives_up() {
    for (source, limit) in [
        ("x ~ UniformInt(0, 10^15); return x;", "width limit"),
        ("x = 2; while (true) { x = x * x; } return x;", "size limit"),
        ("x = \"a\"; while (true) { x = x + x; } return x;", "size limit"),
        ("x = fill(0, 10^15); return x;", "size limit"),
        ("x = []; while (true) { x = [x]; } return x;", "limit"),
    ] {
        let fault = try_run(source, &Settings::default()).unwrap_err();
        assert!(fault.message.contains(limit) && fault.hint.is_some(), "{fault:?}");
        assert!(is_read(&slice(source).program));
    }
}

#[test]
fn a_short_text_cannot_grow_without_bound() {
    let parents: Vec<_> = (0..101).map(|n| format!("p{n}")).collect();
    let network = format!(
        "variable x {{ type discrete [ 1 ] {{ a }}; }} probability ( x | {} ) {{ }}",
        parents.join(", ")
    );
    let divisors = nested(["x :~ unif[0, 1]; return ", "x / (", "x", ")", ";"], 30);
    let tiny =
        "variable x { type discrete [ 2 ] { a, b }; } probability ( x ) { table 1, 1e-9999; }";
    for source in ["x = 1e99999", "x = 1e-9999999999", &divisors, &network, tiny] {
        let fault = Analysis::new(source, &asking(&["x"], &[])).err().unwrap();
        assert!(fault.message.contains("limit of"), "{fault:?}");
    }
}
