//! A colour range that stands still while its field decays, so that the field is seen to fade.

use super::quantity::Quantity;

/// Once the field has faded to this share of the range, the range fits it anew, before the picture goes blank.
const FAINTEST: f64 = 0.25;

/// The range that a quantity had when it was first shown, or last fitted.
#[derive(Clone, Copy)]
struct Held {
    quantity: Quantity,
    time: f64,
    range: [f64; 2],
}

/// Only that first range is held, and not the largest since: a stir or a burst would leave all that follows dim.
#[derive(Default)]
pub struct Fading(Option<Held>);

impl Fading {
    /// The range in which to show `quantity`, whose `own` range at `time` is given.
    pub fn range(&mut self, quantity: Quantity, time: f64, own: [f64; 2]) -> [f64; 2] {
        let width = |[low, high]: [f64; 2]| high - low;
        self.0
            .take_if(|held| held.quantity != quantity || time < held.time || width(own) < FAINTEST * width(held.range));
        let held = self.0.get_or_insert(Held { quantity, time, range: own });
        [held.range[0].min(own[0]), held.range[1].max(own[1])]
    }
}

#[cfg(test)]
mod tests {
    use crate::sample::{Request, Sampler};
    use crate::testing::{preset, start};

    #[test]
    fn a_decaying_flow_keeps_its_colour_range_until_it_is_faint() {
        // The vorticity is 2 exp(−t).
        let case = preset("taylor-green", "cells=4 viscosity=0.5 max_step=0.1");
        let mut simulation = start(&case);
        let mut sampler = Sampler::new(&case);
        let tops = [0.0, 1.3, 1.5, 2.5].map(|time| {
            while simulation.time() < time {
                simulation.step(time).unwrap();
            }
            sampler.picture(&case, &mut simulation, &Request::default()).unwrap().range[1]
        });
        assert!(tops[1] == tops[0] && tops[3] == tops[2], "{tops:?}");
        assert!((tops[2] / tops[0] - (-1.5f64).exp()).abs() < 0.005, "{tops:?}");
    }
}
