//! What is proved: each subject's files from `formal/`, and the claims that apply to it.

use super::wiring::is_bare_shell;
use crate::aqm::{Algorithm, Decision, Probe, Response, Verdict};
use crate::rtl::map::{Connections, Signal};
use crate::rtl::{Compare, Design, Sources};
use crate::{Error, Result};

macro_rules! formal {
    ($name:literal) => {
        (
            concat!("formal/", $name),
            include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/formal/", $name)),
        )
    };
}

type File = (&'static str, &'static str);

const CORE_TOP: &str = "core_proof";
const MAPPED_TOP: &str = "mapped_proof";
const PORT_TOP: &str = "port_proof";
const RESPONSES: File = formal!("response_claims.sv");
const LOWER: File = formal!("threshold_claim.sv");
const RESET: File = formal!("proof_reset.sv");
const CHANNEL: File = formal!("proof_channel.sv");
const PACING: File = formal!("proof_pacing.sv");

/// A property. In its subject's files, `violates_NAME` must never be 1, and each signal that starts
/// with `reaches_NAME` must be able to be. `strays_NAME`, if there is one, is `violates_NAME` or
/// the failure of a lemma, and is proved in its place.
#[derive(Debug, Clone, Copy)]
pub struct Claim {
    pub name: &'static str,
    pub about: &'static str,
    /// Induction looks back this many clocks, before PDR takes over.
    pub depth: u32,
    /// Whether the claim is left out where its cover is tied to 0.
    pub optional: bool,
}

const fn claim(name: &'static str, depth: u32, about: &'static str) -> Claim {
    Claim {
        name,
        about,
        depth,
        optional: false,
    }
}

/// Deeper than any pipeline.
const PIPELINE: u32 = 32;

const DECISIONS: Claim = claim(
    "decisions",
    PIPELINE,
    "only a packet gets a decision, and only a listed one",
);
const ECN: Claim = claim(
    "ecn",
    PIPELINE,
    "no mark on a packet that is not ECN-capable",
);
const PROBABILITY: Claim = Claim {
    optional: true,
    ..claim("probability", PIPELINE, "the probability is at most 1")
};
const AVERAGE: Claim = claim("average", 4, "the average stays within the largest backlog");
const THRESHOLD: Claim = claim(
    "threshold",
    PIPELINE,
    "no early signal below the lower threshold",
);
const STEADY_THRESHOLD: Claim = Claim {
    about: "no early signal below a fixed lower threshold, with brief back-pressure",
    ..THRESHOLD
};
const LFSR: Claim = claim(
    "lfsr",
    4,
    "the state is never zero, and each draw changes it",
);
const ORDER: Claim = claim(
    "order",
    3,
    "response n answers beat n, and none comes without a beat",
);
const ANSWERS: Claim = claim(
    "answers",
    3,
    "no response comes without a beat, and under 255 are owed",
);
const PROGRESS: Claim = claim(
    "progress",
    1000,
    "every beat is answered within a bound, and the input reopens",
);
const HOLD: Claim = claim("hold", 3, "a response stays unchanged until it is taken");
const INTACT: Claim = claim(
    "intact",
    3,
    "beats and writes reach the datapath as they were sent",
);
const PACED: Claim = claim(
    "pacing",
    2,
    "writes find the datapath empty, and ticks leave time for the update",
);
const AXIS_HOLD: Claim = claim(
    "axis_hold",
    3,
    "each output stream holds its beat until it is taken",
);
const AXIL_HOLD: Claim = claim(
    "axil_hold",
    3,
    "AXI4-Lite responses hold until they are taken",
);
const AXIL_ANSWERS: Claim = claim(
    "axil_answers",
    3,
    "an AXI4-Lite response follows its request, once",
);

const OF_FREE_LIST: [Claim; 3] = [
    claim(
        "unshared",
        2,
        "no cell is handed out while a frame holds it",
    ),
    claim(
        "conserved",
        2,
        "every cell that is released is handed out again",
    ),
    claim(
        "linked",
        2,
        "a frame's links lead through its cells in order",
    ),
];
const OF_SHELL: [Claim; 5] = [ORDER, PROGRESS, HOLD, INTACT, PACED];
const OF_BLOCK: [Claim; 3] = [AXIS_HOLD, AXIL_HOLD, AXIL_ANSWERS];

/// The modules between the block's ports and the registers that drive them.
const AT_THE_PORTS: &[&str] = &[
    "aqm_output_queues",
    "aqm_oq_port",
    "aqm_oq_egress",
    "aqm_oq_bus",
    "aqm_stream_stage",
    "aqm_axil_slave",
    "proof_",
];

/// The parameters that a core gives its shell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shape {
    pub(super) latency: u32,
    pub(super) update_clocks: u32,
    pub(super) beat_clocks: u32,
}

/// A piece of RTL with the claims about it.
#[derive(Debug, Clone)]
pub struct Subject {
    pub(super) name: String,
    pub(super) top: &'static str,
    pub(super) sources: Sources,
    pub(super) defines: String,
    pub(super) claims: Vec<Claim>,
    /// If any, the outputs of every other module's instances take any value.
    pub(super) kept_modules: &'static [&'static str],
}

/// Puts the text of `addition` at the end of `module`.
fn add_to(sources: &mut Sources, module: &str, addition: File) -> Result<()> {
    let (path, text) = file_of(sources, module)?;
    let ending = format!("{}\nendmodule", addition.1);
    let (path, text) = (
        path.to_owned(),
        String::from_utf8_lossy(text).replacen("endmodule", &ending, 1),
    );
    sources.insert(&path, text);
    Ok(())
}

fn file_of<'a>(sources: &'a Sources, module: &str) -> Result<(&'a str, &'a [u8])> {
    let name = format!("{module}.sv");
    let file = sources
        .files()
        .find(|(path, _)| path.rsplit('/').next() == Some(&name));
    file.ok_or_else(|| Error::input(format!("the proofs need the design to use {name}")))
}

/// Adds `aqm_pkg`, which the claims need, to a user's sources that do not use it.
fn add_package(sources: &mut Sources) -> Result<()> {
    if !sources.declares("aqm_pkg") {
        let built_in = Sources::built_in();
        let (path, text) = file_of(&built_in, "aqm_pkg")?;
        sources.insert(path, text);
    }
    Ok(())
}

/// A Verilog literal with bit N set for each decision N.
fn decision_set(decisions: &[Decision], compare: Compare) -> String {
    let mask = compare.mask() as u8;
    let mut halves = [0u128; 2];
    for code in decisions.iter().map(|decision| decision.0 & mask) {
        halves[usize::from(code / 128)] |= 1 << (code % 128);
    }
    format!("256'h{:x}{:032x}", halves[1], halves[0])
}

/// The defines that name the lower threshold, for the algorithms that have a fixed one.
fn lower_threshold(algorithm: &Algorithm) -> Option<String> {
    let lower = algorithm.lower_threshold()?;
    Some(format!(
        " -DLOWER_ADDRESS={} -DLOWER_BITS={} -DLOWER_IS_SOJOURN={}",
        lower.register.address,
        lower.register.bits,
        u8::from(lower.is_sojourn)
    ))
}

/// The claims of `response_claims.sv` that have a meaning for this core, and the defines that it
/// needs.
fn of_responses(module: &str, algorithm: &Algorithm, compare: Compare) -> (Vec<Claim>, String) {
    let has_probes = compare == Compare::All;
    let lower = lower_threshold(algorithm).filter(|_| has_probes);
    let marks = |decision: &Decision| decision.verdict() == Verdict::Mark && !decision.hits_head();
    let claims = [
        Some(DECISIONS),
        algorithm
            .on_arrival
            .iter()
            .chain(algorithm.on_departure)
            .any(marks)
            .then_some(ECN),
        has_probes.then_some(PROBABILITY),
        (has_probes && algorithm.average == Probe::AVERAGE).then_some(AVERAGE),
        lower.is_some().then_some(THRESHOLD),
    ];
    let [arrivals, departures] =
        [algorithm.on_arrival, algorithm.on_departure].map(|list| decision_set(list, compare));
    let mut mask = compare.mask();
    if algorithm.has_flow_queues() {
        mask &= !Response::default().with_queues(0x300, 0x300).bits();
    }
    let defines = format!(
        "-DCORE={module} -DMASK=128'h{mask:x} -DON_ARRIVAL={arrivals} -DON_DEPARTURE={departures}"
    );
    (
        claims.into_iter().flatten().collect(),
        defines + &lower.unwrap_or_default(),
    )
}

impl Subject {
    fn new(
        name: &str,
        top: &'static str,
        mut sources: Sources,
        files: &[File],
        claims: &[Claim],
    ) -> Self {
        files
            .iter()
            .chain([&RESET])
            .for_each(|(path, text)| sources.insert(path, text));
        Self {
            name: name.to_owned(),
            top,
            sources,
            defines: String::new(),
            claims: claims.to_vec(),
            kept_modules: &[],
        }
    }

    pub(super) fn has_shell(&self) -> bool {
        self.top == CORE_TOP
    }

    /// Whether random inputs can reach its covers, once [`Subject::for_random_walk`] narrows them.
    pub(super) fn can_walk(&self) -> bool {
        [CORE_TOP, MAPPED_TOP].contains(&self.top)
    }

    /// Whether its proof keeps copies of the core's registers.
    pub(super) fn has_copies(&self) -> bool {
        [CORE_TOP, PORT_TOP].contains(&self.top)
    }

    /// A core with its inputs narrowed, as `core_proof.sv` describes.
    pub(super) fn for_random_walk(&self) -> Self {
        Self {
            defines: format!("{} -DRANDOM_WALK", self.defines),
            ..self.clone()
        }
    }

    /// Its own claims, and for a core those of the shell that it leads to.
    pub(super) fn leads_to(&self) -> impl Iterator<Item = &Claim> {
        self.claims
            .iter()
            .chain(OF_SHELL.iter().filter(|_| self.has_shell()))
    }

    /// The name of every claim about any subject.
    pub fn claim_names() -> Vec<&'static str> {
        let claims = [
            DECISIONS,
            ECN,
            PROBABILITY,
            AVERAGE,
            THRESHOLD,
            LFSR,
            ANSWERS,
        ];
        claims
            .iter()
            .chain(&OF_SHELL)
            .chain(&OF_BLOCK)
            .chain(&OF_FREE_LIST)
            .map(|claim| claim.name)
            .collect()
    }

    /// A core, held to what `algorithm`'s row allows in the part of a response that is compared.
    pub fn core(
        tree: &Sources,
        name: &str,
        algorithm: &Algorithm,
        compare: Compare,
    ) -> Result<Self> {
        let design = Design::of(algorithm, tree)?;
        let (claims, defines) = of_responses(&design.module, algorithm, compare);
        if let Some(block) = tree.connections() {
            let mapped = Self::mapped(name, design.sources, block, &claims)?;
            return Ok(Self { defines, ..mapped });
        }
        let has_shell = ["aqm_shell", "aqm_response_fifo"]
            .iter()
            .all(|file| file_of(&design.sources, file).is_ok());
        let core = match has_shell && is_bare_shell(&design).map_err(|error| error.at(name))? {
            true => Self::datapath(name, design.sources, &claims),
            false => Self::ports(name, design.sources, &claims),
        };
        Ok(Self { defines, ..core? })
    }

    /// A core's datapath, under every sequence that a shell can give it.
    fn datapath(name: &str, mut sources: Sources, claims: &[Claim]) -> Result<Self> {
        let shell = file_of(&sources, "aqm_shell")?.0.to_owned();
        sources.insert(&shell, "");
        let files = [
            PACING,
            RESPONSES,
            LOWER,
            formal!("any_shell.sv"),
            formal!("core_proof.sv"),
        ];
        Ok(Self::new(name, CORE_TOP, sources, &files, claims))
    }

    /// A decision block, seen at its own ports. Claims about outputs that it lacks are left out.
    fn mapped(
        name: &str,
        mut sources: Sources,
        block: &Connections,
        claims: &[Claim],
    ) -> Result<Self> {
        let (path, text) = file_of(&sources, "own_core")?;
        let (path, text) = (path.to_owned(), String::from_utf8_lossy(text).into_owned());
        let (before, adapter) =
            text.split_at(text.find("module aqm_cosim_block_adapter").unwrap_or(0));
        let opened = format!("{}\nendmodule", formal!("adapter_claims.svh").1);
        sources.insert(
            &path,
            before.to_owned() + &adapter.replacen("endmodule", &opened, 1),
        );
        add_package(&mut sources)?;
        let marks = block.has(Signal::ArrivalMark) || block.has(Signal::DepartureMark);
        let mut claims = claims.to_vec();
        claims.retain(|claim| claim.name == DECISIONS.name || claim.name == ECN.name && marks);
        claims.extend(block.has(Signal::Probability).then_some(PROBABILITY));
        let files = [RESPONSES, formal!("mapped_proof.sv")];
        Ok(Self::new(name, MAPPED_TOP, sources, &files, &claims))
    }

    /// A core of any build, seen only at its ports.
    fn ports(name: &str, mut sources: Sources, claims: &[Claim]) -> Result<Self> {
        add_package(&mut sources)?;
        let of_ports = |claim: &Claim| match claim.name == THRESHOLD.name {
            true => STEADY_THRESHOLD,
            // These rest on a count of the beats in flight, which only PDR can tie to the core's
            // insides.
            false => Claim { depth: 3, ..*claim },
        };
        let claims: Vec<Claim> = [ANSWERS, HOLD].iter().chain(claims).map(of_ports).collect();
        Ok(Self::new(
            name,
            PORT_TOP,
            sources,
            &[CHANNEL, RESPONSES, LOWER, formal!("port_proof.sv")],
            &claims,
        ))
    }

    /// The shell and its response FIFO, with the parameters that some core gives it.
    pub fn shell(tree: &Sources, shape: Shape) -> Result<Self> {
        let mut sources = tree.needed_by("aqm_shell")?;
        add_to(
            &mut sources,
            "aqm_response_fifo",
            formal!("fifo_window.svh"),
        )?;
        let Shape {
            latency,
            update_clocks,
            beat_clocks,
        } = shape;
        let mut name = format!("shell {latency}/{update_clocks}");
        let mut defines = format!("-DLATENCY={latency} -DUPDATE_CLOCKS={update_clocks}");
        if beat_clocks > 1 {
            name += &format!("/{beat_clocks}");
            defines += &format!(" -DBEAT_CLOCKS={beat_clocks}");
        }
        // The lemma names the shell's registers, which trees that 0.1.0 exported call otherwise.
        if sources.text().contains("owed_q") {
            defines += " -DOLDER_NAMES";
        }
        let shell = Self::new(
            &name,
            "shell_proof",
            sources,
            &[PACING, CHANNEL, formal!("shell_proof.sv")],
            &OF_SHELL,
        );
        Ok(Self { defines, ..shell })
    }

    /// The ports of the NetFPGA output queues.
    pub fn block(tree: &Sources) -> Result<Self> {
        let files = [CHANNEL, formal!("block_proof.sv")];
        let block = Self::new(
            "block",
            "block_proof",
            tree.needed_by("aqm_output_queues")?,
            &files,
            &OF_BLOCK,
        );
        Ok(Self {
            kept_modules: AT_THE_PORTS,
            ..block
        })
    }

    /// The free list of the queues' linked lists, if the tree has them.
    pub fn free_list(tree: &Sources) -> Result<Option<Self>> {
        let Ok(mut sources) = tree.needed_by("aqm_oq_free_list") else {
            return Ok(None);
        };
        add_to(&mut sources, "aqm_oq_ram", formal!("ram_window.svh"))?;
        let files = [formal!("free_list_proof.sv")];
        Ok(Some(Self::new(
            "free list",
            "free_list_proof",
            sources,
            &files,
            &OF_FREE_LIST,
        )))
    }

    /// The blocks that cores share and that have proofs of their own, if `algorithms` use them.
    pub fn shared(tree: &Sources, algorithms: &[&Algorithm]) -> Result<Vec<Self>> {
        let cores = algorithms
            .iter()
            .map(|algorithm| tree.needed_by(&algorithm.module()))
            .collect::<Result<Vec<_>>>()?;
        let blocks = [
            ("aqm_lfsr", "lfsr_proof", formal!("lfsr_proof.sv"), LFSR),
            ("aqm_ewma", "ewma_proof", formal!("ewma_proof.sv"), AVERAGE),
        ];
        let used = blocks
            .into_iter()
            .filter(|(module, ..)| cores.iter().any(|core| file_of(core, module).is_ok()));
        used.map(|(module, top, file, claim)| {
            Ok(Self::new(
                module,
                top,
                tree.needed_by(module)?,
                &[file],
                &[claim],
            ))
        })
        .collect()
    }
}
