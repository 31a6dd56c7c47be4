//! The aliasing, reachability and sharing that may hold among the references in a few *slots*.

/// A set of slots, with one bit for each.
pub type Slots = u64;

pub const MAX_SLOTS: usize = Slots::BITS as usize;

pub fn bit(slot: usize) -> Slots {
    1 << slot
}

/// How one value stands to the slots. One that leads to no object has no ties.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct HeapRelations {
    is_reference: bool,
    /// The slots that may be the same object as the value.
    aliases: Slots,
    /// The slots that the value may lead to, along one field or more.
    reaches: Slots,
    reached_by: Slots,
    /// The slots that may lead to an object in common with the value, along no field or more.
    pub shares: Slots,
    /// The slots that surely hold the same value.
    pub same: Slots,
    /// Whether the value may lead to a cycle.
    pub is_cyclic: bool,
}

impl HeapRelations {
    pub fn of_new_object(fields: impl Iterator<Item = HeapRelations>) -> Self {
        fields.fold(Self { is_reference: true, ..Self::default() }, |object, field| Self {
            reaches: object.reaches | field.aliases | field.reaches,
            shares: object.shares | field.shares,
            is_cyclic: object.is_cyclic || field.is_cyclic,
            ..object
        })
    }

    /// The slots that may be this object or lead to it.
    pub fn leading_here(self) -> Slots {
        self.aliases | self.reached_by
    }
}

/// One slot's relations to all slots. A slot that is a reference aliases itself and shares with
/// itself. It reaches itself if it is cyclic.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Row {
    aliases: Slots,
    reaches: Slots,
    shares: Slots,
    same: Slots,
}

#[derive(Clone)]
pub struct Relations(Vec<Row>);

impl Relations {
    pub fn new(slots: usize) -> Self {
        Self((0..slots).map(|slot| Row { same: bit(slot), ..Row::default() }).collect())
    }

    /// The ties of the value in `slot`.
    pub fn of(&self, slot: usize) -> HeapRelations {
        let Row { aliases, reaches, shares, same } = self.0[slot];
        let reaching = (0..self.0.len()).filter(|&other| self.0[other].reaches & bit(slot) != 0);
        let reached_by = reaching.fold(0, |all, other| all | bit(other));
        let is_cyclic = reaches & bit(slot) != 0;
        HeapRelations {
            is_reference: shares != 0,
            aliases,
            reaches,
            reached_by,
            shares,
            same,
            is_cyclic,
        }
    }

    /// The ties of a value that `slot` leads to along one field or more.
    pub fn below(&self, slot: usize) -> HeapRelations {
        let above = self.of(slot);
        HeapRelations { aliases: above.reaches, reached_by: above.shares, same: 0, ..above }
    }

    /// The ties of any value that `slots` lead to, or of a list or tuple of such.
    pub fn made_from(&self, slots: Slots) -> HeapRelations {
        let sources = (0..self.0.len()).filter(|&slot| slots & bit(slot) != 0);
        let holder = HeapRelations::of_new_object(sources.map(|slot| self.of(slot)));
        HeapRelations {
            is_reference: holder.shares != 0,
            aliases: holder.reaches,
            reached_by: holder.shares,
            ..holder
        }
    }

    pub fn put(&mut self, slot: usize, ties: HeapRelations) {
        let own = bit(slot);
        let with = |set: Slots, has_own: bool| if has_own { set | own } else { set & !own };
        for (other, row) in self.0.iter_mut().enumerate() {
            let has = |set: Slots| set & bit(other) != 0;
            *row = Row {
                aliases: with(row.aliases, has(ties.aliases)),
                reaches: with(row.reaches, has(ties.reached_by)),
                shares: with(row.shares, has(ties.shares)),
                same: with(row.same, has(ties.same)),
            };
        }
        self.0[slot] = Row {
            aliases: with(ties.aliases, ties.is_reference),
            reaches: with(ties.reaches, ties.is_cyclic),
            shares: with(ties.shares, ties.is_reference),
            same: ties.same | own,
        };
    }

    /// Stores the value of one slot in a field of the other's object. What the field held may
    /// still be held elsewhere, so no tie is cut.
    pub fn link(&mut self, object: usize, value: usize) {
        let (above, value) = (self.of(object).leading_here(), self.of(value));
        let below = value.aliases | value.reaches;
        let is_cyclic = value.is_cyclic || below & bit(object) != 0;
        for (slot, row) in self.0.iter_mut().enumerate() {
            if above & bit(slot) != 0 {
                row.reaches |= if is_cyclic { below | bit(slot) } else { below & !bit(slot) };
                row.shares |= value.shares;
            }
            if value.shares & bit(slot) != 0 {
                row.shares |= above;
            }
        }
    }

    /// Joins `other` into these relations, and returns whether they changed.
    pub fn absorb(&mut self, other: &Self) -> bool {
        let mut changed = false;
        for (row, more) in self.0.iter_mut().zip(&other.0) {
            let joined = Row {
                aliases: row.aliases | more.aliases,
                reaches: row.reaches | more.reaches,
                shares: row.shares | more.shares,
                same: row.same & more.same,
            };
            changed |= std::mem::replace(row, joined) != joined;
        }
        changed
    }
}
