//! Shows a slice: each node's set, any rewrites, and the sliced program.

use pslice_core::Keeps;
use pslice_core::rewrites::Rewrite;
use pslice_core::slice::{Set, Slice};

use super::table::{Cell, Ink, aligned, inked};

pub fn slice(slice: &Slice) -> String {
    let ink = |set| match set {
        Set::Q => Ink::Q,
        Set::Q0 => Ink::Q0,
        Set::Out => Ink::Faint,
    };
    let rows = slice.nodes.iter().map(|node| {
        let text =
            Cell::new(&node.text, if node.set == Set::Out { Ink::Faint } else { Ink::Plain });
        vec![
            Cell::new(node.set.badge(), ink(node.set)),
            Cell::new(node.id.to_string(), Ink::Faint),
            text,
        ]
    });
    let set = |set| {
        let ids: Vec<_> = slice.ids(set).iter().map(u32::to_string).collect();
        let members = if ids.is_empty() { "∅".into() } else { format!("{{{}}}", ids.join(", ")) };
        format!("{} = {members}\n", inked(set.badge(), ink(set)))
    };
    let second = match slice.method.info().keeps {
        Keeps::Distribution | Keeps::Property => set(Set::Q0),
        Keeps::Masses => String::new(),
        Keeps::Values => "The textbook slice ignores observes and nontermination, so it can change the distribution.\n".into(),
    };
    let (kept, count) = (slice.ids(Set::Q).len(), slice.nodes.len());
    let mut title = format!("Slice: {kept} of {count} nodes");
    if slice.size != kept {
        title += &format!(", written as {}", slice.size);
    }
    let assumptions: String =
        slice.assumptions.iter().map(|each| inked(&each.sentence, Ink::Q0) + "\n").collect();
    format!(
        "{}\n{}{second}{assumptions}\n{}{}",
        aligned(rows.collect(), ""),
        set(Set::Q),
        rewrites(&slice.rewrites),
        titled_program(&title, &slice.program)
    )
}

pub fn titled_program(title: &str, program: &str) -> String {
    let lines = program.lines().map(|line| inked(line, Ink::Plain));
    std::iter::once(inked(title, Ink::Bold)).chain(lines).map(|line| line + "\n").collect()
}

fn rewrites(rewrites: &[Rewrite]) -> String {
    if rewrites.is_empty() {
        return String::new();
    }
    let told = rewrites.iter().map(|Rewrite { line, before, after, reason, .. }| {
        let after = if after.is_empty() { "dropped" } else { after };
        let change = format!("line {line}: {before}  →  {after}");
        format!("{}\n  {}\n", inked(&change, Ink::Plain), inked(reason, Ink::Faint))
    });
    format!("{}\n{}\n", inked("Rewrites", Ink::Bold), told.collect::<String>())
}
