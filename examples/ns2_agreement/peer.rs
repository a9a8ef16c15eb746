//! The real ns-2.

use std::process::Command;

use serde::de::DeserializeOwned;

use crate::case::Case;

impl Case {
    /// Runs it in ns-2, and reads the JSON that `chain.tcl` prints.
    pub fn run_in_ns2<T: DeserializeOwned>(&self, seed: u64) -> T {
        let mut command = Command::new("ns");
        command.args([
            concat!(env!("CARGO_MANIFEST_DIR"), "/sim/ns2/chain.tcl"),
            "seed",
            &seed.to_string(),
        ]);
        for (key, value) in serde_json::to_value(self).unwrap().as_object().unwrap() {
            command.arg(key).arg(
                value
                    .as_str()
                    .map_or_else(|| value.to_string(), str::to_owned),
            );
        }
        let output = command
            .output()
            .expect("`ns` is needed; `make tools-ns2` installs it");
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| {
            panic!(
                "{}: ns-2 failed: {}",
                self.id,
                String::from_utf8_lossy(&output.stderr)
            )
        })
    }
}
