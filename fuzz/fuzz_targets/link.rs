#![no_main]

use pslice_core::link::Screen;

libfuzzer_sys::fuzz_target!(|fragment: &str| {
    if let Some(Ok((screen, _))) = Screen::from_fragment(fragment) {
        let again = Screen::from_fragment(&screen.to_fragment());
        assert_eq!(again.map(|read| read.map(|(screen, _)| screen)), Some(Ok(screen)));
    }
});
