//! Any jumble of lines gets a diagnosis whose figures add up.

use proptest::prelude::*;

use crate::tests::cases;
use crate::tests::logs::explained;

const VERDICTS: [&str; 12] =
    ["HIT", "HIT", "HIT", "HIT", "MISS", "MISS", "MISS", "EXPIRED", "STALE", "REVALIDATED", "BYPASS", "hitmiss"];
const REQUESTS: [(&str, u32); 8] = [
    ("GET", 200),
    ("GET", 200),
    ("GET", 200),
    ("GET", 200),
    ("GET", 304),
    ("HEAD", 404),
    ("POST", 200),
    ("PURGE", 200),
];
const COMMANDS: [&str; 12] = [
    "GET #",
    "GET #",
    "GET #",
    "GET #",
    "SET # v",
    "SETEX # 1 v",
    "GETEX # PX 300",
    "RPUSH # v",
    "EXPIRE # 2",
    "DEL #",
    "PERSIST #",
    "FLUSHDB",
];

/// A line's milliseconds since the one before, its key, and three further choices.
type Draws = Vec<(u64, usize, [usize; 3])>;

fn draws() -> impl Strategy<Value = Draws> {
    let gap = prop_oneof![3 => Just(0u64), 6 => 0..300u64, 1 => 0..20_000u64];
    let choices = [0..1000usize, 0..1000, 0..1000];
    prop::collection::vec((gap, 0..30usize, choices), 1..500)
}

fn lines(draws: Draws, line: impl Fn(String, usize, [usize; 3]) -> String) -> String {
    let mut now = 1_770_000_000_000;
    let timed = |(gap, key, choices)| {
        now += gap;
        line(format!("{}.{:03}", now / 1000, now % 1000), key, choices)
    };
    draws.into_iter().map(timed).collect()
}

fn assert_sound(log: &str, link: &str) {
    let report = explained(log, link);
    // A file whose key is doubted gets no answer.
    let Some(diagnosis) = &report.diagnosis else { return };
    let shares = || diagnosis.parts.iter().map(|part| part.share);
    assert!((shares().sum::<f64>() - 1.0).abs() < 1e-9, "{diagnosis:?}");
    let others = diagnosis.causes.iter().map(|cause| cause.share).chain(diagnosis.unexplained);
    assert!(shares().chain(others).all(|share| (-1e-12..=1.0 + 1e-12).contains(&share)), "{diagnosis:?}");
    assert!(!format!("{diagnosis:?}{:?}", report.sentences()).contains("NaN"));
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn slow_a_web_log(draws in draws(), link in "now=(auto|20kB|1GB)(&server=(nginx|varnish))?(&metric=bytes)?") {
        let line = |time: String, key: usize, [first, second, third]: [usize; 3]| {
            let ((method, status), verdict) = (REQUESTS[first % 8], VERDICTS[second % 12]);
            let (query, bytes) = (["", "?utm_source=a"][third % 2], 100 + key * key * key * 20);
            format!("{time},{method},/page/{key}{query},{status},{bytes},{verdict},edge{},0.{first:03}\n", third % 3)
        };
        let log = "time,method,url,status,bytes,cache_status,node,duration\n".to_string();
        let plain = line("1770000000.000".into(), 0, [0, 4, 0]).repeat(3);
        assert_sound(&(log + &plain + &lines(draws, line)), &link);
    }

    #[test]
    fn slow_a_capture(draws in draws(), link in "now=(auto|2MB)") {
        let line = |time: String, key: usize, [first, second, third]: [usize; 3]| {
            let words = COMMANDS[first % 12].replace('#', &format!("user:{key}")).replace(' ', "\" \"");
            format!("{time}000 [{} 127.0.0.1:{}] \"{words}\"\n", second % 9 / 8, third % 3)
        };
        let plain = [0, 4].map(|command| line("1770000000.000".into(), 0, [command, 0, 0])).concat();
        assert_sound(&(plain + &lines(draws, line)), &link);
    }
}
