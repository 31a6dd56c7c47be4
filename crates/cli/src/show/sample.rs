//! Shows the output of `sample`: the estimated distribution, its statistics and any warnings.

use pslice_core::sample::{Bin, Sample, Share, chance};

use super::table::{Cell, Ink, aligned, bar, inked};

pub fn sample(sample: &Sample) -> String {
    let mut out = distribution(sample);
    let figure = |(name, text)| vec![Cell::new(name, Ink::Faint), Cell::plain(text)];
    out += &aligned(sample.figures().into_iter().map(figure).collect(), "");
    out += &format!("\nThis is an estimate. {}\n", sample.note);
    for warning in &sample.warnings {
        out += &format!("{} {warning}\n", inked("Warning:", Ink::Bad));
    }
    out
}

fn distribution(sample: &Sample) -> String {
    let of_outcome = |share: &Share| (share.value.clone(), share.probability);
    let of_bin = |bin: &Bin| (bin.edges().join(" to "), bin.probability);
    let mut shares: Vec<_> = sample.commonest().into_iter().map(of_outcome).collect();
    shares.extend(sample.histogram.iter().map(of_bin));
    let Some(longest) = shares.iter().map(|&(_, share)| share).reduce(f64::max) else {
        return String::new();
    };
    let rest = 1.0 - shares.iter().map(|(_, share)| share).sum::<f64>();
    let amount = |share| format!("≈{}", chance(share));
    let mut rows = vec![["value", "probability"].map(|title| Cell::new(title, Ink::Faint)).into()];
    for (value, share) in shares {
        rows.push(vec![
            Cell::plain(value),
            Cell::plain(amount(share)),
            Cell::new(bar(share / longest), Ink::Q),
        ]);
    }
    if rest > 1e-9 {
        rows.push(vec![Cell::new("others", Ink::Faint), Cell::new(amount(rest), Ink::Faint)]);
    }
    aligned(rows, "") + "\n"
}
