//! The language's operators on facts. Each result holds all that its operands can give.
//!
//! Floats round, underflow and overflow, so arithmetic on one may give any number, and may fail.

use super::{Fact, Integers, Signs};

/// An operator on facts. A unary one ignores its second operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power(u8),
    Abs,
    Floor,
    Ceil,
    Min,
    Max,
    /// Whether two numbers differ by one of these signs. With 0, this gives a number's truth.
    Order(Signs),
    /// `==` if true and `!=` if false, on any two values.
    Equal(bool),
}

impl Operation {
    /// The values that the operation can give where it does not fail.
    pub fn apply(self, left: Fact, right: Fact) -> Fact {
        if left.is_empty() || right.is_empty() {
            return Fact::NOTHING;
        }
        match self {
            Self::Order(signs) => {
                let found = compared(left, right);
                Fact::boolean(found.meets(signs), found.meets(signs.complement()))
            }
            Self::Equal(wanted) => {
                let same =
                    compared(left, right).meets(Signs::ZERO) || left.others & right.others != 0;
                let differ = left != right || left.single().is_none() && left != Fact::NULL;
                if wanted { Fact::boolean(same, differ) } else { Fact::boolean(differ, same) }
            }
            _ => {
                let repeats =
                    |list: Fact, count: Fact| list.meets(Fact::ITEMS) && count.meets(Fact::NUMBER);
                let others = match self {
                    Self::Add => left.meet(right).meet(Fact::TEXT.join(Fact::ITEMS)),
                    Self::Multiply if repeats(left, right) || repeats(right, left) => Fact::ITEMS,
                    _ => Fact::NOTHING,
                };
                let numbers = match has_float(left, right) {
                    true if matches!(self, Self::Floor | Self::Ceil) => Fact::INTEGER,
                    true => Fact::NUMBER,
                    false => self.on_exact(left.meet(Fact::EXACT), right.meet(Fact::EXACT)),
                };
                numbers.join(others)
            }
        }
    }

    /// Whether the operation may fail on these operands, other than by the limit on the size of
    /// numbers.
    pub fn may_fail(self, left: Fact, right: Fact) -> bool {
        match self {
            Self::Equal(_) => false,
            _ if left.others | right.others != 0 => true,
            Self::Order(_) | Self::Floor | Self::Ceil | Self::Abs => false,
            _ if has_float(left, right) => true,
            Self::Divide | Self::Remainder => right.exact_signs().meets(Signs::ZERO),
            _ => false,
        }
    }

    fn on_exact(self, left: Fact, right: Fact) -> Fact {
        if left.is_empty() || right.is_empty() {
            return Fact::NOTHING;
        }
        let whole = |work: fn(Integers, Integers) -> Option<Integers>| {
            left.integers.zip(right.integers).and_then(|(a, b)| work(a, b))
        };
        let (signs, right_signs) = (left.exact_signs(), right.exact_signs());
        let divisors = right_signs & Signs::NONZERO;
        let has_fraction = !(left.fractions | right.fractions).is_empty();
        match self {
            Self::Add => {
                // An integer and a fraction add up to a fraction.
                let mixed = left.fractions.plus(right_signs) | signs.plus(right.fractions);
                Fact { fractions: mixed & Signs::NONZERO, ..whole(Integers::plus).into() }
                    .join(Fact::exact(left.fractions.plus(right.fractions)))
            }
            Self::Subtract => Self::Add.on_exact(left, right.negated()),
            Self::Multiply => {
                let mixed = left.fractions.times(right_signs) | signs.times(right.fractions);
                Fact::exact(mixed).join(whole(Integers::times).into())
            }
            Self::Divide => match whole(Integers::divided) {
                Some(quotients) if !has_fraction => Some(quotients).into(),
                _ => Fact::exact(signs.times(divisors)),
            },
            Self::Remainder if has_fraction => {
                Fact::exact((divisors | Signs::ZERO).only_if(!divisors.is_empty()))
            }
            Self::Remainder => whole(Integers::remainder).into(),
            Self::Power(exponent) => {
                let base = if exponent % 2 == 0 { Self::Abs.on_exact(left, right) } else { left };
                (0..exponent)
                    .fold(Fact::integer(1), |power, _| Self::Multiply.on_exact(power, base))
            }
            Self::Abs => left.join(left.negated()).meet(Fact::exact(signs.absolute())),
            Self::Floor => {
                let reaches_zero = Signs::ZERO.only_if(left.fractions.meets(Signs::POSITIVE));
                Fact::from(left.integers)
                    .join(Integers::with_signs(left.fractions | reaches_zero).into())
            }
            Self::Ceil => Self::Floor.on_exact(left.negated(), right).negated(),
            Self::Max => {
                let can_win = |one: Fact, other: Fact| -> Fact {
                    let cuts = other.integers.and_then(Integers::low);
                    let wins = |piece: &Fact| compared(*piece, other) != Signs::NEGATIVE;
                    one.pieces(cuts).into_iter().filter(wins).collect()
                };
                can_win(left, right).join(can_win(right, left))
            }
            Self::Min => Self::Max.on_exact(left.negated(), right.negated()).negated(),
            Self::Order(_) | Self::Equal(_) => self.apply(left, right),
        }
    }
}

fn has_float(left: Fact, right: Fact) -> bool {
    !(left.floats | right.floats).is_empty()
}

/// The signs that `left - right` can have, where both are numbers.
fn compared(left: Fact, right: Fact) -> Signs {
    if left.is_rounded_against(right) || right.is_rounded_against(left) {
        return Signs::ALL;
    }
    let difference = |a: Signs, b: Signs| a.plus(b.negated());
    let whole = left.integers.zip(right.integers).map_or(Signs::NONE, |(a, b)| a.compared(b));
    let mixed = difference(left.fractions, right.exact_signs())
        | difference(left.exact_signs(), right.fractions);
    whole
        | mixed & Signs::NONZERO
        | difference(left.fractions, right.fractions)
        | difference(left.floats, right.floats | right.exact_signs())
        | difference(left.exact_signs(), right.floats)
}

impl Fact {
    fn exact_signs(self) -> Signs {
        self.fractions | self.integers.map_or(Signs::NONE, Integers::signs)
    }

    /// Whether an exact number other than 0 may have to be compared with a float of `other`.
    fn is_rounded_against(self, other: Fact) -> bool {
        !other.floats.is_empty() && self.exact_signs().meets(Signs::NONZERO)
    }

    fn negated(self) -> Self {
        Self {
            integers: self.integers.map(Integers::negated),
            fractions: self.fractions.negated(),
            floats: self.floats.negated(),
            others: self.others,
        }
    }
}
