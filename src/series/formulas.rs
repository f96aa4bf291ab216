//! The one table of formulas.

use super::entry::Method::Quick;
use super::entry::{APPROXIMATION, Cost, EXACT, Entry, Explanation, OnTrace, slow};
use super::holds::{Holds, Sizes, WithLoop};
use super::policies::Policy;
use super::sources::{COUPON, FLAJOLET, FRESHNESS, FRICKER, HASSLINGER, MARTINA, S3FIFO, VANICHPUN};
use crate::model::che::Clock::{Che, Fagin};
use crate::model::size_corrections::{self as sized, Correction};
use crate::model::{self, oversize};
use crate::report::Stroke;

const OVERSIZE: Explanation = Explanation {
    formulas: "∑ _ { s _ i ≤ $C } s _ i h _ i = $C ; h $H",
    words: "Objects larger than the cache bypass it, so they take no room in the sum and never hit.",
    source: HASSLINGER,
};

const UNUSED: Explanation = Explanation {
    formulas: "∑ _ { s _ i ≤ C } s _ i h _ i = $C − frac { E [ s ^ 2 ] } { 2 E [ s ] } + frac 1 2 ; h $H",
    words: "Whole objects seldom fill the cache to the last byte. The mean gap, from the sizes s of the objects \
        that miss, is taken off its size.",
    source: HASSLINGER,
};

pub static FORMULAS: &[Entry] = &[
    Entry {
        name: "lru-che",
        label: "LRU, Che",
        short: "Che",
        about: "This is a quick formula, named after its inventor, Hao Che. It takes every object to stay equally long \
            after its last request.",
        stroke: Stroke::Solid,
        explanation: Explanation {
            formulas: "∑ _ i $s ( 1 − e ^ { − p _ i T } ) = $C ⇒ T = $T ; h = ∑ _ i p _ i ( 1 − e ^ { − p _ i T } ) $H",
            words: "An object is in the cache if it was requested within the last T requests. T is chosen so \
                that, on average, that many objects fill the cache.",
            source: FRICKER,
        },
        policy: Policy::Lru,
        method: Quick(model::che::che),
        holds: Holds { looping: WithLoop::Alone, ..Holds::WITH_LOCALITY },
        with_oversize: Some("lru-che-oversize"),
        is_usual: true,
        ..APPROXIMATION
    },
    Entry {
        name: "lru-ct",
        label: "LRU, CT",
        short: "CT",
        about: "An older formula for LRU, by Ronald Fagin, that gives almost the same. CT stands for characteristic \
            time, which is how long an object stays.",
        stroke: Stroke::Dashed,
        explanation: Explanation {
            formulas: "∑ _ i $s ( 1 − { ( 1 − p _ i ) } ^ T ) = $C ⇒ T = $CT ; h = ∑ _ i p _ i ( 1 − { ( 1 − p _ i \
                ) } ^ T ) $H",
            words: "The same idea with requests counted one by one. T is then also how long an empty cache \
                takes to fill.",
            source: HASSLINGER,
        },
        policy: Policy::Lru,
        method: Quick(model::che::ct),
        holds: Holds::WITH_IDLE,
        with_oversize: Some("lru-ct-oversize"),
        ..APPROXIMATION
    },
    Entry {
        name: "lru-exact",
        label: "LRU, exact",
        about: "LRU's true hit rate, with no approximation.",
        explanation: Explanation {
            formulas: "1 − h _ i = ∫ _ 0 ^ ∞ p _ i e ^ { − p _ i t } P ( X _ { − i } ( t ) ≥ $C ) d t ; h = ∑ _ i \
                p _ i h _ i $H",
            words: "An object misses if C others were requested since it last was. Their number X is a sum of \
                independent trials, whose law a short Fourier sum gives exactly. On a trace it is counted \
                instead, for all sizes in one pass. With freshness an object's fetches are a renewal process, whose \
                gaps follow from the same law, counted in whole requests.",
            source: FLAJOLET,
        },
        policy: Policy::Lru,
        method: slow(model::lru_exact::solve),
        holds: Holds { sizes: Sizes::SmallCatalogue, grace: true, ..Holds::INDEPENDENT },
        limit: model::lru_stale::refusal,
        on_trace: OnTrace::EverySize,
        ..EXACT
    },
    Entry {
        name: "lru-coupon",
        label: "LRU, coupon",
        short: "Coupon",
        about: "A formula based on how long it takes to see C different objects.",
        stroke: Stroke::Dotted,
        explanation: Explanation {
            formulas: "t = E [ T _ { $C + 1 } ] − 1 ; h = ∑ _ i p _ i min ( 1 − { ( 1 − p _ i ) } ^ { t − 1 } , \
                frac { L p _ i } { 1 + L p _ i } ) $H",
            words: "An object stays as long as a coupon collector needs to find C others. With freshness the \
                paper takes the smaller of that rate and the bound, which can be several points too high.",
            source: COUPON,
        },
        policy: Policy::Lru,
        method: slow(model::coupon::solve),
        holds: Holds::ONE_SIZE,
        ..APPROXIMATION
    },
    Entry {
        name: "lru-che-per-object",
        label: "LRU, Che per object",
        short: "Che per object",
        about: "Che's formula with a separate time for each object.",
        stroke: Stroke::DashDot,
        explanation: Explanation {
            formulas: "∑ _ { j ≠ i } ( 1 − e ^ { − p _ j T _ i } ) = $C ; h = ∑ _ i p _ i ( 1 − e ^ { − p _ i T _ \
                i } ) $H",
            words: "Che's formula with a time for each object, from which its own requests are left out.",
            source: FRICKER,
        },
        policy: Policy::Lru,
        method: slow(model::per_object::solve),
        holds: Holds::NEVER_STALE,
        ..APPROXIMATION
    },
    Entry {
        name: "lru-gaussian",
        label: "LRU, Gaussian",
        short: "Gaussian",
        about: "A formula that takes the number of different objects requested to follow a bell curve.",
        stroke: Stroke::Long,
        explanation: Explanation {
            formulas: "1 − h _ i = ∫ _ 0 ^ ∞ Φ ( frac { m ( t ) − $C } { σ ( t ) } ) p _ i e ^ { − p _ i t } d t ; \
                h $H",
            words: "The exact integral, with a Gaussian in place of the number of distinct objects.",
            source: FRICKER,
        },
        policy: Policy::Lru,
        method: slow(model::gaussian::solve),
        holds: Holds::PLAIN,
        ..APPROXIMATION
    },
    Entry {
        name: "lru-asymptotic",
        label: "LRU, asymptotic",
        short: "Asymptotic",
        about: "The value that Che's formula tends to in a very large Zipf catalogue.",
        stroke: Stroke::Sparse,
        explanation: Explanation {
            formulas: "ψ ( β ) = 1 − ∫ _ 0 ^ 1 e ^ { − β / x ^ α } d x = frac $C $N ; T = β N ^ α ∑ _ i i ^ { − α \
                } \"~~~\" h $H",
            words: "Che's time in the limit of a large Zipf catalogue with a fixed share of it cached.",
            source: FRICKER,
        },
        policy: Policy::Lru,
        method: slow(model::asymptotic::solve),
        holds: Holds::NEVER_STALE,
        ..APPROXIMATION
    },
    Entry {
        name: "lru-che-oversize",
        label: "Che, without oversize objects",
        short: "Che, without oversize objects",
        about: "Che's formula without the objects that are larger than the cache.",
        stroke: Stroke::Short,
        explanation: OVERSIZE,
        policy: Policy::Lru,
        method: Quick(|p, h| sized::solve(p, h, Che, Correction::Oversize)),
        holds: Holds { looping: WithLoop::Alone, ..Holds::WITH_LOCALITY },
        corrects_for_sizes: true,
        ..APPROXIMATION
    },
    Entry {
        name: "lru-che-unused",
        label: "Che, less unused space",
        short: "Che, less unused space",
        about: "The same, and it allows for the space that is left unused.",
        stroke: Stroke::DashDotDot,
        explanation: UNUSED,
        policy: Policy::Lru,
        method: Quick(|p, h| sized::solve(p, h, Che, Correction::UnusedSpace)),
        corrects_for_sizes: true,
        ..APPROXIMATION
    },
    Entry {
        name: "lru-ct-oversize",
        label: "CT, without oversize objects",
        short: "CT, without oversize objects",
        about: "The CT formula without the objects that are larger than the cache.",
        stroke: Stroke::Pairs,
        explanation: OVERSIZE,
        policy: Policy::Lru,
        method: Quick(|p, h| sized::solve(p, h, Fagin, Correction::Oversize)),
        holds: Holds::WITH_IDLE,
        corrects_for_sizes: true,
        ..APPROXIMATION
    },
    Entry {
        name: "lru-ct-unused",
        label: "CT, less unused space",
        short: "CT, less unused space",
        about: "The same for CT, and it allows for the space that is left unused.",
        stroke: Stroke::LongShort,
        explanation: UNUSED,
        policy: Policy::Lru,
        method: Quick(|p, h| sized::solve(p, h, Fagin, Correction::UnusedSpace)),
        corrects_for_sizes: true,
        ..APPROXIMATION
    },
    Entry {
        name: "random-che",
        label: "Random",
        short: "Che",
        about: "This is a quick formula for it. It holds for FIFO too, unless copies expire or requests loop.",
        stroke: Stroke::Long,
        explanation: Explanation {
            formulas: "∑ _ i $s frac { p _ i T } { 1 − p _ i + p _ i T } = $C ⇒ T = $RT ; h = ∑ _ i p _ i frac { p \
                _ i T } { 1 − p _ i + p _ i T } $H",
            words: "A copy lasts about T requests for other objects however often it hits, then waits for its \
                next request to return.",
            source: FRICKER,
        },
        policy: Policy::Random,
        method: Quick(|p, h| oversize::solve(model::random::che, p, h)),
        holds: Holds { looping: WithLoop::Alone, ..Holds::INDEPENDENT },
        fewest_objects: 10,
        is_usual: true,
        ..APPROXIMATION
    },
    Entry {
        name: "random-exact",
        label: "Random, exact",
        about: "The true hit rate of Random, which is also FIFO's.",
        explanation: Explanation {
            formulas: "h = 1 − ( $C + 1 ) frac { E _ { C + 1 } ( p ) } { E _ C ( p ) } $H",
            words: "A set of objects is cached with a probability proportional to the product of their \
                popularities, for FIFO too. E is the sum of those products.",
            source: VANICHPUN,
        },
        policy: Policy::Random,
        method: slow(model::random::exact),
        also: Some(Policy::Fifo),
        ..EXACT
    },
    Entry {
        name: "qlru-che",
        label: "q-LRU, Che",
        short: "Che",
        about: "A formula in the manner of Che's.",
        stroke: Stroke::DashDot,
        explanation: Explanation {
            formulas: "h _ i = frac { $q a _ i } { 1 − a _ i + $q a _ i } \",~~\" a _ i = 1 − e ^ { − p _ i T } ; h $H",
            words: "An object is held if it was requested within T and was then held already, or was admitted.",
            source: MARTINA,
        },
        policy: Policy::QLru,
        method: Quick(|p, h| oversize::solve(model::qlru::solve, p, h)),
        fewest_objects: 20,
        holds: Holds::NEVER_STALE,
        is_usual: true,
        ..APPROXIMATION
    },
    Entry {
        name: "2lru-che",
        label: "2-LRU, Che",
        short: "Che",
        about: "A formula with one time for the list of names and one for the cache.",
        stroke: Stroke::Dashed,
        explanation: Explanation {
            formulas: "h _ i = frac { a _ 1 a _ 2 } { 1 + a _ 1 − a _ 2 } \",~~\" a _ k = 1 − e ^ { − p _ i T _ k \
                } \",~~\" T _ 1 = $T ; h $H",
            words: "The filter is an LRU list of names with its own time. The cache's time is then chosen to \
                fill the cache.",
            source: MARTINA,
        },
        policy: Policy::TwoLru,
        method: Quick(|p, h| oversize::solve(model::two_lru::solve, p, h)),
        fewest_objects: 20,
        holds: Holds::NEVER_STALE,
        is_usual: true,
        ..APPROXIMATION
    },
    Entry {
        name: "climb-exact",
        label: "CLIMB, exact",
        about: "The true hit rate, for caches of up to 12 objects.",
        explanation: Explanation {
            formulas: "P ( i _ 1 , … , i _ C ) ∝ ∏ _ k { p ( i _ k ) } ^ { $C − k + 1 } ; h $H",
            words: "The higher its place, the more an object's popularity counts. All lists are summed, one \
                object at a time.",
            source: VANICHPUN,
        },
        policy: Policy::Climb,
        method: slow(model::climb::solve),
        ..EXACT
    },
    Entry {
        name: "static",
        label: "Best static",
        short: "Best static",
        about: "A cache that knows the most popular objects, and holds just those. The policies LP and LFU end up so.",
        stroke: Stroke::Dotted,
        explanation: Explanation {
            formulas: "h = ∑ _ { i ≤ $C } p _ i $H",
            words: "No policy that ignores the future beats keeping the most popular objects while copies stay \
                fresh. With sizes it is a knapsack; with freshness each object kept reaches its bound.",
            source: FRESHNESS,
        },
        policy: Policy::Lp,
        method: Quick(model::static_best::solve),
        also: Some(Policy::Lfu),
        cost: Cost::Search,
        is_bound: model::static_best::is_bound,
        holds: Holds::INDEPENDENT,
        ..EXACT
    },
    Entry {
        name: "a0-exact",
        label: "A0, exact",
        about: "The true hit rate: all slots but one keep their object for good.",
        explanation: Explanation {
            formulas: "h = ∑ _ { i < $C } p _ i + frac { ∑ _ { i ≥ C } p _ i ^ 2 } { ∑ _ { i ≥ C } p _ i } $H",
            words: "The most popular objects stay for good. The last slot holds whichever of the others came last.",
            source: VANICHPUN,
        },
        policy: Policy::A0,
        method: slow(model::a0::solve),
        ..EXACT
    },
    Entry {
        name: "fresh-bound",
        label: "Freshness bound",
        short: "Freshness bound",
        about: "A cache of unlimited size, which misses only when a copy has expired.",
        stroke: Stroke::Dashed,
        explanation: Explanation {
            formulas: "h = ∑ _ i p _ i frac { L p _ i } { 1 + L p _ i } $H \",~~\" L = F − 1 = $L",
            words: "Even a cache that never evicts must fetch again after L requests, in which a copy serves Lp hits.",
            source: FRESHNESS,
        },
        policy: Policy::Any,
        method: Quick(model::fresh_bound::solve),
        holds: Holds::WITH_IDLE,
        ignores_capacity: true,
        ..EXACT
    },
    Entry {
        name: "clock-che",
        label: "CLOCK, Che",
        short: "Che",
        about: "A formula based on the time that the clock's hand takes to come round.",
        explanation: Explanation {
            formulas: "h _ i = frac { y _ i } { 1 + y _ i } \",~~\" y _ i = p _ i T e ^ { p _ i T } ; ∑ _ i $s \
                h _ i = $C ; h $H",
            words: "The hand takes T requests to come round. An object that was requested meanwhile gets \
                another round.",
            source: "",
        },
        stroke: Stroke::DashDot,
        policy: Policy::Clock,
        method: Quick(|p, h| oversize::solve(model::clock::solve, p, h)),
        fewest_objects: 20,
        holds: Holds::NEVER_STALE,
        is_usual: true,
        ..APPROXIMATION
    },
    Entry {
        name: "sieve-che",
        label: "SIEVE, long run",
        short: "Long run",
        about: "A formula for the state that SIEVE tends to, over many rounds of its hand.",
        explanation: Explanation {
            formulas: "∑ _ i ( z _ i + y _ i ) = $C − 1 \",~~\" ∑ _ i y _ i = d ; h = ∑ _ i p _ i z _ i + ( 1 + 1 / d \
                − 1 / H ) ∑ _ i p _ i y _ i + κ d / H $H",
            words: "In each round the hand evicts d old objects, and as many new ones are promoted. An object outlasts \
                the hand's crossing with chance z, and is promoted with chance y. A round takes H/κ requests. The \
                formula is up to 1 point above long simulations, and a real cache nears it only slowly.",
            source: "",
        },
        stroke: Stroke::Solid,
        policy: Policy::Sieve,
        method: Quick(model::sieve::solve),
        holds: Holds::PLAIN,
        limit: model::sieve::refusal,
        is_usual: true,
        ..APPROXIMATION
    },
    Entry {
        name: "s3fifo-che",
        label: "S3-FIFO, Che",
        short: "Che",
        about: "A formula with one time for each of the three queues.",
        explanation: Explanation {
            formulas: "h _ i = frac { p _ i T _ s + ( u + v ) p _ i T _ m R } { 1 + v + p _ i T _ s + ( u + v \
                ) p _ i T _ m R } ; ∑ _ i $s h _ i = $C ; h $H",
            words: "An object enters the main queue from the small one with chance u, or from the ghost queue with \
                chance v, and stays there for R rounds. Each queue has a time of its own, at which it is just full.",
            source: S3FIFO,
        },
        stroke: Stroke::Solid,
        policy: Policy::S3Fifo,
        method: Quick(model::s3fifo::solve),
        fewest_objects: 50,
        holds: Holds::NEVER_STALE,
        is_usual: true,
        ..APPROXIMATION
    },
    Entry {
        name: "slru-che",
        label: "SLRU, Che",
        short: "Che",
        about: "A formula with one time for each of the two segments.",
        explanation: Explanation {
            formulas: "h _ i = frac { a + a b } { 1 + a b } \",~~\" a = 1 − e ^ { − p _ i T _ 1 } \",~~\" b = \
                e ^ { p _ i T _ 2 } − 1 ; ∑ _ i $s h _ i = $C ; h $H",
            words: "A second request within T₁ moves an object from probation to the protected segment. It \
                stays there until it has gone T₂ without a request.",
            source: "",
        },
        stroke: Stroke::Long,
        policy: Policy::Slru,
        method: Quick(|p, h| oversize::solve(model::slru::solve, p, h)),
        fewest_objects: 50,
        holds: Holds::NEVER_STALE,
        is_usual: true,
        ..APPROXIMATION
    },
];
