//! The peer of the bindings' benchmark: the Rust model alone, on beats that are already in memory.
//!
//! `model_speed NAME EVENTS` prints the seconds that it takes to answer that much stress.

use std::hint::black_box;
use std::time::Instant;

use model::{Beat, Decide, Model, Response, stress, units};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, name, events] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: model_speed NAME EVENTS".into());
    };
    let algorithm = model::find(name)?;
    let stress = stress::beats(algorithm, 1, units::count(events)?);
    let beats: Vec<Beat> = stress.map(|(beat, _)| beat).collect();
    let time = |_| {
        let (mut model, start) = (Model::new(algorithm), Instant::now());
        let responses: Vec<Response> = beats.iter().map(|beat| model.decide(beat)).collect();
        black_box(responses);
        start.elapsed().as_secs_f64()
    };
    println!("{}", (0..9).map(time).fold(f64::INFINITY, f64::min));
    Ok(())
}
