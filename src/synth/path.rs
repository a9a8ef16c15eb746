//! The slowest path of a design, in the names of its source.

use std::fmt;

use serde::Serialize;

/// One cell on a path.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// When the signal leaves the cell; for the last, when it has met the set-up time.
    pub time_ps: u64,
    /// The cell's type and pins.
    pub cell: String,
    /// The signal that it drives or the register that it is, where the source names one.
    pub signal: Option<String>,
    /// Its `file:line` in the RTL tree, where synthesis kept that.
    pub source: Option<String>,
}

impl Step {
    fn name(&self) -> String {
        match (&self.signal, &self.source) {
            (Some(signal), _) => signal.clone(),
            (None, Some(source)) => format!("{} at {source}", self.cell),
            (None, None) => self.cell.clone(),
        }
    }
}

/// The slowest path.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CriticalPath {
    /// The register or port where it starts.
    pub from: String,
    /// The register or port where it ends.
    pub to: String,
    /// Its cells, first to last.
    pub steps: Vec<Step>,
}

impl CriticalPath {
    pub(super) fn through(steps: Vec<Step>) -> Option<Self> {
        Some(Self {
            from: steps.first()?.name(),
            to: steps.last()?.name(),
            steps,
        })
    }
}

impl fmt::Display for CriticalPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut before = 0;
        for Step {
            time_ps,
            cell,
            signal,
            source,
        } in &self.steps
        {
            let (signal, source) = (
                signal.as_deref().unwrap_or(""),
                source.as_deref().unwrap_or(""),
            );
            let gain = format!("+{}", time_ps.saturating_sub(before));
            writeln!(
                f,
                "{}",
                format!("{time_ps:>8} ps {gain:>6}  {cell:<22} {signal:<36} {source}").trim_end()
            )?;
            before = *time_ps;
        }
        Ok(())
    }
}
