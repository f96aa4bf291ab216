//! What "How this is computed" explains beside the series.

use crate::series::Explanation;
use crate::series::sources::{COUPON, FRESHNESS, FRICKER, HASSLINGER, VANICHPUN};

/// A title and its explanation.
pub type Topic = (&'static str, Explanation);

pub const STALENESS: Topic = (
    "Freshness",
    Explanation {
        formulas: "R = ∑ _ { j < L / T } frac { { ( − p g ) } ^ j { ( L − j T ) } ^ j } { j ! } ( 1 + frac { p ( L \
            − j T ) } { j + 1 } ) ; h _ i = 1 − 1 / R \",~~\" L = $L \",~~\" T = $T",
        words: "A copy that goes stale keeps its place in LRU's order, so T does not change. R is the number \
            of requests served per fetch, \
            where g is the miss rate without freshness. This takes the place of the rates above.",
        source: FRESHNESS,
    },
);

pub const WARM_UP: Topic = (
    "Warm-up",
    Explanation {
        formulas: "h ^ * ( r ) = ∑ _ i p _ i ( 1 − { ( 1 − p _ i ) } ^ r ) ; ∑ _ i $s ( 1 − { ( 1 − p _ i ) } ^ r \
            ) = $C ⇒ r = $CT",
        words: "Until the cache is full nothing is evicted, and a request hits if its object has come before. \
            The points are means over many runs.",
        source: HASSLINGER,
    },
);

pub const MISS_STREAM: Topic = (
    "The miss stream",
    Explanation {
        formulas: "p _ i ^ * = frac { p _ i ( 1 − h _ i ) } { ∑ _ j p _ j ( 1 − h _ j ) } ; p ^ * ≺ p ⇔ ∑ _ { i ≤ \
            k } p _ { [ i ] } ^ * ≤ ∑ _ { i ≤ k } p _ { [ i ] } \"~~for~every~\" k ≤ $N",
        words: "Sort the objects by their share of the misses, and by their share of the requests. The misses \
            are flatter if, for every k, the top k have no larger a share of them. That depends on tiny miss \
            probabilities, which Che's formula gets wrong.",
        source: VANICHPUN,
    },
);

pub const SECOND_LEVEL: Topic = (
    "The second level",
    Explanation {
        formulas: "w = frac { λ max ( 0 , T _ 2 / k − T _ 1 ) } { 1 − λ T _ 1 } \",~~\" u = ( 1 − λ min ( T _ 2 / \
            k , T _ 1 ) ) e ^ { − w } ; ∑ _ i $s ( 1 − u ^ k ) = C _ 2 \",~~\" h _ 2 = 1 − e ^ { − w } u ^ { \
            k − 1 } ; λ = p ( 1 − h _ 1 ) \",~~\" k = $k \",~~\" T _ 1 = $T",
        words: "This is Che's formula for the first level's misses. It allows for the fact that a cache cannot miss an \
            object twice within its own time. u is the chance that one cache has not missed it lately. With many \
            caches the correction fades.",
        source: FRICKER,
    },
);

pub const FLEET: Topic = (
    "The three layouts",
    Explanation {
        formulas: "\"separate:~\" h ( C , F / k ) ; \"by~hash:~\" h ( k C , F ) \",~~\" k = $k",
        words: "Here h is Che's hit rate for one cache, with F in the whole fleet's requests. A separate cache sees a \
            k-th of the requests, so each copy serves fewer before it expires. Behind a second level a copy keeps the \
            deadline of the origin's fetch, so the origin is asked at most once a TTL while that level holds it.",
        source: "",
    },
);

pub const RESTART: Topic = (
    "A restart",
    Explanation {
        formulas: "m ( t ) = ( 1 − s ) m + s ∑ _ i p _ i e ^ { − p _ i min ( t , T ) } \",~~\" T = $T",
        words: "This is the miss rate t requests after a share s of a hashed fleet is emptied, where m is the usual \
            one. It holds until the first copies expire. From then on each object's fetches are followed step by step.",
        source: "",
    },
);

pub const ORIGIN: Topic = (
    "Load, latency and cost",
    Explanation {
        formulas: "\"load\" = R φ ; \"latency\" = h t _ \"hit\" + ( 1 − h ) frac { t _ \"miss\" } { 1 − R φ / M }",
        words: "Of R requests a second, the share φ cause a fetch. The origin is taken as one queue with the limit M, \
            and one with many workers slows down later than that. A month has 30 days, and costs the memory plus the \
            fetches.",
        source: "",
    },
);

pub const DISTINCT: Topic = (
    "Distinct objects",
    Explanation {
        formulas: "m ( t ) = ∑ _ i ( 1 − e ^ { − p _ i t } ) \",~~\" { σ ( t ) } ^ 2 = m ( 2 t ) − m ( t ) ; T = \
            $T \",~~\" σ ( T ) = $sigma",
        words: "Each object has been requested by time t or not, independently of the others, so their number \
            is nearly Gaussian.",
        source: FRICKER,
    },
);

pub const WAITING: Topic = (
    "The waiting time",
    Explanation {
        formulas: "E [ T _ m ] = ∫ _ 0 ^ ∞ P ( X ( t ) < m ) d t \",~~\" m = $C",
        words: "This is the number of requests until m different objects have been seen. Its mean and standard \
            deviation are exact at any size. Its whole distribution is exact for small caches.",
        source: COUPON,
    },
);

pub const RUNNING: Topic = (
    "The running hit rate",
    Explanation {
        formulas: "h ( r ) = frac \"hits\" r \",~~\" r = $step",
        words: "The caches run the code that the simulations use. The early misses weigh less and less, so the \
            rate nears the steady state.",
        source: HASSLINGER,
    },
);

pub const LOCALITY: Topic = (
    "Locality",
    Explanation {
        formulas: "D _ 0 ( t ) = ∑ _ i 1 − e ^ { − p _ i u } \",~~\" u = ( 1 − β ) t + β g ( 1 − e ^ { − t / g \
            } ) ; D ( t ) = D _ 0 ( s ) ( 1 − frac s L ) + frac { 2 ∫ _ 0 ^ s D _ 0 + ( t − s ) D _ 0 ( s ) } \
            L \",~~\" s = min ( t , L ) ; D ( T ) = $C ⇒ T = $stay \",~~\" h = 1 − D ′ ( T )",
        words: "D(t) is the number of distinct objects among t requests. A request is repeated with chance β after a \
            mean delay g, and each object is replaced after L requests. This takes the place of Che's sum above.",
        source: "",
    },
);

pub const LOOP: Topic = (
    "Loops and scans",
    Explanation {
        formulas: "\"LRU:~\" ∑ _ i ( 1 − e ^ { − q _ i T } ) + min ( s T , L ) = $C ; \"Random:~\" ∑ _ i frac \
            { q _ i T } { 1 + q _ i T } + s T ( 1 − e ^ { − g / T } ) = $C ; q _ i = ( 1 − s ) p _ i \",~~\" g = L / s",
        words: "A share s of the requests goes round L objects, so each returns after g requests. LRU hits the loop \
            if g is at most T, and else never. Random hits it with the chance e^(−g/T). These take the place of \
            the sums above.",
        source: "",
    },
);

pub const IDLE: Topic = (
    "Idle timeout",
    Explanation {
        formulas: "min ( T , I ) = $stay",
        words: "An object leaves at the earlier of its eviction and the timeout I, so that time takes the \
            place of T above.",
        source: "",
    },
);

pub const GRACE: Topic = (
    "Grace",
    Explanation {
        formulas: "1 − h _ i = frac { e ^ { − p G } W ( L ) + g ( R − W ) ( L − T + G ) } { R ( L ) }",
        words: "A request within the grace G is served the stale copy, and fetches a new one. The fetches stay the \
            same, one in R requests. W is the sum for R without its last factor. From G = T on, F no longer matters.",
        source: "",
    },
);

pub const REASONS: Topic = (
    "Why it misses",
    Explanation {
        formulas: "\"evicted\" = h ( ∞ ) − h ( C )",
        words: "The same cache is given unlimited room, and each of its misses gets the first reason that applies: \
            never stored, first request, invalidated, expired. What it gains over the real cache was evicted. The \
                limit is memory if that is more than the real cache would gain if nothing expired. Each \
                lever's gain is measured by making the change.",
        source: "",
    },
);

pub const LEARNING: Topic = (
    "Learning your cache",
    Explanation {
        formulas: "\"TTL\" = \"the age that best parts hits from misses\"",
        words: "Keys of one shape form a group, whose hits show how long a copy lasts. A miss well within that time \
            needs a cause, such as variants, nodes or a flush, and a cause costs what a replay gains without it. Each \
            group's TTL, the grace and the size are those that contradict the fewest of the verdicts. The log is \
            then replayed under those rules, with what each object costs its server, and compared with the replay.",
        source: "",
    },
);
