//! The playground's page. It draws the core's reports, and holds no analysis of its own.

mod answers;
mod app;
mod bridge;
mod browser;
mod engine;
mod estimates;
mod graph;
mod header;
mod model;
mod panes;
mod pointing;
mod state;
mod views;
mod widgets;

pub use app::App;
