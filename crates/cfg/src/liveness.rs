//! Live variables, kept sparse.
//!
//! A program is a sequence of *stretches*: every run passes through them in order, and never goes
//! back. Each stretch lists only the variables that it mentions, so a variable that waits for a
//! distant read costs nothing on the way.

use pslice_syntax::VarId;
use rustc_hash::FxHashSet;

use crate::lists::Lists;
use crate::relevant::live_variables;
use crate::{Restriction, Visible};

const UNREACHED: usize = usize::MAX;

/// The live variables of a [`Restriction`], stored by *stretch*: a part of the program that every
/// run enters once and never returns to.
pub struct Liveness {
    stretches: Vec<Stretch>,
    stretch_of: Vec<usize>,
    live: Vec<Vec<VarId>>,
}

/// The variables that one stretch mentions, and those of them that are live after it. Both lists
/// are sorted.
#[derive(Default)]
struct Stretch {
    mentioned: Vec<VarId>,
    live_after: Vec<VarId>,
}

impl Liveness {
    /// Computes the live variables. Returns `None` if the lists have more than `limit` entries in
    /// all.
    pub fn new(program: &Restriction, mut limit: usize) -> Option<Self> {
        let Row { order, position, starts } = Row::new(program);
        let mut stretches = Vec::from_iter(starts.iter().map(|_| Stretch::default()));
        let mut stretch_of = vec![UNREACHED; position.len()];
        let mut live = vec![Vec::new(); position.len()];
        let mut live_later = FxHashSet::<VarId>::default();
        let mut end = order.len();
        for (index, &start) in starts.iter().enumerate().rev() {
            let nodes = &order[start..std::mem::replace(&mut end, start)];
            // One more vertex stands for all that follows.
            let exit = nodes.len();
            let (mut reads, mut mentioned, mut edges) = (Vec::new(), Vec::new(), Vec::new());
            for (vertex, &at) in nodes.iter().enumerate() {
                stretch_of[at.index()] = index;
                reads.extend(program.uses(at).iter().map(|&variable| (variable, vertex)));
                mentioned.extend(program.uses(at).iter().chain(program.defines(at)));
                for next in program.successors(at) {
                    edges.push((exit.min(position[next.index()] - start), vertex));
                }
            }
            mentioned.sort_unstable();
            mentioned.dedup();
            let later = mentioned.iter().filter(|variable| live_later.remove(*variable));
            reads.extend(later.map(|&variable| (variable, exit)));
            let predecessors = Lists::new(exit + 1, &edges);
            let mut lists = live_variables(
                exit + 1,
                reads,
                |vertex| predecessors[vertex].iter().copied(),
                |vertex| program.defines(nodes[vertex]),
                limit,
            )?;
            limit -= lists.iter().map(Vec::len).sum::<usize>();
            live_later.extend(&lists[0]);
            stretches[index] = Stretch { mentioned, live_after: lists.pop()? };
            nodes.iter().zip(lists).for_each(|(at, list)| live[at.index()] = list);
        }
        Some(Self { stretches, stretch_of, live })
    }

    /// For each visible node, the variables of its stretch that are live there.
    pub fn by_node(&self) -> &[Vec<VarId>] {
        &self.live
    }

    /// The variables that the stretch of `at` reads or sets.
    pub fn mentioned(&self, at: Visible) -> &[VarId] {
        &self.stretches[self.stretch_of[at.index()]].mentioned
    }

    pub fn share_a_stretch(&self, one: Visible, other: Visible) -> bool {
        self.stretch_of[one.index()] == self.stretch_of[other.index()]
    }

    /// The variables of the stretch of `from` that are live at `to`, which is in that stretch or
    /// starts the next.
    pub fn on_arrival(&self, from: Visible, to: Visible) -> &[VarId] {
        if self.share_a_stretch(from, to) {
            &self.live[to.index()]
        } else {
            &self.stretches[self.stretch_of[from.index()]].live_after
        }
    }
}

/// The nodes that Start reaches, stretch after stretch, each with its entry first.
struct Row {
    order: Vec<Visible>,
    position: Vec<usize>,
    starts: Vec<usize>,
}

impl Row {
    fn new(program: &Restriction) -> Self {
        let position = vec![UNREACHED; program.visibles().len()];
        let mut row = Self { order: Vec::new(), position, starts: Vec::new() };
        let mut stack = Vec::new();
        for entry in std::iter::successors(Some(program.start()), |&at| program.join(at)) {
            let join = program.join(entry);
            row.starts.push(row.order.len());
            stack.push(entry);
            while let Some(at) = stack.pop() {
                match row.position[at.index()] {
                    UNREACHED => {
                        row.position[at.index()] = row.order.len();
                        row.order.push(at);
                        stack.extend(program.successors(at).filter(|&next| Some(next) != join));
                    }
                    // An edge back into an earlier stretch joins it with all the later ones.
                    earlier => while row.starts.pop_if(|start| *start > earlier).is_some() {},
                }
            }
        }
        row
    }
}
