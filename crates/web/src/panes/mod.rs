//! The parts of the page below the header: banners, the program pane, the views' tabs and the
//! footer.

mod banners;
mod editor;
mod footer;
mod foreign;
mod program;
mod tabs;

pub use banners::{lesson, notice};
pub use footer::{Footer, beat_ms};
pub use foreign::{Foreign, picker};
pub use program::{program, slice_text};
pub use tabs::{switcher, views};
