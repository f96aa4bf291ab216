//! What each program calls its counters, one program a row.

use crate::server::Server;

/// A counter is `a|b` for the first of these that the text has, and `a+b` for the sum of those that it has. `*` in a
/// name matches anything, `name#2` is the second number on its line, and `name/keys` the number after `keys=`.
pub struct Program {
    pub label: &'static str,
    pub server: Option<Server>,
    /// A name that only its reports have.
    pub mark: &'static str,
    pub hits: &'static str,
    pub misses: &'static str,
    /// Requests that went past the cache, and so are neither hits nor misses.
    pub passed: &'static str,
    pub evicted: &'static str,
    pub expired: &'static str,
    /// Stores that it refused for lack of memory.
    pub refused: &'static str,
    pub objects: &'static str,
    /// The keys that have a TTL.
    pub expiring: &'static str,
    pub used: &'static str,
    pub peak: &'static str,
    pub limit: &'static str,
    /// The part of the limit that holds no cached data.
    pub reserved: &'static str,
    /// What the server uses before it holds anything.
    pub at_rest: &'static str,
    pub seconds: &'static str,
    /// It counts as full from this share of its limit.
    pub full: f64,
    /// The share of the objects that it counts which have not expired, at most.
    pub fresh_share: f64,
    /// Whether it leaves out the counters that are 0.
    pub omits_zero: bool,
    /// What its counters cannot tell.
    pub caution: &'static str,
}

const BLANK: Program = Program {
    label: "",
    server: None,
    mark: "",
    hits: "",
    misses: "",
    passed: "",
    evicted: "",
    expired: "",
    refused: "",
    objects: "",
    expiring: "",
    used: "",
    peak: "",
    limit: "",
    reserved: "",
    at_rest: "",
    seconds: "",
    full: 0.8,
    fresh_share: 1.0,
    omits_zero: false,
    caution: "",
};

const REDIS: Program = Program {
    label: "Redis",
    server: Some(Server::Redis),
    mark: "keyspace_hits|redis_version|used_memory",
    hits: "keyspace_hits",
    misses: "keyspace_misses",
    evicted: "evicted_keys",
    expired: "expired_keys",
    refused: "errorstat_OOM/count",
    objects: "db*/keys",
    expiring: "db*/expires",
    used: "used_memory",
    peak: "used_memory_peak",
    limit: "maxmemory",
    reserved: "maxmemory_reservation+maxfragmentationmemory_reservation",
    at_rest: "used_memory_startup",
    seconds: "uptime_in_seconds",
    fresh_share: 0.8,
    ..BLANK
};

/// The first whose mark the text has is taken.
pub static PROGRAMS: [Program; 7] = [
    Program { label: "Valkey", server: Some(Server::Valkey), mark: "valkey_version", ..REDIS },
    REDIS,
    Program {
        label: "memcached",
        server: Some(Server::Memcached),
        mark: "get_hits",
        hits: "get_hits",
        misses: "get_misses",
        evicted: "evictions",
        expired: "reclaimed+get_expired+crawler_reclaimed",
        refused: "store_no_memory",
        objects: "curr_items",
        used: "bytes",
        limit: "limit_maxbytes",
        seconds: "uptime",
        // Its count of bytes leaves out what its slabs waste.
        full: 0.4,
        ..BLANK
    },
    Program {
        label: "Varnish",
        server: Some(Server::Varnish),
        mark: "MAIN.cache_hit",
        hits: "MAIN.cache_hit",
        misses: "MAIN.cache_miss",
        passed: "MAIN.s_pass+MAIN.s_pipe",
        evicted: "MAIN.n_lru_nuked",
        expired: "MAIN.n_expired",
        objects: "MAIN.n_object",
        used: "SM*.g_bytes",
        limit: "SM*.g_bytes+SM*.g_space",
        seconds: "MAIN.uptime",
        ..BLANK
    },
    Program {
        label: "ZFS",
        mark: "mru_ghost_hits",
        hits: "hits",
        misses: "misses",
        evicted: "deleted",
        objects: "hash_elements",
        used: "size",
        // The present target, which is below c_max while other programs need the memory.
        limit: "c|c_max",
        caution: "ZFS counts prefetches and metadata among its lookups, and its policy is ARC, so the curve is rough.",
        ..BLANK
    },
    Program {
        label: "ccache",
        mark: "Cacheable calls|Cache size (*)|cache hit (direct)",
        hits: "Hits|cache hit (direct)+cache hit (preprocessed)",
        misses: "Misses|cache miss",
        evicted: "Cleanups|cleanups performed",
        objects: "Files|files in cache",
        used: "Cache size (*)|cache size",
        limit: "Cache size (*)#2|max cache size",
        omits_zero: true,
        caution: "A source that has changed misses at any size, and the counters cannot tell those misses apart.",
        ..BLANK
    },
    Program {
        label: "Unbound",
        mark: "total.num.cachehits",
        hits: "total.num.cachehits",
        misses: "total.num.cachemiss",
        objects: "msg.cache.count",
        used: "mem.cache.message",
        seconds: "time.elapsed",
        caution: "Its memory and its number of answers are there only with extended-statistics.",
        ..BLANK
    },
];
