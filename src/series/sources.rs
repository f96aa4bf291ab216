//! The papers, as they are cited.

pub const FRICKER: &str =
    "Fricker, Robert and Roberts, “A Versatile and Accurate Approximation for LRU Cache Performance”";
pub const HASSLINGER: &str = "Hasslinger, Ntougias, Hasslinger and Hohlfeld, “Analysis of the LRU Cache \
    StartUp Phase and Convergence Time and Error Bounds on Approximations by Fagin and Che”";
pub const COUPON: &str =
    "Poojary et al., “A coupon collector based approximation for LRU cache hits for Zipf requests”";
pub const FRESHNESS: &str = "Poojary, Moharir and Jagannathan, “Caching under Content Freshness Constraints”";
pub const VANICHPUN: &str = "Vanichpun and Makowski, “The output of a cache under the independent reference model”";
pub const S3FIFO: &str = "The policy is from Yang et al., “FIFO queues are all you need for cache eviction”";
pub const MARTINA: &str =
    "Martina, Garetto and Leonardi, “A unified approach to the performance analysis of caching systems”";
pub const FLAJOLET: &str = "Flajolet, Gardy and Thimonier, “Birthday paradox, coupon collectors, caching \
    algorithms and self-organizing search”";
