//! Typed indices into the engine's flat arrays.

use std::ops::{Index, IndexMut};

use slab::Slab;

macro_rules! indices {
    ($($(#[$doc:meta])* $name:ident into $table:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The engine's limits keep every table far below `u32::MAX` entries.
            pub const fn new(position: usize) -> Self {
                Self(position as u32)
            }

            pub const fn get(self) -> usize {
                self.0 as usize
            }
        }

        impl<T> Index<$name> for $table<T> {
            type Output = T;
            #[inline]
            fn index(&self, at: $name) -> &T {
                &self[at.get()]
            }
        }

        impl<T> IndexMut<$name> for $table<T> {
            #[inline]
            fn index_mut(&mut self, at: $name) -> &mut T {
                &mut self[at.get()]
            }
        }
    )*};
}

indices! {
    /// A place of the flattened net: ports and fusion places are merged.
    PlaceIx into Vec;
    /// A transition of the flattened net: one per instance of its page.
    TransitionIx into Vec;
    /// One use of a page.
    InstanceIx into Vec;
    /// A part of the net, which could run on a thread of its own.
    PartitionIx into Vec;
    /// An arc among those of one transition.
    ArcIx into Vec;
    /// The tokens of one value in one place.
    CellId into Slab;
    /// A binding among those of one transition.
    Slot into Slab;
}

impl InstanceIx {
    pub const TOP: Self = Self::new(0);
}

impl PartitionIx {
    pub const FIRST: Self = Self::new(0);
}

impl CellId {
    /// The cell that counts all tokens of a place. For a plain place it is the only one.
    pub const fn whole(place: PlaceIx) -> Self {
        Self::new(place.get())
    }
}
