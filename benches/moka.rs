//! moka's hit rate at the size that the first argument gives, on the numbers of standard input.

use std::error::Error;
use std::io;

use moka::sync::Cache;

fn main() -> Result<(), Box<dyn Error>> {
    // `cargo bench` alone gives no size, and then there is nothing to do.
    let Some(size) = std::env::args().nth(1).and_then(|size| size.parse::<u64>().ok()) else { return Ok(()) };
    let cache: Cache<u64, ()> = Cache::new(size);
    let (mut hits, mut requests) = (0u32, 0u32);
    for line in io::stdin().lines() {
        let key: u64 = line?.parse()?;
        if cache.get(&key).is_some() {
            hits += 1;
        } else {
            cache.insert(key, ());
        }
        // It would otherwise evict in batches, and hold more than its size meanwhile.
        cache.run_pending_tasks();
        requests += 1;
    }
    println!("{}", f64::from(hits) / f64::from(requests));
    Ok(())
}
