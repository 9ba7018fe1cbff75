/// Why a problem is not valid.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
#[non_exhaustive]
pub struct Invalid {
    /// The name of what is at fault, in the problem or in `item`.
    pub key: &'static str,
    /// The index of the item at fault, which the message leaves for the caller to name.
    pub item: Option<usize>,
    /// What is wrong.
    pub cause: String,
}
