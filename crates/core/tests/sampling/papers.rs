//! What Böck and Cito say of their listings and figures.

use pslice_core::factor::{Factors, Network};

use crate::engine::{case, factor, on_trace, sample, scopes, try_sample, unrolled};

fn listing(number: u32) -> String {
    case(&format!("addresses/listing-{number}"))
}

fn assert_density(factors: &Factors, expected: f64) {
    let found = factors.on_trace.as_ref().unwrap().log_density.unwrap().exp();
    assert!((found / expected - 1.0).abs() < 1e-12, "{found} for {expected}");
}

fn normal(x: f64, mean: f64, deviation: f64) -> f64 {
    (-((x - mean) / deviation).powi(2) / 2.0).exp() / deviation / std::f64::consts::TAU.sqrt()
}

fn edges(factors: &Factors) -> String {
    let each: Vec<_> = factors.edges.iter().flatten().map(|edge| edge.join("-")).collect();
    each.join(" ").replace('"', "")
}

#[test]
fn listings_1_and_2_have_one_density_of_four_dimensions() {
    for source in [listing(1), listing(2)] {
        assert_density(&on_trace(&source, "p=0.3 x=1 y=1 z=1"), 0.3 * 0.25);
        assert_density(&on_trace(&source, "p=0.3 x=0 z=1"), 0.7 * 0.75);
        let undefined = on_trace(&source, "p=0.3 x=0 y=1").on_trace.unwrap().undefined.unwrap();
        assert!(undefined.ends_with("reads the address \"z\", and the trace has no value there"));
    }
    let [constant, computed] = [1, 2].map(|number| factor(&listing(number)));
    assert_eq!((constant.network, &*scopes(&constant)), (Network::Bayesian, "p; p x; x y; x z"));
    assert_eq!((computed.network, &*scopes(&computed)), (Network::Markov, "p; p x; x y z"));
}

#[test]
fn a_draw_from_a_list_has_the_density_of_its_value() {
    let source =
        "p = sample(\"p\", shuffle([1, 1, 2, 3])); x = sample(\"x\", choice(p)); return x;";
    assert_density(&on_trace(source, "p=[1,3,1,2] x=1"), 1.0 / 12.0 / 2.0);
    assert_eq!(on_trace(source, "p=[1,3,3,2] x=1").on_trace.unwrap().log_density, None);
}

#[test]
fn listing_3_has_a_density_and_no_samples() {
    assert_density(&on_trace(&listing(3), "x=0.5"), normal(0.5, 0.0, 1.0) * normal(0.5, 2.0, 1.0));
    assert_eq!(factor(&listing(3)).network, Network::Markov);
    let fault = try_sample(&listing(3), 100, false).unwrap_err();
    assert_eq!((fault.line, &*fault.message), (3, "one run reaches the address \"x\" twice"));
}

#[test]
fn listing_4_has_as_many_addresses_as_rounds() {
    assert_density(&on_trace(&listing(4), "b_1=1 b_2=1 b_3=0"), 0.25 * 0.25 * 0.75);
    assert_eq!(factor(&listing(4)).factors[0].depends_on, [5]);
    let rounds = sample(&(listing(4) + "return i"), 40_000).moments.unwrap();
    assert!((rounds.mean - 4.0 / 3.0).abs() < 0.02);
}

#[test]
fn figure_1_is_a_bayesian_network() {
    let source = case("addresses/provenance");
    let factors = factor(&source);
    assert_eq!((factors.network, &*scopes(&factors)), (Network::Bayesian, "b; s; b mu; b s mu x"));
    assert_eq!(edges(&factors), "b-mu b-x s-x mu-x");
    assert_eq!(factors.factors[3].depends_on, [2, 3, 5]);
    let inverse_gamma = (-0.5f64).exp() / 4.0;
    let expected = 0.5 * inverse_gamma * normal(0.2, 0.0, 1.0) * normal(3.0, 0.2, 2.0);
    assert_density(&on_trace(&source, "b=1 s=2 mu=0.2 x=3"), expected);
    // The branch counts even where both of its sides do the same.
    let pointless = source.replace("sample(\"mu\", Normal(0, 1))", "1");
    assert_eq!(scopes(&factor(&pointless)), "b; s; b s x");
}

#[test]
fn the_hurricane_has_the_nine_factors_of_section_3_3_2() {
    let factors = factor(&listing(5));
    assert_eq!(factors.network, Network::Markov);
    assert_eq!(
        scopes(&factors),
        "F; F P0; F P0 D0; F D0 P1; F P1 D1; F P1; F P1 D1; F P0 D1; F P0 D0"
    );
    assert_eq!(edges(&factors), "F-P0 F-D0 F-P1 F-D1 P0-D0 P0-D1 D0-P1 P1-D1");
}

#[test]
fn computed_addresses_make_the_hurricane_coarser_and_keep_its_density() {
    assert_eq!(scopes(&factor(&listing(6))), "F; F P…; F P… D…; F P… D…; F P… D…");
    for bits in 0..32 {
        let entry = |(place, name)| format!("{name}={} ", bits >> place & 1);
        let trace: String = ["F", "P0", "P1", "D0", "D1"].iter().enumerate().map(entry).collect();
        let constant = on_trace(&listing(5), &trace).on_trace.unwrap().log_density.unwrap();
        assert_density(&on_trace(&listing(6), &trace), constant.exp());
    }
}

#[test]
fn listing_7_has_endlessly_many_addresses() {
    let factors = on_trace(&listing(7), "n=2 x_2=1");
    assert_eq!((factors.network, &*scopes(&factors)), (Network::Markov, "n; n x_…"));
    assert_density(&factors, (-5f64).exp() * 12.5 * normal(1.0, 0.0, 1.0));
}

#[test]
fn the_pedestrian_depends_on_every_step_through_the_loop() {
    let factors = on_trace(&listing(8), "start=0.5 step_0=0.2 step_1=-0.8");
    assert_eq!(scopes(&factors), "start; start step_…; start step_… final_distance");
    assert_eq!(factors.factors[1].depends_on, [2, 7]);
    assert_density(&factors, normal(1.0, 1.1, 0.1) / 12.0);
}

#[test]
fn the_mixture_has_the_provenances_of_section_5() {
    let factors = factor(&listing(9));
    let depends_on: Vec<_> = factors.factors.iter().map(|factor| &factor.depends_on[..]).collect();
    assert_eq!(depends_on, [&[][..], &[], &[], &[3], &[7, 9, 16]]);

    let finer = unrolled(&listing(9));
    assert_eq!((finer.network, finer.factors.len()), (Network::Bayesian, 1 + 2 * 4 + 2 * 5));
    let touched =
        finer.factors.iter().filter(|factor| factor.addresses.contains(&"\"z_2\"".into()));
    let touched: Vec<_> = touched.map(|factor| factor.address.as_deref().unwrap()).collect();
    assert_eq!(touched, ["\"z_2\"", "\"y_2\""]);
}
