//! A frame to mark.

/// A 100-byte UDP datagram from 192.0.2.1 to 198.51.100.1, or one of IPv6, under `tags`.
pub fn udp_frame(tags: &[u16], ipv6: bool, ecn: u8, id: u16, checksum: u16) -> Vec<u8> {
    let mut bytes = vec![2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1];
    bytes.extend(
        tags.iter()
            .flat_map(|tag| [tag.to_be_bytes(), [0, 7]].concat()),
    );
    let length = bytes.len() + 102;
    if ipv6 {
        bytes.extend([0x86, 0xdd, 0x60, ecn << 4, 0, 0, 0, 60, 17, 64]);
    } else {
        let ([id_high, id_low], [sum_high, sum_low]) = (id.to_be_bytes(), checksum.to_be_bytes());
        bytes.extend([
            0x08, 0x00, 0x45, ecn, 0, 100, id_high, id_low, 0x40, 0, 64, 17, sum_high, sum_low,
        ]);
        bytes.extend([192, 0, 2, 1, 198, 51, 100, 1]);
    }
    bytes.resize(length, 0x5a);
    bytes
}
