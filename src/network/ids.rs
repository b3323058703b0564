//! Typed positions in the lists of an instance.

/// Declares an id: a position that indexes only lists of its own kind.
macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        #[repr(transparent)]
        pub struct $name(pub u32);

        impl $name {
            /// The id of a position. The limits on an instance's size keep positions within 32 bits.
            #[inline]
            pub fn new(index: usize) -> Self {
                debug_assert!(u32::try_from(index).is_ok());
                Self(index as u32)
            }

            /// The position, counted from 0.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }

            /// The ids of a list of `count` items.
            pub fn all(count: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
                (0..count).map(Self::new)
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(out)
            }
        }
    };
}
pub(crate) use id;

id!(
    /// A position in an instance's nodes.
    NodeId
);
id!(
    /// A position in an instance's links.
    LinkId
);
id!(
    /// A position in an instance's demands.
    DemandId
);
id!(
    /// A position in a plan's lightpaths, of which an instance's installed ones are the first.
    LightpathId
);
id!(
    /// A position among an instance's events: first the failure of each link, and then that of each risk.
    EventId
);

/// Two nodes with the lower id first, which is the same for both directions.
#[inline]
pub fn unordered([a, b]: [NodeId; 2]) -> [NodeId; 2] {
    [a.min(b), a.max(b)]
}
