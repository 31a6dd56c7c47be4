//! The one front door of pslice: a program and settings go in, and plain reports come out. The
//! command line and the page's worker call this crate and nothing below it, so they give the same
//! answers. Its Rust items serve those two shells, and are not a stable interface.
//!
//! [`Analysis`] lists all that can be asked, and [`Engine`] answers the same as JSON messages. An
//! answer is made in three phases:
//!
//! 1. **Reading** (`program`). The text is parsed or [imported](import), and lowered to graphs that
//!    record the criterion. Dependences and loop proofs are found once, when they are first needed.
//! 2. **Slicing** (`methods`). Each [`Method`] gives the same kind of value: every node's set, the
//!    printed program and its assumptions, and the reasons for the nodes that are drawn.
//! 3. **Reporting** (`reports`). A module for each command and each view, such as [`run`],
//!    [`picture`] and [`trace`], makes a serialisable report.
//!
//! `share` has what the page needs without a program: [links](link), the [`gallery`] and the
//! editor's [`vocabulary`].

mod analysis;
mod fault;
mod methods;
mod program;
mod reports;
mod request;
mod settings;
mod share;
mod text;

pub use analysis::Analysis;
pub use fault::Fault;
pub use methods::{Keeps, Method, MethodInfo};
pub use program::{ENOUGH_BYTES, decode, import};
pub use pslice_draw as draw;
pub use pslice_syntax::limits::MAX_SOURCE_BYTES;
pub use reports::*;
pub use request::{Engine, Reply, Request, Task};
pub use settings::{DEFAULT_BUDGET, LoopPolicy, Settings};
pub use share::{gallery, link, vocabulary};
pub use text::Quantity;
