//! Runs Yosys on a tree of sources, and keeps what a run writes in the cache.
//!
//! No name of a user's file enters a commands: the tree is staged in a scratch folder, its files
//! are arguments, and its include folders are reached through links.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::OnceLock;

use crate::rtl::tool::YOSYS;
use crate::rtl::{Sources, cache};
use crate::{Error, Result};

/// Where sources are staged, and so how their paths start in Yosys's messages.
pub const STAGE: &str = "rtl";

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

/// One run: `sources` are read with `flags`, then `commands` run.
pub struct Script<'a> {
    pub label: &'a str,
    pub sources: &'a Sources,
    pub flags: &'a str,
    pub commands: &'a str,
}

impl Script<'_> {
    /// The files `names` that the script writes.
    pub fn outputs(&self, names: &[&str]) -> Result<Outputs> {
        let inputs = [&version()?, &self.sources.hash(), self.flags, self.commands];
        Outputs::cached(self.label, &inputs, names, |folder| self.run_in(folder))
    }

    /// An error that Yosys diagnoses is an [`Error::Input`]; a crash is an [`Error::Tool`].
    pub fn run_in(&self, folder: &Path) -> Result<()> {
        self.sources.stage(&folder.join(STAGE))?;
        let mut front_end = format!("verilog -sv {} -I{STAGE}", self.flags);
        for (index, include) in self.sources.include_folders().into_iter().enumerate() {
            let link = format!("include{index}");
            std::os::unix::fs::symlink(Path::new(STAGE).join(include), folder.join(&link))
                .map_err(|cause| {
                    Error::tool(format!(
                        "cannot make a link in {}: {cause}",
                        folder.display()
                    ))
                })?;
            front_end += &format!(" -I{link}");
        }
        write(&folder.join("script.ys"), self.commands)?;
        let mut command = YOSYS.command()?;
        // Yosys puts its temporary folder into ABC's scripts unquoted, so that must hold no space.
        command.current_dir(folder).env("TMPDIR", ".").args([
            "-q",
            "-q",
            "-f",
            &front_end,
            "-s",
            "script.ys",
        ]);
        command.args(
            self.sources
                .compile_order()
                .iter()
                .map(|path| format!("{STAGE}/{path}")),
        );
        let output = YOSYS.output(&mut command)?;
        if output.status.success() {
            return Ok(());
        }
        let printed = String::from_utf8_lossy(&output.stderr);
        match printed
            .lines()
            .find(|line| line.contains("ERROR: ") && !line.contains("ABC"))
        {
            Some(line) => Err(Error::input(format!(
                "Yosys: {}",
                line.replacen("ERROR: ", "", 1)
            ))),
            None => Err(Error::tool(YOSYS.complaint(&output))),
        }
    }
}
