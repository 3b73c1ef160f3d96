//! What is doubtful in a case, as far as its text shows.

use super::definition::{AXIS_NAMES, Case};
use super::document::normalise;
use super::expression::Input;
use super::input::rounded;
use super::settings::{self, Settings};
use crate::physics::{MAGNETIC, Variant};
use std::ops::RangeInclusive;

/// What users call a constant that they expect to make the flow viscous, besides the names of that setting.
const VISCOUS: &[&str] = &["mu", "μ", "visc", "rey", "kinematic_viscosity"];
/// A run that is shorter, on the time scale of its flow, shows nothing, and a longer one hardly ends.
const SENSIBLE_TIMES: RangeInclusive<f64> = 1e-3..=1e4;

impl Case {
    pub(crate) fn warnings(&self) -> Vec<String> {
        let mut warnings = self.settings.warnings(!self.has_three_components());
        if let Some(axis) = self.flat_axis()
            && self.exact.iter().any(|given| given.depends_on(Input::AXES[axis]))
        {
            let axis = AXIS_NAMES[axis];
            warnings.push(format!(
                "the exact solution depends on {axis} and the flow does not, so the errors mean nothing"
            ));
        }
        if self.axis_across_vectors().is_none() && !self.varying_axes()[2] && self.mentions("noise(") {
            warnings.push(
                "noise varies in x and y alone, so this flow does not depend on z; noise3 varies in z too".into(),
            );
        }
        warnings.extend(self.about_usual_end_time());
        if self.settings.parameters.resistivity > 0.0 && self.initial_field(MAGNETIC.name).is_none() {
            warnings.push("the resistivity has no effect, since [initial] has no magnetic field".into());
        }
        warnings.extend(self.about_regularisation());
        warnings.extend(self.boundaries.warnings());
        for given in &self.initial {
            warnings.extend(given.doubts().iter().map(|doubt| format!("the initial {}: {doubt}", given.key.name)));
        }
        warnings.extend(self.constants.iter().filter_map(|(name, _)| self.about_constant(name)));
        warnings
    }

    /// Words of the notices that the case is there to show. It may outgrow its mesh if its description says that it does.
    pub(crate) fn explained_notices(&self) -> &'static [&'static str] {
        if self.description.contains("outgrow") { &["outgrown the mesh"] } else { &[] }
    }

    fn about_usual_end_time(&self) -> Option<String> {
        if self.settings.end_time != Settings::default().end_time {
            return None;
        }
        let times = self.settings.end_time / self.scales().time;
        (!SENSIBLE_TIMES.contains(&times)).then(|| {
            let times = rounded(times, 1);
            format!("the usual end time, 10, is {times} times this flow's own time scale; give an end_time")
        })
    }

    /// δ divides the velocity of a wave by 1 + δ/k², and is no pure number.
    fn about_regularisation(&self) -> Option<String> {
        if self.settings.parameters.variant != Variant::Published {
            return None;
        }
        let mesh = self.mesh();
        let varying = self.varying_axes();
        let spacing = (0..3).filter(|&axis| varying[axis]).map(|axis| mesh.spacing(axis)).fold(f64::INFINITY, f64::min);
        let ratio = spacing.powi(mesh.degree as i32 + 1) * self.scales().length.powi(2);
        (ratio > 1.0).then(|| {
            let lost = rounded(100.0 - 100.0 / (1.0 + ratio), 2);
            format!(
                "the published variant's δ = h^(N+1) depends on the units, and here takes {lost}% off the velocity of the \
                 longest wave; use the default variant, more cells, or a box near 1 in size"
            )
        })
    }

    fn mentions(&self, text: &str) -> bool {
        let constants = self.constants.iter().map(|(_, value)| value.source().to_owned());
        self.causes().flat_map(|given| given.sources()).chain(constants).any(|source| source.contains(text))
    }

    fn uses(&self, constant: &str) -> bool {
        self.causes().chain(&self.exact).any(|given| given.uses(constant))
            || self.min.iter().chain(&self.max).any(|coordinate| coordinate.uses(constant))
            || self.formulas.uses(constant)
            || self.boundaries.use_constant(constant)
    }

    /// A constant that nothing uses, or a viscosity that only the formulas know of.
    fn about_constant(&self, name: &str) -> Option<String> {
        let meant = if VISCOUS.contains(&normalise(name).as_str()) { "viscosity" } else { name };
        let spelling = settings::named(meant);
        let is_used = self.uses(name);
        let is_inviscid = self.settings.parameters.viscosity == 0.0;
        let fact = match spelling {
            _ if !is_used => format!("the constant {name} is never used"),
            Some(spelling) if spelling.setting.key == "viscosity" && is_inviscid && !self.formulas.uses(name) => {
                format!("the constant {name} acts only in the formulas")
            }
            _ => return None,
        };
        let Some(settings::Spelling { setting, key, .. }) = spelling else { return Some(fact) };
        let value = setting.in_force(&self.settings).to_string();
        let value = if value == "0" { "zero" } else { &value };
        Some(format!(
            "{fact}, and the {} is {value}; to set that, write {key} = \"{name}\" under [settings]",
            setting.key
        ))
    }
}
