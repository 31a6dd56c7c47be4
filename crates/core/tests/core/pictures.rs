//! The drawing, and what it says about each node.

use pslice_core::draw::flaws;
use pslice_core::picture::Picture;
use pslice_core::{Method, Settings, gallery};

use crate::support::{analyse, example, with};

fn picture(source: &str, open: Option<u32>) -> Picture {
    let picture = analyse(source, |analysis| analysis.picture(open));
    assert_eq!(flaws(&picture.graph, &picture.layout), Vec::<String>::new(), "{source}");
    picture
}

#[test]
fn every_example_is_drawn_whole_and_without_flaws() {
    for example in gallery::all() {
        assert!(!picture(example.source(), None).is_folded());
    }
}

#[test]
fn a_large_graph_is_folded_around_the_open_node() {
    let long = format!(
        "x = 0;\n{}return x;",
        "if (x > 3) { x = 0; } else { while (x < 2) { x = x + 1; } }\n".repeat(500)
    );
    let chain =
        format!("x = 0; if (x == 0) x = 1; {} return x;", "else if (x == 1) x = 2; ".repeat(1000));
    for source in [long, chain] {
        for open in [1, 777, 2002] {
            let picture = picture(&source, Some(open));
            assert!(picture.is_folded() && picture.boxes.len() < 100);
            assert_eq!(picture.facts(open).unwrap().id, open);
        }
    }
}

#[test]
fn every_node_says_why() {
    let mut told = String::new();
    for name in ["ab-p1", "ab-p2", "ab-p3", "ab-p4-random", "ab-p4-stuck", "hur-loop-as-observe"] {
        told += &format!("{name}\n");
        for facts in
            picture(example(name), None).boxes.iter().filter_map(|contents| contents.facts())
        {
            told += &format!("  {}\n", facts.why.sentence);
            told.extend(
                facts
                    .why
                    .termination
                    .iter()
                    .map(|ends| format!("    {}: {}\n", ends.verdict, ends.reason)),
            );
        }
    }
    insta::assert_snapshot!(told);
}

#[test]
fn the_overlays_have_the_papers_facts_about_p4() {
    let picture = picture(example("ab-p4-count"), None);
    let facts = |id| picture.facts(id).unwrap();
    let data =
        (1..=6).flat_map(|id| &facts(id).depends_on).filter(|arrow| arrow.variable.is_some());
    let mut data: Vec<_> = data.map(|arrow| (arrow.from, arrow.to)).collect();
    data.sort_unstable();
    assert_eq!(data, [(1, 3), (1, 6), (2, 4), (2, 5), (5, 4), (5, 5)]);
    assert_eq!([1, 3, 4].map(|id| facts(id).postdominator), [Some(2), Some(6), Some(6)]);
    assert_eq!([1, 2, 5].map(|id| facts(id).next_visible), [None, Some(6), Some(6)]);
    assert_eq!(facts(4).relevant, [vec!["x".to_owned()], vec![]]);
}

#[test]
fn a_link_to_the_endless_cycle_of_a_strong_slice_still_selects_it() {
    let source = "x ~ Bernoulli(1/2);\nif (x) { spin: goto spin; }\nreturn x;";
    let strong = Settings { method: Method::Strong, ..Settings::default() };
    let picture = with(source, &strong, |analysis| analysis.picture(None));
    assert_eq!([4, 5].map(|id| &picture.facts(id).unwrap().name), ["the endless cycle"; 2]);
}
