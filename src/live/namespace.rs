//! A network namespace whose only way out is a TUN device that this process holds.
//!
//! The namespace has no name. The kernel removes it, with its device, when the last descriptor
//! closes, so not even a killed process leaves one behind.

use std::fs::{self, File, OpenOptions};
use std::os::fd::AsRawFd;
use std::os::unix::fs::OpenOptionsExt;

use nix::sched::{CloneFlags, setns, unshare};

use crate::rtl::tool::Tool;
use crate::{Error, Result};

const IP: Tool = Tool {
    name: "iproute2",
    variable: "AQM_COSIM_IP",
    programs: &["ip", "/usr/sbin/ip", "/sbin/ip"],
    version_flag: "-V",
};
const DEVICE: &str = "aqm0";

/// A host's two addresses, from the ranges kept for documentation.
pub struct Addresses {
    pub v4: &'static str,
    pub v6: &'static str,
}

pub const CLIENT: Addresses = Addresses {
    v4: "192.0.2.1",
    v6: "2001:db8::1",
};
pub const SERVER: Addresses = Addresses {
    v4: "192.0.2.2",
    v6: "2001:db8::2",
};

pub struct Namespace {
    handle: File,
    /// Reads give the IP packets that the host sends, and writes deliver to it. It never blocks.
    pub device: File,
}

/// Runs `work` on a thread of its own, since joining a namespace changes the whole thread.
fn on_own_thread<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| scope.spawn(work).join())
        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

fn unprivileged(action: &str, capability: &str, cause: impl std::fmt::Display) -> Error {
    Error::tool(format!(
        "cannot {action}: {cause}. `live` needs {capability}; run it as root, or under `unshare --user --map-root-user`"
    ))
}

#[allow(unsafe_code, reason = "a TUN device is made by an ioctl")]
fn make_device() -> Result<File> {
    let device = OpenOptions::new()
        .read(true)
        .write(true)
        .custom_flags(libc::O_NONBLOCK)
        .open("/dev/net/tun");
    let device = device.map_err(|cause| {
        unprivileged(
            "open /dev/net/tun",
            "read and write access to it",
            cause.kind(),
        )
    })?;
    let mut request = libc::ifreq {
        ifr_name: std::array::from_fn(|index| {
            DEVICE
                .as_bytes()
                .get(index)
                .map_or(0, |byte| *byte as libc::c_char)
        }),
        ifr_ifru: libc::__c_anonymous_ifr_ifru {
            ifru_flags: (libc::IFF_TUN | libc::IFF_NO_PI) as libc::c_short,
        },
    };
    // SAFETY: TUNSETIFF reads and writes one `ifreq`, which outlives the call.
    if unsafe { libc::ioctl(device.as_raw_fd(), libc::TUNSETIFF, &raw mut request) } != 0 {
        return Err(unprivileged(
            "make a TUN device",
            "CAP_NET_ADMIN",
            std::io::Error::last_os_error(),
        ));
    }
    Ok(device)
}

/// Sets a kernel parameter of the calling thread's namespace.
fn sysctl(parameter: &str, value: &str) -> Result<()> {
    let path = format!("/proc/sys/net/{parameter}");
    fs::write(&path, value)
        .map_err(|cause| Error::tool(format!("cannot set {path} in the new namespace: {cause}")))
}

impl Namespace {
    /// A new host, whose TCP asks for ECN or refuses it.
    pub fn new(addresses: &Addresses, ecn: bool) -> Result<Self> {
        let ip = |line: &str| IP.run(IP.command()?.args(line.split(' '))).map(drop);
        on_own_thread(|| {
            unshare(CloneFlags::CLONE_NEWNET).map_err(|cause| {
                unprivileged(
                    "make a network namespace",
                    "CAP_SYS_ADMIN and CAP_NET_ADMIN",
                    cause.desc(),
                )
            })?;
            let handle = File::open("/proc/thread-self/ns/net")
                .map_err(|cause| Error::tool(format!("cannot hold the new namespace: {cause}")))?;
            let device = make_device()?;
            sysctl("ipv4/tcp_ecn", if ecn { "1" } else { "0" })?;
            // Where the kernel has IPv6, the host must not chatter on it.
            let has_v6 = sysctl(&format!("ipv6/conf/{DEVICE}/router_solicitations"), "0").is_ok();
            ip("link set lo up")?;
            // A deep ring, so that the device loses nothing while this process waits for a
            // processor.
            ip(&format!(
                "link set {DEVICE} txqueuelen 20000 multicast off up"
            ))?;
            ip(&format!("address add {}/30 dev {DEVICE}", addresses.v4))?;
            if has_v6 {
                sysctl(&format!("ipv6/conf/{DEVICE}/disable_ipv6"), "0")?;
                ip(&format!(
                    "address add {}/126 dev {DEVICE} nodad",
                    addresses.v6
                ))?;
            }
            Ok(Self { handle, device })
        })
    }

    /// Runs `work` inside the namespace. Processes that it starts stay there.
    pub fn inside<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        on_own_thread(|| {
            setns(&self.handle, CloneFlags::CLONE_NEWNET).map_err(|cause| {
                unprivileged("enter a network namespace", "CAP_SYS_ADMIN", cause.desc())
            })?;
            work()
        })
    }

    /// The start of a command line that runs a program in the namespace.
    pub fn nsenter_prefix(&self) -> String {
        format!(
            "nsenter --net=/proc/{}/fd/{}",
            std::process::id(),
            self.handle.as_raw_fd()
        )
    }

    /// Whether any TCP socket listens or any UDP socket is bound.
    pub fn is_listening(&self) -> Result<bool> {
        // The fourth column of each table is the state.
        let has = |(table, state): (&str, &str)| {
            let text =
                fs::read_to_string(format!("/proc/thread-self/net/{table}")).unwrap_or_default();
            text.lines()
                .any(|row| row.split_whitespace().nth(3) == Some(state))
        };
        self.inside(|| {
            Ok(
                [("tcp", "0A"), ("tcp6", "0A"), ("udp", "07"), ("udp6", "07")]
                    .into_iter()
                    .any(has),
            )
        })
    }
}
