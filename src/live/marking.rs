//! Writes a congestion mark into a real IP header.

/// Sets the ECN field of an IPv4 or IPv6 packet to CE, and keeps an IPv4 checksum right.
pub fn mark(packet: &mut [u8]) {
    match packet {
        [
            first @ 0x40..=0x4f,
            class,
            _,
            _,
            _,
            _,
            _,
            _,
            _,
            _,
            high,
            low,
            ..,
        ] => {
            // RFC 1624, equation 3: sum' = ~(~sum + ~old + new), in ones' complement.
            let old = u16::from_be_bytes([*first, *class]);
            let sum = u32::from(!u16::from_be_bytes([*high, *low]))
                + u32::from(!old)
                + u32::from(old | 3);
            let sum = (sum & 0xffff) + (sum >> 16);
            [*high, *low] = (!((sum + (sum >> 16)) as u16)).to_be_bytes();
            *class |= 3;
        }
        [0x60..=0x6f, class, ..] => *class |= 0x30,
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use etherparse::{IpNumber, Ipv4Header};

    use super::mark;

    #[test]
    fn the_checksum_equals_one_worked_afresh_for_every_id() {
        for (id, ecn) in (0..=u16::MAX).flat_map(|id| [(id, 1u8), (id, 2)]) {
            let mut header =
                Ipv4Header::new(80, 64, IpNumber::UDP, [192, 0, 2, 1], [198, 51, 100, 1]).unwrap();
            let mut with = |ecn: u8| {
                (header.identification, header.ecn) = (id, ecn.try_into().unwrap());
                header.header_checksum = header.calc_header_checksum();
                header.to_bytes()
            };
            let mut packet = with(ecn);
            mark(&mut packet);
            assert_eq!(packet, with(3));
        }
    }

    #[test]
    fn ipv6_keeps_its_class_and_label() {
        let mut packet = [0x6b, 0x9a, 0xbc, 0xde];
        mark(&mut packet);
        assert_eq!(packet, [0x6b, 0xba, 0xbc, 0xde]);
    }
}
