//! Stress, and what it shows of every core and of saved failures.

mod clocking;
mod event_files;
