//! Every public item of 0.1.0, used as its users may: literals of each struct and matches with no
//! wildcard on each enum that was not `#[non_exhaustive]`. Most of the test is that this compiles.

use std::fmt::{Debug, Display};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use aqm_cosim::aqm::{
    self, Algorithm, Aqm, Beat, Bin, Bins, Buffer, COMMIT_DELAY, Cause, Config, DROPTAIL, Decide,
    Decision, Ecn, Fallback, Idle, Lfsr, Link, MAX_BYTES, MAX_LENGTH, MAX_PACKETS, MIN_TICK_PERIOD,
    Model, Packet, Param, Picos, Probe, Register, Registers, Response, SEED, Settings, Target,
    Unit, Verdict,
};
use aqm_cosim::{Benchmark, Compare, Engine, Error, OwnCore, Report, Result, Testbench, Timing};
use serde::Serialize;
use serde::de::DeserializeOwned;

const LIMIT: Param = Param {
    name: "limit",
    about: "the backlog at which signals start",
    unit: Unit::Level,
    range: (0.0, 1000.0),
    default: Fallback::Derived("a quarter of the buffer", |settings| {
        settings.buffer_level() / 4.0
    }),
};
const ECN: Param = Param::switch("ecn", "marks", true);
const SIDE: Param = Param::choice("side", "where signals fall", &["tail", "head"]);
const THRESHOLD: Register = Register::new(0, "limit", 16, "Q12.4", "limit").threshold();
const MARKS: Register = Register::new(1, "ecn", 1, "flag", "ecn");
const TENTHS: Register = Register::new(2, "tenths", 40, "integer", "limit * 10");
const ABOVE: Bin = Bin {
    index: 0,
    name: "above",
};

#[derive(Default)]
struct Coin(Lfsr);

impl Aqm for Coin {
    fn step(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Response {
        let above = bins.note(
            ABOVE,
            u32::from(beat.packets) << 4 >= registers.get(THRESHOLD),
        );
        let signals = beat.has(Beat::ARRIVAL) && above && self.0.draw() < 0x8000;
        Response {
            arrival: match signals {
                true => Decision::early(registers.is_set(MARKS), beat.arrival.ecn),
                false => Decision::PASS,
            },
            departure: Decision(0),
            queue: 0u8,
            next_queue: 0u8,
            average: 0u32,
            probability: 1u32 << 30,
            detail: registers.wide(TENTHS) as u32,
        }
    }

    fn written(&mut self, registers: &Registers, address: u8) {
        self.0.written(registers, address);
    }
}

static COIN: Algorithm = Algorithm {
    name: "coin",
    about: "signals half of the arrivals above a limit",
    params: &[LIMIT, ECN, SIDE],
    registers: &[THRESHOLD, MARKS, TENTHS, SEED],
    configure: |settings: &Settings, config: &mut Config| {
        let _: u64 = config.set_fixed(THRESHOLD, &LIMIT, 4i32);
        let _: u64 = config.set_scaled(TENTHS, &LIMIT, 10.0);
        config.set(MARKS, settings.get(&ECN) != 0.0);
        config.rounded(&SIDE, 0.0);
        config.tick = Some(MIN_TICK_PERIOD);
        config.idle = Idle::WhileEmpty(COMMIT_DELAY);
        config.departures = true;
        config.target = Some(Target::Packets(config.settings.get(&LIMIT)));
        Ok(())
    },
    model: || Box::<Coin>::default(),
    on_arrival: &[Decision::PASS, Decision::EARLY_MARK, Decision::EARLY_DROP],
    on_departure: &[],
    bins: &[ABOVE],
    directed: || vec![Beat::reset()],
    average: Probe::UNUSED,
    detail: Probe::whole("tenths"),
    queues: 1u8,
    update_clocks: 0u16,
};

const LINK: Link = Link {
    rate: 8e6,
    buffer: Buffer::Packets(100),
    mean_packet: 1000u32,
};
const PACKET: Packet = Packet {
    length: 1000u32,
    hash: 7u16,
    ecn: Ecn::Ect0,
    queue: 0u8,
};
const ARRIVAL: Beat = Beat {
    flags: Beat::ARRIVAL,
    address: 0u8,
    packets: 50u16,
    bytes: 50_000u32,
    time: 1u32,
    sojourn: 2u32,
    arrival: PACKET,
    departure: PACKET,
};

/// Implements only what the traits required.
struct Least;

impl Aqm for Least {
    fn step(&mut self, _: &Registers, _: &Beat, _: &mut Bins) -> Response {
        Response::default()
    }
}

/// Is not `Send`, and borrows.
struct Local<'a>(&'a std::rc::Rc<Response>);

impl Decide for Local<'_> {
    fn decide(&mut self, _: &Beat) -> Response {
        **self.0
    }
}

#[test]
fn a_model_is_set_up_and_stepped_by_hand() -> Result<()> {
    let mut settings = Settings::new(&COIN, LINK);
    assert_eq!((settings.given(&LIMIT), settings.get(&LIMIT)), (None, 25.0));
    settings.set("limit", "20")?;
    assert_eq!(settings.show(&LIMIT), "20");
    assert_eq!((settings.algorithm.name, settings.link), ("coin", LINK));
    assert!(!settings.counts_bytes());
    assert_eq!(COIN.param("ECN")?.name, "ecn");
    let config: Config = settings.configure()?;
    assert_eq!(config.registers()[0], (THRESHOLD, 320u64));

    let mut model = Model::new(&COIN);
    for write in config.writes(1u32) {
        assert_eq!(model.decide(&write), Response::default());
    }
    let response = model.decide(&ARRIVAL);
    assert_eq!(response.arrival, Decision::EARLY_MARK);
    assert_eq!((response.detail, response.real_probability()), (200, 0.5));
    assert_eq!(Response::from_bits(response.bits()), response);
    assert_eq!(model.bins().get(Bin::new(0, "above")), 1u64);

    let shared =
        std::rc::Rc::new(Least.step(&Registers::default(), &ARRIVAL, &mut Bins::default()));
    let local: &mut dyn Decide = &mut Local(&shared);
    local.progress(0.5);
    assert!(!local.halted());
    Ok(())
}

#[test]
fn constants_and_layouts_keep_their_values() {
    let flags: [u8; 8] = [
        Beat::COMMIT,
        Beat::TICK,
        Beat::IDLE,
        Beat::DEPARTURE,
        Beat::ARRIVAL,
        Beat::FULL,
        Beat::WRITE,
        Beat::RESET,
    ];
    assert_eq!(flags, [1, 2, 4, 8, 16, 32, 64, 128]);
    let decisions = [
        Decision::PASS,
        Decision::EARLY_MARK,
        Decision::EARLY_DROP,
        Decision::FORCED_MARK,
        Decision::FORCED_DROP,
        Decision::OVERFLOW,
        Decision::EARLY_DROP.at_head(),
    ];
    assert_eq!(
        decisions.map(|Decision(bits)| bits),
        [0u8, 5, 6, 9, 10, 14, 22]
    );
    assert!(decisions[6].hits_head());
    assert_eq!(decisions[6].to_string(), "early head drop");
    assert_eq!(
        [MAX_PACKETS, MAX_BYTES, MAX_LENGTH],
        [65_535u32, 1 << 26, (1 << 20) - 1]
    );
    let times: [Picos; 2] = [COMMIT_DELAY, MIN_TICK_PERIOD];
    assert_eq!(times, [5_000_000u64, 10_000_000]);
    assert_eq!([Bins::COUNT, Registers::COUNT], [64usize, 32]);
    assert_eq!(
        [
            size_of::<Beat>(),
            size_of::<Packet>(),
            size_of::<Response>()
        ],
        [32, 8, 16]
    );
    assert_eq!(Beat::write(3, 1 << 40).value(), 1 << 40);

    let Register {
        address,
        name,
        bits,
        format,
        about,
        is_threshold,
        ..
    } = THRESHOLD;
    assert_eq!(
        (address, name, bits, format, about),
        (0u8, "limit", 16u32, "Q12.4", "limit")
    );
    assert!(is_threshold && THRESHOLD.max() == 0xffff && SEED.address == 31);
    let mut registers = Registers::default();
    registers.write(0u8, u64::MAX);
    assert_eq!(registers.get(THRESHOLD), 0xffff);
    let Probe {
        name, scale, unit, ..
    } = Probe::fixed("level", 4u32, "packets");
    assert_eq!((name, scale, unit), ("level", 0.0625, "packets"));
    assert_eq!(Probe::AVERAGE.scale, 1.0 / 65_536.0);
    let sizes = [
        LINK.buffer_packets(),
        LINK.buffer_bytes(),
        LINK.seconds_for(1e6),
    ];
    assert_eq!(sizes, [100.0, 1e5, 1.0]);
}

#[test]
fn closed_enums_have_no_new_variant() {
    for bits in 0..4u8 {
        let ecn = Ecn::from_bits(bits);
        let number = match ecn {
            Ecn::NotEct => 0,
            Ecn::Ect1 => 1,
            Ecn::Ect0 => 2,
            Ecn::Ce => 3,
        };
        assert_eq!((number, ecn as u8, ecn.capable()), (bits, bits, bits != 0));
        let cause = Decision(bits << 2).cause();
        let number = match cause {
            Cause::None => 0,
            Cause::Early => 1,
            Cause::Forced => 2,
            Cause::Overflow => 3,
        };
        assert_eq!((number, cause as u8), (bits, bits));
        let verdict = Decision(bits).verdict();
        let number = match verdict {
            Verdict::Pass => 0,
            Verdict::Mark => 1,
            Verdict::Drop => 2,
        };
        assert_eq!((number, verdict as u8), (bits.min(2), bits.min(2)));
    }
    let (Buffer::Packets(size) | Buffer::Bytes(size)) = LINK.buffer;
    assert_eq!(size, 100u32);
    match ECN.default {
        Fallback::Fixed(value) => assert_eq!(value, 1.0),
        Fallback::Derived(rule, _) => panic!("{rule}"),
    }
}

#[test]
fn a_test_bench_runs_stress_a_scenario_and_given_beats() -> Result<(), Error> {
    let bench = Testbench::new(&COIN).engine(Engine::Model).seed(7u64);
    let scenario = "slotted: { arrival: 0.9, departure: 0.5, buffer: 20, slots: 1000 }";
    let reports: [Report; 3] = [
        bench.stress(50_000u64)?,
        bench.scenario(scenario)?,
        bench.drive(|core: &mut dyn Decide| _ = core.decide(&ARRIVAL))?,
    ];
    for report in reports {
        assert!(report.passed(), "{report}");
        assert!(report.decisions() > 0u64 && report.mismatches() == 0u64);
        assert!(report.json()?.contains("\"aqm\": \"coin\""));
    }
    assert_eq!(aqm::find("DropTail")?.name, DROPTAIL.name);
    assert!(aqm::algorithms().any(|algorithm: &'static Algorithm| algorithm.name == "red"));
    assert!(matches!(aqm::find("none"), Err(Error::Input(_))));
    assert_eq!(
        Error::input("cause").to_string(),
        Error::Tool("cause".to_owned()).to_string()
    );
    let names = (Engine::default(), Compare::default(), Target::Seconds(1.0));
    assert_eq!(
        serde_json::to_string(&names).unwrap(),
        r#"["cosim","all",{"seconds":1.0}]"#
    );
    Ok(())
}

/// Signatures of what other tests run, the variants of open enums, and the traits of every type.
const _: fn() = || {
    let _: fn(&[&'static Algorithm]) -> ExitCode = aqm_cosim::run_command_line;
    let _: fn(Testbench, &OwnCore, Compare) -> Result<Testbench> = Testbench::core;
    let _: fn(&'static Algorithm, u64) -> Result<Benchmark> = Benchmark::new;
    let _: fn(&Benchmark, Engine) -> Result<Timing> = Benchmark::engine;
    let _: fn(&Benchmark) -> Result<Timing> = Benchmark::cpp_loop;
    let _: fn(Timing) -> (u64, Duration, f64) =
        |timing| (timing.decisions, timing.elapsed, timing.rate());
    let _: OwnCore = OwnCore::new("top", ["top.sv"])
        .include("include")
        .define("A=1")
        .param("B=2");
    let _: OwnCore = OwnCore::new("top", Vec::<PathBuf>::new()).include(PathBuf::new());

    let _ = [Engine::Cosim, Engine::Model, Engine::Rtl];
    let _ = [Compare::All, Compare::Decisions, Compare::Verdicts];
    let _ = [
        Idle::Never,
        Idle::Once,
        Idle::WhileEmpty(1),
        Idle::WhileSilent(1),
    ];
    let _ = [
        Unit::Level,
        Unit::Packets,
        Unit::Bytes,
        Unit::Count,
        Unit::Number,
        Unit::Time,
        Unit::Frequency,
        Unit::Rate,
        Unit::Switch,
        Unit::Choice(&["a"]),
    ];

    fn sent<T: Send>() {}
    fn shared<T: Send + Sync>() {}
    fn cloned<T: Clone + Debug + Send + Sync + Unpin>() {}
    fn copied<T: Copy + Debug + Send + Sync + Unpin>() {}
    fn compared<T: PartialEq>() {}
    fn equated<T: Eq>() {}
    fn ordered<T: Ord + Display>() {}
    fn defaulted<T: Default>() {}
    fn stored<T: Serialize + DeserializeOwned>() {}
    fn flag<T: clap::ValueEnum>() {}
    fn error<T: std::error::Error + 'static>() {}
    macro_rules! are {
        ($bound:ident: $($item:ty),*) => { $($bound::<$item>();)* };
    }
    are!(sent: Model, Box<dyn Aqm>);
    are!(shared: Testbench, Benchmark);
    are!(cloned: Bins, Config, Error, OwnCore, Registers, Report, Settings);
    are!(copied: Algorithm, Beat, Bin, Buffer, Cause, Compare, Decision, Ecn, Engine, Fallback);
    are!(copied: Idle, Lfsr, Link, Packet, Param, Probe, Register, Response, Target, Timing);
    are!(copied: Unit, Verdict);
    are!(compared: Link, Probe, Target);
    are!(equated: Beat, Bin, Buffer, Cause, Compare, Ecn, Engine, Error, Idle, Lfsr, Packet);
    are!(equated: Register, Registers, Response, Unit, Verdict);
    are!(ordered: Decision);
    are!(defaulted: Beat, Bins, Decision, Ecn, Idle, Lfsr, Packet, Registers, Response);
    are!(stored: Compare, Engine, Target);
    are!(flag: Compare, Engine);
    are!(error: Error);
};
