//! What simplifying changes in a program, and why each change keeps its meaning.

use pslice_slice::Proofs;
use pslice_slice::simplify::{self, Rule, Simplified};
use serde::{Deserialize, Serialize};

use crate::naming::{counted, listed};
use crate::slice::Answer;
use crate::{Analysis, Method};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rewrites {
    /// What they gain over the plain slicing pair.
    pub summary: String,
    pub rewrites: Vec<Rewrite>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rewrite {
    /// The id of the original's node.
    pub node: u32,
    pub line: u32,
    pub before: String,
    /// Empty if the node is dropped.
    pub after: String,
    pub reason: String,
}

impl Analysis<'_> {
    /// Those that `simplify` makes, whether or not the settings ask for it.
    pub fn rewrites(&self) -> Rewrites {
        let plain = self.sliced(Method::Pair, Proofs::Decisive);
        let before = simplify::size(&self.cfg, &plain.pair);
        let Answer::Simplified(simplified) = self.simplified(plain, Proofs::Decisive) else {
            let summary = "No rewrite helps here, so the slice is that of the plain pair.".into();
            return Rewrites { summary, rewrites: Vec::new() };
        };
        let rewrites = self.rewrite_reports(&simplified);
        let after = simplify::size(&simplified.cfg, &simplified.pair);
        let gain =
            if after < before { format!("in place of {before}") } else { "as before".into() };
        let summary = format!(
            "After {} the slice has {}, {gain}.",
            counted(rewrites.len(), "rewrite"),
            counted(after, "node")
        );
        Rewrites { summary, rewrites }
    }

    pub(crate) fn rewrite_reports(&self, simplified: &Simplified) -> Vec<Rewrite> {
        let report = |rewrite: &simplify::Rewrite| Rewrite {
            node: self.id(rewrite.node),
            line: self.line(rewrite.node),
            before: rewrite.before.clone(),
            after: rewrite.after.clone(),
            reason: self.reason_for(rewrite),
        };
        simplified.rewrites.iter().map(report).collect()
    }

    pub(crate) fn reason_for(&self, rewrite: &simplify::Rewrite) -> String {
        const MOST_VARIABLES: usize = 6;
        let is_observe = self.cfg[rewrite.node].is_observe();
        let fact = |variable, value| format!("`{}` is `{value}`", self.variable_name(variable));
        let always = |claim: String| format!("In every store that gets here, {claim}.");
        match &rewrite.rule {
            Rule::Pins(variable, value) => format!(
                "In every run that {}, {}. Assigning that changes nothing, and cuts what follows off from where the value came from.",
                if is_observe { "passes the observe" } else { "leaves the loop" },
                fact(*variable, value)
            ),
            Rule::Constants(values) => {
                let shown = values.iter().take(MOST_VARIABLES).map(|(v, value)| fact(*v, value));
                let more = (values.len() > MOST_VARIABLES).then(|| "so on".to_owned());
                always(listed(&shown.chain(more).collect::<Vec<_>>()))
            }
            Rule::SameValue(value) => always(format!("the expression comes to `{value}`")),
            Rule::AlwaysHolds => always("the condition holds, so nothing is rejected".into()),
            Rule::Decided(outcome) => {
                always(format!("the test is {outcome}, so the other way is never taken"))
            }
        }
    }
}
