//! What a real cache did with a request.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Hit,
    /// Served from a copy that was past its TTL, which was then fetched or confirmed again.
    Stale,
    Miss,
    /// A miss on a copy that was still held, but too old.
    Expired,
    /// It went past the cache.
    Passed,
}

impl Verdict {
    pub fn is_hit(self) -> bool {
        matches!(self, Self::Hit | Self::Stale)
    }
}
