//! Builds a row's lists from those that the family shares.

/// One list of parameters, registers or bins, made of shared ones at compile time.
macro_rules! joined {
    ($($part:expr),+ $(,)?) => {
        &const { $crate::red_family::join::concatenate::<_, { 0 $(+ $part.len())+ }>(&[$(&$part),+]) }
    };
}
pub(super) use joined;

pub const fn concatenate<T: Copy, const N: usize>(parts: &[&[T]]) -> [T; N] {
    let mut all = [parts[0][0]; N];
    let (mut part, mut start) = (0, 0);
    while part < parts.len() {
        let (_, rest) = all.split_at_mut(start);
        let (place, _) = rest.split_at_mut(parts[part].len());
        place.copy_from_slice(parts[part]);
        start += parts[part].len();
        part += 1;
    }
    all
}
