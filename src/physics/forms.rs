//! Three forms of the transport of a solenoidal field v:
//!
//! ```text
//! curl        curl(u × v)
//! advective   (v·∇)u − (u·∇)v
//! cleaned     P of the advective term, where P projects onto discrete curls
//! ```
//!
//! In the continuum they are equal. On a mesh only the first keeps both div v and the energy.

use super::FieldId;
use super::terms::{Product, Term, gains};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Form {
    #[default]
    Curl,
    Advective,
    Cleaned,
}

impl Form {
    /// The transport of `field` in this form.
    pub(super) fn transport(self, field: FieldId, curl: Product, advective: [Product; 2]) -> Vec<Term> {
        let products = match self {
            Self::Curl => vec![curl],
            Self::Advective => advective.into(),
            Self::Cleaned => advective.map(Product::cleaned).into(),
        };
        products.into_iter().map(|product| gains(field, product)).collect()
    }
}
