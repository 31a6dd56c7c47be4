//! Masud–Lisper's Theorems 6.6 and 6.7, for the slices as they are printed.

use proptest::prelude::*;
use pslice_core::{Analysis, LoopPolicy, Method, Settings};

use crate::interpreter::{Ending, Run, Value, Watch, graphs, run};
use crate::random::{Features, VARIABLES, config, programs_with};
use crate::{RECURSIVE, by, slice_with};

const FEATURES: Features = Features { arbitrary: true, ..RECURSIVE };
const SEEDS: u64 = 4;
const FUEL: usize = 300;
/// Enough for one program to get as far as the other does on [`FUEL`].
const AMPLE_FUEL: usize = 60 * FUEL;

/// Two variables at some node. `None` if they are not yet set there.
pub fn criterion(source: &str, settings: Settings, choice: [usize; 3]) -> Option<(Settings, u32)> {
    let nodes = slice_with(source, &by(Method::Weak)).nodes.len();
    let vars = choice[1..].iter().map(|at| VARIABLES[at % VARIABLES.len()].to_owned()).collect();
    let settings = Settings { at_node: Some(1 + (choice[0] % nodes) as u32), vars, ..settings };
    let number = Analysis::new(source, &settings).ok()?.screen().at?;
    Some((settings, number))
}

/// The seeds of the interpreter are no chance, so no loop may go for ending with probability 1.
fn strong() -> Settings {
    Settings { loops: LoopPolicy::Keep, ..by(Method::Strong) }
}

/// Whether the second program makes every visit that the first does, with the same values.
fn follows(leader: &Run, follower: &Run) -> bool {
    follower.visits.starts_with(&leader.visits)
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn a_weak_slice_returns_what_the_original_does(source in programs_with(FEATURES)) {
        let slice = slice_with(&source, &by(Method::Weak)).program;
        let (original, sliced) = (graphs(&source), graphs(&slice));
        for seed in 0..SEEDS {
            let ending = run(&original, seed, Watch::Record, FUEL).ending;
            prop_assert_ne!(&ending, &Ending::Failed);
            if let Ending::Returned(_) = ending {
                prop_assert_eq!(run(&sliced, seed, Watch::Record, AMPLE_FUEL).ending, ending, "{}\n{}", source, slice);
            }
        }
    }

    #[test]
    fn a_strong_slice_ends_as_the_original_does(source in programs_with(FEATURES)) {
        let slice = slice_with(&source, &strong()).program;
        let both = [graphs(&source), graphs(&slice)];
        for (seed, first) in (0..SEEDS).flat_map(|seed| [(seed, 0), (seed, 1)]) {
            let ending = run(&both[first], seed, Watch::Record, FUEL).ending;
            if ending != Ending::OutOfFuel {
                let other = run(&both[1 - first], seed, Watch::Record, AMPLE_FUEL).ending;
                prop_assert_eq!(other, ending, "{}\n{}", source, slice);
            }
        }
    }

    #[test]
    fn a_weak_slice_simulates_the_original_at_the_criterion(source in programs_with(FEATURES), choice: [usize; 3]) {
        let Some((settings, number)) = criterion(&source, by(Method::Weak), choice) else { return Ok(()) };
        let slice = slice_with(&source, &settings).program;
        let (original, sliced) = (graphs(&source), graphs(&slice));
        for seed in 0..SEEDS {
            let leader = run(&original, seed, Watch::Before(number, &settings.vars), FUEL);
            let follower = run(&sliced, seed, Watch::Record, 4 * FUEL);
            prop_assert!(follows(&leader, &follower), "at {}\n{}\n{}", number, source, slice);
            if let Ending::Returned(_) = leader.ending {
                let last = leader.visits.last().cloned().unwrap_or(Value::Null);
                prop_assert_eq!(follower.ending, Ending::Returned(last), "at {}\n{}\n{}", number, source, slice);
            }
        }
    }

    #[test]
    fn a_strong_slice_and_the_original_simulate_each_other(source in programs_with(FEATURES), choice: [usize; 3]) {
        let Some((settings, number)) = criterion(&source, strong(), choice) else { return Ok(()) };
        let slice = slice_with(&source, &settings).program;
        let both = [(graphs(&source), Watch::Before(number, &settings.vars)), (graphs(&slice), Watch::Record)];
        for (seed, first) in (0..SEEDS).flat_map(|seed| [(seed, 0), (seed, 1)]) {
            let [(leading, sees), (following, other_sees)] = [&both[first], &both[1 - first]];
            let leader = run(leading, seed, *sees, FUEL);
            let is_followed = |fuel| follows(&leader, &run(following, seed, *other_sees, fuel));
            prop_assert!(is_followed(FUEL) || is_followed(AMPLE_FUEL), "at {}\n{}\n{}", number, source, slice);
        }
    }
}
