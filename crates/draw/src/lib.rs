//! Draws a probabilistic control-flow graph, for the page and for export alike.
//!
//! Describe the picture as a [`Graph`], place it with [`layout`] or [`layout_with_regions`], then
//! write it with [`svg_body`], [`svg`], [`tikz`] or [`dot`]. [`flaws`] checks a layout. Lengths are
//! CSS pixels, and y grows downwards.
//!
//! [`layered`] places the graphs of variables, and [`plot`] draws the sampler's charts.

mod arc;
pub mod decimal;
mod dot;
mod figure;
mod flaws;
mod geometry;
mod graph;
pub mod histogram;
pub mod layered;
mod layout;
mod palette;
pub mod plot;
mod regions;
mod svg;
mod tex;
mod text;
mod tikz;

pub use arc::{Arc, arc};
pub use dot::dot;
pub use flaws::flaws;
pub use geometry::{Point, Rect, Side};
pub use graph::{Edge, EdgeKind, Graph, Node, Region, Shape};
pub use layout::{Layout, Route, layout};
pub use regions::{heading, layout_with_regions};
pub use svg::{STYLE, svg, svg_body, svg_parts};
pub use tikz::tikz;
