"""Writes tests/reference/functions.csv: what each function that an expression may name gives in its own library.

    python3 scripts/pasted_functions.py

It needs NumPy, SciPy and a C++17 compiler as `g++`. A row lists the spellings that agree on its arguments.
"""

import itertools
import math
import subprocess
import tempfile
import warnings
from collections import defaultdict
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

import numpy as np

Arguments = tuple[float, ...]
TABLE = Path(__file__).resolve().parent.parent / "tests" / "reference" / "functions.csv"
LIBRARIES = {"np": np, "math": math, "special": import_module("scipy.special")}
NAN = math.nan

ONE: list[Arguments] = [(x,) for x in (-30.5, -2.5, -1, -0.3, 0, 1e-9, 0.5, 1, 1.5, 2.5, 7.3, 26, 150.5, NAN)]
TWO: list[Arguments] = [
    *itertools.product((-7.5, 5), (-3, 2, 3)),
    *((0, 0), (-1, -3), (1, 0.1), (-1, 0.1), (6, -3), (1, 0), (0, 2), (3e200, 4e200), (NAN, 1), (1, NAN)),
]
THREE: list[Arguments] = [(-2, -1, 3), (0.5, 0, 1), (7, 1, 3), (NAN, 0, 1)]
WHOLE_ORDERS: list[Arguments] = [
    *itertools.product((0, 1, 4, 30), (0.02, 3, 40)),
    *((0, 0), (2, 0), (100, 100), (120, 90), (400, 410), (1500, 1400)),
]
SIGNED: list[Arguments] = [(3, -2.5), (2, -2.5), (121, -130), (-3, 2.5), (1, NAN)]
ORDERS: list[Arguments] = [
    *WHOLE_ORDERS,
    *itertools.product((0.5, 2.000001, 20.3), (0.02, 14.9, 300)),
    *((0.5, 0), (80.5, 80), (120.5, 120), (180.5, 30), (700.25, 600)),
]
ANY_ORDERS: list[Arguments] = [*ORDERS, *SIGNED, (-0.5, 2), (-2.3, 0.1), (-40.7, 35), (2.5, -1)]
# A condition that is NaN is refused, where the libraries take it for true.
TRUTHS: list[Arguments] = list(itertools.product((0, -2), (0, 3)))

# Arguments, and the spellings to try them on. "name=formula" says what a name means that no library here has bare.
FAMILIES: list[tuple[list[Arguments], str]] = [
    (ONE, "np.sin np.cos np.tan np.arcsin np.arccos np.arctan np.sinh np.cosh np.tanh np.arcsinh np.arccosh"),
    (ONE, "np.arctanh np.exp np.expm1 np.exp2 np.log np.log10 np.log2 np.log1p np.sqrt np.cbrt np.square np.abs"),
    (ONE, "np.fabs np.absolute np.sign np.floor np.ceil np.trunc np.fix np.rint np.around np.sinc np.i0"),
    (ONE, "np.radians np.degrees np.deg2rad np.rad2deg np.zeros_like np.ones_like"),
    (ONE, "math.sin math.cos math.tan math.asin math.acos math.atan math.sinh math.cosh math.tanh math.asinh"),
    (ONE, "math.acosh math.atanh math.exp math.expm1 math.exp2 math.log math.log10 math.log2 math.log1p math.sqrt"),
    (ONE, "math.cbrt math.fabs math.floor math.ceil math.trunc math.erf math.erfc math.gamma math.lgamma"),
    (ONE, "std::sin std::cos std::tan std::asin std::acos std::atan std::sinh std::cosh std::tanh std::asinh"),
    (ONE, "std::acosh std::atanh std::exp std::expm1 std::exp2 std::log std::log10 std::log2 std::log1p std::sqrt"),
    (ONE, "std::cbrt std::abs std::floor std::ceil std::trunc std::round std::rint std::nearbyint std::erf"),
    (ONE, "std::erfc std::tgamma std::lgamma np.round special.round"),
    (ONE, "special.erf special.erfc special.erfi special.gamma special.gammaln special.exp1 special.expi"),
    (ONE, "special.expit"),
    (ONE, "special.j0 special.j1 special.y0 special.y1 special.i0 special.i1 special.k0 special.k1 special.sinc"),
    # Past 30, the asymptotic series in g++ 12 loses digits.
    (ONE[:-2], "std::expint"),
    (ONE, "ln=np.log(a) sgn=np.sign(a) sqr=a*a cot=1/np.tan(a) sec=1/np.cos(a) csc=1/np.sin(a) sech=1/np.cosh(a)"),
    (ONE, "csch=1/np.sinh(a) coth=1/np.tanh(a) expint=special.exp1(a) ei=special.expi(a) unitstep=np.heaviside(a,1)"),
    (ONE, "heaviside=np.heaviside(a,0.5) heavisidetheta=np.heaviside(a,0.5) step=np.heaviside(a,0.5)"),
    (ONE, " ".join(f"bessel{kind}{order}=special.{kind}{order}(a)" for kind in "jyik" for order in "01")),
    (TWO, "np.arctan2 np.hypot np.power np.mod np.remainder np.fmod np.floor_divide np.minimum np.maximum np.fmin"),
    (TWO, "np.fmax np.copysign np.heaviside math.atan2 math.hypot math.pow math.fmod math.remainder math.copysign"),
    (TWO, "std::atan2 std::hypot std::pow std::fmod std::remainder std::fmin std::fmax std::min std::max"),
    (TWO, "%=a%b //=a//b **=a**b rem=np.fmod(a,b) min=np.minimum(a,b) max=np.maximum(a,b) step=np.heaviside(b-a,1)"),
    ([(8, 2), (0.3, 10), (-1, 2)], "math.log"),
    ([(0.125, 2), (-1250, -2), (2.675, 1)], "np.round=np.round(a,int(b)) np.around=np.round(a,int(b))"),
    (TRUTHS, "np.logical_and np.logical_or np.logical_xor"),
    ([(0,), (-2,)], "np.logical_not"),
    (THREE, "np.clip std::clamp math.hypot smoothstep=(s:=np.clip((c-a)/(b-a),0,1))**2*(3-2*s)"),
    ([(0, 1, 2), (-3, 1, NAN)], "np.where if=np.where(a,b,c) ifelse=np.where(a,b,c)"),
    (ANY_ORDERS, "special.jv special.jn special.yv special.iv special.kv"),
    (ANY_ORDERS, " ".join(f"bessel{gap}{kind}=special.{kind}v(a,b)" for kind in "jyik" for gap in ("", "_"))),
    (WHOLE_ORDERS + SIGNED[:3], "special.yn special.spherical_jn special.spherical_yn"),
    (WHOLE_ORDERS[:-2], "special.kn std::sph_bessel std::sph_neumann"),
    (WHOLE_ORDERS[:-3] + ORDERS[-4:-2], "std::cyl_bessel_j std::cyl_neumann std::cyl_bessel_i std::cyl_bessel_k"),
]
# Of a bare name, the first library above that has it gives the meaning, so round is C++'s and remainder is NumPy's.
# These bare names mean something else than in that library.
NOT_BARE = {"std::expint", "std::min", "std::max", "math.log"}


def in_python(spelling: str, arguments: Arguments) -> float:
    name, _, formula = spelling.partition("=")
    values = dict(zip("abc", map(np.float64, arguments), strict=False))
    try:
        return float(eval(formula or f"{name}({','.join(values)})", LIBRARIES | values))
    except (ValueError, OverflowError):
        return NAN


def in_cpp(calls: list[tuple[str, Arguments]]) -> list[float]:
    def line(name: str, arguments: Arguments) -> str:
        listed = ", ".join(f"double({x!r})".replace("nan", "NAN") for x in arguments)
        return f'try {{ printf("%.17g\\n", {name}({listed})); }} catch (...) {{ puts("nan"); }}\n'

    headers = "".join(f"#include <{header}>\n" for header in ("algorithm", "cmath", "cstdio"))
    source = headers + "int main() {\n" + "".join(line(*call) for call in calls) + "}"
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["g++", "-std=c++17", "-xc++", "-", "-o", f"{folder}/values"], input=source.encode(), check=True)
        return [float(value) for value in subprocess.check_output([f"{folder}/values"]).split()]


def values() -> Iterator[tuple[str, Arguments, float]]:
    calls = [(spelling, each) for family, spellings in FAMILIES for spelling in spellings.split() for each in family]
    cpp_calls = [call for call in calls if call[0].startswith("std::")]
    from_cpp = iter(in_cpp(cpp_calls))
    owners: dict[tuple[str, int], str] = {}
    for spelling, arguments in calls:
        value = next(from_cpp) if spelling.startswith("std::") else in_python(spelling, arguments)
        name = spelling.partition("=")[0]
        yield name, arguments, value
        bare = name.replace("::", ".").rpartition(".")[2]
        may_be_bare = (
            bare != name and name not in NOT_BARE and (bare, len(arguments)) not in {("round", 2), ("around", 2)}
        )
        if may_be_bare and owners.setdefault((bare, len(arguments)), name) == name:
            yield bare, arguments, value


def main() -> None:
    warnings.simplefilter("ignore")
    rows: dict[tuple[str, str], list[str]] = defaultdict(list)
    for name, arguments, value in values():
        rows[" ".join(map(str, arguments)), f"{value:.13g}"].append(name)
    lines = (f"{' '.join(names)},{arguments},{value}\n" for (arguments, value), names in rows.items())
    TABLE.write_text("names,arguments,value\n" + "".join(lines))


if __name__ == "__main__":
    main()
