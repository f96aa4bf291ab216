//! What each control means, in words for someone who has just met caches.

use crate::engine::Plan;
use crate::scenario::skew::share_of_top;
use crate::spelling::format;

/// By the control's id, which for most is its key.
const HELP: [(&str, &str); 44] = [
    ("x", "What runs along the bottom of the chart. The other sliders stay where they are."),
    ("pin", "Keeps this curve on the chart, in a paler colour, while you move the sliders. You can pin up to four."),
    (
        "law",
        "Some objects are requested far more often than others. Under Zipf's law, which fits most real traffic, the \
         second most popular gets half as many requests as the first, the third a third, and so on (at α = 1).",
    ),
    (
        "alpha",
        "How much more often popular objects are requested than others. At 0 all are equally popular. Web \
         pages are near 0.8 and video on demand near 1.2 (Fricker, Robert and Roberts). You can also type \
         “the top 1% get 40%”.",
    ),
    ("n", "How many different objects can be requested. Together they are called the catalogue."),
    ("rho", "Each object is requested ρ times as often as the one ranked before it."),
    ("hot", "How many objects are popular. They are all equally so, and the rest are equally rare."),
    ("share", "The share of all requests that goes to the hot objects."),
    (
        "life",
        "How long an object stays popular before a new one takes its place, as with news. Give a number of \
         requests, or a time such as 2h.",
    ),
    ("burst", "The chance that a request is followed by another for the same object soon after."),
    ("gap", "How long after a request its repeat comes, on average."),
    (
        "loop",
        "Some requests go through so many further objects in order, and then start again, as a program's loop or a \
         nightly job does. With ∞ they never come back, which is a scan.",
    ),
    ("loop-share", "The share of all requests that belongs to the loop or the scan."),
    (
        "answer-policy",
        "The rule by which a full cache chooses what to evict (throw out). LRU, for one, evicts the least recently \
         used object. The answer is for this policy, and the other lines stay for comparison.",
    ),
    ("c", "How much the cache holds: a number of objects, a share of the catalogue such as 5%, or bytes such as 2GB."),
    (
        "f",
        "The time to live (TTL): a copy that is this old must be fetched again, and ∞ means never. Give a number of \
         requests, or a time such as 5min. With 1+rank, rarer objects stay fresh for longer.",
    ),
    (
        "idle",
        "An object leaves once it has gone this long without a request. nginx calls this inactive, and \
         Caffeine expireAfterAccess.",
    ),
    (
        "grace",
        "For this long past its TTL a copy is still served, while it is fetched again. HTTP calls this \
         stale-while-revalidate. It hides the wait, and saves the origin nothing.",
    ),
    (
        "versus",
        "The map then shows the difference: a formula's error against an exact one, or one policy's lead over another.",
    ),
    ("ttl-scale", "Every TTL is so many times as long."),
    (
        "now",
        "The size setting of the cache that wrote this log, such as nginx's max_size. With auto it is estimated from \
         the log.",
    ),
    ("min-uses", "An object is stored only on its so-manyth request, as with nginx's proxy_cache_min_uses."),
    (
        "target",
        "Type the hit rate that you want, such as 90%, and the page finds the smallest cache that reaches it. It also \
         takes a number of misses a second, such as 1500/s, or a mean wait, such as 10ms.",
    ),
    (
        "origin-limit",
        "The origin is whatever answers a miss, such as a database. This is how many requests it can serve each \
         second. The nearer it comes to that, the longer each of them queues.",
    ),
    ("hit-time", "How long a request takes if the cache answers it."),
    ("miss-time", "How long a request takes in all if the origin must answer it, and is idle."),
    ("memory-price", "What a GB of the cache costs for a month of 30 days, in any currency."),
    ("miss-price", "What a million fetches from the origin cost, in the same currency."),
    (
        "lost",
        "The share of the cache that is emptied. If one of four nodes that share the objects restarts, it is 25%.",
    ),
    (
        "server",
        "With a server, a size in bytes is its memory setting. Part of that goes to keys and bookkeeping, so \
         it holds fewer objects.",
    ),
    ("key-size", "The length of a typical key. The server stores it beside each value."),
    ("size", "The size of a typical object. With it, the cache's size can be given in bytes."),
    ("rate", "How many requests the cache gets each second. With it, limits can be given as times."),
    ("rank", "Shows the hit rate of single objects. Rank 1 is the most popular."),
    ("q", "The chance that the q-LRU policy stores an object that it has missed."),
    ("requests", "How many requests each simulation measures. If you give a number, it runs at full scale."),
    ("seed", "Simulations use random numbers. The same seed gives the same result."),
    (
        "warm-up",
        "A replay starts with an empty cache, which misses more than a running one. This first part of the \
         trace fills the cache and is not counted.",
    ),
    (
        "edges",
        "How many caches the fleet has, such as one in each pod. Each is of size C, and gets an equal part of \
         the requests.",
    ),
    ("c2", "The size of the shared cache that gets the first level's misses."),
    ("hop", "How long a hit in the second level takes, as a share of the time that a fetch from the origin takes."),
    ("policy", "The last four charts show what one cache with this policy misses."),
    ("slots", "How many objects each cache holds. Books on paging call them frames."),
    ("sequence", "Words or numbers, with spaces or commas between them. A run of letters is a request for each."),
];

pub fn of(id: &str) -> Option<&'static str> {
    HELP.iter().find(|(known, _)| *known == id).map(|(_, text)| *text)
}

/// What the skew means for this catalogue.
pub fn skew(plan: &Plan) -> String {
    if plan.circuit().is_some() && plan.traffic.loop_share == 1.0 {
        return "The loop has all the requests.".into();
    }
    let n = plan.traffic.n;
    let share = format::percent(share_of_top(plan.traffic.alpha, n, n.div_ceil(100)), 2);
    let who = if n >= 100 { "The top 1% of objects get" } else { "The top object gets" };
    format!("{who} {share} of {}requests.", if plan.circuit().is_some() { "the other " } else { "" })
}
