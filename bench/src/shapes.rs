//! Generates programs of any size, for the scaling benchmarks.

/// A family of programs: its name, and a function that writes the program of a given size.
pub type Shape = (&'static str, fn(usize) -> String);

/// Programs to evaluate, by their number of steps or parts.
pub const TO_EVALUATE: [Shape; 3] = [
    ("hidden Markov loop", |steps| {
        hidden_markov(format!("for (t in 0..{steps}) {{ {} }}", markov_step("t % 3 != 1")))
    }),
    ("hidden Markov written out", |steps| {
        hidden_markov(lines(steps, |t| markov_step(&(t % 3 != 1).to_string())))
    }),
    ("independent parts", |parts| {
        let draws =
            lines(parts, |i| format!("x{i} ~ UniformInt(0, 3); y{i} ~ Bernoulli((1 + x{i}) / 5);"));
        draws + &lines(parts, |i| format!("observe(y{i});")) + "return x0;"
    }),
];

/// Programs to slice, by their number of nodes, roughly.
pub const TO_SLICE: [Shape; 5] = [
    ("long", |nodes| {
        program(lines(nodes / 5, |_| {
            "a ~ Bernoulli(1/2); x = x + a; b ~ Bernoulli(1/3); y = y + b; observe(b || y > 0);"
                .into()
        }))
    }),
    ("deeply branched", |nodes| {
        const DEPTH: usize = 250;
        let level =
            |level| format!("a ~ Bernoulli(1/2); if (a) {{ x = x + {level}; }} else {{ y = y + 1;");
        program(lines(nodes / (4 * DEPTH), |_| lines(DEPTH, level) + &"}".repeat(DEPTH)))
    }),
    ("loop-heavy", |nodes| {
        let loops = "a ~ Bernoulli(1/2); while (a) { y = y + 1; a ~ Bernoulli(1/2); }
            for (i in 0..3) { b ~ Bernoulli(1/3); x = x + b; }
            k = 0; while (k != 2) { k = (k + 1) % 3; }";
        program(lines(nodes / 12, |_| loops.into()))
    }),
    ("goto-heavy", |nodes| {
        let count = nodes / 5;
        let block = |i: usize| {
            let (back, ahead) = (i.saturating_sub(i % 7), count.min(i + 2 + i % 5));
            format!(
                "l{i}: a ~ UniformInt(0, 3); if (a == 0) goto l{back}; x = x + 1; if (a == 1) goto l{ahead}; y = y + 1;"
            )
        };
        program(lines(count, block) + &format!("l{count}:"))
    }),
    ("many variables", |nodes| {
        let count = nodes / 4;
        let draws = lines(count, |i| format!("v{i} ~ Bernoulli(1/2);"));
        let uses = lines(count, |i| {
            format!(
                "if (v{i}) v{} = v{}; x = x + v{};",
                (7 * i + 1) % count,
                (13 * i + 5) % count,
                i / 2
            )
        });
        program(draws + &uses)
    }),
];

/// Programs that are too large to inline, by their number of calls. `f` permutes 0, 1 and 2 at
/// random, so each of those is returned with probability 1/3.
pub const TO_CALL: [Shape; 3] = [
    ("written out", |calls| calling(long_procedure(), lines(calls, |_| "x = f(x);".into()))),
    ("under branches", |calls| {
        let call = |i| format!("y{i} = x; if (flip(1/2)) y{i} = f(x); x = y{i};");
        calling(long_procedure(), lines(calls, call))
    }),
    ("recursive", |calls| {
        let procedure = "proc f(a) { if (flip(1/2)) return a; return (f(a) + 1) % 3; }";
        calling(procedure.into(), lines(calls, |_| "x = f(x);".into()))
    }),
];

fn long_procedure() -> String {
    let steps = lines(25, |step| format!("a = (a + {step}) % 3;"));
    format!("proc f(a) {{ {steps} return (a + flip(1/2)) % 3; }}")
}

fn calling(procedure: String, calls: String) -> String {
    format!("{procedure}\nx ~ UniformInt(0, 2);\n{calls}return x;\n")
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

fn program(body: String) -> String {
    format!("x = 0; y = 0;\n{body}\nreturn x;\n")
}

fn hidden_markov(steps: String) -> String {
    format!("state ~ Bernoulli(1/2);\n{steps}\nreturn state;\n")
}

fn markov_step(seen: &str) -> String {
    format!(
        "state ~ Bernoulli((3 + 4 * state) / 10); seen ~ Bernoulli((1 + 8 * state) / 10); observe(seen == ({seen}));"
    )
}
