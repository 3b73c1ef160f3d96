//! The runs of a sweep, all checked before the first begins.

use crate::case::settings;
use crate::case::{Case, InputError, memory};
use crate::export::source::Source;

const MAX_RUNS: usize = 1000;
/// The settings that an order of convergence can be taken against.
const REFINED: [&str; 3] = ["cells", "cfl", "max_step"];
/// Runs that differ only in these approach the same flow, so the finest of them can stand in for it.
const NUMERICAL: [&str; 8] = ["cells", "degree", "cfl", "max_step", "tolerance", "time_order", "threads", "solver"];

/// A setting and the values that it takes.
pub struct Variation {
    pub key: &'static str,
    /// As they were typed.
    pub values: Vec<String>,
}

pub struct PlannedRun {
    /// One for each variation.
    pub values: Vec<String>,
    pub source: Source,
}

pub struct Plan {
    pub variations: Vec<Variation>,
    /// Every combination, with the last variation running fastest.
    pub runs: Vec<PlannedRun>,
}

impl Variation {
    /// From a text such as "cells=8,16,32".
    fn parse(text: &str) -> Result<Self, String> {
        let (name, list) = text.split_once('=').ok_or("write a setting and its values, as in cells=8,16,32")?;
        let key = settings::find(name.trim())?.key;
        let mut depth = 0;
        let separates = |character: char| {
            depth += i32::from(character == '(') - i32::from(character == ')');
            character == ',' && depth == 0
        };
        let values: Vec<String> = list.split(separates).map(|value| value.trim().into()).collect();
        if values.iter().any(String::is_empty) {
            return Err(format!("a value of {key} is missing"));
        }
        Ok(Self { key, values })
    }

    /// Commas part the runs, so the cells of several axes are written as 16x8.
    fn apply(&self, value: &str, case: &mut Case) -> Result<(), String> {
        let counts: Vec<&str> = value.split(['x', '×']).collect();
        let is_counts = self.key == "cells" && counts.iter().all(|count| count.trim().parse::<u64>().is_ok());
        case.set_setting(self.key, &if is_counts { counts.join(",") } else { value.into() })
    }

    /// The same for a setting and its inverse.
    fn setting(&self) -> &'static str {
        settings::find(self.key).map_or(self.key, |found| found.setting.key)
    }
}

impl Plan {
    /// Each of the `texts` names a setting and lists its values.
    pub fn new(source: &Source, texts: &[String]) -> Result<Self, InputError> {
        let mut plan =
            Self { variations: Vec::new(), runs: vec![PlannedRun { values: Vec::new(), source: source.clone() }] };
        for text in texts {
            let varied = Variation::parse(text).and_then(|variation| plan.vary(variation));
            varied.map_err(|message| InputError::new(format!("{text}: {message}")))?;
        }
        for (place, run) in plan.runs.iter().enumerate() {
            let fail = |message: String| InputError::new(format!("{}: {message}", plan.label(place)));
            crate::flow::memory::check(&run.source.case).map_err(|error| fail(error.message))?;
            let start = run.source.start_time();
            if !(start..f64::INFINITY).contains(&run.source.case.settings.end_time) {
                return Err(fail(format!("a sweep needs a finite end time, of {start} or later")));
            }
        }
        let nodes: f64 = plan.runs.iter().map(|run| run.source.case.mesh().node_count() as f64).sum();
        let all_velocities = format!("{}: keeping the velocities of all runs", texts.join(" "));
        memory::require(&all_velocities, nodes * size_of::<[f64; 3]>() as f64)?;
        Ok(plan)
    }

    fn vary(&mut self, variation: Variation) -> Result<(), String> {
        if self.variations.iter().any(|earlier| earlier.setting() == variation.setting()) {
            return Err(format!("{} is varied twice; give all its values in one list", variation.setting()));
        } else if self.runs.len() * variation.values.len() > MAX_RUNS {
            return Err(format!("a sweep has at most {MAX_RUNS} runs"));
        }
        let mut runs = Vec::new();
        for run in &self.runs {
            for value in &variation.values {
                let mut source = run.source.clone();
                variation.apply(value, &mut source.case)?;
                runs.push(PlannedRun { values: [&run.values[..], std::slice::from_ref(value)].concat(), source });
            }
        }
        self.runs = runs;
        self.variations.push(variation);
        Ok(())
    }

    /// Such as "cells=8 degree=2".
    pub fn label(&self, run: usize) -> String {
        let assignments = self.variations.iter().zip(&self.runs[run].values);
        assignments.map(|(variation, value)| format!("{}={value}", variation.key)).collect::<Vec<_>>().join(" ")
    }

    /// The variation against which orders are taken: the first that refines the mesh or the step.
    pub fn refined(&self) -> Option<usize> {
        self.variations.iter().position(|variation| REFINED.contains(&variation.key) && variation.values.len() > 1)
    }

    /// A warning if the step would not shrink with the cells, which limits their order.
    pub fn warning(&self) -> Option<&'static str> {
        let refines_the_mesh = self.refined().is_some_and(|refined| self.variations[refined].key == "cells");
        let is_automatic = self.runs.iter().any(|run| run.source.case.settings.parameters.is_automatic());
        (refines_the_mesh && is_automatic).then_some(
            "the automatic step makes an error of its own, which can hide that of a fine mesh; \
             if an order falls short, set a CFL number such as 0.3",
        )
    }

    /// The value of that variation in `run`, as a positive number. The cells are counted along the axis on which
    /// their number changes most.
    pub fn refinement(&self, run: usize) -> Option<f64> {
        let key = self.variations[self.refined()?].key;
        let settings = &self.runs[run].source.case.settings;
        if key != "cells" {
            return number(&self.runs[run].source.case, key).filter(|value| value.is_finite() && *value > 0.0);
        }
        let spread = |axis: &usize| {
            let counts = || self.runs.iter().map(|run| run.source.case.settings.cells[*axis] as f64);
            counts().fold(0.0, f64::max) / counts().fold(f64::INFINITY, f64::min)
        };
        let axis = self.runs[run].source.case.mesh().axes().max_by(|a, b| spread(a).total_cmp(&spread(b)))?;
        Some(settings.cells[axis] as f64)
    }

    /// Whether two runs approach the same flow as they are refined.
    pub fn share_their_limit(&self, first: usize, second: usize) -> bool {
        let values = self.runs[first].values.iter().zip(&self.runs[second].values);
        self.variations.iter().zip(values).all(|(variation, (a, b))| a == b || NUMERICAL.contains(&variation.key))
    }

    /// Numbers that rank `run` by how finely it resolves the flow, the weightiest first.
    pub fn fineness(&self, run: usize) -> [f64; 6] {
        let case = &self.runs[run].source.case;
        let shortness = |key| -number(case, key).unwrap_or(f64::INFINITY);
        let time_order = case.settings.parameters.time_order(case.settings.degree);
        let nodes = case.mesh().node_count();
        [
            nodes as f64,
            case.settings.degree as f64,
            shortness("cfl"),
            shortness("max_step"),
            shortness("tolerance"),
            time_order as f64,
        ]
    }

    /// A rough measure of the time that `run` takes: its nodes, times the steps in which a wave crosses the box.
    pub fn work(&self, run: usize) -> f64 {
        let case = &self.runs[run].source.case;
        let mesh = case.mesh();
        let crossing_steps = mesh.shape().into_iter().max().unwrap_or(1) as f64 / number(case, "cfl").unwrap_or(1.0);
        mesh.node_count() as f64 * crossing_steps
    }
}

fn number(case: &Case, key: &str) -> Option<f64> {
    case.settings.text(key)?.parse().ok()
}
