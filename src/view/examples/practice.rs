//! A short path for a first lecture, and questions from practice.

use super::{Shelf, given};

pub const LECTURE: Shelf = Shelf {
    title: "A first lecture",
    source: "Six steps, in order.",
    authors: None,
    examples: &[
        given(
            "first-cache",
            "Step 1",
            "A cache at work",
            "view=step&alpha=1&slots=3&pair=lru,fifo&sequence=ABCADAEABA&step=4&guess=on",
            "A request is a hit if its object is in the cache. Both caches are full, and D comes next. LRU goes by \
             the latest request and FIFO by arrival, so they throw out different objects. Which?",
        ),
        given(
            "small-cache",
            "Step 2",
            "A small cache goes a long way",
            "alpha=1&n=1e6&c=1000&series=lru-che,sim-lru&errors=off&guess=on",
            "A few objects get most of the requests, so a cache for one object in a thousand already hits 40%. \
             Drag C: ten times the size adds only about 18 percentage points.",
        ),
        given(
            "skew",
            "Step 3",
            "Skew decides everything",
            "alpha=0.8&n=1e6&c=10000&x=alpha&series=lru-che,static&errors=off",
            "If all objects are equally popular (α = 0), this cache hits 1% of requests. At α = 1.2 the same \
             cache hits 88%. Drag α.",
        ),
        given(
            "policies",
            "Step 4",
            "Race today's policies",
            "alpha=0.9&n=20000&c=1000&\
             series=lru-che,static,sim-fifo,clock-che,sieve-che,s3fifo-che,sim-arc,sim-wtinylfu&errors=off",
            "When requests are independent, SIEVE, S3-FIFO, ARC and W-TinyLFU all beat LRU by 9 to 12 \
             percentage points. Drag α down to 0 and their lead is gone.",
        ),
        given(
            "why-lru",
            "Step 5",
            "Why the world runs LRU",
            "alpha=0.8&n=10000&c=300&life=1e8&x=life&zoom=1000,1e9&series=lru-che,sim-lfu&errors=off",
            "While objects stay popular for a long time, LFU beats LRU. Now drag “Popular for” down. LFU \
             clings to objects whose day is over, and at 10,000 requests it is far behind.",
        ),
        given(
            "stale",
            "Step 6",
            "Copies go stale",
            "alpha=1&n=1e6&c=1000&f=100000&series=lru-che,fresh-bound,sim-lru&errors=off",
            "Here a copy may be served for only 100,000 requests. That caps the hit rate at 65%, however large \
             the cache. Drag F to move the cap.",
        ),
    ],
};

pub const IN_PRACTICE: Shelf = Shelf {
    title: "In practice",
    source: "",
    authors: None,
    examples: &[
        given(
            "double-it",
            "",
            "Should I double it?",
            "seen=2GB:0.85&size=10kB&n=1e8&c=2GB&rate=5000&target=0.8",
            "This cache has 2 GB and hits 85%. Twice the memory would add about 2 percentage points, and half \
             would cost about as much. Put in your own figures with “Change”.",
        ),
        given(
            "redis",
            "",
            "Size a Redis",
            "alpha=0.8&n=1e6&server=redis&key-size=12B&size=100B&c=8MiB&rate=8000",
            "By its bytes alone, 8 MiB would hold 84,000 values of 100 bytes. Redis holds about 39,000, \
             because each key has overhead. Its LFU policy hits more often than its LRU.",
        ),
        given(
            "nginx",
            "",
            "An nginx proxy cache",
            "alpha=0.9&n=5e6&size=50kB&c=10GB&rate=200&f=1h&idle=10min",
            "By default nginx drops a file after 10 minutes without a request (its setting “inactive”). Here \
             that limits the hit rate, and twice the disk gains nothing. Raise the idle timeout instead.",
        ),
        given(
            "belady-anomaly",
            "",
            "Belady's anomaly",
            "view=step&slots=3&pair=fifo,lru&sequence=ABCDABEABCDE&step=12",
            "With three slots FIFO hits 3 of these requests. Give it a fourth slot, and it hits only 2. That can \
             never happen to LRU.",
        ),
        given(
            "scan",
            "",
            "A scan flushes LRU",
            "view=step&slots=4&pair=lru,sieve&sequence=CDABABEFGHIJAB&step=6",
            "A and B are in demand. Step on through a scan of objects that come only once: LRU loses both, and SIEVE \
             keeps them.",
        ),
        given(
            "grace",
            "",
            "Stale while revalidate",
            "alpha=0.9&n=1e5&c=1e4&rate=100&f=30s&grace=10s&x=grace",
            "A stale copy is served at once while a new one is fetched. Drag the grace: the hit rate climbs, and \
             flattens once the grace is as long as an object stays. The origin's load does not move at all.",
        ),
        given(
            "cdn-edge",
            "",
            "Size a CDN edge",
            "alpha=0.9&n=1e8&size=50kB&c=500GB&rate=20000&target=0.9&series=lru-che,2lru-che,static",
            "A tenth of the catalogue hits two requests in three, but hitting 90% takes over half of it. Drag \
             α to see how much the answer depends on it.",
        ),
        given(
            "ttl",
            "",
            "Choose a TTL",
            "alpha=0.9&n=1e6&c=100000&rate=2000&f=1min&x=f&series=lru-che,fresh-bound,sim-lru",
            "Here an object is evicted about two minutes after its last request. A TTL longer than that still gains 5 \
             percentage points, because popular objects are never evicted. Beyond ten minutes it gains less than one.",
        ),
        given(
            "bursts",
            "",
            "Bursts flatter a small cache",
            "alpha=0.8&n=1e6&c=1000&burst=0.5&gap=100&series=lru-che,sim-lru&\
             pin=alpha%3D0.8%26n%3D1e6%26c%3D1000%26series%3Dlru-che",
            "Half of these requests repeat one that came a moment ago, so this cache hits 55% where it would \
             otherwise hit 10%. A larger one gains only half as much as it would without bursts.",
        ),
        given(
            "wasted-level",
            "",
            "When a second level is wasted",
            "view=levels&alpha=0.8&n=100000&c=5000&edges=1&c2=5000",
            "A second cache of the same size holds much the same objects as the first, so it hits under 5% of \
             what reaches it. Raise the number of first-level caches, or C₂.",
        ),
    ],
};
