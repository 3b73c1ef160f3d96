//! Three forms of the transport of a solenoidal field v:
//!
//! ```text
//! curl        curl(u × v)
//! advective   (v·∇)u − (u·∇)v
//! cleaned     P of the advective term, where P projects onto discrete curls
//! ```
//!
//! In the continuum they are equal. On a mesh only the first keeps both div v and the energy.

use super::fields::FieldId;
use super::parameters::Form;
use super::terms::{Product, Term, gains};
use super::text::{Role, Written};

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

    /// How the transport of `field` is written in this form.
    pub(super) fn written(self, field: FieldId) -> Written {
        let symbol = field.symbol;
        let advective = format!("({symbol}·∇)u − (u·∇){symbol}");
        let (text, meaning) = match self {
            Self::Curl => (
                format!("+ ∇×(u×{symbol})"),
                "The flow u carries the field along and stretches it. As a curl, this adds no divergence.",
            ),
            Self::Advective => (
                format!("+ {advective}"),
                "The flow u stretches the field and carries it along. On a mesh, this form can add divergence.",
            ),
            Self::Cleaned => (
                format!("+ clean[{advective}]"),
                "The flow u stretches the field and carries it along; cleaning then removes the divergence that this adds.",
            ),
        };
        Written::new(field, Role::Transport, text, meaning).set_by(&["form"])
    }
}
