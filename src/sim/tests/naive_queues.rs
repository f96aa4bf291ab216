//! The policies with several lists again, as their papers describe them. For objects of one size.

use crate::sim::sketch::Sketch;

fn take(list: &mut Vec<u64>, key: u64) -> bool {
    list.iter().position(|&other| other == key).map(|index| list.remove(index)).is_some()
}

/// Each list has the oldest first.
#[derive(Default)]
struct Segments {
    probation: Vec<u64>,
    protected: Vec<u64>,
}

impl Segments {
    fn len(&self) -> usize {
        self.probation.len() + self.protected.len()
    }

    fn hit(&mut self, key: u64, capacity: usize) -> bool {
        let is_held = take(&mut self.probation, key) || take(&mut self.protected, key);
        if is_held {
            self.protected.push(key);
        }
        if self.protected.len() > capacity * 4 / 5 {
            self.probation.push(self.protected.remove(0));
        }
        is_held
    }
}

/// Takes a key, and says whether it was held.
pub type Twin = Box<dyn FnMut(u64) -> bool>;

fn slru(capacity: usize) -> Twin {
    let mut segments = Segments::default();
    Box::new(move |key| {
        let is_held = segments.hit(key, capacity);
        if !is_held {
            if segments.len() == capacity {
                segments.probation.remove(0);
            }
            segments.probation.push(key);
        }
        is_held
    })
}

fn wtinylfu(capacity: usize) -> Twin {
    let (mut window, mut main, mut sketch) = (Vec::new(), Segments::default(), Sketch::new(capacity as u64));
    let main_capacity = capacity * 99 / 100;
    Box::new(move |key| {
        sketch.add(key);
        if main.hit(key, main_capacity) {
            return true;
        }
        let is_held = take(&mut window, key);
        window.push(key);
        if window.len() > capacity - main_capacity {
            let candidate = window.remove(0);
            if main.len() < main_capacity {
                main.probation.push(candidate);
            } else if main_capacity > 0 && sketch.frequency(candidate) > sketch.frequency(main.probation[0]) {
                main.probation.remove(0);
                main.probation.push(candidate);
            }
        }
        is_held
    })
}

/// With the paper's stack S and queue Q.
fn lirs(capacity: usize) -> Twin {
    let (mut stack, mut queue, mut low, mut evicted): (Vec<u64>, Vec<u64>, Vec<u64>, Vec<u64>) = Default::default();
    let most_low = capacity - (capacity / 100).max(1);
    Box::new(move |key| {
        let is_held = low.contains(&key) || take(&mut queue, key);
        let was_on_stack = stack.contains(&key);
        take(&mut evicted, key);
        if !is_held && low.len() + queue.len() == capacity {
            let victim = queue.remove(0);
            evicted.extend(stack.contains(&victim).then_some(victim));
            if evicted.len() > capacity {
                take(&mut stack, evicted.remove(0));
            }
        }
        take(&mut stack, key);
        stack.push(key);
        if !low.contains(&key) {
            if was_on_stack || low.len() < most_low { low.push(key) } else { queue.push(key) }
        }
        if low.len() > most_low {
            let bottom = stack.remove(0);
            take(&mut low, bottom);
            queue.push(bottom);
        }
        let pruned = stack.iter().take_while(|key| !low.contains(key)).count();
        stack.drain(..pruned);
        is_held
    })
}

pub fn named(name: &str, capacity: u64) -> Option<Twin> {
    let twin = match name {
        "slru" => slru,
        "wtinylfu" => wtinylfu,
        "lirs" => lirs,
        _ => return None,
    };
    Some(if capacity == 0 { Box::new(|_| false) } else { twin(capacity as usize) })
}
