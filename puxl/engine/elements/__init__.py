"""Each kind of component's way to per-unit."""

from puxl.engine.elements.conversion import Conversion
from puxl.engine.elements.lines import LineConversion, ReactorConversion
from puxl.engine.elements.loads import LoadConversion, ShuntConversion
from puxl.engine.elements.sources import GridConversion, MachineConversion
from puxl.engine.elements.transformers import ThreeWindingConversion, TwoWindingConversion

CONVERSIONS: dict[str, type[Conversion]] = {
    "generator": MachineConversion,
    "motor": MachineConversion,
    "grid": GridConversion,
    "transformer": TwoWindingConversion,
    "three-winding": ThreeWindingConversion,
    "line": LineConversion,
    "reactor": ReactorConversion,
    "load": LoadConversion,
    "shunt": ShuntConversion,
}
