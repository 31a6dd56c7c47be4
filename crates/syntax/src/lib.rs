//! The pslice language.
