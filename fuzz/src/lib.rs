//! What must hold of any bytes that are given as a file.

use pslice_core::import::{import, is_foreign};
use pslice_core::{Analysis, Fault, Settings, decode};

/// A file is refused at a place within it, or else what is printed for it reads back.
pub fn check_file(bytes: &[u8], extension: Option<&str>) {
    let Ok(source) = decode(bytes) else { return };
    let mut settings = Settings { extension: extension.map(String::from), ..Settings::default() };
    let imported = match import(&source, &settings) {
        Ok(imported) => imported,
        Err(fault) => return check_place(&source, &fault),
    };
    assert!(imported.format.is_none() || extension.is_some() || is_foreign(&source));
    if let Some([first, .., last]) = imported.network.as_deref() {
        settings.evidence.insert(last.name.clone(), last.states[0].clone());
        settings.query.push(first.name.clone());
    }
    match Analysis::new(&source, &settings) {
        Ok(analysis) => check_printing(&analysis),
        Err(fault) => check_place(&source, &fault),
    }
}

fn check_place(source: &str, fault: &Fault) {
    assert!(fault.bytes.clone().is_none_or(|bytes| source.get(bytes).is_some()), "{fault:?}");
}

fn check_printing(analysis: &Analysis) {
    let (printed, settings) = (analysis.format(), Settings::default());
    let again = Analysis::new(&printed, &settings);
    let again = again.unwrap_or_else(|fault| panic!("{fault:?} in\n{printed}"));
    assert!(again.notes().is_empty(), "{:?} in\n{printed}", again.notes());
    let code = |text: &str| text.split_whitespace().collect::<String>();
    assert_eq!(code(&again.format()), code(&printed));
}
