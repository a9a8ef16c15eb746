//! PI, REM, LaQ and MVAC against their equations and known answers.

mod accuracy;
mod behaviour;
mod reference;
