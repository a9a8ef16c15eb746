//! Reading and changing a queue that runs in an FPGA.

use std::path::PathBuf;
use std::time::Duration;

use crate::Result;
use crate::board::{Bus, MappedRegisters, QueueStatus, Serial};
use crate::catalog::Catalog;
use crate::export::LinkChoice;
use crate::netfpga::{Clock, RunningQueue};

/// The way to its registers.
#[derive(Debug, Clone)]
pub enum QueueTransport {
    Serial {
        port: PathBuf,
        baud: u32,
        timeout: Duration,
    },
    /// An AXI4-Lite window, mapped from a file.
    Mapped { file: PathBuf, offset: u64 },
}

#[derive(Debug, Clone)]
pub struct QueueControl {
    pub transport: QueueTransport,
    /// Only this one.
    pub port: Option<usize>,
}

impl QueueControl {
    fn open(&self) -> Result<RunningQueue<Box<dyn Bus>>> {
        let (bus, path): (Box<dyn Bus>, _) = match &self.transport {
            QueueTransport::Serial {
                port,
                baud,
                timeout,
            } => (Box::new(Serial::open(port, *baud, *timeout)?), port),
            QueueTransport::Mapped { file, offset } => {
                (Box::new(MappedRegisters::open(file, *offset)?), file)
            }
        };
        RunningQueue::open(bus).map_err(|error| error.at(path.display()))
    }

    /// The chosen port, or else the first `usual` ones.
    fn ports(&self, queue: &RunningQueue<Box<dyn Bus>>, usual: usize) -> Result<Vec<usize>> {
        match self.port {
            Some(port) => Ok(vec![queue.port(port)?]),
            None => Ok((0..usual).collect()),
        }
    }

    pub fn show(&self, catalog: &Catalog) -> Result<QueueStatus> {
        let mut queue = self.open()?;
        let ports = self.ports(&queue, queue.ports)?;
        let ports = ports
            .into_iter()
            .map(|port| queue.status(port))
            .collect::<Result<_>>()?;
        Ok(QueueStatus {
            algorithm: catalog
                .table()
                .0
                .into_iter()
                .find(|algorithm| queue.holds(algorithm.name)),
            name: queue.name,
            clock_mhz: queue.clock.mhz(),
            ram: queue.ram,
            ports,
        })
    }

    /// Sets the ports up as `link`, and tells how. `clock` stands in for what its registers say.
    pub fn change(
        &self,
        catalog: &Catalog,
        link: &LinkChoice,
        clock: Option<Clock>,
    ) -> Result<String> {
        let mut queue = self.open()?;
        let setup = link.load(catalog)?;
        queue.clock = clock.unwrap_or(queue.clock);
        // NetFPGA's last port leads to the host.
        let ports = self.ports(&queue, (queue.ports - 1).max(1))?;
        queue.change(&setup, &ports)?;
        let numbers: Vec<String> = ports.iter().map(usize::to_string).collect();
        let parameters: String = setup
            .parameters()
            .map(|line| format!("  {line}\n"))
            .collect();
        Ok(format!(
            "port {}: {} at {} MHz, for {}\n{parameters}",
            numbers.join(", "),
            queue.name,
            queue.clock,
            setup.link()
        ))
    }
}
