//! Traverses a graph's outline, which is the statement structure of its source.

use pslice_cfg::outline::{Arm, Item};

/// Visits every item, outer ones first. Jumps and labels come in source order.
pub fn each_item(items: &[Item], visit: &mut impl FnMut(&Item)) {
    for item in items {
        visit(item);
        let (arms, others): (&[Arm], [&[Item]; 2]) = match item {
            Item::If { arms, otherwise } => (arms, [otherwise, &[]]),
            Item::Loop(own) => (std::slice::from_ref(&own.arm), [&own.start, &own.step]),
            Item::Node(_) | Item::Jump(_) | Item::Label(..) => continue,
        };
        let blocks = arms.iter().flat_map(|arm| [&arm.prelude[..], &arm.body]);
        blocks.chain(others).for_each(|block| each_item(block, visit));
    }
}
