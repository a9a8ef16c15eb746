//! Tells from a header row what each column holds.

use csv::ByteRecord;

use super::cells::{SECONDS, time_unit};
use crate::{Error, Result};

/// What a column holds.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Role {
    Time,
    /// The time since the packet before.
    Gap,
    /// tshark's `frame.time`, which stands in for the time if there is no other.
    Date,
    Length,
    /// Stands in for the length if there is no other.
    IpLength,
    Ecn,
    /// The whole byte that ends in the ECN field.
    TrafficClass,
    Flow,
    Source,
    Destination,
    Protocol,
    SourcePort,
    DestinationPort,
}

/// Headings in lower case, without punctuation, and without a leading `packet` or `pkt`.
const HEADINGS: [(Role, &str); 13] = [
    (
        Role::Time,
        "time timestamp ts t arrival arrivaltime datetime frametimeepoch frametimerelative wscoltime",
    ),
    (
        Role::Gap,
        "gap delta deltatime timedelta interarrival interarrivaltime iat frametimedelta",
    ),
    (
        Role::Length,
        "length len size bytes framelen framelength framesize wirelength wscollength",
    ),
    (Role::Date, "frametime frametimeutc"),
    (Role::IpLength, "iplen"),
    (Role::Ecn, "ecn ipecn ipdsfieldecn ipv6tclassecn"),
    (Role::TrafficClass, "tos ipdsfield ipv6tclass"),
    (Role::Flow, "flow flowid"),
    (
        Role::Source,
        "src source srcip sourceip ipsrc ipv6src wscolsource",
    ),
    (
        Role::Destination,
        "dst destination dstip destinationip ipdst ipv6dst wscoldestination",
    ),
    (Role::Protocol, "proto protocol ipproto ipv6nxt"),
    (
        Role::SourcePort,
        "sport srcport sourceport tcpsrcport udpsrcport sctpsrcport",
    ),
    (
        Role::DestinationPort,
        "dport dstport destinationport tcpdstport udpdstport sctpdstport",
    ),
];

#[derive(Debug, Clone)]
pub(super) struct Column {
    pub index: usize,
    pub heading: String,
    role: Role,
    /// For a time, its unit as a power of ten of picoseconds, if the heading gives one.
    pub unit: Option<i32>,
    /// One of tshark's fields. Those list a value for each nested header, outermost first.
    pub from_tshark: bool,
}

fn role_of(words: &[&str]) -> Option<Role> {
    let joined = words.concat();
    let name = ["packet", "pkt"]
        .iter()
        .find_map(|prefix| joined.strip_prefix(prefix))
        .unwrap_or(&joined);
    HEADINGS
        .iter()
        .find(|(_, names)| names.split(' ').any(|known| known == name))
        .map(|(role, _)| *role)
}

impl Column {
    fn recognise(index: usize, heading: &[u8]) -> Option<Self> {
        // A lone 0xb5 is the micro sign of the Windows code pages.
        let heading = String::from_utf8(heading.to_vec())
            .unwrap_or_else(|_| heading.iter().copied().map(char::from).collect())
            .trim()
            .to_owned();
        let lower = heading.to_lowercase();
        let words: Vec<&str> = lower
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !matches!(*word, "" | "in"))
            .collect();
        let from_tshark = ["frame.", "ip.", "ipv6.", "tcp.", "udp.", "sctp."]
            .iter()
            .any(|p| lower.starts_with(p));
        let (role, unit) = role_of(&words)
            .map(|role| (role, from_tshark.then_some(SECONDS)))
            .or_else(|| {
                let (last, name) = words.split_last()?;
                match role_of(name)? {
                    role @ (Role::Time | Role::Gap | Role::Date) => {
                        Some((role, Some(time_unit(last)?)))
                    }
                    Role::Length if matches!(*last, "b" | "byte" | "bytes" | "octets") => {
                        Some((Role::Length, None))
                    }
                    _ => None,
                }
            })?;
        Some(Self {
            index,
            heading,
            role,
            unit,
            from_tshark,
        })
    }

    pub fn is_gap(&self) -> bool {
        self.role == Role::Gap
    }

    pub fn is_traffic_class(&self) -> bool {
        self.role == Role::TrafficClass
    }
}

/// The columns that matter. Of a list, the first with a value counts: tshark has one for each IP
/// version.
#[derive(Debug)]
pub(super) struct Columns {
    pub time: Column,
    pub length: Column,
    pub ecn: Vec<Column>,
    pub flow: Option<Column>,
    pub addresses: [Vec<Column>; 2],
    pub protocol: Vec<Column>,
    pub ports: [Vec<Column>; 2],
}

impl Columns {
    /// Nothing unless `row` names both a time and a length.
    pub fn from_header(row: &ByteRecord) -> Result<Option<Self>> {
        let known: Vec<_> = row
            .iter()
            .enumerate()
            .filter_map(|(index, cell)| Column::recognise(index, cell))
            .collect();
        let all = |role: Role| -> Vec<Column> {
            known
                .iter()
                .filter(|column| column.role == role)
                .cloned()
                .collect()
        };
        let best_of = |roles: &[Role]| {
            let found = roles
                .iter()
                .map(|role| all(*role))
                .find(|found| !found.is_empty());
            found.unwrap_or_default()
        };
        let times = best_of(&[Role::Time, Role::Gap, Role::Date]);
        let lengths = best_of(&[Role::Length, Role::IpLength]);
        let (ecn, flows) = (best_of(&[Role::Ecn, Role::TrafficClass]), all(Role::Flow));
        let (Some(time), Some(length)) = (times.first(), lengths.first()) else {
            return Ok(None);
        };
        for (what, rivals) in [
            ("time", &times),
            ("length", &lengths),
            ("ECN field", &ecn),
            ("flow", &flows),
        ] {
            // tshark's fields of one kind agree with each other.
            if let [first, second, ..] = &rivals[..]
                && !rivals.iter().all(|column| column.from_tshark)
            {
                return Err(Error::input(format!(
                    "both `{}` and `{}` could be the {what}. Rename or remove one",
                    first.heading, second.heading
                )));
            }
        }
        Ok(Some(Self {
            time: time.clone(),
            length: length.clone(),
            ecn,
            flow: flows.first().cloned(),
            addresses: [all(Role::Source), all(Role::Destination)],
            protocol: all(Role::Protocol),
            ports: [all(Role::SourcePort), all(Role::DestinationPort)],
        }))
    }
}
