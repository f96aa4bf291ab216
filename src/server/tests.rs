//! The servers against real ones.

use crate::tests::*;

#[test]
fn real_servers_hold_and_hit_as_predicted() {
    for row in reference("real-servers.csv") {
        let series = match row.text("policy") {
            "allkeys-lru" => "sim-redis-lru",
            "allkeys-lfu" => "sim-redis-lfu",
            "allkeys-random" => "random-che",
            _ => "sim-memcached",
        };
        let names = ["memory", "key_bytes", "value_bytes", "alpha", "n", "rate"];
        let [c, key, size, alpha, n, rate] = names.map(|name| row.text(name));
        let server = row.text("server").split(' ').next().unwrap();
        let link = format!("server={server}&c={c}&key-size={key}&size={size}&alpha={alpha}&n={n}&rate={rate}");
        let held = plan(&link).without_server().capacity() as f64;
        assert_close(held / row.number("objects_held"), 1.0, 0.03, &row);
        assert_close(hit(&link, series), row.number("hit_rate"), 0.015, &row);
    }
}

#[test]
fn servers_hold_as_many_keys_as_real_ones() {
    for row in reference("keys-held.csv") {
        let [server, c, key, size, f] =
            ["server", "maxmemory", "key_bytes", "value_bytes", "ttl"].map(|name| row.text(name));
        let link = format!("server={server}&c={c}&key-size={key}&size={size}&f={f}&rate=1000");
        assert_close(plan(&link).without_server().capacity() as f64 / row.number("keys"), 1.0, 0.03, &row);
    }
}

#[test]
fn redis_deletes_expired_keys() {
    let link = "alpha=0.6&n=2e4&server=redis&key-size=12B&size=1000B&c=9MiB&rate=4000&f=3s";
    assert_close(hit(link, "sim-redis-lfu"), 0.458, 0.015, "the real server");
}
