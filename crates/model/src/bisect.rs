//! The search that puts stress on the edge of a decision.

/// Two neighbours from `low` to `high` between which `is_below` turns false. Neither end is asked.
pub fn bisect(mut low: u32, mut high: u32, mut is_below: impl FnMut(u32) -> bool) -> (u32, u32) {
    while high - low > 1 {
        let middle = low.midpoint(high);
        *if is_below(middle) {
            &mut low
        } else {
            &mut high
        } = middle;
    }
    (low, high)
}
