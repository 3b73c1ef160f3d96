//! The nodal values of a flow's fields, by name.

use crate::dg::{Dual, Field, Grid, Mesh, Primal};
use crate::physics::{FieldId, STREAM, Shape, VELOCITY, VORTICITY};

/// A field on either mesh. A scalar is its first component.
#[derive(Clone, Copy, Debug)]
pub enum FieldRef<'a> {
    Primal(&'a Field<Primal>),
    Dual(&'a Field<Dual>),
}

/// Evaluates `$body` with `$field` bound to the field in a [`FieldRef`], whichever its mesh.
macro_rules! on_its_mesh {
    ($reference:expr, $field:ident => $body:expr) => {
        match $reference {
            $crate::flow::FieldRef::Primal($field) => $body,
            $crate::flow::FieldRef::Dual($field) => $body,
        }
    };
}
pub(crate) use on_its_mesh;

impl<'a> FieldRef<'a> {
    /// The values of each component; none where it vanishes.
    pub fn components(self) -> [&'a [f64]; 3] {
        on_its_mesh!(self, field => field.components.each_ref().map(|component| &component.values[..]))
    }

    /// The polynomials evaluated at one point.
    pub fn at(self, mesh: &Mesh, point: [f64; 3]) -> [f64; 3] {
        on_its_mesh!(self, field => field.at(mesh, point))
    }
}

/// The three that every flow has are current only if they were asked for; [`Self::get`] knows.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fields {
    pub vorticity: Field<Primal>,
    pub velocity: Field<Dual>,
    pub stream: Field<Primal>,
    primal: Vec<(FieldId, Field<Primal>)>,
    dual: Vec<(FieldId, Field<Dual>)>,
    pub(super) current: Vec<FieldId>,
}

fn find<G: Grid>(fields: &[(FieldId, Field<G>)], wanted: FieldId) -> Option<&Field<G>> {
    fields.iter().find(|(field, _)| *field == wanted).map(|(_, values)| values)
}

fn find_or_add<G: Grid>(fields: &mut Vec<(FieldId, Field<G>)>, wanted: FieldId) -> &mut Field<G> {
    let place = fields.iter().position(|(field, _)| *field == wanted).unwrap_or(fields.len());
    if place == fields.len() {
        fields.push((wanted, Field::default()));
    }
    &mut fields[place].1
}

impl Fields {
    /// The field, if the flow has it and it was asked for.
    pub fn get(&self, field: FieldId) -> Option<FieldRef<'_>> {
        match field {
            _ if !self.current.contains(&field) => None,
            VORTICITY => Some(FieldRef::Primal(&self.vorticity)),
            VELOCITY => Some(FieldRef::Dual(&self.velocity)),
            STREAM => Some(FieldRef::Primal(&self.stream)),
            _ => find(&self.primal, field).map(FieldRef::Primal).or(find(&self.dual, field).map(FieldRef::Dual)),
        }
    }

    /// Makes `components` the values of `field`.
    pub fn insert(&mut self, field: FieldId, components: [Vec<f64>; 3]) {
        self.room_for(field).into_iter().zip(components).for_each(|(room, values)| *room = values);
        self.current.push(field);
    }

    pub(super) fn room_for(&mut self, field: FieldId) -> [&mut Vec<f64>; 3] {
        fn arrays<G>(field: &mut Field<G>) -> [&mut Vec<f64>; 3] {
            field.components.each_mut().map(|component| &mut component.values)
        }
        match field {
            VORTICITY => arrays(&mut self.vorticity),
            VELOCITY => arrays(&mut self.velocity),
            STREAM => arrays(&mut self.stream),
            _ if field.shape == Shape::Polar => arrays(find_or_add(&mut self.dual, field)),
            _ => arrays(find_or_add(&mut self.primal, field)),
        }
    }

    pub(super) fn outdate(&mut self) {
        self.current.clear();
    }
}
