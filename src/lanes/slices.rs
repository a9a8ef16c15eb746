//! Where to cut wide registers and multiplexers into words.
//!
//! Cutting at every 32nd bit would pack fields together only to pull them apart again. So a cell is
//! cut where the source of its bits changes, and a field stays in one word along a pipeline.

use std::collections::HashMap;
use std::ops::Range;

use super::cell::{Cell, Net, Role};

/// A cut moves one register along a pipeline in each pass.
const PASSES: usize = 12;
/// Neighbours narrower than this share a word, or a shift register would fall into single bits.
const NARROW: usize = 8;

pub type Slices = Vec<Range<usize>>;

fn whole_words(bits: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let end = bits.end;
    bits.step_by(32)
        .map(move |start| start..end.min(start + 32))
}

/// The slices of a signal whose source changes at each of `cuts`, the last of which is its width.
fn join(cuts: impl Iterator<Item = usize>) -> Slices {
    let mut slices = Slices::new();
    let (mut start, mut was_narrow) = (0, false);
    for end in cuts {
        let is_narrow = end - start < NARROW;
        match slices.last_mut() {
            Some(last) if is_narrow && was_narrow && end - last.start <= 32 => last.end = end,
            _ => slices.extend(whole_words(start..end)),
        }
        (start, was_narrow) = (end, is_narrow);
    }
    slices
}

/// The slices of each cell's output. `inputs` are the design's input ports.
pub fn slice(cells: &[Cell<'_>], inputs: &[Vec<Net>]) -> Vec<Slices> {
    let outputs: Vec<Vec<Net>> = cells
        .iter()
        .map(|cell| cell.output())
        .chain(inputs.iter().cloned())
        .collect();
    let mut slices: Vec<Slices> = outputs
        .iter()
        .map(|nets| whole_words(0..nets.len()).collect())
        .collect();
    // For each wire, the one before it in its slice.
    let mut previous: HashMap<u64, Option<Net>> = HashMap::new();
    let record = |previous: &mut HashMap<_, _>, nets: &[Net], slices: &Slices| {
        for slice in slices {
            for at in slice.clone() {
                if let Net::Wire(wire) = nets[at] {
                    previous.insert(wire, (at > slice.start).then(|| nets[at - 1]));
                }
            }
        }
    };
    for (nets, slices) in outputs.iter().zip(&slices) {
        record(&mut previous, nets, slices);
    }
    let wide: Vec<(usize, Vec<Vec<Net>>)> = (0..cells.len())
        .filter(|at| {
            outputs[*at].len() > 32 && matches!(cells[*at].role(), Role::Bitwise | Role::FlipFlop)
        })
        .map(|at| (at, cells[at].data()))
        .collect();
    for _ in 0..PASSES {
        for (cell, data) in &wide {
            let changes = |nets: &Vec<Net>, at: usize| match (nets[at - 1], nets[at]) {
                (below @ Net::Wire(_), Net::Wire(wire)) => {
                    below != nets[at] && previous.get(&wire) != Some(&Some(below))
                }
                (_, Net::Wire(_)) => true,
                _ => false,
            };
            let width = outputs[*cell].len();
            let cuts = (1..width).filter(|at| data.iter().any(|nets| changes(nets, *at)));
            slices[*cell] = join(cuts.chain([width]));
            record(&mut previous, &outputs[*cell], &slices[*cell]);
        }
    }
    slices.truncate(cells.len());
    slices
}
