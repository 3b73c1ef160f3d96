//! Going on with a flow on another mesh or solver.

use super::{StartError, Watch};
use crate::case::Case;
use crate::dg::{Dual, Field, Mesh};
use crate::flow::engine::Record;
use crate::flow::{FieldRef, Fields, Progress, Simulation};
use crate::linear::{SolveError, Solved};
use crate::physics::{FieldId, Parameters, Shape, VELOCITY, VORTICITY, Variant};

/// The share of the velocity that may be given up for a smoother vorticity.
const MISSED: f64 = 1e-3;

impl Simulation {
    /// Continues `old` as `case`, with the L2 projections of its velocity and of what it carries.
    pub fn carry_over(case: &Case, old: &mut Self, watch: &Watch) -> Result<Self, StartError> {
        let mut simulation = Self::at_rest(case, watch)?;
        watch.phase(0.6, "Carrying the flow over")?;
        let from = old.mesh().clone();
        let to = simulation.mesh().clone();
        let held = old.held_fields();
        let progress = old.progress;
        if from == to {
            simulation.load_fields(&held, old.observe_only(&held)?.fields, progress)?;
        } else {
            let is_prepared = !case.settings.unprepared;
            let fields = old.observe_only(&held)?.fields;
            simulation.load(&fields.vorticity.transfer(&from, &to), is_prepared, progress)?;
            for &field in &held[1..] {
                match fields.get(field) {
                    Some(FieldRef::Dual(values)) => {
                        simulation.add(field, FieldRef::Dual(&values.transfer(&from, &to)), is_prepared)?
                    }
                    Some(FieldRef::Primal(values)) => {
                        let values = Field::of_scalar(values.components[0].transfer(&from, &to));
                        simulation.add(field, FieldRef::Primal(&values), false)?;
                    }
                    None => unreachable!("a held field was asked for"),
                }
            }
            simulation.match_velocity(&old.plain_velocity()?.transfer(&from, &to), &to)?;
        }
        let polar = old.engine.equations().filter_map(|equation| equation.field(Shape::Polar));
        polar.for_each(|field| simulation.set_mean(field, old.mean(field)));
        for (&field, record) in held.iter().zip(&old.engine.records) {
            simulation.inherit(field, record);
        }
        simulation.inherit_grips(old)?;
        Ok(simulation)
    }

    /// Takes over what the `record` of an earlier simulation says that `field` has done.
    pub fn inherit(&mut self, field: FieldId, record: &Record) {
        let unknown = self.engine.hold(field);
        self.engine.records[unknown].released_energy = record.released_energy;
    }

    /// Adds the nodal values of the `held` fields as they are.
    pub fn load_fields(&mut self, held: &[FieldId], fields: &Fields, progress: Progress) -> Solved {
        self.progress = progress;
        held.iter()
            .filter_map(|&field| Some((field, fields.get(field)?)))
            .try_for_each(|(field, values)| self.add(field, values, false))
    }

    /// The velocity without its mean, and without what δ takes from it.
    fn plain_velocity(&mut self) -> Result<Field<Dual>, SolveError> {
        let parameters = *self.parameters();
        let progress = self.progress;
        self.set_parameters(Parameters { variant: Variant::Default, ..parameters });
        let velocity = self.observe_only(&[VELOCITY]).map(|observation| observation.fields.velocity.clone());
        self.set_parameters(parameters);
        self.progress = progress;
        velocity.map(|mut velocity| {
            velocity.remove_mean(self.mesh());
            velocity
        })
    }

    /// Projected vorticity is an order more accurate than the curl of projected velocity. But where it is
    /// rough, it inverts to a zigzag of velocity, which is then taken out again.
    fn match_velocity(&mut self, wanted: &Field<Dual>, mesh: &Mesh) -> Solved {
        let mut missing = wanted.clone();
        missing.add_scaled(-1.0, &self.plain_velocity()?);
        if missing.rms(mesh) <= MISSED * wanted.rms(mesh) {
            return Ok(());
        }
        let change = self.operators.curl(&missing);
        self.add(VORTICITY, FieldRef::Primal(&change), false)
    }
}
