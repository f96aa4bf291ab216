//! What the cache held when its log began.

use super::histories::Histories;
use crate::long_loops;
use crate::sim::server_replay::scrambled;
use crate::sim::{Event, EventLog, NEVER, Operation};
use crate::workload::Verdict;

/// A log is warm if a larger share of its keys hit at once.
const WARM_SHARE: f64 = 0.02;
/// Fewer such keys may be chance, such as two lines that were logged out of order.
const FEWEST_WARM_KEYS: usize = 5;

fn touches_object(event: &Event) -> bool {
    matches!(event.operation, Operation::Read(_) | Operation::Overwrite | Operation::Delete)
}

/// Gives an age that fits to each key that hit before it was ever fetched. Returns whether there are many.
pub fn note_warm_keys(log: &mut EventLog, histories: &Histories, grace: u64) -> bool {
    let mut is_touched = vec![false; log.items.len()];
    let (mut keys, mut warm) = (0.0, 0.0);
    long_loops::for_each(log.events.iter().filter(|event| touches_object(event)), |event| {
        let (object, item) = (event.object as usize, &mut log.items[event.object as usize]);
        let (false, Operation::Read(Some(verdict))) =
            (std::mem::replace(&mut is_touched[object], true), event.operation)
        else {
            return;
        };
        keys += 1.0;
        if !verdict.is_hit() {
            return;
        }
        warm += 1.0;
        let reads = histories.of(object);
        let since = |at: usize| reads.get(at).map(|read| read.ticks - event.ticks);
        let hits = reads.iter().take_while(|read| read.verdict == Verdict::Hit).count();
        // It was fresh at the last of those hits, and is taken to have expired by the verdict after it.
        let (least, most) = (since(hits.saturating_sub(1)).unwrap_or(0), since(hits).unwrap_or(NEVER).min(item.ttl));
        let chance = f64::from(scrambled(event.object)) / f64::from(u32::MAX);
        let left = if least < most {
            least + (chance * (most - least) as f64) as u64
        } else {
            (chance * item.ttl as f64) as u64
        };
        item.first_age = Some(match item.ttl {
            NEVER => 0,
            ttl if hits == 0 && grace > 0 => ttl + 1000,
            ttl => ttl.saturating_sub(left + 1),
        });
    });
    warm > WARM_SHARE * keys
}

/// Whether the cache was running before its log, even if it held too little to make the log a warm one.
pub fn began_with_copies(log: &EventLog) -> bool {
    log.items.iter().filter(|item| item.first_age.is_some()).count() >= FEWEST_WARM_KEYS
}

/// Whether the keys that first appear in the second half, which is the one that predictions go by, hit at once too.
pub fn is_still_warm_late(log: &EventLog) -> bool {
    let mut is_seen = vec![false; log.items.len()];
    let (mut keys, mut warm) = (0, 0);
    long_loops::for_each(log.events.iter().enumerate().filter(|(_, event)| touches_object(event)), |(place, event)| {
        let is_new = !std::mem::replace(&mut is_seen[event.object as usize], true);
        if is_new && event.is_request() && 2 * place >= log.events.len() && log.items[event.object as usize].ttl > 0 {
            keys += 1;
            warm += usize::from(event.is_logged_hit());
        }
    });
    warm >= FEWEST_WARM_KEYS && warm as f64 > WARM_SHARE * f64::from(keys)
}
