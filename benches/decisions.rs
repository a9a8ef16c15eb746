//! Decisions per second of each engine on RED, beside the hand-written C++ loop.
#![allow(missing_docs, reason = "criterion's macros make public items")]

use aqm_cosim::{Benchmark, Engine, Timing, aqm};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};

const ARRIVALS: u64 = 2_000_000;

fn red(criterion: &mut Criterion) {
    let red = aqm::find("red").expect("RED is built in");
    let benchmark = Benchmark::new(red, ARRIVALS).expect("its defaults are legal");
    let mut group = criterion.benchmark_group("red");
    group
        .throughput(Throughput::Elements(ARRIVALS))
        .sample_size(10);
    let mut contender = |name: &str, round: &dyn Fn() -> aqm_cosim::Result<Timing>| {
        group.bench_function(name, |bencher| {
            bencher.iter_custom(|rounds| {
                (0..rounds)
                    .map(|_| round().expect("the round passes").elapsed)
                    .sum()
            });
        });
    };
    contender("cosim", &|| benchmark.engine(Engine::Cosim));
    contender("C++ loop", &|| benchmark.cpp_loop());
    contender("model", &|| benchmark.engine(Engine::Model));
    contender("rtl", &|| benchmark.engine(Engine::Rtl));
}

criterion_group!(benches, red);
criterion_main!(benches);
