//! Packet sources, on files that the tests write.

mod captures;
mod files;
mod fuzz;
mod generators;
mod replay;
mod traces;
