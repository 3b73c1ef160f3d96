//! Looking at a flow: its fields at the nodes, computed when they are asked for.

use super::fields::{FieldRef, Fields};
use super::simulation::Simulation;
use crate::dg::{Operators, Scalar};
use crate::linear::{SolveError, Solved};
use crate::physics::{FieldId, PRESSURE, VELOCITY, fields_of, pressure};

/// The nodal fields, with the operators to measure them.
pub struct Observation<'a> {
    pub fields: &'a Fields,
    pub operators: &'a mut Operators,
}

impl Simulation {
    /// The fields that this flow has.
    pub fn field_list(&self) -> Vec<FieldId> {
        fields_of(self.engine.equations()).collect()
    }

    /// The fields that the solver advances.
    pub fn held_fields(&self) -> Vec<FieldId> {
        self.engine.equations().map(|equation| equation.held).collect()
    }

    /// The nodal values of those of `wanted` that the flow has. Looking does not change the run.
    pub fn observe_only(&mut self, wanted: &[FieldId]) -> Result<Observation<'_>, SolveError> {
        let own = self.field_list();
        wanted.iter().filter(|field| own.contains(field)).try_for_each(|field| self.compute(field))?;
        Ok(Observation { fields: &self.fields, operators: &mut self.operators })
    }

    /// Vorticity, velocity and stream function.
    #[cfg(test)]
    pub fn fields(&mut self) -> Result<&Fields, SolveError> {
        Ok(self.observe_only(&[crate::physics::VORTICITY, VELOCITY, crate::physics::STREAM])?.fields)
    }

    /// One field, if the flow has it.
    pub fn field(&mut self, field: FieldId) -> Result<Option<FieldRef<'_>>, SolveError> {
        Ok(self.observe_only(&[field])?.fields.get(field))
    }

    fn compute(&mut self, field: FieldId) -> Solved {
        if self.fields.current.contains(&field) {
            return Ok(());
        } else if field == PRESSURE {
            self.compute(VELOCITY)?;
            let head = Scalar::new(self.engine.head(self.progress.time)?);
            let mut pressure = pressure::from_head(head, &self.fields.velocity, &mut self.operators);
            self.complete_pressure(&mut pressure)?;
            *self.fields.room_for(field)[0] = pressure.values;
        } else {
            self.engine.export(field, self.fields.room_for(field))?;
        }
        self.fields.current.push(field);
        Ok(())
    }
}
