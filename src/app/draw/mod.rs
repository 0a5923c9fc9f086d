//! The panels of Draw mode: the inspector, the declarations and the parts for threads.

mod declarations;
mod inspector;
mod parts;
mod renaming;

pub use declarations::Declarations;
pub use inspector::Inspector;
pub use parts::Parts;
