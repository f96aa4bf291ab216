//! The space that objects below a priority take, in O(log C): a treap whose nodes know their subtree's space.

use super::store::Slot;

/// A value, what breaks its ties, and the slot.
pub type Key = ((u64, u64), Slot);

#[derive(Clone, Copy, Default)]
struct Node {
    key: Key,
    space: u64,
    total: u64,
    lower: Option<Slot>,
    higher: Option<Slot>,
}

#[derive(Default)]
pub struct Sums {
    /// By slot.
    nodes: Vec<Node>,
    root: Option<Slot>,
}

/// A node with a greater height is nearer the root.
fn height(slot: Slot) -> u64 {
    xxhash_rust::xxh3::xxh3_64(&slot.to_le_bytes())
}

impl Sums {
    fn total(&self, tree: Option<Slot>) -> u64 {
        tree.map_or(0, |slot| self.nodes[slot as usize].total)
    }

    fn with_children(&mut self, slot: Slot, lower: Option<Slot>, higher: Option<Slot>) -> Option<Slot> {
        let below = self.total(lower) + self.total(higher);
        let node = &mut self.nodes[slot as usize];
        *node = Node { lower, higher, total: node.space + below, ..*node };
        Some(slot)
    }

    /// Into the nodes that pass `is_low`, which must be the lowest, and the others.
    fn split(&mut self, tree: Option<Slot>, is_low: impl Fn(Key) -> bool + Copy) -> (Option<Slot>, Option<Slot>) {
        let Some(slot) = tree else { return (None, None) };
        let node = self.nodes[slot as usize];
        if is_low(node.key) {
            let (middle, high) = self.split(node.higher, is_low);
            (self.with_children(slot, node.lower, middle), high)
        } else {
            let (low, middle) = self.split(node.lower, is_low);
            (low, self.with_children(slot, middle, node.higher))
        }
    }

    fn join(&mut self, low: Option<Slot>, high: Option<Slot>) -> Option<Slot> {
        let (Some(first), Some(second)) = (low, high) else { return low.or(high) };
        if height(first) > height(second) {
            let node = self.nodes[first as usize];
            let higher = self.join(node.higher, high);
            self.with_children(first, node.lower, higher)
        } else {
            let node = self.nodes[second as usize];
            let lower = self.join(low, node.lower);
            self.with_children(second, lower, node.higher)
        }
    }

    pub fn insert(&mut self, key: Key, space: u64) {
        let slot = key.1;
        if self.nodes.len() <= slot as usize {
            self.nodes.resize(slot as usize + 1, Node::default());
        }
        self.nodes[slot as usize] = Node { key, space, total: space, lower: None, higher: None };
        let (low, high) = self.split(self.root, |other| other < key);
        let low = self.join(low, Some(slot));
        self.root = self.join(low, high);
    }

    pub fn remove(&mut self, key: Key) {
        let (low, rest) = self.split(self.root, |other| other < key);
        let (_, high) = self.split(rest, |other| other == key);
        self.root = self.join(low, high);
    }

    /// The space of the objects whose value is under `value`.
    pub fn below(&self, value: u64) -> u64 {
        let (mut sum, mut tree) = (0, self.root);
        while let Some(slot) = tree {
            let node = self.nodes[slot as usize];
            let is_below = node.key.0.0 < value;
            sum += if is_below { node.space + self.total(node.lower) } else { 0 };
            tree = if is_below { node.higher } else { node.lower };
        }
        sum
    }
}
