//! What the page needs besides reports: links, the gallery of examples, and the editor's
//! vocabulary.

pub mod gallery;
pub mod link;
pub mod vocabulary;
