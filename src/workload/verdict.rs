//! What a real cache did with a request.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Hit,
    /// Served at once from a copy that was past its TTL.
    Stale,
    Miss,
    /// A miss on a copy that was still held, but too old.
    Expired,
    /// The same, but the origin was only asked whether the copy had changed, and the copy was then served.
    Revalidated,
    /// The cache remembers that the last response for this key could not be stored.
    Unstorable,
    /// It went past the cache.
    Passed,
}

impl Verdict {
    /// Whether it did not wait for the origin.
    pub fn is_hit(self) -> bool {
        matches!(self, Self::Hit | Self::Stale)
    }

    /// Whether the body came from the cache, which is what most dashboards count.
    pub fn is_served_from_copy(self) -> bool {
        self.is_hit() || self == Self::Revalidated
    }

    /// Whether it proves that the cache held a copy, however old.
    pub fn shows_copy(self) -> bool {
        self.is_served_from_copy() || self == Self::Expired
    }
}
