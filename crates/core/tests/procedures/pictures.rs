//! The picture of a program with procedures, and its reasons.

use proptest::prelude::*;
use pslice_core::draw::{EdgeKind, flaws};
use pslice_core::picture::{GraphFormat, Picture};
use pslice_core::slice::Set;
use pslice_core::{Analysis, Method, Settings};

use crate::by;
use crate::random::{config, programs_with};
use crate::simulation::criterion;
use crate::support::{analyse, example, with};

const TWO_CALLS: &str = include_str!("two-calls.pslice");

fn reasons(source: &str, settings: &Settings) -> String {
    let picture = with(source, settings, |analysis| analysis.picture(None));
    let boxes = picture.boxes.iter().zip(&picture.graph.nodes);
    boxes
        .map(|(contents, node)| {
            format!("{}\n    {}\n", node.text, contents.facts().unwrap().why.sentence)
        })
        .collect()
}

#[test]
fn every_node_says_why() {
    let source = "proc f(a, b, o) {\nobserve(b);\no.n = a;\nreturn a;\n}\nx ~ Bernoulli(1/2);\nw ~ Bernoulli(1/2);\n\
        o = new Cell(n = 0);\ny = f(x, x, o);\nf(1, w, o);\nreturn y;";
    let all = [(TWO_CALLS, Method::Pair), (TWO_CALLS, Method::Strong), (source, Method::Pair)];
    insta::assert_snapshot!(all.map(|(source, method)| reasons(source, &by(method))).join("\n"));
}

#[test]
fn each_call_leads_into_its_procedure_and_back() {
    let Picture { graph, .. } = analyse(TWO_CALLS, |analysis| analysis.picture(None));
    let ends = |kind| {
        let edges = graph.edges.iter().filter(|edge| edge.kind == kind);
        edges
            .map(|edge| format!("{} → {}", graph.nodes[edge.from].text, graph.nodes[edge.to].text))
            .collect::<Vec<_>>()
    };
    assert_eq!(ends(EdgeKind::Call), ["v = other, by = 1 → entry", "v = a, by = 5 → entry"]);
    assert_eq!(
        ends(EdgeKind::Return),
        ["exit → q = moved, r = twice", "exit → c = moved, d = twice"]
    );
}

#[test]
fn a_folded_procedure_is_one_box_that_keeps_its_calls() {
    let picture =
        analyse(TWO_CALLS, |analysis| analysis.folded_picture(None, &["shift(v, by)".into()]));
    let region = &picture.graph.regions[0];
    assert_eq!(
        picture.graph.nodes[region.first..].iter().map(|node| &node.text).collect::<Vec<_>>(),
        ["nodes 1–3: 2 in Q"]
    );
    assert_eq!([1, 2, 3].map(|id| picture.box_of(id)), [Some(region.first); 3]);
    assert_eq!(picture.graph.edges.iter().filter(|edge| edge.to == region.first).count(), 2);
}

#[test]
fn every_export_has_the_regions() {
    let [svg, dot, tikz] = [GraphFormat::Svg, GraphFormat::Dot, GraphFormat::Tikz]
        .map(|format| analyse(TWO_CALLS, |analysis| analysis.graph(format)));
    assert!(
        svg.contains(">shift(v, by)</text>") && svg.matches("pcfg-edge pcfg-call").count() == 4
    );
    assert!(dot.contains("subgraph cluster0 { label=\"shift(v, by)\""));
    assert!(tikz.contains("shift(v, by)") && tikz.matches(".. controls").count() == 4);
}

#[test]
fn a_strong_slice_is_drawn_as_the_others_are() {
    let [pair, strong] = [Method::Pair, Method::Strong]
        .map(|method| with(example("ab-p4-stuck"), &by(method), |a| a.picture(None)));
    assert_eq!(pair.layout, strong.layout);
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn a_picture_is_flawless_and_each_chain_of_reasons_ends(
        source in programs_with(crate::RECURSIVE),
        choice: [usize; 3],
        method in 0..6usize,
    ) {
        let methods = [Method::Pair, Method::Weak, Method::Strong, Method::Sli, Method::Pair, Method::Abstract];
        let plain = Settings { simplify: method == 4, ..by(methods[method]) };
        let settings = criterion(&source, plain.clone(), choice).filter(|_| choice[0] % 2 == 0).map_or(plain, |found| found.0);
        let properties = Vec::from_iter((method == 5).then(|| "a:parity".into()));
        let settings = Settings { properties, ..settings };
        let Ok(analysis) = Analysis::new(&source, &settings) else { return Ok(()) };
        let picture = analysis.picture(None);
        prop_assert_eq!(flaws(&picture.graph, &picture.layout), Vec::<String>::new(), "{}", source);
        prop_assert_eq!(&picture.slice, &analysis.slice());
        for node in &picture.slice.nodes {
            let Some(facts) = picture.facts(node.id) else { continue };
            prop_assert_eq!(picture.graph.nodes[picture.box_of(node.id).unwrap()].set, Some(node.set));
            let chain = std::iter::successors(Some(facts), |facts| picture.facts(facts.why.next?));
            prop_assert!(chain.take(1000).count() < 1000, "from {} in\n{}", node.id, source);
            let is_vague = facts.why.sentence.contains("every call goes in") && !facts.name.contains("exit");
            prop_assert!(!is_vague, "{} in\n{}", facts.why.sentence, source);
            prop_assert!(method > 2 || facts.why.sentence.contains(" goes:") == (node.set == Set::Out));
        }
    }
}
