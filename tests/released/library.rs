//! A program that uses every public item, and links with every key.

use hitcurve::{Error, Scenario, Size, Table};

/// Between them these have every key of version 1, but for `now` and `min-uses`. Those need a file, so their link is
/// among the commands.
const LINKS: [&str; 9] = [
    "v=1&view=objects&alpha=0.8&shares=bytes&n=5000&size=10kB&c=64MiB&f=5min&rate=200&rank=1,10&metric=bytes\
     &series=lru-che,sim-arc&hide=lru-che@10&x=f&scale=linear&y=miss&yscale=log&zoom=1,500&points=50&target=0.9\
     &errors=off&pin=v%3D1%26rho%3D0.5%26n%3D100%26c%3D5%2525&requests=5000&seed=18446744073709551615&q=0.5\
     &policy=climb&edges=2&c2=1GB&hop=0.5&pair=arc,leh&slots=3&sequence=ABA&step=2&mode=present&example=ttl",
    "v=1&rho=0.25&n=10&c=50%25&x=alpha&mode=embed",
    "v=1&hot=2&share=0.5&n=10&c=1&f=1+2%2Arank",
    "v=1&classes=a%253Ab:1:zipf:0.8:1M:1kB;c:2:geometric:0.5:10:3B:50&c=0",
    "v=1&alpha=1&n=10000000&size=100B&c=8MiB&rate=50&x=life&seen=8MiB:0.6,16MiB:0.7&server=redis&key-size=12B\
     &idle=1h&life=1d&burst=0.2&gap=1min",
    "v=1&alpha=1&n=100&c=10&series=clock-che,s3fifo-che,slru-che,sim-slru,sim-lirs,sim-wtinylfu,sim-redis-lru,\
     sim-redis-lfu,sim-memcached&x=burst&server=memcached&idle=500&life=1000&gap=7",
    "v=1&view=map&alpha=0.9&n=1000&c=10&f=50&series=sieve-che&x=alpha&ttl-scale=4&grace=inf&x2=n&versus=lru-exact\
     &guess=on",
    "v=1&view=misses&alpha=1&n=1000000&size=1kB&c=8MiB&f=1min&rate=50&series=yours&x=grace&seen=8MiB:0.6@30s\
     &assume=n,ttl&reserved=1MB&grace=10s",
    "v=1&alpha=1&n=100&size=1kB&c=8MiB&server=valkey&grace=0",
];

const DEFAULTS: &str = "view=curve alpha=1 shares=requests n=1000000 c=1000 f=inf metric=requests x=c y=hit \
    yscale=linear points=49 errors=on seed=1 q=0.1 policy=lru edges=4 hop=0.3 pair=lru,fifo slots=4 step=0 mode=normal \
    key-size=32B idle=inf life=inf burst=0 gap=100 warm-up=0 reserved=0B ttl-scale=1 guess=off";

const EXAMPLES: &str = "cdn-edge ttl wasted-level policies fricker-1 fricker-2a fricker-2b fricker-2c fricker-3a \
    fricker-3b fricker-3c fricker-4 fricker-5a fricker-5b fricker-5c fricker-table-1 fricker-6 hasslinger-1 \
    hasslinger-2 hasslinger-3 hasslinger-3-ct hasslinger-table-1 hasslinger-4 coupon-1-2 coupon-3 coupon-4 coupon-5 \
    coupon-6a coupon-6b freshness-1-2-5 freshness-3 freshness-4 freshness-6 freshness-7 freshness-8 freshness-9a \
    freshness-9b vanichpun-table-1 vanichpun-table-1-climb vanichpun-a vanichpun-b vanichpun-c \
    first-cache small-cache skew why-lru stale double-it redis nginx bursts belady-anomaly scan grace \
    freshness-theorem-6 vanichpun-theorem-6";

#[test]
fn version_1_links_open_whole() {
    for link in LINKS {
        assert_eq!(Scenario::from_link(&format!("https://example.org/app/#{link}")).unwrap().to_link(), link);
    }
    let bare = Scenario::from_link("v=1").unwrap();
    for (key, value) in DEFAULTS.split(' ').filter_map(|pair| pair.split_once('=')) {
        assert_eq!(bare.get(key).as_deref(), Some(value), "{key}");
    }
    for id in EXAMPLES.split(' ') {
        assert_eq!(Scenario::from_link(&format!("v=1&example={id}")).unwrap().get("example").as_deref(), Some(id));
    }
    assert_eq!(Scenario::from_link("example=nope").unwrap_err().key(), Some("example"));
}

fn is_plain_data<T: Clone + std::fmt::Debug + PartialEq + Send + Sync + Unpin + 'static>(_: &T) {}

#[test]
fn every_public_item_works() -> Result<(), Box<dyn std::error::Error>> {
    let mut scenario = Scenario::default();
    scenario.set("alpha", "0")?;
    scenario.set("n", "100")?;
    scenario.set("series", "static")?;
    assert_eq!(Scenario::from_link(&scenario.to_link())?, scenario);
    assert_eq!((scenario.get("n").as_deref(), scenario.get("rho")), (Some("100"), None));

    let table: Table = scenario.curve(&[25])?;
    let columns: &Vec<String> = &table.columns;
    let rows: &Vec<Vec<Option<f64>>> = &table.rows;
    let notes: &Vec<String> = &table.notes;
    assert_eq!((columns.len(), rows[0][1], notes.len()), (2, Some(0.25), 0));
    assert_eq!(table.to_csv(), "c,static\n25,0.25\n");
    assert!(Table::default().rows.is_empty());

    let size: Size = scenario.size("static", 0.5)?;
    let copy = size;
    assert_eq!((size, copy), (Size::Reached(50), Size::Reached(50)));
    scenario.set("f", "101")?;
    assert!(matches!(scenario.size("lru-che", 0.6)?, Size::Unreachable { cap, .. } if (cap - 0.5).abs() < 1e-12));

    let error: Error = scenario.set("alpha", "6").unwrap_err();
    assert_eq!(error.key(), Some("alpha"));
    assert_eq!(error.to_string(), format!("alpha: {}", error.message()));
    assert!(scenario.set("example", "nope").is_err() && scenario.get("example").is_none());

    is_plain_data(&scenario);
    is_plain_data(&table);
    is_plain_data(&size);
    is_plain_data(&error);
    Ok(())
}
