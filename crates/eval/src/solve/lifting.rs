//! Solves a component exactly in machine words (Dixon's p-adic lifting).
//!
//! Each row is scaled to integers, and the system is eliminated once, modulo a prime p. Each
//! further substitution gives one more digit of the solution in base p, and enough digits fix the
//! fractions.
//!
//! "Enough" is proved, not guessed. The matrix is an M-matrix, so its determinant is at most the
//! product D of its diagonal. The mass on a way out is a fraction over that determinant, and is at
//! most the mass B that enters. Two such fractions that agree modulo more than 2·B·D² are equal.

use dashu_base::{BitTest, DivRem};
use dashu_int::UBig;

use super::elimination::{Factors, Field};
use super::{Rows, System};
use crate::Budget;
use crate::fault::Stop;
use crate::float::Float;
use crate::weight::{Fraction, Weight, multiply, product_steps, scaled, widen, words};

const PRIME_BITS: u32 = 61;
/// A Mersenne prime, so that reducing needs no division.
const PRIME: u64 = (1 << PRIME_BITS) - 1;
/// 1 / [`PRIME`] modulo 2^128, to divide its multiples.
const PRIME_INVERSE: i128 = -(1 + (1 << PRIME_BITS) + (1 << (2 * PRIME_BITS)));

/// The budget steps that a modular inverse costs, and that each state costs for each digit.
const INVERSE_STEPS: u64 = 50;
const STATE_STEPS: u64 = 2;

/// A number modulo [`PRIME`]. Its operations are paid for in advance.
#[derive(Clone, Copy, Default)]
struct Residue(u64);

impl Residue {
    /// Reduces a number modulo [`PRIME`]. It must be below `PRIME` × 2^61.
    fn of(number: u128) -> Self {
        let folded = (number as u64 & PRIME) + (number >> PRIME_BITS) as u64;
        Self(if folded >= PRIME { folded - PRIME } else { folded })
    }
}

impl Field for Residue {
    const ONE: Self = Self(1);

    fn add_product(&mut self, left: &Self, right: &Self, _: &mut Budget) -> Result<(), Stop> {
        *self = Self::of(u128::from(self.0) + u128::from(left.0) * u128::from(right.0));
        Ok(())
    }

    fn inverse(&self) -> Option<Self> {
        let (mut earlier, mut later) = ((PRIME as i64, 0), (self.0 as i64, 1));
        while later.0 > 1 {
            let quotient = earlier.0 / later.0;
            (earlier, later) = (later, (earlier.0 % later.0, earlier.1 - quotient * later.1));
        }
        (later.0 == 1).then(|| Self(later.1.rem_euclid(PRIME as i64) as u64))
    }

    fn compact(&mut self, _: &mut Budget) -> Result<u64, Stop> {
        Ok(0)
    }

    fn digit_bytes(&self) -> u64 {
        0
    }
}

/// A component's linear system, scaled to integers for p-adic lifting.
pub struct Lifting<'a> {
    system: &'a System<'a>,
    /// The rows, scaled to integers. The sum of each row and of each column fits in 64 bits.
    rows: Rows<u64>,
    /// The mass that enters, over `denominator`.
    entering: Vec<(usize, UBig)>,
    denominator: UBig,
    /// The numerator of a solution has at most this many bits.
    numerator_bits: u64,
    digits: u64,
}

impl<'a> Lifting<'a> {
    /// Scales `system` to integers. Returns `None` for floats, and for probabilities too long for
    /// machine words.
    pub fn new(system: &'a System, budget: &mut Budget) -> Result<Option<Self>, Stop> {
        let mut rows = Vec::new();
        let mut column_sums = vec![0u64; system.rows.len() + system.ways_out];
        let mut diagonal = Float::ONE;
        for row in &system.rows {
            let Some((numerators, _)) =
                over_one_denominator(row.iter().map(|edge| edge.1), budget)?
            else {
                return Ok(None);
            };
            let mut sum = 0u64;
            let entry = |((column, _), numerator): (&(u32, _), UBig)| {
                let entry = u64::try_from(numerator).ok()?;
                let column_sum = &mut column_sums[*column as usize];
                (sum, *column_sum) = (sum.checked_add(entry)?, column_sum.checked_add(entry)?);
                Some((*column, entry))
            };
            let Some(row) = row.iter().zip(numerators).map(entry).collect() else {
                return Ok(None);
            };
            rows.push(row);
            diagonal = diagonal.times(Float::ratio(&sum.into(), &UBig::ONE));
        }
        let Some((entering, denominator)) = over_one_denominator(system.entering.iter(), budget)?
        else {
            return Ok(None);
        };
        // One bit rounds the logarithm up, and one covers the rounding of the product.
        let determinant_bits = diagonal.log2(1) as u64 + 2;
        let numerator_bits = determinant_bits + entering.iter().sum::<UBig>().bit_len() as u64;
        Ok(Some(Self {
            system,
            rows,
            entering: entering.into_iter().enumerate().filter(|(_, n)| !n.is_zero()).collect(),
            denominator,
            numerator_bits,
            digits: (numerator_bits + determinant_bits + 1).div_ceil(u64::from(PRIME_BITS) - 1),
        }))
    }

    /// An estimate of the budget steps that [`Lifting::solve`] costs.
    pub fn steps(&self) -> u64 {
        let fractions = (self.system.ways_out as u64 + 16).saturating_mul(self.fraction_steps());
        let digits = self.digits.saturating_mul(self.digit_steps());
        self.elimination_steps().saturating_add(digits).saturating_add(fractions)
    }

    fn elimination_steps(&self) -> u64 {
        self.system.pattern.products / 2 + INVERSE_STEPS * self.rows.len() as u64
    }

    fn digit_steps(&self) -> u64 {
        let edges = self.rows.iter().map(Vec::len).sum::<usize>() as u64;
        let entering = self.entering.iter().map(|(_, mass)| 4 + words(mass)).sum::<u64>();
        let states = STATE_STEPS * self.rows.len() as u64 + 4 * self.system.ways_out as u64;
        (self.system.pattern.entries + edges) / 2 + states + entering
    }

    fn fraction_steps(&self) -> u64 {
        4 * self.digits + 3 * product_steps(self.digits, self.digits)
    }

    /// The mass on each way out. `None` in the rare case that the prime divides a pivot.
    pub fn solve(&self, budget: &mut Budget) -> Result<Option<Vec<Weight>>, Stop> {
        if self.steps() > budget.left() {
            return Err(Stop::OutOfBudget);
        }
        let Some(expansions) = self.expansions(budget)? else { return Ok(None) };
        let modulus = UBig::from(PRIME).pow(self.digits as usize);
        // The fractions share most of their denominator, so after the first few each is found at once.
        let mut shared = UBig::ONE;
        let mut leaving = Vec::new();
        for digits in expansions {
            budget.spend(self.fraction_steps())?;
            let number = digits.iter().rfold(UBig::ZERO, |high, &digit| high * PRIME + digit);
            let (numerator, more) = self.fraction(number * &shared % &modulus, &modulus, budget)?;
            shared = multiply(&shared, &more, budget)?;
            leaving.push(Weight::ratio(numerator, multiply(&shared, &self.denominator, budget)?));
        }
        Ok(Some(leaving))
    }

    /// For each way out, its mass as a series in the prime.
    fn expansions(&self, budget: &mut Budget) -> Result<Option<Vec<Vec<u128>>>, Stop> {
        budget.spend(self.elimination_steps())?;
        let reduced = |row: &Vec<(u32, u64)>| {
            row.iter().map(|&(column, entry)| (column, Residue::of(entry.into()))).collect()
        };
        let rows: Rows<Residue> = self.rows.iter().map(reduced).collect();
        let Some(factors) = Factors::<Residue>::new(&self.system.pattern, &rows, budget)? else {
            return Ok(None);
        };
        let (count, digit_steps) = (rows.len(), self.digit_steps());
        let mut entering = self.entering.clone();
        let mut expansions = vec![Vec::new(); self.system.ways_out];
        // What the digits so far leave unexplained at each state: within ±2^66 between digits.
        let mut balance = vec![0i128; count + self.system.ways_out];
        for _ in 0..self.digits {
            budget.spend(digit_steps)?;
            for (state, mass) in &mut entering {
                let (higher, digit) = std::mem::take(mass).div_rem(PRIME);
                *mass = higher;
                balance[*state] += i128::from(digit);
            }
            let residue = |&rest: &i128| Residue::of((rest + (i128::from(PRIME) << 8)) as u128);
            let visits = factors.solve(balance[..count].iter().map(residue).collect(), budget)?;
            for (state, (row, visits)) in self.rows.iter().zip(visits).enumerate() {
                for &(column, entry) in row {
                    let moved = (u128::from(visits.0) * u128::from(entry)) as i128;
                    balance[state] -= moved;
                    balance[column as usize] += moved;
                }
            }
            let (inside, outside) = balance.split_at_mut(count);
            inside.iter_mut().for_each(|rest| *rest = rest.wrapping_mul(PRIME_INVERSE));
            for (digits, digit) in expansions.iter_mut().zip(outside) {
                digits.push(std::mem::take(digit) as u128);
            }
        }
        Ok(Some(expansions))
    }

    /// The fraction that is congruent to `number` (Wang's rational reconstruction).
    fn fraction(
        &self,
        number: UBig,
        modulus: &UBig,
        budget: &mut Budget,
    ) -> Result<(UBig, UBig), Stop> {
        // The cofactors alternate in sign, and the last is positive, so their sizes are enough.
        let (mut earlier, mut later) = ((modulus.clone(), UBig::ZERO), (number, UBig::ONE));
        while later.0.bit_len() as u64 > self.numerator_bits {
            budget.spend(16 + self.digits / 3)?;
            let (quotient, rest) = earlier.0.div_rem(&later.0);
            let cofactor = earlier.1 + quotient * &later.1;
            (earlier, later) = (later, (rest, cofactor));
        }
        Ok(later)
    }
}

/// Puts weights over a common denominator, and returns the numerators and that denominator. `None`
/// if a weight is a float.
pub fn over_one_denominator<'a>(
    weights: impl Iterator<Item = &'a Weight>,
    budget: &mut Budget,
) -> Result<Option<(Vec<UBig>, UBig)>, Stop> {
    let fractions: Option<Vec<&Fraction>> = weights.map(Weight::as_fraction).collect();
    let Some(fractions) = fractions else { return Ok(None) };
    let mut denominator = UBig::ONE;
    fractions.iter().try_for_each(|part| widen(&mut denominator, &part.denominator, budget))?;
    let numerators = fractions.iter().map(|part| scaled(part, &denominator, budget));
    Ok(Some((numerators.collect::<Result<_, _>>()?, denominator)))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::super::pattern::Pattern;
    use super::*;
    use crate::Mass;

    const STATES: u32 = 12;
    const WAYS_OUT: u32 = 3;

    /// Solves a system twice: by lifting, and by elimination in fractions.
    fn both_ways(rows: &Rows<Weight>, entering: Vec<Weight>) -> [Option<Vec<Mass>>; 2] {
        let budget = &mut Budget::new(u64::MAX);
        let rows = rows.iter().map(|row| row.iter().map(|(to, p)| (*to, p)).collect()).collect();
        let pattern = Pattern::new(&rows, budget).unwrap();
        let (rows, entering) = (pattern.reorder_rows(rows), pattern.reorder(entering));
        let system = System { rows, entering, ways_out: WAYS_OUT as usize, pattern };
        let lifted = Lifting::new(&system, budget).unwrap().unwrap().solve(budget).unwrap();
        [lifted, system.eliminate(budget).ok()].map(|leaving| {
            Some(leaving?.iter().map(|mass| mass.to_mass(budget).unwrap()).collect())
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn agrees_with_elimination_and_loses_no_mass(
            edges in prop::collection::vec(prop::collection::btree_map(0..STATES + WAYS_OUT, (any::<u64>(), 5..64u32), 0..5), STATES as usize),
            entering in prop::collection::vec((0..3u8, 0..200usize, 1..9u8), STATES as usize),
        ) {
            let row = |(state, mut edges): (u32, std::collections::BTreeMap<_, _>)| {
                edges.remove(&state);
                edges.entry(state + 1).or_insert((0, 5));
                let weight = |(bits, shift): (u64, u32)| Weight::whole((1 + (bits >> shift)).into());
                edges.into_iter().map(|(to, bits)| (to, weight(bits))).collect()
            };
            let entering: Vec<_> = entering.iter().map(|&(base, power, parts)| Mass::from(base).pow(power as isize) / Mass::from(parts)).collect();
            let [lifted, eliminated] = both_ways(&(0..).zip(edges).map(row).collect(), entering.iter().map(Weight::from).collect());
            prop_assert_eq!(&lifted, &eliminated);
            let total = |masses: &[Mass]| masses.iter().fold(Mass::ZERO, |sum, mass| sum + mass);
            prop_assert_eq!(total(&lifted.unwrap()), total(&entering));
        }
    }

    #[test]
    fn a_pivot_that_the_prime_divides_is_left_to_elimination() {
        let whole = |number: u64| Weight::whole(number.into());
        let row = |other| vec![(other, whole(1)), (2, whole(PRIME - 1))];
        let [lifted, eliminated] = both_ways(&vec![row(1), row(0)], vec![whole(1), whole(0)]);
        assert_eq!((lifted, eliminated), (None, Some(vec![Mass::ONE, Mass::ZERO, Mass::ZERO])));
    }
}
