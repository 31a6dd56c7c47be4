//! What ties the page to the browser around it.

pub mod address;
pub mod drafts;
pub mod files;
pub mod host;
