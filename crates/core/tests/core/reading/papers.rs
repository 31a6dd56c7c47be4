//! The listings of Amtoft–Banerjee and of Hur et al., typed as they are printed.

use super::{case, result};

#[track_caller]
fn reads_as(name: &str, listing: &str) {
    assert_eq!(result(listing), result(&case(&format!("{name}.pslice"))));
}

#[test]
fn amtoft_and_banerjee() {
    reads_as("ab-p1", "1: x := Random(ψ₄) 2: y := Random(ψ₄) 3: Observe (y ≥ 2) 4: Return(x)");
    reads_as(
        "ab-p2",
        "1:\nx := Random(ψ4)\n\n2: y := Random(ψ4)\n3: Observe(x + y ≥ 5)\n4: Return(x)",
    );
    for (name, body) in [("count", "y + 1"), ("stuck", "1"), ("random", "Random(ψ_4)")] {
        let listing =
            "1: x := Random(ψ₄)\n2: y := 0\n3: if x ≥ 2\n4: while y < 3\n5: y := C\n6: Return (x)";
        reads_as(&format!("ab-p4-{name}"), &listing.replace('C', body));
    }
    reads_as("ab-p1", "1: x := Random(ψ₄); 2: Skip; 3: Skip; 6: Return(x)");
}

#[test]
fn hur_figure_1() {
    let listing = "\
1: bool c1, c2;
2: int count = 0;
3: c1 = Bernoulli(0.5);
4: if (c1) then
5:     count = count + 1;
6: c2 = Bernoulli(0.5);
7: if (c2) then
8:     count = count + 1;
9: observe(c1 || c2);
10:return(count);";
    reads_as("hur-2", listing);
}

const STUDENT: &str = "\
1: bool d, i, s, l, g;
2:  d = Bernoulli(0.6);
3:  i = Bernoulli(0.7);
4:  if (!i && !d)
5:    g = Bernoulli(0.3);
6:  else if (!i && d)
7:    g = Bernoulli(0.05);
8:  else if (i && !d)
9:    g = Bernoulli(0.9);
10: else
11:   g = Bernoulli(0.5);
12: if (!i)
13:   s = Bernoulli(0.2);
14: else
15:   s = Bernoulli(0.95);
16: if (!g)
17:   l = Bernoulli(0.1);
18: else
19:   l = Bernoulli(0.4);
";

#[test]
fn hur_figures_2_and_4() {
    reads_as("hur-3", &format!("{STUDENT}20: return s;"));
    reads_as("hur-4", &format!("{STUDENT}20: observe(l = true);\n21: return s;"));
    let observing = STUDENT.replace("12: ", "12: observe(g = false);\n13: ");
    reads_as("hur-5", &format!("{observing}21: return l;"));
}

#[test]
fn hur_loops() {
    let figure_5 = "\
bool x b c;
0: x = Bernoulli(0.5);
1: b = x;
2: c = Bernoulli(0.5);
3: while (c) do {
4:   b = !b; //toggle b
5:   c = Bernoulli(0.5);
   }
6: observe (b = false);
7: return x;";
    reads_as("hur-6", figure_5);
    let figure_16 = "\
0  x = Bernoulli(0.5);
1  b = x;
2  c = Bernoulli(0.5);
3b q1 = c;
3  while (q1) do {
4    b1 = !b; //toggle b
5    c1 = Bernoulli(0.5);
3b   q3 = c1;
3c   b = b1;
     c = c1;
     q1 = q3;
   }
6b q2 = (b = false);
6  observe (q2);
6a b2 = false;
7  return x;";
    reads_as("hur-6", figure_16);
    let waiting = "x = Bernoulli(0.5);\nwhile (!x) skip; //equivalent to: observe(x)\ny = Bernoulli(0.6);\nreturn y;";
    reads_as("hur-loop-as-observe", waiting);
}
