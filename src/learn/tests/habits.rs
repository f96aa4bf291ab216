//! A server's less common habits, learned from the log of a cache with ample room that has one of them.

use crate::tests::assert_close;
use crate::tests::proxy::{PLAIN, Proxy};

#[test]
fn storing_on_a_later_request_is_learned() {
    let proxy = Proxy { min_uses: 3, ttl: |_| 600, ..PLAIN };
    let report = proxy.learned();
    assert!(report.details.concat().contains("It stores an object after 3 requests."), "{:?}", report.details);
    proxy.assert_gain(&report, ("min-uses", "1"), Proxy { min_uses: 1, ..proxy });
}

#[test]
fn an_idle_timeout_is_learned() {
    let proxy = Proxy { idle: 120, ttl: |_| 600, ..PLAIN };
    let report = proxy.learned();
    assert!(report.details.concat().contains("It drops what is idle for 2 min"), "{:?}", report.details);
    proxy.assert_gain(&report, ("idle", "8min"), Proxy { idle: 480, ..proxy });
}

#[test]
fn slow_a_less_usual_idle_timeout_does_not_pass_for_a_full_cache() {
    for (idle, min_uses, length) in
        [(30, 1, "30 s"), (90, 1, "90 s"), (240, 1, "4 min"), (300, 2, "5 min"), (1500, 1, "25 min")]
    {
        let report = Proxy { idle, min_uses, ttl: |_| 86_400, ..PLAIN }.learned();
        let sentences = report.sentences().concat();
        let (is_found, is_marked) = (format!("idle for {length}"), format!("idle timeout of {length}"));
        assert!(sentences.contains(&is_found) || sentences.contains(&is_marked), "{sentences}");
    }
}

#[test]
fn an_unusual_ttl_is_learned_to_the_second() {
    let ttls: [fn(u64) -> u64; 4] = [|_| 13, |_| 77, |_| 420, |_| 660];
    for ttl in ttls {
        assert_eq!(Proxy { ttl, ..PLAIN }.learned().diagnosis.unwrap().groups[0].ttl, ttl(0) as f64);
    }
}

#[test]
fn keys_of_one_shape_may_have_ttls_of_their_own() {
    let proxy = Proxy { ttl: |rank| if rank % 2 == 0 { 10 } else { 300 }, ..PLAIN };
    let report = proxy.learned();
    assert_eq!(report.diagnosis.as_ref().unwrap().groups[0].kept_for, "10 s to 5 min");
    proxy.assert_gain(
        &report,
        ("ttl-scale", "4"),
        Proxy { ttl: |rank| if rank % 2 == 0 { 40 } else { 1200 }, ..PLAIN },
    );
}

#[test]
fn a_site_of_many_sections_has_few_groups() {
    fn path(rank: u64, _: u64) -> String {
        let letter = |number: u64| char::from(b'a' + (number % 13) as u8);
        format!("/section{}{}/{rank}", letter(rank), letter(rank / 13))
    }
    let groups = Proxy { path, ..PLAIN }.learned().diagnosis.unwrap().groups;
    assert!((10..=45).contains(&groups.len()), "{} groups", groups.len());
    assert_close(groups.iter().map(|group| group.share).sum(), 1.0, 1e-9, "their shares");
}
