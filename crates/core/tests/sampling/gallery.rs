//! The claims of the examples about their networks and their means.

use pslice_core::gallery;

use crate::engine::{factor, sample};

#[test]
fn every_example_has_the_network_that_it_claims() {
    let claims: Vec<_> =
        gallery::all().filter_map(|example| Some((example, example.field("network")?))).collect();
    assert!(claims.len() >= 3);
    for (example, claimed) in claims {
        let factors = factor(example.source());
        let found = format!("{:?} {}", factors.network, factors.factors.len()).to_lowercase();
        assert_eq!(found, claimed, "{}", example.name);
    }
}

#[test]
fn every_example_has_the_mean_that_it_claims_and_no_warning() {
    let claims: Vec<_> =
        gallery::all().filter_map(|example| Some((example, example.field("mean")?))).collect();
    assert!(claims.len() >= 5);
    for (example, claimed) in claims {
        let found = sample(example.source(), 100_000);
        let moments = found.moments.unwrap();
        let distance = (moments.mean - claimed.parse::<f64>().unwrap()).abs();
        assert!(distance < 5.0 * moments.error.unwrap(), "{moments:?} in {}", example.name);
        assert_eq!(found.warnings, [""; 0], "{}", example.name);
    }
}
