//! The certifier.
