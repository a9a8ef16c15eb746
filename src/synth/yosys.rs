//! Runs Yosys on a tree of sources, and keeps what a run writes in the cache.
//!
//! The tree is staged in a scratch folder. Its files have plain names, and its include folders are
//! reached through links, so no text of a user's enters a script.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::OnceLock;

use crate::rtl::tool::{Tool, YOSYS};
use crate::rtl::{Sources, cache};
use crate::{Error, Result};

/// Where sources are staged, and so how their paths start in Yosys's messages.
pub const STAGE: &str = "rtl";

/// How Yosys refuses a latch in `always_comb`.
pub const LATCH: &str = "Latch inferred";

/// The text files that a run wrote.
pub struct Outputs(BTreeMap<String, String>);

impl Outputs {
    /// The files `names`, which `run` writes into the folder that it is given unless the cache has
    /// them for `inputs`. They are kept as written, so a change to a parser leaves nothing stale.
    pub fn cached(
        label: &str,
        inputs: &[&str],
        names: &[&str],
        run: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<Self> {
        const PRODUCT: &str = "outputs-1.json";
        let key: Vec<&[u8]> = [PRODUCT]
            .iter()
            .chain(inputs)
            .chain(names)
            .map(|part| part.as_bytes())
            .collect();
        let product = cache::product(label, &key, PRODUCT, |folder| {
            run(folder)?;
            let texts = names
                .iter()
                .map(|name| Ok(((*name).to_owned(), read(&folder.join(name))?.into())));
            write(
                &folder.join(PRODUCT),
                &serde_json::Value::Object(texts.collect::<Result<_>>()?).to_string(),
            )
        })?;
        let texts = serde_json::from_str(&read(&product)?);
        texts
            .map(Self)
            .map_err(|cause| Error::tool(cause.to_string()).at(product.display()))
    }

    /// Moves one file's text out.
    pub fn take(&mut self, name: &str) -> String {
        self.0.remove(name).unwrap_or_default()
    }
}

pub fn read(path: &Path) -> Result<String> {
    let bytes = fs::read(path)
        .map_err(|cause| Error::tool(format!("cannot read {}: {cause}", path.display())))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

pub fn write(path: &Path, text: &str) -> Result<()> {
    fs::write(path, text)
        .map_err(|cause| Error::tool(format!("cannot write {}: {cause}", path.display())))
}

/// Yosys's version line.
pub fn version() -> Result<String> {
    static VERSION: OnceLock<Result<String>> = OnceLock::new();
    VERSION.get_or_init(|| YOSYS.version()).clone()
}

/// One run on files that need only the plain reader: `sources` are read with `flags`, then
/// `commands` run. A design that may be a user's is a [`Reading`](super::Reading).
pub struct Script<'a> {
    pub label: &'a str,
    pub sources: &'a Sources,
    pub flags: &'a str,
    pub commands: &'a str,
}

impl Script<'_> {
    /// The files `names` that the commands write.
    pub fn outputs(&self, names: &[&str]) -> Result<Outputs> {
        let inputs = [&version()?, &self.sources.hash(), self.flags, self.commands];
        Outputs::cached(self.label, &inputs, names, |folder| self.run_in(folder))
    }

    pub fn run_in(&self, folder: &Path) -> Result<()> {
        let script = read_commands(self.sources, self.flags, None) + self.commands;
        run(YOSYS, folder, self.sources, &script)
    }
}

/// The flags that find the includes of `sources` in a [`run`].
pub(super) fn include_flags(sources: &Sources) -> String {
    let links = (0..sources.include_folders().len()).map(|index| format!("-Iinclude{index} "));
    links.collect::<String>() + "-I" + STAGE
}

/// The commands that read `sources` with the plain reader. Of `library`, it reads only the ports.
pub(super) fn read_commands(sources: &Sources, flags: &str, library: Option<&str>) -> String {
    let includes = include_flags(sources);
    let read = |unit: &str| {
        let mode = match unit {
            _ if Some(unit) == library => "-lib",
            _ if unit.ends_with(Sources::PLAIN_VERILOG) => "",
            _ => "-sv",
        };
        format!("read_verilog {mode} {flags} {includes} {STAGE}/{unit}\n")
    };
    sources.compile_order().into_iter().map(read).collect()
}

/// Puts `sources` into `folder`, with links to their include folders and each table by its name.
fn stage(sources: &Sources, folder: &Path) -> std::io::Result<()> {
    for (index, include) in sources.include_folders().into_iter().enumerate() {
        let link = folder.join(format!("include{index}"));
        if !link.is_symlink() {
            std::os::unix::fs::symlink(Path::new(STAGE).join(include), link)?;
        }
    }
    for (name, text) in sources.tables().filter(|(name, _)| !name.starts_with('/')) {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, text)?;
    }
    Ok(())
}

/// Runs `script` on `sources`, and leaves what it writes in `folder`. An error that Yosys diagnoses
/// is an [`Error::Input`]; a crash is an [`Error::Tool`].
pub(super) fn run(tool: Tool, folder: &Path, sources: &Sources, script: &str) -> Result<()> {
    let unwritable = |cause| Error::tool(format!("cannot write in {}: {cause}", folder.display()));
    // A table's name may climb out of the working folder, so that lies deep enough.
    let climbs = sources.tables().map(|(name, _)| name.matches("..").count());
    let work = folder.join("work/".repeat(climbs.max().unwrap_or(0)));
    sources.stage(&work.join(STAGE))?;
    fs::create_dir_all(&work)
        .and_then(|()| stage(sources, &work))
        .map_err(unwritable)?;
    write(&work.join("script.ys"), script)?;
    let mut command = tool.command()?;
    // Yosys puts its temporary folder into ABC's scripts unquoted, so that must hold no space.
    command
        .current_dir(&work)
        .env("TMPDIR", ".")
        .args(["-q", "-q", "-s", "script.ys"]);
    // Only the log has what `read_slang` says.
    command.args(
        script
            .starts_with("read_slang")
            .then_some(["-l", "log.txt"])
            .into_iter()
            .flatten(),
    );
    let output = tool.output(&mut command)?;
    if output.status.success() {
        let written = fs::read_dir(&work).map_err(unwritable)?.flatten();
        let mut files = written
            .filter(|entry| work != folder && entry.file_type().is_ok_and(|kind| kind.is_file()));
        return files
            .try_for_each(|file| fs::rename(file.path(), folder.join(file.file_name())))
            .map_err(unwritable);
    }
    let log = read(&work.join("log.txt")).unwrap_or_default();
    let printed = String::from_utf8_lossy(&output.stderr);
    let of_slang = log
        .lines()
        .find(|line| line.contains("error: "))
        .map(|line| ("read_slang", line));
    let of_yosys = printed
        .lines()
        .find(|line| line.contains("ERROR: ") && !line.contains("ABC"));
    match of_slang.or(of_yosys.map(|line| ("Yosys", line))) {
        Some((who, line)) => Err(Error::input(
            sources.with_origins(&format!("{who}: {}", line.replacen("ERROR: ", "", 1))),
        )),
        None => Err(Error::tool(tool.complaint(&output))),
    }
}
