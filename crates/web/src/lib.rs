//! The playground's page.

pub mod bridge;
