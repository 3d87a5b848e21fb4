//! The certifier on results that are written out here or frozen, so without the solver.

mod archive;
mod clauses;
mod command;
mod cycle_words;
mod explicit;
mod expressions;
mod forge;
mod groups;
mod inductions;
mod interpolants;
mod keep;
mod limits;
mod problems;
mod products;
mod quantifiers;
mod rays;
mod rewrites;
mod rules;
mod separators;
mod sessions;
mod sources;
