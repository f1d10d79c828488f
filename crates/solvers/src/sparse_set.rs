//! A set of small numbers that inserts, removes and draws in constant time.

use genet_csp::draws::Stream;

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub struct SparseSet {
    members: Vec<u32>,
    places: Vec<u32>,
}

impl SparseSet {
    pub fn empty(bound: usize) -> SparseSet {
        SparseSet { members: Vec::new(), places: vec![ABSENT; bound] }
    }

    pub fn full(bound: usize) -> SparseSet {
        SparseSet { members: (0..bound as u32).collect(), places: (0..bound as u32).collect() }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.members.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    #[inline]
    pub fn get(&self, place: usize) -> usize {
        self.members[place] as usize
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        self.members.iter().map(|&member| member as usize)
    }

    #[inline]
    pub fn contains(&self, member: usize) -> bool {
        self.places[member] != ABSENT
    }

    #[inline]
    pub fn insert(&mut self, member: usize) {
        if self.places[member] == ABSENT {
            self.places[member] = self.members.len() as u32;
            self.members.push(member as u32);
        }
    }

    #[inline]
    pub fn remove(&mut self, member: usize) {
        let place = std::mem::replace(&mut self.places[member], ABSENT);
        if place != ABSENT {
            self.members.swap_remove(place as usize);
            if let Some(&moved) = self.members.get(place as usize) {
                self.places[moved as usize] = place;
            }
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<usize> {
        let member = self.members.pop()? as usize;
        self.places[member] = ABSENT;
        Some(member)
    }

    /// Draws a member, each with equal chance. The set must not be empty.
    #[inline]
    pub fn draw(&self, stream: &mut Stream) -> usize {
        self.get(stream.index(self.len()))
    }
}
