//! The gallery: the papers' figures and tables, and some practical questions, as links.

use crate::scenario::{Scenario, link};
use crate::series::sources::{COUPON, FRESHNESS, FRICKER, HASSLINGER, VANICHPUN};

pub struct Example {
    pub id: &'static str,
    /// The paper's figure or table.
    pub place: &'static str,
    pub title: &'static str,
    link: &'static str,
    /// What to notice, and what to drag.
    pub notes: &'static str,
    /// Whether the parameters are ours, because the paper's could not be read or it gives none.
    pub chosen: bool,
}

pub struct Shelf {
    pub title: &'static str,
    pub source: &'static str,
    /// How an example's notes cite the source.
    pub authors: Option<&'static str>,
    pub examples: &'static [Example],
}

impl Example {
    pub fn scenario(&self) -> Scenario {
        link::read(self.link).0.with(|scenario| scenario.page.example = Some(self.id.into()))
    }

    #[cfg(test)]
    pub fn link(&self) -> &str {
        self.link
    }
}

pub fn all() -> impl Iterator<Item = &'static Example> {
    SHELVES.iter().flat_map(|shelf| shelf.examples)
}

pub fn find(id: &str) -> Option<&'static Example> {
    all().find(|example| example.id == id)
}

const fn given(
    id: &'static str,
    place: &'static str,
    title: &'static str,
    link: &'static str,
    notes: &'static str,
) -> Example {
    Example { id, place, title, link, notes, chosen: false }
}

const fn chosen(
    id: &'static str,
    place: &'static str,
    title: &'static str,
    link: &'static str,
    notes: &'static str,
) -> Example {
    Example { chosen: true, ..given(id, place, title, link, notes) }
}

macro_rules! internet_mix {
    ($rest:literal) => {
        concat!(
            "classes=Web:18:zipf:0.8:1e11:10kB;File sharing:36:zipf:0.8:1e5:1GB;UGC:23:zipf:0.8:1e8:1MB;\
            VoD:23:zipf:1.2:1e4:10MB&shares=bytes&metric=bytes&",
            $rest
        )
    };
}

pub static SHELVES: &[Shelf] = &[
    Shelf {
        title: "In practice",
        source: "",
        authors: None,
        examples: &[
            given(
                "cdn-edge",
                "",
                "Size a CDN edge",
                "alpha=0.9&n=1e8&size=50kB&c=500GB&rate=20000&target=0.9&series=lru-che,2lru-che,static",
                "A tenth of the catalogue hits two requests in three, but 90% takes over half of it. Drag α to \
                 see how much the answer rests on it.",
            ),
            given(
                "ttl",
                "",
                "Choose a TTL",
                "alpha=0.9&n=1e6&c=100000&rate=2000&f=1min&x=f&series=lru-che,fresh-bound,sim-lru",
                "Past the time that an idle object stays, a longer TTL gains almost nothing. Drag F and watch \
                 the origin's load.",
            ),
            given(
                "wasted-level",
                "",
                "When a second level is wasted",
                "view=levels&alpha=0.8&n=100000&c=5000&edges=1&c2=5000",
                "Behind one cache, a second of the same size holds the same objects and hardly ever hits. \
                 Raise the number of first-level caches, or C₂.",
            ),
            given(
                "policies",
                "",
                "Race today's policies",
                "alpha=0.9&n=20000&c=1000&\
                 series=lru-che,static,sim-fifo,sim-clock,sim-sieve,sim-s3fifo,sim-arc,sim-belady&errors=off",
                "On independent requests SIEVE, S3-FIFO and ARC get close to the best static choice. Drag α \
                 down and their lead over LRU fades.",
            ),
        ],
    },
    Shelf {
        title: "Why Che's approximation works",
        source: FRICKER,
        authors: Some("Fricker et al."),
        examples: &[
            given(
                "fricker-1",
                "Figure 1",
                "A filtered popularity law",
                "view=levels&alpha=0.8&n=10000&c=1000",
                "In “What misses one LRU cache”, the head of the law is gone and the tail is intact. Drag C to \
                 move the hump.",
            ),
            given(
                "fricker-2a",
                "Figure 2a",
                "LRU by rank, Zipf 0.8",
                "alpha=0.8&n=10000&c=100&rank=1,10,100,1000&series=lru-che,sim-lru",
                "The simulated points sit on Che's lines for every rank. Drag α and they stay there.",
            ),
            given(
                "fricker-2b",
                "Figure 2b",
                "LRU by rank, Zipf 1.2",
                "alpha=1.2&n=10000&c=100&rank=1,10,100,1000&series=lru-che,sim-lru",
                "A steeper law spreads the ranks further apart. Drag C to 1 to find the largest error.",
            ),
            given(
                "fricker-2c",
                "Figure 2c",
                "LRU by rank, geometric",
                "rho=0.9&n=100&c=16&rank=1,4,16,64&series=lru-che,sim-lru",
                "Even with 100 objects only rank 1 shows a gap. Drag ρ down to widen it.",
            ),
            chosen(
                "fricker-3a",
                "Figure 3a",
                "X(t) is Gaussian, Zipf 0.8",
                "view=why&alpha=0.8&n=10000&c=100",
                "The exact bars follow the Gaussian far better than Berry–Esseen promises. Drag C to see other times.",
            ),
            chosen(
                "fricker-3b",
                "Figure 3b",
                "X(t) is Gaussian, Zipf 1.2",
                "view=why&alpha=1.2&n=10000&c=40",
                "The fit holds with a spread of only a few objects. Drag C down until it fails.",
            ),
            chosen(
                "fricker-3c",
                "Figure 3c",
                "X(t) is Gaussian, geometric",
                "view=why&rho=0.9&n=100&c=30",
                "Here σ stays near 2.5 at any time, and the stay is far from fixed. Drag C and watch the band \
                 keep its width.",
            ),
            given(
                "fricker-4",
                "Figure 4",
                "Approximating the integral",
                "view=why&alpha=0.8&n=10000&c=100",
                "In the third chart the step and the S-curve enclose nearly equal areas on either side of T. \
                 Drag C up and the two merge.",
            ),
            given(
                "fricker-5a",
                "Figure 5a",
                "Random by rank, Zipf 0.8",
                "alpha=0.8&n=10000&c=100&rank=1,10,100,1000&series=random-che,sim-random",
                "Popular objects near 100% more slowly than under LRU. Add LRU's formula to compare, then drag α.",
            ),
            given(
                "fricker-5b",
                "Figure 5b",
                "Random by rank, Zipf 1.2",
                "alpha=1.2&n=10000&c=100&rank=1,10,100,1000&series=random-che,sim-random",
                "The formula is as close as Che's is for LRU. Drag C and read the error pane.",
            ),
            given(
                "fricker-5c",
                "Figure 5c",
                "Random by rank, geometric",
                "rho=0.9&n=100&c=16&rank=1,4,16,64&series=random-che,sim-random",
                "A small, steep catalogue is the hard case, and it still holds. Drag ρ down to strain it.",
            ),
            given(
                "fricker-table-1",
                "Table I",
                "The Internet's traffic mix",
                internet_mix!("c=1TB&series=lru-che,random-che"),
                "Video on demand hits nearly always, while the web's 10¹¹ objects hardly do. Drag C and watch \
                 each class's part of the cache.",
            ),
            given(
                "fricker-6",
                "Figure 6",
                "That mix under three policies",
                internet_mix!("c=100TB&series=lru-che,random-che,static&zoom=1e8,1.2e15&errors=off"),
                "Random is only a little behind LRU, and each class makes its own rise. Change a share in the \
                 table to move them.",
            ),
        ],
    },
    Shelf {
        title: "Start-up and worst cases",
        source: HASSLINGER,
        authors: Some("Hasslinger et al."),
        examples: &[
            given(
                "hasslinger-1",
                "Figure 1",
                "Filling an empty cache",
                "view=warmup&alpha=1&n=1e6&c=1000",
                "The cache is full after about 1,501 requests; then FIFO and Random sink, and LFU climbs. Drag \
                 C to move that moment.",
            ),
            given(
                "hasslinger-2",
                "Figure 2",
                "Errors under Zipf",
                "alpha=1&n=10000&c=10&series=lru-che,lru-ct,lru-exact",
                "Both errors stay under 0.2 points and fade as C grows. Drag N to 100k and 1M for the paper's \
                 other curves.",
            ),
            given(
                "hasslinger-3",
                "Figure 3",
                "Che's worst case",
                "hot=1&share=0.845&n=1e9&c=1&x=share&series=lru-che,lru-ct,lru-exact",
                "With one hot object and one slot, Che is 8.25 points too low and CT is exact. Set C to 2 or 3 \
                 for the other peaks.",
            ),
            given(
                "hasslinger-3-ct",
                "Figure 3",
                "CT's worst case",
                "hot=1&share=0.68&n=1e9&c=2&x=share&series=lru-ct,lru-che,lru-exact",
                "With two slots CT is 5.2 points too high. Drag the hot share off the peak.",
            ),
            given(
                "hasslinger-table-1",
                "Table 1",
                "The worst cases fade with C",
                "hot=5&share=0.75&n=1e9&c=10&zoom=1,20&scale=linear&series=lru-ct,lru-che,lru-exact",
                "This is the table's last row: at C = 10, CT is at worst 1.26 points off. Set the hot objects \
                 and their share for the other rows.",
            ),
            given(
                "hasslinger-4",
                "Figure 4",
                "Sizes make LRU zigzag",
                "classes=Small:50:zipf:0:50:1B;Ten:10:zipf:0:1:10B;Twenty:10:zipf:0:1:20B;\
                 Thirty:10:zipf:0:1:30B;Forty:10:zipf:0:1:40B;Fifty:10:zipf:0:1:50B\
             &c=100B&scale=linear&series=lru-exact,lru-che,lru-che-oversize,lru-che-unused,static",
                "The hit rate drops each time a large object begins to fit and flushes the small ones. Drag C \
                 from 9 to 10, and from 49 to 50.",
            ),
        ],
    },
    Shelf {
        title: "The coupon collector",
        source: COUPON,
        authors: Some("Poojary et al."),
        examples: &[
            chosen(
                "coupon-1-2",
                "Figures 1 and 2",
                "How an object leaves an LRU cache",
                "view=step&alpha=0.8&slots=3&pair=lru,fifo&sequence=ABCBCDABDEA&step=5",
                "A is evicted when the third other object arrives, however many repeats come between. Step on, \
                 or type your own requests.",
            ),
            chosen(
                "coupon-3",
                "Figure 3",
                "When the wait is nearly fixed",
                "view=why&alpha=0.5&n=1e6&c=50",
                "With C far below the cube root of N, hardly a request repeats and the wait is C itself. Drag \
                 C or α up to leave that region.",
            ),
            given(
                "coupon-4",
                "Figure 4",
                "One time for every rank",
                "view=why&alpha=1.5&n=1000&c=100",
                "Only the first few ranks stay noticeably longer than the rest. Drag α to 1 and 0.5 for the \
                 paper's other panels.",
            ),
            given(
                "coupon-5",
                "Figure 5",
                "That error as N grows",
                "view=why&alpha=1&n=1000&c=10%25",
                "In the last chart the gap for rank 1 falls steadily with N. Drag α to change its slope.",
            ),
            given(
                "coupon-6a",
                "Figure 6a",
                "Hit rate against α",
                "alpha=0.5&n=1000&c=50&rank=1,100,1000&x=alpha&series=lru-coupon,sim-lru",
                "Rank 1 gains from skew, and rank 1,000 loses. Drag C to see where rank 100 turns.",
            ),
            given(
                "coupon-6b",
                "Figure 6b",
                "Hit rate against C",
                "alpha=0.5&n=1000&c=50&rank=1,100,1000&scale=linear&series=lru-coupon,sim-lru",
                "The coupon formula follows the simulation for every rank. Drag α up to strain it.",
            ),
        ],
    },
    Shelf {
        title: "Freshness",
        source: FRESHNESS,
        authors: Some("Poojary et al."),
        examples: &[
            chosen(
                "freshness-1-2-5",
                "Figures 1, 2 and 5",
                "A copy goes stale",
                "view=step&alpha=0.8&slots=3&f=5&pair=lru,m-lru&sequence=ABACADABCEAB&step=5",
                "A copy serves F − 1 later requests and is then dead weight, which M-LRU drops first. Step on, \
                 then drag F.",
            ),
            given(
                "freshness-3",
                "Figure 3",
                "One time for every rank",
                "view=why&alpha=0.5&n=1000&c=10%25",
                "The last two charts show the error by rank and against N. Drag α to 1 and 1.5 for the paper's \
                 other curves.",
            ),
            chosen(
                "freshness-4",
                "Figure 4",
                "The stay becomes fixed",
                "view=why&alpha=0.8&n=1000&c=30",
                "In the last chart the coefficient of variation falls for all three ways of growing the cache. \
                 Drag α up and it falls more slowly.",
            ),
            given(
                "freshness-6",
                "Figure 6",
                "Policies under one F",
                "alpha=0.8&n=100&c=30&f=50&x=alpha&zoom=0,1.5&\
                 series=fresh-bound,sim-leh,sim-m-lru,sim-m-lp,sim-lru,sim-lp",
                "Dropping stale copies brings a policy close to the bound, and LEH is closest. Zoom in on α \
                 under 0.5, or drag F.",
            ),
            given(
                "freshness-7",
                "Figure 7",
                "Policies when F grows with rank",
                "alpha=0.8&n=100&c=30&f=1+rank&x=alpha&zoom=0,1.5&\
                 series=fresh-bound,sim-leh,sim-m-lru,sim-m-lp,sim-lru,sim-lp",
                "The popular objects go stale first, so more skew at first lowers the hit rate. Type 1+5*rank for F.",
            ),
            chosen(
                "freshness-8",
                "Figure 8",
                "Policies against F",
                "alpha=0.1&n=100&c=30&f=50&x=f&zoom=2,200&scale=linear&series=fresh-bound,sim-leh,sim-m-lru,sim-m-lp",
                "Up to F near C the cache is never the limit; past it the policies part. Drag C to move the knee.",
            ),
            chosen(
                "freshness-9a",
                "Figure 9a",
                "The minimum rule against α",
                "alpha=0.8&n=100&c=30&f=50&rank=1,10,100&x=alpha&zoom=0,1.5&series=lru-coupon,lru-che,sim-lru",
                "The paper's rule runs high where both limits matter, and the renewal formula does not. Drag F \
                 to make one of them dominate.",
            ),
            chosen(
                "freshness-9b",
                "Figure 9b",
                "The minimum rule against F",
                "alpha=0.8&n=100&c=30&f=50&rank=1,10,100&x=f&zoom=1,1000&series=lru-coupon,lru-che,sim-lru",
                "The rule has a corner where the true curve bends smoothly. Drag C to move it.",
            ),
        ],
    },
    Shelf {
        title: "What a cache lets through",
        source: VANICHPUN,
        authors: Some("Vanichpun and Makowski"),
        examples: &[
            given(
                "vanichpun-table-1",
                "Table 1",
                "A counterexample for LRU",
                "view=levels&alpha=3&n=4&c=3&c2=2&edges=1",
                "The top object misses less often than the rarest is requested, so neither law majorises the \
                 other. Drag α down until the verdict changes.",
            ),
            given(
                "vanichpun-table-1-climb",
                "Table 1",
                "The same for CLIMB",
                "view=levels&alpha=3&n=4&c=3&c2=2&edges=1&policy=climb",
                "CLIMB holds the top object more tightly still. Choose Random, whose misses are always flatter.",
            ),
            given(
                "vanichpun-a",
                "Figures 1a and 2a",
                "LRU's misses, α = 0.8",
                "view=levels&alpha=0.8&n=1000&c=50&c2=200",
                "At C = 10 and 50 the misses are flatter than the input. Set C to 100 or 500 and that fails at \
                 the rare end.",
            ),
            given(
                "vanichpun-b",
                "Figures 1b and 2b",
                "LRU's misses, α = 1",
                "view=levels&alpha=1&n=1000&c=50&c2=200",
                "With more skew it fails already at C = 50. Drag C down to 10.",
            ),
            given(
                "vanichpun-c",
                "Figures 1c and 2c",
                "LRU's misses, α = 2",
                "view=levels&alpha=2&n=1000&c=10&c2=200",
                "The exact values say flatter where Che's would not. Drag C up and the top object vanishes \
                 from the misses.",
            ),
        ],
    },
];
