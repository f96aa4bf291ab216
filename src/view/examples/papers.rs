//! The papers' figures and tables.

use super::{Shelf, chosen, given};
use crate::series::sources::{COUPON, FRESHNESS, FRICKER, HASSLINGER, VANICHPUN};

macro_rules! internet_mix {
    ($rest:literal) => {
        concat!(
            "classes=Web:18:zipf:0.8:1e11:10kB;File sharing:36:zipf:0.8:1e5:1GB;UGC:23:zipf:0.8:1e8:1MB;\
            VoD:23:zipf:1.2:1e4:10MB&shares=bytes&metric=bytes&",
            $rest
        )
    };
}

pub const FRICKER_ET_AL: Shelf = Shelf {
    title: "Why Che's approximation works",
    source: FRICKER,
    authors: Some("Fricker et al."),
    examples: &[
        given(
            "fricker-1",
            "Figure 1",
            "A filtered popularity law",
            "view=levels&alpha=0.8&n=10000&c=1000",
            "In the chart “What misses one LRU cache”, the most popular objects are nearly gone, and the rare ones are \
             all still there. Drag C to move the hump.",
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
            "Even with only 100 objects, the formula is within 2 percentage points for every rank. Drag ρ down \
             to make it worse.",
        ),
        chosen(
            "fricker-3a",
            "Figure 3a",
            "X(t) is Gaussian, Zipf 0.8",
            "view=why&alpha=0.8&n=10000&c=100",
            "The exact bars follow the bell curve far more closely than the Berry–Esseen theorem promises. \
             Drag C to see other times.",
        ),
        chosen(
            "fricker-3b",
            "Figure 3b",
            "X(t) is Gaussian, Zipf 1.2",
            "view=why&alpha=1.2&n=10000&c=40",
            "The bell curve fits although the number of objects varies by only a few. Drag C down until it no \
             longer does.",
        ),
        chosen(
            "fricker-3c",
            "Figure 3c",
            "X(t) is Gaussian, geometric",
            "view=why&rho=0.9&n=100&c=30",
            "Here the standard deviation σ is about 2.5 at any time, so an object's stay is far from fixed. Drag C and \
             watch the band keep its width.",
        ),
        given(
            "fricker-4",
            "Figure 4",
            "Approximating the integral",
            "view=why&alpha=0.8&n=10000&c=100&rank=115",
            "In the chart “One object's miss rate is an area”, Che's step takes nearly the same area as the \
             true curve. Drag C up and the two merge.",
        ),
        given(
            "fricker-5a",
            "Figure 5a",
            "Random by rank, Zipf 0.8",
            "alpha=0.8&n=10000&c=100&rank=1,10,100,1000&series=random-che,sim-random",
            "Under Random, popular objects approach 100% more slowly than under LRU. Add LRU's formula to \
             compare, then drag α.",
        ),
        given(
            "fricker-5b",
            "Figure 5b",
            "Random by rank, Zipf 1.2",
            "alpha=1.2&n=10000&c=100&rank=1,10,100,1000&series=random-che,sim-random",
            "The formula is as close as Che's is for LRU. Drag C and watch the errors under the chart.",
        ),
        given(
            "fricker-5c",
            "Figure 5c",
            "Random by rank, geometric",
            "rho=0.9&n=100&c=16&rank=1,4,16,64&series=random-che,sim-random",
            "A small catalogue with a steep law is the hardest case, and the formula is still close. Drag ρ \
             down to make it harder.",
        ),
        given(
            "fricker-table-1",
            "Table I",
            "The Internet's traffic mix",
            internet_mix!("c=1TB&series=lru-che,random-che"),
            "Video on demand hits 94% of the time, and the web, with its 10¹¹ objects, only 10%. Drag C and watch \
                 each class's part of the cache.",
        ),
        given(
            "fricker-6",
            "Figure 6",
            "That mix under three policies",
            internet_mix!("c=100TB&series=lru-che,random-che,static&zoom=1e8,1.2e15&errors=off"),
            "Random is only a little behind LRU, and the curve rises once for each class, as that class begins \
             to fit. Change a share in the table to move the rises.",
        ),
    ],
};

pub const HASSLINGER_ET_AL: Shelf = Shelf {
    title: "Start-up and worst cases",
    source: HASSLINGER,
    authors: Some("Hasslinger et al."),
    examples: &[
        given(
            "hasslinger-1",
            "Figure 1",
            "Filling an empty cache",
            "view=warmup&alpha=1&n=1e6&c=1000",
            "The cache is full after about 1,501 requests; after that the hit rates of FIFO and Random fall, and that \
             of LFU rises. Drag C to move that moment.",
        ),
        given(
            "hasslinger-2",
            "Figure 2",
            "Errors under Zipf",
            "alpha=1&n=10000&c=10&series=lru-che,lru-ct,lru-exact",
            "Both errors stay under 0.2 percentage points and fade as C grows. Drag N to 100k and 1M for the paper's \
                 other curves.",
        ),
        given(
            "hasslinger-3",
            "Figure 3",
            "Che's worst case",
            "hot=1&share=0.845&n=1e9&c=1&x=share&series=lru-che,lru-ct,lru-exact",
            "With one hot object and one slot, Che is 8.2 percentage points too low and CT is exact. Set C to 2 or 3 \
                 for the other peaks.",
        ),
        given(
            "hasslinger-3-ct",
            "Figure 3",
            "CT's worst case",
            "hot=1&share=0.68&n=1e9&c=2&x=share&series=lru-ct,lru-che,lru-exact",
            "With two slots CT is 5.2 percentage points too high. Drag the hot share off the peak.",
        ),
        given(
            "hasslinger-table-1",
            "Table 1",
            "The worst cases fade with C",
            "hot=5&share=0.75&n=1e9&c=10&zoom=1,20&scale=linear&series=lru-ct,lru-che,lru-exact",
            "This is the table's last row: at C = 10, CT is at worst 1.26 percentage points off. Set the hot objects \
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
};

pub const COUPON_COLLECTOR: Shelf = Shelf {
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
        given(
            "coupon-3",
            "Figure 3",
            "When the wait is nearly fixed",
            "view=why&alpha=0.5&n=1e6&c=50",
            "The last chart marks this cache in the paper's regions. C is below the cube root of N, so hardly \
             a request repeats, and the wait is about C itself. Drag C or α up to leave that region.",
        ),
        given(
            "coupon-4",
            "Figure 4",
            "One time for every rank",
            "view=why&alpha=1.5&n=1000&c=100",
            "In the chart “The error of using one time for all”, the error is under 0.2% for the top ranks and \
             1.5% for the rarest. Drag α to 1 and 0.5 for the paper's other panels.",
        ),
        given(
            "coupon-5",
            "Figure 5",
            "That error as N grows",
            "view=why&alpha=1&n=1000&c=10%25",
            "In the chart “That error shrinks as N grows”, it falls steadily for all three ranks. Drag α to \
             change the slope.",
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
            "The coupon formula follows the simulation for every rank. Drag α up to make its error grow.",
        ),
    ],
};

pub const CONTENT_FRESHNESS: Shelf = Shelf {
    title: "Freshness",
    source: FRESHNESS,
    authors: Some("Poojary et al."),
    examples: &[
        chosen(
            "freshness-1-2-5",
            "Figures 1, 2 and 5",
            "A copy goes stale",
            "view=step&alpha=0.8&slots=3&f=5&pair=lru,m-lru&sequence=ABACADABCEAB&step=5",
            "A copy can be served for the next F − 1 requests. After that it only takes up room, so M-LRU drops it \
             first. Step on, then drag F.",
        ),
        given(
            "freshness-theorem-6",
            "Theorem 6",
            "Bounds for equal popularity",
            "view=why&alpha=0&n=1000&c=100",
            "In the chart “How long until C different objects are seen”, the theorem's bound on the left holds. The \
             one on the right is meant for a large N and a much smaller C.",
        ),
        given(
            "freshness-3",
            "Figure 3",
            "One time for every rank",
            "view=why&alpha=0.5&n=1000&c=10%25",
            "Two charts show the error of using one time for all: by rank, and for three ranks as N grows. \
             Drag α to 1 and 1.5 for the paper's other curves.",
        ),
        chosen(
            "freshness-4",
            "Figure 4",
            "The stay becomes fixed",
            "view=why&alpha=0.8&n=1000&c=30",
            "In the chart “An object's stay varies less as N grows”, the variation falls for all three ranks, \
             and for all three ways of growing the cache.",
        ),
        given(
            "freshness-6",
            "Figure 6",
            "Policies under one F",
            "alpha=0.8&n=100&c=30&f=50&x=alpha&zoom=0,1.5&\
                 series=fresh-bound,sim-leh,sim-m-lru,sim-m-lp,lru-exact,sim-lp",
            "Dropping stale copies brings a policy close to the bound, and LEH is closest. Zoom in on α \
                 under 0.5, or drag F.",
        ),
        given(
            "freshness-7",
            "Figure 7",
            "Policies when F grows with rank",
            "alpha=0.8&n=100&c=30&f=1+rank&x=alpha&zoom=0,1.5&\
                 series=fresh-bound,sim-leh,sim-m-lru,sim-m-lp,lru-exact,sim-lp",
            "The popular objects go stale first, so more skew at first lowers the hit rate. Type 1+5*rank for F.",
        ),
        chosen(
            "freshness-8",
            "Figure 8",
            "Policies against F",
            "alpha=0.1&n=100&c=30&f=50&x=f&zoom=2,200&scale=linear&series=fresh-bound,sim-leh,sim-m-lru,sim-m-lp",
            "While F is below C, the size of the cache is never the limit. Above that, the policies differ. \
             Drag C to move the bend.",
        ),
        given(
            "freshness-9a",
            "Figure 9a",
            "The minimum rule against α",
            "alpha=0.8&n=100&c=20&f=40&rank=1,10,100&x=alpha&zoom=0,1.5&series=lru-coupon,lru-che,lru-exact,sim-m-lru",
            "The paper's rule (the coupon line) runs high where both limits matter, and Che's formula with \
             renewal does not. M-LRU stays close to LRU. Drag F to let one limit dominate.",
        ),
        given(
            "freshness-9b",
            "Figure 9b",
            "The minimum rule against F",
            "alpha=1.2&n=100&c=20&f=40&rank=1,10,100&x=f&zoom=1,1000&series=lru-coupon,lru-che,lru-exact,sim-m-lru",
            "The paper's rule has a corner where the true curve bends smoothly. Drag C to move it.",
        ),
    ],
};

pub const CACHE_OUTPUT: Shelf = Shelf {
    title: "What a cache lets through",
    source: VANICHPUN,
    authors: Some("Vanichpun and Makowski"),
    examples: &[
        given(
            "vanichpun-theorem-6",
            "Theorem 6",
            "A0 flattens what it does not keep",
            "view=levels&alpha=2&n=20&c=5&c2=10&edges=1&policy=a0",
            "A0 never misses its C − 1 most popular objects. Among the others, its misses are always spread \
             more evenly than the requests. Drag α and the verdict stays.",
        ),
        given(
            "vanichpun-table-1",
            "Table 1",
            "A counterexample for LRU",
            "view=levels&alpha=3&n=4&c=3&c2=2&edges=1",
            "The top object's share of the misses is smaller than the rarest object's share of the requests. \
             So the misses are neither flatter nor steeper. Drag α below the turning point that is shown.",
        ),
        given(
            "vanichpun-table-1-climb",
            "Table 1",
            "The same for CLIMB",
            "view=levels&alpha=3&n=4&c=3&c2=2&edges=1&policy=climb",
            "CLIMB misses the top object even less often than LRU does. Choose Random, whose misses are always \
             flatter.",
        ),
        given(
            "vanichpun-a",
            "Figures 1a and 2a",
            "LRU's misses, α = 0.8",
            "view=levels&alpha=0.8&n=1000&c=50&c2=200",
            "At C = 10 and 50 the misses are flatter than the requests. At C = 100 or 500 that is no longer \
             true of the rarest objects.",
        ),
        given(
            "vanichpun-b",
            "Figures 1b and 2b",
            "LRU's misses, α = 1",
            "view=levels&alpha=1&n=1000&c=50&c2=200",
            "With more skew, the misses are no longer flatter at C = 50. Drag C down to 10 and they are again.",
        ),
        given(
            "vanichpun-c",
            "Figures 1c and 2c",
            "LRU's misses, α = 2",
            "view=levels&alpha=2&n=1000&c=10&c2=200",
            "By the exact values the misses are flatter than the requests, although Che's formula says otherwise. Drag \
             C up and the top object vanishes from the misses.",
        ),
    ],
};
