//! Sets of integers: those of a range that leave one remainder, with or without 0.
//!
//! This is the reduced product of Cousot's intervals and Granger's congruences. An empty set is `None`.

use pslice_eval::Mass;

use super::Signs;

/// A bound beyond this is given up, so that no product of two bounds overflows.
const FINITE: i128 = 1 << 40;
const INFINITE: i128 = 1 << 62;
/// A modulus beyond `FINITE` keeps the factors that it shares with this.
const SMOOTH: i64 = 64 * 27 * 125 * 7 * 11 * 13;
/// The most candidates that are tried for a number with two given remainders.
const MAX_TRIES: i128 = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Integers {
    low: i64,
    high: i64,
    /// 0 for a single number, which is the residue.
    modulus: i64,
    residue: i64,
    has_zero: bool,
}

/// Low and high, or modulus and residue.
type Pair = (i128, i128);

const EVERY: Pair = (1, 0);

impl Integers {
    pub const ALL: Self = Self {
        low: -INFINITE as i64,
        high: INFINITE as i64,
        modulus: 1,
        residue: 0,
        has_zero: true,
    };

    fn new((low, high): Pair, (modulus, residue): Pair, has_zero: bool) -> Option<Self> {
        let (mut low, mut high, mut modulus) = (low, high, modulus.abs());
        if modulus == 0 {
            (low, high, modulus) = (low.max(residue), high.min(residue), SMOOTH.into());
            // A bound that is given up says nothing against a large number.
            if residue.abs() > FINITE {
                (low, high) = (residue, residue);
            }
        }
        if low > high {
            return None;
        }
        if modulus > FINITE {
            modulus = gcd(modulus, SMOOTH.into());
        }
        let residue = residue.rem_euclid(modulus);
        low = match low.min(FINITE) {
            low if low < -FINITE => -INFINITE,
            low => low + (residue - low).rem_euclid(modulus),
        };
        high = match high.max(-FINITE) {
            high if high > FINITE => INFINITE,
            high => high - (high - residue).rem_euclid(modulus),
        };
        if !has_zero {
            low = if low == 0 { modulus } else { low };
            high = if high == 0 { -modulus } else { high };
        }
        let has_zero = has_zero && residue == 0 && (low..=high).contains(&0);
        let (modulus, residue) = if low == high { (0, low) } else { (modulus, residue) };
        let [low, high, modulus, residue] = [low, high, modulus, residue].map(|n| n as i64);
        (low <= high).then_some(Self { low, high, modulus, residue, has_zero })
    }

    /// The integers from `low` to `high` inclusive, where `None` is no bound.
    pub fn range(low: Option<i64>, high: Option<i64>) -> Option<Self> {
        let bounds = (low.map_or(-INFINITE, i128::from), high.map_or(INFINITE, i128::from));
        Self::new(bounds, EVERY, true)
    }

    pub fn congruent(residue: i64, modulus: i64) -> Option<Self> {
        Self::new((-INFINITE, INFINITE), (modulus.into(), residue.into()), true)
    }

    /// The least set that holds this whole number.
    pub fn of(number: &Mass) -> Option<Self> {
        let whole = number.numerator();
        match i64::try_from(whole) {
            Ok(small) => Self::congruent(small, 0),
            Err(_) => {
                let far = if *number < Mass::ZERO { -INFINITE } else { INFINITE };
                Self::new((far, far), (SMOOTH.into(), (whole % SMOOTH).into()), false)
            }
        }
    }

    pub fn with_signs(signs: Signs) -> Option<Self> {
        let low = if signs.meets(Signs::NEGATIVE) { -INFINITE } else { 0 };
        let high = if signs.meets(Signs::POSITIVE) { INFINITE } else { 0 };
        Self::new((low, high), EVERY, signs.meets(Signs::ZERO))
    }

    fn bounds(self) -> Pair {
        (self.low.into(), self.high.into())
    }

    fn congruence(self) -> Pair {
        (self.modulus.into(), self.residue.into())
    }

    pub fn low(self) -> Option<i64> {
        (i128::from(self.low) > -INFINITE).then_some(self.low)
    }

    pub fn high(self) -> Option<i64> {
        (i128::from(self.high) < INFINITE).then_some(self.high)
    }

    pub fn single(self) -> Option<i64> {
        (self.modulus == 0).then_some(self.residue)
    }

    pub fn signs(self) -> Signs {
        Signs::NEGATIVE.only_if(self.low < 0)
            | Signs::ZERO.only_if(self.has_zero)
            | Signs::POSITIVE.only_if(self.high > 0)
    }

    pub fn join(self, other: Self) -> Option<Self> {
        let ((m, r), (n, s)) = (self.congruence(), other.congruence());
        let bounds = (self.low.min(other.low).into(), self.high.max(other.high).into());
        Self::new(bounds, (gcd(gcd(m, n), r - s), r), self.has_zero || other.has_zero)
    }

    /// Widening: like `join`, but a bound that moves goes on to 1, 0, −1 or infinity, so it moves
    /// only finitely often.
    pub fn widen(self, other: Self) -> Option<Self> {
        let joined = self.join(other)?;
        let outwards = |old: i64, new: i64| match new {
            _ if new <= old => i128::from(new),
            ..=1 => new.max(-1).into(),
            _ => INFINITE,
        };
        let bounds = (-outwards(-self.low, -joined.low), outwards(self.high, joined.high));
        Self::new(bounds, joined.congruence(), joined.has_zero)
    }

    pub fn meet(self, other: Self) -> Option<Self> {
        let bounds = (self.low.max(other.low).into(), self.high.min(other.high).into());
        if bounds.0 > bounds.1 {
            return None;
        }
        let (one, two) = (self.congruence(), other.congruence());
        let ((m, r), (n, s)) = (one.max(two), one.min(two));
        let common = gcd(m, n);
        if common != 0 && (r - s) % common != 0 {
            return None;
        }
        let congruence = match n {
            0 => (n, s),
            _ if n / common > MAX_TRIES => (m, r),
            _ => (m * (n / common), (0..n / common).map(|k| r + k * m).find(|x| x % n == s)?),
        };
        Self::new(bounds, congruence, self.has_zero && other.has_zero)
    }

    pub fn negated(self) -> Self {
        let residue = if self.modulus == 0 {
            -self.residue
        } else {
            (-self.residue).rem_euclid(self.modulus)
        };
        Self { low: -self.high, high: -self.low, residue, ..self }
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        let ((a, b), (c, d)) = (self.bounds(), other.bounds());
        let ((m, r), (n, s)) = (self.congruence(), other.congruence());
        Self::new((a + c, b + d), (gcd(m, n), r + s), self.meet(other.negated()).is_some())
    }

    pub fn times(self, other: Self) -> Option<Self> {
        let ((a, b), (c, d)) = (self.bounds(), other.bounds());
        let ((m, r), (n, s)) = (self.congruence(), other.congruence());
        let corners = [a * c, a * d, b * c, b * d];
        let bounds = (corners.into_iter().min()?, corners.into_iter().max()?);
        Self::new(bounds, (gcd(m * n, gcd(m * s, n * r)), r * s), self.has_zero || other.has_zero)
    }

    /// The quotients, if `divisor` is one number that divides every member.
    pub fn divided(self, divisor: Self) -> Option<Self> {
        let divisor = i128::from(divisor.single().filter(|&divisor| divisor != 0)?);
        let (modulus, residue) = self.congruence();
        if modulus % divisor != 0 || residue % divisor != 0 {
            return None;
        }
        let scaled = |bound: i128| match bound.abs() {
            INFINITE => bound * divisor.signum(),
            _ => bound / divisor,
        };
        let (a, b) = (scaled(self.low.into()), scaled(self.high.into()));
        Self::new((a.min(b), a.max(b)), (modulus / divisor, residue / divisor), self.has_zero)
    }

    /// The remainders, which take the sign of the divisor.
    pub fn remainder(self, divisor: Self) -> Option<Self> {
        if divisor.single() == Some(0) {
            return None;
        }
        if self.low >= 0 && self.high < divisor.low {
            return Some(self);
        }
        let ((low, high), (n, s)) = (divisor.bounds(), divisor.congruence());
        let (m, r) = self.congruence();
        Self::new(((low + 1).min(0), (high - 1).max(0)), (gcd(m, gcd(n, s)), r), true)
    }

    /// The signs that `self - other` can have.
    pub fn compared(self, other: Self) -> Signs {
        Signs::NEGATIVE.only_if(self.low < other.high)
            | Signs::ZERO.only_if(self.meet(other).is_some())
            | Signs::POSITIVE.only_if(self.high > other.low)
    }
}

fn gcd(mut a: i128, mut b: i128) -> i128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a.abs()
}
