//! Says why SLI keeps or drops a node of the original, by the variable that it sets or tests.

use pslice_cfg::{NodeId, NodeKind};
use pslice_slice::sli::{Cause, Sli};

use crate::Analysis;
use crate::naming::capitalised;

impl Analysis<'_> {
    pub(super) fn why_in_sli(&self, sli: &Sli, node: NodeId) -> String {
        let name = capitalised(&self.name(node));
        let Some(variable) = sli.name_of(node) else {
            return match self.cfg[node].kind {
                NodeKind::End(_) => super::is_end(&name),
                _ if self.cfg.is_reachable(node) => format!("{name} goes: it does nothing."),
                _ => format!("{name} goes: no path from Start reaches it."),
            };
        };
        let quoted = |variable| format!("`{}`", sli.variables.name(variable));
        let own = quoted(variable);
        let subject = match self.cfg[node].kind {
            NodeKind::Observe(_) | NodeKind::Branch(_) => format!("SLI calls its condition {own}"),
            _ => format!("in SSA form it sets {own}"),
        };
        let observed = sli.influence.leads_to(variable).map(|observed| match observed {
            _ if observed == variable => "is observed".to_owned(),
            _ => format!("leads to the observed {}", quoted(observed)),
        });
        let (fate, reason) = match (sli.influence.cause(variable), observed) {
            (Some(Cause::Returned), _) => ("stays", "the result reads".into()),
            (Some(Cause::Follows(other)), Some(observed)) => {
                ("stays", format!("depends on the influencer {} and {observed}", quoted(other)))
            }
            (Some(Cause::Feeds(other) | Cause::Follows(other)), _) => {
                ("stays", format!("the influencer {} depends on", quoted(other)))
            }
            (None, Some(observed)) => (
                "can go",
                format!(
                    "{observed}. No influencer leads there, so every result is scaled by the same constant"
                ),
            ),
            (None, None) => {
                ("goes", "leads neither to the result nor to an observed variable".into())
            }
        };
        format!("{name} {fate}: {subject}, which {reason}.")
    }
}
