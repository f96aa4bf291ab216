//! A 200-point Che curve for Zipf 0.8 over 10⁶ objects. Prints the median seconds, then each hit rate.

use std::hint::black_box;
use std::time::Instant;

use hitcurve::{Error, Scenario};

fn main() -> Result<(), Error> {
    let scenario = Scenario::from_link("alpha=0.8&n=1e6&series=lru-che")?;
    let sizes: Vec<u64> = (0..200).map(|step| (100.0 * 9000f64.powf(f64::from(step) / 199.0)) as u64).collect();
    let time = |_| {
        let start = Instant::now();
        black_box(scenario.curve(black_box(&sizes))).map(|_| start.elapsed().as_secs_f64())
    };
    let mut seconds: Vec<f64> = (0..1001).map(time).collect::<Result<_, _>>()?;
    seconds.sort_by(f64::total_cmp);
    print!("{}\n{}", seconds[500], scenario.curve(&sizes)?.to_csv());
    Ok(())
}
