//! The flows of the benchmarks, as case files without their cells.

/// Driven by f = 8 with ν = 1, so that u = 4y(1 − y).
pub fn channel() -> String {
    "domain = { max = [0.5, 1] }
     force = { acceleration = [8, 0] }
     sides = { y = 'wall' }
     settings = { viscosity = 1, end_time = 1.2 }"
        .into()
}

/// A cylinder of radius ½ turns at Ω = 1 inside one of radius 1, with ν = 1.
pub fn couette() -> String {
    "domain = { min = [-1.25, -1.25], max = [1.25, 1.25] }
     solid = [{ name = 'inner', inside = 'hypot(x, y) < 0.5', velocity = ['-y', 'x'] }, { inside = 'hypot(x, y) > 1' }]
     settings = { viscosity = 1, end_time = 0.3 }"
        .into()
}

/// A slow flow with ν = 1 through one unit cell of an array. The force stands for a gradient of pressure.
fn array(corner: &str, inside: &str, end_time: f64) -> String {
    format!(
        "domain = {{ min = -0.5, max = {corner} }}
         force = {{ acceleration = [0.1, 0] }}
         solid = {{ inside = '{inside}' }}
         settings = {{ viscosity = 1, end_time = {end_time} }}"
    )
}

/// With this solid `fraction`.
pub fn cylinders(fraction: f64) -> String {
    array("[0.5, 0.5]", &format!("pi*(x^2 + y^2) < {fraction}"), 0.05 / fraction)
}

pub fn spheres(fraction: f64) -> String {
    array("0.5", &format!("4/3*pi*(x^2 + y^2 + z^2)^1.5 < {fraction}"), 0.04 / fraction)
}

pub fn cavity(reynolds: f64, end_time: f64) -> String {
    format!(
        "domain = {{ max = [1, 1] }}
         sides = {{ x = 'wall', y_min = 'wall', y_max = {{ velocity = [1, 0] }} }}
         settings = {{ reynolds = {reynolds}, end_time = {end_time} }}"
    )
}

/// Schäfer and Turek's cylinder, at Re = 100 `speed`, in a channel of this `length`.
pub fn confined(speed: f64, length: f64, end_time: f64) -> String {
    format!(
        "domain = {{ max = [{length}, 0.41] }}
         sides = {{ y = 'wall', x_min = {{ inflow = ['6*{speed}*y*(0.41 - y)/0.41^2', 0] }}, x_max = 'outflow' }}
         solid = {{ inside = 'hypot(x - 0.2, y - 0.2) < 0.05' }}
         settings = {{ viscosity = 1e-3, end_time = {end_time} }}"
    )
}

/// A cylinder of diameter 1 at Re = 100, 8 behind the inflow and 16 before the outflow, in a box 16 high.
pub fn wake() -> String {
    "domain = { min = [-8, -8], max = [16, 8] }
     initial = { stream = 'y + 0.4*exp(-((x - 1.5)^2 + y^2))' }
     sides = { x_min = { inflow = [1, 0] }, x_max = 'outflow' }
     solid = { inside = 'hypot(x, y) < 0.5' }
     settings = { reynolds = 100, end_time = 65 }"
        .into()
}

/// Air, with Pr = 0.71, in units of the free fall.
fn convection(rayleigh: f64, end_time: f64) -> String {
    format!(
        "settings = {{ viscosity = 'sqrt(0.71/{rayleigh})', buoyancy_diffusivity = '1/sqrt(0.71*{rayleigh})', \
         end_time = {end_time} }}"
    )
}

/// A pair of rolls between rigid plates, at Ra = 10⁴.
pub fn rolls() -> String {
    "domain = { max = [2.016, 1] }
     initial = { buoyancy = '0.5 - y + 0.1*sin(pi*y)*cos(2*pi*x/2.016)' }
     sides = { y_min = { buoyancy = 0.5 }, y_max = { buoyancy = -0.5 } }\n"
        .to_owned()
        + &convection(1e4, 80.0)
}

/// De Vahl Davis's cavity at Ra = 10⁵: a warm and a cold side, an insulated floor and ceiling.
pub fn heated_cavity() -> String {
    "domain = { max = [1, 1] }
     initial = { buoyancy = '0.5 - x' }
     sides = { x_min = { buoyancy = 0.5 }, x_max = { buoyancy = -0.5 }, y = 'wall' }\n"
        .to_owned()
        + &convection(1e5, 80.0)
}
