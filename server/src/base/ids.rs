//! The ids that are more than a number.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SchoolId(pub i64);

impl SchoolId {
    /// The site itself, whose accounts are the operators.
    pub const SITE: Self = Self(0);
}

impl From<i64> for SchoolId {
    fn from(id: i64) -> Self {
        Self(id)
    }
}
