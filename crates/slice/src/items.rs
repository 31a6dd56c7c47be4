//! Traverses a graph's outline, which is the statement structure of its source.

use pslice_cfg::outline::{Arm, Item};

/// Visits every item but those of preludes, which hold no jump or label of the author's.
pub fn each_item(items: &[Item], visit: &mut impl FnMut(&Item)) {
    for item in items {
        visit(item);
        match item {
            Item::If { arms, otherwise } => {
                arms.iter().for_each(|arm| each_item(&arm.body, visit));
                each_item(otherwise, visit);
            }
            Item::While(Arm { body, .. }) | Item::For { body, .. } => each_item(body, visit),
            Item::Node(_) | Item::Jump(_) | Item::Label(..) => {}
        }
    }
}
