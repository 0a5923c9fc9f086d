//! The panels of Draw mode: the inspector, the declarations and the partitions for threads.

mod declarations;
mod inspector;
mod parts;
mod renamer;

pub use declarations::Declarations;
pub use inspector::Inspector;
pub use parts::PartitionView;
